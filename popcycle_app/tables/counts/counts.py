"""One stock's numbers by year and role."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from popcycle_app.common.views import Array, Flags
from popcycle_app.tables.reading.reading import Counted
from popcycle_app.tables.reading.roles import COUNT_KINDS, ERRORS_IN_FISH, ORIGINS, kind_of


@dataclass(frozen=True)
class Counts:
    """Every year from the first to the last, with NaN where a number is missing."""

    years: Array
    row_numbers: Mapping[int, int]  # by year
    by_role: Mapping[str, Array]  # rates and the hatchery share are fractions
    covariates: Mapping[str, tuple[str, Array]]  # by column name: role, values
    left_out: tuple[tuple[int, str], ...]  # rows of the table, and why
    notices: tuple[str, ...]
    flagged: Flags  # years that the table says not to use
    roles: tuple[str, ...]  # of the table's columns, as used for this stock
    recruits_are: Counted = "before_harvest"  # by their heading, or the user's word
    recruits_are_stated: bool = False  # by the user, which overrules their numbers too
    multiple: float = 1  # fish for each unit of the counts
    run_is_called_wild: bool = False  # or the catch, in a table with no run
    run_is_called_mixed: bool = False  # by the user, who says that it has hatchery fish

    def __post_init__(self) -> None:
        """Every analysis of a table shares these arrays, so none may change them."""
        covariates = (values for _, values in self.covariates.values())
        for values in (self.years, self.flagged, *self.by_role.values(), *covariates):
            values.flags.writeable = False

    def with_columns(self, columns: Mapping[str, Array], *notices: str) -> "Counts":
        return replace(self, by_role={**self.by_role, **columns}, notices=self.notices + notices)

    def in_fish(self) -> "Counts":
        of_fish = (*COUNT_KINDS, *ERRORS_IN_FISH, "smolts")
        scaled = {
            role: values * (self.multiple if kind_of(role) in of_fish else 1)
            for role, values in self.by_role.items()
        }
        return replace(self, by_role=scaled, multiple=1)

    def ages(self, kind: str) -> dict[int, Array]:
        """Columns such as `recruits_age_4` by age, without those that are wholly empty."""
        return {
            int(role[-1]): values
            for role, values in sorted(self.by_role.items())
            if role[:-2] == kind and np.isfinite(values).any()
        }

    def natural_share(self) -> Array:
        """Of each year's spawners. Without a column that says, they are all natural."""
        by_role, spawners = self.by_role, self.by_role["spawners"]
        if "natural_spawners" in by_role:
            return np.where(
                spawners == 0, 1.0, by_role["natural_spawners"] / np.fmax(spawners, 1e-100)
            )
        if "hatchery_spawners" in by_role:
            return 1 - by_role["hatchery_spawners"] / np.fmax(spawners, 1e-100)
        if "wild_share" in by_role:
            return by_role["wild_share"]
        return 1 - by_role.get("hatchery_share", np.zeros(len(spawners)))

    def natural_spawners(self) -> Array:
        return self.by_role["spawners"] * self.natural_share()

    @property
    def gives_origin(self) -> bool:
        return not ORIGINS.isdisjoint(self.by_role)

    def is_natural_only(self, run: Array) -> bool:
        """By the run's name, or because it is often too small to hold the hatchery spawners."""
        too_small = (run < 0.99 * self.by_role["spawners"]).sum() > 1
        holds_the_wild = not (run < 0.99 * self.natural_spawners()).any()
        seems_wild = bool(too_small and holds_the_wild) and not self.run_is_called_mixed
        return self.run_is_called_wild or seems_wild

    def harvest_rates(self) -> Array:
        """By return year, from a rate, a run or a catch; NaN where the table has none."""
        by_role, spawners = self.by_role, self.by_role["spawners"]
        if "harvest_rate" in by_role:
            return by_role["harvest_rate"]
        if self.run_is_called_wild or ("run" in by_role and self.is_natural_only(by_role["run"])):
            spawners = self.natural_spawners()
        run = by_role.get("run", spawners + by_role.get("catch", np.nan))
        return 1 - spawners / np.where(run > 0, run, np.nan)

    def flag_notices(self) -> list[str]:
        if not self.flagged.any():
            return []
        return [f"The table flags {self.listed(self.flagged)} as not to be used."]

    def row_of(self, index: int) -> str:
        year = int(self.years[index])
        return f"row {self.row_numbers[year]} ({year})"

    def listed(self, which: Flags) -> str:
        return ", ".join(f"{year:.0f}" for year in self.years[which])


def is_one_line(years_with_fish: Array) -> bool:
    """Only odd or only even years, as with many runs of pink salmon."""
    return len(years_with_fish) >= 6 and len(set(years_with_fish % 2)) == 1
