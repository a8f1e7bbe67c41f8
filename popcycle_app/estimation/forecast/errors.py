"""How far forecasts missed, and the intervals and chances that follow from that."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.estimation.regression.ar1 import autocorrelation

LEVEL, FEWEST_ERRORS = 0.8, 3
_MEMORY = 0.9  # the weight of a hindcast's error, beside that of the next
RECENT, _ONE_SIDED, _FAR = 10, 9, 1.2  # of these hindcasts, so many on one side, by this factor


class Errors(NamedTuple):
    """Percentages are of forecast / actual - 1, in the years that had fish."""

    years: int
    mean_pct: float
    sd_pct: float
    lowest_pct: float
    highest_pct: float
    mean_absolute_pct: float
    autocorrelation: float | None
    rmse: float


def errors_of(forecast: Array, actual: Array) -> Errors | None:
    both = np.isfinite(forecast + actual)
    if (known := both & (actual > 0)).sum() < 2:
        return None
    e, misses = 100 * (forecast[known] / actual[known] - 1), (forecast - actual)[both]
    mean, sd, low, high, size = np.array(
        [e.mean(), e.std(ddof=1), e.min(), e.max(), abs(e).mean()]
    ).tolist()
    lag_one = autocorrelation(np.flatnonzero(known).astype(float), e)
    return Errors(
        int(known.sum()), mean, sd, low, high, size, lag_one, math.sqrt((misses**2).mean())
    )


class Lean(NamedTuple):
    years: int  # on that side
    ratio: float  # the median of forecast / actual


def recent_lean(forecast: Array, actual: Array) -> Lean | None:
    """If the latest hindcasts nearly all missed on one side, and by enough to matter."""
    known = np.isfinite(forecast + actual) & (actual > 0)
    ratios = (forecast[known] / actual[known])[-RECENT:]
    if len(ratios) < RECENT:
        return None
    years, ratio = int(max((ratios > 1).sum(), (ratios < 1).sum())), float(np.median(ratios))
    return Lean(years, ratio) if years >= _ONE_SIDED and not 1 / _FAR < ratio < _FAR else None


def gamma_of(ratios: Array) -> tuple[float, float]:
    """The shape and scale with the mean and variance of forecast / actual (Ford et al. 2007)."""
    mean, variance = float(ratios.mean()), max(float(ratios.var(ddof=1)), 1e-6)
    return mean * mean / variance, variance / max(mean, 1e-9)


class Spread(NamedTuple):
    """ln(actual / forecast) as Student's t, which is wider when there are few errors."""

    size: float
    years: int
    floor: float  # added to every count, so that 0 has a logarithm
    center: float

    def _middle(self, forecast: float) -> float:
        return (forecast + self.floor) * math.exp(self.center)

    def interval(self, forecast: float) -> tuple[float, float]:
        from scipy.special import stdtrit

        factor = math.exp(min(stdtrit(self.years, (1 + LEVEL) / 2) * self.size, 50))
        middle = self._middle(forecast)
        return max(middle / factor - self.floor, 0.0), max(middle * factor - self.floor, 0.0)

    def tier_chances(self, forecast: float, breaks: Sequence[float]) -> Array:
        from scipy.special import stdtr

        logs = np.log((np.array(breaks, dtype=np.float64) + self.floor) / self._middle(forecast))
        return np.diff([0, *stdtr(self.years, logs / max(self.size, 1e-9)), 1])


def spread_of(forecast: Array, actual: Array, *, centered: bool = False) -> Spread | None:
    known = np.isfinite(forecast + actual)
    if known.sum() < FEWEST_ERRORS or not actual[known].any():
        return None
    floor = 0.01 * float(actual[known].mean())
    logs = np.log((actual[known] + floor) / (forecast[known] + floor))
    # Most methods forecast a mean, which is above the median run, and runs of poor years go on.
    center = np.average(logs, weights=_MEMORY ** np.arange(len(logs))[::-1]) - logs.var() / 4
    return Spread(math.sqrt((logs**2).mean()), int(known.sum()), floor, float(center) * centered)


def coverage(forecast: Array, actual: Array, *, centered: bool = False) -> tuple[int, int]:
    """How many intervals from earlier errors alone would have held, and of how many."""
    held = []
    for k in np.flatnonzero(np.isfinite(forecast + actual)):
        if spread := spread_of(forecast[:k], actual[:k], centered=centered):
            low, high = spread.interval(forecast[k])
            held.append(bool(low <= actual[k] <= high))
    return sum(held), len(held)


def tier_shares(fish: Array, breaks: Sequence[float]) -> Array:
    tiers = np.searchsorted(breaks, fish[np.isfinite(fish)], side="right")
    return np.bincount(tiers, minlength=len(breaks) + 1) / max(len(tiers), 1)
