"""How likely the counts are under each draw of the inputs. See docs/calibration.md."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from popcycle_app.common.views import Array, Flags
from popcycle_app.estimation.calibration.predictions import Part, predicted, shares_by_source_year
from popcycle_app.scenario.inputs import Values

_FOR_NONE = 0.5  # fish, in place of a count of 0, which has no logarithm
_MOST_CELLS = 2_000_000  # of covariance matrices at once


def _log_variance(cv_pct: Array) -> Array:
    """[draw, 1]"""
    return np.asarray(np.log1p((np.reshape(cv_pct, (-1, 1)) / 100) ** 2))


@dataclass(frozen=True)
class Compared:
    """Counts beside the scenario's own predictions, by year."""

    counted: Array
    parts: Sequence[Part]
    used: Flags

    @cached_property
    def predicted(self) -> Array:
        return predicted(self.parts)

    @cached_property
    def fish(self) -> Array:
        return np.maximum(self.counted[self.used], _FOR_NONE)

    @cached_property
    def shares(self) -> Array:
        """Q, by [count, year]."""
        return shares_by_source_year(self.parts)[self.used]

    @cached_property
    def by_lag(self) -> Array:
        """[lag, count, count]: Q R Q' is their sum, each times rho to the power of its lag."""
        q, years = self.shares, np.arange(self.shares.shape[1])
        lags = np.abs(years[:, None] - years)
        return np.array([q @ (lags == lag) @ q.T for lag in years])

    def residuals(self, parts: Sequence[Part]) -> Array:
        """[draw, count]"""
        return np.atleast_2d(np.log(self.fish / predicted(parts)[..., self.used]))


def smolt_likelihood(smolts: Compared, parts: Sequence[Part], r: Values) -> Array:
    """A year's smolts may mix broods. They then vary less, and count for that much less."""
    sigma2, mixing = _log_variance(r["reproduction.cv_pct"]), (smolts.shares**2).sum(axis=1)
    variance = sigma2 * mixing + 1 / smolts.fish
    errors = smolts.residuals(parts) - sigma2 * (1 - mixing) / 2
    return np.asarray(-(mixing * (errors**2 / variance + np.log(variance))).sum(axis=1) / 2)


def _normal_density(errors: Array, covariance: Array) -> Array:
    """Its logarithm for each draw, less a constant, by forward substitution."""
    lower, whitened = np.linalg.cholesky(covariance), np.empty_like(errors)
    for k in range(errors.shape[1]):
        known = np.einsum("dj,dj->d", lower[:, k, :k], whitened[:, :k])
        whitened[:, k] = (errors[:, k] - known) / lower[:, k, k]
    return np.asarray(
        -(whitened**2).sum(axis=1) / 2 - np.log(np.einsum("dkk->dk", lower)).sum(axis=1)
    )


def ocean_likelihood(adults: Compared, parts: Sequence[Part], r: Values, tau: Array) -> Array:
    """`tau` is the standard deviation of counting error, for each draw."""
    draws, counts = len(tau), len(adults.fish)
    if not counts:
        return np.zeros(draws)
    residuals = np.broadcast_to(adults.residuals(parts), (draws, counts))
    rho, lags = np.reshape(r["ocean.autocorrelation"], (-1, 1)), np.arange(len(adults.by_lag))
    at_lag = np.broadcast_to(_log_variance(r["ocean.cv_pct"]) * rho**lags, (draws, len(lags)))
    found = []
    for some in np.array_split(np.arange(draws), -(-draws * counts**2 // _MOST_CELLS)):
        covariance = np.tensordot(at_lag[some], adults.by_lag, 1)
        variances = np.einsum("dkk->dk", covariance)  # a view of the diagonal
        variances += tau[some, None] ** 2
        errors = residuals[some] + variances / 2
        variances += 1 / adults.fish
        found.append(_normal_density(errors, covariance))
    return np.concatenate(found)
