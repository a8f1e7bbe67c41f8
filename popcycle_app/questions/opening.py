"""Opening a saved study, or making a new one from files, pasted text or a template."""

from collections.abc import Sequence
from pathlib import Path

from popcycle_app.common.errors import InputError, quoted
from popcycle_app.questions.study.edits import edited_cells
from popcycle_app.questions.study.reading import reading_of, sheet_of, with_role, with_whole_reading
from popcycle_app.questions.study.reloading import missing_columns
from popcycle_app.questions.study.scenarios import AVERAGING
from popcycle_app.questions.study_schema import STUDY, SUFFIX
from popcycle_app.scenario.inputs import Values
from popcycle_app.scenario.reading import read_scenario_file
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.files.arranging import Arranged, arranged
from popcycle_app.tables.files.cells import Cells
from popcycle_app.tables.files.joining import joined
from popcycle_app.tables.files.loading import SheetChoiceError, read_table
from popcycle_app.tables.guessing.roles import guess_roles
from popcycle_app.tables.reading.reading import claim
from popcycle_app.tables.reading.sheet import ROWS_SEARCHED, find_sheet
from popcycle_app.tables.reading.units import units_for

HeaderRows = tuple[int, ...]  # the rows above the header, and above the data; empty if not known
# A saved table that lacks these keys keeps the methods that it was saved with.
_AFRESH = {**AVERAGING, "forecast.center_interval": True}
TEMPLATES = {
    "Spawners and recruits": {"Brood year": "year", "Spawners": "spawners", "Recruits": "recruits"},
    "Spawners, catch and ages": {
        "Return year": "year", "Spawners": "spawners", "Catch": "catch",
        "Hatchery share (%)": "hatchery_share",
        **{f"Age {age} (%)": f"age_{age}" for age in range(2, 8)},
    },
    "Spawners and smolts": {
        "Year": "year", "Spawners": "spawners",
        "Smolts by outmigration year": "smolts_by_outmigration",
        "Natural returns by return year": "natural_run", "Hatchery share (%)": "hatchery_share",
    },
}  # fmt: skip


def new_study(cells: Cells, title: str) -> Scenario:
    return _study_of(arranged(cells), title)


def empty_study(template: str) -> Scenario:
    columns = TEMPLATES[template]
    return STUDY.new(
        {
            "table.rows": ["\t".join(columns)],
            "table.header_rows": (0, 1),
            "table.roles": list(columns.values()),
            "table.units": [next(iter(units_for(role)), "") for role in columns.values()],
            "table.typed": True,
            **_AFRESH,
        }
    )


def _study_of(
    table: Arranged, title: str, paths: Sequence[Path] = (), header_rows: HeaderRows = ()
) -> Scenario:
    study = STUDY.new(
        {
            "title": title,
            "table.rows": ["\t".join(row) for row in table.cells],
            "table.files": [path.name for path in paths],
            "table.sheets": table.sheets,
            "table.remarks": table.remarks,
            "table.assumed": table.assumed,
            **_AFRESH,
        }
    )
    study = with_header(study, header_rows) if header_rows else _with_a_proposed_reading(study)
    if top := sheet_of(study).a_and_p:  # as NOAA's DM would take it
        return study.replace({"title": top.population or title, "fit.centre": True})
    return study


def _with_a_proposed_reading(study: Scenario) -> Scenario:
    if not study["table.header_rows"]:  # found in the first rows, so that all are read only once
        top = [row.split("\t") for row in study["table.rows"][:ROWS_SEARCHED]]
        study = study.replace({"table.header_rows": find_sheet(top).header_rows})
    roles = guess_roles(sheet_of(study))
    return with_whole_reading(study.replace({"table.roles": roles, "table.units": ()}))


def with_header(study: Scenario, header_rows: HeaderRows) -> Scenario:
    """As the user's own choice. The columns have new names, so their roles are proposed again."""
    if header_rows[1] >= len(study["table.rows"]):
        raise InputError(f"the header must be above row {len(study['table.rows']):,}, the last")
    accepted = [*study["table.accepted"], claim("header", *header_rows)]
    if study["table.roles"] and header_rows == sheet_of(study).header_rows:
        return study.replace({"table.accepted": accepted})
    return _with_a_proposed_reading(
        study.replace({"table.header_rows": header_rows, "table.accepted": accepted})
    )


def open_study(path: Path, sheets: Sequence[str] = (), header_rows: HeaderRows = ()) -> Scenario:
    if path.suffix.lower() != SUFFIX:
        return study_of_files([path], sheets, header_rows)
    study = read_scenario_file(path, {"data": STUDY}, STUDY.megabytes)
    try:
        reading_of(study)
        return with_header(study, header_rows) if header_rows else study
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None


def study_of_files(
    paths: Sequence[Path], sheets: Sequence[str] = (), header_rows: HeaderRows = ()
) -> Scenario:
    """`sheets` and `header_rows` are the user's choices for the first file."""
    first = read_table(paths[0], sheets, as_it_is=bool(header_rows))
    study = _study_of(first, paths[0].stem, paths[:1], header_rows)
    if len(sheets) > 1:
        study = study.replace(reading_of(study).accepting([claim("sheets", *first.sheets)]))
    return study.replace(joining(study, paths[1:])) if paths[1:] else study


def newer_version(study: Scenario, paths: Sequence[Path]) -> Scenario:
    """From the same sheets as the study, and under its header if no other has its columns."""
    try:
        sheets = study["table.sheets"]
        newer = study_of_files(paths, sheets)
    except SheetChoiceError:  # one has been renamed
        newer = study_of_files(paths, sheets := ())
    if missing_columns(study, newer):
        return study_of_files(paths, sheets, study["table.header_rows"])
    return newer


def joining(study: Scenario, paths: Sequence[Path], sheets: Sequence[str] = ()) -> Values:
    """The changes that add these files' columns to a study's table."""
    reading = reading_of(study)
    cells = [reading.sheet.names, *reading.sheet.rows]
    own = Arranged(cells, reading.remarks, reading.assumed_on_opening, reading.sheets)
    tables = [(study["title"], own), *((path.stem, read_table(path, sheets)) for path in paths)]
    whole = _study_of(joined(tables), "")
    guessed, units = guess_roles(reading.sheet), list(whole["table.units"])
    for column, name in enumerate(sheet_of(whole).names):
        if name in reading.sheet.names:  # the user's own choices stand
            place = reading.sheet.names.index(name)
            units[column] = reading.units[place] or units[column]
            if reading.roles[place] != guessed[place]:
                whole = with_role(whole, column, reading.roles[place])
    keys = ("rows", "roles", "edits", "header_rows", "assumed")
    return {f"table.{key}": whole[f"table.{key}"] for key in keys} | {
        "table.units": units,
        "table.files": (*study["table.files"], *(path.name for path in paths)),
        "table.remarks": whole["table.remarks"],
        "table.edits_before_join": (*study["table.edits_before_join"], *_edits_in_words(study)),
    }


def _edits_in_words(study: Scenario) -> list[str]:
    """A join moves the cells, so their edits can no longer be kept by place."""
    rows, names = study["table.rows"], sheet_of(study).names
    return [
        f"Before the join, {quoted(names[column - 1])} in row {row} was changed from "
        f"{quoted(before)} to {quoted(cells[column - 1])}."
        for (row, column), before in edited_cells(study).items()
        if row <= len(rows) and column <= min(len(names), len(cells := rows[row - 1].split("\t")))
    ]
