"""What a command gives back."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from popcycle_app.common.cautions import Caution
from popcycle_app.common.views import View, cautions_in
from popcycle_app.engine.threads import Control
from popcycle_app.questions.question import Question, Record
from popcycle_app.report.content import Output
from popcycle_app.report.question_reports import question_output
from popcycle_app.scenario.scenario import Scenario


class Outcome(NamedTuple):
    record: Record
    views: Sequence[View]
    notices: Sequence[str]
    cautions: Sequence[Caution]
    output: Callable[[], Output]  # worked out only for --pdf and --xlsx


def outcome_of(question: Question[Any], scenario: Scenario, control: Control) -> Outcome:
    """A question's answer, as its declaration says to give it."""
    return outcome_with(question, scenario, question.compute(scenario, control))


def outcome_with(question: Question[Any], scenario: Scenario, answer: Any) -> Outcome:
    views = question.views(scenario, answer)
    settings = [key for panel in question.panels for key in panel.keys]
    return Outcome(
        question.record(scenario, answer),
        question.in_terminal(views),
        question.notices(scenario, answer),
        cautions_in(views),
        partial(question_output, question, scenario, views, settings),
    )
