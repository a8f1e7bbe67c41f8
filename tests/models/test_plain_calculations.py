"""Each kernel against a plain calculation that is given the same inputs and the same draws."""

import numpy as np
import pytest

from popcycle_app.models.life_cycle.results.hatchery import HATCHERY_RESULTS, random_hatchery_views
from popcycle_app.models.solve import solve
from tests.engine.probes import Draws, all_spawners
from tests.models.cohort import plain_cohort
from tests.models.life_cycle import plain_hatchery, plain_life_cycle
from tests.models.random_inputs import ITERATIONS, random_scenario
from tests.models.stock_recruit import plain_stock_recruit

PLAIN = {
    "life_cycle": plain_life_cycle,
    "stock_recruit": plain_stock_recruit,
    "cohort": plain_cohort,
}
SEEDS = range(150)
CLOSE = {"rtol": 1e-7, "atol": 1e-6}
CHECKED_ELSEWHERE = {"year", "forecast", "spawners_per_spawner"}


def not_followed(scenario):
    """Traits mean nothing without inherited fitness."""
    idle = scenario.values.get("fitness.model") == "none"
    return {"natural_trait", "hatchery_trait"} if idle else set()


def plain_runs(model, scenario):
    seed = scenario["setup.seed"]
    return [PLAIN[model].simulate(scenario, Draws(seed, i)) for i in range(ITERATIONS)]


@pytest.mark.parametrize("model", PLAIN)
def test_every_yearly_series_without_variation(model):
    for seed in SEEDS:
        scenario = random_scenario(model, seed)
        series, years = solve(scenario).series, PLAIN[model].simulate(scenario)
        for key in series.keys() - CHECKED_ELSEWHERE - not_followed(scenario):
            expected = [year[key] for year in years]
            np.testing.assert_allclose(series[key], expected, **CLOSE, err_msg=f"{key}, {seed}")


@pytest.mark.parametrize("model", PLAIN)
def test_every_iteration_and_statistic_with_variation(model):
    for seed in SEEDS:
        scenario = random_scenario(model, seed)
        runs, estimates = plain_runs(model, scenario), solve(scenario).estimates
        counted = "natural_spawners" if scenario.values.get("setup.natural_only") else "spawners"
        expected = [[year[counted] for year in years] for years in runs]
        np.testing.assert_allclose(all_spawners(scenario).T, expected, **CLOSE, err_msg=str(seed))
        scores = [PLAIN[model].scores(scenario, years) for years in runs]
        for key in scores[0]:
            mean = np.mean([score[key] for score in scores])
            np.testing.assert_allclose(
                estimates[key].value, mean, **CLOSE, err_msg=f"{key}, {seed}"
            )


def test_the_hatchery_fan_is_of_the_same_iterations():
    checked = 0
    for seed in SEEDS[:60]:
        scenario = random_scenario("life_cycle", seed)
        for view in random_hatchery_views(solve(scenario)):
            runs, columns = plain_runs("life_cycle", scenario), view.table.columns
            for place, column in enumerate(columns[1::3]):
                key = column.name.removesuffix(", median").lower()
                key, scale = key.removesuffix(" (%)"), 100 if key.endswith("(%)") else 1
                for year in range(scenario["setup.years"]):
                    known = [run[year][key] for run in runs if not np.isnan(run[year][key])]
                    expected = np.percentile(known or [np.nan], [50, 5, 95], method="nearest")
                    found = [each.values[year] / scale for each in columns[1 + 3 * place :][:3]]
                    np.testing.assert_allclose(found, expected, **CLOSE, err_msg=f"{key}, {seed}")
                checked += 1
    assert checked > 30


def test_each_brood_produces_the_spawners_that_later_come_from_it():
    for seed in SEEDS[:60]:
        scenario = random_scenario("life_cycle", seed).replace({"setup.years": 30})
        series, years = solve(scenario).series, plain_life_cycle.simulate(scenario)
        expected = [y["produced"] / y["spawners"] if y["spawners"] else 0 for y in years[:-8]]
        found = series["spawners_per_spawner"][:-8]
        np.testing.assert_allclose(found, expected, **CLOSE, err_msg=str(seed))


def test_hatchery_results_average_the_ending_years():
    compared = set()
    for seed in SEEDS[:60]:
        scenario = random_scenario("life_cycle", seed)
        estimates, years = solve(scenario).estimates, plain_life_cycle.simulate(scenario)
        for result in HATCHERY_RESULTS:
            if result.in_use(scenario.values):
                expected = pytest.approx(plain_hatchery.ending_mean(scenario, years, result.key))
                assert estimates[result.key].value == expected, (result.key, seed)
                compared.add(result.key)
    assert len(compared) == len(HATCHERY_RESULTS)


def test_tiers_medians_and_risk_over_time():
    for seed in SEEDS[:60]:
        scenario = random_scenario("stock_recruit", seed)
        runs, result = plain_runs("stock_recruit", scenario), solve(scenario)
        years = [year for run in runs for year in run]
        tiers = np.bincount([year["tier"] for year in years], minlength=len(result.spread.tiers))
        assert [tier.value for tier in result.spread.tiers] == pytest.approx(tiers / len(years))
        median = np.median([year["spawners"] for year in years])
        assert result.estimates["median_spawners"].value == pytest.approx(median)
        levels = [plain_stock_recruit.generations(scenario, run) for run in runs]
        extinct = (
            np.minimum.accumulate(levels, axis=1) < scenario["setup.quasi_extinction_threshold"]
        )
        assert result.spread.risk == pytest.approx(extinct.mean(axis=0))


def test_each_iteration_takes_its_own_draw():
    rng = np.random.default_rng(0)
    for seed in SEEDS[:40]:
        draws = {
            f"draws.{k}": rng.uniform(0.3, 2, 3) for k in ("productivity", "capacity", "variance")
        }
        scenario = random_scenario("stock_recruit", seed).replace({
            **draws, "draws.autocorrelation": rng.uniform(-0.5, 0.5, 3),
            "recruitment.capacity": rng.uniform(500, 3000), "harvest.rule": "fixed",
            "draws.use": True,
        })  # fmt: skip
        runs = [
            plain_stock_recruit.simulate(
                plain_stock_recruit.with_draw(scenario, i), Draws(scenario["setup.seed"], i)
            )
            for i in range(ITERATIONS)
        ]
        expected = [[year["spawners"] for year in years] for years in runs]
        np.testing.assert_allclose(all_spawners(scenario).T, expected, **CLOSE, err_msg=str(seed))
