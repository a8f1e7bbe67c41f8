"""Ranges: against a second calculation, closed forms, and a Monte Carlo with draws of its own."""

import random
from statistics import NormalDist

import numpy as np
import pytest
from pytest import approx

from popcycle_app import InputError, load, save
from popcycle_app.analysis.findings import examine
from popcycle_app.engine.threads import Control
from popcycle_app.models.basin import showing
from popcycle_app.models.life_cycle.basin import editing
from popcycle_app.models.life_cycle.inputs.schema import RANGES, ranges_in_use
from popcycle_app.models.life_cycle.model import LIFE_CYCLE
from popcycle_app.models.opening import STARTING_EXAMPLE
from popcycle_app.models.solve import solve
from popcycle_app.models.uncertain import uncertain_inputs, with_draws
from popcycle_app.report.reports import summary_report
from popcycle_app.scenario.scenario import Scenario
from tests.engine.probes import Draws, all_spawners
from tests.models.life_cycle import plain_basin, plain_life_cycle
from tests.models.life_cycle.plain_ranges import as_drawn, drawn
from tests.models.life_cycle.simple_rivers import CONDUIT, SPAWNERS_PER_PARR, WILD
from tests.models.life_cycle.test_basin import basin
from tests.models.random_inputs import ITERATIONS, random_scenario

CLOSE = {"rtol": 1e-6, "atol": 1e-5}
OCEAN, CAPACITY = "ocean.survival_pct", "reproduction.capacity"
UNSURE = WILD.replace({"setup.iterations": 20_000, f"range.{OCEAN}": [1, 4]})


def with_ranges(scenario, seed, share):
    """About this share of the inputs get one, and some of those reach a limit."""
    dice, changes = random.Random(seed), {}
    for item in (each.of for each in RANGES if dice.random() < share):
        value = scenario[item.key]
        reach = dice.uniform(0.05, 0.4) * abs(value) or dice.choice([0, 0.1])
        if item.key.startswith("fitness.") and value > 50:
            reach /= 10
        low = item.low if item.low == 0 and dice.random() < 0.1 else max(value - reach, item.low)
        changes[f"range.{item.key}"] = [low, min(value + 1.5 * reach, item.top)]
    return scenario.replace(changes)


def normals_of(scenario, iteration, prefix=""):
    return {
        each.item.key: float(each.draws(scenario.values)[iteration])
        for each in uncertain_inputs(RANGES, scenario.values)
        if prefix in each.populations
    }


def all_counted(scenario):
    return scenario.replace({"setup.natural_only": False})


@pytest.mark.parametrize("seed", range(40))
def test_each_iteration_is_the_plain_calculation_with_its_drawn_values(seed):
    scenario = with_ranges(
        all_counted(random_scenario("life_cycle", seed)), seed, 1 / (1 + seed % 3)
    )
    found, closed = all_spawners(scenario), LIFE_CYCLE.closed_forms_by_iteration(scenario.values)
    for k in range(ITERATIONS):
        known = as_drawn(scenario, normals_of(scenario, k))
        years = plain_life_cycle.simulate(known, Draws(seed, k))
        np.testing.assert_allclose(found[:, k], [y["spawners"] for y in years], **CLOSE)
        alone = solve(known.replace({"setup.iterations": 1})).estimates
        settled = alone["equilibrium"].value
        assert closed["equilibrium"][k] == approx(np.inf if settled is None else settled)
        assert closed["recruits_per_spawner"][k] == approx(alone["recruits_per_spawner"].value)


@pytest.mark.parametrize("seed", range(8))
def test_populations_share_the_draws_of_what_they_share(seed):
    first = with_ranges(all_counted(random_scenario("life_cycle", seed)), seed, 0.6)
    first = first.replace({"basin.stray_pct": 10, "range.basin.stray_pct": [2, 30]})
    first = first.replace({f"range.{CAPACITY}": [1e4, 3e5], "harvest.marked_pct": 100,
                           "range.harvest.marked_pct": []})  # fmt: skip
    others = [{CAPACITY: 9e4, f"range.{CAPACITY}": [5e4, 2e5]}, {CAPACITY: 3e4}]
    whole = basin(first, *others)
    each = [first, first.replace(others[0]), first.replace({**others[1], f"range.{CAPACITY}": []})]
    for k in range(2):
        normals = [normals_of(whole, k, prefix) for prefix in ("", "population2.", "population3.")]
        assert normals[0][CAPACITY] != normals[1][CAPACITY]
        assert {**normals[2], CAPACITY: 0} == {**normals[0], CAPACITY: 0}
        known = [*map(as_drawn, each, normals)]
        for name, years in zip("ABC", plain_basin.simulate(known, k), strict=True):
            found = all_spawners(showing(whole, name))[:, k]
            np.testing.assert_allclose(found, [y["spawners"] for y in years], **CLOSE)


