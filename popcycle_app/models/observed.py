"""The river's own counts, which a scenario made from a table keeps for its plots."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from popcycle_app.common.cautions import Caution
from popcycle_app.common.errors import InputError
from popcycle_app.common.numbers import brief, rounded
from popcycle_app.common.views import INK, Trace, View
from popcycle_app.engine.runner import BLOCK, Simulation, run
from popcycle_app.engine.threads import Control
from popcycle_app.scenario.inputs import Input, Recorded, Values, changed

TOO_MANY, TOO_FEW = "more fish than the river", "fewer fish than the river"  # cautions' topics
RECENT_YEARS, _SETTLING_YEARS, _TRIAL_YEARS, _UNLIKE_FACTOR = 10, 10, 30, 2
TESTED_YEARS = 15  # the furthest that projections have been set against real counts
UNTESTED = f"Nothing has tested a risk beyond {TESTED_YEARS} years."
_MOST_SHOWN = 60  # years; more would crowd out the projection

OBSERVED_INPUTS: list[Input] = [
    Recorded(
        "observed.years", "Observed years", (),
        "These are the years of the counts, from the table.",
        high=9999, whole=True,
    ),
    Recorded(
        "observed.spawners", "Observed spawners", (),
        "Enter one count for each year. They are drawn on the plots and change no "
        "result.", unit="fish",
    ),
    Recorded(
        "observed.harvest_pct", "Harvest rate at creation", (),
        "This is the rate at which the scenario is expected to resemble the counts.", most=1,
    ),
    Recorded(
        "observed.hatchery_pct", "Hatchery share of spawners", (),
        "These are the shares over all the table's years, and over its last ten.", most=2,
    ),
]  # fmt: skip


def observed_conflicts(v: Values) -> Iterator[InputError]:
    if len(v["observed.years"]) != len(v["observed.spawners"]):
        yield InputError("needs one count for each of the observed years", "observed.spawners")


def with_observed(view: View, v: Values) -> View:
    """The counts that lead up to a plot of spawners by year."""
    if not (v.get("observed.years") and view.chart and view.table):
        return view
    years, counts = (
        np.array(v[f"observed.{k}"][-_MOST_SHOWN:], float) for k in ("years", "spawners")
    )
    named = [f"{year:.0f}" for year in years]
    if "setup.first_year" not in v:  # its years are numbered from 1
        years -= years.max()
    traces = [*view.chart.traces, Trace("Observed", years, counts, "points", INK, tags=named)]
    top = view.chart.y_top and max(view.chart.y_top, 1.05 * counts.max())
    return replace(view, chart=replace(view.chart, traces=traces, y_top=top))


def typical_count(counts: tuple[float, ...]) -> float:
    return float(np.median(counts))


def unlike_the_river(v: Values, simulation: Callable[[Values], Simulation]) -> Iterator[Caution]:
    """Do short trials settle far from the counts, both at the rate it was made with and now?"""
    counts = v["observed.spawners"]
    if not (counts and v["observed.harvest_pct"]):
        return
    recent, overall = typical_count(counts[-RECENT_YEARS:]), typical_count(counts)
    low, high = min(recent, overall) / _UNLIKE_FACTOR, max(recent, overall) * _UNLIKE_FACTOR

    def settled(rate: float) -> float:
        short = {"setup.years": _TRIAL_YEARS, "setup.iterations": BLOCK, "harvest.rate_pct": rate}
        tally = run(simulation(changed(v, short)), Control(threads=1), keep_spawners=True)
        return float(np.median(tally.spawners[_SETTLING_YEARS:]))

    if low <= settled(v["observed.harvest_pct"][0]) <= high:
        return
    if not low <= (simulated := settled(v["harvest.rate_pct"])) <= high:
        yield Caution(
            f"This scenario does not resemble the river that it came from. At "
            f"{brief(v['harvest.rate_pct'])}% harvest it has about {rounded(simulated, 0)} "
            f"spawners in years {_SETTLING_YEARS + 1} to {_TRIAL_YEARS}, but the recent counts "
            f"are about {rounded(recent)}. Check the harvest rate, the curve and hatchery fish.",
            topic=TOO_MANY if simulated > high else TOO_FEW,
        )


def without_hatchery_fish(v: Values) -> str:
    shares = v["observed.hatchery_pct"]
    return (
        f"This is the river without its hatchery fish, which were {shares[0]:.0f}% of its spawners "
        f"({shares[-1]:.0f}% in recent years). It shows whether the wild fish can sustain "
        "themselves, not what the counts will do."
    )
