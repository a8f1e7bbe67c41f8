"""The columns that say what a row is: its year, its stock, its age, and whether to use it."""

import re
from collections.abc import Hashable, Sequence

import numpy as np

from popcycle_app.tables.guessing.evidence import Columns, Evidence, mostly
from popcycle_app.tables.reading.flags import is_flag
from popcycle_app.tables.reading.rows import filled_down

_BY_BROOD, _BY_RETURN = r"\bbrood\b|^b ?y$|^byr$", r"\b(return|run|calendar)\b|^[cr]y$"
# Rows that differ in one of these are different stocks, even if their years do not overlap.
_SETS_STOCKS_APART = r"\bspecies\b|^(run|run timing|run type|timing|race|line|cycle line)$"
_REMARKS = r"\b(note|comment|remark|source|method|quality|reference|citation)s?\b"
_WITHIN_A_YEAR = ("date", "day", "week", "month")
_A_YEAR = r"\b(year|yr)s?\b"
_LEAST_GAIN = 3  # rows that a column must tell apart; fewer are a slip, not a stock


def year_basis(evidence: Evidence) -> str:
    """What the year column's name says: "brood", "return" or nothing."""
    words = " ".join(evidence.words[i] for i in evidence.columns_with("year"))
    if re.search(_BY_BROOD, words):
        return "brood"
    return "return" if re.search(_BY_RETURN, words) else ""


def find_row_keys(evidence: Evidence) -> None:
    years = _year_columns(evidence)
    ages = [
        i
        for i, words in enumerate(evidence.words)
        if evidence.roles[i] == "ignore"
        and re.search(r"\bage( class| group)?$", words)
        and _holds_ages(evidence, i)
    ]
    evidence.give(
        [i for i in evidence.columns_with("use") if not is_flag(evidence.sheet.cells(i))], "ignore"
    )
    stock = stock_columns(evidence, years + ages)
    evidence.give(evidence.columns_with("stock"), "ignore")
    evidence.give(stock, "stock")
    if years:
        _year_and_age(evidence, years, ages, stock)


def _year_columns(evidence: Evidence) -> Columns:
    """Years are not counts, whatever the column is called."""
    named = evidence.columns_with("year")
    found = [
        i
        for i, role in enumerate(evidence.roles)
        if role != "year"
        and (
            i < 3 or re.search(_A_YEAR, evidence.words[i]) or role in ("return", "run", "recruits")
        )
        and evidence.holds_years(i)
    ]
    evidence.give(found, "ignore")
    if not all(map(evidence.holds_dates, named + found)):  # a date is a year only as a last resort
        found = [i for i in found if not evidence.holds_dates(i)]
    return named + sorted(found, key=lambda i: not re.search(_A_YEAR, evidence.words[i]))


def _holds_ages(evidence: Evidence, column: int) -> bool:
    known = evidence.known(column)
    return len(known) > 0 and (known >= 100).sum() <= 1 and len(np.unique(known)) < 40


def _rows(evidence: Evidence, columns: Columns) -> list[Hashable]:
    return (
        [*zip(*map(evidence.sheet.cells, columns), strict=True)]
        if columns
        else [()] * len(evidence.sheet.rows)
    )


def _count(keys: Sequence[Hashable], cells: Sequence[str]) -> int:
    return len(set(zip(keys, cells, strict=True)))


