"""How was the table understood? The answer is given in words, and as a plot of what was read."""

from dataclasses import dataclass

import numpy as np

from popcycle_app.common.views import BROOD_YEAR, Chart, Trace, View, with_cautions
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.reconstruction.broods import Broods
from popcycle_app.questions.question import Question
from popcycle_app.questions.study.broods import reconstruct
from popcycle_app.questions.study.cautions import table_cautions
from popcycle_app.questions.study.description import (
    how_understood,
    recruits_in_words,
    table_notices,
)
from popcycle_app.questions.study.reading import (
    has_recruits,
    has_run,
    has_spawners,
    reading_of,
    sheet_of,
)
from popcycle_app.questions.table.forecast import runs_of
from popcycle_app.questions.views.broods import left_out_view
from popcycle_app.questions.views.forecast import runs_view
from popcycle_app.scenario.inputs import MOST_FISH, Choice, Numbers, Recorded, Text, Texts
from popcycle_app.scenario.layout import Panel
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.counts.forecastr import is_forecastr
from popcycle_app.tables.counts.runs import Runs

_SETTINGS = (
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
        "These count the rows above the header, and above the first data. They are kept once cells "
        "are edited.",
        whole=True, most=2,
    ),
    Texts("table.roles", "Column roles", (), "There is one role for each column."),
)  # fmt: skip


@dataclass(frozen=True)
class UnderstoodView(View):
    notices: tuple[str, ...] = ()


def understood_view(study: Scenario, broods: Broods) -> View:
    years, complete = broods.years, np.where(broods.estimated, np.nan, broods.recruits)
    traces = []
    for color, (name, fish) in enumerate((("Spawners", broods.spawners), ("Recruits", complete))):
        traces += [Trace(name, years, fish, color=color), Trace("", years, fish, "cloud", color)]
    if (partial := broods.estimated & np.isfinite(broods.recruits)).any():
        traces.append(Trace("Incomplete", years[partial], broods.recruits[partial], "rings", 1))
    chart, notices = Chart(BROOD_YEAR, "Fish", traces), tuple(table_notices(study, broods))
    return UnderstoodView(
        "As understood", chart, text=how_understood(study, broods), notices=notices
    )


def what_is_missing(study: Scenario) -> str:
    if has_recruits(study):
        return ""
    fitting = "Fit, Create, Benchmarks and Viability"
    if has_spawners(study):
        return (
            f"Status and Forecast can use this table as it is. {fitting} need recruits too: add a "
            "column of them or of ages, or give typical ages."
        )
    if has_run(study):
        return (
            f"Forecast can use this table. Status needs a column of spawners, and {fitting} need "
            "their recruits too."
        )
    return "The other tabs appear once a column has the role of spawners, or of the run."


def _views(study: Scenario, found: Broods | Runs) -> list[View]:
    if isinstance(found, Runs):
        return [runs_view(found)]
    views = [understood_view(study, found), left_out_view(found)]
    return with_cautions(views, [*table_cautions(study, found)])


def _compute(study: Scenario, _: Control) -> Broods | Runs:
    only_a_run = not has_spawners(study) and "run_age" in reading_of(study).kinds
    return runs_of(study) if only_a_run or is_forecastr(sheet_of(study)) else reconstruct(study)


OVERVIEW = Question(
    id="overview",
    title="Table",
    tab="1  Table",
    help="Check the role above each column, then go on to another tab. Type or paste into a cell "
    "to change it; your own file is never changed.",
    help_page="data.md#table",
    settings=_SETTINGS,
    panels=[
        Panel(
            "This table", ("title", "table.stock", "table.decimal", "table.missing_codes", "notes")
        )
    ],
    compute=_compute,
    views=_views,
    methods=lambda study: f"{recruits_in_words(study)} Nothing was fitted.",
    references=(),
)
