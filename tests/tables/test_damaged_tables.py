"""Damaged input gives a result or an InputError, through every step, and nothing else."""

import contextlib
import io
import json
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from build_scripts.validation.tables import example
from popcycle_app.common.errors import InputError
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.fitting import escapement_goal, hatchery_spawners
from popcycle_app.questions.opening import open_study
from popcycle_app.questions.study.broods import fit_study
from popcycle_app.questions.study.scenarios import create_scenario
from popcycle_app.questions.table.fit import FIT
from popcycle_app.questions.table.registry import TABLE_QUESTIONS
from popcycle_app.questions.table.state_space import STATE_SPACE_BENCHMARKS, STATE_SPACE_FIT
from popcycle_app.report.records import plain
from popcycle_app.scenario.writing import fresh_text
from popcycle_app.tables.reading.roles import ROLES
from tests.tables.made_up import text, workbook

SAMPLED = (STATE_SPACE_FIT, STATE_SPACE_BENCHMARKS)  # these have a table of their own
STEPS = [question.ask for question in TABLE_QUESTIONS if question not in SAMPLED]
STUDIES = [example(name) for name in ("snake_steelhead", "tule_lewis")]
TABLES = [[row.split("\t") for row in study["table.rows"]] for study in STUDIES]
TABLES += [
    [
        ["year", "spawners", "catch", *row[3:8]] if not k else row[:8]
        for k, row in enumerate(TABLES[1])
    ],
    [["BY", "Esc", "r3", "r4"], *TABLES[0][1:]],
]
CELLS = st.sampled_from([
    "", "0", "1", "100", "99.999", "-1", "NA", "1e14", "1e-11", "1e308", "0.5%", "1,013", "1.013",
    "1990", "9999", '"', "\u00b2", "Total", "stock", "Return", "age3", "1.2", "run4", "Source->",
    "maturation3", "recruits", "flow", "wild_spawners", "ER",
])  # fmt: skip
PLACE = st.integers(0, 10_000)
VALUES = {
    "fit.target": ["recruits", "escapement"],
    "fit.curve": ["best", "ricker", "beverton_holt", "hockey_stick", "density_independent"],
    "fit.covariates": [[], ["marine_index"]],
    "fit.centre": [True],
    "fit.carry_uncertainty": [False],
    "fit.errors": ["ar1"],
    "create.keep_hatchery": [True],
    "create.harvest_pct": [0, 100],
    "create.variance": [0, 25],
    "fit.use_estimated": [True],
    "fit.first_year": [1985, 1997],
    "fit.last_year": [1988, 2001],
    "ages.method": ["brood", "calendar"],
    "ages.counted": ["adults"],
    "ages.power": [1, 4],
    "ages.distrusted": [[1980], list(range(1977, 2005))],
    "ages.start_pct": [[100, 0, 0, 0, 0, 0, 0], [0, 0, 50, 0, 0, 0, 50]],
    "reconstruction.natural_mortality_pct": [[0] * 5, [99] * 5],
    "goal.source": ["smolts"],
    "goal.most_capacity": [1e-9, 1e12],
    "hatchery.most_pct": [95],
    "viability.variance": [0, 25],
    "viability.autocorrelation": [-1, 1],
    "viability.rates_pct": [[95]],
    "viability.measurement_cv_pct": [300],
}
CHOICES = st.lists(
    st.sampled_from([(key, value) for key, values in VALUES.items() for value in values]),
    max_size=5,
).map(dict)
SHORT = {"viability.iterations": 200, "viability.years": 4}


@pytest.fixture(autouse=True)
def coarse_grids(monkeypatch):
    monkeypatch.setattr(escapement_goal, "_GRID", 40)
    monkeypatch.setattr(hatchery_spawners, "RANDOM_REFITS", 3)


def through_every_step(path, choices):
    """How many steps gave a result."""
    try:
        study = open_study(path).replace(choices | SHORT)
    except InputError:
        return 0
    results = 0
    for step in STEPS:
        with contextlib.suppress(InputError):
            for view in step(study, Control()):
                assert not {"nan", "inf", "nan%"} & set(view.text.split())
                json.dumps(view.table.rows() if view.table else [], allow_nan=False)
            results += 1
    for model in ("stock_recruit", "cohort"):
        with contextlib.suppress(InputError):
            create_scenario(study, model)
    with contextlib.suppress(InputError):
        json.dumps(plain(FIT.record(study, fit_study(study))), allow_nan=False)
    return results


