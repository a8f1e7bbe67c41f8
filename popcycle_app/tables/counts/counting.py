"""From a Reading to one stock's counts, checked, with what was left out."""

import math
import re
from functools import lru_cache

import numpy as np

from popcycle_app.common.errors import ColumnRole, InputError, Setting, quoted
from popcycle_app.common.numbers import counted, exact
from popcycle_app.common.views import Array
from popcycle_app.tables.counts.blanks import with_blanks_settled
from popcycle_app.tables.counts.counts import Counts
from popcycle_app.tables.counts.folding import Whole, ages_of_rows, folded
from popcycle_app.tables.counts.notices import MOST_NOTICES, column_notices
from popcycle_app.tables.counts.units import percent_marks, to_fractions, with_common_multiple
from popcycle_app.tables.reading.ambiguities import check_roles
from popcycle_app.tables.reading.contents import recruits_by_heading
from popcycle_app.tables.reading.flags import not_to_be_used
from popcycle_app.tables.reading.missing import evident_codes
from popcycle_app.tables.reading.names import NATURAL
from popcycle_app.tables.reading.reading import Reading
from popcycle_app.tables.reading.roles import (
    COVARIATE_ROLES,
    SINGLE_ROLES,
    SPAWNER_KINDS,
    kind_of,
    words_of,
)
from popcycle_app.tables.reading.rows import reasons_to_leave_out
from popcycle_app.tables.reading.sheet import cell_number, year_in
from popcycle_app.tables.reading.stocks import chosen_stock

MOST_YEARS = 1000
_NOTHING = re.compile(
    r"[-\u2013\u2014.?*]*|#.*|n/?a|nan|n\.a\.?|n\.?d\.?|null|none|missing|no data", re.I
)
_NO_NUMBERS = ("ignore", "year", "stock", "row_age", "use")


@lru_cache(maxsize=4)
def counts_from(reading: Reading, *, needs_spawners: bool = True) -> Counts:
    sheet, roles, notices = reading.sheet, list(reading.roles), list(reading.remarks)
    if "recruits" in roles:  # with the total known, doubtful ages are not needed
        roles = ["ignore" if role == "unsure" else role for role in roles]
    decimal = decimal_mark(reading, roles, notices)
    left_out, numbers, rows = [(number, "above the header") for number in sheet.rows_above], [], []
    indices = chosen_stock(reading).rows
    reasons = reasons_to_leave_out([sheet.rows[index] for index in indices], roles, decimal)
    for index, reason in zip(indices, reasons, strict=True):
        if reason:
            left_out.append((sheet.row_numbers[index], reason))
        else:
            numbers.append(sheet.row_numbers[index])
            rows.append(sheet.rows[index])
    roles = _without_empty_rivals(roles, rows)
    check_roles(reading, roles, rows, needs_spawners=needs_spawners)
    years = _years_of(numbers, rows, roles, decimal)
    span = np.arange(years.min(), years.max() + 1.0)
    flagged = np.zeros(len(rows), bool)
    for k in (k for k, role in enumerate(roles) if role == "use"):
        flagged |= not_to_be_used(sheet.names[k], [row[k] for row in rows])
    by_role, covariates, marks = _read_columns(
        reading, roles, decimal, numbers, rows, years, notices
    )
    counts = Counts(
        years=span,
        row_numbers=dict(zip(years[::-1].tolist(), numbers[::-1], strict=True)),
        by_role={},
        covariates=covariates,
        left_out=tuple(left_out),
        notices=(*notices, *column_notices(sheet, roles, rows, years)),
        flagged=np.isin(span, years[flagged]),
        roles=tuple(roles),
        recruits_are=recruits_by_heading(reading),
        run_is_called_wild=reading.run_is_wild or _is_called_wild(sheet.names, roles),
    )
    notices = to_fractions(by_role, marks, counts.row_of)
    counts = _with_ages_settled(counts.with_columns(by_role, *notices))
    if needs_spawners or SPAWNER_KINDS & set(map(kind_of, roles)):
        counts = _with_total_spawners(counts)
    return with_common_multiple(counts, sheet.names)


