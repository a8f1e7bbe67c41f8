import numpy as np
import pytest
from pytest import approx

from popcycle_app.analysis.viability import hockey_stick, viability_curve
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.fitting.viability import mean_rs
from popcycle_app.models.solve import solve

RUNS, AGES = 20_000, [5, 35, 50, 10, 0, 0]
SETTINGS = {
    "setup.years": 100,
    "setup.iterations": RUNS,
    "variation.variance": 0.5,
    "variation.autocorrelation": 0.5,
    "population.return_age_pct": AGES,
}
FIVE_PERCENT = approx(0.05, abs=3 * np.sqrt(2 * 0.05 * 0.95 / RUNS))  # both runs have error
POINTS = [(1.6, 0, 50), (2.5, 25, 150), (9, 50, 150)]  # productivity, harvest, threshold


@pytest.fixture(scope="module")
def curve():
    return viability_curve(SETTINGS, 0.05, Control())


@pytest.mark.parametrize(("a", "rate", "threshold"), POINTS)
def test_a_point_on_the_curve_has_its_risk_with_another_seed(curve, a, rate, threshold):
    b = curve.capacity(np.array([a]), rate, threshold)[0]
    settings = {**SETTINGS, "setup.seed": 99, "setup.quasi_extinction_threshold": threshold}
    risk = solve(hockey_stick(settings, a, b, rate)).estimates["quasi_extinction_risk"]
    assert risk.value == FIVE_PERCENT


@pytest.mark.parametrize(("a", "rate", "threshold"), POINTS)
def test_a_point_on_the_curve_has_its_risk_in_a_plain_simulation(curve, a, rate, threshold):
    b, kept = curve.capacity(np.array([a]), rate, threshold)[0], 1 - rate / 100
    rng, recruits = np.random.default_rng(4), {}
    draws, low_years, extinct = rng.normal(0, 0.5**0.5, RUNS), 0, False
    for year in range(-5, 101):
        spawners = b * kept
        if year > 0:
            spawners = kept * sum(recruits[year - age] * AGES[age - 2] / 100 for age in range(2, 6))
        draws = 0.5 * draws + rng.normal(0, (0.5 * 0.75) ** 0.5, RUNS)
        recruits[year] = np.minimum(a * spawners, b) * np.exp(draws)
        low_years = (low_years + 1) * (spawners < threshold)
        extinct = extinct | (low_years >= 4)
    assert extinct.mean() == FIVE_PERCENT


def test_no_capacity_saves_a_stock_far_below_replacement(curve):
    assert curve.capacity(np.array([1.5]), 50, 50)[0] == np.inf


def test_mean_rs_takes_productivity_from_the_broods_below_the_median():
    spawners, recruits = np.array([50.0, 10, 40, 20, 30]), np.array([16.0, 20, 8, 160, 256])
    assert mean_rs(spawners, recruits) == approx((4, recruits.prod() ** 0.2))
