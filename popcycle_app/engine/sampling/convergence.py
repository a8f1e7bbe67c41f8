"""Whether chains agree, and how many independent draws they are worth (Vehtari et al. 2021)."""

from typing import NamedTuple

import numpy as np

from popcycle_app.common.views import Array


class Mixing(NamedTuple):
    r_hat: float
    effective_size: float


def mixing_of(draws: Array) -> Mixing:
    """`draws` is by [chain, draw]. They are ranked, so that a long tail does no harm, and split."""
    from scipy.special import ndtri

    n = draws.shape[1] // 2
    ranks = np.empty(size := 2 * n * len(draws))
    for_ties = np.random.default_rng(1).random(size)
    ranks[np.lexsort([for_ties, draws[:, : 2 * n].ravel()])] = np.arange(size)
    halves = ndtri((ranks + 5 / 8) / (size + 1 / 4)).reshape(-1, n)
    within = halves.var(axis=1, ddof=1).mean()
    overall = (n - 1) / n * within + halves.mean(axis=1).var(ddof=1)

    spectrum = np.fft.rfft(halves - halves.mean(axis=1, keepdims=True), 2 * n)
    autocovariance = np.fft.irfft((np.abs(spectrum) ** 2).mean(axis=0))[:n] / n
    rho = 1 - (autocovariance[0] - autocovariance) / overall
    # Geyer's rule: the sums of pairs of autocorrelations count while they are positive and falling.
    pairs = np.minimum.accumulate(rho[: n - n % 2].reshape(-1, 2).sum(axis=1)).clip(0)
    return Mixing(float(np.sqrt(overall / within)), float(size / max(2 * pairs.sum() - 1, 0.25)))
