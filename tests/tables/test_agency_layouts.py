"""Layouts that were once misread, each with its right numbers."""

import json

import numpy as np
import pytest
from pytest import approx

from popcycle_app import load
from popcycle_app.cli.main import main
from popcycle_app.models.calibrated import saved_draws
from popcycle_app.questions.opening import open_study
from popcycle_app.questions.study.reading import read_counts
from popcycle_app.tables.reading.needs import Need
from tests import folders
from tests.tables.made_up import assumed

FOLDER = folders.CASES / "tables"
CASES = json.loads((FOLDER / "agency_layouts.json").read_text(encoding="utf-8"))
STOPPED = ("22", "28", "29")


def assert_is_right(found, case):
    if case["command"] == "trend":
        logs = np.log(case["spawners"])
        assert found["recent_spawners"] == approx(np.exp(logs[-5:].mean()))
        assert found["dennis"]["growth"] == approx((logs[-1] - logs[0]) / (len(logs) - 1))
        assert bool(found["hatchery_pct"]) == case.get("hatchery_share_needed", False)
        return
    complete = ~np.array(found["estimated"])
    for key in ("brood_year", "spawners", "recruits"):
        assert np.array(found[key])[complete] == approx(case[key], rel=1e-3)


@pytest.mark.parametrize("name", [name for name in CASES if not name.startswith(STOPPED)])
def test_it_is_right_at_once(name, answer):
    case = CASES[name]
    assert_is_right(answer(case["command"], FOLDER / name, *case["flags"]), case)


@pytest.mark.parametrize("name", [name for name in CASES if name.startswith(STOPPED)])
def test_it_asks_and_is_then_right(name, answer, refusal):
    case = CASES[name]
    words = [case["command"], FOLDER / name, *case["flags"]]
    assert all(each in refusal(*words) for each in case["message_must_name"])
    assert_is_right(answer(*words, *case["answer"]), case)


@pytest.mark.parametrize(
    ("name", "roles", "named"),
    [
        ("20", ["year", "spawners", "catch", "ignore"], "'SE Alaska catch' is left out"),
        ("21", ["year", "exponential", "spawners"], "'Carcasses sampled' is taken as the spawners"),
        ("21", ["year", "exponential", "spawners"], "'Templeton River spawners' is left out"),
        ("23", ["year", "spawners", "ignore", "recruits"], "exactly that row's spawners plus"),
        ("26", ["year", *["sea_age_1"] * 3, *["sea_age_2"] * 3], "an estimate and its bounds"),
        (
            "27",
            ["year", "ignore", "ignore", "age_4", "ignore", "age_6", "ignore", "spawners"],
            "'Total...4' and 'Total...6' are taken as the age composition",
        ),
    ],
)
def test_a_wrong_guess_would_be_named(name, roles, named):
    """These are the roles that were once guessed, and that saved studies may still hold."""
    study = open_study(next(FOLDER.glob(f"{name}_*")))
    assert named in assumed(study.replace({"table.roles": roles}))


def test_smolts_that_follow_earlier_spawners_are_asked_about(tmp_path, refusal):
    path, scenario = FOLDER / "smolts_collected.csv", tmp_path / "river.scenario"
    words = ["create", str(path), "--model", "life_cycle", "--save", str(scenario)]
    assert '--role "Smolts collected=smolts_by_outmigration" --smolt-age 2' in refusal(*words)
    assert main([*words, "--role", "3=smolts_by_outmigration", "--smolt-age", "2"]) == 0
    made = load(scenario)
    draws = saved_draws(made.values)["reproduction.max_survival_pct"]
    low, high = np.percentile(draws, [5, 95]) / 100 * made["reproduction.fecundity"] / 2
    assert low < 60 < high < 400  # smolts per spawner; read as by brood, it was 2,486
    assert read_counts(open_study(path), Need.SPAWNERS).by_role["spawners"][0] == 214
