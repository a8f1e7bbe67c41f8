"""A brood table: what reconstruction gives and fitting takes."""

from dataclasses import dataclass

from popcycle_app.common.views import Array, Flags
from popcycle_app.tables.counts.counts import Counts
from popcycle_app.tables.reading.reading import Counted


@dataclass(frozen=True)
class Cohorts:
    """What fishing rates by age add. Tables are [brood, age 2 to 5] and rates are fractions."""

    at_sea: Array  # after natural mortality, before fishing
    maturation: Array
    adult_equivalents: Array
    preterminal: Array
    terminal: Array
    escaping: Array  # natural-origin spawners for each adult-equivalent recruit
    escapement: Array  # natural-origin spawners, by return year
    youngest: int  # the first age that the spawner counts include


@dataclass(frozen=True)
class Returns:
    """Age shares by return year, after filling."""

    ages: list[int]
    shares: Array
    filled: Flags


@dataclass(frozen=True)
class Broods:
    """Arrays follow `counts.years`, with NaN where a brood has no value."""

    counts: Counts
    method: str
    recruits: Array
    exploitation: Array
    estimated: Flags  # some of the brood's ages have not returned yet
    age_shares: dict[int, float]  # of a typical brood's recruits; empty if unknown
    returns: Returns | None = None
    cohorts: Cohorts | None = None
    counted: Counted = "before_harvest"
    with_hatchery_fish: str = ""  # "run" or "catch", if it is assumed to hold some
    notices: tuple[str, ...] = ()  # those of the counts, and then the reconstruction's own

    @property
    def years(self) -> Array:
        return self.counts.years

    @property
    def spawners(self) -> Array:
        return self.counts.by_role["spawners"]

    @property
    def generation(self) -> int:
        """The mean age, rounded; 4 if the table has no ages."""
        return round(sum(age * share for age, share in self.age_shares.items())) or 4


def typical_shares(by_age: Array, ages: list[int]) -> dict[int, float]:
    """The mean shares of the rows that are complete."""
    totals = by_age.sum(axis=1, keepdims=True)
    complete = totals[:, 0] > 0
    if not complete.any():
        return {}
    return dict(zip(ages, (by_age[complete] / totals[complete]).mean(axis=0).tolist(), strict=True))
