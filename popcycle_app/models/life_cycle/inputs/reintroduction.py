"""When a reintroduction's first fish spawn. The empty years before that are no extinction."""

from collections.abc import Sequence

import numpy as np

from popcycle_app.models.life_cycle.inputs.early_migrants import early_kinds
from popcycle_app.models.life_cycle.inputs.options import HAS_PROGRAM
from popcycle_app.models.life_cycle.inputs.yearly import by_year, generation_length
from popcycle_app.models.shared import STRAYS
from popcycle_app.scenario.inputs import Values, changed


def _youngest(shares: Sequence[float]) -> int:
    return next(place for place, share in enumerate(shares) if share)


def _youngest_smolts(v: Values) -> int:
    early = (v[f"{kind}.smolt_age"] for kind in early_kinds(v))
    return min([1 + _youngest(v["ages.smolt_age_pct"]), *early])


def first_spawning_year(v: Values) -> int | None:
    """Of fish that the thresholds count. Prior spawners are in year 0 and earlier."""
    at_sea, in_river = _youngest(v["ages.ocean_age_pct"]), _youngest_smolts(v)
    offspring = (in_river + at_sea) * v["setup.natural_only"]
    waits = {
        "releases.adults": offspring,
        "releases.smolts": at_sea + offspring,
        "releases.eggs": in_river + at_sea,
    }
    if HAS_PROGRAM(v) and v["hatchery.import_years"]:
        waits["hatchery.smolts"] = v["hatchery.smolt_age"] + at_sea + offspring
    years = [
        1 + int(released[0]) + wait
        for key, wait in waits.items()
        if len(released := np.flatnonzero(by_year(v, key)))
    ]
    if (HAS_PROGRAM(v) and v["hatchery.prior_smolts"]) or any(v["releases.prior_smolts"]):
        years.append(1 + offspring)
    strays = STRAYS * v["setup.quasi_extinction_threshold"] if years else 0
    years += [-ago for ago, spawners in enumerate(v["ages.prior_spawners"]) if spawners > strays]
    return min(years, default=None)


def _first_strays(others: Sequence[Values]) -> int | None:
    """When the first natural-origin adults return to any of these populations."""
    years = []
    for v in others:
        first = first_spawning_year(changed(v, {"setup.natural_only": True}))
        if first is not None:
            age = _youngest_smolts(v) + _youngest(v["ages.ocean_age_pct"])
            years.append(first if first > 0 else max(first + age, 1))
    return min(years, default=None)


def first_years_at_risk(each: Sequence[Values]) -> list[int]:
    """Of each population, and then of their total. One with no fish of its own awaits strays."""
    firsts = [first_spawning_year(v) for v in each]
    if None in firsts and each[0]["basin.stray_pct"]:
        strays = _first_strays(each)
        firsts = [
            strays if first is None and v["reproduction.capacity"] else first
            for v, first in zip(each, firsts, strict=True)
        ]
    starts = list(map(_first_year_at_risk, each, firsts))
    with_fish = [start for start, first in zip(starts, firsts, strict=True) if first is not None]
    return [*starts, min(with_fish or starts)]


def _first_year_at_risk(v: Values, first: int | None) -> int:
    """The year asked for or, if it is later, the end of the first generation with fish."""
    asked = int(v["setup.risk_start_year"])
    if first is None:
        return asked
    return max(asked, min(first + generation_length(v) - 1, int(v["setup.years"])))
