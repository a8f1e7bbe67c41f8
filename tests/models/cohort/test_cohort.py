import math

import numpy as np
import pytest
from scipy import stats

from popcycle_app.models.cohort.inputs import SCHEMA
from popcycle_app.models.solve import solve
from tests.engine.probes import all_spawners

RUNS, CAPACITY = 20_000, 1e9
CALM = SCHEMA.new({"variation.error": "none", "harvest.management_error": False})
# Every brood fills the habitat and returns at age 3: spawners show one brood's draws.
FLAT = CALM.replace({
    "recruitment.curve": "hockey_stick", "recruitment.productivity": 1e12,
    "recruitment.capacity": CAPACITY, "population.maturation_pct": [0, 100, 100, 100],
    "harvest.rate_pct": 0, "setup.years": 20, "setup.iterations": RUNS,
})  # fmt: skip


def draws(changes):
    """Indexed [brood, iteration]."""
    return all_spawners(FLAT.replace(changes))[3:] / CAPACITY


def follows(sample, law):
    return stats.kstest(sample, law.cdf).pvalue > 1e-4


@pytest.mark.parametrize(
    ("curve", "expected"),
    [("beverton_holt", 2000 * (1 - 1 / 4)), ("ricker", 2000 * math.log(4)), ("hockey_stick", 2000)],
)
def test_an_unfished_stock_settles_at_the_closed_form(curve, expected):
    scenario = CALM.replace({
        "recruitment.curve": curve, "recruitment.spawners": "all", "harvest.rate_pct": 0,
        "setup.years": 500, "setup.iterations": 1,
    })  # fmt: skip
    assert solve(scenario).series["spawners"][-1] == pytest.approx(expected)


def test_a_fished_stock_reaches_its_rate_and_the_closed_form():
    scenario = CALM.replace({
        "recruitment.spawners": "all", "setup.tolerance_pct": 1e-8, "setup.years": 500,
        "setup.iterations": 1,
    })  # fmt: skip
    series = solve(scenario).series
    assert series["exploitation_pct"] == pytest.approx(37)
    assert series["spawners"][-1] == pytest.approx(2000 * (0.63 - 1 / 4))


def test_gamma_recruitment_error():
    changes = {
        "variation.error": "gamma",
        "variation.error_shape": 0.967,
        "variation.error_scale": 1.09,
    }
    assert follows(draws(changes)[0], stats.gamma(0.967, scale=1.09))


def test_management_error_is_gamma():
    changes = {
        "harvest.rate_pct": 20,
        "harvest.management_error": True,
        "setup.tolerance_pct": 1e-6,
    }
    rate = 1 - draws({**changes, "harvest.preterminal_pct": [0] * 4})[0]
    assert follows(rate / 0.2, stats.gamma(9.137, scale=0.104))


def test_smolt_survival_is_beta():
    changes = {
        "variation.smolt_survival": True,
        "variation.smolt_alpha": 2,
        "variation.smolt_beta": 0.7,
    }
    assert follows(draws(changes)[0], stats.beta(2, 0.7))


@pytest.mark.parametrize(("method", "shrinkage"), [("usual", 1), ("vrap", 1 / 3)])
def test_autocorrelation_shrinks_the_variance_only_as_vrap(method, shrinkage):
    changes = {
        "setup.method": method,
        "variation.error": "lognormal",
        "variation.autocorrelation": 0.5,
    }
    residual = np.log(draws(changes))
    assert follows(residual[-1], stats.norm(0, math.sqrt(0.5 * shrinkage)))
    assert np.corrcoef(residual[-2:])[0, 1] == pytest.approx(0.5, abs=0.03)
    cautions = solve(CALM.replace({**changes, "setup.iterations": 1})).cautions
    assert any("by 0.33" in caution.text for caution in cautions) == (method == "vrap")


MARINE = {
    "marine.pattern": "autocorrelated",
    "marine.coefficient": 1,
    "marine.mean": 2,
    "marine.cv_pct": 70,
}


def test_covariates_are_gamma_and_independent():
    flow = {"flow.pattern": "autocorrelated", "flow.coefficient": 1, "flow.cv_pct": 50}
    marine_index, flow_index = draws(MARINE)[0], np.log(draws(flow)[0])
    assert follows(marine_index, stats.gamma(0.7**-2, scale=2 * 0.7**2))
    assert follows(flow_index, stats.gamma(4, scale=0.25))
    assert abs(np.corrcoef(marine_index, flow_index)[0, 1]) < 4 / math.sqrt(RUNS)


@pytest.mark.parametrize(("method", "shrinkage"), [("usual", 1), ("vrap", 1 / 3)])
def test_an_autocorrelated_index_keeps_its_mean_and_never_fails_a_brood(method, shrinkage):
    index = draws({**MARINE, "marine.autocorrelation": 0.5, "setup.method": method})[-2:]
    assert index.min() > 0
    assert index.mean() == pytest.approx(2, rel=0.02)
    assert index.std() == pytest.approx(1.4 * math.sqrt(shrinkage), rel=0.04)
    assert np.corrcoef(index)[0, 1] == pytest.approx(0.5, abs=0.03)


@pytest.mark.parametrize("coefficient", [0.05, -0.05])
def test_a_marine_index_of_zero_gives_no_recruits(coefficient):
    scenario = CALM.replace({**MARINE, "marine.mean": 0, "marine.coefficient": coefficient})
    assert not solve(scenario).series["recruits"].any()
