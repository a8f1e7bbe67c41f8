"""The flags and JSON keys of `fit` and `reconstruct`, which are public."""

import numpy as np
import pytest
from pytest import approx

from popcycle_app.cli.main import main
from popcycle_app.common.paths import bundled
from tests.tables.made_up import (
    BROODS,
    HEADER,
    RECRUITS,
    SPAWNERS,
    YEARS,
    ricker_by_regression,
    text,
)

LEWIS = bundled("scenarios", "tables", "tule_lewis.popdata")
INDEX = [0.3, -1.2, 0.8, 0.1, -0.4, 1.5, -0.9, 0.2, 0.6, -0.1, -0.7, 1.1]


@pytest.fixture
def table(saved):
    rows = [[*row, index] for row, index in zip(BROODS, INDEX, strict=True)]
    return saved(text([[*HEADER, "upwelling"], *rows]))


def test_fit_gives_every_curve(table, answer):
    fits = answer("fit", table, "--years", "1992-1999")["fits"]
    curves = ["ricker", "beverton_holt", "hockey_stick", "density_independent"]
    assert [fit["curve"] for fit in fits] == curves
    expected = ricker_by_regression(SPAWNERS[2:10], RECRUITS[2:10])
    assert (fits[0]["productivity"], fits[0]["capacity"]) == approx(expected, rel=1e-6)
    assert fits[3]["capacity"] is None


def test_an_unknown_covariate_is_exponential_and_uncentered(table, answer):
    fit = answer("fit", table, "--covariate", "upwelling")["fits"][0]
    design = np.column_stack([np.ones(12), SPAWNERS, INDEX])
    log_a, slope, d = np.linalg.lstsq(design, np.log(np.divide(RECRUITS, SPAWNERS)))[0]
    found = fit["productivity"], fit["capacity"], fit["coefficients"]["upwelling"]
    assert found == approx((np.exp(log_a), -1 / slope, d), rel=1e-5)


def test_years_are_return_years_for_escapement(answer):
    found = answer("fit", LEWIS, "--target", "escapement", "--years", "1985-2000")
    assert found["years"] == list(range(1985, 2001))


def test_reconstruct_has_null_for_a_rate_that_it_cannot_know(table, answer):
    found = answer("reconstruct", table)
    assert (found["brood_year"], found["recruits"]) == (YEARS, RECRUITS)
    assert found["exploitation_pct"] == [None] * 12


def test_roles_and_settings_can_be_given(saved, answer):
    path = saved(text([["when", "in", "out"], *([y - 1900, s, r] for y, s, r in BROODS)]))
    flags = ["--role", "when=year", "--spawners", "in", "--recruits", "out"]
    found = answer("fit", path, *flags, "--set", "fit.excluded=[90, 91]")
    assert found["years"] == list(range(92, 102))


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--years", "1990"], "a span such as 1962-1974"),
        (["--years", "1999-1991"], "must not be before the first year"),
        (["--years", "1950-1960"], "too few broods: 0 can be used"),
        (["--spawners", "fish"], "no column 'fish'; the table has 'brood_year', 'spawners'"),
        (["--covariate", "brood_year"], "cannot be a covariate"),
        (["--target", "escapement"], "fishing rates by age"),
        (["--stock", "North"], "no stock column"),
        (["--role", "upwelling"], "takes COLUMN=ROLE"),
        (["--role", "upwelling=cach"], "did you mean catch?"),
    ],
)
def test_a_bad_flag_is_explained(flags, message, table, refusal):
    assert message in refusal("fit", table, *flags)


def test_without_json_the_commands_print_tables(table, capsys):
    assert main(["fit", str(table)]) == main(["reconstruct", str(table)]) == 0
    lines = [line.split() for line in capsys.readouterr().out.splitlines()]
    capacity = f"{ricker_by_regression(SPAWNERS, RECRUITS)[1]:,.0f}"
    assert ["Capacity,", "b", capacity] in [line[:3] for line in lines]
    assert ["1990", "1,013", "3,100", "3.06", "Yes"] in lines
