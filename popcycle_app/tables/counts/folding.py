"""From a table's rows to one number for each year, where a year has a row for each age."""

import numpy as np
from numpy.typing import NDArray

from popcycle_app.common.errors import InputError, quoted
from popcycle_app.common.views import Array
from popcycle_app.tables.reading.ages import age_written, total_ages
from popcycle_app.tables.reading.roles import AGES, COUNT_KINDS, words_of
from popcycle_app.tables.reading.sheet import year_in

Whole = NDArray[np.int64]
_BY_AGE = {
    "recruits": "recruits_age",
    "run": "run_age",
    "row_share": "age",
    "spawners": "spawners_age",
}


def ages_of_rows(cells: list[str], years: Whole, row_numbers: list[int]) -> Whole:
    """Each row's total age: as written, or from its brood year and return year."""
    written = [age_written(words_of(cell).removesuffix(".0") or "0") for cell in cells]
    totals, ages = total_ages(set(written), set(cells)), []
    for cell, age, year, number in zip(cells, written, years.tolist(), row_numbers, strict=True):
        other_year = year_in(cell)
        total = abs(other_year - year) if other_year > 1000 else totals.get(age, 0)
        if total not in AGES:
            raise InputError(f"row {number}: {quoted(cell)} does not give an age from 1 to 9")
        ages.append(int(total))
    return np.array(ages)


def _summed(values: Array, places: Whole, count: int) -> Array:
    """NaN where a place has no number at all."""
    known = np.isfinite(values)
    sums = np.bincount(places[known], values[known], count)
    return np.where(np.bincount(places[known], minlength=count) > 0, sums, np.nan)


def folded(role: str, values: Array, years: Whole, ages: Whole) -> dict[str, Array]:
    """A number that repeats down a year's rows is the year's. Counts that differ are by age."""
    first_year = years.min()
    places, count = years - first_year, int(np.ptp(years)) + 1
    sums, known = _summed(values, places, count), np.isfinite(values)
    means = sums / np.maximum(np.bincount(places[known], minlength=count), 1)
    differs = np.unique(places[known & ~np.isclose(values, means[places])])
    if role != "row_share" and len(differs) <= 0.2 * len(np.unique(places[known])):
        if len(differs) and role in COUNT_KINDS:
            raise InputError(
                f"the {role.replace('_', ' ')} of {first_year + differs[0]} differ between its "
                "rows, though those of other years repeat"
            )
        return {role: means}
    if role not in _BY_AGE:
        return {role: sums if role in COUNT_KINDS else means}
    by_age = {}
    for age in np.unique(ages).tolist():
        at_age = _summed(values[ages == age], places[ages == age], count)
        no_row = np.isfinite(sums) & ~np.isin(np.arange(count), places[ages == age])
        if role == "recruits":  # an age without a row may be yet to return
            no_row &= first_year + np.arange(count) + age <= (years + ages).max()
        by_age[f"{_BY_AGE[role]}_{age}"] = np.where(no_row, 0.0, at_age)
    return by_age
