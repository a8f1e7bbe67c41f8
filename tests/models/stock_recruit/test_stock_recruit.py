import math

import numpy as np
import pytest
from scipy import stats

from popcycle_app.models.solve import solve
from popcycle_app.models.stock_recruit.inputs import SCHEMA
from popcycle_app.models.stock_recruit.model import risk_category
from tests.engine.probes import all_spawners

RUNS = 20_000
BARE = SCHEMA.new({
    "recruitment.max_spawners": 0, "recruitment.max_recruits": 0,
    "recruitment.failure_threshold": 0,
    "recruitment.depensation_threshold": 0, "harvest.rate_pct": 0, "harvest.ocean_rate_pct": 0,
    "harvest.implementation_cv_pct": 0, "variation.variance": 0, "setup.iterations": 1,
})  # fmt: skip
# Every brood has a median of 1,000 recruits, all back at age 3: spawners show one brood's draws.
FLAT = BARE.replace({
    "recruitment.curve": "hockey_stick", "recruitment.productivity": 1e6,
    "population.return_age_pct": [0, 100, 0, 0, 0, 0], "setup.years": 12, "setup.iterations": RUNS,
})  # fmt: skip
STRAYS_ONLY = {
    "recruitment.failure_threshold": 1e12, "hatchery.releases": 1000, "hatchery.survival_pct": 100,
    "hatchery.stray_pct": 100,
}  # fmt: skip


def follows(sample, law):
    return stats.kstest(sample, law.cdf).pvalue > 1e-4


def correlation(a, b):
    return pytest.approx(np.corrcoef(a, b)[0, 1], abs=4 / math.sqrt(RUNS))


@pytest.mark.parametrize("rate", [0, 0.37, 0.7])
@pytest.mark.parametrize(
    ("curve", "closed_form"),
    [
        ("beverton_holt", lambda u: 1000 * (3 * (1 - u) - 1) / (3 - 1)),
        ("ricker", lambda u: 1000 * math.log(3 * (1 - u)) / math.log(3)),
        ("hockey_stick", lambda u: 1000 * (1 - u) * (3 * (1 - u) > 1)),
    ],
)
def test_spawners_settle_at_the_closed_form(curve, closed_form, rate):
    scenario = BARE.replace({
        "recruitment.curve": curve, "recruitment.productivity": 3,
        "harvest.rate_pct": 100 * rate, "setup.years": 1000,
    })  # fmt: skip
    assert solve(scenario).series["spawners"][-1] == pytest.approx(
        max(closed_form(rate), 0), abs=1e-6
    )


def test_residuals_by_the_equations():
    scenario = FLAT.replace({"variation.variance": 0.5, "variation.autocorrelation": 0.6})
    w, h = (np.log(all_spawners(s) / 1000) for s in (scenario, scenario.replace(STRAYS_ONLY)))
    for residual in (w, h):
        assert all(follows(residual[year], stats.norm(0, math.sqrt(0.5))) for year in (0, 11))
        assert correlation(residual[5], residual[6]) == 0.6
        assert correlation(residual[5], residual[7]) == 0.36
    assert correlation(w[5], h[5]) == 0.5


def test_wild_residuals_by_the_spreadsheet_vary_as_much_but_persist_less():
    scenario = FLAT.replace({"variation.variance": 0.5, "setup.method": "spreadsheet_2011"})
    w = np.log(all_spawners(scenario) / 1000)
    # Variance p^2 v + d^2 = v, and covariance p^3 v + p r d^2, with p = r = 0.5.
    assert follows(w[10], stats.norm(0, math.sqrt(0.5)))
    assert correlation(w[10], w[11]) == 0.125 + 0.25 * 0.75


def test_the_spreadsheet_bounds_hatchery_survival():
    changes = {"variation.variance": 2, "setup.method": "spreadsheet_2011", **STRAYS_ONLY}
    draws, law = all_spawners(FLAT.replace(changes))[-1] / 1000, stats.lognorm(math.sqrt(2))
    assert draws.max() <= 8
    assert (draws == 0.2).mean() == pytest.approx(law.cdf(0.2), abs=0.01)
    assert (draws == 6).mean() == pytest.approx(law.sf(8), abs=0.01)


