"""The sampler, on distributions whose answers are known."""

import math
from threading import Event

import numpy as np
import pytest
from pytest import approx
from scipy import signal, stats

from popcycle_app.engine.jit import step
from popcycle_app.engine.sampling.chains import sample
from popcycle_app.engine.sampling.convergence import mixing_of
from popcycle_app.engine.sampling.nuts import sampler_of
from popcycle_app.engine.threads import Canceled, Control

CORRELATED, LOG_GAMMA, WALLED = range(3)
SDS, RHO = np.array([0.01, 1, 30]), 0.8


@step
def density(which, x, g):
    if which == CORRELATED:  # the first two are correlated, and the third is apart
        a, b, c = x[0] / SDS[0], x[1] / SDS[1], x[2] / SDS[2]
        k = 1 - RHO * RHO
        g[0], g[1], g[2] = (RHO * b - a) / k / SDS[0], (RHO * a - b) / k / SDS[1], -c / SDS[2]
        return -(a * a - 2 * RHO * a * b + b * b) / (2 * k) - c * c / 2
    total = 0.0
    for i in range(len(x)):
        if which == LOG_GAMMA:  # of shape i + 1
            g[i], total = i + 1 - math.exp(x[i]), total + (i + 1) * x[i] - math.exp(x[i])
        else:  # a normal, with nothing below 0
            g[i], total = -x[i], total - x[i] ** 2 / 2 + (0.0 if x[i] > 0 else math.nan)
    return total


SAMPLER = sampler_of(density)


def drawn(which, size, draws=5000, seed=1, control=None):
    return sample(SAMPLER, [(which, np.full(size, 0.01))] * 4, draws, seed, control or Control())


def follows(draws, law):
    return stats.kstest(draws[:, ::5].ravel(), law.cdf).pvalue > 1e-3


def test_a_correlated_normal_of_unlike_scales():
    positions, divergent = drawn(CORRELATED, 3)
    assert all(follows(positions[..., k], stats.norm(0, sd)) for k, sd in enumerate(SDS))
    assert np.corrcoef(positions.reshape(-1, 3).T)[0, 1] == approx(RHO, abs=0.015)
    assert divergent == 0


def test_skewed_distributions():
    positions = np.exp(drawn(LOG_GAMMA, 12).positions)
    assert all(follows(positions[..., k], stats.gamma(k + 1)) for k in (0, 1, 11))
    assert positions.var(axis=(0, 1)) == approx(np.arange(1, 13), rel=0.08)


def test_a_wall_is_never_crossed_and_its_paths_are_counted_as_divergent():
    positions, divergent = drawn(WALLED, 1)
    assert positions.min() > 0 and divergent > 0.01
    assert positions.mean() == approx(math.sqrt(2 / math.pi), abs=0.04)


def test_draws_follow_the_seed_and_not_the_threads():
    one, many = (drawn(LOG_GAMMA, 3, 300, control=Control(threads=k)).positions for k in (1, 4))
    assert (one == many).all() and (one[0] != one[1]).any()
    assert (one != drawn(LOG_GAMMA, 3, 300, seed=2).positions).any()


def test_it_reports_progress_and_stops_when_told():
    done, stop = [], Event()

    def follow(share):
        done.append(share)
        if share > 0.5:
            stop.set()

    with pytest.raises(Canceled):
        drawn(LOG_GAMMA, 3, control=Control(follow, 1, stop))
    assert done == sorted(done) and 0.5 < done[-1] < 0.6


@pytest.mark.parametrize("rho", [0, 0.9])
def test_the_effective_size_of_an_ar1(rho):
    chains = signal.lfilter([1], [1, -rho], np.random.default_rng(1).normal(size=(4, 20_000)))
    r_hat, size = mixing_of(chains)
    assert size == approx(80_000 * (1 - rho) / (1 + rho), rel=0.12)
    assert r_hat < 1.01


def test_chains_that_differ_or_drift_have_a_high_r_hat():
    noise = np.random.default_rng(1).normal(size=(4, 1000))
    assert mixing_of(noise + np.array([[0], [0], [0], [1]])).r_hat > 1.05
    assert mixing_of(noise + np.linspace(0, 2, 1000)).r_hat > 1.05


def test_ties_do_not_look_like_poor_mixing():
    assert mixing_of(np.random.default_rng(1).normal(size=(4, 1000)).clip(2)).r_hat < 1.01