def _with_ages_settled(counts: Counts) -> Counts:
    for kind in ("age", "spawners_age", "sea_age"):
        counts = with_blanks_settled(counts, kind, counts.by_role.get("spawners"))
    counts = with_blanks_settled(counts, "sea_age_run", counts.by_role.get("run"))
    if "run" not in counts.by_role and (by_sea_age := counts.ages("sea_age_run")):
        return counts.with_columns({"run": np.sum(list(by_sea_age.values()), axis=0)})
    return counts


def _is_called_wild(names: list[str], roles: list[str]) -> bool:
    """The run, or else every column of catch."""

    def wild(*kinds: str) -> list[bool]:
        named = (name for name, role in zip(names, roles, strict=True) if kind_of(role) in kinds)
        return [bool(re.search(NATURAL, words_of(name))) for name in named]

    runs, catches = wild("run", "run_age", "sea_age_run"), wild("catch")
    return any(runs) if runs else bool(catches) and all(catches)


def _without_empty_rivals(roles: list[str], rows: list[list[str]]) -> list[str]:
    """Stocks of one table may each have their spawners, say, in a different column."""
    rivals = [k for k, role in enumerate(roles) if role in SINGLE_ROLES and roles.count(role) > 1]
    filled = [k for k in rivals if not all(_NOTHING.fullmatch(row[k]) for row in rows)]
    empty = [k for k in rivals if k not in filled and any(roles[i] == roles[k] for i in filled)]
    return ["ignore" if k in empty else role for k, role in enumerate(roles)]


def decimal_mark(reading: Reading, roles: list[str], notices: list[str]) -> str:
    sheet = reading.sheet
    if reading.decimal != "auto":
        return "." if reading.decimal == "point" else ","
    if sheet.decimal is None:
        said: list[str] = []
        for number, column, cell in sheet.either_way:
            if column >= len(roles) or roles[column] == "ignore":
                continue
            if "." in cell:
                raise InputError(
                    f"row {number}: {quoted(cell)} could be {cell.replace('.', '')} or about "
                    f"{float(cell):.1f}. Say whether the decimal mark is a point or a comma",
                    advice=[Setting("table.decimal", mark) for mark in ("point", "comma")],
                )
            said = said or [f"{quoted(cell)} is read as {cell.replace(',', '')}."]
        notices += said
    return sheet.decimal or "."


