"""The search for the best spawner-recruit curve, with lognormal error.

Every curve is a x shape(S, k), where the bend k is b for Ricker and b / a for the others. For a
given k, ln a and the covariates' coefficients follow by regression. So the search is over k alone,
starts from hundreds of values across its whole range, and cannot settle on a false minimum.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from popcycle_app.common.views import Array
from popcycle_app.estimation.fitting.observations import Observations
from popcycle_app.estimation.regression.ar1 import likeliest_rho, regress_each
from popcycle_app.models import curves

_FAR = 1e9  # a bend this far from the data stands for none


class ProfileFits(NamedTuple):
    """The best fit at each of many bends. Terms are ln a in an average year, then coefficients."""

    log_bend: Array
    terms: Array
    inverse: Array  # of each regression's normal matrix
    residuals: Array
    sse: Array  # with AR(1) errors, Q |C|^(1/n), which gives the likelihood in the same way
    squares: Array  # Q, which gives the variance
    rho: Array

    def along(self, weights: Array, bend_weight: float) -> tuple[Array, Array]:
        """A parameter's best value at each bend, and how slowly the SSE grows away from it."""
        return self.terms @ weights + bend_weight * self.log_bend, weights @ self.inverse @ weights


def shapes(curve: str, spawners: Array, bend: Array) -> Array:
    """[bend, brood]: the curve with a = 1."""
    every = np.broadcast_to(spawners, (len(bend), len(spawners)))
    return curves.recruits(curve, 1.0, bend[:, None], every)


def log_errors(curve: str, data: Observations, bend: Array) -> Array:
    """[bend, brood]: ln(recruits / shape)."""
    if curve == "ricker":  # in logarithms, since a sharp bend's shape underflows
        return np.log(data.observed / data.spawners) + data.spawners / bend[:, None]
    return np.log(data.observed / shapes(curve, data.spawners, bend))


def design(data: Observations) -> tuple[Array, Array]:
    """Ones and centered covariates, and their scales: a flow in the millions would swamp them."""
    scale = np.array([1.0, *np.maximum(data.covariates.std(axis=0), 1e-100)])
    ones = np.ones(len(data.spawners))
    return np.column_stack([ones, data.covariates - data.center]) / scale, scale


def slices_at(curve: str, data: Observations, log_bend: Array) -> ProfileFits:
    bend, (x, scale) = np.exp(log_bend), design(data)
    rho = log_determinant = np.zeros(len(bend))
    if data.spread is not None:
        shape = shapes(curve, data.spawners, bend)
        terms, residuals, inverse = _newton(shape, x, data.spread, np.log(data.observed))
        squares = (residuals**2).sum(axis=1)
    elif data.correlated:
        errors = log_errors(curve, data, bend)
        rho = likeliest_rho(errors, x, data.years)
        terms, inverse, squares, log_determinant = regress_each(errors, x, data.years, rho)
        residuals = errors - terms @ x.T
    else:
        errors, normal = log_errors(curve, data, bend), np.linalg.pinv(x.T @ x, hermitian=True)
        terms, inverse = errors @ x @ normal, np.broadcast_to(normal, (len(bend), *normal.shape))
        residuals = errors - terms @ x.T
        squares = (residuals**2).sum(axis=1)
    sse = squares * np.exp(log_determinant / len(data.years))
    return ProfileFits(
        log_bend, terms / scale, inverse / np.outer(scale, scale), residuals, sse, squares, rho
    )


