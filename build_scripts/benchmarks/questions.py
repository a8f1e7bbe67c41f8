"""Status, benchmarks and forecasts."""

import itertools
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from build_scripts.benchmarks.timing import Row, fastest, under
from popcycle_app.common.paths import bundled
from popcycle_app.engine.threads import Control
from popcycle_app.questions.opening import new_study, open_study
from popcycle_app.questions.study.scenarios import stock_recruit_setup
from popcycle_app.questions.table.all_stocks import stock_rows
from popcycle_app.questions.table.benchmarks import BENCHMARKS
from popcycle_app.questions.table.forecast import FORECAST
from popcycle_app.questions.table.status import STATUS
from popcycle_app.scenario.scenario import Scenario

_seeds = itertools.count()


def _stocks(count: int) -> Scenario:
    """50 broods of each. They are new each time, so that nothing is remembered."""
    rng, cells = (
        np.random.default_rng(next(_seeds)),
        [["Stock", "Brood year", "Spawners", "Recruits"]],
    )
    for stock, year in np.ndindex(count, 50):
        spawners = rng.lognormal(7, 0.6)
        recruits = 4 * spawners * np.exp(rng.normal(-spawners / 1500, 0.5))
        cells.append([f"River {stock}", f"{1970 + year}", f"{spawners:.0f}", f"{recruits:.0f}"])
    return new_study(cells, "")


def rows() -> Iterator[Row]:
    tule = open_study(bundled("scenarios", "tables", "tule_by_age.popdata"))
    network = tule.replace({"forecast.network": True})
    jobs: dict[str, tuple[Callable[[], object], float]] = {
        "Status, 50 years": (lambda: STATUS.ask(_stocks(1), Control()), 0.5),
        "Benchmarks, 50 broods": (lambda: BENCHMARKS.ask(_stocks(1), Control()), 0.5),
        "Averaged curves, fitted and drawn for 50 broods": (
            lambda: stock_recruit_setup(_stocks(1)),
            0.5,
        ),
        "Forecast, 47 years of five ages": (partial(FORECAST.ask, tule, Control()), 0.5),
        "The same with the network": (partial(FORECAST.ask, network, Control()), 5),
        "Status and benchmarks of 200 stocks": (lambda: stock_rows(_stocks(200), Control()), 10),
    }
    for name, (job, limit) in jobs.items():
        yield under(name, fastest(job, rounds=2)[0], limit)
