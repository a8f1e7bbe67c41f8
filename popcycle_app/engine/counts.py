"""Whole numbers by chance, each from one normal draw, so that paired runs stay paired."""

import math

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.engine.jit import formula, step

# Above this variance, a normal curve with its skew corrected is within 0.001 of the exact chances.
_NEARLY_NORMAL = 25.0


@formula
def _chance_below(z: float) -> float:
    return 0.5 * math.erfc(-z / math.sqrt(2))


@formula
def normal_quantile(chance: float) -> float:
    """A standard normal draw is below this with that chance. Newton's method finds it."""
    tail = min(chance, 1 - chance)
    z = -math.sqrt(-2 * math.log(tail)) if tail > 1e-250 else -99.0
    for _ in range(7 if tail > 1e-250 else 0):
        below, density = _chance_below(z), math.exp(-z * z / 2) / math.sqrt(2 * math.pi)
        z -= math.log(below / tail) * below / density
    return z if chance < 0.5 else -z


@formula
def _nearly_normal(mean: float, variance: float, lean: float, z: float) -> float:
    """Cornish and Fisher's expansion."""
    return max(0.0, float(np.floor(mean + math.sqrt(variance) * z + lean * (z * z - 1) / 6 + 0.5)))


@formula
def _counted_poisson(mean: float, z: float) -> float:
    count, term = 0.0, math.exp(-mean)
    left = _chance_below(z) - term
    while left > 0 and term > 1e-300:
        count += 1
        term *= mean / count
        left -= term
    return count


@formula
def _counted_binomial(trials: float, chance: float, z: float) -> float:
    rare = min(chance, 1 - chance)  # counting the rarer outcome takes few steps
    count, term = 0.0, math.exp(trials * math.log1p(-rare))
    left = _chance_below(z if rare == chance else -z) - term
    while left > 0 and term > 1e-300 and count < trials:
        count += 1
        term *= (trials - count + 1) / count * rare / (1 - rare)
        left -= term
    return count if rare == chance else trials - count


@step
def poisson(fish: Array, z: Array) -> None:
    """Each mean becomes a whole number. Small ones wait, negated, for a loop that counts."""
    for i in range(len(z)):
        mean = fish[i]
        fish[i] = _nearly_normal(mean, mean, 1.0, z[i]) if mean > _NEARLY_NORMAL else 0 - mean
    for i in range(len(z)):
        if fish[i] < 0:
            fish[i] = _counted_poisson(-fish[i], z[i])


@step
def binomial(fish: Array, chances: Array, z: Array) -> None:
    """Each number of trials becomes a number of successes, in two loops as for `poisson`."""
    for i in range(len(z)):
        trials, chance = fish[i], chances[i]
        mean = trials * chance
        variance = mean * (1 - chance)
        many = min(_nearly_normal(mean, variance, 1 - 2 * chance, z[i]), trials)
        fish[i] = many if variance > _NEARLY_NORMAL else mean if variance == 0 else -trials
    for i in range(len(z)):
        if fish[i] < 0:
            fish[i] = _counted_binomial(-fish[i], chances[i], z[i])
