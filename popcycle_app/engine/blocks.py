"""The compiled loop that runs a model on one block of iterations after another.

Threads share one count of blocks taken, so none of them waits for the interpreter or another.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from popcycle_app.common.views import Array
from popcycle_app.engine.jit import Record, inlined, kernel, step
from popcycle_app.engine.moments import block_moments
from popcycle_app.engine.runner import BLOCK, Kernel

# simulate(p, table, first iteration, vary, score) fills score [score, iteration], which starts at
# zero. It gives spawners [year, iteration], with any other quantities' years after them, and,
# when nothing varies, the series [year, series].
Simulate = Callable[[Record, Array, int, bool, Array], tuple[Array, Array]]


@intrinsic
def _take_next(_context: Any, taken: Any) -> Any:
    """taken[0], which goes up by one. No two threads get the same number."""

    def build(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        place = context.make_array(taken)(context, builder, args[0]).data
        return builder.atomic_rmw("add", place, context.get_constant(types.int64, 1), "monotonic")

    return types.int64(taken), build


@step
def _keep(block: Array, first: int, kept: Array) -> None:
    """Copy as much of a block as there is room for."""
    for row in range(len(kept)):
        source, target = block[row], kept[row, first : first + BLOCK]
        for i in range(len(target)):
            target[i] = source[i]


def in_blocks(simulate: Simulate) -> Kernel:
    one_block = inlined(simulate)

    def run_blocks(
        parameters: Record,
        table: Array,
        iterations: int,
        taken: Any,
        most_blocks: int,
        moments: Array,
        all_scores: Array,
        all_spawners: Array,
        others: Array,
    ) -> Array:
        vary, trace = iterations > 1, np.empty((0, 0))
        for _ in range(most_blocks):
            block = _take_next(taken)
            if block >= len(moments):
                break
            first = block * BLOCK
            count = min(BLOCK, iterations - first)
            score = np.zeros((moments.shape[2], count + count % 2 * vary))  # draws come in pairs
            spawners, trace = one_block(parameters[0], table, first, vary, score)
            _keep(spawners, first, all_spawners)
            _keep(spawners[len(all_spawners) :], first, others)
            _keep(score, first, all_scores)
            block_moments(score, count, moments[block])
        return trace

    run_blocks.__module__ = simulate.__module__  # so that numba tells the models apart
    return kernel(run_blocks)