def stock_columns(evidence: Evidence, keys: Columns) -> Columns:
    """The fewest columns that tell apart the rows of one year. Names go before code numbers."""
    named, rows = evidence.columns_with("stock"), len(evidence.sheet.rows)
    free = [i for i in evidence.columns_with("stock", "ignore")[:40] if i not in keys]
    texts = [
        i
        for i in free
        if evidence.is_text(i)
        and not evidence.holds_dates(i)
        and not re.search(_REMARKS, evidence.words[i])
        and evidence.words[i] not in _WITHIN_A_YEAR
        and len(set(evidence.sheet.cells(i))) <= rows / 2 + 1
    ]
    codes = [
        i
        for i in free
        if i not in texts
        and (i in named or re.search(r"\b(id|code|no|area|cu)\b", evidence.words[i]))
    ]
    chosen = [
        i
        for i in texts
        if re.search(_SETS_STOCKS_APART, evidence.words[i]) and _stands_in_blocks(evidence, i)
    ]
    for candidates in (texts, codes) if keys else ():
        while candidates := [i for i in candidates if i not in chosen]:
            now = _rows(evidence, keys + chosen)
            if (before := len(set(now))) == rows:
                break
            gain = {
                i: _count(now, filled_down(evidence.sheet.cells(i))) - before for i in candidates
            }
            best = max(
                candidates, key=lambda i: (gain[i], all(evidence.sheet.cells(i)), i in named, -i)
            )
            if gain[best] < (1 if best in named else _LEAST_GAIN):
                break
            chosen.append(best)
    # A column that is called the stock belongs in its name, unless it adds only a code.
    if not any(i in named or not re.search(_SETS_STOCKS_APART, evidence.words[i]) for i in chosen):
        chosen += sorted(named, key=lambda i: not evidence.is_text(i))[:1]
    if any(_holds_codes(evidence, i) for i in chosen):  # people know a stock by its name
        names = [
            i for i in texts if i in named and i not in chosen and not _holds_codes(evidence, i)
        ]
        chosen += [
            i
            for i in names
            if _count(_rows(evidence, chosen), evidence.sheet.cells(i)) == _kinds(evidence, chosen)
        ][:1]
    return sorted(chosen)


def _kinds(evidence: Evidence, columns: Columns) -> int:
    return len(set(_rows(evidence, columns)))


def _holds_codes(evidence: Evidence, column: int) -> bool:
    return all(re.search(r"\d", cell) for cell in set(evidence.sheet.cells(column)) - {"", "NA"})


def _stands_in_blocks(evidence: Evidence, column: int) -> bool:
    cells = [cell.lower() for cell in evidence.sheet.cells(column)]
    given = [cell for cell in cells if cell not in ("", "not recorded", "unknown")]
    names, times = np.unique(given, return_counts=True)
    return len(names) > 1 and (times >= _LEAST_GAIN).sum() > 1


def is_constant_within(evidence: Evidence, keys: Columns, column: int) -> bool:
    rows = _rows(evidence, keys)
    return _count(rows, evidence.sheet.cells(column)) <= 1.02 * len(set(rows))


def is_label(evidence: Evidence, column: int) -> bool:
    """The same in all of a stock's years, as its code or its latitude is and its fish are not."""
    stock = evidence.columns_with("stock")
    pairs = {
        pair
        for pair in zip(_rows(evidence, stock), evidence.numbers(column).tolist(), strict=True)
        if pair[1] > 0
    }
    return len(pairs) == len(dict(pairs)) <= (evidence.numbers(column) > 0).sum() / 4


def _year_and_age(evidence: Evidence, years: Columns, ages: Columns, stock: Columns) -> None:
    def groups(*columns: int) -> int:
        return len(set(_rows(evidence, [*stock, *columns])))

    by_brood = [i for i in years if re.search(_BY_BROOD, evidence.words[i])]
    plain = [i for i in years if evidence.words[i] in ("year", "yr")]
    headings = [evidence.words[i] for i in evidence.columns_with("spawners")]
    # A heading such as Return year escapement names the year that its spawners belong to.
    of_spawners = [i for i in years if i not in plain and any(
        f" {evidence.words[i]} " in f" {heading} " for heading in headings
    )]  # fmt: skip
    year, others = [*of_spawners, *by_brood, *plain, *years][0], [*years, *ages]
    evidence.give(years, "ignore")
    if groups(*others) < 1.5 * groups(year):
        evidence.give([year], "year")
        return
    # A row for each age. The year is the one that the spawners belong to.
    spawners = evidence.columns_with("spawners")
    fitting = [
        y for y in years if any(is_constant_within(evidence, [*stock, y], s) for s in spawners)
    ]
    year = [*fitting, *(y for y in years if y not in by_brood), year][0]
    apart = [
        y
        for y in years
        if y != year and mostly(np.abs(evidence.numbers(y) - evidence.numbers(year)) > 0)
    ]
    totals = sorted(
        ages, key=lambda i: ("total" not in evidence.words[i], evidence.words[i] != "age")
    )
    evidence.give([year], "year")
    evidence.give([*apart, *totals][:1], "row_age")
