"""Which of a table's rows hold data, and which stock each belongs to."""

import re
from collections import Counter
from functools import lru_cache

from popcycle_app.common.cautions import Question, Remedy
from popcycle_app.common.errors import InputError, Setting, quoted
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.frame import filled_down
from popcycle_app.tables.sheet import Sheet, year_in
from popcycle_app.tables.study import roles_of, sheet_of

_SUMMARY = re.compile(
    r"(geo\w* ?)?(average|avg|mean|median|total|sum|st ?dev|sd|min|max)s?\.?:?", re.I
)
_A_SUMMARY, _FEWEST_OF_A_KIND = "a summary row", 3
_FEW_STOCKS = 6  # few enough for a button each


def _why_not_data(row: list[str], roles: list[str], decimal: str) -> str | None:
    if any(
        _SUMMARY.fullmatch(cell)
        for cell, role in zip(row[:2], roles, strict=False)
        if role != "stock"
    ):
        return _A_SUMMARY
    return _why_no_year(row, roles, decimal)


def reasons_to_leave_out(rows: list[list[str]], roles: list[str], decimal: str) -> list[str | None]:
    """A word such as Total may be a kind of count. Its rows then have years of their own."""
    reasons = [_why_not_data(row, roles, decimal) for row in rows]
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


@lru_cache(maxsize=2)
def _rows_by_stock(sheet: Sheet, roles: tuple[str, ...]) -> dict[tuple[str, ...], list[int]]:
    """By the parts of each stock's name, as first spelt."""
    columns = [sheet.cells(k) for k, role in enumerate(roles) if role == "stock"]
    if len(columns) == 1:
        names = [""]
        for cell in columns[0]:
            names.append(cell or names[-1])
        columns = [names[1:]]
    spelt: dict[tuple[str, ...], tuple[str, ...]] = {}
    found: dict[tuple[str, ...], list[int]] = {}
    for index, cells in enumerate(zip(*map(filled_down, columns), strict=True)):
        parts = tuple(dict.fromkeys(filter(None, cells)))
        parts = tuple(part for part in parts if part != "NA") or parts
        found.setdefault(spelt.setdefault(tuple(map(str.lower, parts)), parts), []).append(index)
    decimal, listed = sheet.decimal or ".", list(roles)
    return {
        parts: rows
        for parts, rows in found.items()
        if any(_why_not_data(sheet.rows[k], listed, decimal) is None for k in rows)
    }


def stocks_of(study: Scenario) -> list[str]:
    return [
        " ".join(parts)
        for parts in _rows_by_stock(sheet_of(study), tuple(roles_of(study)))
        if parts
    ]


def _is_called(parts: tuple[str, ...], wanted: str) -> bool:
    """By some of the parts of its name, in any order."""
    left = f" {wanted} "
    for part in sorted(parts, key=len, reverse=True):
        left = re.sub(rf"(?<=[ ,/]){re.escape(part.lower())}(?=[ ,/])", "", left, count=1)
    return not left.strip(" ,/")


def _has_the_words(parts: tuple[str, ...], wanted: str) -> bool:
    """Whole words only, so that stock 1 is never taken for stock 12."""
    words, own = (set(re.findall(r"\w+", text.lower())) for text in (wanted, " ".join(parts)))
    return bool(words) and words <= own


def rows_of_stock(study: Scenario) -> list[int]:
    return _chosen(study)[1]


def chosen_stock(study: Scenario) -> str:
    return _chosen(study)[0]


def _chosen(study: Scenario) -> tuple[str, list[int]]:
    sheet, given = sheet_of(study), study["table.stock"]
    stocks, wanted = dict(_rows_by_stock(sheet, tuple(roles_of(study)))), given.strip().lower()
    nameless = stocks.pop((), None)
    if not stocks:
        if wanted:
            raise InputError(f"the table has no stock column, so {quoted(given)} cannot be chosen")
        return "", list(range(len(sheet.rows)))
    if nameless:
        raise InputError(f"row {sheet.row_numbers[nameless[0]]} does not name its stock")
    chosen = [parts for parts in stocks if " ".join(parts).lower() == wanted]
    chosen = chosen or [parts for parts in stocks if _is_called(parts, wanted)]
    chosen = chosen or [parts for parts in stocks if _has_the_words(parts, wanted)]
    if len(chosen) == 1:
        return " ".join(chosen[0]), stocks[chosen[0]]
    reason = "holds several stocks" + f" called {quoted(given)}" * bool(wanted)
    if not chosen:
        reason = f"has no stock {quoted(given)}"
        chosen = [parts for parts in stocks if wanted in " ".join(parts).lower()] or list(stocks)
    names = [" ".join(parts) for parts in chosen]
    raise Question(
        f"the table {reason}; choose one: {', '.join(names)}",
        [Remedy(name, {"table.stock": name}) for name in names] * (len(names) <= _FEW_STOCKS),
        briefly=f"the table {reason}. Choose one under Stock, where you can type to search",
        advice=[Setting("table.stock", "NAME")],
    )
