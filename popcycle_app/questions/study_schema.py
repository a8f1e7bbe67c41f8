"""The keys of a .popdata file: a table of counts, with the settings of every question about it."""

from collections.abc import Iterator

from popcycle_app.common.errors import InputError
from popcycle_app.questions.table.registry import TABLE_QUESTIONS
from popcycle_app.scenario.inputs import NOTES, TITLE, Texts, Values
from popcycle_app.scenario.report_inputs import REPORT_INPUTS
from popcycle_app.scenario.scenario import Schema

SUFFIX = ".popdata"
_ROWS = Texts(
    "table.rows", "Table", (), "This holds every row of the file, with its cells set apart by tabs."
)


def _conflicts(v: Values) -> Iterator[InputError]:
    if 0 < v["fit.last_year"] < v["fit.first_year"]:
        yield InputError("must not be before the first year", "fit.last_year")
    total = sum(v["ages.start_pct"])
    if total and abs(total - 100) > 0.5:
        yield InputError(f"must add up to 100, or all be 0; they make {total:g}", "ages.start_pct")
    if (total := sum(v["table.smolt_age_pct"])) and abs(total - 100) > 0.5:
        yield InputError(
            f"must add up to 100, or all be 0; they make {total:g}", "table.smolt_age_pct"
        )
    header = v["table.header_rows"]
    if header and (len(header) != 2 or not 0 <= header[1] - header[0] <= 2):
        yield InputError("needs two row numbers, at most 2 apart", "table.header_rows")
    ages = v["create.return_age_pct"]
    if ages and (len(ages) != 6 or abs(sum(ages) - 100) > 0.5):
        yield InputError(
            "needs six shares that add up to 100, such as 0 20 60 20 0 0", "create.return_age_pct"
        )


def _moves_with(_: Values, changes: Values) -> Values:
    """A fit to escapement has no AR(1) errors."""
    return {"fit.errors": "independent"} if changes.get("fit.target") == "escapement" else {}


_SETTINGS = [item for question in TABLE_QUESTIONS for item in question.settings]
STUDY = Schema(
    "data",
    (TITLE, NOTES, *_SETTINGS, _ROWS, *REPORT_INPUTS),
    _conflicts,
    megabytes=60,
    moves_with=_moves_with,
)
