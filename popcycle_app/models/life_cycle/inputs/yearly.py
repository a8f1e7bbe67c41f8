"""The inputs as they stand in each year, once schedules and years of release are applied."""

from typing import Any

import numpy as np

from popcycle_app.common.views import Array, Flags
from popcycle_app.engine.parameters import Packer, field_of
from popcycle_app.models.life_cycle.inputs.early_migrants import EARLY, early_kinds, leaves_early
from popcycle_app.models.life_cycle.inputs.guidelines import guideline_of
from popcycle_app.models.life_cycle.inputs.options import HAS_PROGRAM, follows_hatchery
from popcycle_app.models.life_cycle.inputs.schema import SCHEDULES
from popcycle_app.models.life_cycle.inputs.steps import INPUTS, MAY_BE_UNCERTAIN
from popcycle_app.models.life_cycle.kernel.state import YEARS_AT_SEA
from popcycle_app.scenario.inputs import Number, Values, changed
from popcycle_app.scenario.ranges import RANGE
from popcycle_app.scenario.schedules import SECTION, scheduled

PRIOR_YEARS = 6
YEARS_OF_RELEASE = {
    "releases.adults": "releases.adult_years",
    "releases.eggs": "releases.egg_years",
    "releases.smolts": "releases.smolt_years",
    "hatchery.smolts": "hatchery.years",
}
_AGES = (("ages.smolt_age_pct", 1), ("ages.ocean_age_pct", 0))  # each with its youngest
_WORKED_OUT = (
    "generation", "oldest_age", "follows_hatchery", "quantities", "shown_part",
    "released_at_sea", "least_pni", "most_phos", "series_length", "saved_length",
    "has_fry", "has_subyearlings", "follows_kelts",
)  # fmt: skip
# The capacity before any schedule, which sets trout competition and straying.
_BASE_CAPACITY = Number("base_capacity", "", 0, "")
BY_ITERATION = [item.key for item in (*MAY_BE_UNCERTAIN, _BASE_CAPACITY)]
PACKER = Packer(
    [*MAY_BE_UNCERTAIN, _BASE_CAPACITY, *(item for item in INPUTS if item not in MAY_BE_UNCERTAIN)],
    _WORKED_OUT,
)
NOT_RELEASED = -1e300  # stands for a release in a year that has none, which no draw may raise


def year_names(v: Values) -> Array:
    return v["setup.first_year"] + np.arange(v["setup.years"], dtype=np.float64)


def by_year(v: Values, key: str) -> Array:
    """An input in each year of the run."""
    plain = np.full(v["setup.years"], float(v[key]))
    if key in YEARS_OF_RELEASE:
        plain[v[YEARS_OF_RELEASE[key]] :] = 0
    pairs = v.get(SECTION + key)
    return scheduled(plain, pairs, year_names(v)) if pairs else plain


def is_released(v: Values, key: str) -> Flags:
    """In each year. With a range, some are released even where their median is 0."""
    highest = max(v[RANGE + key], default=v[key])
    return by_year(v if highest == v[key] else changed(v, {key: highest}), key) > 0


def changing_keys(v: Values) -> list[str]:
    return [schedule.of.key for schedule in SCHEDULES if v[schedule.key]]


def in_year(v: Values, place: int) -> Values:
    """The inputs with each schedule at its value in one year, counted from 0."""
    then = {key: float(by_year(v, key)[place]) for key in changing_keys(v)}
    return changed(v, {**then, "base_capacity": v["reproduction.capacity"]}) if then else v


def generation_length(v: Values) -> int:
    smolt_age, years_at_sea = (
        sum(age * share for age, share in enumerate(v[key], youngest)) / sum(v[key])
        for key, youngest in _AGES
    )
    return int(smolt_age + years_at_sea + 0.5 + 1e-9)


def oldest_age(v: Values) -> int:
    """Of wild fish or a program's."""
    smolt_age, years_at_sea = (
        max(age for age, share in enumerate(v[key], first) if share) for key, first in _AGES
    )
    early = (v[f"{kind}.smolt_age"] for kind in early_kinds(v))
    return int(max(smolt_age, v["hatchery.smolt_age"] * HAS_PROGRAM(v), *early) + years_at_sea)


def packed_by_year(v: Values, more: Values) -> np.ndarray[Any, Any]:
    """A record for each prior year, and then for each year of the run."""
    worked_out = {
        "generation": generation_length(v),
        "follows_hatchery": follows_hatchery(v),
        "base_capacity": v["reproduction.capacity"],
        "released_at_sea": False,
        **{f"has_{kind}": leaves_early(v, kind) for kind in EARLY},
        **guideline_of(v)._asdict(),
    }
    plain = PACKER.pack(changed(v, {**worked_out, **more}))
    records = np.tile(plain.view(np.float64), PRIOR_YEARS + v["setup.years"]).view(plain.dtype)
    for key in {*changing_keys(v), *YEARS_OF_RELEASE}:
        values = records[field_of(key)]
        unit = 100 if key.endswith("_pct") else 1
        values[PRIOR_YEARS:] = by_year(v, key) / unit
        if v["setup.prior_broods_vary"] and (pairs := v[SECTION + key]):
            prior_years = v["setup.first_year"] - np.arange(PRIOR_YEARS, 0.0, -1)
            values[:PRIOR_YEARS] = scheduled(v[key], pairs, prior_years) / unit
        if key in YEARS_OF_RELEASE:
            values[:PRIOR_YEARS] = NOT_RELEASED
            values[PRIOR_YEARS:][~is_released(v, key)] = NOT_RELEASED
    earlier = v["releases.prior_smolts"][::-1]
    records["releases_smolts"][:PRIOR_YEARS] = [smolts or NOT_RELEASED for smolts in earlier]
    # Released smolts are followed for a year after the last is back, which leaves their rows at 0.
    # As kelts, they could come back in any year.
    years_followed = len(records) if more["follows_kelts"] else YEARS_AT_SEA + 1
    recent = np.convolve(records["releases_smolts"] >= 0, np.ones(years_followed))
    records["released_at_sea"] = recent[: len(records)] > 0
    return records
