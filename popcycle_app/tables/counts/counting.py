"""From one stock's rows to its counts. It follows the reading, and guesses at nothing."""

import numpy as np

from popcycle_app.common.cautions import ChoiceNeededError, Remedy
from popcycle_app.common.errors import ColumnRole, InputError, Setting
from popcycle_app.tables.counts.columns import read_columns
from popcycle_app.tables.counts.counts import Counts
from popcycle_app.tables.counts.folding import Whole
from popcycle_app.tables.counts.notices import column_notices
from popcycle_app.tables.counts.totals import with_smolts_by_brood, with_totals
from popcycle_app.tables.reading.contents import run_is_wild, what_recruits_are
from popcycle_app.tables.reading.flags import not_to_be_used
from popcycle_app.tables.reading.needs import Need
from popcycle_app.tables.reading.roles import SPAWNER_KINDS, kind_of
from popcycle_app.tables.reading.sheet import year_in
from popcycle_app.tables.reading.stock_table import StockTable

MOST_YEARS = 1000


def counts_from(table: StockTable) -> Counts:
    reading, sheet, roles = table.reading, table.sheet, table.needed_roles
    years = _years_of(table)
    span = np.arange(years.min(), years.max() + 1.0)
    flagged = np.zeros(len(years), bool)
    for k in (k for k, role in enumerate(roles) if role == "use"):
        flagged |= not_to_be_used(sheet.names[k], sheet.cells(k))
    columns = read_columns(table, years)
    left_out = [(number, "above the header") for number in sheet.rows_above]
    left_out += [(reading.sheet.row_numbers[k], why) for k, why in table.left_out.items()]
    counts = Counts(
        years=span,
        row_numbers=dict(zip(years[::-1].tolist(), sheet.row_numbers[::-1], strict=True)),
        by_role=columns.by_role,
        covariates=columns.covariates,
        left_out=tuple(left_out),
        notices=(*table.notices, *columns.notices, *column_notices(table, years)),
        flagged=np.isin(span, years[flagged]),
        roles=tuple(roles),
        recruits_are=what_recruits_are(reading),
        multiple=columns.multiple,
        recruits_are_stated=bool(reading.recruits_are) and "recruits" in roles,
        run_is_called_wild=reading.run_is_wild
        or (run_is_wild(sheet.names, roles) and not reading.run_has_hatchery_fish),
        run_is_called_mixed=reading.run_has_hatchery_fish,
    )
    has_spawners = table.need is not Need.RUN or bool(SPAWNER_KINDS & set(map(kind_of, roles)))
    return with_smolts_by_brood(with_totals(counts, of_spawners=has_spawners), table.smolt_age_pct)


def _years_of(table: StockTable) -> Whole:
    sheet, roles = table.sheet, table.roles
    years = list(range(1, len(sheet.rows) + 1))
    if "year" in roles:
        years = [int(year_in(c, sheet.decimal or ".")) for c in sheet.cells(roles.index("year"))]
    found: dict[int, int] = {}
    for year, number in zip(years, sheet.row_numbers, strict=True):
        if year in found and not ("row_age" in roles or table.reading.adds_rows):
            raise ChoiceNeededError(
                f"year {year} is in row {found[year]} and again in row {number}. If each row is a "
                "part of its year, such as a day or a fishery, add the rows up. If a column tells "
                "stocks or ages apart, give it that role",
                [Remedy("Add up each year's rows", {"table.add_rows": True})],
                advice=[
                    Setting("table.add_rows", True),
                    ColumnRole("stock"),
                    ColumnRole("row_age"),
                ],
            )
        found.setdefault(year, number)
    if not found:
        raise InputError("no row has a year; check which column has the role Year")
    first, last = min(found), max(found)
    if last - first >= MOST_YEARS:
        raise InputError(
            f"the years run from {first} (row {found[first]}) to {last} (row {found[last]}); they "
            f"may span at most {MOST_YEARS:,}"
        )
    if last == 99 and first == 1 and len(found) < 90:
        raise InputError(f"row {found[first]}: write years that pass 1999 with four figures")
    return np.array(years)
