"""Ways into the engine from plain Python."""

import numpy as np
from numba import njit

from popcycle_app.engine import draws
from popcycle_app.engine.runner import BLOCK, run
from popcycle_app.engine.threads import Control
from popcycle_app.models.registry import model_of


@njit
def _fill(out, kind, shape, scale, seed, source, year):
    for first in range(0, len(out), BLOCK):
        block = out[first : first + BLOCK]
        stream = draws.branch(draws.seeded(seed, first), source, year)
        if kind == 0:
            draws.fill_uniform(block, stream)
        elif kind == 1:
            draws.fill_normal(block, stream)
        else:
            draws.fill_gamma(block, shape, scale, stream)


def _drawn(count, kind, shape, scale, seed, source, year):
    out = np.empty(count + count % 2)
    _fill(out, kind, float(shape), float(scale), float(seed), source, year)
    return out[:count]


def uniforms(count, seed=1, source=0, year=1):
    return _drawn(count, 0, 1, 1, seed, source, year)


def normals(count, seed=1, source=0, year=1):
    return _drawn(count, 1, 1, 1, seed, source, year)


def gammas(count, shape, scale, seed=1, source=0, year=1):
    return _drawn(count, 2, shape, scale, seed, source, year)


class Draws:
    """One iteration's draws, so that a plain calculation can meet the same years as a kernel."""

    def __init__(self, seed, iteration):
        self._seed, self._count = seed, iteration + 1

    def uniform(self, source, year):
        return float(uniforms(self._count, self._seed, source, year)[-1])

    def normal(self, source, year):
        return float(normals(self._count, self._seed, source, year)[-1])

    def gamma(self, source, year, shape, scale):
        return float(gammas(self._count, shape, scale, self._seed, source, year)[-1])


def all_spawners(scenario):
    """Indexed [year, iteration]."""
    simulation = model_of(scenario).simulation(scenario.values)
    return run(simulation, Control(), keep_spawners=True).spawners