def test_one_iteration_s_inputs_can_be_run_deterministically():
    first = UNSURE.replace({f"range.{CAPACITY}": [4e4, 9e4], f"schedule.{OCEAN}": [[9, 2]]})
    whole = basin(first, {CAPACITY: 5e4}, {f"range.{CAPACITY}": []})
    draws = [(each, 1.6448536269514722) for each in ranges_in_use(whole.values)]
    found = solve(
        Scenario(whole.schema, {**with_draws(whole.values, draws), "setup.iterations": 1})
    )
    ocean = {OCEAN: 4, f"schedule.{OCEAN}": [[9, drawn(OCEAN, 2.9, (1, 4), draws[0][1], 2)]]}
    for own, capacity in zip(found.populations.values(), (9e4, 5e4, WILD[CAPACITY]), strict=True):
        known = solve(WILD.replace({**ocean, CAPACITY: capacity}))
        assert own.series["spawners"] == approx(known.series["spawners"])


@pytest.mark.parametrize(
    ("key", "median", "ends", "fish_for_each"),
    [
        (OCEAN, 20, [5, 30], 10),
        (OCEAN, 20, [0, 100], 10),
        ("releases.smolts", 1000, [200, 9000], 1),
    ],
)
def test_the_ends_are_the_5th_and_95th_percentiles_in_every_year(key, median, ends, fish_for_each):
    scenario = CONDUIT.replace({key: median, f"range.{key}": ends, "setup.iterations": 40_000})
    values = all_spawners(scenario) / fish_for_each
    assert np.ptp(values, axis=0).max() < 1e-9 * median
    shares = [np.mean(values[0] <= ends[0] + 1e-9), np.mean(values[0] < median)]
    shares.append(np.mean(values[0] >= ends[1] - 1e-9))
    assert shares == approx([0.05, 0.5, 0.05], abs=0.006)


def test_the_deterministic_run_uses_the_medians_and_other_draws_stay_as_they_were():
    noisy = WILD.replace({"ocean.variation": "normal", "setup.iterations": 300})
    unsure = noisy.replace({f"range.{CAPACITY}": [4e4, 9e4]})
    np.testing.assert_equal(dict(solve(unsure).series), dict(solve(noisy).series))
    no_width = noisy.replace({f"range.{CAPACITY}": [noisy[CAPACITY]] * 2})
    np.testing.assert_equal(all_spawners(no_width), all_spawners(noisy))


def test_draws_are_independent_and_depend_only_on_the_seed_the_key_and_the_iteration():
    more = UNSURE.replace({f"range.{CAPACITY}": [4e4, 9e4], "setup.years": 7})
    capacity, ocean = (each.draws(more.values) for each in ranges_in_use(more.values))
    [alone] = ranges_in_use(UNSURE.values)
    assert abs(np.corrcoef(capacity, ocean)[0, 1]) < 0.025
    assert (alone.draws({**UNSURE.values, "setup.iterations": 301}) == ocean[:301]).all()
    assert (alone.draws({**UNSURE.values, "setup.seed": 2}) != ocean).all()


PRODUCTIVITY = 2100 * 0.068 * SPAWNERS_PER_PARR  # at an ocean survival of 2.9%


def chance_of_replacement():
    """Productivity is in proportion to ocean survival, whose logit is normal below its median."""
    logit = [np.log(pct / (100 - pct)) for pct in (1, 2.9 / PRODUCTIVITY, 2.9)]
    return NormalDist().cdf(1.6448536 * (logit[2] - logit[1]) / (logit[2] - logit[0]))


def test_the_equilibrium_its_interval_and_the_chance_of_replacement_have_closed_forms():
    result = solve(UNSURE)
    growth = PRODUCTIVITY * np.array([1, 2.9, 4]) / 2.9
    settled = WILD[CAPACITY] * SPAWNERS_PER_PARR / PRODUCTIVITY * np.maximum(growth - 1, 0)
    assert result.over_ranges["recruits_per_spawner"] == approx(growth, rel=0.025)
    assert result.over_ranges["equilibrium"] == approx(settled, rel=0.025)
    assert result.estimates["replacement_chance"].value == approx(
        chance_of_replacement(), abs=0.008
    )


def test_monte_carlo_intervals_cover():
    small = UNSURE.replace(
        {"setup.iterations": 400, "setup.years": 25, "ocean.variation": "normal"}
    )
    large = solve(small.replace({"setup.iterations": 400_000, "setup.seed": 10**6})).estimates
    truth = {key: large[key].value for key in ("mean_spawners", "years_below_concern",
                                               "quasi_extinction_risk")}  # fmt: skip
    truth["replacement_chance"] = chance_of_replacement()
    runs = [solve(small.replace({"setup.seed": seed})).estimates for seed in range(300)]
    for key, value in truth.items():
        assert 0.91 <= np.mean([run[key].low <= value <= run[key].high for run in runs]) <= 0.985


