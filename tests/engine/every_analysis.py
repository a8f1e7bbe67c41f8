"""Fails if an example or an analysis needs a kernel in a form that the build does not compile."""

import sys
from pathlib import Path

from popcycle_app.questions.scenario.break_even import BREAK_EVEN
from popcycle_app.questions.scenario.comparison import COMPARISON
from popcycle_app.questions.scenario.sweep import SWEEP
from popcycle_app.questions.scenario.what_matters_most import WHAT_MATTERS_MOST
from popcycle_app.questions.table.create import CREATE
from popcycle_app.questions.table.viability import VIABILITY

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

from build_scripts.packaging.kernels import every_kernel, use_every_kernel
from popcycle_app import load
from popcycle_app.analysis.findings import examine
from popcycle_app.analysis.rule_table import rule_table_views
from popcycle_app.engine.threads import Control
from popcycle_app.models.opening import example_paths
from popcycle_app.models.registry import MODELS
from popcycle_app.questions.opening import open_study
from tests import folders

use_every_kernel()
built = [list(kernel.signatures) for kernel in every_kernel()]
for name in MODELS:
    for path in example_paths(name):
        examine(load(path), Control())
    frozen = load(folders.FROZEN / f"{name}.scenario")
    for years, iterations in ((1, 1), (1, 2), (30, 300)):
        sized = frozen.replace({"setup.years": years, "setup.iterations": iterations})
        examine(sized, Control())
    for analysis in (
        SWEEP.ask,
        BREAK_EVEN.ask,
        WHAT_MATTERS_MOST.ask,
        COMPARISON.ask,
    ):
        analysis(frozen, Control())
    if frozen["explore.rules"]:
        rule_table_views(frozen, Control())
study = open_study(example_paths("tables")[-1]).replace({"viability.iterations": 200})
for step in (CREATE.ask, VIABILITY.ask):
    step(study, Control())
assert [list(kernel.signatures) for kernel in every_kernel()] == built
