"""Autocorrelated ocean survival, bad years and demographic stochasticity, against theory."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from popcycle_app.models.solve import solve
from tests.engine.probes import all_spawners
from tests.models.life_cycle.simple_rivers import (
    CONDUIT,
    NO_RELEASES,
    SPAWNERS_PER_PARR,
    WILD,
    value,
)

RUNS = 20_000
MANY = CONDUIT.replace({"setup.iterations": RUNS})
WHOLE = MANY.replace({"setup.whole_fish": True})
# Every egg spawns a year after it was laid.
ANNUAL = {
    **NO_RELEASES, "reproduction.curve": "density_independent",
    "reproduction.average_survival_pct": 100, "ages.smolt_age_pct": [100, 0, 0, 0],
}  # fmt: skip


def near(chance, runs=RUNS):
    return approx(chance, abs=4 * math.sqrt(chance * (1 - chance) / runs))


def follows(counts, law):
    """Chi-square over every count, with each tail's last thousandth pooled."""
    counts = np.ravel(counts)
    assert counts == approx(counts.round(), abs=1e-6)
    low, high = law.ppf([0.001, 0.999]).astype(int)
    seen = np.bincount(counts.round().astype(int).clip(low, high) - low, minlength=high - low + 1)
    chances = np.diff([0, *law.cdf(np.arange(low, high)), 1])
    return stats.chisquare(seen, chances * len(counts)).pvalue > 1e-4


@pytest.mark.parametrize("rho", [-0.6, 0.5, 0.9])
def test_an_autocorrelated_ocean_is_stationary_with_the_same_mean_and_cv(rho):
    spawners = all_spawners(MANY.replace({
        "ocean.variation": "lognormal", "ocean.survival_pct": 2, "ocean.cv_pct": 71,
        "ocean.autocorrelation": rho, "setup.years": 12,
    }))  # fmt: skip
    law = stats.lognorm(math.sqrt(math.log(1.5041)), scale=20 / math.sqrt(1.5041))
    assert (law.mean(), law.std()) == approx((20, 0.71 * 20))
    for year in (0, 1, 11):
        assert stats.kstest(spawners[year], law.cdf).pvalue > 1e-4
    lags = np.abs(np.subtract.outer(range(12), range(12)))
    assert np.corrcoef(np.log(spawners)) == approx(rho**lags, abs=4 / math.sqrt(RUNS))


@pytest.mark.parametrize("rho", [-1, 1])
def test_a_perfectly_correlated_ocean_repeats_itself(rho):
    changes = {"ocean.variation": "lognormal", "ocean.survival_pct": 2}
    spawners = all_spawners(CONDUIT.replace(changes | {"ocean.autocorrelation": rho}))
    np.testing.assert_allclose(spawners[2], spawners[0])


def bad(stage, chance, loss):
    return {f"bad_years.{stage}_chance_pct": chance, f"bad_years.{stage}_loss_pct": loss}


@pytest.mark.parametrize("stage", ["ocean", "prespawn"])
@pytest.mark.parametrize("chance", [0, 3, 60, 100])
def test_bad_years_come_independently_with_their_chance(stage, chance):
    scenario = MANY.replace(bad(stage, chance, 40))
    spawners = all_spawners(scenario).round(6)
    assert set(np.unique(spawners)) <= {600, 1000}
    assert (spawners == 600).mean() == near(chance / 100, 4 * RUNS)
    assert solve(scenario).series["spawners"] == approx([1000 - 4 * chance] * 4)
    if 0 < chance < 100:
        assert follows((spawners == 600).sum(axis=0), stats.binom(4, chance / 100))


def test_the_three_stages_have_their_bad_years_independently():
    spawners = all_spawners(MANY.replace({
        **ANNUAL, "releases.eggs": 1000, "releases.egg_years": 1, "releases.egg_fitness": 1,
        **bad("parr", 10, 50), **bad("ocean", 30, 30), **bad("prespawn", 60, 10),
    }))[1]  # fmt: skip
    for parr, first in ((1, 0.9), (0.5, 0.1)):
        for ocean, second in ((1, 0.7), (0.7, 0.3)):
            for prespawn, third in ((1, 0.4), (0.9, 0.6)):
                share = np.isclose(spawners, 1000 * parr * ocean * prespawn).mean()
                assert share == near(first * second * third)


def test_closed_forms_lose_the_average_of_bad_years_after_density_dependence():
    scenario = WILD.replace(bad("parr", 20, 50) | bad("ocean", 10, 80) | bad("prespawn", 50, 10))
    per_parr = SPAWNERS_PER_PARR * 0.9 * 0.92 * 0.95
    growth = 2100 * 0.068 * per_parr
    settled = 68_172 * per_parr * (1 - 1 / growth)
    assert value(scenario, "recruits_per_spawner") == approx(growth)
    assert value(scenario, "equilibrium") == approx(settled)
    assert value(scenario.replace({"setup.years": 400}), "ending_spawners") == approx(settled)


