"""A run by return year and age, from a table with roles or from one of ForecastR's files."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from popcycle_app.common.cautions import Caution
from popcycle_app.common.errors import ColumnRole, InputError, quoted
from popcycle_app.common.views import Array
from popcycle_app.estimation.broods import is_one_line
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.counts import Counts
from popcycle_app.tables.reading import MOST_YEARS, decimal_mark, read_counts
from popcycle_app.tables.roles import words_of
from popcycle_app.tables.sheet import Sheet
from popcycle_app.tables.study import sheet_of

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
    source: str
    releases: ByYear = field(default_factory=dict)  # by brood year
    covariates: dict[str, ByYear] = field(default_factory=dict)
    past: dict[int, ByYear] = field(default_factory=dict)  # the user's forecasts; adults are NO_AGE
    wild: ByYear = field(default_factory=dict)
    notices: tuple[str, ...] = ()
    cautions: tuple[Caution, ...] = ()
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


def _by_year(years: Array, values: Array) -> ByYear:
    known = np.isfinite(years) & np.isfinite(values)
    return dict(zip(years[known].astype(int).tolist(), values[known].tolist(), strict=True))


def _tabled(by_age: dict[int, ByYear], source: str) -> Runs:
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


def is_forecastr(sheet: Sheet) -> bool:
    return {"run year", "age class"} <= (names := set(map(words_of, sheet.names))) and any(
        name.startswith("average ") for name in names
    )


def _from_forecastr(study: Scenario, sheet: Sheet) -> Runs:
    names, notices = list(map(words_of, sheet.names)), list[str]()
    roles = ["run" if name.startswith("average ") else "ignore" for name in names]
    decimal = decimal_mark(study, sheet, roles, notices)

    def numbers(column: int) -> Array:
        return sheet.numbers(column, decimal)

    counts = [
        k for k, name in enumerate(names) if name.startswith("average ") and (numbers(k) > 0).any()
    ]
    wanted = (
        words_of(sheet.cells(names.index("stock abundance"))[0])
        if "stock abundance" in names
        else ""
    )
    if len(counts := [k for k in counts if names[k] == f"average {wanted}"] or counts) != 1:
        raise InputError("Stock_Abundance must name the one Average_ column that holds the counts")
    fish, years = numbers(counts[0]), numbers(names.index("run year"))
    totals = [words_of(cell) == "total" for cell in sheet.cells(names.index("age class"))]
    ages = np.where(totals, NO_AGE, numbers(names.index("age class")))
    if "forecasting year" in names and (ahead := numbers(names.index("forecasting year"))[0]) > 0:
        fish = np.where(years < ahead, fish, np.nan)
    seen = set()
    for number, age, year, count in zip(sheet.row_numbers, ages, years, fish, strict=True):
        if count < 0 or not 0 <= age <= 9 or age % 1 or year % 1 or (year, age) in seen:
            raise InputError(
                f"row {number} needs a Run_Year and an Age_Class (a number or Total) that no other "
                "row has, and a count of 0 or more"
            )
        seen.add((year, age))
    by_age = {int(age): _by_year(years[ages == age], fish[ages == age]) for age in set(ages)}
    if len(by_age) > 1:
        by_age.pop(NO_AGE, None)
    broods = numbers(names.index("brood year")) if "brood year" in names else years - ages
    given = {sheet.names[k]: numbers(k) for k in range(len(names)) if np.isfinite(numbers(k)).any()}
    predictors = [
        _by_year(broods, v) for name, v in given.items() if name.lower().startswith("pred_")
    ]
    # A covariate that differs between the ages of a year is taken at the oldest.
    order = np.argsort(ages, kind="stable")
    return replace(
        _tabled(by_age, quoted(sheet.names[counts[0]])),
        notices=tuple(notices),
        releases=max(predictors, key=len, default={}),
        covariates={
            n: _by_year(years[order], v[order])
            for n, v in given.items()
            if n.lower().startswith("cov_")
        },
    )


def _fish_of(study: Scenario, counts: Counts) -> tuple[dict[int, ByYear], str]:
    years, by_role, samples = counts.years, counts.by_role, counts.ages("age")
    if by_age := counts.ages("run_age"):
        return {age: _by_year(years, fish) for age, fish in by_age.items()}, "the run by age"
    if by_age := counts.ages("recruits_age"):
        # Zeros after the last year with any fish are ages that have not yet returned.
        last = max(max((years + age)[fish > 0], default=0) for age, fish in by_age.items())
        return {
            age: _by_year(years + age, np.where(years + age <= last, fish, np.nan))
            for age, fish in by_age.items()
        }, "each brood's returns by age"
    total, source = by_role.get("run"), "the run"
    if total is None and np.isfinite(by_role.get("spawners", np.nan)).any():
        rates = counts.harvest_rates()
        fished = np.isfinite(rates).any()
        total = by_role["spawners"] / (1 - np.where(rates < 1, rates, np.nan) if fished else 1)
        source = "the spawners with their catch" if fished else "the spawners"
    if samples:
        sums = np.nansum(list(samples.values()), axis=0)
        if total is None and np.max(sums) <= 101:
            raise InputError(
                "these ages are shares, so a column of the run is needed too",
                advice=[ColumnRole("run")],
            )
        youngest = YOUNGEST_ADULT if study["ages.counted"] == "adults" else 0
        counted = np.nansum([n * (age >= youngest) for age, n in samples.items()], axis=0)
        trusted = (sums > 0) & ~np.isin(years, study["ages.distrusted"])
        scale = 1.0 if total is None else total / np.where(counted > 0, counted, np.nan)
        by_age = {
            age: np.where(trusted, np.nan_to_num(n), np.nan) * scale for age, n in samples.items()
        }
        return {age: _by_year(years, fish) for age, fish in by_age.items()}, f"{source}, by age"
    if total is None:
        raise InputError("no column holds the run; give one that role", advice=[ColumnRole("run")])
    return {NO_AGE: _by_year(years, total)}, source


def _years_without_ages(counts: Counts, runs: Runs) -> Iterator[Caution]:
    total = counts.by_role.get("run", counts.by_role.get("spawners", counts.years * np.nan))
    if (later := np.isfinite(total) & (counts.years > runs.years[-1])).any():
        yield Caution(
            f"The table has counts for {counts.listed(later)}, but not by age, so this forecast is "
            f"for {runs.years[-1] + 1:.0f}. To forecast the year after the last count, add those "
            "ages, or leave the columns of ages unused."
        )


def runs_of(study: Scenario) -> Runs:
    if is_forecastr(sheet := sheet_of(study)):
        return _from_forecastr(study, sheet)
    counts = read_counts(study, needs_spawners=False)
    runs, notices = _tabled(*_fish_of(study, counts)), list(counts.notices)
    if counts.flagged.any():  # often unfinished broods, whose young fish a forecast needs
        notices.append(
            f"The table flags {counts.listed(counts.flagged)} as not to be used, but a forecast "
            "takes every count. Empty the cells that it should not."
        )

    def column(role: str, multiple: float = counts.multiple) -> ByYear:
        return _by_year(counts.years, multiple * counts.by_role.get(role, counts.years * np.nan))

    past = {NO_AGE: column("forecast")} | {
        a: column(f"forecast_age_{a}") for a in counts.ages("forecast_age")
    }
    return replace(
        runs,
        fish=runs.fish * counts.multiple,
        releases=column("releases", 1),
        covariates={name: _by_year(counts.years, v) for name, (_, v) in counts.covariates.items()},
        past={age: forecasts for age, forecasts in past.items() if forecasts},
        wild=column("wild_return") or column("natural_spawners"),
        notices=tuple(notices),
        cautions=tuple(_years_without_ages(counts, runs)),
        with_hatchery_fish=runs.source.startswith("the spawners")
        and bool((counts.natural_share() < 1).any()),
    )
