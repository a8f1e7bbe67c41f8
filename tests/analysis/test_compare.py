import numpy as np
import pytest
from scipy import stats

from popcycle_app import InputError, load
from popcycle_app.analysis.compare import compare, compare_scenarios
from popcycle_app.analysis.comparison_views import (
    comparison_cautions,
    comparison_tables,
    overlaid_views,
)
from popcycle_app.analysis.tornado import find_tornado
from popcycle_app.common.paths import bundled
from popcycle_app.engine.differences import paired_chances
from popcycle_app.engine.threads import Control
from popcycle_app.models.registry import SCHEMAS, model_of
from popcycle_app.models.solve import solve
from tests import folders
from tests.engine.probes import all_spawners

SWIFT, BASE = SCHEMAS["life_cycle"].new(), SCHEMAS["stock_recruit"].new()
OTHER = BASE.replace({"harvest.rate_pct": 36})


def test_differences_are_paired_by_iteration():
    found = compare([BASE, OTHER], Control())
    base, other = (all_spawners(scenario).mean(axis=0) for scenario in (BASE, OTHER))
    change = other - base
    interval = stats.norm.interval(0.95, change.mean(), stats.sem(change))
    assert found.differences[1]["mean_spawners"] == pytest.approx((change.mean(), *interval))
    assert stats.sem(change) < stats.sem(base) / 3
    assert found.estimates == [solve(scenario).estimates for scenario in (BASE, OTHER)]


def test_runs_of_different_sizes_are_treated_as_independent():
    other = OTHER.replace({"setup.iterations": 700})
    _, low, high = compare([BASE, other], Control()).differences[1]["mean_spawners"]
    errors = [stats.sem(all_spawners(scenario).mean(axis=0)) for scenario in (BASE, other)]
    assert high - low == pytest.approx(2 * stats.norm.ppf(0.975) * np.hypot(*errors))


def test_tables_show_risk_in_points_and_only_the_inputs_that_differ():
    found = compare([BASE, OTHER], Control())
    _, differences, _, inputs = (view.table.rows() for view in comparison_tables(found))
    assert inputs == [["Input", "Untitled (1)", "Untitled (2)"], ["Harvest rate (%)", "37", "36"]]
    base, other = (each["quasi_extinction_risk"].value for each in found.estimates)
    row = next(row for row in differences if row[1] == "Quasi-extinction risk, 100 years (points)")
    assert row[2] == pytest.approx(100 * (other - base))


def test_overlaid_runs_of_different_lengths_line_up_by_year():
    short = BASE.replace({"setup.years": 2, "setup.first_year": 3})
    table = overlaid_views(compare([BASE, short], Control()), Control())[-1].table
    spawners = solve(short).series["spawners"].tolist()
    assert [row[2] for row in table.rows()[1:6]] == [None, None, *spawners, None]


def test_different_models_cannot_be_compared():
    with pytest.raises(InputError, match="one model"):
        compare([BASE, SWIFT], Control())


def tornado(scenario, key):
    view = find_tornado(scenario, model_of(scenario).statistic(key), 20, Control()).view
    return view, {name: rest for name, *rest in view.table.rows()[1:]}


def test_tornado_bars_equal_the_closed_form_largest_first():
    view, rows = tornado(SWIFT, "recruits_per_spawner")
    growth = 1.99705
    assert rows["Smolt passage (%)"] == pytest.approx(
        [60, 90, *np.multiply([0.8, 1.2, 0.4], growth)], abs=1e-4
    )
    assert rows["Prespawn survival (%)"][:4] == pytest.approx(
        [76, 100, 0.8 * growth, growth / 0.95], abs=1e-4
    )
    assert "Rearing capacity (fish)" not in rows  # it has no effect
    swings = [row[4] for row in rows.values()]
    assert swings == sorted(swings, reverse=True)
    assert "Rearing capacity" not in view.chart.categories
    assert "Average egg-to-parr survival (%)" not in rows  # not in use


def test_a_tornado_moves_an_input_only_as_far_as_the_model_allows():
    scenario = BASE.replace({"recruitment.productivity": 1.2, "setup.iterations": 100})
    _, rows = tornado(scenario, "short_term_risk")
    risk = solve(scenario.replace({"recruitment.productivity": 1.08})).estimates["short_term_risk"]
    assert rows["Productivity"][:3] == pytest.approx([1.08, 1.44, 100 * risk.value])
    assert "Random seed" not in rows


CASES = folders.CASES
COHO = load(CASES / "swift_coho_random.scenario")
YALE = load(bundled("scenarios", "life_cycle", "yale_coho.scenario"))


@pytest.mark.parametrize("iterations", [1, 1000])
@pytest.mark.parametrize("order", [1, -1])
def test_a_single_future_is_not_set_beside_random_ones(order, iterations):
    found = compare_scenarios(
        [COHO, YALE.replace({"setup.iterations": iterations})][::order], Control()
    )
    yale = found.estimates[found.names.index("Yale coho")]
    for statistic in model_of(COHO).stochastic:
        assert yale[statistic.key] == found.differences[1][statistic.key] == (None, None, None)
    assert found.differences[1]["average_spawners"].value
    names = {
        view.title: [t.name for t in view.chart.traces] for view in overlaid_views(found, Control())
    }
    assert names["Poor years"] == names["Median spawners"] == ["Swift coho"]
    assert names["Spawners"] == found.names
    assert comparison_cautions(found)[0].remedy.label == "Run all alike"


def test_all_can_be_run_alike():
    found = compare_scenarios([COHO, YALE], Control(), alike=True)
    assert found.estimates[1]["years_below_concern"].value == pytest.approx(0.124, abs=0.001)
    assert not comparison_cautions(found)


def test_a_trace_of_variation_is_not_the_same_variation():
    trace = COHO.replace({"ocean.variation": "none", "freshwater.prespawn_cv_pct": 1})
    [caution] = comparison_cautions(compare_scenarios([COHO, trace], Control()))
    assert "in one scenario and not in another" in caution.text


def test_a_difference_that_no_iteration_shows_is_not_certain():
    pair = [load(CASES / f"rate{rate}.scenario") for rate in (10, 11)]
    found = compare(pair, Control()).differences[1]
    assert found["short_term_risk"] == pytest.approx((0, -0.004, 0.004), abs=0.0003)
    assert compare(pair[:1] * 2, Control()).differences[1]["short_term_risk"] == (0, 0, 0)


@pytest.mark.parametrize(("gain", "loss"), [(0.001, 0), (0.003, 0.001), (0.1, 0.05)])
def test_intervals_of_paired_chances_cover(gain, loss):
    rng, covered = np.random.default_rng(0), []
    for _ in range(400):
        draws = rng.random(1000)
        scores, base = 1.0 * (draws < gain), 1.0 * (draws > 1 - loss)
        _, low, high = paired_chances(float(np.mean(scores - base)), scores, base)
        covered.append(low <= gain - loss <= high)
    assert np.mean(covered) >= 0.92
