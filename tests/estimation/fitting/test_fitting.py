"""Fits and what follows from them, against closed forms and SciPy."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from build_scripts.validation.published_periods import published_tests
from build_scripts.validation.tables import example
from popcycle_app.common.errors import InputError
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.fitting import escapement_goal
from popcycle_app.estimation.fitting.fit import chosen_fit, lowest_aic
from popcycle_app.estimation.fitting.hatchery_spawners import refitted
from popcycle_app.estimation.fitting.search import best_parameters
from popcycle_app.questions.study.broods import fit_study
from tests.tables.made_up import BROODS, HEADER, RECRUITS, SPAWNERS, ricker_by_regression, study_of

CURVES = {
    "ricker": lambda a, b, s: a * s * np.exp(-s / b),
    "beverton_holt": lambda a, b, s: a * s / (1 + a * s / b),
    "hockey_stick": lambda a, b, s: np.minimum(a * s, b),
}
S, R = np.array(SPAWNERS, float), np.array(RECRUITS, float)


def fits_of(spawners=S, recruits=R, settings=None, **covariates):
    rows = np.column_stack(
        [1970 + np.arange(len(spawners)), spawners, recruits, *covariates.values()]
    )
    settings = {"fit.covariates": list(covariates), **(settings or {})}
    study = study_of([[*HEADER, *covariates], *rows.tolist()], settings)
    return {fit.curve: fit for fit in fit_study(study)[1]}


def least_squares(residuals, extra=0):
    starts = [[np.log(a), np.log(b), *[0] * extra] for a in (1.5, 4, 12) for b in (900, 4000)]
    best = min((optimize.least_squares(residuals, x) for x in starts), key=lambda r: r.cost)
    # Gradients stall at a hockey stick's corner. So can a simplex, until it is started afresh.
    tight = {"xatol": 1e-8, "fatol": 1e-13, "maxiter": 5000}
    for _ in range(3):
        best = optimize.minimize(
            lambda p: np.sum(residuals(p) ** 2), best.x, method="Nelder-Mead", options=tight
        )
    return best


def test_ricker_and_the_straight_line_are_regressions():
    fits, growth, n = fits_of(), np.log(R / S), len(S)
    ricker, line = fits["ricker"], fits["density_independent"]
    assert (ricker.productivity, ricker.capacity) == approx(ricker_by_regression(S, R), rel=1e-6)
    assert (line.productivity, line.capacity) == (approx(np.exp(growth.mean())), None)
    assert line.variance == approx(growth.var(ddof=1))
    unexplained = 1 - stats.linregress(S, growth).rvalue ** 2
    assert ricker.aic - line.aic == approx(n * np.log(unexplained) + 2)


def test_the_search_reaches_the_minimum_whichever_way_rounding_falls():
    data, rng = fits_of()["ricker"].data, np.random.default_rng(0)
    for case in range(600):
        s = rng.uniform(100, 4000, len(S))
        r = 4 * s * np.exp(-s / 1500) * rng.lognormal(0, 0.3, len(S))
        found = best_parameters("ricker", replace(data, spawners=s, observed=r))
        assert found == approx(ricker_by_regression(s, r), rel=1e-6), case


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("curve", CURVES)
def test_fits_with_covariates_equal_scipy(curve, seed):
    rng = np.random.default_rng(seed)
    s, marine, flow = (
        rng.uniform(100, 4000, 30),
        rng.lognormal(0, 0.6, 30),
        rng.normal(2e8, 5e7, 30),
    )

    def predicted(p):
        return CURVES[curve](*np.exp(p[:2]), s) * marine ** p[2] * np.exp(p[3] * flow / 1e8)

    r = predicted([1.5, 8, 0.7, -0.4]) * rng.lognormal(0, 0.2, 30)
    best = least_squares(lambda p: np.log(r / predicted(p)), extra=2)
    fit = fits_of(s, r, marine_index=marine, flow=flow)[curve]
    ours = [*np.log([fit.productivity, fit.capacity]), *np.multiply(fit.coefficients, [1, 1e8])]
    assert ours == approx(best.x, abs=1e-4)
    assert fit.variance == approx(best.fun / 26)
    centered = fits_of(s, r, {"fit.centre": True}, marine_index=marine, flow=flow)[curve]
    average_year = stats.gmean(marine) ** best.x[2] * np.exp(best.x[3] * flow.mean() / 1e8)
    assert centered.productivity == approx(fit.productivity * average_year, rel=1e-3)


@pytest.mark.parametrize("curve", CURVES)
def test_a_fit_to_escapement_equals_scipy(curve):
    broods, fits = fit_study(example("tule_lewis").replace({"fit.covariates": ["marine_index"]}))
    marine, cohorts = broods.counts.covariates["marine_index"][1], broods.cohorts

    def residuals(p):
        r = CURVES[curve](*np.exp(p[:2]), broods.spawners) * marine ** p[2]
        predicted = [
            sum(r[t - age] * cohorts.escaping[t - age, age - 2] for age in (2, 3, 4, 5))
            for t in range(5, 28)
        ]
        return np.log(cohorts.escapement[5:28] / predicted)

    best, fit = least_squares(residuals, extra=1), chosen_fit(fits, curve)
    ours = [*np.log([fit.productivity, fit.capacity]), *fit.coefficients]
    assert ours == approx(best.x, abs=1e-4)


@pytest.mark.parametrize("curve", CURVES)
def test_each_end_of_an_interval_is_where_the_likelihood_has_fallen_enough(curve):
    fit, ends = fits_of()[curve], 0
    others = np.exp(np.linspace(-1, 14, 150_001))[:, None]
    for name in ("productivity", "capacity"):
        for end in filter(None, fit.intervals[name]):
            a, b = (end, others) if name == "productivity" else (others, end)
            errors = np.log(R / np.maximum(CURVES[curve](a, b, S), 1e-200))
            f = ((errors**2).sum(axis=1).min() / fit.sse - 1) * (len(S) - 2)
            assert f == approx(stats.f.ppf(0.95, 1, len(S) - 2), abs=0.01)
            ends += 1
        values, likelihood = fit.profiles[name]
        assert values[likelihood.argmax()] == approx(getattr(fit, name), rel=0.05)
    assert ends == 4


@pytest.mark.parametrize("curve", CURVES)
def test_reference_points_against_a_search(curve):
    fit, s = fits_of()[curve], np.arange(1, 20_000, 0.1)
    r = CURVES[curve](fit.productivity, fit.capacity, s)
    best = (r - s).argmax()
    expected = s[best], 100 * (1 - s[best] / r[best]), s[r > s][-1]
    assert tuple(fit.reference_points().values()) == approx(expected, rel=1e-3)


def test_what_the_data_do_not_determine_has_no_value():
    rising, falling = fits_of(S, S**1.1), fits_of(S, 1e4 / S**0.1)
    assert [rising[curve].capacity for curve in CURVES] == [None] * 3
    assert lowest_aic(list(rising.values())).curve == "density_independent"
    for curve in ("beverton_holt", "hockey_stick"):
        assert falling[curve].productivity is None
        assert falling[curve].capacity == approx(stats.gmean(1e4 / S**0.1))
        assert falling[curve].reference_points()["msy_spawners"] is None


def test_years_and_clicked_points_leave_the_fit():
    fit = fits_of(settings={"fit.first_year": 1971, "fit.last_year": 1980, "fit.excluded": [1975]})
    kept = [1, 2, 3, 4, 6, 7, 8, 9, 10]
    assert fit["ricker"].productivity == approx(ricker_by_regression(S[kept], R[kept])[0], rel=1e-6)


def test_incomplete_broods_are_fitted_only_on_request():
    study = example("tule_lewis").replace({"fit.target": "recruits"})
    assert fit_study(study)[1][0].data.years[-1] == 2000
    assert fit_study(study.replace({"fit.use_estimated": True}))[1][0].data.years[-1] == 2002


def test_a_constant_covariate_is_refused():
    with pytest.raises(InputError, match="constant"):
        fits_of(flow=np.full(12, 0.1))


def test_the_interaction_is_the_t_test_of_two_slopes():
    data = fit_study(study_of([HEADER, *BROODS]))[1][0].data
    for terms, y in zip(published_tests(data, 1996).values(), (np.log(R / S), S / R), strict=True):
        parts = [(S[part], y[part]) for part in (slice(6), slice(6, None))]
        lines = [stats.linregress(*part) for part in parts]
        left = sum(6 * v.var() * (1 - f.rvalue**2) for (_, v), f in zip(parts, lines, strict=True))
        error = np.sqrt(left / 8 * sum(1 / (6 * s.var()) for s, _ in parts))
        t = (lines[0].slope - lines[1].slope) / error
        assert (terms[2].f, terms[2].p) == approx((t**2, 2 * stats.t.sf(abs(t), 8)))


def test_the_goal_equals_importance_sampling():
    data, rng = fits_of()["ricker"].data, np.random.default_rng(1)
    found = escapement_goal.posteriors(data, 15, 12_000, Control())
    a, b = rng.uniform(1, 15, 400_000), rng.uniform(100, 12_000, 400_000)
    goals = {
        "ricker": b * np.log(a) * (0.5 - 0.07 * np.log(a)),
        "beverton_holt": b / a**0.5 - b / a,
    }
    weights = {
        curve: (np.log(R / CURVES[curve](a[:, None], b[:, None], S)) ** 2).sum(axis=1) ** -6
        for curve in goals
    }
    for curve in goals:
        expected = np.average(goals[curve], weights=weights[curve])
        assert found.summary(curve)[0] == approx(expected, rel=0.01)
    pooled = np.average(list(goals.values()), weights=list(weights.values()))
    assert found.summary("average")[0] == approx(pooled, rel=0.01)


def test_uncounted_hatchery_spawners_rescale_a_ricker_curve():
    a, b = ricker_by_regression(S, R)
    refit = refitted("ricker", fits_of()["ricker"].data, 0.4)
    assert refit[:2] == approx((0.6 * a, b / 0.6), rel=1e-6)
