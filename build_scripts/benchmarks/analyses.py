"""Sweeps, rule tables, fits and viability curves; and memory at the limits."""

import itertools
import subprocess
import sys
import tempfile
import tracemalloc
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import numpy as np

from build_scripts.benchmarks.kernels import kernel_of, life_cycle, sized, stock_recruit
from build_scripts.benchmarks.timing import Row, cost, fastest, under
from popcycle_app.analysis.rule_table import Rule, rule_table_views, with_rule
from popcycle_app.analysis.sweep import Sweep, run_sweep, stepped_axis
from popcycle_app.analysis.variables import find_variable
from popcycle_app.common.paths import bundled
from popcycle_app.engine.threads import Control
from popcycle_app.models.opening import example_paths
from popcycle_app.models.registry import MODELS, model_of
from popcycle_app.questions.opening import open_study
from popcycle_app.questions.study.broods import fit_study
from popcycle_app.questions.table.create import CREATE
from popcycle_app.questions.table.overview import OVERVIEW
from popcycle_app.questions.table.viability import VIABILITY
from popcycle_app.scenario.scenario import Scenario

_PASSAGES = ("freshwater.smolt_passage_pct", "freshwater.adult_passage_pct")
_PEAK = (
    "import re, sys; from popcycle_app.cli.main import main; assert not main(sys.argv[1:]); "
    "print(re.search(r'VmHWM:\\s*(\\d+)', open('/proc/self/status').read())[1])"
)


def _kernels_alone(scenarios: Sequence[Scenario]) -> Callable[[], object]:
    jobs = [kernel_of(each) for each in scenarios]
    return lambda: [job() for job in jobs]


def _sweep(scenario: Scenario, step: float) -> Sweep:
    axes = [stepped_axis(find_variable(scenario, key), 0, 100, step) for key in _PASSAGES]
    wanted = [model_of(scenario).statistic("quasi_extinction_risk")]
    return run_sweep(scenario, axes, Control(threads=1), wanted)


def _explore_rows() -> Iterator[Row]:
    swift = sized(life_cycle(), 1000, 50)
    points = [
        swift.replace(dict(zip(_PASSAGES, p, strict=True))) for p in _sweep(swift, 5).points()
    ]
    whole, kernels = fastest(lambda: _sweep(swift, 5), _kernels_alone(points), rounds=10)
    yield cost("Sweep of 21 x 21 against its kernels (1,000 x 50), one core", whole, kernels, 1.5)

    rules = [
        Rule("", "40000 100000", f"{middle - spread} {middle} {middle + spread}")
        for middle in range(25, 46)
        for spread in (0, 5, 10)
    ]
    tule = sized(stock_recruit(), 1000, 100).replace({"explore.rules": [r.line for r in rules]})
    whole, kernels = fastest(
        lambda: rule_table_views(tule, Control(threads=1))[0],
        _kernels_alone([with_rule(tule, rule) for rule in rules]),
        rounds=10,
    )
    yield cost("63 rules against their kernels (1,000 x 100), one core", whole, kernels, 1.5)

    peaks = []
    for step in (5, 1):
        tracemalloc.start()
        _sweep(swift, step)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    each = (peaks[1] - peaks[0]) / (101**2 - 21**2)
    yield Row(
        "Memory for each further point of a sweep", f"{each:.0f} bytes", "its results", each < 100
    )


def _data_rows() -> Iterator[Row]:
    steelhead, lewis = (
        open_study(bundled("scenarios", "tables", f"{name}.popdata"))
        for name in ("snake_steelhead", "tule_lewis")
    )
    thirty = steelhead.replace({"fit.first_year": 1962, "fit.last_year": 1991})
    correlated = thirty.replace({"fit.errors": "ar1"})
    fits, drawn, checked, curves = fastest(
        lambda: fit_study(thirty),
        lambda: fit_study(correlated),
        lambda: CREATE.ask(thirty, Control()),
        lambda: VIABILITY.ask(lewis, Control()),
        rounds=5,
    )
    yield under("Four curves fitted to 30 broods, with profiles", fits, 0.5)
    yield under("The same with AR(1) errors and 10,000 draws of each", drawn, 0.3)
    yield under("The check of a new scenario, with its test and risk by harvest", checked, 1)
    yield under("Three viability curves at two thresholds", curves, 2)


def _large_table_row() -> Row:
    rng, lines = np.random.default_rng(0), ["Species,River,Brood year,Spawners,Recruits,Quality"]
    for stock, year in np.ndindex(200, 100):
        spawners, recruits = rng.integers(500, 9000, 2)
        name = f"{('Coho', 'Chum')[stock % 2]},River {stock // 2}"
        lines.append(f"{name},{1920 + year},{spawners},{recruits},good")
    with tempfile.TemporaryDirectory() as folder:
        path, made = Path(folder, "stocks.csv"), itertools.count()

        def open_it() -> None:  # under a new title row each time, so that nothing is remembered
            path.write_text("\n".join([f"Table {next(made)}", *lines]), encoding="utf-8")
            OVERVIEW.ask(open_study(path).replace({"table.stock": "Coho River 7"}), Control())

        return under("Opening 20,000 rows of 200 stocks", fastest(open_it, rounds=5)[0], 1)


def _memory_rows() -> Iterator[Row]:
    peaks = []
    hatchery = bundled("scenarios", "life_cycle", "hatchery_integrated.scenario")
    for path in (hatchery, *(example_paths(name)[0] for name in MODELS)):
        for iterations, years in ((1_000_000, 100), (100_000, 1000)):
            size = ["--set", f"setup.iterations={iterations}", "--set", f"setup.years={years}"]
            command = [sys.executable, "-c", _PEAK, "run", str(path), *size]
            peaks.append(
                int(subprocess.check_output(command, stderr=subprocess.STDOUT).split()[-1]) / 1000
            )
    yield Row(
        "Peak memory of any model at the limits",
        f"{max(peaks):.0f} MB",
        "under 1 GB",
        max(peaks) < 1000,
    )


def rows() -> Iterator[Row]:
    yield from _explore_rows()
    yield from _data_rows()
    yield _large_table_row()
    yield from _memory_rows()
