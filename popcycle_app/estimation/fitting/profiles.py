"""Profile-likelihood intervals, for fits with independent errors."""

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.estimation.fitting.observations import Observations
from popcycle_app.estimation.fitting.search import ProfileFits, slices_at

Direction = tuple[Array, float]  # a parameter's weights on the terms, and on ln(bend)


def cut_off(degrees_of_freedom: int) -> float:
    """The SSE at the end of a 95% interval, as a multiple of the best. F suits short series."""
    from scipy.special import fdtri

    return 1 + float(fdtri(1, degrees_of_freedom, 0.95)) / degrees_of_freedom


def finer_slices(
    curve: str, data: Observations, whole: ProfileFits, best: ProfileFits, limit: float
) -> ProfileFits:
    """The coarse bends, with many more across the 95% region."""
    grid = whole.log_bend
    inside = np.append(grid[whole.sse <= limit * 1.5], best.log_bend)
    first = max(int(grid.searchsorted(inside.min())) - 1, int(curve == "beverton_holt"))
    last = min(int(grid.searchsorted(inside.max())) + 1, len(grid) - 2)
    return slices_at(
        curve, data, np.unique([*grid, *np.linspace(grid[first], grid[last], 1000), *best.log_bend])
    )


def interval(slices: ProfileFits, direction: Direction, limit: float) -> tuple[float, float]:
    center, slack = slices.along(*direction)
    inside = slices.sse <= max(limit, slices.sse.min())
    if not slack.any():  # the parameter is the bend itself: its ends lie between two slices
        first, last = np.flatnonzero(inside)[[0, -1]]
        pairs = [first, max(first - 1, 0)], [last, min(last + 1, len(inside) - 1)]
        low, high = (float(np.interp(limit, slices.sse[pair], center[pair])) for pair in pairs)
        return low, high
    reach = np.sqrt(np.maximum((limit - slices.sse) * slack, 0))
    return float((center - reach)[inside].min()), float((center + reach)[inside].max())


def profile(
    slices: ProfileFits,
    direction: Direction,
    low: float,
    high: float,
    floor: float,
    count: int,
) -> tuple[Array, Array]:
    center, slack = slices.along(*direction)
    values = np.linspace(max(low, -600), min(high, 600), 81)
    if slack.any():
        sse = (slices.sse + (values[:, None] - center) ** 2 / np.maximum(slack, 1e-200)).min(axis=1)
    else:
        sse = np.interp(values, center, slices.sse)
    return np.exp(values), (floor / np.maximum(sse, floor)) ** (count / 2)


def level_off(
    profile: tuple[Array, Array],
    slices: ProfileFits,
    direction: Direction,
    floor: float,
    count: int,
) -> None:
    """Once a hockey stick bends left of all the data, any larger a fits just as well."""
    values, likelihood = profile
    beyond = np.log(values) >= slices.along(*direction)[0][0]
    likelihood[beyond] = np.maximum(
        likelihood[beyond], (floor / max(slices.sse[0], floor)) ** (count / 2)
    )
