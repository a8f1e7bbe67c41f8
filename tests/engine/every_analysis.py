"""Fails if an example or an analysis needs a kernel in a form that the build does not compile."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

from build_scripts.packaging.kernels import every_kernel, use_every_kernel
from popcycle_app import load
from popcycle_app.analysis import explore
from popcycle_app.analysis.findings import examine
from popcycle_app.analysis.rule_table import rule_table_views
from popcycle_app.engine.threads import Control
from popcycle_app.estimation import steps
from popcycle_app.models.opening import example_paths
from popcycle_app.models.registry import MODELS
from popcycle_app.tables.opening import open_study

use_every_kernel()
built = [list(kernel.signatures) for kernel in every_kernel()]
for name in MODELS:
    for path in example_paths(name):
        examine(load(path), Control())
    frozen = load(Path(__file__).parents[1] / "frozen" / f"{name}.scenario")
    for years, iterations in ((1, 1), (1, 2), (30, 300)):
        sized = frozen.replace({"setup.years": years, "setup.iterations": iterations})
        examine(sized, Control())
    for analysis in (
        explore.sweep_views,
        explore.limit_views,
        explore.tornado_views,
        explore.compare_views,
    ):
        analysis(frozen, Control())
    if frozen["explore.rules"]:
        rule_table_views(frozen, Control())
study = open_study(example_paths("tables")[-1]).replace({"viability.iterations": 200})
for step in (steps.check_step, steps.viability_step):
    step(study, Control())
assert [list(kernel.signatures) for kernel in every_kernel()] == built
