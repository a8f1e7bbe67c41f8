"""AR(1) fits and draws, against dense matrix algebra, closed forms and other programs."""

import csv
from functools import cache

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from build_scripts.validation.simulated_stocks import Stock
from build_scripts.validation.tables import example
from popcycle_app.common.errors import InputError
from popcycle_app.estimation.fitting.cautions import fit_cautions, is_autocorrelated
from popcycle_app.estimation.fitting.draws import draw_parameters
from popcycle_app.estimation.fitting.fit import chosen_fit
from popcycle_app.estimation.regression.ar1 import autocorrelation
from popcycle_app.models.curves import CURVES, recruits
from popcycle_app.questions.opening import open_study
from popcycle_app.questions.study.broods import fit_study
from tests.tables.made_up import BROODS, HEADER, study_of

AR1 = {"fit.errors": "ar1"}
GAPS = {"fit.excluded": [1966, 1972, 1978, 1984, 1990]}


@pytest.mark.parametrize("curve", CURVES)
def test_the_fit_maximizes_the_multivariate_normal_likelihood(curve):
    table = Stock("ricker", 6, 800, 0.7, 0.1).table(30, np.random.default_rng(3), gaps=5)
    fit = chosen_fit(fit_study(table.replace(AR1))[1], curve)
    data, n = fit.data, 30

    def misfit(p):
        errors = np.log(data.observed / recruits(curve, *np.exp(p[:2]), data.spawners))
        apart = np.abs(np.subtract.outer(data.years, data.years)).astype(int)
        return -stats.multivariate_normal(cov=np.exp(p[3]) * np.tanh(p[2]) ** apart).logpdf(errors)

    variance = fit.variance * (n - fit.parameters) / n
    ours = [*np.log(fit.typical), np.arctanh(fit.autocorrelation), np.log(variance)]
    bounds = [(-2, 5), (4, 12), (-1.8, 1.8), (-5, 2)]
    best = min(
        optimize.minimize(misfit, [a, b, 0.5, -2], method="Nelder-Mead", bounds=bounds).fun
        for a, b in ((1, 7), (1.5, 7.3), (2, 7.5))
    )
    assert misfit(ours) == approx(best, abs=1e-3)
    assert fit.aic == approx(
        2 * misfit(ours) - n * np.log(2 * np.pi * np.e) + 2 * (fit.parameters + 2)
    )


def test_independent_ricker_draws_are_the_regression_s_t_distribution():
    data = fit_study(study_of([HEADER, *BROODS]))[1][0].data
    line = stats.linregress(data.spawners, np.log(data.observed / data.spawners))
    draws = draw_parameters("ricker", data)
    for drawn, center, error in (
        (draws.log_a, line.intercept, line.intercept_stderr),
        (-np.exp(-draws.log_b), line.slope, line.stderr),
    ):
        assert stats.kstest(drawn, stats.t(10, center, error).cdf).statistic < 0.02


def test_gaps_do_not_shrink_the_autocorrelation():
    fit = fit_study(example("snake_steelhead").replace(GAPS))[1][1]
    assert fit.autocorrelation == approx(0.755, abs=0.001)
    rng, years = np.random.default_rng(0), np.arange(20_000)
    values = np.zeros(len(years))
    for year in years[1:]:
        values[year] = 0.6 * values[year - 1] + rng.normal()
    kept = rng.random(len(years)) < 0.5
    assert autocorrelation(years[kept], values[kept]) == approx(0.6, abs=0.04)


def test_with_every_other_year_it_is_unknown_or_not_negative():
    study = study_of([HEADER, *([1950 + 2 * k, s, r] for k, (_, s, r) in enumerate(BROODS))])
    assert [fit.autocorrelation for fit in fit_study(study)[1]] == [None] * 4
    for fit in fit_study(study.replace(AR1))[1]:
        assert fit.autocorrelation >= 0
        assert np.quantile(draw_parameters(fit.curve, fit.data).rho, 0.02) >= 0


def test_the_default_fit_offers_ar1_only_when_it_is_needed():
    study = example("snake_steelhead")
    [caution] = fit_cautions(fit_study(study)[1][1])
    assert "too narrow" in caution.text
    assert not list(fit_cautions(fit_study(study.replace(caution.remedy.changes))[1][1]))
    rng, stock = np.random.default_rng(0), Stock("ricker", 3.2, 800, 0)
    alarms = [is_autocorrelated(fit_study(stock.table(25, rng))[1][0]) for _ in range(100)]
    assert sum(alarms) <= 10


def test_ar1_is_for_fits_to_recruits():
    with pytest.raises(InputError, match="fit to recruits"):
        fit_study(example("tule_lewis").replace(AR1))


@cache
def peer_fits(path, errors, covariates):
    study = open_study(path).replace({"fit.errors": errors, "fit.covariates": covariates})
    return {fit.curve: fit for fit in fit_study(study)[1]}


def references(folder, name):
    with (folder / "fits" / name).open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            curve, *covariates = row["curve"].split("+")
            path = folder / "fits" / "tables" / f"{row['table']}.csv"
            yield row, peer_fits(path, row["errors"], tuple(covariates))[curve]


def test_fits_equal_those_of_r(peer_files):
    rows = list(references(peer_files, "fits.csv"))
    for row, fit in rows:
        ours = {"a": fit.productivity, "b": fit.capacity, "variance": fit.variance}
        assert [ours[k] is None for k in "ab"] == [not row[k] for k in "ab"], row
        ours |= {"rho": fit.autocorrelation} if fit.data.correlated else {}
        ours |= dict(zip(("coefficient",), fit.coefficients, strict=False))
        for symbol, name in (("a", "productivity"), ("b", "capacity")):
            ours[f"{symbol}_low"], ours[f"{symbol}_high"] = fit.intervals.get(name, (None, None))
        for key, value in ours.items():
            assert not row[key] or value == approx(float(row[key]), rel=1e-3), (key, row)
    assert len(rows) > 100


def test_draws_equal_a_separate_calculation(peer_files):
    rows = [pair for pair in references(peer_files, "draws.csv") if pair[0]["basis"] == "parameter"]
    for row, fit in rows:
        draws = draw_parameters(fit.curve, fit.data)
        drawn = {"a": np.exp(draws.log_a), "b": np.exp(draws.log_b)}.get(row["quantity"])
        drawn = getattr(draws, row["quantity"]) if drawn is None else drawn
        for level in (2.5, 10, 50, 90, 97.5):
            # Their rho lies on a grid of 0.01, and the rest are rounded to four figures.
            end = float(row[f"p{level}"])
            half = 0.005 if row["quantity"] == "rho" else abs(end) * 5e-4
            below, up_to = np.mean(drawn < end - half), np.mean(drawn <= end + half)
            assert below - 0.02 <= level / 100 <= up_to + 0.02, row
    assert len(rows) > 200
