"""How was the table understood? The answer is given in words, and as a plot of what was read."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from popcycle_app.common.cautions import ChoiceNeededError
from popcycle_app.common.errors import InputError, as_sentence
from popcycle_app.common.views import BROOD_YEAR, RETURN_YEAR, Chart, Trace, View, with_cautions
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.reconstruction.broods import Broods
from popcycle_app.questions.question import Question
from popcycle_app.questions.study.broods import reconstruct
from popcycle_app.questions.study.cautions import table_cautions
from popcycle_app.questions.study.description import (
    how_understood,
    recruits_in_words,
    sheets_in_words,
    spawners_understood,
    table_notices,
)
from popcycle_app.questions.study.edits import edits_in_words
from popcycle_app.questions.study.reading import (
    has_recruits,
    has_run,
    has_spawners,
    read_counts,
    reading_of,
    sheet_of,
)
from popcycle_app.questions.study.table_settings import TABLE_SETTINGS
from popcycle_app.questions.table.forecast import runs_of
from popcycle_app.questions.views.broods import left_out_view
from popcycle_app.questions.views.forecast import runs_view
from popcycle_app.scenario.layout import Panel
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.counts.counts import Counts
from popcycle_app.tables.counts.forecastr import is_forecastr
from popcycle_app.tables.counts.runs import Runs
from popcycle_app.tables.reading.needs import Need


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
            "column of them or of ages, or give typical ages on the Reconstruct tab."
        )
    if has_run(study):
        return (
            f"Forecast can use this table. Status needs a column of spawners, and {fitting} need "
            "their recruits too."
        )
    return "The other tabs appear once a column has the role of spawners, or of the run."


class Unreconstructed(NamedTuple):
    """Counts that are read, but give no recruits as yet."""

    counts: Counts
    why: InputError


def _counts_view(study: Scenario, counts: Counts, why: InputError) -> View:
    years, traces = counts.years, []
    for color, (role, name) in enumerate({"spawners": "Spawners", "run": "Run"}.items()):
        if (fish := counts.by_role.get(role)) is not None:
            traces += [
                Trace(name, years, fish, color=color),
                Trace("", years, fish, "cloud", color),
            ]
    notices = [*study.notices, *sheets_in_words(study), edits_in_words(study), *counts.notices]
    if has_recruits(study):
        reason = why.briefly if isinstance(why, ChoiceNeededError) else why.reason
        notices.insert(0, f"The Reconstruct tab has no recruits yet. {as_sentence(reason)}")
    return UnderstoodView(
        "As understood",
        Chart(RETURN_YEAR, "Fish", traces),
        text=spawners_understood(study, counts),
        notices=tuple(filter(None, notices)),
    )


def _views(study: Scenario, found: Broods | Runs | Unreconstructed) -> list[View]:
    if isinstance(found, Runs):
        return [runs_view(found)]
    if isinstance(found, Unreconstructed):
        return [_counts_view(study, *found), left_out_view(found.counts, ())]
    views = [understood_view(study, found), left_out_view(found.counts, found.notices)]
    return with_cautions(views, [*table_cautions(study, found)])


def _needs(study: Scenario) -> Need:
    only_a_run = not has_spawners(study) and "run_age" in reading_of(study).kinds
    return Need.RUN if only_a_run or is_forecastr(sheet_of(study)) else Need.SMOLTS


def _compute(study: Scenario, _: Control) -> Broods | Runs | Unreconstructed:
    if _needs(study) is Need.RUN:
        return runs_of(study)
    counts = read_counts(study)
    try:
        return reconstruct(study)
    except InputError as why:  # it is asked about where recruits are wanted
        return Unreconstructed(counts, why)


OVERVIEW = Question(
    id="overview",
    title="Table",
    tab="1  Table",
    help="Check the role and the unit above each column, then go on to another tab. Type or paste "
    "into a cell to change it; your own file is never changed.",
    help_page="data.md#table",
    settings=TABLE_SETTINGS,
    panels=[
        Panel(
            "This table",
            (
                "title",
                "table.stock",
                "table.decimal",
                "table.missing_codes",
                "table.nines_are_missing",
                "table.add_rows",
                "table.recruits_are",
                "table.run_has_hatchery_fish",
                "table.smolt_age_pct",
                "notes",
            ),
        )
    ],
    needs=_needs,
    compute=_compute,
    views=_views,
    methods=lambda study: f"{recruits_in_words(study)} Nothing was fitted.",
    references=(),
)
