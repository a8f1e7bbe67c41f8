"""The state-space posterior, against its equations, simulated truth and other programs."""

import numpy as np
import pytest
from pytest import approx
from scipy import special, stats

from build_scripts.validation.state_space import compared, references, scores_of
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.state_space.density import SAMPLER
from popcycle_app.estimation.state_space.fit import start_of
from popcycle_app.estimation.state_space.unknowns import with_room
from popcycle_app.questions.opening import open_study
from popcycle_app.questions.study.assumptions import assumptions_of
from popcycle_app.questions.study.state_space import posterior_of
from popcycle_app.tables.reading.needs import Need

YEARS, OLDEST = 16, 6


def made_up(ages, rng):
    """With blanks, and two indices, of which one has CVs in only some years."""
    logs, sds = rng.normal(0, 0.5, (4, YEARS)), rng.uniform(0.1, 0.5, (4, YEARS))
    logs[rng.random(logs.shape) < 0.2], sds[3, ::2] = np.nan, 0
    aged = rng.integers(0, 40, (YEARS, ages)) * (rng.random((YEARS, 1)) < 0.8)
    return with_room(logs, sds, aged.astype(float), OLDEST)


def plain(d, x):
    """As docs/state_space.md words it, with each change of variables written out."""
    at, ages = d.at, d.aged.shape[1]
    beta, phi = 0.25 * np.logaddexp(0, x[1]), 0.95 * np.tanh(x[2] / 2)
    log_alpha, sigma, m0, s0 = x[0] + beta, np.exp(x[3]), x[4], np.exp(x[5])
    big_d, mu = special.expit(x[6]) ** -2, special.expit(x[7])
    big_b = (5**-0.5 + (1 - 5**-0.5) * special.expit(x[8])) ** -2
    pi = special.softmax(np.insert(x[at.maturity : at.log_q], d.commonest, 0))
    s, h = np.exp(x[at.spawners : at.harvest]), np.exp(x[at.harvest : at.ages])
    ratios = x[at.ages : at.outside].reshape(YEARS, ages - 1)
    shares, outside = (
        special.softmax(np.insert(ratios, d.commonest, 0, 1), 1),
        iter(x[at.outside :]),
    )
    fish = np.array([
        [
            (s[t] + h[t]) * shares[t, a] if 0 <= t < YEARS else np.exp(next(outside))
            for a, t in enumerate(range(c - ages + 1, c + 1))
        ]
        for c in range(YEARS + ages - 1)
    ])  # fmt: skip
    log_r, rate = np.log(fish.sum(axis=1)), h / (s + h)
    by_age = fish / fish.sum(axis=1, keepdims=True)
    parents = s[: len(log_r) - OLDEST]
    e = log_r[OLDEST:] - np.log(parents) - log_alpha + beta * parents
    index_sds = np.exp(x[at.index_sd : at.spawners])
    means = np.log([s, h, *np.outer(np.exp(x[at.log_q : at.index_sd]), s)])
    sds = np.where(d.sds > 0, d.sds, np.array([1, 1, *index_sds])[:, None])
    terms = [
        stats.norm(1.5, 2).logpdf(log_alpha), np.log(special.expit(x[1])),
        stats.logistic.logpdf(x[[2, 6, 7, 8]]), np.log(pi),
        stats.norm(np.log(0.5), [0.7, 0.5]).logpdf(np.log([sigma, s0])),
        stats.norm(np.log(0.41), 0.7).logpdf(np.log(index_sds)),
        stats.norm(m0, s0).logpdf(log_r[:OLDEST]),
        stats.norm(0, sigma / np.sqrt(1 - phi**2)).logpdf(e[0]),
        stats.norm(phi * e[:-1], sigma).logpdf(e[1:]),
        [stats.dirichlet(big_d * pi).logpdf(p) + np.log(p).sum() for p in by_age if ages > 1],
        stats.beta(mu * big_b, (1 - mu) * big_b).logpdf(rate) + np.log(rate * (1 - rate)),
        stats.norm(means, sds).logpdf(d.logs), d.aged * np.log(shares),
    ]  # fmt: skip
    return sum(np.nansum(term) for term in terms)


@pytest.mark.parametrize("ages", [1, 2, 4])
def test_the_density_and_its_gradient_follow_the_equations(ages):
    rng = np.random.default_rng(ages)
    d = made_up(ages, rng)
    points = start_of(d, rng) + rng.normal(0, 0.4, (5, d.at.end))
    gradients, logs = SAMPLER.gradients(d, points)
    assert np.diff(logs) == approx(np.diff([plain(d, x) for x in points]), abs=1e-7)
    up, down = (SAMPLER.gradients(d, points[0] + k * np.eye(d.at.end))[1] for k in (1e-5, -1e-5))
    assert gradients[0] == approx((up - down) / 2e-5, abs=1e-5)


def test_with_noisy_counts_it_holds_the_true_smsy_more_often_than_the_brood_table():
    found = np.array([scores_of(seed, cv=0.5, draws=200) for seed in range(36)])
    by_broods, by_state_space = found[:, :, 1, 1].mean(axis=0)
    assert by_state_space >= 0.75 and by_state_space > by_broods
    assert abs(np.median(found[:, 1, 1, 0])) < 0.15


def test_real_stocks_read_unaided_and_agree_with_another_sampler(peer_files):
    for stock in references(folder := peer_files / "state_space").values():
        study = open_study(folder / stock["file"])
        assert not assumptions_of(study, Need.PRECISION)
        ours = compared(found := posterior_of(study, Control()))
        theirs = {key: each["median"] for key, each in stock["prototype_with_spec_priors"].items()}
        assert np.median(ours["ln_alpha"]) == approx(theirs["ln_alpha"], abs=np.log(1.05))
        assert np.median(ours["Smsy"]) == approx(theirs["Smsy"], rel=0.05)
        assert found.worst.r_hat < 1.05
