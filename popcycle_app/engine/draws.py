"""Random draws that depend only on the seed, the source of variation, the year and the iteration.

Seed, source and year are hashed into the starting point of a SplitMix64 sequence (Steele, Lea
and Flood 2014), and the iteration is the position along it.
"""

import math

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.engine.jit import formula, step
from popcycle_app.engine.vector_math import exp, log, sin_cos, unit_fraction

Stream = tuple[np.uint64, int]  # a starting point, and the block's first iteration
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_ANGLE_BITS = np.uint64(2**52 - 2**29)
_RADIUS_BITS = np.uint64(2**52 - 2**12)


@formula
def _hashed(start: np.uint64, position: int) -> np.uint64:
    z = start + np.uint64(position + 1) * _GOLDEN
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@formula
def seeded(seed: float, first_iteration: int) -> Stream:
    return _hashed(np.uint64(seed), first_iteration * 0), first_iteration


@formula
def branch(stream: Stream, source: int, year: int) -> Stream:
    """The draws of one source of variation in one year, which may be before year 1."""
    return _hashed(_hashed(stream[0], source), year + 100), stream[1]


@formula
def _uniform(stream: Stream, i: int) -> float:
    return unit_fraction(_hashed(stream[0], stream[1] + i))


@formula
def _normal_pair(bits: np.uint64) -> tuple[float, float]:
    """Box-Muller: 40 bits of radius, which reach 7.5 deviations, 23 of angle and 1 of side."""
    radius = math.sqrt(-2 * log(unit_fraction((bits >> np.uint64(12)) & _RADIUS_BITS) + 2.0**-41))
    turn = unit_fraction((bits << np.uint64(28)) & _ANGLE_BITS) + 2.0**-24
    sine, cosine = sin_cos(math.pi * (turn - 0.5))
    return radius * sine, radius * (cosine if bits & np.uint64(1) else -cosine)


@step
def fill_uniform(out: Array, stream: Stream) -> None:
    for i in range(len(out)):
        out[i] = _uniform(stream, i)


@step
def fill_normal(out: Array, stream: Stream) -> None:
    """Neighbouring iterations take the two independent halves of a pair; blocks are even."""
    start, first_pair = stream[0], stream[1] // 2
    for pair in range(len(out) // 2):
        out[2 * pair], out[2 * pair + 1] = _normal_pair(_hashed(start, first_pair + pair))


@formula
def _gamma_try(d: float, c: float, z: float, u: float) -> float:
    """One proposal of Marsaglia and Tsang (2000), or -1 if it is rejected."""
    root = 1 + c * z
    v = max(root * root * root, 1e-300)
    accepted = (root > 0) & (log(1 - u) < 0.5 * z * z + d * (1 - v + log(v)))
    return d * v if accepted else -1.0


@step
def fill_gamma(out: Array, shape: float, scale: float, stream: Stream) -> None:
    d = (shape if shape >= 1 else shape + 1) - 1 / 3
    c = 1 / math.sqrt(9 * d)
    fill_normal(out, stream)
    checks = branch(stream, 0, 0)
    for i in range(len(out)):
        out[i] = _gamma_try(d, c, out[i], _uniform(checks, i))
    for i in range(len(out)):
        attempt = 0
        while out[i] < 0:
            attempt += 1
            z = _normal_pair(_hashed(branch(stream, 1, attempt)[0], stream[1] + i))[0]
            out[i] = _gamma_try(d, c, z, _uniform(branch(stream, 0, attempt), i))
        out[i] *= scale
    if shape < 1:
        shrink = branch(stream, 2, 0)
        for i in range(len(out)):
            out[i] *= exp(log(1 - _uniform(shrink, i)) / shape)
