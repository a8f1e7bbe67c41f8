"""A population's productivity and abundance, by the MeanRS method of Ford et al. (2007)."""

import math

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.estimation.fitting.observations import Observations

RESAMPLES = 4000


def mean_rs(spawners: Array, recruits: Array) -> tuple[Array, Array]:
    """Along the last axis: geometric means of R/S in the smaller broods, and of all recruits."""
    smaller = spawners.argsort(axis=-1, kind="stable")[..., : spawners.shape[-1] // 2]
    growth = np.take_along_axis(np.log(recruits / spawners), smaller, axis=-1)
    return np.exp(growth.mean(axis=-1)), np.exp(np.log(recruits).mean(axis=-1))


def status_cloud(data: Observations, measurement_cv: float, seed: int) -> tuple[Array, Array]:
    rng, count = np.random.default_rng(seed), len(data.spawners)
    drawn = rng.integers(count, size=(RESAMPLES, count))
    errors = rng.lognormal(0, math.sqrt(math.log1p(measurement_cv**2)), (2, RESAMPLES, count))
    return mean_rs(data.spawners[drawn] * errors[0], data.observed[drawn] * errors[1])
