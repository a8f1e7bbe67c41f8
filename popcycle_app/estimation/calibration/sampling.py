"""Posterior draws by adaptive importance sampling, for parameters with standard normal priors."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from popcycle_app.common.views import Array

LogLikelihood = Callable[[Array], Array]  # of each row of [draw, parameter]
_DEGREES = 5  # of the proposal, a Student's t, whose tails are heavier than the posterior's
_MOST_ROUNDS, _KEPT_SHARE = 25, 0.1


class Posterior(NamedTuple):
    draws: Array  # [draw, parameter]
    effective_size: float  # of the weighted sample that they were taken from


def _weights(logs: Array) -> Array:
    weights = np.exp(logs - logs.max())
    return np.asarray(weights / weights.sum())


def _effective_size(logs: Array) -> float:
    return float(1 / (_weights(logs) ** 2).sum())


def _proposed(
    mean: Array, spread: Array, count: int, rng: np.random.Generator
) -> tuple[Array, Array]:
    """Draws, and the logarithm of each one's prior density over its proposal density."""
    t = rng.standard_normal((count, len(mean)))
    t /= np.sqrt(rng.chisquare(_DEGREES, (count, 1)) / _DEGREES)
    z = mean + t @ np.linalg.cholesky(spread).T
    proposal = -(_DEGREES + len(mean)) / 2 * np.log1p((t * t).sum(axis=1) / _DEGREES)
    return z, -(z * z).sum(axis=1) / 2 - proposal


def _largest_power(least: float, prior: Array, likelihood: Array) -> float:
    """Of the likelihood, that still leaves enough draws with weight to steer the next round."""
    wanted, low, high = _KEPT_SHARE * len(prior), least, 1.0
    if _effective_size(prior + likelihood) >= wanted:
        return 1.0
    for _ in range(20):
        middle = (low + high) / 2
        enough = _effective_size(prior + middle * likelihood) >= wanted
        low, high = (middle, high) if enough else (low, middle)
    return low


def sample_posterior(
    log_likelihood: LogLikelihood, parameters: int, tried: int, kept: int, rng: np.random.Generator
) -> Posterior:
    """Smaller rounds move the proposal toward the posterior. The last has `tried` draws."""

    def finite(z: Array) -> Array:
        return np.nan_to_num(log_likelihood(z), nan=-1e100, neginf=-1e100)

    mean, spread, power = np.zeros(parameters), np.eye(parameters), 0.0
    for _ in range(_MOST_ROUNDS):
        z, prior = _proposed(mean, spread, tried // 4, rng)
        likelihood, had_all = finite(z), power == 1
        power = _largest_power(power, prior, likelihood)
        weights = _weights(prior + power * likelihood)
        offsets = z - (mean := weights @ z)
        spread = (offsets.T * weights) @ offsets + 1e-8 * np.eye(parameters)
        if had_all:
            break
    z, prior = _proposed(mean, spread, tried, rng)
    logs = prior + finite(z)
    order = np.argsort(z[:, 0])  # evenly spaced picks then follow the first parameter closely
    picks = np.searchsorted(_weights(logs)[order].cumsum(), (np.arange(kept) + 0.5) / kept)
    return Posterior(z[rng.permutation(order[picks])], _effective_size(logs))
