"""A run by return year and age, which is what a forecast takes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from popcycle_app.common.cautions import Caution
from popcycle_app.common.errors import ColumnRole, InputError
from popcycle_app.common.views import Array
from popcycle_app.tables.counts.counting import MOST_YEARS
from popcycle_app.tables.counts.counts import Counts, is_one_line

YOUNGEST_ADULT, NO_AGE = 3, 0
# Of the largest count. Run reconstructions leave specks such as 1e-12, which wreck a log method.
_NEGLIGIBLE = 1e-8
ByYear = dict[int, float]


@dataclass(frozen=True)
class Runs:
    """Years run without a gap, to the last before the forecast. What is missing is NaN."""

    years: Array
    ages: list[int]  # [NO_AGE] for a table without ages
    fish: Array  # [year, age]
    source: str  # what these fish are, in words
    releases: ByYear = field(default_factory=dict)  # by brood year
    covariates: dict[str, ByYear] = field(default_factory=dict)
    past: dict[int, ByYear] = field(default_factory=dict)  # the user's forecasts; adults are NO_AGE
    wild: ByYear = field(default_factory=dict)
    notices: tuple[str, ...] = ()
    cautions: tuple[Caution, ...] = ()
    without_catch: bool = False  # the table has only spawners
    with_hatchery_fish: bool = False  # known only of a run made from spawners

    @property
    def is_adult(self) -> list[bool]:
        return [age >= min(YOUNGEST_ADULT, max(self.ages)) for age in self.ages]

    @property
    def adults(self) -> Array:
        return np.asarray(self.fish[:, self.is_adult].sum(axis=1))

    @property
    def every_second_year(self) -> bool:
        return is_one_line(self.years[np.nansum(self.fish, axis=1) > 0])

    def before(self, place: int) -> "Runs":
        """As it stood when that year was still to come."""
        return replace(self, years=self.years[:place], fish=self.fish[:place])


def in_years(values: ByYear, years: Array) -> Array:
    return np.array([values.get(int(year), np.nan) for year in years])


def by_known_year(years: Array, values: Array) -> ByYear:
    known = np.isfinite(years) & np.isfinite(values)
    return dict(zip(years[known].astype(int).tolist(), values[known].tolist(), strict=True))


def runs_by_age(by_age: dict[int, ByYear], source: str) -> Runs:
    by_age = {age: fish for age, fish in sorted(by_age.items()) if any(fish.values())}
    if not (counted := [year for fish in by_age.values() for year in fish]):
        raise InputError("the table has no counts to forecast from")
    if max(counted) - min(counted) >= MOST_YEARS:
        raise InputError(f"the years may span at most {MOST_YEARS:,}")
    with_fish = {year for fish in by_age.values() for year, count in fish.items() if count}
    between = is_one_line(np.array([*with_fish])) and max(counted) == max(with_fish)
    years = np.arange(min(counted), max(counted) + 1.0 + between)  # so the next is of that line
    fish = np.column_stack([in_years(f, years) for f in by_age.values()])
    fish[fish < _NEGLIGIBLE * np.nanmax(fish)] = 0
    return Runs(years, list(by_age), fish, source)


def _fish_of(counts: Counts, youngest: int, distrusted: Sequence[int]) -> Runs:
    years, by_role, samples = counts.years, counts.by_role, counts.ages("age")
    if by_age := counts.ages("run_age"):
        return runs_by_age(
            {a: by_known_year(years, n) for a, n in by_age.items()}, "the run by age"
        )
    if by_age := counts.ages("recruits_age"):
        # Zeros after the last year with any fish are ages that have not yet returned.
        last = max(max((years + age)[fish > 0], default=0) for age, fish in by_age.items())
        returns = {
            age: by_known_year(years + age, np.where(years + age <= last, fish, np.nan))
            for age, fish in by_age.items()
        }
        return runs_by_age(returns, "each brood's returns by age")
    total, source, fished = by_role.get("run"), "the run", True
    from_spawners = total is None and np.isfinite(by_role.get("spawners", np.nan)).any()
    if from_spawners:
        rates = counts.harvest_rates()
        fished = bool(np.isfinite(rates).any())
        total = by_role["spawners"] / (1 - np.where(rates < 1, rates, np.nan) if fished else 1)
        source = "the spawners with their catch" if fished else "the spawners"
    if samples:
        sums = np.nansum(list(samples.values()), axis=0)
        if total is None and np.max(sums) <= 101:
            raise InputError(
                "these ages are shares, so a column of the run is needed too",
                advice=[ColumnRole("run")],
            )
        counted = np.nansum([n * (age >= youngest) for age, n in samples.items()], axis=0)
        trusted = (sums > 0) & ~np.isin(years, distrusted)
        scale = 1.0 if total is None else total / np.where(counted > 0, counted, np.nan)
        by_age = {
            age: np.where(trusted, np.nan_to_num(n), np.nan) * scale for age, n in samples.items()
        }
        source += ", by age"
    elif total is None:
        raise InputError("no column holds the run; give one that role", advice=[ColumnRole("run")])
    else:
        by_age = {NO_AGE: total}
    return replace(
        runs_by_age({age: by_known_year(years, fish) for age, fish in by_age.items()}, source),
        without_catch=not fished,
        with_hatchery_fish=bool(from_spawners and (counts.natural_share() < 1).any()),
    )


def _years_without_ages(counts: Counts, runs: Runs) -> Iterator[Caution]:
    total = counts.by_role.get("run", counts.by_role.get("spawners", counts.years * np.nan))
    if (later := np.isfinite(total) & (counts.years > runs.years[-1])).any():
        yield Caution(
            f"The table has counts for {counts.listed(later)}, but not by age, so this forecast is "
            f"for {runs.years[-1] + 1:.0f}. To forecast the year after the last count, add those "
            "ages, or leave the columns of ages unused."
        )


def runs_from(counts: Counts, youngest: int, distrusted: Sequence[int]) -> Runs:
    """The yearly totals start at the `youngest` age. Samples of `distrusted` years are ignored."""
    runs, notices = _fish_of(counts, youngest, distrusted), list(counts.notices)
    if counts.flagged.any():  # often unfinished broods, whose young fish a forecast needs
        notices.append(
            f"The table flags {counts.listed(counts.flagged)} as not to be used, but a forecast "
            "takes every count. Empty the cells that it should not."
        )

    def column(role: str, multiple: float = counts.multiple) -> ByYear:
        return by_known_year(
            counts.years, multiple * counts.by_role.get(role, counts.years * np.nan)
        )

    past = {NO_AGE: column("forecast")} | {
        a: column(f"forecast_age_{a}") for a in counts.ages("forecast_age")
    }
    return replace(
        runs,
        fish=runs.fish * counts.multiple,
        releases=column("releases", 1),
        covariates={
            name: by_known_year(counts.years, v) for name, (_, v) in counts.covariates.items()
        },
        past={age: forecasts for age, forecasts in past.items() if forecasts},
        wild=column("wild_return") or column("natural_spawners"),
        notices=tuple(notices),
        cautions=tuple(_years_without_ages(counts, runs)),
    )
