"""Random draws that depend only on the seed, the source of variation, the year and the iteration.

Seed, source and year are hashed into the starting point of a SplitMix64 sequence (Steele, Lea
and Flood 2014), and the iteration is the position along it.
"""

import math
from typing import Any

import numpy as np
from numba import types
from numba.core.cgutils import alloca_once
from numba.extending import intrinsic

from popcycle_app.common.views import Array
from popcycle_app.engine.jit import brief_kernel, formula, step
from popcycle_app.engine.runner import BLOCK
from popcycle_app.engine.vector_math import exp, log, log_single, sin_cos_single, unit_fraction

Stream = tuple[np.uint64, int]  # a starting point, and the block's first iteration
_OF_INPUTS = 1000  # a source that no model gives to its yearly variation
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)


@intrinsic
def _room(_context: Any, kind: Any) -> Any:
    """Stack space for a block's pairs. Several short loops over it beat one long loop."""

    def build(context: Any, builder: Any, _signature: Any, _args: Any) -> Any:
        return alloca_once(builder, context.get_value_type(kind.dtype), size=BLOCK // 2)

    return types.CPointer(kind.dtype)(kind), build


@formula
def _hashed(start: np.uint64, position: int) -> np.uint64:
    z = start + np.uint64(position + 1) * _GOLDEN
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@formula
def seeded(seed: float, first_iteration: int) -> Stream:
    return _hashed(np.uint64(seed), np.int64(0)), first_iteration  # type: ignore[arg-type]


@formula
def branch(stream: Stream, source: int, year: int) -> Stream:
    """The draws of one source of variation in one year, which may be before year 1."""
    return _hashed(_hashed(stream[0], source + 0), year + 100), stream[1]


@formula
def _uniform(stream: Stream, i: int) -> float:
    return unit_fraction(_hashed(stream[0], stream[1] + i))


@step
def fill_uniform(out: Array, stream: Stream) -> None:
    for i in range(len(out)):
        out[i] = _uniform(stream, i)


@formula
def _radius(bits: Any) -> Any:
    """Box-Muller's radius from 31 bits, which reach 6.66 standard deviations."""
    uniform = (np.float32(np.int32(bits & 0x7FFFFFFF)) + np.float32(0.5)) * np.float32(2.0**-31)
    return np.sqrt(np.float32(-2) * log_single(uniform))


@formula
def _direction(bits: Any) -> tuple[Any, Any]:
    """A point on the unit circle: the low bit picks the side and the others the angle."""
    sine, cosine = sin_cos_single(np.float32(bits) * np.float32(math.pi * 2.0**-32))
    return sine, cosine if bits & 1 else -cosine


@step
def fill_normal(out: Array, stream: Stream) -> None:
    """Neighboring iterations take the two independent halves of a pair; blocks are even."""
    pairs, first_pair = min(len(out), BLOCK) // 2, stream[1] // 2
    high, low = _room(np.int32), _room(np.int32)
    x, y = _room(np.float32), _room(np.float32)
    for k in range(pairs):
        bits = _hashed(stream[0], first_pair + k)
        high[k], low[k] = bits >> np.uint64(32), bits
    for k in range(pairs):
        x[k] = _radius(high[k])
    for k in range(pairs):
        sine, cosine = _direction(low[k])
        x[k], y[k] = x[k] * sine, x[k] * cosine
    for k in range(pairs):
        out[2 * k], out[2 * k + 1] = x[k], y[k]


@step
def fill_for_an_input(out: Array, stream: Stream, source: int) -> None:
    """An uncertain input's one draw for each iteration, which belongs to no year."""
    fill_normal(out, branch(stream, _OF_INPUTS, source))


@brief_kernel
def draws_of_an_input(seed: float, source: int, iterations: int) -> Array:
    out = np.empty(iterations + iterations % 2)
    for first in range(0, iterations, BLOCK):
        fill_for_an_input(out[first : first + BLOCK], seeded(seed, first), source)
    return out[:iterations]


@formula
def _one_normal(stream: Stream, i: int) -> float:
    bits = _hashed(stream[0], stream[1] + i)
    return float(_radius(np.int32(bits >> np.uint64(32))) * _direction(np.int32(bits))[0])


@step
def fill_gamma(out: Array, shape: float, scale: float, stream: Stream) -> None:
    """Marsaglia and Tsang (2000).

    The log of the chance of acceptance is 3d (ln(1 + cz) less its first three Taylor terms), so
    the chance is at least 1 - z^4 / (108 d min(1, 1 + cz)). That passes most without a logarithm.
    """
    d = (shape if shape >= 1 else shape + 1) - 1 / 3
    c = 1 / math.sqrt(9 * d)
    margin, checks = 1 / (108 * d), branch(stream, 0, 0)
    fill_normal(out, stream)
    for i in range(len(out)):
        z, u = out[i], _uniform(checks, i)
        root = 1 + c * z
        sure = (root > 0) & (u * min(root, 1.0) < min(root, 1.0) - (z * z) * (z * z) * margin)
        out[i] = d * root * root * root if sure else z - 100  # the doubtful keep their z
    for i in range(len(out)):
        if out[i] < 0:
            z, attempt = out[i] + 100, 0
            while True:
                v = (1 + c * z) ** 3
                u = _uniform(branch(stream, 0, attempt), i)
                if v > 0 and log(u) < 0.5 * z * z + d * (1 - v + log(v)):
                    break
                attempt += 1
                z = _one_normal(branch(stream, 1, attempt), i)
            out[i] = d * v
    for i in range(len(out)):
        out[i] *= scale
    if shape < 1:
        shrink = branch(stream, 2, 0)
        for i in range(len(out)):
            out[i] *= exp(log(1 - _uniform(shrink, i)) / shape)
