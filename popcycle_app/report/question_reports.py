"""What goes into the printed report and the workbook of a question's answer."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from popcycle_app.common.views import View, cautions_in
from popcycle_app.models.registry import MODELS
from popcycle_app.questions.question import Question
from popcycle_app.report.content import Output, Report
from popcycle_app.report.examples import changes_from_example
from popcycle_app.report.input_tables import inputs_view
from popcycle_app.report.reports import text_sections
from popcycle_app.scenario.scenario import Scenario


def source_views(question: Question[Any], scenario: Scenario) -> list[View]:
    """Where a table's counts came from. A scenario's report has its inputs instead."""
    if scenario.schema.name in MODELS:
        return []
    from popcycle_app.questions.study.provenance import reading_in_words  # it is slow to load

    need = question.needs(scenario)
    text = reading_in_words(scenario, need, of_every_stock=question.of_every_stock)
    return [View("How the table was read", text=text)]


def _with_assumptions(
    question: Question[Any], scenario: Scenario, views: Sequence[View]
) -> Sequence[View]:
    """A command goes on without them being accepted, so its reports carry them as cautions."""
    if scenario.schema.name in MODELS:
        return views
    from popcycle_app.questions.study.assumptions import as_caution, assumptions_for

    assumed = map(as_caution, assumptions_for(question, scenario))
    return [replace(views[0], cautions=[*assumed, *views[0].cautions]), *views[1:]]


def question_output(
    question: Question[Any],
    scenario: Scenario,
    views: Sequence[View],
    settings: Sequence[str] = (),
    used: Sequence[str] = (),
) -> Output:
    """`settings` are those to list, and `used` are inputs that this question alone uses."""
    question = question.as_asked(scenario)
    views = _with_assumptions(question, scenario, views)
    first, *rest = (
        replace(view, table=None) if view.lists_its_points else view
        for view in views
        if view is views[0] or not view.chart or scenario["report.figures"]
    )
    answer, first = "", replace(first, cautions=cautions_in(views))
    if first.is_answer:
        answer, first = first.text, replace(first, text=first.remark, is_answer=False)
    source = source_views(question, scenario)
    texts = text_sections(scenario, partial(question.methods, scenario), question.references)
    printed = [first, *rest, *source, *texts]
    if scenario["report.inputs"]:
        printed.append(inputs_view(scenario, settings, used, of_recruits=question.uses_recruits))
    title, stock = question.title, scenario.values.get("table.stock")
    if stock and not question.of_every_stock:
        title = f"{title}, {stock}"
    changes = changes_from_example(scenario) if scenario.schema.name in MODELS else []
    workbook = Report(scenario, title, [*views, *source, *changes])
    return Output(Report(scenario, title, printed, answer), workbook)