@st.composite
def damaged_tables(draw, tables=TABLES):
    rows = [row.copy() for row in draw(st.sampled_from(tables))]
    edits = st.tuples(st.sampled_from(["cell", "heading", "column", "cut"]), PLACE, PLACE, CELLS)
    for kind, down, across, cell in draw(st.lists(edits, min_size=1, max_size=3)):
        row, column = down % len(rows), across % len(rows[0])
        if kind == "cut":
            del rows[row + 1 :]
        for changed in {"cell": [rows[row]], "heading": rows[:1], "column": rows[row:]}.get(
            kind, []
        ):
            changed[column] = cell
    return rows


@st.composite
def damaged_bytes(draw, content):
    for place, length, patch in draw(
        st.lists(
            st.tuples(PLACE, st.integers(0, 12), st.binary(max_size=3)), min_size=1, max_size=2
        )
    ):
        start = place * 7919 % len(content)
        content = content[:start] + patch + content[start + length :]
    return content


def test_sound_tables_pass_every_step(saved):
    assert len(STEPS) == 12
    assert [through_every_step(saved(text(table)), {}) for table in TABLES] == [12] * 4


@settings(max_examples=100)
@given(damaged_tables(), CHOICES)
def test_damaged_cells(saved, rows, choices):
    through_every_step(saved(text(rows)), choices)


@settings(max_examples=25)
@given(damaged_tables([[row.split("\t") for row in example("with_counting_error")["table.rows"]]]))
def test_damaged_cells_in_a_state_space_fit(saved, rows):
    assumed = {"benchmarks.spawner_cv_pct": 20, "fit.catch_cv_pct": 10, "fit.draws": 100}
    with contextlib.suppress(InputError):
        study = open_study(saved(text(rows))).replace(assumed)
        for view in (view for question in SAMPLED for view in question.ask(study, Control())):
            assert not {"nan", "inf", "nan%"} & set(view.text.split())
            json.dumps(view.table.rows() if view.table else [], allow_nan=False)


@settings(max_examples=30)
@given(st.sampled_from(TABLES).flatmap(lambda rows: damaged_bytes(text(rows).encode())))
def test_damaged_text(saved, content):
    through_every_step(saved(content), {})


@settings(max_examples=30)
@given(st.data())
def test_damaged_workbooks(saved, data):
    header, *rows = TABLES[0]
    sound = workbook({"Counts": [header, *([int(cell) for cell in row if cell] for row in rows)]})
    with (
        zipfile.ZipFile(io.BytesIO(sound)) as source,
        zipfile.ZipFile(out := io.BytesIO(), "w") as copy,
    ):
        part = data.draw(st.sampled_from(["xl/worksheets/sheet1.xml", "xl/styles.xml", "the zip"]))
        for name in source.namelist():
            content = source.read(name)
            content = data.draw(damaged_bytes(content)) if name == part else content
            copy.writestr(zipfile.ZipInfo(name), content)
    content = data.draw(damaged_bytes(out.getvalue())) if part == "the zip" else out.getvalue()
    through_every_step(saved(content, "table.xlsx"), {})


@settings(max_examples=30)
@given(st.sampled_from(STUDIES).flatmap(lambda study: damaged_bytes(fresh_text(study).encode())))
def test_damaged_studies(saved, content):
    through_every_step(saved(content, "study.popdata"), {})


@settings(max_examples=50)
@given(
    st.sampled_from(STUDIES),
    st.dictionaries(PLACE, st.sampled_from(list(ROLES)), max_size=3),
    CHOICES,
)
def test_any_roles_and_settings(saved, study, changes, choices):
    roles = list(study["table.roles"])
    for column, role in changes.items():
        roles[column % len(roles)] = role
    content = fresh_text(study.replace({"table.roles": roles}))
    through_every_step(saved(content, "study.popdata"), choices)
