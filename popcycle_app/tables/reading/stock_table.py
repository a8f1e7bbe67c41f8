"""The rows and the columns of a table that one stock's counts are made from."""

from dataclasses import dataclass, replace

from popcycle_app.common.errors import InputError, Setting, quoted
from popcycle_app.tables.files.cells import Cells
from popcycle_app.tables.reading.exports import jacks_of
from popcycle_app.tables.reading.missing import says_nothing
from popcycle_app.tables.reading.needs import Need, needs_of_columns
from popcycle_app.tables.reading.reading import Reading
from popcycle_app.tables.reading.roles import (
    ORIGINS,
    PRECISION_ROLES,
    SINGLE_ROLES,
)
from popcycle_app.tables.reading.rows import notes_in, reasons_to_leave_out
from popcycle_app.tables.reading.sheet import Sheet
from popcycle_app.tables.reading.stocks import chosen_stock


@dataclass(frozen=True, eq=False)
class StockTable:
    reading: Reading
    need: Need
    sheet: Sheet  # with this stock's rows of data alone, and its decimal mark settled
    roles: list[str]  # the reading's, less those of columns that this stock has no use for
    units: list[str]
    smolt_age_pct: tuple[float, ...]
    left_out: dict[int, str]  # this stock's other rows, by their places in the whole sheet, and why
    notices: list[str]

    @property
    def notes(self) -> Cells:
        """The titles, footnotes and other rows that hold no counts."""
        others = (self.reading.sheet.rows[place] for place in self.left_out)
        return [*notes_in(self.reading.sheet), *others]

    @property
    def needed_roles(self) -> list[str]:
        return _needed(self.roles, self.need)


def stock_table(reading: Reading, need: Need) -> StockTable:
    roles, notices, whole = list(reading.roles), list(reading.remarks), reading.sheet
    if "recruits" in roles:  # with the total known, doubtful ages are not needed
        roles = ["ignore" if role == "unsure" else role for role in roles]
    decimal = decimal_mark(reading, _needed(roles, need), notices)
    places = chosen_stock(reading).rows
    reasons = reasons_to_leave_out([whole.rows[k] for k in places], roles, decimal)
    left_out = {k: reason for k, reason in zip(places, reasons, strict=True) if reason}
    sheet = replace(whole.only([k for k in places if k not in left_out]), decimal=decimal)
    roles = _without_empty_rivals(_with_or_without_jacks(roles, sheet), sheet)
    return StockTable(
        reading, need, sheet, roles, list(reading.units), reading.smolt_age_pct, left_out, notices
    )


def _needed(roles: list[str], need: Need) -> list[str]:
    """A trend is not held up by a fault in the ages. Nor is a brood table by one in a CV."""
    if need is Need.PRECISION:
        return roles
    if need is not Need.SPAWNERS:
        return ["ignore" if role in PRECISION_ROLES else role for role in roles]
    needs = needs_of_columns(roles)
    return [role if its is need else "ignore" for role, its in zip(roles, needs, strict=True)]


def _filled(sheet: Sheet, column: int) -> int:
    return sum(not says_nothing(cell) for cell in sheet.cells(column))


def _without_empty_rivals(roles: list[str], sheet: Sheet) -> list[str]:
    """Stocks of one table may each have their spawners, say, in a different column."""
    rivals = [k for k, role in enumerate(roles) if role in SINGLE_ROLES and roles.count(role) > 1]
    filled = [k for k in rivals if _filled(sheet, k)]
    empty = [k for k in rivals if k not in filled and any(roles[i] == roles[k] for i in filled)]
    return ["ignore" if k in empty else role for k, role in enumerate(roles)]


def _with_or_without_jacks(roles: list[str], sheet: Sheet) -> list[str]:
    """The Coordinated Assessments have both sets of columns, and a stock fills either or both.

    It takes its fuller set, with jacks if they are equal. Natural-origin spawners stand for all
    where it gives neither a total nor a hatchery share.
    """
    jacks = {k: jacks_of(sheet.names[k]) for k, role in enumerate(roles) if role != "ignore"}
    filled = {k: _filled(sheet, k) for k in jacks if jacks[k]}
    counts = [k for k in filled if roles[k] in ("spawners", "natural_spawners") and filled[k]]
    if not counts:
        return roles
    chosen = jacks[max(counts, key=lambda k: (filled[k], jacks[k] == "ij"))]
    unused = [k for k in filled if jacks[k] != chosen or not filled[k]]
    roles = ["ignore" if k in unused else role for k, role in enumerate(roles)]
    if set(roles) & {"spawners", *ORIGINS} == {"natural_spawners"}:
        return ["spawners" if role == "natural_spawners" else role for role in roles]
    return roles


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
