"""Tables from which it is easy to draw a confident, wrong conclusion."""

import numpy as np
import pytest
from pytest import approx
from scipy.stats import binomtest

from build_scripts.validation.simulated_stocks import Stock
from build_scripts.validation.tables import example
from popcycle_app import InputError, load, save, solve
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.fitting.periods import AVERAGED, change_between
from popcycle_app.questions.opening import open_study
from popcycle_app.questions.study.broods import fit_study
from popcycle_app.questions.study.scenarios import check_study, create_scenario
from popcycle_app.questions.table.benchmarks import BENCHMARKS
from popcycle_app.questions.table.escapement_goal import ESCAPEMENT_GOAL
from popcycle_app.questions.table.fit import FIT
from popcycle_app.questions.table.hatchery_spawners import HATCHERY_SPAWNERS
from popcycle_app.questions.table.viability import VIABILITY
from tests import folders
from tests.tables.made_up import BROODS, HEADER, broods_of, by_year, study_of

CASES = folders.CASES


def case(name, settings=None):
    return open_study(CASES / f"{name}.csv").replace(settings or {})


def check(study):
    return check_study(study, Control())


def said(found):
    return " ".join(caution.text for caution in found.cautions)


def test_a_fit_to_escapement_is_recentered():
    study = case("escapement_fit", {"fit.target": "escapement", "create.method": "one_curve"})
    broods, (fit, *_) = fit_study(study)
    made = create_scenario(study, "stock_recruit")
    errors = np.log(broods.recruits / fit.recruits(broods.spawners))[fit.data.broods]
    assert made["recruitment.productivity"] == approx(
        fit.productivity * np.exp(errors.mean()), rel=1e-5
    )
    assert made["variation.variance"] == approx(errors.var(), rel=0.02)
    assert solve(made).stochastic["mean_spawners"] == approx(1276, rel=0.02)
    heavy = made.replace({"harvest.rate_pct": 80, "harvest.max_rate_pct": 100})
    assert solve(heavy).stochastic["quasi_extinction_risk"] == approx(0.69, abs=0.05)


def test_coweeman_shows_its_variance_and_the_other_curves():
    found = check(study := example("tule_coweeman").replace({"create.method": "one_curve"}))
    assert (
        "not the fit's 0.31: single broods vary more" in found.setup.used["create.variance"].remark
    )
    assert [each.curve for each in found.curves] == ["ricker", "hockey_stick", "beverton_holt"]
    assert "crashes drive the risk" in said(found)
    certain = check(study.replace({"fit.carry_uncertainty": False}))
    [crashes] = certain.cautions
    assert "crashes drive the risk" in crashes.text
    assert crashes.remedy.changes == {"fit.curve": "hockey_stick"}


def test_a_brood_table_s_harvest_rate_is_used():
    found = check(case("harvest_ignored"))
    assert found.scenario["harvest.rate_pct"] == 60
    assert found.setup.used["create.harvest_pct"].source == "From the table"


@pytest.mark.parametrize(("name", "multiple"), [("catch", 3), ("Total run", 4)])
def test_so_is_the_rate_that_its_catch_or_run_gives(name, multiple):
    study = study_of([[*HEADER, name], *([*row, multiple * row[1]] for row in BROODS)])
    assert create_scenario(study, "stock_recruit")["harvest.rate_pct"] == 75


def test_without_a_rate_the_scenario_is_unlike_its_river_and_the_implied_rate_mends_it():
    study = case("goal_bins")
    [caution] = check(study).cautions
    assert "does not resemble the river" in caution.text
    assert "does not resemble" in " ".join(solve(check(study).scenario).notices)
    for rate, unlike in ((1, True), (78, False)):
        edited = check(study).scenario.replace({"harvest.rate_pct": rate})
        assert ("does not resemble" in " ".join(solve(edited).notices)) == unlike
    assert "resemble" not in said(check(study.replace(caution.remedy.changes)))


def test_a_stock_that_is_given_its_own_harvest_rate_resembles_its_river():
    rng, stock = np.random.default_rng(0), Stock("beverton_holt", 4, 1500, 0)
    tables = [stock.table(30, rng).replace({"create.harvest_pct": 45}) for _ in range(20)]
    assert sum("resemble" in said(check(table)) for table in tables) <= 1


def test_hatchery_spawners_are_named_and_can_be_kept():
    study = case("hatchery", {"create.method": "one_curve"})
    found = check(study)
    [caution] = found.cautions
    assert "without its hatchery fish, which were 42%" in caution.text
    kept = check(study.replace(caution.remedy.changes))
    assert kept.result.estimates["median_spawners"].value == approx(577, rel=0.05)
    assert "count hatchery fish" in said(kept)
    [in_scenario] = found.result.cautions
    assert found.scenario.replace(in_scenario.remedy.changes).differences(kept.scenario) == []


def test_smolts_become_adults_by_their_survival(answer, tmp_path):
    assert answer("reconstruct", CASES / "smolts.csv")["recruits"][0] == approx(35464 * 0.0244)
    for flags in ([], ["--recruits", "Smolts"]):
        saving = ["--model", "stock_recruit", "--save", tmp_path / "s.scenario"]
        answer("create", CASES / "smolts.csv", *saving, *flags)
        assert 500 < answer("run", tmp_path / "s.scenario")["stochastic"]["median_spawners"] < 1500


