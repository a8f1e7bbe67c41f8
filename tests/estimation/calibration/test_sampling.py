"""The sampler and the likelihoods, where the answer is known."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from popcycle_app.estimation.calibration.likelihoods import Compared, ocean_likelihood
from popcycle_app.estimation.calibration.predictions import Part
from popcycle_app.estimation.calibration.sampling import sample_posterior


@pytest.mark.parametrize("noise", [1, 0.02])
def test_a_normal_posterior_comes_back_even_far_in_the_prior_s_tail(noise):
    design, seen = np.array([[1, 1, 0], [1, 0.5, 0]]), np.array([5, 3.5])

    def log_likelihood(z):
        return -(((z @ design.T - seen) / noise) ** 2).sum(axis=1) / 2

    found = sample_posterior(log_likelihood, 3, 20_000, 4000, np.random.default_rng(0))
    covariance = np.linalg.inv(np.eye(3) + design.T @ design / noise**2)
    errors = found.draws - covariance @ design.T @ seen / noise**2
    whitened = errors @ np.linalg.inv(np.linalg.cholesky(covariance)).T
    assert whitened.mean(axis=0) == approx(0, abs=0.06)
    assert np.cov(whitened.T) == approx(np.eye(3), abs=0.08)


def test_the_ocean_s_likelihood_is_a_multivariate_normal():
    entering = np.array([np.nan, np.nan, 900.0, 400, 700, 1200, 300])
    parts = [Part(0.6, entering, -1), Part(0.4, np.roll(entering, 1) * np.r_[np.nan, [1] * 6], -2)]
    counted = np.array([1, 1, 1, 300, 800, 950, 0.0])
    adults = Compared(counted, parts, np.arange(7) > 2)
    cv, rho, tau = np.array([40, 120.0]), np.array([-0.3, 0.8]), np.array([0.3, 0.1])
    found = ocean_likelihood(adults, parts, {"ocean.cv_pct": cv, "ocean.autocorrelation": rho}, tau)
    q, fish = np.zeros((4, 7)), np.array([300, 800, 950, 0.5])
    for row, year in enumerate(range(3, 7)):
        q[row, [year - 1, year - 2]] = 0.6 * entering[year], 0.4 * entering[year - 1]
    y, q = np.log(fish / q.sum(axis=1)), q / q.sum(axis=1, keepdims=True)
    for k in range(2):
        ar1 = rho[k] ** np.abs(np.subtract.outer(np.arange(7), np.arange(7)))
        big_k = np.log1p((cv[k] / 100) ** 2) * q @ ar1 @ q.T + tau[k] ** 2 * np.eye(4)
        density = stats.multivariate_normal(-big_k.diagonal() / 2, big_k + np.diag(1 / fish))
        assert found[k] == approx(density.logpdf(y) + 2 * np.log(2 * np.pi))
