"""What every model and every question must provide. A new one is checked by being listed."""

import io
import json
import re
from functools import cache

import openpyxl
import pytest

from popcycle_app import load
from popcycle_app.analysis.alternatives import embedded
from popcycle_app.analysis.findings import examine
from popcycle_app.common.paths import bundled
from popcycle_app.engine.threads import Control
from popcycle_app.gui.help import slug
from popcycle_app.models.opening import example_paths
from popcycle_app.models.registry import MODELS
from popcycle_app.questions.opening import open_study
from popcycle_app.questions.scenario.choices import opening_settings
from popcycle_app.questions.scenario.registry import SCENARIO_QUESTIONS
from popcycle_app.questions.table.registry import TABLE_QUESTIONS, is_offered
from popcycle_app.questions.table.state_space import STATE_SPACE_BENCHMARKS, STATE_SPACE_FIT
from popcycle_app.report.drawing.pdf import export_pdf
from popcycle_app.report.drawing.pictures import PictureSize, image_of, svg_of
from popcycle_app.report.question_reports import question_output
from popcycle_app.report.records import plain
from popcycle_app.report.reports import scenario_output
from popcycle_app.report.spreadsheets import csv_of
from popcycle_app.report.workbook import workbook_of
from tests.gui.driver import pdf_text
from tests.tables.made_up import BROODS, HEADER, study_of

pytestmark = pytest.mark.usefixtures("qapp")
QUESTIONS = (*SCENARIO_QUESTIONS, *TABLE_QUESTIONS)
WITHOUT_A_SOURCE = ("overview",)  # it only shows the counts
WITH_METHODS = {"report.methods": True}


@cache
def scenario_of(model):
    scenario = load(example_paths(model)[0]).replace({"setup.iterations": 100, **WITH_METHODS})
    other = embedded(scenario.replace({"setup.seed": 7}), "Another seed")
    settings = {"explore.compared": [other], "explore.rules": ["Base | | 37", "Lower | | 20"]}
    for tab in ("explore.sweep", "explore.limit"):
        settings |= opening_settings(scenario, tab)
    return scenario.replace(settings)


@cache
def studies():
    by_age = open_study(bundled("scenarios", "tables", "tule_by_age.popdata"))
    rows = [[stock, *row] for stock in ("Alder", "Birch") for row in BROODS]
    two_stocks = study_of([["stock", *HEADER], *rows]).replace({"table.stock": "Birch"})
    coweeman = open_study(bundled("scenarios", "tables", "tule_coweeman.popdata"))
    noisy = open_study(bundled("scenarios", "tables", "with_counting_error.popdata"))
    return [study.replace(WITH_METHODS) for study in (coweeman, by_age, two_stocks, noisy)]


def subjects_of(question):
    """Every model that a question is offered for, or the first table."""
    if question in (STATE_SPACE_FIT, STATE_SPACE_BENCHMARKS):  # the others lack a catch or CVs
        return studies()[-1:]
    if question in TABLE_QUESTIONS:
        return [study for study in studies() if is_offered(question, study)][:1]
    return [each for each in map(scenario_of, MODELS) if question.available(each)]


def letters(text):
    return re.sub(r"\W", "", text)


def assert_is_in_the_manual(page):
    name, _, section = page.partition("#")
    headings = re.findall(r"(?m)^#+ (.*)", bundled("docs", name).read_text("utf-8"))
    assert not section or section in map(slug, headings)


def assert_draws(view):
    assert view.title
    assert view.text or view.table or view.is_figure
    if view.chart:
        assert view.chart.x_label
        assert view.chart.y_label or view.chart.categories
    if view.is_figure:
        image = image_of(view, size := PictureSize(160, 96))
        middle = image.height() // 2
        assert len({image.pixel(x, middle) for x in range(image.width())}) > 1, view.title
        assert b"</svg>" in svg_of(view, size)


def assert_prints_and_exports(output, methods, references, folder):
    export_pdf(output.printed, folder / "report.pdf")
    printed = letters(pdf_text(folder / "report.pdf"))
    for text in (methods, *references):  # a page break may fall inside either
        assert letters(text)[:40] in printed or letters(text)[-40:] in printed, text
    tables = [view.table for view in output.workbook.views if view.table]
    book = openpyxl.load_workbook(io.BytesIO(workbook_of(output.workbook)))
    assert len(book.sheetnames) > len(tables)  # the first sheet says what the workbook is
    for table in tables:
        assert csv_of(table).count(b"\n") > len(table)
    for view in output.workbook.views:
        assert_draws(view)


@pytest.mark.parametrize("model", MODELS.values(), ids=list(MODELS))
def test_a_model(model, tmp_path):
    scenario = scenario_of(model.name)
    assert model.title
    assert model.question.endswith("?")
    assert_is_in_the_manual(f"{model.name}.md")
    assert all(item.label and item.help for item in scenario.model_inputs)
    references = model.references(scenario.values)
    assert references
    output = scenario_output(examine(scenario, Control()))
    assert_prints_and_exports(output, model.methods(scenario.values), references, tmp_path)


@pytest.mark.parametrize("question", QUESTIONS, ids=lambda question: question.id)
def test_a_question(question, tmp_path):
    assert question.title
    assert question.help.endswith(".")
    assert_is_in_the_manual(question.help_page)
    cited = re.findall(r"[a-z.] \(?((?:19|20)\d\d)\)", question.methods(subjects_of(question)[0]))
    references = " ".join(question.references)
    if question in TABLE_QUESTIONS:  # the others quote their model's methods, with its citations
        assert all(year in references for year in cited)
    assert references or question.id in WITHOUT_A_SOURCE
    assert bool(question.command) == bool(question.purpose)
    for subject in subjects_of(question):
        assert all(key in subject for panel in question.panels for key in panel.keys)
        asked = question.as_asked(subject)
        answer = asked.compute(subject, Control())
        output = question_output(question, subject, asked.views(subject, answer))
        assert_prints_and_exports(output, asked.methods(subject), asked.references, tmp_path)
        if question.command and question.id != "create":  # whose command writes a scenario
            assert json.loads(json.dumps(plain(asked.record(subject, answer)), allow_nan=False))


def test_none_borrows_another_s_name_or_methods():
    asked = [(question, subjects_of(question)[-1]) for question in QUESTIONS]
    methods = [question.methods(subject) for question, subject in asked]
    methods += [model.methods(scenario_of(name).values) for name, model in MODELS.items()]
    commands = [question.command for question in QUESTIONS if question.command]
    ids, titles = [each.id for each in QUESTIONS], [each.title for each in QUESTIONS]
    for names in (methods, commands, ids, titles):
        assert len(set(names)) == len(names)
