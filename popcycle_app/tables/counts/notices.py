"""What to say about the columns that a reading passes over."""

import math
import re
from collections import defaultdict

from popcycle_app.common.errors import quoted
from popcycle_app.tables.counts.folding import Whole
from popcycle_app.tables.reading.flags import is_flag
from popcycle_app.tables.reading.names import age_in
from popcycle_app.tables.reading.needs import Need
from popcycle_app.tables.reading.roles import PRECISION_ROLES
from popcycle_app.tables.reading.sheet import cell_number
from popcycle_app.tables.reading.stock_table import StockTable
from popcycle_app.tables.reading.words import heading_words

MOST_NOTICES, _MOST_GROUPS, _MOST_YEARS = 20, 4, 12


def column_notices(table: StockTable, years: Whole) -> list[str]:
    sheet, roles = table.sheet, table.roles

    def columns_with(role: str) -> list[int]:
        return [k for k, each in enumerate(roles) if each == role and any(sheet.cells(k))]

    notices = [
        f"{quoted(sheet.names[k])} seems to count only females. Replacement and reference points "
        "are right only if the recruits do too."
        for k in columns_with("spawners")
        if re.search(r"\b(efs|females?)\b", words := heading_words(sheet.names[k]))
        and not re.search(r"\bmales?\b", words)
    ]
    if table.reading.adds_rows and len(set(years.tolist())) < len(years):
        notices.append(
            "Each year's rows are added up. A number that is repeated on all of them is taken once."
        )
    if (unused := columns_with("ignore")) and not sheet.a_and_p:
        names = ", ".join(quoted(sheet.names[k]) for k in unused)
        notices.append(f"These columns are not used: {names}.")
        for k in unused:
            if not age_in(sheet.names[k]):  # a rare age's 0s and 1s are fish, not flags
                notices += _groups(sheet.names[k], sheet.cells(k), years)
    for_errors = [k for role in PRECISION_ROLES for k in columns_with(role)]
    if for_errors and table.need is not Need.PRECISION:
        names = ", ".join(quoted(sheet.names[k]) for k in sorted(for_errors))
        notices.append(f"These columns are used only by the state-space fit: {names}.")
    return notices


def _groups(name: str, cells: list[str], years: Whole) -> list[str]:
    """An unused column that sorts the years into a few kinds may be telling us not to pool them."""
    groups: dict[str, set[int]] = defaultdict(set)
    for cell, year in zip(cells, years.tolist(), strict=True):
        groups["" if cell == "NA" else cell].add(year)
    is_text = all(math.isnan(cell_number(cell, ".")) for cell in groups)
    same_in_a_year = sum(map(len, groups.values())) == len(set(years.tolist()))
    if not any(cells[1:]):  # written once, over its block
        return []
    if not (1 < len(groups) <= _MOST_GROUPS and same_in_a_year and (is_text or is_flag(cells))):
        return []
    parts = []
    for cell, its_years in sorted(groups.items(), key=lambda group: len(group[1])):
        when = ", ".join(map(str, sorted(its_years)))
        when = when if len(its_years) <= _MOST_YEARS else f"{len(its_years)} years"
        parts.append(f"{quoted(cell) if cell else 'empty'} in {when}")
    return [f"{quoted(name)} is {'; '.join(parts)}. All of those rows are used together."]