@pytest.mark.parametrize(
    "steps",
    [
        *([bad(s, chance, 80) for chance in (0, 15, 30)] for s in ("parr", "ocean", "prespawn")),
        [bad("ocean", 30, loss) for loss in (0, 50, 90)],
        [{"ocean.autocorrelation": rho} for rho in (0, 0.5, 0.9)],
    ],
)
def test_more_bad_years_or_longer_runs_of_them_bring_more_risk(steps):
    scenario = WILD.replace({
        "setup.iterations": 2000, "ocean.variation": "lognormal", "ocean.cv_pct": 80,
        "setup.quasi_extinction_threshold": 100,
    })  # fmt: skip
    risks = [value(scenario.replace(step), "quasi_extinction_risk") for step in steps]
    assert risks[0] < risks[1] < risks[2]


@pytest.mark.parametrize("mean", [0.3, 4, 24.9, 25.1, 60, 3000])
def test_returning_spawners_are_poisson(mean):
    """Above a variance of 25, a normal curve stands in."""
    spawners = all_spawners(WHOLE.replace({"releases.smolts": mean}))
    assert follows(spawners, stats.poisson(mean))
    assert np.corrcoef(spawners) == approx(np.eye(4), abs=4 / math.sqrt(RUNS))


@pytest.mark.parametrize(
    ("adults", "survival_pct"), [(3, 50), (99, 50), (101, 50), (500, 95), (540, 95), (5000, 99.9)]
)
def test_released_adults_that_survive_are_binomial(adults, survival_pct):
    scenario = WHOLE.replace({
        **NO_RELEASES, "releases.adults": adults, "releases.adult_years": 4,
        "freshwater.prespawn_pct": survival_pct,
    })  # fmt: skip
    assert follows(all_spawners(scenario), stats.binom(adults, survival_pct / 100))


def females(adults, female_pct):
    """Each has so many young that next year's spawners, though Poisson, count the females."""
    scenario = WHOLE.replace({
        **ANNUAL, "releases.adults": adults, "releases.adult_years": 1, "releases.adult_fitness": 1,
        "reproduction.fecundity": 1e6, "reproduction.female_pct": female_pct, "setup.years": 2,
    })  # fmt: skip
    return (all_spawners(scenario)[1] / 1e6).round()


@pytest.mark.parametrize(("adults", "female_pct"), [(20, 40), (99, 50), (101, 50), (400, 10)])
def test_females_are_binomial(adults, female_pct):
    assert follows(females(adults, female_pct), stats.binom(adults, female_pct / 100))


def test_there_are_no_eggs_without_a_fish_of_each_sex():
    assert not females(1, 50).any()
    shares = np.bincount(females(3, 60).astype(int), minlength=4) / RUNS
    expected = [0.4**3 + 0.6**3, 3 * 0.6 * 0.4**2, 3 * 0.6**2 * 0.4, 0]
    assert shares.tolist() == [near(chance) for chance in expected]


def test_whole_fish_leave_the_run_without_variation_alone():
    whole = solve(WILD.replace({"setup.whole_fish": True, "setup.iterations": 10}))
    assert whole.series["spawners"].tolist() == solve(WILD).series["spawners"].tolist()


def extinct_by_generation(start, young_each, generations, most=400):
    """A two-sex branching process, as a Markov chain. `most` or more fish never die out."""
    fish = np.arange(most + 1)
    hens = stats.binom.pmf(fish, fish[:, None], 0.5)
    hens[1:, 0] += hens.diagonal()[1:]
    hens[fish[1:], fish[1:]] = 0
    step = hens @ stats.poisson.pmf(fish, young_each * fish[:, None])
    chances = stats.poisson.pmf(fish, start * young_each / 2)
    return (chances @ np.linalg.matrix_power(step, generations - 1))[0]


@pytest.mark.parametrize(
    ("start", "young_each", "years"), [(4, 2.6, 10), (10, 2, 15), (30, 1.6, 12)]
)
def test_true_extinction_is_that_of_a_branching_process(start, young_each, years):
    scenario = WHOLE.replace({
        **ANNUAL, "reproduction.fecundity": young_each, "ages.prior_spawners": [start] * 6,
        "setup.years": years,
    })  # fmt: skip
    expected = extinct_by_generation(start, young_each, years)
    assert 0.2 < expected < 0.8
    assert value(scenario, "true_extinction_risk") == near(expected)


def test_a_run_is_extinct_only_when_every_brood_line_is():
    """At a single age of 3 there are three separate lines, each with five generations."""
    scenario = WHOLE.replace({
        **ANNUAL, "ages.ocean_age_pct": [0, 0, 100, 0], "reproduction.fecundity": 2,
        "ages.prior_spawners": [3] * 6, "setup.years": 15,
    })  # fmt: skip
    assert value(scenario, "true_extinction_risk") == near(extinct_by_generation(3, 2, 5) ** 3)


def test_a_run_is_not_extinct_while_its_hatchery_has_fish_to_come():
    """Yearlings from the hatchery are a year older than any wild fish."""
    scenario = WHOLE.replace({
        **ANNUAL, "hatchery.program": "segregated", "hatchery.years": 1, "setup.years": 2,
        "releases.adults": 1, "releases.adult_years": 1, "setup.iterations": 100,
    })  # fmt: skip
    assert all_spawners(scenario.replace({"setup.years": 3}))[2].all()
    assert value(scenario, "true_extinction_risk") == 0
