"""Runs a model's kernel over blocks of iterations."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.engine.threads import Control, for_each

BLOCK = 256
# Yearly spawners are kept, for percentiles and medians, up to this many values (160 MB).
MOST_KEPT = 20_000_000
MOST_FOLLOWED = 1000  # iterations for which a model's other yearly quantities are kept
NO_TABLE = np.zeros(0)
_NOTHING = np.empty((0, 0))
_TURN = 1_000_000  # iteration-years between a thread's looks at progress and canceling

Kernel = Callable[..., Array]  # a model wrapped by engine.blocks.in_blocks


class Simulation(NamedTuple):
    kernel: Kernel
    parameters: Any
    table: Array
    years: int
    iterations: int
    scores: int
    lanes: int = 1  # how many series of `years` are kept, one after another
    others: int = 0  # how many yearly quantities the kernel gives after the spawners

    def in_parts(self, parts: int) -> "Simulation":
        """Asks a kernel that runs several populations for the results of each."""
        return self._replace(scores=self.scores * parts, lanes=parts)

    def deterministic(self) -> Array:
        """The series [year, series] of a run in which nothing varies."""
        moments, taken = np.empty((1, 3, self.scores)), np.zeros(1, np.int64)
        return self.kernel(self.parameters, self.table, 1, taken, 1, moments, *[_NOTHING] * 3)


@dataclass(frozen=True)
class Tally:
    """The outcome of every iteration."""

    iterations: int
    mean: Array  # of each score
    error: Array  # the standard error of that mean
    scores: Array  # [score, iteration], for the first `keep_scores` scores
    spawners: Array  # [year, iteration], if asked for
    others: Array  # [quantity and year, iteration], kept with the spawners

    def part(self, place: int, parts: int) -> "Tally":
        """One of several runs made together, whose scores take turns and whose years follow on."""
        own, years = slice(place, None, parts), len(self.spawners) // parts
        spawners = self.spawners[place * years : (place + 1) * years]
        mean, error, scores = self.mean[own], self.error[own], self.scores[own]
        return Tally(self.iterations, mean, error, scores, spawners, self.others)


def run(
    simulation: Simulation, control: Control, *, keep_scores: int = 0, keep_spawners: bool = False
) -> Tally:
    """Blocks are fixed and are combined in order, so threads cannot change a result."""
    from popcycle_app.engine.moments import combine_moments

    kernel, parameters, table, years, iterations, scores, lanes, others = simulation
    years *= lanes
    kept = min(iterations, MOST_KEPT // years) if keep_spawners else 0
    all_spawners = np.empty((years, kept))
    all_others = np.empty((others * years if kept else 0, min(kept, MOST_FOLLOWED)))
    all_scores = np.empty((min(keep_scores, scores), iterations))
    kept_arrays = (all_scores, all_spawners, all_others)
    blocks, per_turn = -(-iterations // BLOCK), -(-_TURN // (BLOCK * years))
    moments, taken = np.empty((blocks, 3, scores)), np.zeros(1, np.int64)

    def take_turn(_: int) -> None:
        kernel(parameters, table, iterations, taken, per_turn, moments, *kept_arrays)

    # A spare turn for each further thread keeps them all at work until the last block.
    turns = min(-(-blocks // per_turn) + control.thread_count - 1, blocks)
    for_each(take_turn, turns, control)
    mean, error = combine_moments(moments)
    return Tally(iterations, mean, error, *kept_arrays)
