"""Setting a scenario's years beside the counts', so that it starts in the year after the last."""

from typing import Any

import numpy as np

from popcycle_app.estimation.calibration.monitored import Monitored, earlier, without_gaps
from popcycle_app.estimation.calibration.predictions import (
    Part,
    either_side_of_the_count,
    has_hatchery_fish,
    hatchery_share,
    parents,
    predicted,
    rates_by_year,
    smolt_ages,
    spawning,
)
from popcycle_app.models.life_cycle.inputs.schema import SCHEMA
from popcycle_app.models.life_cycle.inputs.yearly import PRIOR_YEARS, YEARS_OF_RELEASE, by_year
from popcycle_app.scenario.inputs import Values, changed
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.scenario.schedules import shifted
from popcycle_app.tables.counts.counts import is_one_line

_LONG_BEFORE = 200  # years before the first count: such a year is only a number, as 1 is


def has_unnamed_years(v: Values, m: Monitored) -> bool:
    return bool(m.years[0] - v["setup.first_year"] > _LONG_BEFORE)


def naming_year_one(v: Values, year: int) -> dict[str, Any]:
    return {"setup.first_year": year, **shifted(v, year - v["setup.first_year"])}


def in_calendar_years(scenario: Scenario, m: Monitored) -> Scenario:
    """A scenario whose years are only numbered is taken to begin after the counts."""
    if not has_unnamed_years(scenario.values, m):
        return scenario
    return scenario.replace(naming_year_one(scenario.values, m.last_year + 1))


def years_gone_by(v: Values, m: Monitored) -> int:
    return max(m.last_year + 1 - int(v["setup.first_year"]), 0)


def _prior_spawners(v: Values, m: Monitored) -> list[float]:
    """The last first. There were none before a reintroduction, or in a pink run's off years."""
    spawners = parents(rates_by_year(v, m.years), m, hatchery_share(v, m))
    years = m.last_year - np.arange(PRIOR_YEARS)
    is_new = m.adults_at == "hauled" or has_hatchery_fish(v)
    found = np.interp(years, m.years, without_gaps(spawners), left=0 if is_new else None)
    with_fish = m.years[spawners > 0]
    all_age_two = v["ages.smolt_age_pct"][0] == v["ages.ocean_age_pct"][1] == 100
    if is_one_line(with_fish) or (all_age_two and len({*with_fish % 2}) == 1):
        found[(years - with_fish[0]) % 2 == 1] = 0
    return [round(each) for each in found.tolist()]


def _prior_parr(v: Values, m: Monitored) -> list[float]:
    """The last first, and 0 for a brood whose smolts have not been counted."""
    reaching, _ = either_side_of_the_count(rates_by_year(v, m.years), m)
    reaching, shares = np.where(reaching > 0, reaching, np.nan), smolt_ages(v)
    if m.smolts_are_by_year:
        parr = predicted([Part(p, earlier(m.smolts / reaching, -age), 0) for age, p in shares])
    else:
        parr = m.smolts / sum(p * earlier(reaching, -age) for age, p in shares)
    by_brood = dict(zip(m.years.tolist(), np.nan_to_num(parr).tolist(), strict=True))
    return [round(by_brood.get(m.last_year - ago, 0)) for ago in range(PRIOR_YEARS)]


def _prior_smolts(v: Values, gone: int) -> list[float]:
    """The last first: those that the scenario released in the years gone by, and before them."""
    released = by_year(changed(v, {"setup.years": gone}), "releases.smolts")[::-1].tolist()
    return [*released, *v["releases.prior_smolts"]][:PRIOR_YEARS]


def starting_after(v: Values, m: Monitored) -> dict[str, Any]:
    """The changes. Schedules keep their years, and years of release that have gone by are spent."""
    gone, counted = years_gone_by(v, m), np.isfinite(m.spawners)
    spent = (*YEARS_OF_RELEASE.values(), "hatchery.import_years")
    in_use = [key for key in spent if gone and v[key] and SCHEMA.by_key[key].in_use(v)]
    return {
        "setup.first_year": m.last_year + 1,
        "setup.risk_start_year": max(v["setup.risk_start_year"] - gone, 1),
        "setup.prior_broods_vary": True,
        "ages.prior_spawners": _prior_spawners(v, m),
        "ages.prior_parr": _prior_parr(v, m),
        "releases.prior_smolts": _prior_smolts(v, gone),
        "observed.years": m.years[counted],
        "observed.spawners": spawning(rates_by_year(v, m.years), m)[counted].round(),
        **{key: max(v[key] - gone, 0) for key in in_use},
    }
