"""The keys of a study that say how its table is read."""

from popcycle_app.questions.question import extras
from popcycle_app.scenario.inputs import (
    MOST_FISH,
    Choice,
    Numbers,
    Recorded,
    Switch,
    Text,
    Texts,
    Values,
)
from popcycle_app.tables.reading.roles import CATCH_KINDS, ORIGINS, kind_of


def has_origin_and_run(v: Values) -> bool:
    kinds = set(map(kind_of, v["table.roles"]))
    return bool(kinds & ORIGINS and kinds & {*CATCH_KINDS, "run", "run_age"})


TABLE_SETTINGS = (
    Choice(
        "table.decimal", "Decimal mark", "auto", "This decides whether 1.013 is about one or about "
        "a thousand.",
        options={"auto": "From the table", "point": "Point: 1,013.5", "comma": "Comma: 1.013,5"},
    ),
    Text("table.stock", "Stock", "", "Choose which of the table's stocks to use."),
    Numbers(
        "table.missing_codes", "Codes for no data", (),
        "These numbers stand for a missing value. Evident ones, such as -99, need not be listed.",
        low=-MOST_FISH, fewest=0, most=20, blank="automatic", extra=True,
    ),
    Texts(
        "table.remarks", "How it was opened", (),
        "This is what was done to the file's cells, such as joining sheets.", extra=True,
    ),
    Texts(
        "table.edits", "Edited cells", (), "Each entry has a row, a column and what the file had.",
        extra=True,
    ),
    Recorded(
        "table.header_rows", "Header rows", (),
        "These count the rows above the header, and above the first data.",
        whole=True, most=2,
    ),
    Texts("table.roles", "Column roles", (), "There is one role for each column."),
    *extras(
        Texts(
            "table.units", "Column units", (),
            "There is one for each column: fish, a multiple such as thousands, percent or "
            "fraction. An empty one is taken from the heading and the chosen stock's numbers.",
        ),
        Switch(
            "table.add_rows", "Add up each year's rows", False,
            "Turn this on if a year has several rows, such as daily counts or a row for each "
            "fishery. A number that is repeated on all of a year's rows is taken once.",
        ),
        Numbers(
            "table.smolt_age_pct", "Years from spawning to outmigration", (0,) * 6,
            "These shares of each year's smolts are put back into the broods of 1 to 6 years "
            "earlier. Yearlings leave after 2 years, which is assumed if all are 0.",
            captions=tuple("123456"),
            used=lambda v: "smolts_by_outmigration" in v["table.roles"],
        ),
        Choice(
            "table.recruits_are", "Recruits are", "auto",
            "Recruits are taken as adults before harvest, unless their heading or their numbers "
            "say otherwise. Choose here to overrule both.",
            options={
                "auto": "From the table", "before_harvest": "Adults, before harvest",
                "after_harvest": "Adults, after harvest", "juveniles": "Juveniles",
            },
            used=lambda v: "recruits" in v["table.roles"],
        ),
        Switch(
            "table.run_has_hatchery_fish", "Catch or run includes hatchery fish", False,
            "Turn this on if it does, though its heading or its size suggests wild fish only. It "
            "is then taken to hold the same share of hatchery fish as the spawners.",
            used=has_origin_and_run,
        ),
        Switch(
            "table.nines_are_missing", "A recurring 9999 means no data", True,
            "Turn this off if such numbers are real counts.",
            used=lambda v: not v["table.nines_are_missing"],
        ),
        Texts(
            "table.accepted", "Accepted assumptions", (),
            "These are the parts of the reading that you have chosen or accepted.",
        ),
        Texts(
            "table.assumed", "Assumed on opening", (),
            "These guesses were made as the file was opened, such as to read its hidden rows.",
        ),
        Texts("table.files", "Files", (), "The table was read from the files with these names."),
        Texts(
            "table.sheets", "Sheets", (),
            "These sheets were read, of a workbook that has several. The rest are joined to the "
            "first.",
        ),
        Texts(
            "table.edits_before_join", "Cells edited before a join", (),
            "A join moves the cells, so these edits are kept as sentences.",
        ),
        Texts("table.removed", "Removed rows", (), "These rows of the file have been removed."),
        Switch(
            "table.typed", "Typed in", False,
            "The table was typed into a template, so its cells are not marked as edited.",
        ),
    ),
)  # fmt: skip
# These hold the table and its reading, which reports describe in words and do not list.
TABLE_ITSELF = tuple(
    f"table.{key}"
    for key in (
        "rows", "roles", "units", "header_rows", "edits", "removed", "remarks", "accepted",
        "edits_before_join", "assumed", "files", "sheets", "typed",
    )
)  # fmt: skip
