"""A year's rows that are added up, and whether they really are parts of one whole."""

from collections.abc import Iterator

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.tables.checks.additions import are_near_duplicates
from popcycle_app.tables.checks.assumption import Assumption
from popcycle_app.tables.checks.inspection import Inspection, in_a_list
from popcycle_app.tables.guessing.evidence import mostly
from popcycle_app.tables.reading.reading import claim
from popcycle_app.tables.reading.sheet import year_in
from popcycle_app.tables.reading.units import units_for

_FEW_YEARS, _NEARLY_ALL_YEARS = 0.2, 0.8  # as shares of the table's years


def added_rows(seen: Inspection) -> Iterator[Assumption]:
    years = seen.evidence.columns_with("year")
    if not (seen.reading.adds_rows and years):
        return
    rows_of: dict[str, list[int]] = {}
    for row, cell in enumerate(seen.table.sheet.cells(years[0])):
        rows_of.setdefault(f"{year_in(cell):.0f}", []).append(row)
    for k in (k for k in seen.used if "fish" in units_for(seen.roles[k])):
        by_year = {year: seen.evidence.numbers(k)[rows] for year, rows in rows_of.items()}
        if doubt := _why_not_parts({year: f[np.isfinite(f)] for year, f in by_year.items()}):
            yield Assumption(
                f"{seen.listed([k])} would be added up over each year's rows, but {doubt}.",
                [claim("added rows", seen.names[k])], seen.need_of([k]), [k], is_contradicted=True,
            )  # fmt: skip
        gaps = [year for year, fish in by_year.items() if 0 < np.isnan(fish).sum() < len(fish)]
        if gaps and mostly(np.array([np.isfinite(f).sum() > 1 for f in by_year.values()]), 0.5):
            yield Assumption(
                f"{seen.listed([k])} is blank in some rows of {in_a_list(gaps)}. Those rows are "
                "taken to add nothing.",
                [claim("blank rows", seen.names[k])], seen.need_of([k]), [k],
            )  # fmt: skip


def _why_not_parts(by_year: dict[str, Array]) -> str:
    several = {year: fish for year, fish in by_year.items() if len(np.unique(fish)) > 1}
    if 0 < sum(len(fish) > 1 for fish in by_year.values()) <= _FEW_YEARS * len(by_year) and several:
        return f"most years have one row, so those of {in_a_list([*several])} may be duplicates"

    def in_nearly_all(found: list[bool]) -> bool:
        return len(found) > 3 and mostly(np.array(found), _NEARLY_ALL_YEARS)

    three = [fish for fish in several.values() if (fish > 0).sum() > 2]
    if in_nearly_all([abs(fish.sum() - 2 * fish.max()) <= len(fish) / 2 for fish in three]):
        return "one row is the total of the others. Remove the rows of totals"
    if in_nearly_all([bool((np.diff(fish) >= 0).all()) for fish in three]):
        return "it never falls within a year, so it seems to be a running total"
    pairs = [fish for fish in several.values() if len(fish) == 2 and fish.all()]
    if len(pairs) > max(4, len(by_year) / 2) and are_near_duplicates(np.log(pairs)):
        return (
            "each year's two rows are nearly the same, as two estimates of the same fish are. To "
            "use one of them, give the role of a stock to the column that tells them apart"
        )
    return ""
