"""Every question about a table, in the order of their tabs."""

from typing import Any

from popcycle_app.questions.question import Question
from popcycle_app.questions.study.reading import sheet_of
from popcycle_app.questions.table.all_stocks import ALL_STOCKS
from popcycle_app.questions.table.benchmarks import BENCHMARKS
from popcycle_app.questions.table.create import CREATE
from popcycle_app.questions.table.escapement_goal import ESCAPEMENT_GOAL
from popcycle_app.questions.table.fit import FIT
from popcycle_app.questions.table.forecast import FORECAST
from popcycle_app.questions.table.hatchery_spawners import HATCHERY_SPAWNERS
from popcycle_app.questions.table.overview import OVERVIEW
from popcycle_app.questions.table.productivity_change import PRODUCTIVITY_CHANGE
from popcycle_app.questions.table.reconstruction import RECONSTRUCTION
from popcycle_app.questions.table.state_space import STATE_SPACE_BENCHMARKS, STATE_SPACE_FIT
from popcycle_app.questions.table.status import STATUS
from popcycle_app.questions.table.viability import VIABILITY
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.counts.forecastr import is_forecastr

TABLE_QUESTIONS: tuple[Question[Any], ...] = (
    OVERVIEW,
    RECONSTRUCTION,
    FIT,
    STATE_SPACE_FIT,
    STATE_SPACE_BENCHMARKS,
    CREATE,
    STATUS,
    BENCHMARKS,
    PRODUCTIVITY_CHANGE,
    ESCAPEMENT_GOAL,
    FORECAST,
    HATCHERY_SPAWNERS,
    VIABILITY,
    ALL_STOCKS,
)


def is_offered(question: Question[Any], study: Scenario) -> bool:
    if question is OVERVIEW or not study["table.rows"]:
        return question is OVERVIEW
    return question is FORECAST if is_forecastr(sheet_of(study)) else question.available(study)