def test_implementation_error_is_normal():
    scenario = FLAT.replace({"harvest.rate_pct": 40, "harvest.implementation_cv_pct": 10})
    assert follows(1 - all_spawners(scenario)[3] / 1000, stats.norm(0.4, 0.04))


def test_forecast_error_is_normal_but_always_high_in_the_spreadsheet():
    scenario = FLAT.replace({
        "harvest.rule": "sloped", "harvest.breaks": [0, 10_000], "harvest.rates_pct": [0, 50],
        "harvest.index": "wild", "harvest.forecast_cv_pct": 20,
    })  # fmt: skip

    def errors(method):
        rate = 1 - all_spawners(scenario.replace({"setup.method": method}))[3] / 1000
        return rate / 0.05 - 1

    assert follows(errors("equations"), stats.norm(0, 0.2))
    assert errors("spreadsheet_2011") == pytest.approx(errors("equations").clip(0.2, 0.8))


def test_drawn_curves_are_lognormal_correlated_and_last_the_whole_iteration():
    scenario = FLAT.replace({
        "uncertainty.draw_parameters": True, "uncertainty.productivity_sd": 0.3,
        "uncertainty.capacity_sd": 0.2, "uncertainty.correlation": -0.7,
    })  # fmt: skip
    capacity = all_spawners(scenario)
    line = {"recruitment.curve": "density_independent", "recruitment.productivity": 2}
    ln_a, ln_b = np.log(all_spawners(scenario.replace(line))[0] / 630), np.log(capacity[0])
    assert (capacity == capacity[0]).all()
    assert follows(ln_a, stats.norm(math.log(2), 0.3))
    assert follows(ln_b, stats.norm(math.log(1000), 0.2))
    assert correlation(ln_a, ln_b) == -0.7


STEPS = {"breaks": [400, 1000], "rates_pct": [10, 20, 40]}
SLOPES = {"breaks": [400, 1000, 2000], "rates_pct": [10, 40, 30]}
REFERENCES = {"minimum_stock": 400, "msy_spawners": 600, "normal_rate_pct": 50}


@pytest.mark.parametrize(
    ("rule", "inputs", "rates"),
    [
        ("fixed", {"rate_pct": 90}, {500: 80}),
        ("tiers", STEPS, {0: 10, 399: 10, 400: 20, 999: 20, 1000: 40, 1e9: 40}),
        ("sloped", SLOPES, {0: 10, 400: 10, 700: 25, 1000: 40, 1500: 35, 1e9: 30}),
        ("puget_sound", REFERENCES, {499: 10, 501: 20, 1199: 20, 1201: 50}),
        ("klamath", REFERENCES, {0: 0, 100: 5, 300: 10, 450: 17.5, 700: 25, 1000: 40, 1300: 50}),
        # The residual is 0, which is the third column.
        ("matrix", {}, {100: 11, 190: 15, 600: 20, 750: 30}),
    ],
)
def test_each_rule_sets_its_rate(rule, inputs, rates):
    harvest = {f"harvest.{k}": v for k, v in {"rule": rule, "index": "wild", **inputs}.items()}
    line = {"recruitment.curve": "density_independent", "recruitment.productivity": 1}
    scenario = FLAT.replace({**harvest, **line, "setup.iterations": 1})
    for run, rate in rates.items():
        series = solve(scenario.replace({"population.prior_spawners": [run] * 6})).series
        assert series["harvest_rate_pct"][0] == pytest.approx(rate), run


def test_the_forecast_is_of_the_run_at_the_river_mouth():
    series = solve(SCHEMA.new({"harvest.rule": "tiers", "setup.iterations": 1})).series
    assert series["forecast"] == pytest.approx(22e6 * 0.0031 * 0.945 * 0.7)