def test_the_risk_agrees_with_a_monte_carlo_that_has_its_own_draws():
    scenario = load(STARTING_EXAMPLE).replace({
        CAPACITY: 200_000, OCEAN: 2.5, f"range.{CAPACITY}": [1e5, 3e5], f"range.{OCEAN}": [1, 4],
        "setup.iterations": 100_000,
    })  # fmt: skip
    dice, scores = random.Random(1), []
    for _ in range(600):
        known = as_drawn(scenario, {key: dice.gauss() for key in (CAPACITY, OCEAN)})
        scores.append(plain_life_cycle.scores(known, plain_life_cycle.simulate(known)))
    found = solve(scenario).estimates
    for key in ("quasi_extinction_risk", "mean_spawners", "years_below_concern"):
        each = np.array([score[key] for score in scores], dtype=float)
        assert found[key].value == approx(each.mean(), abs=3 * each.std() / np.sqrt(len(each)))


def test_a_wider_range_or_more_harvest_gives_more_risk():
    def risk(changes):
        return solve(UNSURE.replace(changes)).estimates["quasi_extinction_risk"].value

    assert 0 < risk({f"range.{OCEAN}": [1.5, 4]}) < risk({}) < risk({"harvest.ocean_pct": 30})


def test_growth_without_a_limit_has_an_interval_without_one():
    changes = {"reproduction.curve": "density_independent", "reproduction.average_survival_pct": 4}
    assert solve(UNSURE.replace(changes)).span_over_ranges("equilibrium") == "0 to no limit"


def test_a_basin_replaces_itself_only_if_each_population_does():
    result = solve(basin(UNSURE, {"reproduction.fecundity": 3000}))
    strong, weak = (own.estimates["replacement_chance"] for own in result.populations.values())
    assert result.estimates["replacement_chance"] == weak
    assert weak.value < strong.value
    assert set(result.over_ranges) == {"equilibrium"}


def test_a_population_keeps_its_range_when_an_input_is_let_differ_or_the_first_is_removed():
    whole = basin(UNSURE.replace({f"range.{CAPACITY}": [4e4, 9e4]}), {})
    whole = whole.replace(editing.letting_differ(whole.values, CAPACITY))
    assert whole[f"population2.range.{CAPACITY}"] == (4e4, 9e4)
    whole = whole.replace({f"population2.range.{CAPACITY}": [1e4, 7e4]})
    assert whole.replace(editing.removing(whole.values, "A"))[f"range.{CAPACITY}"] == (1e4, 7e4)


def test_own_ranges_are_independent_with_a_caution_unless_they_are_drawn_together():
    passage = "freshwater.smolt_passage_pct"
    shared = basin(WILD.replace({f"range.{passage}": [40, 90], "setup.iterations": 2000}), {}, {})
    apart = solve(shared.replace(editing.letting_differ(shared.values, passage)))
    risk = solve(shared).estimates["every_population_risk"]
    assert apart.estimates["every_population_risk"].value < risk.value / 10
    together = solve(apart.scenario.replace(apart.cautions[0].remedy.changes))
    assert together.estimates["every_population_risk"] == risk


def test_a_range_that_the_options_leave_unused_makes_nothing_random():
    unused = WILD.replace({"range.hatchery.homing_pct": [50, 99], "setup.iterations": 1000})
    assert not solve(unused).is_random
    assert "has no effect" in solve(unused).cautions[0].text


@pytest.mark.parametrize(
    ("key", "ends", "said"),
    [
        (OCEAN, [4, 1], "low end first"),
        (OCEAN, [3, 4], "must hold the input's own value"),
        (OCEAN, [1, 140], "from 0 to 100"),
        (OCEAN, [1, 2, 4], "a low and a high end"),
        (OCEAN, 4, "a low and a high end"),
        (OCEAN, [float("nan"), 4], "from 0 to 100"),
        (OCEAN, ["1", "4"], "from 0 to 100"),
        ("setup.years", [10, 90], "only for a single number"),
        ("ages.smolt_age_pct", [10, 90], "only for a single number"),
    ],
)
def test_a_bad_range_is_refused_by_name(key, ends, said):
    with pytest.raises(InputError, match=said) as refusal:
        WILD.replace({f"range.{key}": ends})
    assert refusal.value.key == f"range.{key}"


def test_ranges_are_saved_and_a_scenario_without_any_says_nothing_of_them(tmp_path):
    save(UNSURE, path := tmp_path / "a.scenario")
    assert "[range.ocean]\nsurvival_pct = [1, 4]" in path.read_text("utf-8")
    assert load(path) == UNSURE
    save(load(path).replace({f"range.{OCEAN}": []}), path)
    assert load(path)[f"range.{OCEAN}"] == ()
    save(WILD, path)
    assert "range" not in path.read_text("utf-8")


def test_a_report_lists_the_ranges_and_says_what_is_included():
    report = summary_report(examine(UNSURE, Control()))
    cells = [cell for view in report.views[:3] if view.table for cell in view.table.rows()]
    assert ["Ocean survival range (%)", "1 to 4"] in cells
    assert "the range of 1 input, but no year-to-year variation" in report.answer
    noisy = summary_report(examine(UNSURE.replace({"ocean.variation": "normal"}), Control()))
    assert "year-to-year variation and the range of 1 input" in noisy.answer


def test_one_iteration_says_that_the_ranges_are_not_used():
    [caution] = solve(UNSURE.replace({"setup.iterations": 1})).cautions
    assert caution.remedy.changes == {"setup.iterations": 1000}
