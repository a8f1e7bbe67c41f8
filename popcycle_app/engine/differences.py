"""The 95% Monte Carlo interval of a difference between two scenarios' results."""

import math

from popcycle_app.common.views import Array
from popcycle_app.engine.summaries import Z95, Estimate, chance_estimate

_FEW = 10  # iterations that differ; with fewer, their spread says little


def paired_difference(mean: float, scores: Array, base: Array) -> Estimate:
    offsets, count = scores - base - mean, len(scores)
    half = Z95 * math.sqrt(float((offsets * offsets).sum()) / (count - 1) / count)
    return Estimate(mean, mean - half, mean + half)


def paired_chances(mean: float, scores: Array, base: Array) -> Estimate:
    """Tango's (1998) score interval, which keeps its width when no iteration differs."""
    n, gained, lost = len(scores), int((scores > base).sum()), int((scores < base).sum())

    def is_plausible(difference: float) -> bool:
        b = -gained - lost + (2 * n - gained + lost) * difference
        c = -lost * difference * (1 - difference)
        chance_lost = (math.sqrt(max(b * b - 8 * n * c, 0)) - b) / (4 * n)
        variance = n * (2 * chance_lost + difference * (1 - difference))
        return (gained - lost - n * difference) ** 2 <= Z95 * Z95 * variance

    def end(outside: float) -> float:
        inside = mean
        for _ in range(40):
            middle = (inside + outside) / 2
            inside, outside = (middle, outside) if is_plausible(middle) else (inside, middle)
        return inside

    return Estimate(mean, end(-1), end(1))


def paired_shares(mean: float, scores: Array, base: Array) -> Estimate:
    """Shares of years. If few iterations differ, a rare one that was not drawn could matter."""
    usual = paired_difference(mean, scores, base)
    if (scores != base).sum() >= _FEW:
        return usual
    half = max(chance_estimate(0, len(scores)).high or 0, (usual.high or 0) - mean)
    return Estimate(mean, mean - half, mean + half)


def unpaired_difference(one: Estimate, base: Estimate) -> Estimate:
    """From the two results' own intervals, as in Newcombe (1998). A single run has none."""

    def reach(estimate: Estimate, end: float | None) -> float:
        return 0.0 if end is None else end - (estimate.value or 0)

    difference = (one.value or 0) - (base.value or 0)
    below = math.hypot(reach(one, one.low), reach(base, base.high))
    above = math.hypot(reach(one, one.high), reach(base, base.low))
    return Estimate(difference, difference - below, difference + above)
