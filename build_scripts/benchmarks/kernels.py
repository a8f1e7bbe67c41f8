"""Each model's kernel against NumPy, inside a whole solve, and as it grows."""

import math
import tracemalloc
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import Path

from llvmlite import binding

from build_scripts.benchmarks import numpy_models
from build_scripts.benchmarks.timing import Row, cost, fastest, speed_up, under
from popcycle_app.analysis.rebuilding import at_rate, find_rebuilding
from popcycle_app.common.paths import bundled
from popcycle_app.engine.runner import run
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.calibration.calibration import calibrate
from popcycle_app.models.cohort.model import COHORT
from popcycle_app.models.opening import STARTING_EXAMPLE, open_scenario
from popcycle_app.models.populations import NAME_KEYS
from popcycle_app.models.registry import model_of
from popcycle_app.models.solve import solve
from popcycle_app.scenario.scenario import Scenario

_AVX_512 = bool(binding.get_host_cpu_features().get("avx512f"))


def sized(scenario: Scenario, iterations: int, years: int) -> Scenario:
    return scenario.replace({"setup.iterations": iterations, "setup.years": years})


def life_cycle() -> Scenario:
    return open_scenario(STARTING_EXAMPLE).replace({"ocean.variation": "normal"})


def with_everything(scenario: Scenario) -> Scenario:
    """Schedules, every source of chance, and the whole hatchery."""
    selective = {key: True for key in scenario if key.endswith("_selective")}
    return scenario.replace({
        **selective, **{key: 10 for key in scenario if key.startswith("bad_years.")},
        "ocean.variation": "lognormal", "ocean.autocorrelation": 0.5, "setup.whole_fish": True,
        "schedule.freshwater.adult_passage_pct": [[10, 90]],
        "schedule.ocean.survival_pct": [[1, 2.9], [50, 2.5]],
        "hatchery.program": "integrated", "hatchery.weir_pct": 50, "harvest.marked_pct": 90,
        "fitness.model": "ford",
    })  # fmt: skip


def with_six_ranges(scenario: Scenario) -> Scenario:
    ranges = {
        "reproduction.capacity": [40_000, 120_000], "reproduction.max_survival_pct": [4, 10],
        "freshwater.smolt_passage_pct": [50, 90], "freshwater.adult_passage_pct": [60, 90],
        "ocean.survival_pct": [1, 4], "harvest.ocean_pct": [5, 20],
    }  # fmt: skip
    return scenario.replace({f"range.{key}": ends for key, ends in ranges.items()})


def _range_rows() -> Iterator[Row]:
    for name, scenario, size in (
        ("", life_cycle(), (10_000, 100)),
        (" (1,000 x 50)", life_cycle(), (1000, 50)),
        (", everything on", with_everything(life_cycle()), (10_000, 100)),
    ):
        jobs = (
            partial(solve, sized(each, *size)) for each in (with_six_ranges(scenario), scenario)
        )
        six, none = fastest(*jobs, rounds=30)
        yield cost(f"Life cycle: whole solve, six ranges against none{name}", six, none, 2)


def _calibration_row() -> Row:
    auke = open_scenario(bundled("scenarios", "life_cycle", "auke_creek_coho.scenario"))
    return under(
        "Calibration to 40 years", fastest(lambda: calibrate(auke, Control()), rounds=5)[0], 1
    )


def basin_of(count: int) -> Scenario:
    names = {key: f"River {number}" for number, key in enumerate(NAME_KEYS[:count])}
    return life_cycle().replace({**names, "basin.stray_pct": 2})


def _basin_rows() -> Iterator[Row]:
    jobs = [partial(solve, sized(basin_of(count), 10_000, 100)) for count in (12, 1)]
    twelve, one = fastest(*jobs, rounds=10)
    yield cost("Life cycle: whole solve, 12 populations against one", twelve, one, 15)
    peaks = []
    for job in jobs:
        tracemalloc.start()
        job()
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    ratio = peaks[0] / peaks[1]
    yield Row("The same, in memory", f"{ratio:.1f} x", "at most 15 x", ratio <= 15)


def stock_recruit() -> Scenario:
    path = bundled("scenarios", "stock_recruit", "tule_rule_30_35_38_41.scenario")
    return open_scenario(path).replace({"setup.method": "equations"})


def kernel_of(scenario: Scenario, threads: int = 1) -> Callable[[], object]:
    simulation = model_of(scenario).simulation(scenario.values)
    return lambda: run(simulation, Control(threads=threads))


def _check_same_model(scenario: Scenario, plain: Mapping[str, float]) -> None:
    """The two use different draws, so they agree only within Monte Carlo error."""
    estimates = solve(scenario).estimates
    for key, expected in plain.items():
        value, low, high = (number or 0 for number in estimates[key])
        if not math.isclose(value, expected, abs_tol=1.5 * (high - low)):
            raise ValueError(f"NumPy gives {key} = {expected} and the kernel {value}")


def _model_rows(
    base: Scenario, plain: Callable[[Scenario], dict[str, float]], times: int
) -> Iterator[Row]:
    name, scenario = model_of(base).title, sized(base, 10_000, 100)
    _check_same_model(scenario, plain(scenario))
    numpy, one, whole = fastest(
        lambda: plain(scenario),
        kernel_of(scenario),
        lambda: solve(scenario, Control(threads=1)),
        rounds=50,
    )
    yield speed_up(f"{name}: kernel against NumPy, one core", one, numpy, times * (1 + _AVX_512))
    longer = sized(base, 100_000, 100)
    yield cost(f"{name}: whole solve against its kernel", whole, one, 3)
    sizes = [scenario, longer, sized(base, 10_000, 1000)]
    small, *large = fastest(*(partial(solve, size) for size in sizes), rounds=15)
    for what, seconds in zip(("iterations", "years"), large, strict=True):
        yield cost(f"{name}: whole solve, ten times the {what}", seconds, small, 12)


def _cohort_rows(rav: Path | None) -> Iterator[Row]:
    stand_in = {"recruitment.curve": "ricker", "rebuilding.rate_step_pct": 2}
    scenario = open_scenario(rav) if rav else COHORT.schema.new(stand_in)
    _check_same_model(scenario, numpy_models.cohort(scenario))
    rates = find_rebuilding(scenario, Control()).steps.tolist()
    numpy, ours = fastest(
        lambda: [numpy_models.cohort(at_rate(scenario, rate)) for rate in rates],
        lambda: find_rebuilding(scenario, Control(threads=1)),
        rounds=10,
    )
    size = f"{len(rates)} rates x {scenario['setup.iterations']:,} x {scenario['setup.years']}"
    yield speed_up("Cohort: rebuilding rate against NumPy, one core", ours, numpy, 6)
    yield under(f"Cohort: {rav.name if rav else 'Ricker'}, {size}, one core", ours, 0.05)


def rows(rav: Path | None) -> Iterator[Row]:
    yield from _model_rows(life_cycle(), numpy_models.life_cycle, 2)
    everything = sized(with_everything(life_cycle()), 10_000, 100)
    yield under(
        "Life cycle with everything on: whole solve",
        fastest(lambda: solve(everything), rounds=15)[0],
        0.1,
    )
    yield from _range_rows()
    yield _calibration_row()
    yield from _basin_rows()
    yield from _model_rows(stock_recruit(), numpy_models.stock_recruit, 3)
    yield from _cohort_rows(rav)
