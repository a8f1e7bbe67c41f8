"""One small table of each kind that agencies keep, with its right reading."""

import json

import pytest
from pytest import approx

from popcycle_app.cli.main import main
from popcycle_app.questions.opening import open_study
from popcycle_app.questions.study.broods import fit_study, reconstruct
from tests import folders
from tests.tables.made_up import RECRUITS, YEARS, by_year

FOLDER = folders.CASES / "tables"
CASES = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))


def named(part):
    return [name for name, case in CASES.items() if part in case]


def check_broods(capsys, name, flags, right):
    assert main(["reconstruct", str(FOLDER / name), *flags, "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    for year, spawners, recruits in zip(
        right["brood_year"], right["spawners"], right["recruits"], strict=True
    ):
        if recruits is None and year not in found["brood_year"]:
            continue
        row = found["brood_year"].index(year)
        assert found["spawners"][row] == (spawners and approx(spawners, rel=1e-3))
        if recruits is None:
            assert found["recruits"][row] is None or found["estimated"][row], year
        else:
            assert found["recruits"][row] == approx(recruits, rel=1e-3), year


@pytest.mark.parametrize("name", named("brood_year"))
def test_the_broods_are_read_rightly(name, capsys):
    check_broods(capsys, name, CASES[name]["flags"], CASES[name])


@pytest.mark.parametrize("name", [name for name in named("ricker") if not CASES[name]["flags"]])
def test_only_complete_broods_reach_the_fit(name):
    [fit] = [f for f in fit_study(open_study(FOLDER / name))[1] if f.curve == "ricker"]
    right = CASES[name]["ricker"]
    assert (fit.productivity, fit.capacity) == approx((right["a"], right["b"]), rel=1e-3)


@pytest.mark.parametrize("name", named("message_must_name"))
def test_the_question_names_what_is_in_doubt(name, capsys):
    assert main(["reconstruct", str(FOLDER / name), *CASES[name]["flags"]]) == 2
    message = capsys.readouterr().err
    assert all(words in message for words in CASES[name]["message_must_name"])


def test_a_stock_is_named_by_two_columns(capsys):
    name = "09_stock_in_two_columns.csv"
    check_broods(capsys, name, ["--stock", "Norrow Bay Chum"], CASES[name]["then"])


def test_an_old_excel_file_is_read():
    broods = reconstruct(open_study(FOLDER / "old_excel.xls"))
    assert by_year(broods) == dict(zip(YEARS, RECRUITS, strict=True))
