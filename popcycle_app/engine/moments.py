"""Means and standard errors of scores, gathered block by block so that memory stays flat."""

import math

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.engine.jit import brief_kernel


@brief_kernel
def block_moments(scores: Array) -> Array:
    """For each score: the count, the sum, and the sum of squares about the block's mean."""
    rows, count = scores.shape
    moments = np.zeros((3, rows))
    for i in range(count):
        for row in range(rows):
            moments[1, row] += scores[row, i]
    for row in range(rows):
        moments[0, row], mean, squares = count, moments[1, row] / count, 0.0
        for i in range(count):
            squares += (scores[row, i] - mean) ** 2
        moments[2, row] = squares
    return moments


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
        error[row] = math.sqrt(squares / (count - 1) / count)
    return mean, error
