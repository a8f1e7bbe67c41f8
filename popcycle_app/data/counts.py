"""One stock's numbers by year and role, checked, with the rows that were left out."""

import math
import re
from dataclasses import dataclass

import numpy as np

from popcycle_app.common.errors import InputError, quoted
from popcycle_app.common.views import Array
from popcycle_app.data.roles import COVARIATE_ROLES, ROLES, SINGLE_ROLES
from popcycle_app.data.settings import roles_of, sheet_of
from popcycle_app.data.sheet import Sheet, cell_number
from popcycle_app.scenario.scenario import Scenario

MOST_YEARS = 1000
_NOTHING = re.compile(
    r"[-\u2013\u2014.?*]*|#.*|n/?a|nan|n\.a\.?|n\.?d\.?|null|none|missing|no data", re.I
)
_SUMMARY = re.compile(
    r"(geo\w* ?)?(average|avg|mean|median|total|sum|st ?dev|sd|min|max)s?\.?:?", re.I
)
_RATES = ("mixed", "mature", "maturation", "prespawn")


@dataclass(frozen=True)
class Counts:
    """Every year from the first to the last, with NaN where a number is missing."""

    years: Array
    row_numbers: dict[int, int]  # by year
    by_role: dict[str, Array]  # rates and the hatchery share are fractions
    covariates: dict[str, tuple[str, Array]]  # by column name: role, values
    left_out: list[tuple[int, str]]
    notices: list[str]

    def ages(self, kind: str) -> dict[int, Array]:
        """Columns such as `recruits_age_4` by age, without those that are wholly empty."""
        return {
            int(role[-1]): values
            for role, values in sorted(self.by_role.items())
            if role[:-2] == kind and np.isfinite(values).any()
        }

    def row_of(self, index: int) -> str:
        year = int(self.years[index])
        return f"row {self.row_numbers[year]} ({year})"


def stocks_of(study: Scenario) -> list[str]:
    sheet, roles = sheet_of(study), roles_of(study)
    if "stock" not in roles:
        return []
    column = roles.index("stock")
    rows = [row for row in sheet.rows if _why_not_data(row, roles, sheet.decimal or ".") is None]
    return list(dict.fromkeys(row[column] for row in rows if row[column]))


def _year(cell: str, decimal: str) -> float:
    """1995, 1995*, a date, or the season 1995/96; not a span such as 1962-1974."""
    if found := re.fullmatch(r"([0-9]{4})(\*+|-\d\d-\d\d.*|[-/](\d\d)?(\d\d))?", cell):
        following = found[4] is None or int(found[4]) == (int(found[1]) + 1) % 100
        return float(found[1]) if following else math.nan
    return cell_number(cell, decimal)


def _why_not_data(row: list[str], roles: list[str], decimal: str) -> str | None:
    if any(
        _SUMMARY.fullmatch(cell)
        for cell, role in zip(row[:2], roles, strict=False)
        if role != "stock"
    ):
        return "a summary row"
    if "year" not in roles:
        return None
    cell = row[roles.index("year")]
    year = _year(cell, decimal)
    if 1 <= year <= 9999 and year.is_integer():
        return None
    return (
        "no year" if not cell else "a filler row" if year == 0 else f"{quoted(cell)} is not a year"
    )


def _decimal(study: Scenario, sheet: Sheet, roles: list[str]) -> str:
    if study["table.decimal"] != "auto":
        return "." if study["table.decimal"] == "point" else ","
    if sheet.decimal is None:
        for number, row in zip(sheet.row_numbers, sheet.rows, strict=True):
            for cell, role in zip(row, roles, strict=False):
                if role != "ignore" and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", cell):
                    raise InputError(
                        f"row {number}: {quoted(cell)} could be {cell.replace('.', '')} or about "
                        f"{float(cell):.1f}. Say whether the decimal mark is a point or a "
                        f"comma (--decimal)"
                    )
    return sheet.decimal or "."


def _rows_of_stock(study: Scenario, sheet: Sheet, roles: list[str]) -> list[int]:
    stocks, wanted = stocks_of(study), study["table.stock"].strip().lower()
    chosen = [
        name for name in stocks if name.lower() == wanted or (len(stocks) == 1 and not wanted)
    ]
    if wanted and not stocks:
        raise InputError(
            f"the table has no stock column, so stock {quoted(wanted)} cannot be chosen"
        )
    if not stocks:
        return list(range(len(sheet.rows)))
    if not chosen:
        reason = (
            f"has no stock {quoted(study['table.stock'])}" if wanted else "holds several stocks"
        )
        raise InputError(f"the table {reason}; choose one (--stock): {', '.join(stocks[:50])}")
    indices, current = [], ""
    for index, row in enumerate(sheet.rows):
        current = row[roles.index("stock")] or current  # a name may stand once, over its block
        if current.lower() == chosen[0].lower():
            indices.append(index)
    return indices


