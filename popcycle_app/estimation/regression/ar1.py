"""Regression with AR(1) errors, whose correlation between years s and t is rho^|s - t|.

Gaps between years are exact, and the variance is the marginal one, as the simulator expects.
"""

from typing import NamedTuple

import numpy as np

from popcycle_app.common.views import Array

MOST_RHO = 0.95
NO_SQUARES = 1e-24  # what an exact fit leaves, so that it has a logarithm


def rho_range(years: Array) -> tuple[float, float]:
    """When every gap is even, as for pink salmon, the data cannot tell rho from minus rho."""
    return -MOST_RHO if (np.diff(years) % 2).any() else 0.0, MOST_RHO


def _carried(years: Array, rho: Array) -> Array:
    """[rho, brood]: the correlation of each brood with the one before it."""
    return np.column_stack([np.zeros(len(rho)), rho[:, None] ** np.diff(years).astype(int)])


class Regressions(NamedTuple):
    """Every series of errors, regressed at every rho."""

    terms: Array  # [rho, series, term]
    squares: Array  # [rho, series]: Q, the generalized sum of squares
    inverse: Array  # [rho, term, term]: of the normal matrix A
    log_determinant: Array  # [rho]: of the correlation matrix C
    broods: int

    def restricted_log_likelihood(self) -> Array:
        """[rho, series], with the terms and the variance integrated out."""
        degrees_of_freedom = self.broods - self.terms.shape[2]
        determinants = self.log_determinant - np.linalg.slogdet(self.inverse)[1]
        return -(degrees_of_freedom * np.log(self.squares) + determinants[:, None]) / 2


def regress(errors: Array, x: Array, years: Array, rho: Array) -> Regressions:
    """`errors` are [series, brood]. The inverse of C has three bands, so it is never formed."""
    r = _carried(years, rho)
    weight = 1 / (1 - r * r)
    beside = (-r * weight)[:, 1:]
    middle = weight + np.roll(r * r * weight, -1, axis=1)
    weighted_x = middle[:, :, None] * x
    weighted_x[:, 1:] += beside[:, :, None] * x[:-1]
    weighted_x[:, :-1] += beside[:, :, None] * x[1:]
    inverse: Array = np.linalg.pinv(x.T @ weighted_x, hermitian=True).astype(float)
    # The ordinary fit comes out first, or Q would be a small difference of large sums.
    ordinary = errors @ np.linalg.pinv(x).T
    e = errors - ordinary @ x.T
    moments = e @ weighted_x
    shift = moments @ inverse
    squares = middle @ (e * e).T + 2 * beside @ (e[:, 1:] * e[:, :-1]).T
    squares = np.maximum(squares - np.einsum("rst,rst->rs", moments, shift), NO_SQUARES)
    return Regressions(ordinary + shift, squares, inverse, -np.log(weight).sum(axis=1), len(years))


def likeliest_rho(errors: Array, x: Array, years: Array) -> Array:
    """For each series: the best of a grid, refined by a parabola through its neighbors."""
    low, high = rho_range(years)
    grid = np.linspace(np.arctanh(low), np.arctanh(high), 191)  # closer where rho matters more
    found = regress(errors, x, years, np.tanh(grid))
    misfit = np.log(found.squares) + found.log_determinant[:, None] / len(years)
    best, series = misfit.argmin(axis=0), np.arange(len(errors))
    middle = best.clip(1, len(grid) - 2)
    below, at, above = (misfit[middle + step, series] for step in (-1, 0, 1))
    bending = below - 2 * at + above
    vertex = grid[middle] + (grid[1] - grid[0]) * (below - above) / np.maximum(2 * bending, 1e-300)
    rho = np.tanh(np.where(bending > 0, vertex, grid[best])).clip(low, high)
    return np.where(found.squares.max(axis=0) > NO_SQUARES, rho, 0.0)


def regress_each(errors: Array, x: Array, years: Array, rho: Array) -> tuple[Array, ...]:
    """Each series at its own rho: the terms, the inverse of A, Q and ln |C|."""
    r = _carried(years, rho)[:, :, None]
    both = np.dstack([errors, np.broadcast_to(x, (len(errors), *x.shape))])
    whitened = (both - r * np.roll(both, 1, axis=1)) / np.sqrt(1 - r * r)
    e, design = whitened[:, :, :1], whitened[:, :, 1:]
    inverse = np.linalg.inv(design.mT @ design)
    terms = inverse @ design.mT @ e
    squares = ((e - design @ terms) ** 2).sum(axis=(1, 2))
    return terms[:, :, 0], inverse, squares, np.log(1 - r * r).sum(axis=(1, 2))


def autocorrelation(years: Array, values: Array) -> float | None:
    """Lag one, from the pairs of years that follow each other. Unknown if there are none."""
    offsets, following = values - values.mean(), np.diff(years) == 1
    total = float(offsets @ offsets)
    if not following.any():
        return None
    if total <= 1e-20:
        return 0.0
    products = float(offsets[1:] @ (offsets[:-1] * following)) / float(following.mean())
    return min(max(products / total, -1.0), 1.0)
