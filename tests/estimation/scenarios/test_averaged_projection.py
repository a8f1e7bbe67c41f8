"""The averaged projection, against a plain calculation and against stocks whose truth is known."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from build_scripts.validation.simulated_stocks import Stock
from popcycle_app.common.errors import InputError
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.fitting.averaged import TYPICAL, draw_averaged
from popcycle_app.models.solve import solve
from popcycle_app.questions.study.broods import observations_of, reconstruct
from popcycle_app.questions.study.scenarios import (
    check_study,
    hidden_years_of,
    stock_recruit_setup,
)
from tests.tables.made_up import study_of

RICKER = Stock("ricker", 4.0, 800, 0.3, 0.3)


def table(spawners, recruits, **settings):
    rows = [
        (1960 + k, round(s), round(r) if r > 0 else "")
        for k, (s, r) in enumerate(zip(spawners, recruits, strict=True))
    ]
    return study_of([("brood_year", "spawners", "recruits"), *rows], settings)


def history(years=45, seed=1, stock=RICKER):
    return stock.history(years, np.random.default_rng(seed))


def created(study):
    return stock_recruit_setup(study).scenario


def risk(scenario, rate):
    return (
        solve(scenario.replace({"harvest.rate_pct": rate})).estimates["quasi_extinction_risk"].value
    )


def test_the_posterior_is_that_of_prior_draws_weighted_by_their_likelihood():
    study = table(*history(14))
    data = observations_of(study, reconstruct(study))
    found = draw_averaged(data, TYPICAL["before_harvest"], 40_000, np.random.default_rng(1))

    rng, count, s = np.random.default_rng(2), 100_000, data.spawners
    is_ricker, log_a = rng.random(count) < 0.5, rng.normal(1.5, 0.5, count)
    k = np.median(s) * np.exp(rng.normal(np.where(is_ricker, 0.5, -0.5), 1))
    rho = stats.truncnorm(-4.25, 3.25, 0.3, 0.2).rvs(count, random_state=rng)
    ratio, v = rng.choice([0, 0.25, 0.5, 1, 2, 4], count), np.exp(rng.uniform(-4.5, 1, count))
    g = np.where(is_ricker[:, None], -s / k[:, None], -np.log(1 + s / k[:, None]))
    e = np.log(data.observed / s) - log_a[:, None] - g
    apart = abs(np.subtract.outer(data.years, data.years))
    slow = (v * ratio)[:, None, None] * 0.95**apart
    covariance = v[:, None, None] * rho[:, None, None] ** apart + slow
    solved = np.linalg.solve(covariance, e[..., None])[..., 0]
    weights = np.exp(-(np.linalg.slogdet(covariance)[1] + (e * solved).sum(axis=1)) / 2)

    pairs = {
        "curve": (found.is_ricker, is_ricker), "a": (found.log_a, log_a), "rho": (found.rho, rho),
        "k": (np.log(found.k), np.log(k)), "v": (np.log(found.variance), np.log(v)),
        "slow": (found.slow, (slow[:, -1] * solved).sum(axis=1)),
    }  # fmt: skip
    for name, (ours, plain) in pairs.items():
        assert ours.mean() == approx(np.average(plain, weights=weights), abs=0.03), name


def test_the_band_holds_the_hidden_years_of_simulated_stocks():
    held, counts = 0, 0
    for seed in range(40):
        study = table(*history(50, seed))
        found = hidden_years_of(study, created(study), Control())
        held, counts = held + found.projection.inside, counts + found.hidden
    assert 0.85 <= held / counts <= 0.97


def test_long_series_give_back_their_curve():
    scenarios = [created(table(*history(150, seed))) for seed in range(9)]

    def typical(key):
        return np.median([np.mean(each[key]) for each in scenarios])

    assert typical("draws.ricker") > 0.8
    assert typical("recruitment.productivity") == approx(4, rel=0.2)
    assert typical("recruitment.equilibrium") == approx(800 * np.log(4), rel=0.15)


def test_a_run_of_poor_broods_goes_on():
    spawners, recruits = history()
    fans = []
    for factor in (0.3, 3):
        scenario = created(table(spawners, recruits * np.where(np.arange(45) >= 37, factor, 1)))
        ordinary = scenario.replace({"draws.from_present": False})
        now, usual = (solve(each).spread.percentiles[50][8] for each in (scenario, ordinary))
        fans.append(now / usual)
    assert fans[0] < 0.8 and fans[1] > 1.25


def test_more_harvest_and_less_productivity_raise_the_risk():
    scenario = created(table(*history()))
    assert risk(scenario, 30) < risk(scenario, 55) < risk(scenario, 75)
    weaker = scenario.replace({"recruitment.productivity": 2})
    assert risk(weaker, 55) > risk(scenario, 55) + 0.1


def test_the_hidden_years_do_not_reach_their_own_projection():
    rows = [
        (1960 + k, round(s), round(r), 40) for k, (s, r) in enumerate(zip(*history(), strict=True))
    ]
    changed = [(y, s * (1 + 2 * (y >= 1990)), r * (1 + 2 * (y >= 1985)), h) for y, s, r, h in rows]
    header = ("brood_year", "spawners", "recruits", "harvest_rate_pct")
    one, other = (
        hidden_years_of(study := study_of([header, *each]), created(study), Control())
        for each in (rows, changed)
    )
    assert (one.hidden, one.scenario["harvest.rate_pct"]) == (15, 40)
    assert (one.projection.fan == other.projection.fan).all()
    assert (one.baseline.fan == other.baseline.fan).all()
    assert other.projection.loss > one.projection.loss


def test_a_short_table_cannot_be_tested():
    study = table(*history(18))
    with pytest.raises(InputError, match="too short to test"):
        hidden_years_of(study, created(study), Control())


def test_a_prior_that_holds_up_a_failing_stock_is_named():
    rng = np.random.default_rng(3)
    spawners = 3000 * 0.93 ** np.arange(25) * rng.lognormal(0, 0.2, 25)
    failing = table(spawners, 0.75 * spawners * rng.lognormal(0, 0.5, 25))

    def remedies(study):
        return [k.remedy.changes for k in check_study(study, Control()).cautions if k.remedy]

    assert {"create.vague_prior": True} in remedies(failing)
    assert {"create.vague_prior": True} not in remedies(table(*history()))


def test_typing_the_fitted_variance_changes_the_risk_little():
    fitted = created(study := table(*history()))
    typed = created(study.replace({"create.variance": fitted["variation.variance"]}))
    assert risk(typed, 65) == approx(risk(fitted, 65), abs=0.03)


def test_broods_that_failed_are_named_with_the_risk_that_they_would_give():
    rows = [[1960 + k, round(s), round(r)] for k, (s, r) in enumerate(zip(*history(), strict=True))]
    checks = []
    for recruits in (0, 1):
        rows[10][2] = rows[30][2] = recruits
        checks.append(
            check_study(study_of([("brood_year", "spawners", "recruits"), *rows]), Control())
        )
    said = f"With 1 recruit each, the risk is {checks[1].curves[0].shown}."
    assert any(said in each.text and "(1970, 1990)" in each.text for each in checks[0].cautions)


def test_broods_after_the_last_year_are_as_if_unknown():
    spawners, recruits = history()
    cut = created(table(spawners, recruits, **{"fit.last_year": 2000}))
    blank = created(table(spawners, np.where(np.arange(45) > 40, 0, recruits)))
    for key in ("draws.residuals", "variation.escapement_sd"):
        assert cut[key] == blank[key]


def test_one_line_of_pinks_returns_at_age_2():
    rows = [
        (1950 + 2 * k, round(s), round(r))
        for k, (s, r) in enumerate(zip(*history(30), strict=True))
    ]
    scenario = created(study_of([("brood_year", "spawners", "recruits"), *rows]))
    assert scenario["population.return_age_pct"] == (100, 0, 0, 0, 0, 0)
