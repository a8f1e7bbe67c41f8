"""The counts that a scenario holds, by year, with where each was made."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from popcycle_app.common.views import Array, Flags
from popcycle_app.models.life_cycle.inputs.monitoring import SERIES
from popcycle_app.scenario.inputs import AUTO, Values

_LONGEST_LIFE = 8  # years
# What is taken for a place that the user has not given.
ASSUMED = {
    "monitoring.adults_at": "spawning",
    "monitoring.smolts_at": "leaving",
    "monitoring.returns_at": "before_fishing",
    "monitoring.jacks": "left_out",
}


@dataclass(frozen=True)
class Monitored:
    """Each array has every year, with NaN for a gap."""

    years: Array  # from the first count until the last brood's fish are all back
    last_year: int  # that has a count
    spawners: Array
    hatchery_pct: Array
    smolts_by_brood: Array
    smolts_by_year: Array
    returns: Array  # natural-origin, by return year
    recruits: Array  # by brood
    harvest_pct: Array
    adults_at: str
    smolts_at: str
    returns_at: str
    jacks: str

    @property
    def smolts(self) -> Array:
        return self.smolts_by_year if self.smolts_are_by_year else self.smolts_by_brood

    @property
    def smolts_are_by_year(self) -> bool:
        return has_any(self.smolts_by_year)

    def listed(self, which: Flags) -> str:
        return ", ".join(f"{year:.0f}" for year in self.years[which])


def has_any(counts: Array) -> bool:
    return bool(np.isfinite(counts).any())


def monitored(v: Values) -> Monitored:
    rows = {name: dict(v[f"monitoring.{name}"]) for name in SERIES}
    first = min(year for each in rows.values() for year in each)
    last = max(year for name, each in rows.items() if not name.endswith("_pct") for year in each)
    years = np.arange(first, last + _LONGEST_LIFE + 1)
    series: dict[str, Any] = {
        name: np.array([each.get(year, np.nan) for year in years.tolist()])
        for name, each in rows.items()
    }
    places: dict[str, Any] = {
        key.removeprefix("monitoring."): usual if v[key] == AUTO else v[key]
        for key, usual in ASSUMED.items()
    }
    catch = series.pop("catch")
    run = series["returns"] + catch * (places["returns_at"] != "before_fishing")
    if has_any(catch):
        series["harvest_pct"] = np.minimum(100 * catch / np.where(run > 0, run, np.nan), 100)
    return Monitored(years, int(last), **series, **places)


def earlier(values: Array, years: int) -> Array:
    """In each year, the value of that many years before, or after if it is negative."""
    moved, count = np.full(values.shape, np.nan), values.shape[-1]
    if years >= 0:
        moved[..., years:] = values[..., : count - years]
    else:
        moved[..., :years] = values[..., -years:]
    return moved


def without_gaps(values: Array, otherwise: float = 0.0) -> Array:
    """A gap takes a straight line between its neighbors, and the ends the nearest value."""
    known = np.flatnonzero(np.isfinite(values))
    if not len(known):
        return np.full(len(values), otherwise)
    return np.asarray(np.interp(np.arange(len(values)), known, values[known]))
