"""What to measure, comparisons, sweeps and break-even values, where inputs have ranges."""

import re
from statistics import NormalDist

import numpy as np
import pytest
from pytest import approx

from popcycle_app import save
from popcycle_app.analysis.compare import compare_scenarios
from popcycle_app.analysis.comparison_views import comparison_cautions, comparison_tables
from popcycle_app.analysis.variables import find_variable, with_values
from popcycle_app.common.numbers import MISSING
from popcycle_app.engine.threads import Control
from popcycle_app.engine.variance_shares import share_of
from popcycle_app.questions.scenario.break_even import BREAK_EVEN
from tests.models.life_cycle.simple_rivers import CONDUIT, WILD
from tests.models.life_cycle.test_basin import basin

Z90 = NormalDist().inv_cdf(0.95)
SMOLTS, FITNESS, OCEAN = "releases.smolts", "releases.smolt_fitness", "ocean.survival_pct"
# Spawners are the product of two lognormal inputs, whose logarithms have these deviations.
SPREADS = {SMOLTS: np.log(2) / Z90, FITNESS: np.log(1.5) / Z90}
PRODUCT = CONDUIT.replace({
    f"range.{SMOLTS}": [500, 2000], FITNESS: 0.3, f"range.{FITNESS}": [0.2, 0.45],
    "range.reproduction.fecundity": [3000, 5000], "setup.iterations": 50_000,
})  # fmt: skip


@pytest.fixture
def file(tmp_path):
    def saved(scenario, name="a"):
        save(scenario, path := tmp_path / f"{name}.scenario")
        return path

    return saved


@pytest.mark.parametrize(("result", "within"), [("mean_spawners", 1), ("ending_spawners", 4)])
def test_the_shares_of_a_product_of_lognormals_are_known(result, within, file, answer):
    rows = answer("sensitivity", file(PRODUCT), "--result", result)["rows"]
    assert [row["key"] for row in rows] == [SMOLTS, FITNESS, "reproduction.fecundity"]
    variance, fifth = sum(s**2 for s in SPREADS.values()), NormalDist().inv_cdf(0.2)
    for row, spread in zip(rows, [*SPREADS.values(), 0], strict=True):
        assert row["share"] == approx(np.expm1(spread**2) / np.expm1(variance), abs=0.01 * within)
        tails = [NormalDist().cdf(fifth + sign * spread) / 0.2 for sign in (-1, 1)]
        expected = 300 * np.exp(variance / 2) * np.array(tails)
        assert [row["lowest_fifth"], row["highest_fifth"]] == approx(expected, rel=0.02 * within)


def test_the_ishigami_function_has_its_known_shares():
    alone = np.array([(1 + 0.1 * np.pi**4 / 5) ** 2 / 2, 49 / 8, 0])
    shares = alone / (alone.sum() + 0.01 * np.pi**8 * 8 / 225)
    x = np.random.default_rng(0).uniform(-np.pi, np.pi, (3, 100_000))
    y = np.sin(x[0]) * (1 + 0.1 * x[2] ** 4) + 7 * np.sin(x[1]) ** 2
    assert [share_of(each, y).estimate.value for each in x] == approx(shares, abs=0.008)


def test_noise_alone_gives_no_share_and_the_interval_of_a_share_covers():
    rng, idle, covered = np.random.default_rng(1), [], []
    for _ in range(400):
        z, noise, other = rng.standard_normal((3, 1000))
        outcomes = (z + noise > 0).astype(float)  # its mean given z is uniform: 1/12 over 1/4
        _, low, high = share_of(z, outcomes).estimate
        covered.append(low <= 1 / 3 <= high)
        idle.append(share_of(other, outcomes).estimate.value)
    assert np.mean(idle) < 0.004  # uncorrected, it would be 0.019
    assert 0.92 <= np.mean(covered) <= 0.98


def test_a_result_that_never_varies_gives_no_input_a_share(file, answer):
    found = answer("sensitivity", file(PRODUCT), "--result", "harvest_rate_pct")
    assert {(row["share"], row["lowest_fifth"]) for row in found["rows"]} == {(0, 0)}
    assert "ranks the inputs by mean spawners" in found["answer"]


def test_too_few_iterations_or_an_unknown_result_are_refused(file, refusal):
    assert "at least 100" in refusal("sensitivity", file(PRODUCT), "--set", "setup.iterations=1")
    assert "unknown result" in refusal("sensitivity", file(PRODUCT), "--result", "fish")
    assert "has no value" in refusal("sensitivity", file(PRODUCT), "--result", "pni")


def test_without_ranges_each_input_is_moved_in_turn_and_settings_are_left_out(file, answer):
    noisy = WILD.replace({"ocean.variation": "normal", "setup.iterations": 200,
                          "releases.adults": 100, "setup.concern_threshold": 450})  # fmt: skip
    rows = answer("sensitivity", file(noisy), "--result", "years_below_concern")["rows"]
    assert [row["swing"] for row in rows] == sorted((row["swing"] for row in rows), reverse=True)
    assert not [row for row in rows if "setup" in row["key"] or row["key"].endswith("years")]
    rows = answer("sensitivity", file(CONDUIT), "--result", "average_spawners")["rows"]
    [smolts] = (row for row in rows if row["key"] == SMOLTS)
    assert [smolts["result_down"], smolts["result_up"]] == approx([800, 1200])


