"""Age shares for years without samples: the age engine of Ford et al. (2007), Appendix B."""

import numpy as np

from popcycle_app.common.views import Array, Flags

_PULL = 1e-4  # toward the average brood, which settles sizes that the counts leave open
_REWEIGHTINGS = 500


def fill_ages(
    totals: Array,
    shares: Array,
    ages: list[int],
    counted: Flags,
    start: Array,
    method: str,
    power: float,
) -> Array:
    """`shares` [year, age] with its NaN rows filled. The totals hold only the `counted` ages.

    Each brood's ages are `start`, tilted toward its years of large returns. Brood sizes are then
    chosen to match the totals of unsampled years and the fish already known in sampled ones.
    """
    known = np.isfinite(totals)
    sampled = known & np.isfinite(shares).all(axis=1)
    missing, filled = known & ~sampled, np.where(np.isnan(shares), start, shares)
    if method == "calendar" or not missing.any() or not totals[known].any():
        return filled
    size = totals / totals[known].mean()
    tilt = np.where(known, (size + 1) / 2, 1.0) if method == "mixed" else np.ones(len(size))

    # year_of[brood, age], from the oldest age of the first year to the youngest of the last
    year_of = np.arange(-max(ages), len(size) - min(ages))[:, None] + np.array(ages)
    inside = (year_of >= 0) & (year_of < len(size))
    year_of = np.where(inside, year_of, 0)
    spread = start * np.where(inside, tilt[year_of], 1.0)
    spread /= spread.sum(axis=1, keepdims=True)
    seen = inside & sampled[year_of]
    at_age = shares * (size / (shares @ counted))[:, None]
    known_fish = np.where(seen, at_age[year_of, np.arange(len(ages))], 0.0).sum(axis=1)

    returns = np.zeros((len(size), len(spread)))  # [year, brood]
    np.add.at(returns, (year_of, np.arange(len(spread))[:, None]), spread * inside * counted)
    design = np.vstack([returns[missing], np.diag((spread * seen).sum(axis=1))])
    broods = _brood_sizes(design, np.concatenate([size[missing], known_fish]), power)
    for year in np.flatnonzero(missing):
        brood = year - np.array(ages) + max(ages)
        fish = broods[brood] * spread[brood, np.arange(len(ages))]
        if fish @ counted > 1e-6 * fish.sum():
            filled[year] = fish / fish.sum()
    return filled


def _brood_sizes(design: Array, wanted: Array, power: float) -> Array:
    """None below 0, with the least sum of |error| ^ power, by reweighted least squares."""
    from scipy.optimize import nnls

    weights, pull = np.ones(len(wanted)), _PULL * np.eye(design.shape[1])
    broods = np.ones(len(pull))
    for _ in range(1 if power == 2 else _REWEIGHTINGS):
        before, matrix = broods, np.vstack([design * weights[:, None], pull])
        target = np.concatenate([wanted * weights, pull.diagonal()])
        broods = nnls(matrix, target, maxiter=100 * len(pull))[0]
        if np.abs(broods - before).max() < 1e-8:
            break
        errors = np.maximum(np.abs(design @ broods - wanted), 1e-6)
        wished = (errors / errors.max()) ** (power / 2 - 1)
        weights = wished if power < 2 else np.sqrt(weights * wished)  # above 2, full steps swing
    return broods
