"""Estimates with their Monte Carlo intervals, and percentiles of yearly spawners."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.engine.threads import Control, for_each

Z95 = 1.959963984540054
PERCENTILES = (1, 5, 10, 25, 50, 75, 90, 95, 99)
_VALUES_PER_TASK = 100_000


class Estimate(NamedTuple):
    """A result and, if it came from random draws, its 95% interval. None: it does not exist."""

    value: float | None
    low: float | None = None
    high: float | None = None


def chance_estimate(share: float, count: int) -> Estimate:
    """Wilson's interval, which stays honest when no iteration, or every one, is counted."""
    spread = Z95 * Z95 / count
    center = (share + spread / 2) / (1 + spread)
    half = math.sqrt(spread * (share * (1 - share) + spread / 4)) / (1 + spread)
    return Estimate(share, center - half if share else 0.0, center + half if share < 1 else 1.0)


def mean_estimate(mean: float, error: float) -> Estimate:
    return Estimate(mean, max(mean - Z95 * error, 0.0), mean + Z95 * error)


def share_estimate(share: float, error: float, count: int) -> Estimate:
    """A share of years. Years within an iteration are related, so iterations give the error."""
    if share in (0, 1):
        return chance_estimate(share, count)
    return Estimate(share, max(share - Z95 * error, 0.0), min(share + Z95 * error, 1.0))


def percentiles(rows: Array, levels: Sequence[int], control: Control) -> dict[int, Array]:
    """Of each row, interpolated as NumPy and Excel's PERCENTILE do."""
    from popcycle_app.engine.ranks import at_ranks

    last = rows.shape[1] - 1
    places = {level: divmod(last * level, 100) for level in levels}
    ranks = sorted({min(index + step, last) for index, _ in places.values() for step in (0, 1)})
    found, together = np.empty((len(rows), len(ranks))), max(1, _VALUES_PER_TASK // (last + 1))

    def find(task: int) -> None:
        part = slice(task * together, (task + 1) * together)
        at_ranks(rows[part], np.array(ranks, dtype=np.int64), found[part])

    for_each(find, -(-len(rows) // together), Control(None, control.threads, control.stop))
    at = dict(zip(ranks, found.T, strict=True))
    return {
        level: at[index] + (at[min(index + 1, last)] - at[index]) * (part / 100)
        for level, (index, part) in places.items()
    }


def median(spawners: Array) -> float:
    """Over all years and iterations."""
    return float(percentiles(spawners.reshape(1, -1), [50], Control())[50][0])


def with_intervals(estimates: Mapping[str, Estimate]) -> dict[str, Any]:
    """As JSON has them: the values, and then their intervals under one key."""
    intervals = {key: [e.low, e.high] for key, e in estimates.items() if e.low is not None}
    return {**{key: e.value for key, e in estimates.items()}, "intervals": intervals}
