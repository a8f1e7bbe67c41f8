"""The cells of a text file, or of the right sheets of a workbook."""

from contextlib import suppress
from pathlib import Path

from popcycle_app.common.encodings import decode
from popcycle_app.common.errors import InputError, Setting, quoted
from popcycle_app.common.files import read_bytes
from popcycle_app.tables.files.arranging import Arranged, arranged
from popcycle_app.tables.files.cells import MEGABYTES, Cells, checked, has_numbers, split_cells
from popcycle_app.tables.files.joining import joined
from popcycle_app.tables.files.workbooks import is_workbook, workbook_sheets
from popcycle_app.tables.reading.names import role_from_name
from popcycle_app.tables.reading.roles import kind_of
from popcycle_app.tables.reading.sheet import find_sheet

_RECRUITS = {"recruits", "recruits_age"}
_WITH_SPAWNERS = {
    "catch", "run", "run_age", "return", "aged", "age", "harvest_rate", "hatchery_share",
    "wild_share", "mixed", "mature", *_RECRUITS,
}  # fmt: skip


class SheetChoiceError(InputError):
    """A workbook has several sheets with data."""

    def __init__(self, sheets: list[str], reason: str) -> None:
        super().__init__(
            f"{reason}; choose one: {', '.join(map(quoted, sheets))}",
            advice=[Setting("sheet", "NAME")],
        )
        self.sheets = sheets


def read_table(path: Path, sheet: str | None) -> Arranged:
    content = read_bytes(path, MEGABYTES)
    try:
        if is_workbook(content):
            sheets = workbook_sheets(content)
            return joined(
                [(name, arranged(_even(sheets[name]))) for name in _chosen(sheets, sheet)]
            )
        text, remarks = decode(content)
        table = arranged(split_cells(text))
        return Arranged(table.cells, remarks + table.remarks)
    except SheetChoiceError:
        raise
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None


def _even(rows: Cells) -> Cells:
    """A column without a heading is no fault in a workbook."""
    rows = checked(rows)
    width = max(map(len, rows))
    return [row + [""] * (width - len(row)) if row else row for row in rows]


def _kinds_on(name: str, rows: Cells) -> set[str]:
    """What a sheet's headings suggest or, if they suggest nothing, its name."""
    with suppress(InputError):
        kinds = set(map(kind_of, find_sheet(arranged(_even(rows[:2000])).cells).named_roles))
        return kinds if kinds - {"year", "stock", "ignore"} else kinds | {role_from_name(name)}
    return set()


def _chosen(sheets: dict[str, Cells], wanted: str | None) -> list[str]:
    """The sheet with the spawners, then any that hold the catch or ages that it lacks."""
    if not sheets:
        raise InputError("the workbook has no sheet of cells")
    if wanted is not None:
        found = [name for name in sheets if name.lower() == wanted.lower()]
        if not found:
            raise SheetChoiceError(list(sheets), f"there is no sheet {quoted(wanted)}")
        return found[:1]
    tables = [name for name, rows in sheets.items() if sum(map(has_numbers, rows[:500])) >= 3]
    if len(tables) <= 1:
        return (tables or list(sheets))[:1]
    kinds = {name: _kinds_on(name, sheets[name]) for name in tables}
    counted = [name for name in tables if "spawners" in kinds[name]]
    if len(counted) != 1:
        raise SheetChoiceError(tables, "several sheets hold tables")
    have = set(kinds[counted[0]])
    for name in tables if not have & _RECRUITS else ():
        if "year" in kinds[name] and (new := kinds[name] & _WITH_SPAWNERS) and not new & have:
            counted.append(name)
            have |= new
    return counted