@pytest.mark.parametrize(
    ("name", "cell", "share"),
    [
        ("SAR", 0.024, 0.024),
        ("SAR", 0.8, 0.008),
        ("SAR %", 0.2, 0.002),
        ("Marine survival", 3, 0.03),
    ],
)
def test_survival_is_read_in_its_own_unit(name, cell, share):
    rows = [["Brood year", "Spawners", "Smolts", name], *([*row, cell] for row in BROODS)]
    assert by_year(broods_of(rows))[1990] == approx(3100 * share)


def test_smolts_without_survival_ask_for_it():
    rows = [["Brood year", "Spawners", "Smolts"], *BROODS]
    with pytest.raises(InputError, match="smolts are not adults"):
        broods_of(rows)
    assert by_year(broods_of(rows, {"reconstruction.smolt_survival_pct": 2}))[1990] == 62
    as_recruits = study_of([["Brood year", "Spawners", "Smolt recruits"], *BROODS])
    assert set(fit_study(as_recruits)[1][0].reference_points().values()) == {None}
    for step in (BENCHMARKS.ask, ESCAPEMENT_GOAL.ask, VIABILITY.ask):
        with pytest.raises(InputError, match="not adults"):
            step(as_recruits, Control())


def test_yield_is_withheld_when_recruits_are_after_harvest(answer):
    record = answer("fit", CASES / "after_harvest.csv")
    assert {fit[k] for fit in record["fits"] for k in ("msy_spawners", "msy_rate_pct")} == {None}
    assert "after harvest" in record["cautions"][0]
    for step in (ESCAPEMENT_GOAL.ask, HATCHERY_SPAWNERS.ask):
        with pytest.raises(InputError, match="after harvest"):
            step(case("after_harvest"), Control())


@pytest.mark.parametrize(("escaping", "counted"), [(1, "after_harvest"), (0.6, "before_harvest")])
def test_recruits_by_age_that_only_make_up_the_spawners_are_after_harvest(escaping, counted):
    spawners = {year: 500 + 37 * (year % 11) for year in range(1980, 2010)}
    rows = [
        [y, spawners[y], *(spawners[y + age] / 2 / escaping for age in (3, 4))]
        for y in range(1980, 2004)
    ]
    assert broods_of([["Brood year", "Spawners", "r3", "r4"], *rows]).counted == counted


def test_a_scenario_remembers_that_its_recruits_were_after_harvest(tmp_path):
    save(check(case("after_harvest")).scenario, tmp_path / "s.scenario")
    assert "counted after harvest" in " ".join(solve(load(tmp_path / "s.scenario")).notices)


def test_a_name_or_the_later_spawners_show_that_recruits_are_after_harvest():
    assert (
        broods_of([["BY", "Esc", "Recruits to spawning grounds"], *BROODS]).counted
        == "after_harvest"
    )
    later = [[y, s, BROODS[k + 4][1]] for k, (y, s, _) in enumerate(BROODS[:-4])]
    rows = [*later, *([y, s, ""] for y, s, _ in BROODS[-4:])]
    assert broods_of([HEADER, *rows]).counted == "after_harvest"
    assert broods_of([[*HEADER, "catch"], *([*row, 0] for row in rows)]).counted == "before_harvest"


def test_the_goal_s_interval_is_not_set_by_its_bins():
    [view] = ESCAPEMENT_GOAL.ask(case("goal_bins"), Control())
    assert view.table.rows()[1][4:] == approx([756, 960], abs=1)


def test_a_stock_below_replacement_has_no_goal_but_can_be_a_scenario():
    study = case("below_replacement", {"fit.curve": "ricker", "fit.carry_uncertainty": False})
    with pytest.raises(InputError, match="no surplus"):
        ESCAPEMENT_GOAL.ask(study, Control())
    fit, solution = fit_study(study)[1][0], solve(check(study).scenario)
    yearly = solution.deterministic
    assert fit.productivity < 1
    assert yearly["recruits"].to_numpy() == approx(
        fit.recruits(yearly["spawners"].to_numpy()), rel=1e-3
    )
    assert solution.stochastic["quasi_extinction_risk"] > 0.99


def test_counts_in_thousands_are_not_taken_for_an_extinct_stock():
    rows = [[year, spawners / 100, recruits / 100] for year, spawners, recruits in BROODS]
    assert "in thousands" in said(check(study_of([HEADER, *rows])))


def test_recruits_in_another_unit_are_implausible():
    rows = [[year, spawners, 50 * recruits] for year, spawners, recruits in BROODS]
    view = FIT.ask(study_of([HEADER, *rows]), Control())[0]
    assert "higher than is plausible" in said(view)


def test_two_periods_usually_finds_a_real_change():
    rng, found = np.random.default_rng(0), []
    for _ in range(40):
        before, after = (Stock("beverton_holt", 6, b, 0, 0.3).history(20, rng) for b in (3000, 800))
        rows = np.column_stack([1960 + np.arange(40), *np.hstack([before, after]).round()])
        data = fit_study(study_of([HEADER, *rows.astype(int).tolist()]))[1][0].data
        found.append(change_between(data, 1980)[AVERAGED][1].either < 0.05)
    assert binomtest(sum(found), len(found), 0.5, alternative="greater").pvalue < 0.01
