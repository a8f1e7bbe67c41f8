import math

import numpy as np
import pytest
from scipy import stats

from popcycle_app.models.life_cycle.inputs.ocean import steelhead_series
from popcycle_app.models.life_cycle.inputs.schema import SCHEMA
from popcycle_app.models.solve import solve
from tests.engine.probes import all_spawners
from tests.models.life_cycle.simple_rivers import CONDUIT, NO_RELEASES, value
from tests.models.random_inputs import random_scenario


def test_a_large_run_settles_at_the_closed_form_equilibrium():
    """With bad years, selective fishing and schedules, but no hatchery and full fitness."""
    kinds, unscheduled = set(), {f"schedule.{key}": [] for key in NO_RELEASES}
    for seed in range(200):
        scenario = random_scenario("life_cycle", seed).replace({
            "hatchery.program": "none", "fitness.model": "none", **unscheduled,
            **NO_RELEASES, "setup.iterations": 1, "setup.years": 1000,
            "reproduction.curve": "beverton_holt", "ages.prior_spawners": [1e6] * 6,
            "releases.adults": 1e6, "releases.adult_years": 60,
        })  # fmt: skip
        found = {key: estimate.value for key, estimate in solve(scenario).estimates.items()}
        if 0.85 < found["recruits_per_spawner"] < 1.2:
            continue  # so near replacement, 1,000 years are too few to settle
        assert found["ending_spawners"] == pytest.approx(found["equilibrium"], abs=0.01), seed
        kinds.add((found["equilibrium"] > 0, found["ending_trout"] > 0))
    assert len(kinds) == 4  # with and without a run, beside trout and without them


def test_summary_in_closed_form():
    scenario, escaping = SCHEMA.new(), 0.89 * 0.97 * 0.98
    per_parr = 0.75 * 0.029 * escaping * 0.8 * 0.95
    growth = 2100 * 0.068 * per_parr
    assert value(scenario, "harvest_rate_pct") == pytest.approx(100 * (1 - escaping))
    assert value(scenario, "recruits_per_spawner") == pytest.approx(growth)
    assert value(scenario, "equilibrium") == pytest.approx(68_172 * per_parr * (1 - 1 / growth))
    ratio = solve(scenario.replace({"setup.years": 400})).series["spawners_per_spawner"]
    assert ratio[-1] == pytest.approx(1)


def test_growth_without_a_limit_has_no_equilibrium():
    scenario = SCHEMA.new({"reproduction.curve": "density_independent", "setup.years": 1000})
    assert value(scenario, "equilibrium") == 0
    result = solve(scenario.replace({"reproduction.average_survival_pct": 50}))
    assert result.estimates["equilibrium"].value is None
    assert "without limit" in result.cautions[0].text


SURVIVALS = ("smolt_passage", "smolt_mainstem", "per_dam", "adult_passage", "prespawn")


@pytest.mark.parametrize(
    ("changes", "mean", "sd"),
    [
        *(({f"freshwater.{s}_pct": 50, f"freshwater.{s}_cv_pct": 20}, 500, 100) for s in SURVIVALS),
        *(
            ({f"harvest.{h}_pct": 40, f"harvest.{h}_cv_pct": 20}, 600, 80)
            for h in ("ocean", "lower_river")
        ),
        ({"releases.smolt_cv_pct": 20}, 1000, 200),
        (
            {
                **NO_RELEASES,
                "releases.adults": 90,
                "releases.adult_years": 9,
                "releases.adult_cv_pct": 10,
            },
            90,
            9,
        ),
        ({"ocean.variation": "normal", "ocean.survival_pct": 10, "ocean.cv_pct": 20}, 100, 20),
    ],
)
def test_an_input_with_a_cv_is_normal_and_new_each_year(changes, mean, sd):
    spawners = all_spawners(CONDUIT.replace(changes))
    assert stats.kstest(spawners.ravel(), stats.norm(mean, sd).cdf).pvalue > 1e-4
    assert np.abs(np.corrcoef(spawners) - np.eye(4)).max() < 4 / math.sqrt(5000)


@pytest.mark.parametrize("key", ["releases.egg_cv_pct", "freshwater.parr_to_smolt_cv_pct"])
def test_variation_before_the_smolt_stage_is_normal(key):
    scenario = CONDUIT.replace({
        **NO_RELEASES, "releases.eggs": 2000, "releases.egg_years": 1, "releases.egg_fitness": 1,
        "reproduction.curve": "density_independent", "reproduction.average_survival_pct": 100,
        "freshwater.parr_to_smolt_pct": 50, "ages.smolt_age_pct": [100, 0, 0, 0], key: 20,
    })  # fmt: skip
    assert stats.kstest(all_spawners(scenario)[1], stats.norm(1000, 200).cdf).pvalue > 1e-4


def test_a_rate_is_clipped_to_its_range():
    changes = {"freshwater.prespawn_pct": 50, "freshwater.prespawn_cv_pct": 100}
    spawners = all_spawners(CONDUIT.replace(changes))
    for end in (0, 1000):
        assert (spawners == end).mean() == pytest.approx(stats.norm.sf(1), abs=0.01)


def test_lognormal_ocean_survival_keeps_its_mean_and_cv():
    changes = {"ocean.variation": "lognormal", "ocean.survival_pct": 2, "ocean.cv_pct": 71}
    law = stats.lognorm(math.sqrt(math.log(1.5041)), scale=20 / math.sqrt(1.5041))
    assert (law.mean(), law.std()) == pytest.approx((20, 0.71 * 20))
    assert stats.kstest(all_spawners(CONDUIT.replace(changes)).ravel(), law.cdf).pvalue > 1e-4


def test_autocorrelated_survival_walks_the_whole_series_from_each_random_start():
    scenario = CONDUIT.replace({
        "ocean.variation": "autocorrelated", "ocean.series_pct": [1, 2, 3, 4, 5],
        "ocean.survival_pct": 0.3, "setup.years": 10,
    })  # fmt: skip
    places = all_spawners(scenario).round(9).reshape(2, 5, -1) - 1
    assert (np.diff(places, axis=1) % 5 == 1).all()
    starts = (5 * places[0, 0] + places[1, 0]).astype(int)
    assert stats.chisquare(np.bincount(starts, minlength=25)).pvalue > 1e-4


def test_the_nine_series_have_the_means_that_the_manual_prints():
    means = [np.mean(series) for series in steelhead_series().values()]
    assert means == pytest.approx([5.5, 1.1, 1.4, 6.8, 1.5, 3.8, 4.6, 12.2, 11.8], abs=0.06)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"releases.eggs": 5000}, "No eggs are released"),
        ({"setup.years": 5, "setup.iterations": 10}, "before risk starts"),
    ],
)
def test_inputs_that_cancel_out_are_pointed_out(changes, words):
    assert words in solve(SCHEMA.new(changes)).cautions[0].text
