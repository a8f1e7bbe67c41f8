"""Tables from other programs, read where they lie."""

import csv

import pandas as pd
import pytest
from pytest import approx

from popcycle_app.questions.opening import open_study
from popcycle_app.questions.study.scenarios import create_scenario
from tests.tables.made_up import ricker_by_regression


@pytest.fixture
def a_and_p(peer_files):
    return peer_files / "tables" / "DemoAandP-Stilliguamish.csv"


@pytest.mark.parametrize(
    ("name", "stock", "spawners", "recruits"),
    [
        ("ChinookKR", None, "spawners", ["recruits"]),
        ("PSalmonAK", None, "escapement", ["return"]),
        *(("cohoRecDatTrim", k, "totalSpwn", ["rec3", "rec4"]) for k in range(1, 6)),
    ],
)
def test_ricker_equals_a_regression(name, stock, spawners, recruits, peer_files, answer):
    path = peer_files / "tables" / f"{name}.csv"
    frame = pd.read_csv(path).dropna(subset=[spawners, *recruits])
    frame = frame[frame.stk == stock] if stock else frame
    fit = answer("fit", path, *["--stock", stock] * bool(stock))["fits"][0]
    expected = ricker_by_regression(frame[spawners], frame[recruits].sum(axis=1))
    assert (fit["productivity"], fit["capacity"]) == approx(expected, rel=1e-6)


@pytest.mark.parametrize("covariates", ["no", "yes"])
def test_an_a_and_p_sheet_reaches_the_minima_of_dm(covariates, a_and_p, answer):
    flags = ["--covariate", "Marine Survival Index", "--covariate", "7"] * (covariates == "yes")
    found = answer("fit", a_and_p, "--target", "escapement", *flags)
    minima = pd.read_csv(a_and_p.with_name("DM_stillaguamish_least_squares.csv"))
    assert found["years"] == list(range(1979, 2013))
    for fit, dm in zip(
        found["fits"][:3], minima[minima.covariates == covariates].itertuples(), strict=True
    ):
        coefficients = list(fit["coefficients"].values())
        assert fit["productivity"] == (approx(dm.a, rel=1e-4) if dm.sr == "ricker" else None)
        assert fit["capacity"] == approx(dm.b, rel=1e-4)
        assert coefficients == approx([dm.c, dm.d][: len(flags)], abs=1e-4)
        assert fit["variance"] * (32 - len(coefficients)) == approx(dm.sse)


def test_a_sheets_own_range_is_of_broods(a_and_p, tmp_path, answer):
    with a_and_p.open(encoding="latin-1", newline="") as file:
        rows = [row[:37] for row in csv.reader(file)]  # the older layout, without ages
    rows[3][2], rows[4][2] = "1985", "2005"
    with (path := tmp_path / "sheet.csv").open("w", encoding="latin-1", newline="") as file:
        csv.writer(file).writerows(rows)
    assert answer("fit", path)["years"] == list(range(1985, 2006))
    assert answer("fit", path, "--target", "escapement")["years"] == list(range(1990, 2006))


def test_a_sheet_becomes_a_cohort_scenario(a_and_p):
    study = open_study(a_and_p).replace({"fit.target": "escapement", "fit.curve": "ricker"})
    scenario = create_scenario(study, "cohort")
    assert scenario["title"] == "North Fork Stillaguamish Chinook, Ricker"
    assert scenario["recruitment.spawners"] == "adults"
    assert scenario["recruitment.capacity"] == approx(448.03, rel=1e-4)