def _newton(shape: Array, x: Array, spread: Array, observed: Array) -> tuple[Array, Array, Array]:
    """Terms, residuals and inverse normal matrices, where each observation mixes several broods.

    Gauss-Newton alone crawls when residuals are large, as they are in salmon counts.
    """

    def at(rows: NDArray[np.intp], terms: Array) -> tuple[Array, Array, Array]:
        recruits = shape[rows] * np.exp(np.clip(terms[:, 1:] @ x[:, 1:].T, -100, 100))
        predicted = np.maximum(recruits @ spread.T, 1e-200)
        residuals = observed - np.log(predicted)
        terms[:, 0] = residuals.mean(axis=1)
        residuals -= terms[:, :1]
        slopes = np.stack([(recruits * column) @ spread.T / predicted for column in x.T], axis=1)
        across = slopes.transpose(0, 2, 1)
        weights = recruits * ((residuals / predicted) @ spread)
        bending = (x.T * weights[:, None]) @ x - (slopes * residuals[:, None]) @ across
        normal = slopes @ across
        convex = np.linalg.eigvalsh(normal - bending)[:, 0] > 1e-3
        matrix = normal - bending * convex[:, None, None] + 1e-9 * np.eye(x.shape[1])
        return residuals, normal, np.linalg.solve(matrix, slopes @ residuals[:, :, None])[:, :, 0]

    rows, terms = np.arange(len(shape)), np.zeros((len(shape), x.shape[1]))
    residuals, normal, step = at(rows, terms)
    for _ in range(60):
        rows = np.flatnonzero((np.abs(step[:, 1:]) > 1e-7).any(axis=1))
        if not len(rows):
            break
        tried = terms[rows] + step[rows]
        found = at(rows, tried)
        better = (found[0] ** 2).sum(axis=1) <= (residuals[rows] ** 2).sum(axis=1)
        step[rows] /= 4
        for kept, new in zip((terms, residuals, normal, step), (tried, *found), strict=True):
            kept[rows[better]] = new[better]
    return terms, residuals, np.asarray(np.linalg.inv(normal + 1e-9 * np.eye(x.shape[1])), float)


def _neighbors(bends: Array, best: int, gap: float) -> tuple[float, float]:
    """The bends on either side. Within the gap, rounding decides which of two fits better."""
    below, above = bends[bends < bends[best] - gap], bends[bends > bends[best] + gap]
    return below.max(initial=bends[0]), above.min(initial=bends[-1])


def search(curve: str, data: Observations, points: int) -> tuple[ProfileFits, ProfileFits]:
    """The whole range of bends, and the best one. Ties go to the plainest answer."""
    positive = np.log(data.spawners[data.spawners > 0])
    low, high, far = positive.min(), positive.max(), math.log(_FAR)
    if curve == "density_independent":
        return (only := slices_at(curve, data, np.array([high]))), only
    first = {"ricker": high - 5, "hockey_stick": low}.get(curve, low - far)
    inner = np.linspace(max(first, low - 7), high + 7 * (curve != "hockey_stick"), points)
    grid = np.unique([first, *inner, *positive[positive > first], high + far])
    whole = slices_at(curve, data, grid)
    best = int(whole.sse.argmin())
    near, spacing = whole, inner[1] - inner[0]
    for _ in range(7):
        finer = np.linspace(*_neighbors(near.log_bend, best, spacing / 1000), 25)
        near = slices_at(curve, data, np.unique([*finer, near.log_bend[best]]))
        best, spacing = int(near.sse.argmin()), finer[1] - finer[0]
    bend = near.log_bend[best]
    for end in (0, -1):
        if whole.sse[end] <= near.sse[best] * (1 + 1e-8) + 1e-14:
            bend = grid[end]
    return whole, slices_at(curve, data, np.array([bend]))


def bounded_exp(value: float) -> float:
    return math.exp(min(max(value, -600), 600))


def typical_parameters(curve: str, best: ProfileFits) -> tuple[float, float]:
    """a and b in an average year."""
    log_a = float(best.terms[0, 0])
    return bounded_exp(log_a), bounded_exp(float(best.log_bend[0]) + log_a * (curve != "ricker"))


def best_parameters(curve: str, data: Observations) -> tuple[float, float]:
    """a and b alone, for refitting many times."""
    return typical_parameters(curve, search(curve, data, 40)[1])