def test_the_chance_of_beating_the_base_is_on_the_same_draws(file, answer):
    known = {SMOLTS: 1200, f"range.{SMOLTS}": []}
    slightly_better = {SMOLTS: 1001, f"range.{SMOLTS}": [500.5, 2002]}
    files = [
        file(PRODUCT.replace(changes), str(place))
        for place, changes in enumerate([{}, known, slightly_better, {"setup.seed": 2}, {}])
    ]
    base, sure, better, other_seed, same = (
        r["beats_base"] for r in answer("compare", *files)["rows"]
    )
    assert sure == approx(NormalDist().cdf(np.log(1.2) / SPREADS[SMOLTS]), abs=0.006)
    assert (base, better, other_seed, same) == (None, 1, None, 0)


def test_running_all_alike_lends_ranges_about_each_scenario_s_own_values():
    plain = CONDUIT.replace({SMOLTS: 4000, "ocean.cv_pct": 5})
    unsure = PRODUCT.replace({"ocean.variation": "normal", "range.ocean.cv_pct": [20, 40]})
    assert comparison_cautions(compare_scenarios([unsure, plain], Control()))[0].remedy
    lent = compare_scenarios([unsure, plain], Control(), alike=True).scenarios[1]
    assert lent[f"range.{SMOLTS}"] == (2000, 8000)
    assert lent["range.ocean.cv_pct"] == (20, 40)


def test_a_population_s_own_range_is_not_passed_off_as_the_same_draws():
    base = basin(PRODUCT.replace({"setup.iterations": 500}), {})
    known = base.replace({f"population2.{SMOLTS}": 1010})
    own = known.replace({f"population2.range.{SMOLTS}": [505, 2020]})
    found = compare_scenarios([base, own, known], Control())
    assert found.contests[1] is None
    assert comparison_cautions(found)[0].remedy
    assert comparison_tables(found)[-1].table.rows()[-1][1:] == [
        "500 to 2,000",
        "505 to 2,020",
        MISSING,
    ]
    alike = compare_scenarios([base, own, known], Control(), alike=True)
    assert [each.more.value for each in alike.contests[1:]] == [1, 1]


def test_a_range_moves_with_its_input_in_a_sweep(file, answer):
    rows = answer("sweep", file(PRODUCT), "--vary", f"{SMOLTS}=0:6000:3000")["rows"]
    mean = 0.3 * np.exp(sum(s**2 for s in SPREADS.values()) / 2)
    assert [row["mean_spawners"] for row in rows] == approx([0, 3000 * mean, 6000 * mean], rel=0.01)
    unsure = WILD.replace({f"range.{OCEAN}": [1, 4], "setup.iterations": 200})
    rows = answer("sweep", file(unsure), "--vary", f"{OCEAN}=0:100:100")["rows"]
    assert [row["replacement_chance"] for row in rows] == [0, 1]
    unsure = WILD.replace({OCEAN: 50, f"range.{OCEAN}": [25, 75]})
    moved = with_values(unsure, (find_variable(unsure, OCEAN), 75))
    assert moved[f"range.{OCEAN}"] == (50, 90)  # the odds are a third, and three times, as before


def test_a_break_even_value_allows_for_the_other_inputs_ranges(file, answer):
    """Productivity is in proportion to fecundity, so 95% replace if its 5th percentile does."""
    unsure = WILD.replace(
        {"range.reproduction.fecundity": [2800, 5000], "setup.iterations": 50_000}
    )
    vary = "--vary", "freshwater.smolt_passage_pct=10:100", "--goal"
    certain = answer("limit", file(WILD), *vary, "recruits_per_spawner>=1")["value"]
    found = answer("limit", file(unsure), *vary, "replacement_chance>=0.95")["value"]
    assert found == approx(certain * 4200 / 2800, rel=0.01)


def test_a_break_even_gives_the_range_that_goes_with_its_value():
    unsure = WILD.replace({
        OCEAN: 2, f"range.{OCEAN}": [1, 4], "setup.iterations": 2000, "explore.limit_input": OCEAN,
        "explore.limit_from": 0.5, "explore.limit_to": 10, "explore.result": "replacement_chance",
        "explore.goal": "at_least", "explore.target": 95,
    })  # fmt: skip
    [view] = BREAK_EVEN.ask(unsure, Control())
    low = float(re.search(r"range too: ([\d.]+)%", view.text)[1])
    assert low == approx(2.9 / 1.99705, rel=0.05)  # its 5th percentile just replaces the run


def test_a_comparison_says_when_a_value_moves_inside_an_unmoved_range():
    base = WILD.replace({f"range.{OCEAN}": [1, 4], "setup.iterations": 200})

    def said(changes):
        found = compare_scenarios([base, base.replace(changes)], Control())
        return " ".join(caution.text for caution in comparison_cautions(found))

    assert "its range does not" in said({OCEAN: 3.5})
    assert "its range does not" not in said({OCEAN: 3.5, f"range.{OCEAN}": [1.2, 5]})
