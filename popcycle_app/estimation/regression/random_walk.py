"""Regression whose level takes a random walk, seen through noise.

The errors' covariance is v (w K + (1 - w) I), where K(i, j) counts the walk's steps up to the
earlier year. This gives the same answers as a Kalman filter and smoother with diffuse terms.
"""

from typing import NamedTuple

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.estimation.regression.ar1 import NO_SQUARES


class RandomWalkFit(NamedTuple):
    """At each of several values of w."""

    w: Array
    terms: Array  # [w, term]
    inverse: Array  # [w, term, term]: of the normal matrix
    squares: Array
    log_likelihood: Array  # restricted
    degrees_of_freedom: int

    @property
    def variance(self) -> Array:
        return self.squares / self.degrees_of_freedom


class RandomWalkRegression:
    def __init__(self, years: Array, x: Array, observed: Array) -> None:
        self.years = years
        self._sizes, self._axes = np.linalg.eigh(self._steps(years))
        self._scale = np.maximum(np.abs(x).max(axis=0), 1e-100)
        self._x, self._e = self._axes.T @ (x / self._scale), self._axes.T @ observed

    def _steps(self, years: Array) -> Array:
        return np.minimum.outer(years, self.years) - self.years[0] + 1

    def _weights(self, w: Array) -> Array:
        return 1 / (w[:, None] * self._sizes + 1 - w[:, None])

    def at(self, w: Array) -> RandomWalkFit:
        x, weights = self._x, self._weights(w)
        weighted = weights[:, :, None] * x
        normal = x.T @ weighted
        inverse = np.linalg.pinv(normal, hermitian=True)
        terms = np.einsum("wtu,wu->wt", inverse, self._e @ weighted)
        squares = np.maximum((weights * (self._e - terms @ x.T) ** 2).sum(axis=1), NO_SQUARES)
        degrees_of_freedom = len(x) - x.shape[1]
        determinants = np.linalg.slogdet(normal)[1] - np.log(weights).sum(axis=1)
        log_likelihood = -(degrees_of_freedom * np.log(squares) + determinants) / 2
        unscaled = inverse / np.outer(self._scale, self._scale)
        return RandomWalkFit(
            w, terms / self._scale, unscaled, squares, log_likelihood, degrees_of_freedom
        )

    def best(self, refinements: int = 5) -> RandomWalkFit:
        """The likeliest w from 0 to 1, both included."""
        w = np.linspace(0, 1, 41) ** 2
        for _ in range(refinements):
            top = int(self.at(w).log_likelihood.argmax())
            w = np.linspace(w[max(top - 1, 0)], w[min(top + 1, len(w) - 1)], 21)
        return self.at(w[self.at(w).log_likelihood.argmax()][None])

    def smoothed(
        self, walk: RandomWalkFit, years: Array, rows: Array
    ) -> tuple[Array, Array, Array]:
        """The level in these years, at these values of x. Each result is [w, year].

        Gives its estimate, the variance of the walk about that for each unit of v, and how it
        depends on each term.
        """
        x, w = self._x * self._scale, walk.w[:, None, None]
        shared = w * (self._steps(years) @ self._axes)
        solved = shared * self._weights(walk.w)[:, None]
        level = walk.terms @ rows.T + np.einsum("wyn,wn->wy", solved, self._e - walk.terms @ x.T)
        walk_variance = walk.w[:, None] * (years - self.years[0] + 1) - (solved * shared).sum(
            axis=2
        )
        return level, np.maximum(walk_variance, 0), rows - solved @ x

    def standard_errors(
        self, walk: RandomWalkFit, walk_variance: Array, sensitivity: Array
    ) -> Array:
        from_terms = np.einsum("wyt,wtu,wyu->wy", sensitivity, walk.inverse, sensitivity)
        return np.asarray(np.sqrt(walk.variance[:, None] * (walk_variance + from_terms)))
