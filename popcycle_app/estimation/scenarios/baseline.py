"""A fan of spawners from past spawners alone, and the score by which fans are compared.

It is the mean of three forecasts of ln(spawners): their long-term mean, the last generation's
level, and an AR(1) between the two. It knows nothing of recruits or harvest.
"""

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.tables.counts.counts import is_one_line

LEVELS = (5, 10, 25, 50, 75, 90, 95)  # percentiles
_LONGEST_LAG = 10  # years, in measuring how far the level drifts


def log_fish(fish: Array) -> Array:
    return np.asarray(np.log(np.maximum(fish, 1)))


def quantile_loss(fan: Array, seen: Array) -> float:
    """Twice the mean pinball loss. `fan` is by [level, year]."""
    misses, levels = seen - fan, np.array(LEVELS)[:, None] / 100
    return float(2 * np.mean(misses * (levels - (misses < 0))))


def _random_walk(x: Array, ahead: Array, back: int) -> tuple[float, Array]:
    """The mean of the last `back` years, and its error, which grows with the years ahead."""
    windows = np.lib.stride_tricks.sliding_window_view(x, min(back, len(x)))
    counted = np.isfinite(windows).sum(axis=1)
    level = np.nansum(windows, axis=1) / np.where(counted > 0, counted, np.nan)
    later = x[len(x) - len(level) :]
    lags, squares = np.hstack([
        [np.full(len(later[lag:]), lag), (later[lag:] - level[:-lag]) ** 2]
        for lag in range(1, _LONGEST_LAG + 1)
    ])  # fmt: skip
    lags, squares = lags[np.isfinite(squares)], squares[np.isfinite(squares)]
    slope = np.clip(np.polyfit(lags, squares, 1)[0], 0, 0.9 * squares.mean() / lags.mean())
    return level[np.isfinite(level)][-1], np.sqrt(squares.mean() + slope * (ahead - lags.mean()))


def baseline_fan(spawners: Array, years: int, generation: int) -> Array:
    """[level, year ahead], in fish. `spawners` has every past year, with NaN for a gap."""
    from scipy.special import stdtrit

    known = np.flatnonzero(np.isfinite(spawners))
    x, count = log_fish(spawners[known[0] : known[-1] + 1]), len(known)
    ahead = np.arange(1.0, years + 1) + len(spawners) - 1 - known[-1]
    step, mean, variance = (
        2 if is_one_line(known.astype(float)) else 1,
        np.nanmean(x),
        np.nanvar(x, ddof=1),
    )
    pairs = (x[step:] - mean) * (x[:-step] - mean)
    rho = np.nansum(pairs) / max(np.isfinite(pairs).sum() * variance, 1e-100)
    rho = np.clip(rho + (1 + 3 * rho) / count, -0.9, 0.95)  # less its bias in a short series
    left, error_of_mean = rho ** np.maximum(ahead // step, 1), min((1 + rho) / (1 - rho) / count, 1)
    level, drift = _random_walk(x, ahead, max(generation, 4))
    centers = mean + level + (mean + left * (x[-1] - mean))
    spreads = np.sqrt(variance * (1 + 1 / count)) + drift
    spreads += np.sqrt(variance * (1 - left**2 + (1 - left) ** 2 * error_of_mean))
    t = stdtrit(count - 2, np.array(LEVELS)[:, None] / 100)
    return np.asarray(np.exp((centers + t * spreads) / 3))
