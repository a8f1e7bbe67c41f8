"""Seeded chains, which tune their step and their metric and then draw."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.engine.threads import Control, for_each

ACCEPTANCE, DIVERGED = range(2)  # the outcomes of an iteration
MOST_DEPTH, WARM_UP = 8, 500
_UNIFORMS = 2**MOST_DEPTH + 2 * MOST_DEPTH  # one for each leaf, and two for each doubling
_FIRST_ITERATIONS, _FIRST_DEPTH, _TARGET = 30, 5, 0.85
_WINDOWS = {150: 50, 400: 150}  # the metric is renewed at each key, from the draws since its value
_TURN = 250  # iterations between looks for a cancel


class Sampler(NamedTuple):
    """The kernels for one density. See `nuts.sampler_of`."""

    advance: Callable[..., None]
    gradients_at: Callable[[Any, Array, Array], Array]

    def gradients(self, data: Any, positions: Array) -> tuple[Array, Array]:
        """The log densities too."""
        gradients = np.empty(positions.shape)
        return gradients, self.gradients_at(data, np.ascontiguousarray(positions), gradients)


class Sample(NamedTuple):
    positions: Array  # [chain, draw, unknown]
    divergent: float  # a share of the draws


class _StepSize:
    """Nesterov's dual averaging, with the constants of Hoffman and Gelman (2014)."""

    def __init__(self, first: float) -> None:
        self.now, self.settled = first, first
        self._center, self._shortfall, self._count = math.log(10 * first), 0.0, 0

    def learn(self, acceptance: float) -> None:
        self._count += 1
        self._shortfall += (_TARGET - acceptance - self._shortfall) / (self._count + 10)
        log_size = self._center - math.sqrt(self._count) / 0.05 * self._shortfall
        self.now, weight = math.exp(min(max(log_size, -30), 5)), self._count**-0.75
        self.settled = self.now**weight * self.settled ** (1 - weight)


class _Chain:
    def __init__(self, sampler: Sampler, data: Any, start: Array, draws: int, seed: Any) -> None:
        self._sampler, self._data, self._rng = sampler, data, np.random.default_rng(seed)
        self.positions = np.empty((1 + WARM_UP + draws, len(start)))  # the first is the start
        self.positions[0], self.outcomes = start, np.zeros((WARM_UP + draws, 2))
        self._variances, self._size = 1 / np.fmax(self._curvature(start), 1), _StepSize(0.1)

    def _curvature(self, at: Array) -> Array:
        nudged = np.vstack([at, at + 1e-4 * np.eye(len(at))])
        gradients, _ = self._sampler.gradients(self._data, nudged)
        return np.asarray((gradients[0] - gradients[1:].diagonal()) / 1e-4)

    def _renew_metric(self, window: Array) -> None:
        """For a normal density, sd(position) / sd(gradient) is the variance."""
        gradients, _ = self._sampler.gradients(self._data, window)
        with np.errstate(all="ignore"):  # a chain may not have moved
            found = window.std(axis=0) / gradients.std(axis=0)
        self._variances = np.where((found > 0) & np.isfinite(found), found, self._variances)
        self._size = _StepSize(self._size.settled)

    def _advance(self, first: int, count: int, size: float) -> None:
        momenta = self._rng.standard_normal((count, len(self._variances))) / np.sqrt(
            self._variances
        )
        self._sampler.advance(
            self._data, self.positions[first], self._variances, size,
            _FIRST_DEPTH if first < _FIRST_ITERATIONS else MOST_DEPTH,
            momenta, self._rng.random((count, _UNIFORMS)),
            self.positions[first + 1 : first + 1 + count], self.outcomes[first : first + count],
        )  # fmt: skip

    def run(self, first: int) -> None:
        """One turn's iterations."""
        if first >= WARM_UP:
            self._advance(first, min(_TURN, len(self.outcomes) - first), self._size.settled)
            return
        for k in range(first, first + _TURN):
            if k in _WINDOWS:
                self._renew_metric(self.positions[_WINDOWS[k] : k])
            self._advance(k, 1, self._size.now)
            self._size.learn(self.outcomes[k, ACCEPTANCE])


def sample(
    sampler: Sampler, starts: Sequence[tuple[Any, Array]], draws: int, seed: int, control: Control
) -> Sample:
    """Each chain starts with its own data, which its density may write on, and a position."""
    chains = [_Chain(sampler, *start, draws, [seed, k]) for k, start in enumerate(starts)]
    turns = range(0, WARM_UP + draws, _TURN)

    def run(first: int, chain: int) -> None:
        chains[chain].run(first)

    for place, first in enumerate(turns):
        for_each(partial(run, first), len(chains), control.part(place, len(turns)))
    divergent = np.mean([chain.outcomes[WARM_UP:, DIVERGED] for chain in chains])
    return Sample(np.array([chain.positions[1 + WARM_UP :] for chain in chains]), float(divergent))
