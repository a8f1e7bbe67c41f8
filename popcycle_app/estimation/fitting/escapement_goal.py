"""A Bayesian escapement goal (Yuen and Sharma 2005)."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from popcycle_app.common.errors import InputError
from popcycle_app.common.numbers import percent
from popcycle_app.common.views import Array
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.fitting.draws import midpoints
from popcycle_app.estimation.fitting.observations import Observations

PAIR = ("ricker", "beverton_holt")
_GRID, _BINS = 700, 4000
_NEGLIGIBLE = 1e-7  # of the best likelihood


@dataclass(frozen=True)
class Posteriors:
    """Of spawners at MSY, given that there is a surplus."""

    edges: Array
    chances: dict[str, Array]  # of each bin: ricker, beverton_holt, product, average
    no_surplus: float  # the chance that a is 1 or less, averaged over the curves
    on_edge: bool  # the priors cut off likely values
    ricker_weight: float  # in the average

    def quantiles(self, name: str, shares: Array) -> Array:
        return np.interp(shares, np.append(0, self.chances[name].cumsum()), self.edges)

    def summary(self, name: str) -> tuple[float, float, float, float]:
        """The mean, the CV in percent, and the central 95%."""
        chances, spawners = self.chances[name], (self.edges[1:] + self.edges[:-1]) / 2
        mean = float(chances @ spawners)
        low, high = self.quantiles(name, np.array([0.025, 0.975])).tolist()
        return mean, 100 * math.sqrt(chances @ (spawners - mean) ** 2) / mean, low, high


class _Grid(NamedTuple):
    a: Array  # a column
    b: Array  # a row
    weight: Array  # adds up to 1
    log_evidence: float
    on_edge: bool


def _likelihood(curve: str, data: Observations, most: Array, control: Control) -> _Grid:
    """Uniform priors, with the error's variance profiled out.

    The grid is even in ln a and ln b, and closes in on the likely values: spread over the whole
    prior, its cells could be wider than the posterior.
    """
    ends = np.log(most)[:, None] + np.array([-math.log(1e6), 0])
    for points in (150, 150, _GRID):
        control.check()
        steps = np.diff(ends)[:, 0] / points
        logs = ends[:, :1] + np.diff(ends) * midpoints(points)
        a, b, sse = np.exp(logs[0])[:, None], np.exp(logs[1]), np.zeros((points, points))
        for s, r in zip(data.spawners, data.observed, strict=True):
            predicted = np.log(a * s) - s / b if curve == "ricker" else -np.log(1 / (a * s) + 1 / b)
            sse += (math.log(r) - predicted) ** 2
        log_likelihood = -len(data.observed) / 2 * np.log(np.maximum(sse, 1e-24))
        likelihood = np.exp(log_likelihood - log_likelihood.max())
        weight = likelihood * a * b  # each cell's size
        at_top = ends[:, 1] >= np.log(most)
        for axis in (0, 1):
            likely = logs[axis, weight.max(axis=1 - axis) > _NEGLIGIBLE * weight.max()]
            reach = np.array([likely[0], likely[-1]]) + np.array([-3, 3]) * steps[axis]
            ends[axis] = reach.clip(*ends[axis])
    edge = max(likelihood[-1].max() * at_top[0], likelihood[:, -1].max() * at_top[1])
    evidence = log_likelihood.max() + math.log(weight.sum() * steps.prod())
    return _Grid(a, b, weight / weight.sum(), evidence, bool(edge > 0.15))


def posteriors(data: Observations, most_a: float, most_b: float, control: Control) -> Posteriors:
    ricker, leveling = (_likelihood(c, data, np.array([most_a, most_b]), control) for c in PAIR)
    share = 1 / (1 + math.exp(min(leveling.log_evidence - ricker.log_evidence, 700)))
    surplus = [
        weight * float(grid.weight[grid.a[:, 0] > 1].sum())
        for weight, grid in ((share, ricker), (1 - share, leveling))
    ]
    if sum(surplus) < 0.5:
        raise InputError(
            "This stock has no surplus, so it has no escapement goal: the chance that it fails to "
            f"replace itself even at low abundance is {percent(1 - sum(surplus))}."
        )
    # Equations 2 (Hilborn's approximation) and 4.
    goals = (
        np.log(ricker.a) * (0.5 - 0.07 * np.log(ricker.a)) * ricker.b,
        (np.sqrt(leveling.a) - 1) / leveling.a * leveling.b,
    )
    edges = np.linspace(0, max(goal.max() for goal in goals), _BINS + 1)
    chances = {
        curve: np.histogram(goal, _BINS, (0, edges[-1]), weights=grid.weight)[0] + 1e-150
        for curve, goal, grid in zip(PAIR, goals, (ricker, leveling), strict=True)
    }
    chances = {curve: found / found.sum() for curve, found in chances.items()}
    product = chances["ricker"] * chances["beverton_holt"]
    if product.sum() < 1e-100:
        raise InputError("the two curves' goals do not overlap at all; check the priors")
    chances["product"] = product / product.sum()
    chances["average"] = np.average([chances[c] for c in PAIR], axis=0, weights=surplus)
    on_edge = (ricker.on_edge and share > 0.05) or (leveling.on_edge and share < 0.95)
    return Posteriors(edges, chances, max(1 - sum(surplus), 0), on_edge, surplus[0] / sum(surplus))
