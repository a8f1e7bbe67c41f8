"""More of a good thing never harms an example. Where a result does reverse, the reason is right."""

import numpy as np
import pytest
from pytest import approx

from popcycle_app import InputError, load
from popcycle_app.analysis.variables import all_variables, with_values
from popcycle_app.engine.threads import Control
from popcycle_app.models.opening import example_paths
from popcycle_app.models.registry import SCHEMAS, model_of
from popcycle_app.models.solve import evaluate, solve
from tests.models.test_cautions import said, swept

EXAMPLES = {path.stem: load(path) for model in SCHEMAS for path in example_paths(model)}
SPREADSHEET = EXAMPLES["tule_category_b"].replace({"setup.iterations": 200})


def mean_spawners(scenario):
    statistic = model_of(scenario).statistic("mean_spawners")
    return evaluate(scenario, [statistic], Control(threads=1))[0][statistic.key].value


@pytest.mark.parametrize("name", EXAMPLES)
def test_spawners_follow_each_input_that_helps_or_harms(name):
    scenario, moved = EXAMPLES[name].replace({"setup.iterations": 64}), 0
    whole = mean_spawners(scenario)
    for variable in all_variables(scenario):
        if not variable.input.effect:
            continue
        try:
            lowered = with_values(scenario, (variable, variable.read(scenario) * 0.75))
        except InputError:
            continue
        change = mean_spawners(lowered) / whole - 1
        assert change * {"helps": -1, "harms": 1}[variable.input.effect] > -1e-9, variable.name
        moved += change != 0
    assert moved


def test_a_higher_normal_rate_puts_more_years_at_the_low_rate():
    scenario = EXAMPLES["rule_puget_sound"].replace({"setup.iterations": 1000})
    view = swept(scenario, "harvest.normal_rate_pct", 60, 90, 30, result="mean_spawners")
    assert "wrong way round" in said(view) and "more years are fished at the low rate" in said(view)
    at_60, at_90 = (
        solve(scenario.replace({"harvest.normal_rate_pct": rate})).spread.tiers[1].value
        for rate in (60, 90)
    )
    assert at_90 > at_60 + 0.05


@pytest.mark.parametrize("rho", [1, -1])
def test_a_risk_of_0_from_residuals_that_never_vary_is_flagged(rho):
    result = solve(SPREADSHEET.replace({"variation.autocorrelation": rho}))
    assert result.estimates["quasi_extinction_risk"].value == 0
    (caution,) = result.cautions
    assert "only 0% of the variance" in caution.text
    assert "of the variance" not in said(solve(result.scenario.replace(caution.remedy.changes)))


def test_the_share_of_the_variance_is_that_of_the_spreadsheets_recursion():
    rho, hatchery, wild = 0.99, 0.0, []
    for _ in range(7 + SPREADSHEET["setup.years"]):
        hatchery = rho**2 * hatchery + 1 - rho**2
        wild.append(rho**2 * hatchery + 1 - rho**2)
    slow = SPREADSHEET.replace({"variation.autocorrelation": rho})
    assert f"only {np.mean(wild):.0%} of the variance" in said(solve(slow))
    for change in (
        {"variation.autocorrelation": 0.95},
        {"variation.variance": 0},
        {"setup.iterations": 1},
    ):
        assert "of the variance" not in said(solve(slow.replace(change)))


def series(name, changes):
    return solve(EXAMPLES[name].replace({"setup.iterations": 1, **changes})).series


def test_a_scheduled_target_outlasts_the_years_of_broodstock():
    changes = {"hatchery.years": 3, "schedule.hatchery.smolts": [[10, 20_000]]}
    smolts = series("hatchery_integrated", changes)["program_smolts"]
    assert not smolts[3:9].any() and smolts[-1] == approx(20_000)


def test_smolts_include_those_released_below_the_projects():
    found = series("hatchery_integrated", {"reproduction.capacity": 0, "releases.smolts": 0})
    assert found["program_smolts"][0] > 0
    assert found["smolts"][2] == found["smolts_past_project"][2] == found["program_smolts"][0]


def test_a_weir_with_a_goal_of_100_percent_removes_none():
    removed = [
        series("hatchery_segregated", {"hatchery.phos_goal_pct": goal})["weir_removed"].sum()
        for goal in (5, 100)
    ]
    assert removed[0] > 0 == removed[1]


def test_natural_only_changes_what_is_counted_but_not_the_mean():
    scenario = EXAMPLES["hatchery_segregated"].replace(
        {"setup.iterations": 100, "setup.whole_fish": True, "reproduction.capacity": 0}
    )
    both, natural = (solve(scenario.replace({"setup.natural_only": on})) for on in (False, True))
    assert natural.estimates["mean_spawners"] == both.estimates["mean_spawners"]
    assert natural.spread.percentiles[50][-1] == 0 < both.spread.percentiles[50][-1]
    assert [r.estimates["true_extinction_risk"].value for r in (both, natural)] == [0, 1]
