"""Cautions about inputs that can be wrong in the same way in every model."""

import math
from collections.abc import Iterator, Sequence
from statistics import NormalDist
from typing import Any

from popcycle_app.common.cautions import Caution, Remedy
from popcycle_app.common.numbers import brief, rounded, tidy
from popcycle_app.models.populations import with_names
from popcycle_app.scenario.inputs import AUTO, Input, Number, Values

CAPPED = "capped"  # the topic of a value or a mean that a limit has changed
CRASHES = "crashes"  # and that of a Ricker curve whose risk falls as harvest rises
MOVED = 0.01  # the share by which clipping may move a mean without a caution
# Salmon stocks are almost always well inside this range of recruits per spawner.
PLAUSIBLE_PRODUCTIVITY = (0.1, 30)
# Each is far more than one river is given in a year, so a larger number is a slip of the keys.
MOST_ADULTS_RELEASED, MOST_JUVENILES_RELEASED, MOST_EGGS_RELEASED = 1e6, 3e8, 1e9
FEW_ITERATIONS = 100
_NORMAL = NormalDist()


def _hundredfold(value: Any) -> Any:
    return [*map(_hundredfold, value)] if isinstance(value, tuple) else tidy(100 * value)


def _largest(value: Any) -> float:
    return max(map(_largest, value)) if isinstance(value, tuple) else float(value)


def fraction_for_percentage(item: Number, largest: float) -> str:
    """What to say if this is the largest number given; otherwise nothing."""
    if not 0 < largest <= item.likely_fraction:
        return ""
    meant = brief(100 * largest)
    return (
        f"\u201c{item.label}\u201d is a percentage, so {brief(largest)} means {brief(largest)}%. "
        f"If you meant {meant}%, enter {meant}."
    )


def typed_as_fractions(inputs: Sequence[Input], v: Values) -> Iterator[Caution]:
    for item in inputs:
        if not (isinstance(item, Number) and item.likely_fraction) or v[item.key] == AUTO:
            continue
        if (text := fraction_for_percentage(item, _largest(v[item.key]))) and item.in_use(v):
            yield Caution(
                with_names(text, v),
                Remedy("Multiply by 100", {item.key: _hundredfold(v[item.key])}),
                item.key,
            )


def implausible_productivity(productivity: float, whose: str = "The") -> Iterator[Caution]:
    low, high = PLAUSIBLE_PRODUCTIVITY
    if 0 < productivity < low or productivity > high:
        yield Caution(
            f"{whose} productivity of {rounded(productivity)} recruits per spawner is "
            f"{'higher' if productivity > high else 'lower'} than is plausible for salmon. Check "
            "that recruits are adults, and that they are in the same unit as spawners.",
            topic="productivity",
        )


def implausible_release(label: str, number: float, most: float) -> Iterator[Caution]:
    if number > most:
        yield Caution(
            f"\u201c{label}\u201d reaches {number:,.0f}, which is more than is plausible for one "
            "river. Check the number and its unit."
        )


def clipped_normal_mean(mean: float, cv: float, most: float = math.inf) -> float:
    """The mean of normal draws that are held between 0 and `most`."""
    if not mean * cv:
        return min(mean, most)

    def excess_over(level: float) -> float:
        z = (mean - level) / (mean * cv)
        return mean * cv * (z * _NORMAL.cdf(z) + _NORMAL.pdf(z))

    return excess_over(0) - (excess_over(most) if math.isfinite(most) else 0)


def capped_lognormal_share(mean: float, variance: float, most: float) -> float:
    """What is left of the mean of lognormal draws, with this variance of ln, under a cap."""
    if not (mean > 0 and variance > 0):
        return min(most / mean, 1.0) if mean > 0 else 1.0
    sigma = math.sqrt(variance)
    z = (math.log(most) - math.log(mean)) / sigma
    return _NORMAL.cdf(z - sigma / 2) + min(most / mean, 1e100) * _NORMAL.cdf(-z - sigma / 2)


def few_iterations(iterations: int) -> Iterator[Caution]:
    if 1 < iterations < FEW_ITERATIONS:
        yield Caution(
            f"With only {iterations} iterations, the risks and their 95% intervals cannot be "
            "trusted. Use at least 1,000.",
            Remedy("Run 1,000 iterations", {"setup.iterations": 1000}),
        )


def why_ricker_reverses(v: Values, _key: str) -> str:
    if v["recruitment.curve"] != "ricker":
        return ""
    return (
        "On a Ricker curve a large run leaves few recruits, so the population crashes after good "
        "years, and whatever trims large runs seems to help. Try another curve."
    )
