"""Opening a saved study, or making a new one from files or pasted text."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from popcycle_app.common.encodings import decode
from popcycle_app.common.errors import InputError, Setting, quoted
from popcycle_app.common.files import read_bytes
from popcycle_app.scenario.inputs import Values
from popcycle_app.scenario.reading import read_scenario_file
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.arranging import Arranged, arranged
from popcycle_app.tables.cells import MEGABYTES, Cells, checked, has_numbers, split_cells
from popcycle_app.tables.guessing import guess_roles
from popcycle_app.tables.joining import joined
from popcycle_app.tables.names import role_from_name
from popcycle_app.tables.roles import kind_of
from popcycle_app.tables.settings import SCHEMA, SUFFIX
from popcycle_app.tables.sheet import find_sheet
from popcycle_app.tables.study import edited_cells, roles_of, sheet_of, with_role
from popcycle_app.tables.workbooks import is_workbook, workbook_sheets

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


def new_study(cells: Cells, title: str) -> Scenario:
    return _study_of(arranged(cells), title)


def _study_of(table: Arranged, title: str) -> Scenario:
    rows = ["\t".join(row) for row in table.cells]
    study = SCHEMA.new({"title": title, "table.rows": rows, "table.remarks": table.remarks})
    sheet = sheet_of(study)
    changes: dict[str, object] = {"table.roles": guess_roles(sheet), "fit.carry_uncertainty": True}
    if top := sheet.a_and_p:  # as NOAA's DM would take it
        changes |= {"title": top.population or title, "fit.centre": True}
    return study.replace(changes)


def open_study(path: Path, sheet: str | None = None) -> Scenario:
    if path.suffix.lower() != SUFFIX:
        return _study_of(read_table(path, sheet), path.stem)
    study = read_scenario_file(path, {"data": SCHEMA}, SCHEMA.megabytes)
    try:
        roles_of(study)
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None
    return study


def study_of_files(paths: Sequence[Path]) -> Scenario:
    return _study_of(joined([(path.stem, read_table(path, None)) for path in paths]), paths[0].stem)


def joining(study: Scenario, paths: Sequence[Path]) -> Values:
    """The changes that add these files' columns to a study's table."""
    own = Arranged([row.split("\t") for row in study["table.rows"]], study["table.remarks"])
    tables = [(study["title"], own), *((path.stem, read_table(path, None)) for path in paths)]
    whole = _study_of(joined(tables), "")
    chosen = dict(zip(sheet_of(study).names, roles_of(study), strict=True))
    guessed = dict(zip(sheet_of(study).names, guess_roles(sheet_of(study)), strict=True))
    for column, name in enumerate(sheet_of(whole).names):
        if chosen.get(name) != guessed.get(name):  # the user's own choices stand
            whole = with_role(whole, column, chosen[name])
    keys = ("rows", "roles", "edits", "header_rows")
    changes = {f"table.{key}": whole[f"table.{key}"] for key in keys}
    return changes | {"table.remarks": (*whole["table.remarks"], *_edits_in_words(study))}


def _edits_in_words(study: Scenario) -> list[str]:
    """A join moves the cells, so their edits can no longer be kept by place."""
    rows, names = study["table.rows"], sheet_of(study).names
    return [
        f"Before the join, {quoted(names[column - 1])} in row {row} was changed from "
        f"{quoted(before)} to {quoted(cells[column - 1])}."
        for (row, column), before in edited_cells(study).items()
        if row <= len(rows) and column <= min(len(names), len(cells := rows[row - 1].split("\t")))
    ]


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
