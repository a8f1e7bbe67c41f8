"""A small neural network, as in the 2011 tule report: twenty are trained, and then averaged."""

import math

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.estimation.forecast.methods import ForecastSettings, covariates_of
from popcycle_app.tables.counts.runs import Runs

FEWEST_YEARS, _NETWORKS, _UNITS, _ROUNDS, _LEARNING_RATE, _HELD_BACK = 10, 20, 3, 200, 0.03, 1 / 6


def _lagged(values: Array, lags: int) -> list[Array]:
    return [
        np.append(np.full(lag, np.nan), values)[: len(values) + 1] for lag in range(1, lags + 1)
    ]


def _trained(x: Array, y: Array, now: Array) -> Array:
    """Each network's prediction, from the round in which it did best on its held-back years."""
    rng, (count, inputs) = np.random.default_rng(1), x.shape
    held = rng.random((_NETWORKS, count)).argsort(axis=1) < max(round(_HELD_BACK * count), 2)
    rows = np.column_stack([np.vstack([x, now]), np.ones(count + 1)])
    shapes = (_NETWORKS, inputs + 1, _UNITS), (_NETWORKS, _UNITS, 1), (_NETWORKS, 1, 1)
    weights = [rng.normal(0, 0.5 / math.sqrt(shape[1] + 2), shape) for shape in shapes]
    means, squares = ([np.zeros(shape) for shape in shapes] for _ in range(2))
    best, least = np.zeros(_NETWORKS), np.full(_NETWORKS, np.inf)
    for step in range(1, _ROUNDS + 1):
        hidden = np.tanh(rows @ weights[0])
        output = (hidden @ weights[1] + weights[2])[:, :, 0]
        errors = output[:, :-1] - y
        better = (misfit := (errors * errors * held).sum(axis=1)) < least
        best[better], least[better] = output[better, -1], misfit[better]
        pull, hidden = (errors * ~held)[:, :, None] / count, hidden[:, :-1]
        slopes = (
            rows[:-1].T @ (pull @ weights[1].mT * (1 - hidden * hidden)),
            hidden.mT @ pull,
            pull.sum(axis=1, keepdims=True),
        )
        for weight, mean, square, slope in zip(
            weights, means, squares, slopes, strict=True
        ):  # Adam
            mean += 0.1 * (slope - mean)
            square += 0.001 * (slope * slope - square)
            rate = _LEARNING_RATE * math.sqrt(1 - 0.999**step) / (1 - 0.9**step)
            weight -= rate * mean / (np.sqrt(square) + 1e-8)
    return best


def network_forecast(runs: Runs, settings: ForecastSettings) -> float:
    """Adults, from four years of adults, two of the youngest age, and the covariates."""
    if not (runs.adults > 0).any():
        return math.nan
    floor = 0.01 * np.nanmean(runs.adults)  # so that a count of 0 has a logarithm
    adults = np.log(runs.adults + floor)
    jacks = _lagged(np.log(runs.fish[:, 0] + floor / 10), 2) if len(runs.ages) > 1 else []
    inputs = np.column_stack([*_lagged(adults, 4), *jacks, covariates_of(runs, settings)])
    usable = np.isfinite(inputs[:-1]).all(axis=1) & np.isfinite(adults)
    if usable.sum() < FEWEST_YEARS or np.isnan(inputs[-1]).any():
        return math.nan
    x, y = inputs[:-1][usable], adults[usable]
    center, spread, scale = x.mean(axis=0), np.maximum(x.std(axis=0), 1e-9), max(y.std(), 1e-9)
    found = _trained((x - center) / spread, (y - y.mean()) / scale, (inputs[-1] - center) / spread)
    return max(float(np.exp(y.mean() + scale * found).mean() - floor), 0.0)
