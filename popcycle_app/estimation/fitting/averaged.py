"""Ricker and Beverton-Holt curves, averaged, with fast and slow variation in productivity.

    ln(R / S) = ln a + g(S) + f + s
    g(S) = -S / k (Ricker)  or  -ln(1 + S / k) (Beverton-Holt)

The covariance of f + s between broods d years apart is v (rho^d + lambda 0.95^d), or v C. Given the
curve, k, rho and lambda, both ln a and v can be integrated out, so the rest is fitted on a grid.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from popcycle_app.common.views import Array, Flags
from popcycle_app.estimation.fitting.observations import Observations
from popcycle_app.tables.counts.counts import is_one_line

BOTH_CURVES = ("ricker", "beverton_holt")
SLOW_AUTOCORRELATION = 0.95  # a half-life of 14 years
MOST_BROODS = 150  # the latest; the work grows with the cube of their number
_SLOW_OVER_FAST = (0, 0.25, 0.5, 1, 2, 4)  # lambda, each as likely as the others
_FAR_BEYOND = 20  # k is at most this many times the largest count


class Normal(NamedTuple):
    mean: float
    sd: float

    def log_density(self, x: Array) -> Array:
        return -(((x - self.mean) / self.sd) ** 2) / 2


# Priors of ln a. Fishing leaves a real stock about half of its recruits.
TYPICAL = {"before_harvest": Normal(1.5, 0.5), "after_harvest": Normal(0.9, 0.6)}
VAGUE = Normal(1.0, 2.0)
_LOG_K = {"ricker": Normal(0.5, 1), "beverton_holt": Normal(-0.5, 1)}  # over the median spawners
_RHO = Normal(0.3, 0.2)


class AveragedDraws(NamedTuple):
    is_ricker: Flags
    log_a: Array
    k: Array
    variance: Array  # of the fast variation, f
    rho: Array
    slow_variance: Array
    fast: Array  # f and s of the last brood that was fitted
    slow: Array

    @property
    def capacity(self) -> Array:
        """b, as the curves of a scenario have it."""
        return np.where(self.is_ricker, self.k, self.k * np.exp(self.log_a))

    def log_growth(self, spawners: float) -> Array:
        """The median ln(R / S) of each draw."""
        crowding = spawners / self.k
        return np.asarray(self.log_a - np.where(self.is_ricker, crowding, np.log1p(crowding)))


class _Curves(NamedTuple):
    """The grid of curve and k."""

    is_ricker: Flags
    k: Array
    log_prior: Array
    d: Array  # [curve and k, brood]: ln(R / S) - g(S)


def _curves(spawners: Array, recruits: Array, names: Sequence[str]) -> _Curves:
    steps, typical = np.linspace(-4, 4, 40), np.median(spawners)
    steps = steps[typical * np.exp(steps) <= _FAR_BEYOND * max(spawners.max(), recruits.max())]
    is_ricker = np.repeat([name == "ricker" for name in names], len(steps))
    k = np.tile(typical * np.exp(steps), len(names))
    crowding = spawners / k[:, None]
    d = np.log(recruits / spawners) + np.where(is_ricker[:, None], crowding, np.log1p(crowding))
    return _Curves(is_ricker, k, np.concatenate([_LOG_K[n].log_density(steps) for n in names]), d)


def draw_averaged(
    data: Observations,
    prior: Normal,
    count: int,
    rng: np.random.Generator,
    names: Sequence[str] = BOTH_CURVES,
) -> AveragedDraws:
    """`prior` is that of ln a. The named curves have even prior odds."""
    years, spawners, recruits = (
        x[-MOST_BROODS:] for x in (data.years, data.spawners, data.observed)
    )
    n, apart, curves = (
        len(years),
        np.abs(years[:, None] - years),
        _curves(spawners, recruits, names),
    )
    # Broods that are all two years apart cannot show the sign of rho.
    rhos = np.arange(0.05 if is_one_line(years) else -0.55, 0.96, 0.1)
    rho, ratio = (each.ravel() for each in np.meshgrid(rhos, _SLOW_OVER_FAST))
    slow = ratio[:, None, None] * SLOW_AUTOCORRELATION**apart
    covariance = rho[:, None, None] ** apart + slow  # C
    inverse = np.linalg.inv(covariance)

    # Each of these is by [rho and lambda, curve and k].
    p = inverse.sum(axis=(1, 2))[:, None]
    m = inverse.sum(axis=1) @ curves.d.T / p
    q = np.maximum(np.einsum("ckn,kn->ck", curves.d @ inverse, curves.d) - m * m * p, 1e-9)
    u = prior.sd**2 + q / ((n - 3) * p)
    logs = (
        curves.log_prior + (_RHO.log_density(rho) - np.linalg.slogdet(covariance)[1] / 2)[:, None]
    )
    logs -= (np.log(p) + (n - 1) * np.log(q) + (m - prior.mean) ** 2 / u + np.log(u)) / 2

    weights = np.exp(logs - logs.max()).ravel()
    c, j = np.unravel_index(rng.choice(len(weights), count, p=weights / weights.sum()), logs.shape)
    v = q[c, j] / rng.chisquare(n - 1, count)
    precision = p[c, 0] / v + 1 / prior.sd**2
    log_a = (m[c, j] * p[c, 0] / v + prior.mean / prior.sd**2) / precision
    log_a += rng.standard_normal(count) / np.sqrt(precision)

    # The last brood's slow part, given all of the residuals.
    residuals, gain = curves.d[j] - log_a[:, None], np.einsum("cn,cnm->cm", slow[:, -1], inverse)
    unexplained = np.maximum(ratio - (gain * slow[:, -1]).sum(axis=1), 0)
    s = (gain[c] * residuals).sum(axis=1) + np.sqrt(v * unexplained[c]) * rng.standard_normal(count)
    return AveragedDraws(
        curves.is_ricker[j], log_a, curves.k[j], v, rho[c], v * ratio[c], residuals[:, -1] - s, s
    )
