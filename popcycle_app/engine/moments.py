"""Means and standard errors of scores, gathered block by block so that memory stays flat."""

import math

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.engine.jit import brief_kernel, routine, step


@step
def _fold(values: Array) -> float:
    """The sum, by adding halves in place: that vectorizes, in one order on every processor."""
    left = len(values)
    while left > 1:
        half = left // 2
        left -= half
        low, high = values[:half], values[left:]
        for i in range(half):
            low[i] += high[i]
    return float(values[0])


@routine
def block_moments(scores: Array, count: int, moments: Array) -> None:
    """For each score: the count, the sum, and the sum of squares about the block's mean."""
    terms = np.empty(count)
    for row in range(len(scores)):
        for i in range(count):
            terms[i] = scores[row, i]
        total = _fold(terms)
        for i in range(count):
            offset = scores[row, i] - total / count
            terms[i] = offset * offset
        moments[0, row], moments[1, row], moments[2, row] = count, total, _fold(terms)


@brief_kernel
def combine_moments(blocks: Array) -> tuple[Array, Array]:
    rows = blocks.shape[2]
    mean, error = np.zeros(rows), np.zeros(rows)
    for row in range(rows):
        count = total = squares = 0.0
        for block in blocks:
            count += block[0, row]
            total += block[1, row]
        mean[row] = total / count
        for block in blocks:
            offset = block[1, row] / block[0, row] - mean[row]
            squares += block[2, row] + block[0, row] * offset * offset
        error[row] = math.sqrt(squares / max(count - 1, 1) / count)
    return mean, error
