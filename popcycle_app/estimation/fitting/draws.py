"""Draws of a curve's parameters, each as likely as the data make it. No MCMC is needed.

The bend and rho lie on a grid, whose cells are weighted by the restricted likelihood. Given a
cell, the variance and the terms have closed forms.
"""

from typing import NamedTuple

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.estimation.fitting.observations import Observations
from popcycle_app.estimation.fitting.search import design, log_errors
from popcycle_app.estimation.regression.ar1 import MOST_RHO, Regressions, regress, rho_range

DRAWS, _BENDS, _RHOS, _SEED = 10_000, 1000, 95, 1


class Draws(NamedTuple):
    log_a: Array  # in an average year
    log_b: Array
    coefficients: Array  # [draw, covariate]
    variance: Array
    rho: Array


def midpoints(count: int) -> Array:
    return (np.arange(count) + 0.5) / count


def weighted_grid(
    curve: str, data: Observations, x: Array, bends: int = _BENDS
) -> tuple[Array, Array, Regressions, Array]:
    """The bends, the values of rho, their regressions, and each cell's share [rho, bend]."""
    u = midpoints(1 if curve == "density_independent" else bends)
    bend = np.median(data.spawners) * u / (1 - u)
    rho = MOST_RHO * (2 * midpoints(_RHOS) - 1) if data.correlated else np.zeros(1)
    rho = np.maximum(rho, -rho) if rho_range(data.years)[0] == 0 else rho
    found = regress(log_errors(curve, data, bend), x, data.years, rho)
    log_weight = found.restricted_log_likelihood()
    if curve == "ricker":
        log_weight -= 2 * np.log(u)  # flat in 1 / b, as in the usual regression
    weight = np.exp(log_weight - log_weight.max())
    return bend, rho, found, weight / weight.sum()


def draw_parameters(curve: str, data: Observations) -> Draws:
    """For a fit to recruits. The seed is fixed, so a table always gives the same draws."""
    rng, (x, scale) = np.random.default_rng(_SEED), design(data)
    bend, rho, found, weight = weighted_grid(curve, data, x)
    at_rho, at_bend = np.divmod(rng.choice(weight.size, DRAWS, p=weight.ravel()), len(bend))
    variance = found.squares[at_rho, at_bend] / rng.chisquare(len(x) - x.shape[1], DRAWS)
    values, axes = np.linalg.eigh(found.inverse)
    roots = axes * np.sqrt(np.maximum(values, 0))[:, None]
    deviations = np.einsum("dtk,dk->dt", roots[at_rho], rng.standard_normal((DRAWS, x.shape[1])))
    terms = (found.terms[at_rho, at_bend] + np.sqrt(variance)[:, None] * deviations) / scale
    log_b = np.log(bend[at_bend]) + terms[:, 0] * (curve != "ricker")
    within_cell = rng.uniform(-1, 1, DRAWS) * MOST_RHO / _RHOS * data.correlated
    return Draws(terms[:, 0], log_b, terms[:, 1:], variance, rho[at_rho] + within_cell)