def _years_of(numbers: list[int], rows: list[list[str]], roles: list[str], decimal: str) -> Whole:
    years = [
        int(year_in(row[roles.index("year")], decimal)) if "year" in roles else place
        for place, row in enumerate(rows, 1)
    ]
    found: dict[int, int] = {}
    for year, number in zip(years, numbers, strict=True):
        if year in found and "row_age" not in roles:
            raise InputError(
                f"year {year} is in row {found[year]} and again in row {number}. If a column tells "
                "those rows apart, give it the role of a stock or of the row's age",
                advice=[ColumnRole("stock"), ColumnRole("row_age")],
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


def _read_columns(
    reading: Reading,
    roles: list[str],
    decimal: str,
    numbers: list[int],
    rows: list[list[str]],
    years: Whole,
    notices: list[str],
) -> tuple[dict[str, Array], dict[str, tuple[str, Array]], dict[str, str]]:
    """The numbers by role, the covariates, and what marks each role as being in percent."""
    by_role, covariates = dict[str, Array](), dict[str, tuple[str, Array]]()
    unread, codes, marks, seen = list[str](), set[float](), dict[str, str](), set[str]()
    ages = None
    if "row_age" in roles:
        ages = ages_of_rows([row[roles.index("row_age")] for row in rows], years, numbers)
    for column, (name, role) in enumerate(zip(reading.sheet.names, roles, strict=True)):
        if role in _NO_NUMBERS or (role in SINGLE_ROLES and role in seen):
            continue
        cells = [
            (f"row {n}, {quoted(name)}", row[column]) for n, row in zip(numbers, rows, strict=True)
        ]
        values = np.array([_value(cell, decimal, where, unread) for where, cell in cells])
        signed = role in COVARIATE_ROLES
        coded = np.isin(
            values, [*evident_codes(values, may_be_negative=signed), *reading.missing_codes]
        )
        codes |= set(values[coded].tolist())
        values[coded] = np.nan
        if not signed and (values < 0).any():
            where, cell = cells[int((values < 0).argmax())]
            raise InputError(
                f"{where}: {quoted(cell)} is negative. If that stands for no data, add it to the "
                "codes for no data",
                advice=[Setting("table.missing_codes", f"[{exact(np.nanmin(values))}]")],
            )
        if not (signed or np.isfinite(values).any() or role == "spawners"):
            continue
        seen.add(role)
        by_year = np.full(np.ptp(years) + 1, np.nan)
        by_year[years - years.min()] = values
        for each, found in (
            {role: by_year} if ages is None else folded(role, values, years, ages)
        ).items():
            if signed:
                covariates[name] = role, found
            else:
                by_role[each] = _added(by_role.get(each), found, each)
                marks[each] = percent_marks(name, cells, decimal)
    notices.extend(unread[:MOST_NOTICES])
    if len(unread) > MOST_NOTICES:
        notices.append(f"The same goes for {counted(len(unread) - MOST_NOTICES, 'more cell')}.")
    if codes:
        notices.append(f"{', '.join(map(exact, sorted(codes)))} is taken to mean no data.")
    return by_role, covariates, marks


def _with_total_spawners(counts: Counts) -> Counts:
    """From their parts, where the table has no total. Spawners by age are an age sample too."""
    by_role, by_age = counts.by_role, counts.ages("spawners_age")
    if not counts.ages("age"):
        counts = counts.with_columns({f"age_{age}": fish for age, fish in by_age.items()})
    if "spawners" in by_role:
        return counts
    shares = {"wild_share", "hatchery_share"} & set(by_role)
    if shares and "natural_spawners" in by_role and "hatchery_spawners" not in by_role:
        share = by_role["wild_share"] if "wild_share" in shares else 1 - by_role["hatchery_share"]
        return counts.with_columns(
            {"spawners": by_role["natural_spawners"] / np.where(share > 0, share, np.nan)},
            "All spawners are the natural-origin ones divided by their share.",
        )
    if "spawners_part" in by_role:
        return counts.with_columns({"spawners": by_role["spawners_part"]})
    origins = [
        by_role[role] for role in ("natural_spawners", "hatchery_spawners") if role in by_role
    ]
    ages = list((by_age or counts.ages("sea_age")).values())
    if {"run", "catch"} <= set(by_role) and not (ages or origins):
        spawners = by_role["run"] - by_role["catch"]
        if (over := spawners < 0).any():
            raise InputError(f"{counts.row_of(int(over.argmax()))}: the catch is more than the run")
        return counts.with_columns(
            {"spawners": spawners}, "The table has no spawners, so they are the run less the catch."
        )
    parts = np.array(ages or origins or [np.full(len(counts.years), np.nan)])
    lacking = np.isnan(parts).all(axis=0) if by_age else np.isnan(parts).any(axis=0)
    return counts.with_columns(
        {"spawners": np.where(lacking, np.nan, np.nansum(parts, axis=0))},
        f"Spawners are the sum of the columns by {'age' if ages else 'origin'}.",
    )


def _added(before: Array | None, values: Array, role: str) -> Array:
    """Ages 1.3 and 2.2 return together as age 5, so one left blank beside the other is none."""
    if before is None:
        return values
    if role in ("catch", "spawners_part"):
        return before + values
    return np.where(np.isnan(before), values, before + np.nan_to_num(values))


def _value(cell: str, decimal: str, where: str, unread: list[str]) -> float:
    value = cell_number(cell, decimal)
    if math.isnan(value) and not _NOTHING.fullmatch(cell):
        unread.append(f"In {where}, {quoted(cell)} is not a number, so it is taken as missing.")
    if abs(value) > 1e15:
        raise InputError(f"{where}: {quoted(cell)} is too large")
    return 0.0 if abs(value) < 1e-12 else value
