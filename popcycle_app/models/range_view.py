"""A picture of the values that a range gives."""

from functools import cache
from statistics import NormalDist

import numpy as np

from popcycle_app.common.numbers import rounded
from popcycle_app.common.views import Array, Chart, Mark, Trace, View
from popcycle_app.scenario.inputs import Number
from popcycle_app.scenario.ranges import distribution_of

SHARE_DRAWN = "Share of simulations (%)"
_DRAWS, _BARS = 10_000, 40


@cache
def _evenly_spread_draws() -> Array:
    return np.array([NormalDist().inv_cdf((k + 0.5) / _DRAWS) for k in range(_DRAWS)])


def range_view(item: Number, median: float, ends: tuple[float, ...]) -> View:
    values = distribution_of(item, median, ends).value_at(_evenly_spread_draws(), median)
    counts, edges = np.histogram(values, _BARS, range=tuple(np.percentile(values, [0.2, 99.5])))
    bars = Trace("", (edges[1:] + edges[:-1]) / 2, 100 * counts / _DRAWS, "bars")
    marks = [
        Mark("Low", ends[0], "x", 7),
        Mark("Value", median, "x"),
        Mark("High", ends[1], "x", 6),
    ]
    sign = "%" if item.is_percent else ""
    text = (
        "One simulation in 20 draws less than the low end, and one in 20 more than the high end. "
        f"Half draw less than the value. The mean of the draws is {rounded(values.mean())}{sign}."
    )
    return View(item.label, Chart(item.heading, SHARE_DRAWN, [bars], marks), text=text)
