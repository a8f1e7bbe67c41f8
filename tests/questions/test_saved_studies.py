import tomllib

import pytest
import tomlkit
from pytest import approx

from popcycle_app.models.opening import example_paths
from popcycle_app.questions.opening import new_study, open_study
from popcycle_app.questions.study.editing import editing_cells
from popcycle_app.questions.study.reading import roles_of, with_role
from popcycle_app.scenario.writing import save_scenario
from tests import folders
from tests.tables.made_up import BROODS, HEADER, RECRUITS, SPAWNERS, ricker_by_regression, study_of

FROZEN = folders.FROZEN / "format_1.popdata"


def test_a_study_reopens_as_it_was_saved_and_keeps_comments(tmp_path):
    remark = 'Ñ "weir" \\ # \x7f \x1b'
    study = study_of([[*HEADER, "notes", "x"], *([*row, remark, row[0] % 7] for row in BROODS)])
    study = with_role(study, 4, "exponential").replace(
        {"fit.covariates": ["x"], "fit.excluded": [1993], "notes": "One\nTwo"}
    )
    save_scenario(study, path := tmp_path / "study.popdata")
    assert open_study(path) == study
    path.write_text("# Checked in May\n" + path.read_text("utf-8"), "utf-8")
    edited = with_role(open_study(path), 4, "ignore").replace({"fit.covariates": []})
    save_scenario(edited, path)
    assert open_study(path) == edited
    assert "# Checked in May" in path.read_text("utf-8")


def test_a_format_1_file_keeps_its_meaning(answer):
    fit = answer("fit", FROZEN)["fits"][0]
    kept = [1, 2, 4, 5, 6, 7, 8, 9, 10, 11]  # from 1991, without 1993
    expected = ricker_by_regression([SPAWNERS[k] for k in kept], [RECRUITS[k] for k in kept])
    assert (fit["productivity"], fit["capacity"]) == approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 1", "format = 2", "newer PopCycle"),
        ('  "recruits",\n', "", "one role for each of the 4 columns"),
        ('"spawners",\n', '"spawner",\n', "did you mean spawners?"),
    ],
)
def test_a_faulty_file_is_named(old, new, message, saved, refusal):
    line = refusal("fit", saved(FROZEN.read_text("utf-8").replace(old, new), "mine.popdata"))
    assert "mine.popdata" in line and message in line


def test_the_examples_have_the_roles_that_their_tables_would_be_given():
    studies = [open_study(path) for path in example_paths("tables")]
    assert len(studies) == 8
    for study in studies:
        cells = [row.split("\t") for row in study["table.rows"]]
        assert roles_of(new_study(cells, "")) == roles_of(study)


def test_a_long_table_is_saved_again_without_parsing_its_rows(tmp_path, monkeypatch):
    """Parsing them took a hundred times as long as the rest of saving."""
    rows = [[1000 + k, 500 + k % 7, 900, 'a "#" \\'] for k in range(500)]
    save_scenario(study_of([[*HEADER, "remark"], *rows]), path := tmp_path / "long.popdata")
    path.write_text("# Mine\n" + path.read_text("utf-8"), "utf-8")
    study, parsed = open_study(path), []
    edited = study.replace(editing_cells(study, {(9, 2): "77"}))
    for module, name in ((tomlkit, "parse"), (tomllib, "loads")):
        parse = getattr(module, name)
        monkeypatch.setattr(module, name, lambda text, f=parse: parsed.append(text) or f(text))
    save_scenario(edited, path)
    assert parsed and not any("1499" in text for text in parsed)
    assert open_study(path) == edited and path.read_text("utf-8").startswith("# Mine\n")
