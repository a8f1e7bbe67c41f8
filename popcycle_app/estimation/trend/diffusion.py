"""The risk of a population whose logarithm drifts at random, and two simple estimates of it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from popcycle_app.common.views import Array

_SUMMED = 4  # years in a running sum


@dataclass(frozen=True)
class TrendSettings:
    first_year: int
    last_year: int  # 0 is the last that there is
    natural_only: bool
    recent_years: int
    threshold: float  # of quasi-extinction
    years: int  # of risk


class Diffusion(NamedTuple):
    """ln(count) drifts by `growth` a year, with this variance, from `start`."""

    growth: float
    process_variance: float
    start: float
    risk: float | None


def risk_by(years: Array | int, growth: Array, variance: Array, distance: Array) -> Array:
    """Of ever falling `distance` on the log scale (Dennis et al. 1991)."""
    from scipy.special import log_ndtr, ndtr

    q = np.maximum(variance, 1e-12)
    spread, drift = np.sqrt(q * years), growth * years
    returning = -2 * growth * distance / q + log_ndtr((drift - distance) / spread)
    risk = ndtr((-distance - drift) / spread) + np.exp(np.minimum(returning, 0))
    return np.where(distance <= 0, 1.0, np.minimum(risk, 1))


def diffusion(settings: TrendSettings, growth: float, variance: float, start: float) -> Diffusion:
    distance = np.log(start / settings.threshold)
    risk = float(risk_by(settings.years, *np.array([growth, variance, distance])))
    return Diffusion(float(growth), float(variance), float(start), risk)


def dennis(settings: TrendSettings, years: Array, counts: Array) -> Diffusion:
    root = np.sqrt(np.diff(years))
    change = np.diff(np.log(counts)) / root
    growth = change @ root / (root @ root)
    variance = ((change - growth * root) ** 2).sum() / (len(root) - 1)
    return diffusion(settings, growth, variance, counts[-1])


def running_sum(settings: TrendSettings, spawners: Array) -> Diffusion | None:
    """Holmes (2001). None if too few runs of four years are complete."""
    sums = np.lib.stride_tricks.sliding_window_view(spawners, _SUMMED).sum(axis=1)
    logs, lags = np.log(np.where(sums > 0, sums, np.nan)), np.arange(1, _SUMMED + 1)
    changes = [(change := logs[lag:] - logs[:-lag])[np.isfinite(change)] for lag in lags]
    if min(map(len, changes)) < 3:
        return None
    variance = np.polyfit(lags, [change.var(ddof=1) for change in changes], 1)[0]
    found = diffusion(settings, changes[0].mean(), variance, sums[sums > 0][-1] / _SUMMED)
    return found if variance > 0 else found._replace(risk=None)