def _check_roles(sheet: Sheet, roles: list[str], rows: list[list[str]]) -> None:
    def named(role: str) -> str:
        return ", ".join(quoted(n) for n, r in zip(sheet.names, roles, strict=True) if r == role)

    if "unsure" in roles:
        raise InputError(
            f"{named('unsure')} could be a brood's recruits, a year's run or an age sample. Choose "
            "the role of one (--role COLUMN=recruits_age_4, run_age_4 or age_4)"
        )
    for role in SINGLE_ROLES:
        rivals = [i for i, r in enumerate(roles) if r == role]
        if any(len({row[i] for i in rivals}) > 1 for row in rows):
            flag = f"--{role}" if role in ("spawners", "recruits") else f"--role COLUMN={role}"
            raise InputError(
                f"several columns could be the {role.replace('_', ' ')}; choose one ({flag}): "
                f"{named(role)}"
            )
    if "spawners" not in roles:
        listed = ", ".join(map(quoted, sheet.names[:40]))
        raise InputError(f"no column looks like spawners; choose one (--spawners): {listed}")


def read_counts(study: Scenario) -> Counts:
    sheet, roles = sheet_of(study), roles_of(study)
    decimal = _decimal(study, sheet, roles)
    left_out = [(number, "above the header") for number in sheet.rows_above]
    kept: list[tuple[int, list[str]]] = []
    for index in _rows_of_stock(study, sheet, roles):
        if reason := _why_not_data(sheet.rows[index], roles, decimal):
            left_out.append((sheet.row_numbers[index], reason))
        else:
            kept.append((sheet.row_numbers[index], sheet.rows[index]))
    _check_roles(sheet, roles, [row for _, row in kept])
    row_numbers: dict[int, int] = {}
    for place, (number, row) in enumerate(kept, 1):
        year = int(_year(row[roles.index("year")], decimal)) if "year" in roles else place
        if year in row_numbers:
            raise InputError(f"year {year} is in row {row_numbers[year]} and again in row {number}")
        row_numbers[year] = number
    if not kept:
        raise InputError("no row has a year; check which column has the role Year")
    first, last = min(row_numbers), max(row_numbers)
    if last - first >= MOST_YEARS:
        raise InputError(
            f"the years run from {first} (row {row_numbers[first]}) to {last} (row "
            f"{row_numbers[last]}); they may span at most {MOST_YEARS:,}"
        )
    counts = Counts(np.arange(first, last + 1.0), row_numbers, {}, {}, left_out, [])
    if "year" not in roles:
        counts.notices.append("There is no year column, so the rows are numbered from 1.")
    marked: set[str] = set()  # roles that are written as percentages
    for column, role in enumerate(roles):
        name = sheet.names[column]
        if role in ("ignore", "year", "stock") or (role in SINGLE_ROLES and role in counts.by_role):
            continue
        values = np.full(len(counts.years), np.nan)
        for year, (number, row) in zip(row_numbers, kept, strict=True):
            values[year - first] = _value(
                row[column], decimal, role, f"row {number}, {quoted(name)}", counts
            )
        if role in COVARIATE_ROLES:
            counts.covariates[name] = role, values
        elif np.isfinite(values).any() or role not in counts.by_role:
            counts.by_role[role] = _added(counts.by_role.get(role), values)
        if re.search(r"%|pct|percent", name, re.I) or any(
            row[column].endswith("%") for _, row in kept
        ):
            marked.add(role)
    _to_fractions(counts, marked)
    return counts


def _added(before: Array | None, values: Array) -> Array:
    """Ages 1.3 and 2.2 are both age 5."""
    return values if before is None or np.isnan(before).all() else before + values


def _value(cell: str, decimal: str, role: str, where: str, counts: Counts) -> float:
    value = cell_number(cell, decimal)
    if math.isnan(value) and not _NOTHING.fullmatch(cell):
        counts.notices.append(
            f"{where.capitalize()}: {quoted(cell)} is not a number, so it is taken as missing."
        )
    if abs(value) > 1e15:
        raise InputError(f"{where}: {quoted(cell)} is too large")
    if value < 0 and role not in COVARIATE_ROLES:
        raise InputError(
            f"{where}: {quoted(cell)} is negative. Leave a missing number empty or write NA"
        )
    return 0.0 if abs(value) < 1e-12 else value


def _to_fractions(counts: Counts, marked: set[str]) -> None:
    """Rates that never pass 1 are fractions. A hatchery share may truly be under 1%."""

    def top(roles: list[str]) -> float:
        return max((float(np.nan_to_num(counts.by_role[role]).max()) for role in roles), default=0)

    groups = [
        [r for r in counts.by_role if r[:-2] in kinds]
        for kinds in (_RATES[:2], _RATES[2:3], _RATES[3:])
    ]
    in_percent = [top(group) > 1 for group in groups]
    in_percent[2] |= in_percent[0]
    if "hatchery_share" in counts.by_role:
        shares = [role for role in counts.by_role if role[:-2] == "age" and role in marked]
        mislabelled = bool(shares) and top(shares) <= 1
        groups.append(["hatchery_share"])
        in_percent.append(top(groups[3]) > 1 or ("hatchery_share" in marked and not mislabelled))
        if 0 < top(groups[3]) <= 1:
            how = "percentages" if in_percent[3] else "fractions"
            counts.notices.append(f"Hatchery shares never pass 1 and are read as {how}.")
    for group, percent in zip(groups, in_percent, strict=True):
        for role in group:
            values = counts.by_role[role] = counts.by_role[role] / (100 if percent else 1)
            if (values > 1).any():
                raise InputError(
                    f"{counts.row_of(int((values > 1).argmax()))}: {ROLES[role].lower()} is "
                    f"over 100%"
                )
