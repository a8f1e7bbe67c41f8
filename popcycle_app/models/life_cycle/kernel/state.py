"""What the kernel knows about one population, gathered from what each step declares.

Every name has a number for each iteration, i.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np

from popcycle_app.engine.parameters import record_of
from popcycle_app.engine.runner import BLOCK
from popcycle_app.models.life_cycle.inputs.steps import STEPS, TRACED

WIDTH = BLOCK + 8  # rows a power of two apart would compete for the processor's cache
BROODS, YEARS_AT_SEA = 4, 5  # smolt ages 1 to 4; 0 to 4 years
UNMARKED, MARKED = range(2)
NATURAL, RELEASED, PROGRAM = range(3)  # origins: wild, the fixed smolt releases, the program
# Smolts go to sea in groups: natural ages 1 to 4, and then these four.
RELEASED_GROUP, PROGRAM_GROUP, FRY_GROUP, SUBYEARLING_GROUP, GROUPS = range(BROODS, BROODS + 5)
# Number x trait is carried beside each number, so that adults average their broods' traits.
# So is the number of them that have spawned before.
NUMBER, TIMES_TRAIT, REPEATING = range(3)


def _record(names: Iterable[str], *shape: int, **others: tuple[int, ...]) -> np.dtype[Any]:
    shapes = dict.fromkeys(names, shape) | others
    return record_of(**{name: (*own, WIDTH) for name, own in shapes.items()})


# What this year's steps work out. The first iteration's numbers are the yearly series, so
# those that no later step needs are written at [0] alone.
YEAR = _record(TRACED)
# `escaping` is by [mark, fishery] for the three whose rates have no CV, and `marks` are the shares
# of fish with each, by [whether they are from a hatchery, mark].
RATES = _record((name for step in STEPS for name in step.rates), escaping=(2, 3), marks=(2, 2))
# One population's range for the input in one `place` of its record. See scenario/ranges.py.
# A calibrated input has this many `saved` draws in place of its source's.
UNCERTAIN = record_of(
    "population", "place", "source", "scale", "below", "above", "least", "most", "first_saved",
    "saved",
)  # fmt: skip
BROOD = _record((name for step in STEPS for name in step.broods), BROODS)
# Adults-to-be, by [NUMBER or TIMES_TRAIT, group, year of entry % 5].
SEA = _record((), adults=(2, GROUPS, YEARS_AT_SEA))
# Returning adults. `at_trap` and `kelts` are by [NUMBER or another measure, origin, mark].
RUN = _record(
    (name for step in STEPS for name in step.run),
    at_trap=(3, 3, 2),
    kelts=(2, 3, 2),
    repeat_spawners=(3,),
)