def test_the_matrix_rule_uses_the_equilibrium_whatever_the_curve():
    line = SCHEMA.new({"recruitment.curve": "density_independent"})
    equilibrium = SCHEMA.by_key["recruitment.equilibrium"]
    assert not equilibrium.in_use(line.values)
    assert equilibrium.in_use(line.replace({"harvest.rule": "matrix"}).values)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"harvest.rate_pct": 81}, "highest rate"),
        ({"harvest.rule": "tiers", "harvest.rates_pct": [20, 50, 90]}, "highest rate"),
        ({"recruitment.equilibrium": 20_000}, "cap on spawners"),
    ],
)
def test_a_cap_that_overrides_an_input_is_pointed_out(changes, words):
    assert not solve(SCHEMA.new({"setup.iterations": 1})).cautions
    assert words in solve(SCHEMA.new({"setup.iterations": 1, **changes})).cautions[0].text


def test_risk_categories():
    risks = (0, 0.009, 0.01, 0.05, 0.051, 0.25, 0.251, 0.6, 0.601, 1)
    names = ("very low", "low", "medium", "high", "very high")
    assert [risk_category(risk) for risk in risks] == [name for name in names for _ in range(2)]


def test_slow_change_adds_its_variance_and_persists():
    scenario = FLAT.replace({
        "variation.variance": 0.3, "variation.autocorrelation": 0, "variation.slow_variance": 0.2,
    })  # fmt: skip
    w = np.log(all_spawners(scenario) / 1000)
    assert all(follows(w[year], stats.norm(0, math.sqrt(0.5))) for year in (0, 11))
    assert correlation(w[1], w[11]) == 0.2 * 0.95**10 / 0.5


def test_escapement_varies_about_the_run_less_the_catch():
    scenario = FLAT.replace({"harvest.rate_pct": 40, "variation.escapement_sd": 0.4})
    assert follows(all_spawners(scenario)[5], stats.lognorm(0.4, scale=600 * math.exp(-0.08)))


def with_draws(count, **draws):
    plain = {"productivity": 1, "capacity": 1, "variance": 1, "autocorrelation": 0}
    return {
        f"draws.{k}": v for k, v in ({k: [x] * count for k, x in plain.items()} | draws).items()
    }


def test_each_iteration_has_the_curve_of_its_draw():
    scenario = FLAT.replace({
        "recruitment.curve": "ricker", "recruitment.productivity": 3, "recruitment.capacity": 900,
        **with_draws(2, curve="ricker", ricker=[1, 0], capacity=[1, 2]),
    })  # fmt: skip
    ricker, beverton_holt = 3 * 630 * math.exp(-630 / 900), 630 / (1 / 3 + 630 / 1800)
    assert all_spawners(scenario)[0, :4] == pytest.approx([ricker, beverton_holt] * 2, rel=1e-6)


def test_both_residuals_step_on_from_the_present():
    prior = [[residual] for residual in (0, 0, 0, 0, 0.3, -0.2, -1.0)]
    scenario = FLAT.replace({
        "variation.variance": 0.3, "variation.autocorrelation": 0.5, "variation.slow_variance": 0.2,
        **with_draws(1, curve="hockey_stick", residuals=prior, slow_residual=[-0.6]),
    })  # fmt: skip
    w = np.log(all_spawners(scenario) / 1000)
    assert w[:3, 7] == pytest.approx([0.3, -0.2, -1.0], abs=1e-6)
    for ahead in (1, 6):
        mean = -0.4 * 0.5**ahead - 0.6 * 0.95**ahead
        variance = 0.3 * (1 - 0.25**ahead) + 0.2 * (1 - 0.95 ** (2 * ahead))
        assert follows(w[2 + ahead], stats.norm(mean, math.sqrt(variance)))
    ordinary = np.log(all_spawners(scenario.replace({"draws.from_present": False})) / 1000)
    assert follows(ordinary[2], stats.norm(0, math.sqrt(0.5)))
