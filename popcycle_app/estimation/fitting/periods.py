"""Has the curve changed between two periods?"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.estimation.fitting.draws import weighted_grid
from popcycle_app.estimation.fitting.observations import Observations
from popcycle_app.estimation.fitting.search import search
from popcycle_app.estimation.regression.ar1 import NO_SQUARES

CURVES_TRIED = ("ricker", "beverton_holt")
AVERAGED = "averaged"
_BENDS = 100


class Change(NamedTuple):
    """P values: for any change, for the curve's height, and for its density dependence."""

    either: float
    level: float
    shape: float


def _tests(curve: str, data: Observations, later: Array) -> Change:
    """F tests with AR(1) errors, averaged over the bends and autocorrelations that fit."""
    from scipy.special import fdtrc

    relative = data.spawners / np.median(data.spawners)
    density_dependence = relative if curve == "ricker" else relative / (1 + relative)
    x = np.column_stack(
        [np.ones(len(later)), later, later * (density_dependence - density_dependence.mean())]
    )
    _, rho, found, weight = weighted_grid(curve, data, x, _BENDS)
    # A negative autocorrelation is mostly chance, and would make a small change look real.
    weight = (weight + 1e-300) * (rho > -1e-9)[:, None]
    weight /= weight.sum()
    degrees_of_freedom = len(later) - 4

    def p_value(terms: list[int]) -> float:
        precision = np.linalg.pinv(found.inverse[:, terms][:, :, terms], hermitian=True)
        change = found.terms[:, :, terms]
        explained = np.einsum("rbt,rtu,rbu->rb", change, precision, change) / len(terms)
        f = np.maximum(explained, 0) / (found.squares / degrees_of_freedom)
        return float((weight * fdtrc(len(terms), degrees_of_freedom, f)).sum())

    return Change(p_value([1, 2]), p_value([1]), p_value([2]))


def change_between(data: Observations, second_starts: int) -> dict[str, tuple[float, Change]]:
    """For each curve and for their average: its weight, and its tests."""
    data, later = replace(data, correlated=True), (data.years >= second_starts).astype(float)
    shifted = replace(data, covariates=later[:, None], center=np.array([later.mean()]))
    sse = np.array([max(search(c, shifted, 40)[1].sse[0], NO_SQUARES) for c in CURVES_TRIED])
    weights = (sse.min() / sse) ** (len(later) / 2)
    weights /= weights.sum()
    tests = [_tests(curve, data, later) for curve in CURVES_TRIED]
    found = {c: (float(w), t) for c, w, t in zip(CURVES_TRIED, weights, tests, strict=True)}
    return {**found, AVERAGED: (1.0, Change(*(weights @ np.array(tests)).tolist()))}
