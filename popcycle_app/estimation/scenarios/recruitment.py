"""The curve and variation that a stock-recruit scenario takes from a fit, and their uncertainty.

Whichever way the curve was fitted, its uncertainty comes from an AR(1) fit to the same broods'
recruits, because those are what the scenario simulates.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.estimation.fitting.draws import Draws, draw_parameters
from popcycle_app.estimation.fitting.fit import Fit
from popcycle_app.estimation.fitting.observations import Observations
from popcycle_app.estimation.fitting.productivity_change import changing_productivity
from popcycle_app.estimation.reconstruction.broods import Broods
from popcycle_app.estimation.scenarios.shared import brood_errors
from popcycle_app.scenario.inputs import Values

HELD_DRAWS, _FAR_BEYOND = 500, 20


class Recruitment(NamedTuple):
    productivity: float
    capacity: float
    variance: float
    autocorrelation: float
    recentered: float  # the factor by which a curve fitted to escapement was moved
    draws: Draws


def _as_recruits(fit: Fit, broods: Broods) -> Observations:
    data, recruits = fit.data, broods.recruits[fit.data.broods]
    known = (data.spawners > 0) & (recruits > 0)
    return replace(
        data,
        years=broods.years[data.broods][known],
        observed=recruits[known],
        spawners=data.spawners[known],
        covariates=data.covariates[known],
        spread=None,
        correlated=True,
    )


def recruitment_of(fit: Fit, broods: Broods, *, carried: bool) -> Recruitment:
    errors, data = brood_errors(fit, broods)[1], _as_recruits(fit, broods)
    draws = draw_parameters(fit.curve, data)
    if fit.coefficients:  # the scenario has no covariates, so their effect is part of its variation
        alone = replace(data, covariates=data.covariates[:, :0], center=data.center[:0])
        whole = draw_parameters(fit.curve, alone)
        draws = draws._replace(variance=whole.variance, rho=whole.rho)
    # A capacity far beyond the data changes no risk, but a few such draws would swamp the means.
    most = _FAR_BEYOND * max(data.spawners.max(), data.observed.max())
    draws = draws._replace(log_b=np.minimum(draws.log_b, math.log(most)))
    # A year's escapement adds up several broods, so a curve fitted to it lies nearer their mean
    # than their median, which is what the scenario takes.
    factor = 1.0 if fit.data.spread is None else math.exp(errors.mean())
    a, b = fit.typical[0] * factor, fit.typical[1] * (1 if fit.curve == "ricker" else factor)
    if carried and fit.undetermined:
        a, b = math.exp(np.median(draws.log_a)), math.exp(np.median(draws.log_b))
    variance, rho = float(np.median(draws.variance)), float(np.median(draws.rho))
    return Recruitment(a, b, variance, rho, factor, draws)


def at_recent_level(found: Recruitment, data: Observations, generation: int) -> Recruitment:
    """The Ricker curve of the last generation, with the same uncertainty about it."""
    a, b = changing_productivity(data).recent_curve(generation)
    log_a, log_b = (
        logs - np.median(logs) + math.log(to)
        for logs, to in ((found.draws.log_a, a), (found.draws.log_b, b))
    )
    draws = found.draws._replace(log_a=log_a, log_b=log_b)
    return found._replace(productivity=a, capacity=b, recentered=1.0, draws=draws)


def as_multiples(logs: Array, of: float, most: float = 1e12) -> list[float]:
    ratios = np.exp((logs - math.log(of)).clip(-27, math.log(most)))
    return [float(f"{ratio:.3g}") for ratio in ratios]


def held_draws(curve: str, found: Recruitment) -> Values:
    """A few of the draws, evenly spread over productivity, as changes from the central values."""
    draws, stride = found.draws, len(found.draws.log_a) // HELD_DRAWS
    kept = draws.log_a.argsort(kind="stable")[stride // 2 :: stride]
    kept = np.random.default_rng(1).permutation(kept)  # a short run takes only the first

    def multiples(logs: Array, of: float, most: float = 1e12) -> list[float]:
        return as_multiples(logs[kept], of, most)

    limited = curve != "density_independent"
    return {
        "draws.curve": curve,
        "draws.productivity": multiples(draws.log_a, found.productivity),
        "draws.capacity": multiples(draws.log_b, found.capacity) if limited else [1] * len(kept),
        "draws.variance": multiples(np.log(draws.variance), found.variance, 1e6),
        "draws.autocorrelation": (draws.rho[kept] - found.autocorrelation).round(2) + 0.0,
    }
