"""How much of the spread among iterations goes with one of their random draws."""

from typing import NamedTuple

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.engine.summaries import Z95, Estimate


class Share(NamedTuple):
    estimate: Estimate  # of Var(E[outcome | draw]) / Var(outcome), the first-order index
    lowest_fifth: float  # the mean outcome where the draw was among the lowest fifth
    highest_fifth: float
    draws: Array  # the middle draw of each bin
    means: Array  # the mean outcome in each bin
    errors: Array  # the standard error of that mean


def _about_a_line(x: Array, y: Array) -> Array:
    x, y = x - x.mean(), y - y.mean()
    return np.asarray(y - x * (x @ y) / ((x @ x) or 1.0))


def share_of(draws: Array, outcomes: Array) -> Share:
    """From a straight line in each of several bins that hold equally many draws.

    Each line takes up some noise, which is allowed for as in an adjusted R-squared. The interval
    is by the delta method.
    """
    count, order = len(draws), np.argsort(draws)
    x, y, bins = draws[order], outcomes[order], round(count ** (1 / 3))
    xs, ys = np.array_split(x, bins), np.array_split(y, bins)
    unexplained = np.concatenate([*map(_about_a_line, xs, ys)]) ** 2 * count / (count - 2 * bins)
    total = (y - y.mean()) ** 2 * count / (count - 1)
    left = unexplained.mean() / total.mean()
    margin = Z95 * np.std(unexplained - left * total) / total.mean() / np.sqrt(count)
    estimate = Estimate(*np.clip(1 - left + np.array([0, -margin, margin]), 0, 1).tolist())
    fifth = count // 5
    return Share(
        estimate, float(y[:fifth].mean()), float(y[-fifth:].mean()),
        np.array([np.median(each) for each in xs]), np.array([each.mean() for each in ys]),
        np.array([each.std(ddof=1) / np.sqrt(len(each)) for each in ys]),
    )  # fmt: skip
