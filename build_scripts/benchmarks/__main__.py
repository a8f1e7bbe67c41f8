"""Prints the table of docs/performance.md. A .rav file may be named, for the cohort rows."""

import sys
from itertools import chain
from pathlib import Path

from build_scripts.benchmarks import analyses, kernels, questions, state_space, window

rav = Path(sys.argv[1]) if sys.argv[1:] else None
print("| Measure | Result | Target |\n|---|---|---|")
rows = chain(
    kernels.rows(rav), analyses.rows(), questions.rows(), state_space.rows(), window.rows()
)
for name, measured, target, met in rows:
    print(f"| {name} | {measured} | {target}{'' if met else ': **missed**'} |", flush=True)
