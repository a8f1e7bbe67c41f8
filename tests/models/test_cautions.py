"""Cautions: that they come when they should, say the right figures, and are otherwise absent."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from popcycle_app import load
from popcycle_app.analysis.variables import find_variable
from popcycle_app.engine.threads import Control
from popcycle_app.models import input_cautions
from popcycle_app.models.opening import example_paths
from popcycle_app.models.registry import SCHEMAS, model_of
from popcycle_app.models.solve import solve
from popcycle_app.questions.scenario import choices as explore
from popcycle_app.questions.scenario.break_even import BREAK_EVEN
from popcycle_app.questions.scenario.sweep import SWEEP
from popcycle_app.questions.scenario.what_matters_most import WHAT_MATTERS_MOST
from tests import folders

CASES = folders.CASES
CRASHING, COHO = (
    load(CASES / f"{name}.scenario") for name in ("overcompensation", "swift_coho_random")
)
SWIFT, TULE, COHORT = (SCHEMAS[name].new() for name in ("life_cycle", "stock_recruit", "cohort"))
MATRIX = TULE.replace({"harvest.rule": "matrix"})
RANDOM = {"ocean.variation": "normal", "setup.iterations": 1000}


def said(found):
    return " ".join(caution.text for caution in found.cautions)


def swept(scenario, key, low, high, step, **more):
    ends = {"input": key, "from": low, "to": high, "step": step}
    settings = {f"explore.sweep_{k}": v for k, v in ends.items()}
    settings |= {f"explore.{k}": v for k, v in more.items()}
    return SWEEP.ask(scenario.replace(settings), Control())[0]


@pytest.mark.parametrize(
    "path", [p for m in SCHEMAS for p in example_paths(m)], ids=lambda p: p.stem
)
def test_the_examples_have_none(path):
    scenario = load(path)
    assert solve(scenario).cautions == ()
    if scenario.schema.name == "life_cycle":
        varied = scenario.replace({**model_of(scenario).variation(scenario.values), **RANDOM})
        varied = scenario if scenario["calibration.draws"] else varied  # it has its own
        passage = find_variable(varied, model_of(varied).usual_variable(varied.values))
        varied = varied.replace(explore.suggested_range(varied, "explore.sweep", passage))
        assert solve(varied).cautions == ()
        varied = varied.replace(
            {"explore.result": "mean_spawners"} if varied["calibration.draws"] else {}
        )
        for analysis in (SWEEP.ask, WHAT_MATTERS_MOST.ask):
            assert not analysis(varied, Control())[0].cautions


@pytest.mark.parametrize(
    ("base", "key", "typed", "meant"),
    [
        (SWIFT, "freshwater.smolt_passage_pct", 0.75, 75),
        (SWIFT, "freshwater.prespawn_pct", 1, 100),
        (SWIFT, "ocean.survival_pct", 0.029, 2.9),
        (TULE, "harvest.rate_pct", 0.37, 37),
        (MATRIX, "harvest.matrix_rates_pct", [[0.1] * 4] * 4, [[10] * 4] * 4),
        (COHORT, "population.maturation_pct", [0.01, 0.15, 0.7, 1], [1, 15, 70, 100]),
    ],
)
def test_a_fraction_typed_for_a_percentage(base, key, typed, meant):
    caution = solve(base.replace({key: typed})).cautions[0]
    assert "is a percentage" in caution.text
    assert caution.remedy.changes == {key: meant}


@pytest.mark.parametrize(
    ("base", "changes", "words"),
    [
        (TULE, {"recruitment.productivity": 80}, "higher than is plausible"),
        (COHORT, {"recruitment.productivity": 80}, "higher than is plausible"),
        (SWIFT, {"ocean.survival_pct": 60}, "more than is plausible"),
        (SWIFT, {"harvest.ocean_age_scalars": [1, 1, 1, 1, 10]}, "held to 100%"),
        (TULE, {"recruitment.max_recruits": 1500}, "cuts off the best broods"),
        (TULE, {"harvest.rate_pct": 80}, "80% averages 76.8%"),
        (TULE, {"setup.iterations": 30}, "only 30 iterations"),
        (
            TULE,
            {
                "variation.variance": 12,
                "recruitment.max_spawners": 0,
                "recruitment.max_recruits": 0,
            },
            "A few iterations with very many fish",
        ),
    ],
)
def test_each_has_its_words(base, changes, words):
    assert words in said(solve(base.replace(changes)))


def test_clipping_that_moves_a_mean_is_pointed_out():
    clipped = solve(COHO.replace({"freshwater.parr_to_smolt_cv_pct": 30}))
    assert "averages 88.0% in the simulations, not 100%" in said(clipped)  # 100 - 30 / sqrt(2 pi)
    assert not solve(COHO.replace({"freshwater.parr_to_smolt_cv_pct": 2})).cautions
    assert "below 0" in said(solve(COHO.replace({"ocean.cv_pct": 71})))


def test_clipped_means_equal_numerical_integration():
    for mean, cv, most in ((95, 0.2, 100), (3, 1.5, 100), (500, 0.9, np.inf)):
        expected = stats.norm(mean, mean * cv).expect(lambda x, most=most: min(max(x, 0), most))
        assert input_cautions.clipped_normal_mean(mean, cv, most) == approx(expected, rel=1e-5)
    draws = stats.lognorm(1, scale=50 * np.exp(-0.5))
    capped = draws.expect(lambda x: min(x, 100))
    assert 50 * input_cautions.capped_lognormal_share(50, 1, 100) == approx(capped, rel=1e-5)


def test_a_ricker_curve_s_crashes_are_named_with_the_other_curves_answers():
    [caution] = solve(CRASHING).cautions
    assert "crashes drive the risk, which is 32.2% at 0% harvest" in caution.text
    levelled = solve(CRASHING.replace({**caution.remedy.changes, "harvest.rate_pct": 0}))
    risk = levelled.estimates["quasi_extinction_risk"].value
    assert f"{100 * risk:.1f}% for Beverton-Holt" in caution.text
    assert not levelled.cautions
    assert not solve(TULE.replace({"recruitment.curve": "ricker"})).cautions


def test_a_range_of_fractions_is_pointed_out():
    assert "is a percentage" in said(swept(SWIFT, "freshwater.smolt_passage_pct", 0.5, 0.9, 0.1))


def test_a_sweep_marks_the_highest_rate():
    view = swept(CRASHING, "harvest.rate_pct", 0, 100, 20)
    assert ("Highest harvest rate (80%)", 80) in [
        (mark.name, mark.value) for mark in view.chart.marks
    ]
    assert "above that are capped" in said(view) and "crashes" in said(view)
    assert not swept(TULE, "harvest.rate_pct", 0, 70, 10).cautions


@pytest.mark.parametrize(
    "second", [{}, {"second_input": "setup.seed", "second_from": 1, "second_to": 2}]
)
def test_a_risk_that_rises_with_survival_is_explained(second):
    unfished = CRASHING.replace({"harvest.rate_pct": 0})
    view = swept(unfished, "recruitment.improvement_pct", -60, 60, 30, **second)
    assert "as gain in survival rises from -60% to 60%, which is the wrong way round" in said(view)
    assert "a large run leaves few recruits" in said(view)


def test_a_tornado_and_a_break_even_say_so_too():
    scenario = CRASHING.replace({
        "harvest.rate_pct": 0, "explore.limit_input": "harvest.rate_pct", "explore.limit_to": 70,
        "explore.goal": "at_most", "explore.target": 20, "explore.swing_pct": 50,
    })  # fmt: skip
    assert "crashes" in said(BREAK_EVEN.ask(scenario, Control())[0])
    assert "wrong way round" in said(WHAT_MATTERS_MOST.ask(scenario, Control())[0])


@pytest.mark.parametrize("releases", [{"adults": 200, "adult_years": 10}, {"adults": 0}])
def test_the_empty_years_before_a_reintroduction_are_no_extinction(releases):
    changes = {f"releases.{key}": value for key, value in releases.items()}
    scenario = SWIFT.replace({**RANDOM, **changes, "setup.risk_start_year": 1})
    assert solve(scenario).estimates["quasi_extinction_risk"].value == 0
    strays = scenario.replace({"ages.prior_spawners": [0, 0, 5, 0, 0, 5]})
    assert solve(strays).estimates["quasi_extinction_risk"].value == 0
    empty = scenario.replace({"releases.adults": 0, "releases.smolts": 0})
    assert solve(empty).estimates["quasi_extinction_risk"].value == 1


def test_nor_are_those_before_strays_colonize_a_river():
    empty = TULE.replace({"population.prior_spawners": [0] * 6, "variation.variance": 0})
    assert solve(empty).estimates["short_term_risk"].value == 1
    colonized = solve(empty.replace({"hatchery.stray_pct": 0.3}))
    assert colonized.estimates["runs_below_threshold"].value == 0
    assert colonized.estimates["quasi_extinction_risk"].value == 0


def test_ages_beyond_the_prior_broods_are_cautioned():
    old = SCHEMAS["life_cycle"].new({
        "ages.smolt_age_pct": [0, 20, 80, 0], "ages.ocean_age_pct": [0, 0, 0, 50, 50],
        "ages.prior_spawners": [476] * 6,
    })  # fmt: skip
    assert any("40.0% of adults are older than 6" in each.text for each in solve(old).cautions)


@pytest.mark.parametrize(
    ("base", "key", "more"),
    [
        *(
            (SWIFT, f"releases.{stage}", {"releases.egg_years": 1})
            for stage in ("adults", "eggs", "smolts")
        ),
        *(
            (SWIFT, f"hatchery.{key}", {"hatchery.program": "segregated"})
            for key in ("smolts", "prior_smolts")
        ),
        (TULE, "hatchery.releases", {}),
    ],
)
def test_an_absurd_release_is_pointed_out(base, key, more):
    assert "1,000,000,000,000" in said(solve(base.replace({**more, key: 1e12})))
    assert "for one river" not in said(solve(base.replace({**more, key: 100_000})))


@pytest.mark.parametrize(("homing", "is_lower"), [(100, True), (50, False)])
def test_a_program_that_takes_more_wild_fish_than_it_gives_is_pointed_out(homing, is_lower):
    wild = SWIFT.replace({"ages.prior_spawners": [450] * 6, "releases.smolts": 0})
    program = {"hatchery.program": "integrated", "hatchery.pnob_pct": 100}
    result = solve(wild.replace(program | {"hatchery.homing_pct": homing}))
    assert (result.series["spawners"][-1] < solve(wild).series["spawners"][-1]) == is_lower
    assert ("lowers the run" in said(result)) == is_lower
