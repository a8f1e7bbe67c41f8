"""A broodstock program, mark-selective fishing and inherited fitness."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from popcycle_app import InputError, sweep
from popcycle_app.common.paths import bundled
from popcycle_app.models.life_cycle.model import LIFE_CYCLE
from popcycle_app.models.opening import open_scenario
from popcycle_app.models.solve import solve
from tests.models.life_cycle.plain_rates import rates
from tests.models.life_cycle.simple_rivers import (
    CONDUIT,
    NO_RELEASES,
    SPAWNERS_PER_PARR,
    WILD,
    value,
)
from tests.models.random_inputs import random_scenario

FISHERIES = ("ocean", "lower_river", "zone6_sport", "zone6_treaty", "terminal")
INTEGRATED = WILD.replace({"hatchery.program": "integrated", "hatchery.prior_smolts": 100_000})
SMOLTS_EACH = 0.9 * 0.5 * 4200 * 0.8
RUNS = 20_000


def cautions(scenario, words):
    return [caution for caution in solve(scenario).cautions if words in caution.text]


@pytest.mark.parametrize("dams", [0, 2])
def test_every_fish_is_accounted_for_each_year(dams):
    for seed in range(60):
        v = random_scenario("life_cycle", seed).replace({"freshwater.mainstem_dams": dams})
        y, yearly = solve(v).series, [rates(v, t + 1, None) for t in range(v["setup.years"])]
        r = {key: np.array([year[key] for year in yearly]) for key in yearly[0]}
        catch = sum(y[f"{name}_catch"] for name in FISHERIES)
        kept = y["natural_brood"] + y["hatchery_brood"] + y["hatchery_surplus"]
        at_trap = kept + y["adults_past_project"] / r["adult_passage"]
        lost_at_dams = y["adults_past_dams"] * (r["per_dam"] ** -dams - 1)
        in_river = y["adults_past_project"] + r["adult"] - y["weir_removed"]
        kinds = ("program_spawners", "hatchery_smolt_spawners", "released_spawners")
        for whole, parts in (
            (y["ocean_adults"], catch + y["release_deaths"] + lost_at_dams + at_trap),
            (catch, y["natural_catch"] + y["hatchery_catch"]),
            (y["spawners"], in_river * r["prespawn"]),
            (y["spawners"], y["natural_spawners"] + y["hatchery_spawners"]),
            (y["hatchery_spawners"], sum(y[kind] for kind in kinds)),
        ):
            np.testing.assert_allclose(parts, whole, rtol=1e-9, atol=1e-9, err_msg=str(seed))
        assert not [key for key, series in y.items() if (series < -1e-9).any()], seed


def test_traits_settle_at_fords_closed_form():
    for seed in range(25):
        drawn = random_scenario("life_cycle", seed)
        v = INTEGRATED.replace({key: drawn[key] for key in drawn if key.startswith("fitness.")})
        v = v.replace({
            "fitness.model": "ford", "fitness.heritability": 0.5 + seed / 50, "setup.years": 1000,
            "fitness.trait_variance": 30, "hatchery.pnob_pct": 4 * seed, "fitness.floor": 0.6,
        })  # fmt: skip
        y = {key: series[-1] for key, series in solve(v).series.items()}
        spread = 30 + v["fitness.selection_variance"]
        k, n, q = v["fitness.heritability"] * 30 / spread, y["pnob"], y["phos_effective"]
        best = v["fitness.natural_optimum"]
        scale = (v["fitness.hatchery_optimum"] - best) / (k + (1 - k) * (n + q))
        natural, hatchery = scale * (1 - k) * q, scale * (k + (1 - k) * q)
        assert y["natural_trait"] == approx(best + natural, abs=3e-4)
        assert y["hatchery_trait"] == approx(best + hatchery, abs=3e-4)
        assert y["fitness"] == approx(max(0.6, math.exp(-(natural**2) / (2 * spread))), abs=3e-5)


def test_closed_forms_are_those_of_unmarked_fully_fit_fish_with_no_hatchery():
    scenario = INTEGRATED.replace({
        "fitness.model": "ford", "harvest.terminal_pct": 60, "harvest.terminal_selective": True,
        "harvest.release_mortality_pct": 20,
    })  # fmt: skip
    per_parr = SPAWNERS_PER_PARR / 0.98 * 0.4**0.2
    growth = 2100 * 0.068 * per_parr
    assert value(scenario, "harvest_rate_pct") == approx(100 * (1 - 0.89 * 0.97 * 0.4**0.2))
    assert value(scenario, "recruits_per_spawner") == approx(growth)
    assert value(scenario, "equilibrium") == approx(68_172 * per_parr * (1 - 1 / growth))


@pytest.mark.parametrize("fishery", FISHERIES)
@pytest.mark.parametrize(("rate", "deaths"), [(0.6, 0.25), (0.6, 1), (1, 0), (1, 0.1)])
def test_a_selective_fishery_keeps_only_marked_fish(fishery, rate, deaths):
    y = solve(CONDUIT.replace({
        f"harvest.{fishery}_pct": 100 * rate, f"harvest.{fishery}_selective": True,
        "harvest.marked_pct": 70, "harvest.release_mortality_pct": 100 * deaths,
        "setup.iterations": 1,
    })).series  # fmt: skip
    unmarked = 300 * (1 - rate) ** deaths
    found = [y[key][0] for key in (f"{fishery}_catch", "release_deaths", "spawners")]
    assert found == approx([700 * rate, 300 - unmarked, 700 * (1 - rate) + unmarked])


def test_a_full_weir_caps_phos_and_leaves_the_minimum():
    weir = INTEGRATED.replace({"hatchery.weir_pct": 100, "hatchery.phos_goal_pct": 5})
    assert value(weir, "phos") == approx(0.05)
    assert value(weir.replace({"hatchery.minimum_spawners": 600}), "ending_spawners") == approx(600)
    assert value(weir.replace({"hatchery.phos_goal_pct": 100}), "weir_removed") == 0
    assert value(weir.replace({"harvest.marked_pct": 0}), "weir_removed") == 0


def test_a_shortfall_costs_either_pnob_or_smolts():
    short = INTEGRATED.replace({"hatchery.max_take_pct": 3})
    assert value(short, "pnob") < 0.4
    assert value(short, "program_smolts") == approx(100_000)
    shrunk = short.replace({"hatchery.shortfall": "shrink"})
    assert value(shrunk, "pnob") == approx(0.5)
    assert value(shrunk, "program_smolts") == approx(
        2 * value(shrunk, "natural_brood") * SMOLTS_EACH
    )


def test_a_larger_release_lowers_pni_and_fitness():
    scenario = INTEGRATED.replace({"fitness.model": "ford"})
    table = sweep(scenario, {"hatchery.smolts": [2e4, 1e5, 4e5]})
    assert (np.diff(table["phos"]) > 0).all()
    assert (np.diff(table[["pni", "fitness"]], axis=0) < 0).all()


def test_a_program_that_is_phased_out_leaves_the_wild_equilibrium():
    changes = {"schedule.hatchery.smolts": [[10, 100_000], [20, 0]], "setup.years": 300}
    found = solve(INTEGRATED.replace(changes)).estimates
    assert found["ending_spawners"].value == approx(value(WILD, "equilibrium"))
    assert (found["phos"].value, found["pnob"].value, found["pni"].value) == (0, None, None)


@pytest.mark.parametrize(
    ("program", "kind", "phos_pct", "pnob_pct", "met"),
    [
        ("segregated", "primary", 4.9, 0, True), ("segregated", "primary", 5.1, 0, False),
        ("segregated", "contributing", 9.9, 0, True),
        ("segregated", "contributing", 10.1, 0, False),
        ("integrated", "primary", 20, 41, True), ("integrated", "primary", 20, 40, False),
        ("integrated", "primary", 29, 90, True), ("integrated", "primary", 31, 90, False),
        ("integrated", "contributing", 20, 21, True), ("integrated", "contributing", 20, 19, False),
        ("integrated", "contributing", 31, 90, False), ("segregated", "stabilizing", 40, 0, True),
    ],
)  # fmt: skip
def test_each_class_has_its_guideline(program, kind, phos_pct, pnob_pct, met):
    scenario = INTEGRATED.replace({
        "hatchery.program": program, "hatchery.population_class": kind, "setup.iterations": 2,
        "hatchery.pnob_pct": pnob_pct, "hatchery.homing_pct": 30, "hatchery.relative_success": 1,
        "hatchery.weir_pct": 100, "hatchery.phos_goal_pct": phos_pct,
    })  # fmt: skip
    assert value(scenario, "phos") == approx(phos_pct / 100)
    assert value(scenario, "meets_guideline") == met


def test_a_stabilizing_population_fails_if_its_phos_rises():
    changes = {"hatchery.population_class": "stabilizing", "setup.iterations": 2}
    scenario = INTEGRATED.replace(changes)
    assert value(scenario.replace({"hatchery.prior_smolts": 50_000}), "meets_guideline") == 0
    assert value(scenario.replace({"hatchery.prior_smolts": 300_000}), "meets_guideline") == 1


# Imports keep 1,000 smolts coming, which return at once. Half of them enter the hatchery.
STEADY = CONDUIT.replace({
    **NO_RELEASES, "hatchery.program": "segregated", "hatchery.smolts": 1000,
    "hatchery.prior_smolts": 1000, "hatchery.import_years": 1000, "hatchery.homing_pct": 50,
    "hatchery.relative_survival": 1, "setup.iterations": RUNS, "setup.ending_years": 1,
    "ocean.variation": "normal", "ocean.survival_pct": 20, "ocean.cv_pct": 25,
})  # fmt: skip


def test_the_chance_of_meeting_the_guideline():
    """Wild spawners are normal about 450. Beside 100 strays, 400 of them give a pHOS of 20%."""
    scenario = STEADY.replace({
        "setup.years": 1, "ages.prior_spawners": [900] * 6, "reproduction.fecundity": 10,
        "reproduction.curve": "density_independent", "reproduction.average_survival_pct": 100,
        "ages.smolt_age_pct": [100, 0, 0, 0], "ocean.variation": "none",
        "hatchery.most_phos_pct": 20,
        "freshwater.parr_to_smolt_pct": 50, "freshwater.parr_to_smolt_cv_pct": 20,
    })  # fmt: skip
    expected = stats.norm(450, 90).sf(400)
    assert value(scenario, "meets_guideline") == approx(expected, abs=4 * 0.5 / RUNS**0.5)


def test_the_share_of_years_short_of_brood():
    """It needs 80 adults. Those that enter are normal about 100, until a short brood returns."""
    scenario = STEADY.replace({
        "hatchery.holding_pct": 100, "hatchery.egg_to_smolt_pct": 100, "hatchery.fecundity": 25,
        "setup.years": 2,
    })  # fmt: skip
    assert value(scenario, "brood_needed") == approx(80)
    assert value(scenario, "years_short_of_brood") == 0
    for import_years, share in ((0, 1), (1, 0.5)):
        found = value(
            scenario.replace({"hatchery.import_years": import_years}), "years_short_of_brood"
        )
        assert found == approx(share * stats.norm(100, 25).cdf(80), abs=4 * 0.3 / RUNS**0.5)


@pytest.mark.parametrize(
    ("changes", "why"),
    [
        ({"hatchery.program": "segregated", "hatchery.import_years": 0}, "finds no broodstock"),
        ({"ages.prior_spawners": [0] * 6, "hatchery.import_years": 0}, "finds no broodstock"),
        ({"hatchery.holding_pct": 0}, "holding survival"),
        ({"hatchery.fecundity": 0}, "eggs per female"),
        ({"reproduction.female_pct": 0}, "share of females"),
        ({"hatchery.smolts": 0}, "release target"),
        ({"hatchery.years": 0}, "years of broodstock"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_a_program_with_no_broodstock_says_why(changes, why):
    scenario = INTEGRATED.replace({
        "hatchery.prior_smolts": 0, "fitness.model": "ford", "setup.iterations": 20, **changes,
    })  # fmt: skip
    result = solve(scenario)
    assert not result.series["program_smolts"].any()
    assert result.estimates["pnob"].value is result.estimates["pni"].value is None
    assert all(e.value is None or math.isfinite(e.value) for e in result.estimates.values())
    assert (result.series["hatchery_trait"] == 92).all()
    assert np.isfinite(result.series["fitness"]).all()
    assert why in cautions(scenario, "rears no smolts")[0].text


@pytest.mark.parametrize("iterations", [1, 200])
def test_a_caution_says_when_the_hatchery_keeps_the_risk_low(iterations):
    healthy = INTEGRATED.replace({"setup.iterations": iterations, "ocean.variation": "normal"})
    assert not cautions(healthy, "keeps this run going")
    failing = healthy.replace({"freshwater.smolt_passage_pct": 5})
    assert not cautions(failing.replace({"hatchery.program": "none"}), "keeps this run going")
    (caution,) = cautions(failing, "keeps this run going")
    wild_only = failing.replace(caution.remedy.changes)
    assert wild_only["setup.natural_only"]
    if iterations > 1:
        assert value(failing, "quasi_extinction_risk") == 0
        assert value(wild_only, "quasi_extinction_risk") == 1


@pytest.mark.parametrize("natural_only", [False, True])
@pytest.mark.parametrize("prior_smolts", [0, 100_000])
def test_the_years_before_a_program_fills_the_river_are_no_extinction(natural_only, prior_smolts):
    scenario = INTEGRATED.replace({
        "ages.prior_spawners": [0] * 6, "hatchery.prior_smolts": prior_smolts,
        "setup.natural_only": natural_only, "setup.risk_start_year": 1, "setup.iterations": 2,
        "setup.quasi_extinction_threshold": 1,
    })  # fmt: skip
    assert value(scenario, "quasi_extinction_risk") == 0


def test_the_two_variances_of_fitness_cannot_both_be_zero():
    changes = {
        "fitness.model": "ford",
        "fitness.trait_variance": 0,
        "fitness.selection_variance": 0,
    }
    with pytest.raises(InputError, match="cannot both be 0") as refusal:
        WILD.replace(changes)
    assert refusal.value.key == "fitness.selection_variance"


def example(name, changes):
    return open_scenario(bundled("scenarios", "life_cycle", f"hatchery_{name}.scenario")).replace(
        changes
    )


def test_a_weir_that_stops_on_the_guideline_misses_it_and_says_why():
    def solved(goal):
        weir = {"hatchery.weir_pct": 100, "hatchery.phos_goal_pct": goal, "hatchery.homing_pct": 50}
        return solve(example("segregated", weir))

    on_it, under_it = solved(5), solved(4.9)
    assert on_it.series["phos"][-5:] == pytest.approx([0.05] * 5)
    assert on_it.estimates["meets_guideline"].value < 0.01
    assert under_it.estimates["meets_guideline"].value == 1
    assert any("stop a little lower" in caution.text for caution in on_it.cautions)


@pytest.mark.parametrize(
    ("name", "changes", "words"),
    [
        ("segregated", {"hatchery.homing_pct": 0}, "give about 0 smolts, of a target of"),
        ("integrated", {"hatchery.population_class": "stabilizing"}, "starts with no wild fish"),
        ("phased_out", {"hatchery.years": 10}, "stops in year 11"),
        ("segregated", {"harvest.marked_pct": 0}, "keeps nothing"),
    ],
)
def test_a_program_that_is_not_what_it_seems_is_cautioned(name, changes, words):
    def is_cautioned(changes):
        return any(words in caution.text for caution in solve(example(name, changes)).cautions)

    assert is_cautioned(changes)
    assert not is_cautioned({})


def test_the_answer_says_when_lost_fitness_keeps_a_run_from_sustaining_itself():
    changes = {"freshwater.smolt_passage_pct": 45, "hatchery.smolts": 100_000}
    answer = LIFE_CYCLE.answer(solve(example("integrated", changes)))
    assert "a fully fit run can sustain itself" in answer
    assert "which is too few." in answer
