"""Opening a saved study, or making a new one from files or pasted text."""

from collections.abc import Sequence
from pathlib import Path

from popcycle_app.common.errors import InputError, quoted
from popcycle_app.questions.study.reading import edited_cells, roles_of, sheet_of, with_role
from popcycle_app.questions.study_schema import STUDY, SUFFIX
from popcycle_app.scenario.inputs import Values
from popcycle_app.scenario.reading import read_scenario_file
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.files.arranging import Arranged, arranged
from popcycle_app.tables.files.cells import Cells
from popcycle_app.tables.files.joining import joined
from popcycle_app.tables.files.loading import read_table
from popcycle_app.tables.reading.guessing import guess_roles


def new_study(cells: Cells, title: str) -> Scenario:
    return _study_of(arranged(cells), title)


def _study_of(table: Arranged, title: str) -> Scenario:
    rows = ["\t".join(row) for row in table.cells]
    study = STUDY.new({"title": title, "table.rows": rows, "table.remarks": table.remarks})
    sheet = sheet_of(study)
    changes: dict[str, object] = {"table.roles": guess_roles(sheet), "fit.carry_uncertainty": True}
    if top := sheet.a_and_p:  # as NOAA's DM would take it
        changes |= {"title": top.population or title, "fit.centre": True}
    return study.replace(changes)


def open_study(path: Path, sheet: str | None = None) -> Scenario:
    if path.suffix.lower() != SUFFIX:
        return _study_of(read_table(path, sheet), path.stem)
    study = read_scenario_file(path, {"data": STUDY}, STUDY.megabytes)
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
