"""Runs a model's kernel over blocks of iterations."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.engine.threads import Control, for_each

BLOCK = 512
# Yearly spawners are kept, for percentiles and medians, up to this many values (160 MB).
MOST_KEPT = 20_000_000
NO_TABLE = np.zeros(0)

# kernel(parameters, table, first iteration, iterations, vary) gives spawners [year, iteration],
# scores [score, iteration] and the first iteration's yearly series [year, series].
Kernel = Callable[[Any, Array, int, int, bool], tuple[Array, Array, Array]]


class Simulation(NamedTuple):
    kernel: Kernel
    parameters: Any
    table: Array
    years: int
    iterations: int

    def deterministic(self) -> tuple[Array, Array, Array]:
        return self.kernel(self.parameters, self.table, 0, 1, False)

    def block(self, index: int) -> tuple[Array, Array]:
        first = index * BLOCK
        count = min(BLOCK, self.iterations - first)
        even = count + count % 2
        spawners, scores, _ = self.kernel(self.parameters, self.table, first, even, True)
        return spawners[:, :count], scores[:, :count]

    @property
    def blocks(self) -> int:
        return -(-self.iterations // BLOCK)


@dataclass(frozen=True)
class Tally:
    """The outcome of every iteration."""

    iterations: int
    mean: Array  # of each score
    error: Array  # the standard error of that mean
    scores: Array  # [score, iteration], for the first `keep_scores` scores
    spawners: Array  # [year, iteration], if asked for


def run(
    simulation: Simulation, control: Control, *, keep_scores: int = 0, keep_spawners: bool = False
) -> Tally:
    """Blocks are fixed and are combined in order, so threads cannot change a result."""
    from popcycle_app.engine.moments import block_moments, combine_moments

    iterations, years = simulation.iterations, simulation.years
    if iterations == 1:
        spawners, scores, _ = simulation.deterministic()
        return Tally(1, scores[:, 0], np.zeros(len(scores)), scores, spawners)
    kept = min(iterations, MOST_KEPT // years) if keep_spawners else 0
    all_spawners, all_scores = np.empty((years, kept)), np.empty((keep_scores, iterations))
    moments: list[Any] = [None] * simulation.blocks

    def run_block(index: int) -> None:
        first = index * BLOCK
        spawners, scores = simulation.block(index)
        moments[index] = block_moments(np.ascontiguousarray(scores))
        if keep_scores:
            all_scores[:, first : first + BLOCK] = scores[:keep_scores]
        if first < kept:
            all_spawners[:, first : first + BLOCK] = spawners[:, : kept - first]

    for_each(run_block, simulation.blocks, control)
    mean, error = combine_moments(np.array(moments))
    return Tally(iterations, mean, error, all_scores, all_spawners)
