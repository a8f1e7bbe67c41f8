"""Age shares for years without samples: the age engine of Ford et al. (2007), Appendix B."""

import numpy as np

from popcycle_app.common.views import Array

_PULL = 1e-4  # towards the average brood, which settles sizes that the counts leave open
_REWEIGHTINGS = 40


def fill_ages(
    totals: Array, shares: Array, ages: list[int], start: Array, method: str, power: float
) -> Array:
    """`shares` [year, age] with its NaN rows filled, for every year that has a total.

    Each brood's ages are `start`, tilted towards its years of large returns. Brood sizes are then
    chosen to match the totals of unsampled years and the fish already known in sampled ones.
    """
    from scipy.optimize import nnls

    known = np.isfinite(totals)
    sampled = known & np.isfinite(shares).all(axis=1)
    missing, filled = known & ~sampled, shares.copy()
    filled[missing] = start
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
    counted = np.where(seen, (shares * size[:, None])[year_of, np.arange(len(ages))], 0.0)

    returns = np.zeros((len(size), len(spread)))  # [year, brood]
    np.add.at(returns, (year_of, np.arange(len(spread))[:, None]), spread * inside)
    design = np.vstack([returns[missing], np.diag((spread * seen).sum(axis=1))])
    wanted = np.concatenate([size[missing], counted.sum(axis=1)])
    weights, pull = np.ones(len(wanted)), _PULL * np.eye(len(spread))
    for _ in range(1 if power == 2 else _REWEIGHTINGS):
        matrix = np.vstack([design * weights[:, None], pull])
        broods = nnls(
            matrix, np.concatenate([wanted * weights, pull.diagonal()]), maxiter=100 * len(pull)
        )[0]
        errors = np.maximum(np.abs(design @ broods - wanted), 1e-4)
        weights = np.sqrt(weights * (errors / errors.max()) ** ((power - 2) / 2))

    for year in np.flatnonzero(missing):
        brood = year - np.array(ages) + max(ages)
        fish = broods[brood] * spread[brood, np.arange(len(ages))]
        if fish.sum() > 0:
            filled[year] = fish / fish.sum()
    return filled
