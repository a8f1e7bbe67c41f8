import numpy as np
import pytest

from build_scripts.validation.stock_recruit import RATES, RISK_100, example
from popcycle_app import InputError
from popcycle_app.analysis import batch
from popcycle_app.analysis.sweep import (
    listed_axis,
    run_sweep,
    stepped_axis,
    sweep_cautions,
    sweep_view,
)
from popcycle_app.analysis.variables import find_variable
from popcycle_app.engine.threads import Canceled, Control
from popcycle_app.models.registry import SCHEMAS
from popcycle_app.models.solve import solve

SWIFT = SCHEMAS["life_cycle"].new()
SMOLTS, ADULTS = "freshwater.smolt_passage_pct", "freshwater.adult_passage_pct"


def swept(scenario, vary, control=None):
    axes = [listed_axis(find_variable(scenario, key), values) for key, values in vary.items()]
    return run_sweep(scenario, axes, control or Control())


@pytest.mark.parametrize("side_by_side", [True, False])
@pytest.mark.parametrize(
    ("model", "changes", "vary"),
    [
        ("life_cycle", {"ocean.variation": "normal"}, {SMOLTS: [40, 75, 90], ADULTS: [60, 80]}),
        ("stock_recruit", {}, {"harvest.rate_pct": [20, 50], "setup.years": [10, 31]}),
        ("cohort", {}, {"harvest.rate_pct": [0, 45], "recruitment.capacity": [500, 3000]}),
    ],
)
def test_each_point_equals_a_single_solve(model, changes, vary, side_by_side, monkeypatch):
    monkeypatch.setattr(batch, "_SMALL", 10**9 * side_by_side)
    scenario = SCHEMAS[model].new({"setup.iterations": 601, **changes})
    for row in swept(scenario, vary).rows():
        point = {key: row[key] for key in vary}
        single = solve(scenario.replace(point)).estimates
        assert row == point | {key: estimate.value for key, estimate in single.items()}


@pytest.mark.parametrize("category", RISK_100)
def test_table_18_is_a_sweep_of_each_example(category):
    """Its 20-year risks need the prior spawners to follow the rate: see the validation page."""
    scenario = example(f"tule_category_{category.lower()}").replace({"setup.iterations": 5000})
    risks = [
        row["quasi_extinction_risk"] for row in swept(scenario, {"harvest.rate_pct": RATES}).rows()
    ]
    assert risks == pytest.approx(RISK_100[category], abs=0.04)


@pytest.mark.parametrize("method", ["equations", "spreadsheet_2011"])
def test_risk_never_falls_as_a_fixed_rate_rises(method):
    scenario = example("tule_category_b").replace({"setup.method": method})
    rows = swept(scenario, {"harvest.rate_pct": np.arange(0, 80, 0.5)}).rows()
    for key in ("quasi_extinction_risk", "short_term_risk"):
        risks = [row[key] for row in rows]
        assert risks == sorted(risks)
        assert risks[-1] - risks[0] > 0.9


def test_one_iteration_has_no_chances():
    (row,) = swept(SWIFT, {SMOLTS: [75]}).rows()
    assert row["mean_spawners"] == pytest.approx(row["average_spawners"])
    assert "quasi_extinction_risk" not in row


def test_the_heat_map_is_indexed_by_its_two_inputs():
    heat = sweep_view(swept(SWIFT, {SMOLTS: [40, 75, 90], ADULTS: [60, 80]})).chart.heat
    single = solve(SWIFT.replace({SMOLTS: 90, ADULTS: 60}))
    assert (heat.x[2], heat.y[0], heat.z[2, 0]) == (
        90,
        60,
        single.estimates["average_spawners"].value,
    )


def test_other_shares_keep_their_proportions():
    (row,) = swept(SWIFT, {"ages.ocean_age_pct[3]": [20]}).rows()
    single = solve(SWIFT.replace({"ages.ocean_age_pct": [0, 20, 20, 60]}))
    assert row["average_spawners"] == single.estimates["average_spawners"].value


def test_two_shares_of_one_list_cannot_both_be_set():
    with pytest.raises(InputError, match="only one share"):
        swept(SWIFT, {"ages.ocean_age_pct[2]": [20], "ages.ocean_age_pct[3]": [20]})


@pytest.mark.parametrize(
    ("ends", "values"),
    [((0, 0.3, 0.1), [0, 0.1, 0.2, 0.3]), ((50, 10, -25), [50, 25]), ((5, 5, 1), [5])],
)
def test_steps_include_the_stop_and_carry_no_rounding_noise(ends, values):
    assert stepped_axis(find_variable(SWIFT, SMOLTS), *ends).values == values


@pytest.mark.parametrize(
    "ends", [(0, 101, 1), (0, 100, 0), (0, 100, -1), (0, 100, 0.001), (0, 100, 1e-300)]
)
def test_a_bad_range_is_refused(ends):
    with pytest.raises(InputError):
        stepped_axis(find_variable(SWIFT, SMOLTS), *ends)


@pytest.mark.parametrize(
    "vary",
    [
        {"harvest.rate_pct": np.linspace(0, 80, 400), "variation.variance": np.linspace(0, 1, 400)},
        {"recruitment.productivity": [3, 2, 1]},
        {"harvest.breaks[1]": [20_000, 200_000]},
    ],
)
def test_a_sweep_past_the_limits_is_refused_before_any_work(vary):
    control = Control()
    control.stop.set()  # any work would now raise Canceled
    with pytest.raises(InputError):
        swept(SCHEMAS["stock_recruit"].new(), vary, control)
    with pytest.raises(Canceled):
        swept(SWIFT, {SMOLTS: [50]}, control)


def test_a_sweep_says_when_a_schedule_overrides_its_input():
    plain = SCHEMAS["life_cycle"].new()
    scheduled = plain.replace({"schedule.ocean.survival_pct": [[3, 2.5]]})

    def said(scenario):
        axis = listed_axis(find_variable(scenario, "ocean.survival_pct"), [1, 3])
        return " ".join(c.text for c in sweep_cautions(run_sweep(scenario, [axis], Control())))

    assert "follows its schedule from year 3" in said(scheduled)
    assert "schedule" not in said(plain)
