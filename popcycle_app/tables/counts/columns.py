"""From a stock's cells to a number for each year and role, in the units that the reading gives."""

from typing import NamedTuple

import numpy as np

from popcycle_app.common.cautions import ChoiceNeededError, Remedy
from popcycle_app.common.errors import ColumnUnit, InputError, Setting, quoted
from popcycle_app.common.numbers import counted, exact
from popcycle_app.common.views import Array
from popcycle_app.tables.counts.folding import Whole, ages_of_rows, folded, one_for_each_year
from popcycle_app.tables.counts.notices import MOST_NOTICES
from popcycle_app.tables.reading.missing import evident_codes, says_nothing
from popcycle_app.tables.reading.roles import (
    COUNT_KINDS,
    COVARIATE_ROLES,
    CV_KINDS,
    ROW_KEYS,
    SINGLE_ROLES,
    kind_of,
)
from popcycle_app.tables.reading.stock_table import StockTable
from popcycle_app.tables.reading.units import FISH_IN, WHOLE_IN, unit_in_words


class YearlyColumns(NamedTuple):
    by_role: dict[str, Array]
    covariates: dict[str, tuple[str, Array]]
    multiple: float  # fish for each unit of the counts
    notices: list[str]


def read_columns(table: StockTable, years: Whole) -> YearlyColumns:
    """All counts are put into the unit of the spawners, and all rates into fractions."""
    sheet, roles = table.sheet, table.needed_roles
    by_role, covariates = dict[str, Array](), dict[str, tuple[str, Array]]()
    unread, codes, seen = list[str](), set[float](), set[str]()
    unit, ages = _common_unit(table), None
    if "row_age" in roles:
        ages = ages_of_rows(sheet.cells(roles.index("row_age")), years, sheet.row_numbers)
    for column, (name, role) in enumerate(zip(sheet.names, roles, strict=True)):
        if role in ("ignore", *ROW_KEYS) or (role in SINGLE_ROLES and role in seen):
            continue
        values = _numbers(table, column, unread, codes)
        if role not in (*COVARIATE_ROLES, "spawners") and np.isnan(values).all():
            continue
        seen.add(role)
        if table.units[column] in WHOLE_IN:
            values = _as_fractions(table, column, values, years)
        elif table.units[column] in FISH_IN:
            values = values * (FISH_IN[table.units[column]] / FISH_IN[unit])
        if ages is None:
            by_year = {role: one_for_each_year(name, role, values, years)}
        else:
            by_year = folded(role, values, years, ages)
        for each, found in by_year.items():
            if role in COVARIATE_ROLES:
                covariates[name] = role, found
            else:
                by_role[each] = _added(by_role.get(each), found, each)
    notices = unread[:MOST_NOTICES]
    if len(unread) > MOST_NOTICES:
        notices.append(f"The same goes for {counted(len(unread) - MOST_NOTICES, 'more cell')}.")
    if codes:
        notices.append(f"{', '.join(map(exact, sorted(codes)))} is taken to mean no data.")
    if unit != "fish":
        notices.append(
            f"The counts are in {unit_in_words(unit)}. So are the brood table and the fits to it. "
            "Other results are in fish."
        )
    return YearlyColumns(by_role, covariates, FISH_IN[unit], notices)


def _common_unit(table: StockTable) -> str:
    kinds = [kind_of(role) for role in table.needed_roles]
    units = (table.units[kinds.index(kind)] for kind in COUNT_KINDS if kind in kinds)
    return next(units, "") or "fish"


def _numbers(table: StockTable, column: int, unread: list[str], codes: set[float]) -> Array:
    """Adds to `unread` and `codes` whatever it takes as missing."""
    sheet, reading = table.sheet, table.reading
    cells, values = sheet.cells(column), sheet.numbers(column, sheet.decimal or ".")

    def where(row: int) -> str:
        return f"row {sheet.row_numbers[row]}, {quoted(sheet.names[column])}"

    unread += [
        f"In {where(row)}, {quoted(cells[row])} is not a number, so it is taken as missing."
        for row in np.flatnonzero(np.isnan(values)).tolist()
        if not says_nothing(cells[row])
    ]
    if (huge := np.abs(values) > 1e15).any():
        raise InputError(f"{where(row := int(huge.argmax()))}: {quoted(cells[row])} is too large")
    values[np.abs(values) < 1e-12] = 0.0
    signed = table.roles[column] in COVARIATE_ROLES
    evident = evident_codes(values, may_be_negative=signed)
    evident = [code for code in evident if code < 0 or reading.nines_are_missing]
    coded = np.isin(values, [*evident, *reading.missing_codes])
    codes |= set(values[coded].tolist())
    values[coded] = np.nan
    if not signed and (values < 0).any():
        raise InputError(
            f"{where(row := int((values < 0).argmax()))}: {quoted(cells[row])} is negative. If "
            "that stands for no data, add it to the codes for no data",
            advice=[Setting("table.missing_codes", f"[{exact(np.nanmin(values))}]")],
        )
    return values


def _as_fractions(table: StockTable, column: int, values: Array, years: Whole) -> Array:
    """A cell with a % sign is in percent, whatever its column's unit."""
    sheet, unit = table.sheet, table.units[column]
    cells, name = sheet.cells(column), sheet.names[column]
    signed = np.array([cell.endswith("%") for cell in cells])
    if signed.any() and (bare := ~signed & (values > 0) & (values <= 1)).any():
        raise InputError(
            f"row {sheet.row_numbers[row := int(bare.argmax())]}, {quoted(name)}: "
            f"{quoted(cells[row])} has no % sign, though others in its column have. Write them "
            "all one way"
        )
    fractions = values / np.where(signed, 100, WHOLE_IN[unit])
    if (over := fractions > 1).any() and table.roles[column] not in CV_KINDS:
        where = f"row {sheet.row_numbers[row := int(over.argmax())]} ({years[row]})"
        if unit == "percent":
            raise InputError(f"{where}: {quoted(name)} is over 100%")
        raise ChoiceNeededError(
            f"{where}: {quoted(name)} is over 1, though its unit is a fraction. Fix the cell, or "
            "read the column as percent",
            [Remedy("It is in percent", table.reading.choosing_units({column: "percent"}))],
            advice=[ColumnUnit(name, "percent")],
        )
    return fractions


def _added(before: Array | None, values: Array, role: str) -> Array:
    """Ages 1.3 and 2.2 return together as age 5, so one left blank beside the other is none."""
    if before is None:
        return values
    if role in ("catch", "spawners_part"):
        return before + values
    return np.where(np.isnan(before), values, before + np.nan_to_num(values))
