import numpy as np
import pytest

from popcycle_app.analysis.rebuilding import Rebuilding, at_rate, find_rebuilding
from popcycle_app.engine.threads import Control
from popcycle_app.models.cohort.inputs import SCHEMA
from popcycle_app.models.solve import solve

# In the deterministic run, spawners settle at 2,000 x (1 - rate - 1/4).
CALM = SCHEMA.new({
    "variation.error": "none", "harvest.management_error": False, "recruitment.spawners": "all",
    "setup.years": 200, "setup.iterations": 1, "setup.lower_threshold": 0,
    "setup.upper_threshold": 710,
})  # fmt: skip


def search(scenario, changes=None):
    return find_rebuilding(scenario.replace(changes or {}), Control())


@pytest.mark.parametrize(
    ("changes", "answer", "binding"),
    [
        ({}, 39, ["upper"]),
        ({"setup.lower_threshold": 410, "setup.upper_threshold": 10}, 54, ["lower"]),
        ({"setup.upper_threshold": 1600}, None, ["upper"]),
        ({"rebuilding.last_rate_pct": 20}, 20, []),
        ({"rebuilding.search": "capacity"}, 1900, ["upper"]),  # 710 / 0.38 is 1,868
    ],
)
def test_the_answer_equals_the_closed_form(changes, answer, binding):
    found = search(CALM, {"population.start": [80_000, 40_000, 20_000, 7000, 2500], **changes})
    assert (found.answer, found.binding) == (answer, binding)
    assert all(f"the {name} criterion" in found.sentence for name in binding)


def test_each_step_equals_a_single_solve():
    scenario = SCHEMA.new({"harvest.use_breakpoint": True, "harvest.rate_pct": 30})
    found = search(scenario)
    single = solve(scenario.replace({"harvest.rate_pct": 60, "harvest.low_rate_pct": 30}))
    for key, values in found.found.items():
        assert tuple(values[60]) == single.estimates[key]


def test_relative_criteria_start_from_no_harvest():
    scenario = SCHEMA.new({
        "setup.lower_threshold": 700, "setup.upper_threshold": 1200,
        "rebuilding.criteria": "relative", "rebuilding.first_rate_pct": 1,
    })  # fmt: skip
    found, unfished = search(scenario), solve(at_rate(scenario, 0)).estimates
    assert found.lower_limit == pytest.approx(unfished["years_below_lower"].value + 0.05)
    assert found.upper_goal == pytest.approx(unfished["runs_above_upper"].value - 0.10)
    assert found.answer > 0
    assert search(scenario, {"rebuilding.criteria": "absolute"}).answer is None


def test_criteria_are_strict_and_a_gap_below_the_answer_is_pointed_out():
    found = {
        "years_below_lower": np.repeat([[0.06], [0.04], [0.04], [0.05]], 3, axis=1),
        "runs_above_upper": np.repeat([[0.9], [0.9], [0.81], [0.8]], 3, axis=1),
    }
    rebuilding = Rebuilding(CALM, np.array([0, 10, 20, 30]), found, 0.05, 0.8)
    assert (rebuilding.answer, rebuilding.binding) == (20, ["lower", "upper"])
    assert "Some lower rates fail too" in rebuilding.sentence
