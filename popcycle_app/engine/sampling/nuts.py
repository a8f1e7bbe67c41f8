"""The No-U-Turn Sampler (Hoffman and Gelman 2014), in its multinomial form (Betancourt 2017).

A point is three rows: its position, its momentum and the gradient there. The metric is diagonal.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.engine.jit import formula, inlined, kernel, step
from popcycle_app.engine.sampling.chains import (
    ACCEPTANCE,
    DIVERGED,
    MOST_DEPTH,
    Sampler,
)

# density(data, position, gradient) fills the gradient, and gives the log density.
Density = Callable[[Any, Array, Array], float]
X, P, G = range(3)
_DIVERGENT = 1000  # an error in the energy


@step
def _copy(source: Array, target: Array) -> None:
    for i in range(len(target)):
        target[i] = source[i]


@step
def _copy_point(source: Array, target: Array) -> None:
    for row in (X, P, G):
        _copy(source[row], target[row])


@step
def _add(source: Array, target: Array, factor: float) -> None:
    for i in range(len(target)):
        target[i] += factor * source[i]


@step
def _kinetic_energy(momentum: Array, variances: Array) -> float:
    total = 0.0
    for i in range(len(momentum)):
        total += variances[i] * momentum[i] * momentum[i]
    return total / 2


@step
def _drift(point: Array, variances: Array, size: float) -> None:
    x, momentum = point[X], point[P]
    for i in range(len(x)):
        x[i] += size * variances[i] * momentum[i]


@step
def _turns(one: Array, other: Array, total: Array, before: Array, variances: Array) -> bool:
    """A stretch has these momenta at its ends, and `total` less `before` as their sum along it."""
    at_one, at_other = 0.0, 0.0
    for i in range(len(total)):
        along = variances[i] * (total[i] - before[i])
        at_one += along * one[i]
        at_other += along * other[i]
    return at_one <= 0 or at_other <= 0


@step
def _branch_turns(
    leaf: int, depth: int, momentum: Array, total: Array, starts: Array, variances: Array
) -> bool:
    """Adds a leaf to `total`, and tests each branch of 2, 4, 8 or more leaves that it ends."""
    for level in range(1, depth + 1):
        if leaf % (1 << level) == 0:
            _copy(momentum, starts[level, 0])
            _copy(total, starts[level, 1])
    _add(momentum, total, 1.0)
    for level in range(1, depth + 1):
        ends_here = (leaf + 1) % (1 << level) == 0
        if ends_here and _turns(starts[level, 0], momentum, total, starts[level, 1], variances):
            return True
    return False


@formula
def _log_sum(one: float, other: float) -> float:
    return max(one, other) + math.log1p(math.exp(-abs(one - other)))


def sampler_of(density: Density) -> Sampler:
    """`density` must be compiled for kernels."""

    @inlined
    def transition(
        data: Any, now: Array, variances: Array, size: float, most_depth: int, uniform: Array
    ) -> tuple[float, bool]:
        """Moves `now`. It gives the mean chance of acceptance, and whether the path diverged."""
        n = len(variances)
        ends, candidate = np.empty((2, 3, n)), np.empty((3, n))
        totals, starts = np.zeros((2, n)), np.empty((most_depth, 2, n))
        total, nothing = totals[0], totals[1]
        energy = _kinetic_energy(now[P], variances) - density(data, now[X], now[G])
        _copy_point(now, ends[0])
        _copy_point(now, ends[1])
        _copy(now[P], total)
        log_weight, accepted, leaves = 0.0, 0.0, 0
        for depth in range(most_depth):
            is_forward = uniform[-1 - depth] < 0.5
            end, signed = ends[int(is_forward)], size if is_forward else -size
            of_branch = -math.inf
            for leaf in range(1 << depth):
                _add(end[G], end[P], signed / 2)
                _drift(end, variances, signed)
                log_density = density(data, end[X], end[G])
                _add(end[G], end[P], signed / 2)
                of_leaf = energy + log_density - _kinetic_energy(end[P], variances)
                leaves += 1
                if not -_DIVERGENT < of_leaf < math.inf:  # which NaN fails too
                    return accepted / leaves, True
                accepted += math.exp(min(of_leaf, 0.0))
                of_branch = _log_sum(of_branch, of_leaf)
                if uniform[leaves] < math.exp(of_leaf - of_branch):
                    _copy(end[X], candidate[X])
                if _branch_turns(leaf, depth, end[P], total, starts, variances):
                    return accepted / leaves, False
            if uniform[-1 - MOST_DEPTH - depth] < math.exp(of_branch - log_weight):
                _copy(candidate[X], now[X])
            log_weight = _log_sum(log_weight, of_branch)
            if _turns(ends[0, P], ends[1, P], total, nothing, variances):
                break
        return accepted / leaves, False

    def advance(
        data: Any,
        start: Array,
        variances: Array,
        size: float,
        most_depth: int,
        momenta: Array,
        uniforms: Array,
        positions: Array,
        outcomes: Array,
    ) -> None:
        now = np.empty((3, len(start)))
        _copy(start, now[X])
        for k in range(len(positions)):
            _copy(momenta[k], now[P])
            acceptance, diverged = transition(data, now, variances, size, most_depth, uniforms[k])
            outcomes[k, ACCEPTANCE], outcomes[k, DIVERGED] = acceptance, diverged
            _copy(now[X], positions[k])

    def gradients_at(data: Any, positions: Array, gradients: Array) -> Array:
        logs = np.empty(len(positions))
        for k in range(len(positions)):
            logs[k] = density(data, positions[k], gradients[k])
        return logs

    return Sampler(kernel(advance), kernel(gradients_at))
