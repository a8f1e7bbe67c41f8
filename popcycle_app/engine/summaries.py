"""Estimates with their Monte Carlo intervals, and percentiles of yearly spawners."""

import math
from typing import NamedTuple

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
    centre = (share + spread / 2) / (1 + spread)
    half = math.sqrt(spread * (share * (1 - share) + spread / 4)) / (1 + spread)
    return Estimate(share, centre - half if share else 0.0, centre + half if share < 1 else 1.0)


def mean_estimate(mean: float, error: float) -> Estimate:
    return Estimate(mean, max(mean - Z95 * error, 0.0), mean + Z95 * error)


def share_estimate(share: float, error: float, count: int) -> Estimate:
    """A share of years. Years within an iteration are related, so iterations give the error."""
    if share in (0, 1):
        return chance_estimate(share, count)
    return Estimate(share, max(share - Z95 * error, 0.0), min(share + Z95 * error, 1.0))


def paired_difference(mean: float, scores: Array, base: Array) -> Estimate:
    offsets, count = scores - base - mean, len(scores)
    half = Z95 * math.sqrt(float((offsets * offsets).sum()) / (count - 1) / count)
    return Estimate(mean, mean - half, mean + half)


def sort_years(spawners: Array, control: Control) -> None:
    rows = max(1, _VALUES_PER_TASK // spawners.shape[1])

    def sort(index: int) -> None:
        spawners[index * rows : (index + 1) * rows].sort(axis=1)

    for_each(sort, -(-len(spawners) // rows), Control(None, control.threads, control.stop))


def yearly_percentiles(ordered: Array) -> dict[int, Array]:
    """From sorted years, interpolated as NumPy and Excel's PERCENTILE do."""
    last = ordered.shape[1] - 1
    found = {}
    for level in PERCENTILES:
        index, part = divmod(last * level, 100)
        below, above = ordered[:, index], ordered[:, min(index + 1, last)]
        found[level] = below + (above - below) * (part / 100)
    return found


def share_beyond(ordered: Array, threshold: float, side: str) -> Array:
    """The share strictly "above" or "below" the threshold in each of the sorted years."""
    count = ordered.shape[1]
    if side == "below":
        return np.array([year.searchsorted(threshold) for year in ordered]) / count
    return np.array([count - year.searchsorted(threshold, "right") for year in ordered]) / count


def median_in_place(spawners: Array) -> float:
    """Over all years and iterations. The array is left in no useful order."""
    values = spawners.reshape(-1)
    middle = len(values) // 2
    values.partition(middle)
    return float(
        values[middle] if len(values) % 2 else (values[middle] + values[:middle].max()) / 2
    )
