"""Testing a projection on a table's own last years, which are hidden from its fit."""

from collections.abc import Callable
from dataclasses import replace
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from popcycle_app.common.errors import InputError
from popcycle_app.common.views import Array
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.fitting.observations import recruit_observations
from popcycle_app.estimation.reconstruction.broods import Broods
from popcycle_app.estimation.scenarios.baseline import LEVELS, baseline_fan, log_fish, quantile_loss
from popcycle_app.estimation.scenarios.present import known_recruits, last_counted, runs_of
from popcycle_app.estimation.scenarios.settings import ScenarioSettings
from popcycle_app.estimation.scenarios.used import Setup
from popcycle_app.models.solve import solve
from popcycle_app.scenario.scenario import Scenario

MOST_HIDDEN, FEWEST_HIDDEN = 15, 10  # years
_ENOUGH_BROODS, FEWEST_BROODS, _FEWEST_COUNTS = 12, 8, 5
_RARE_PCT = 2  # a brood is complete without an age that has fewer of its fish
Build = Callable[[ScenarioSettings, Broods], Setup]


class Harvest(Enum):
    """Where the hidden years' rate came from."""

    GIVEN = auto()
    IMPLIED = auto()  # by the hidden counts themselves
    UNKNOWN = auto()


class Scored(NamedTuple):
    fan: Array  # [level, hidden year], in fish
    inside: int  # counts in its 90% band
    loss: float


class HiddenYears(NamedTuple):
    years: Array  # all of them, up to the last count
    spawners: Array
    hidden: int  # how many of the last
    scenario: Scenario  # made from the earlier years
    harvest: Harvest
    projection: Scored
    baseline: Scored


def _as_known(broods: Broods, years: int, oldest: int) -> Broods:
    """At the end of that many years, when the last broods had yet to return."""
    counts, has_returned = broods.counts, np.arange(years) < years - oldest
    then = replace(
        counts,
        years=counts.years[:years],
        flagged=counts.flagged[:years],
        by_role={role: values[:years] for role, values in counts.by_role.items()},
        covariates={name: (role, x[:years]) for name, (role, x) in counts.covariates.items()},
    )
    recruits, exploitation = (
        np.where(has_returned, each[:years], np.nan)
        for each in (broods.recruits, broods.exploitation)
    )
    estimated = broods.estimated[:years] & has_returned
    return replace(
        broods, counts=then, recruits=recruits, exploitation=exploitation, estimated=estimated
    )


def _harvest_that_followed(
    broods: Broods, hidden: slice, age_pct: Array
) -> tuple[float | None, Harvest]:
    """The table's mean rate or, without one, the share of those years' runs that did not spawn."""
    if broods.counted == "after_harvest":
        return 0.0, Harvest.UNKNOWN
    implied = 1 - broods.counts.natural_spawners() / runs_of(known_recruits(broods), age_pct)
    for rates, source in (
        (broods.counts.harvest_rates(), Harvest.GIVEN),
        (implied, Harvest.IMPLIED),
    ):
        if len(known := rates[hidden][np.isfinite(rates[hidden])]) >= 3:
            return round(100 * min(float(known.clip(0).mean()), 0.95), 1), source
    return None, Harvest.UNKNOWN


def _scored(fan: Array, seen: Array) -> Scored:
    known = np.isfinite(seen)
    logs, counts = log_fish(fan[:, known]), log_fish(seen[known])
    inside = (logs[0] <= counts) & (counts <= logs[-1])
    return Scored(fan, int(inside.sum()), quantile_loss(logs, counts))


def with_years_hidden(
    settings: ScenarioSettings, broods: Broods, age_pct: Array, build: Build, control: Control
) -> HiddenYears:
    end, oldest = last_counted(broods) + 1, 2 + int(np.flatnonzero(age_pct >= _RARE_PCT)[-1])
    spawners = np.where(broods.counts.flagged, np.nan, broods.spawners)[:end]
    complete = recruit_observations(broods, settings.selection_without_covariates).broods

    def broods_left(hidden: int) -> int:
        return int(complete[: max(end - hidden - oldest, 0)].sum())

    choices = range(MOST_HIDDEN, FEWEST_HIDDEN, -1)
    hidden = next((k for k in choices if broods_left(k) >= _ENOUGH_BROODS), FEWEST_HIDDEN)
    if (
        broods_left(hidden) < FEWEST_BROODS
        or np.isfinite(spawners[-hidden:]).sum() < _FEWEST_COUNTS
    ):
        raise InputError(
            f"this table is too short to test. That needs {FEWEST_BROODS} fitted broods, and "
            f"then {FEWEST_HIDDEN} more years, most of them with counts"
        )
    rate, harvest = _harvest_that_followed(broods, slice(end - hidden, end), age_pct)
    then = replace(settings, harvest_pct=rate, keep_hatchery=True, return_age_pct=(*age_pct,))
    scenario = build(then, _as_known(broods, end - hidden, oldest)).scenario
    years = int(broods.years[end - 1]) + 1 - scenario["setup.first_year"]
    scenario = scenario.replace({"setup.years": years})
    spread = solve(scenario, control).spread
    assert spread is not None
    fan = np.array([spread.percentiles[level][-hidden:] for level in LEVELS])
    generation = round(float(np.arange(2, 8) @ age_pct / age_pct.sum()))
    baseline = baseline_fan(spawners[:-hidden], hidden, generation)
    return HiddenYears(
        broods.years[:end], spawners, hidden, scenario, harvest,
        _scored(fan, spawners[-hidden:]), _scored(baseline, spawners[-hidden:]),
    )  # fmt: skip
