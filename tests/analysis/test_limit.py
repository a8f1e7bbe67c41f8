import pytest

from popcycle_app import InputError
from popcycle_app.analysis.limit import find_limit, read_goal
from popcycle_app.analysis.variables import find_variable
from popcycle_app.engine.threads import Control
from popcycle_app.models.registry import SCHEMAS
from popcycle_app.models.solve import solve

SWIFT, TULE = SCHEMAS["life_cycle"].new(), SCHEMAS["stock_recruit"].new()
SMOLTS = "freshwater.smolt_passage_pct"


def limit(scenario, key, low, high, goal):
    variable = find_variable(scenario, key)
    return find_limit(scenario, variable, low, high, read_goal(scenario, goal), Control())


def test_break_even_smolt_passage_equals_the_closed_form():
    # Equilibrium = capacity x spawners per parr - capacity / parr per spawner.
    rest = 0.029 * 0.89 * 0.97 * 0.98 * 0.8 * 0.95
    passage = 100 * (300 + 68_172 / (2100 * 0.068)) / (68_172 * rest)
    found = limit(SWIFT, SMOLTS, 0, 100, "equilibrium>=300")
    assert found.crossings == [(pytest.approx(passage, abs=1e-6), True, None, None)]
    assert f"must be at least {passage:.2f}%." in found.sentence


def test_a_random_limit_meets_its_goal_and_its_interval_holds_a_larger_runs_answer():
    (crossing,) = limit(TULE, "harvest.rate_pct", 0, 70, "quasi_extinction_risk<=5%").crossings
    at, beyond = (
        solve(TULE.replace({"harvest.rate_pct": rate})).estimates["quasi_extinction_risk"].value
        for rate in (crossing.value, crossing.value + 0.001)
    )
    assert at <= 0.05 < beyond
    assert crossing.low < crossing.value < crossing.high < crossing.low + 5
    larger = TULE.replace({"setup.iterations": 20_000, "setup.seed": 2})
    low, high = (
        solve(larger.replace({"harvest.rate_pct": rate})).estimates["quasi_extinction_risk"].value
        for rate in (crossing.low, crossing.high)
    )
    assert low < 0.05 < high


@pytest.mark.parametrize(
    ("goal", "start"), [("equilibrium>=1e6", "No"), ("equilibrium>=0", "Every")]
)
def test_a_range_without_an_answer_says_which_way(goal, start):
    found = limit(SWIFT, SMOLTS, 0, 100, goal)
    assert not found.crossings
    assert found.sentence.startswith(f"{start} value")


def test_two_answers_are_both_given():
    scenario = TULE.replace({"setup.iterations": 1})
    found = limit(scenario, "harvest.rate_pct", 0, 70, "wild_harvest>=100")
    assert [crossing.met_above for crossing in found.crossings] == [True, False]
    assert "more than one answer" in found.sentence


def test_a_whole_input_has_a_whole_answer():
    # 1.99705 x 0.95^dams is 1.025 at 13 dams and 0.974 at 14.
    found = limit(SWIFT, "freshwater.mainstem_dams", 0, 20, "recruits_per_spawner>1")
    assert [crossing.value for crossing in found.crossings] == [13]


@pytest.mark.parametrize(
    ("scenario", "goal", "words"),
    [
        (TULE, "quasi_extinction_risk<=5", "0.05 or 5%"),
        (TULE, "mean_spawners>=5%", "not a percentage"),
        (TULE, "mean_spawner>=300", "did you mean mean_spawners"),
        (TULE, "mean_spawners=300", "written like"),
        (SWIFT, "quasi_extinction_risk<0.05", "setup.iterations"),
    ],
)
def test_a_goal_that_could_mislead_is_refused(scenario, goal, words):
    with pytest.raises(InputError, match=words):
        read_goal(scenario, goal)


def test_a_result_that_the_scenario_lacks_meets_no_goal():
    with pytest.raises(InputError, match="no value in this range"):
        limit(SWIFT, "harvest.ocean_pct", 0, 100, "pni>=0.67")


def test_a_run_without_a_limit_is_above_any_target():
    growing = SWIFT.replace({"reproduction.curve": "density_independent"})
    # Each spawner gives 1.99705 / 2 spawners at 75% passage, and the run grows once that passes 1.
    (crossing,) = limit(growing, SMOLTS, 0, 100, "equilibrium>=1e9").crossings
    assert crossing.value == pytest.approx(75 * 2 / 1.99705, rel=1e-5)


def test_a_program_with_no_fish_does_not_meet_its_pni_goal():
    run = SWIFT.replace({"hatchery.program": "integrated", "hatchery.import_years": 0})
    found = limit(run, "ocean.survival_pct", 0, 10, "pni>=0.9999")
    assert found.has_gaps
    assert found.sentence.endswith("the goal is not judged.")
    assert all(crossing.met_above for crossing in found.crossings)
    assert not found.met_at_start


def test_a_break_even_is_found_beside_a_value_that_has_no_result():
    run = SWIFT.replace({"hatchery.program": "integrated"})
    near, far = (limit(run, "hatchery.smolts", *r, "pni>=0.67") for r in ((1, 2e5), (0, 1e8)))
    assert [c.value for c in far.crossings] == [pytest.approx(near.crossings[0].value, abs=0.01)]
