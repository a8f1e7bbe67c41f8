"""Which of a table's rows hold data."""

import re
from collections import Counter

from popcycle_app.common.errors import quoted
from popcycle_app.tables.reading.sheet import year_in

_SUMMARY = re.compile(
    r"(geo\w* ?)?(average|avg|mean|median|total|sum|st ?dev|sd|min|max)s?\.?:?", re.I
)
_A_SUMMARY, _FEWEST_OF_A_KIND = "a summary row", 3


def why_not_data(row: list[str], roles: list[str], decimal: str) -> str | None:
    if any(
        _SUMMARY.fullmatch(cell)
        for cell, role in zip(row[:2], roles, strict=False)
        if role != "stock"
    ):
        return _A_SUMMARY
    return _why_no_year(row, roles, decimal)


def reasons_to_leave_out(rows: list[list[str]], roles: list[str], decimal: str) -> list[str | None]:
    """A word such as Total may be a kind of count. Its rows then have years of their own."""
    reasons = [why_not_data(row, roles, decimal) for row in rows]
    if "year" not in roles or reasons.count(_A_SUMMARY) < _FEWEST_OF_A_KIND:
        return reasons
    year = roles.index("year")
    times = Counter(row[year] for row in rows)
    own = {
        k
        for k, row in enumerate(rows)
        if reasons[k] == _A_SUMMARY
        and times[row[year]] == 1
        and not _why_no_year(row, roles, decimal)
    }
    if len(own) < _FEWEST_OF_A_KIND:
        return reasons
    return [None if k in own else reason for k, reason in enumerate(reasons)]


def _why_no_year(row: list[str], roles: list[str], decimal: str) -> str | None:
    if "year" not in roles:
        return None
    cell = row[roles.index("year")]
    year = year_in(cell, decimal)
    if 1 <= year <= 9999 and year.is_integer():
        return None
    return (
        "no year" if not cell else "a filler row" if year == 0 else f"{quoted(cell)} is not a year"
    )
