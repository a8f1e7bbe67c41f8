"""What the kernel knows about one population. Every name has a number for each iteration, i."""

from typing import Any

import numpy as np

from popcycle_app.engine.runner import BLOCK
from popcycle_app.models.life_cycle.series import TRACED

WIDTH = BLOCK + 8  # rows a power of two apart would compete for the processor's cache
BROODS, YEARS_AT_SEA = 4, 5  # smolt ages 1 to 4; 0 to 4 years
UNMARKED, MARKED = range(2)
NATURAL, RELEASED, PROGRAM = range(3)  # origins: wild, the fixed smolt releases, the programme
# Smolts go to sea in groups: natural ages 1 to 4, and then these two.
RELEASED_GROUP, PROGRAM_GROUP, GROUPS = range(BROODS, BROODS + 3)
# Number x trait is carried beside each number, so that adults average their broods' traits.
NUMBER, TIMES_TRAIT = range(2)


def _record(*names: str, **tables: tuple[int, ...]) -> np.dtype[Any]:
    shapes = dict.fromkeys(names, ()) | tables
    return np.dtype([(name, "f8", (*shape, WIDTH)) for name, shape in shapes.items()], align=True)


# What this year's steps work out. The first iteration's numbers are the yearly series, so
# those that no later step needs are written at [0] alone.
YEAR = _record(*TRACED)
# `rearing_factor` is what bad years and lost fitness leave of the parr.
RATES = _record(
    "adults_released", "eggs_released", "smolts_released", "parr_to_smolt", "smolt_passage",
    "mainstem", "per_dam", "adult_passage", "prespawn", "ocean_harvest", "lower_river_harvest",
    "ocean_survival", "rearing_factor", "all_dams", "ocean_state", "draw", "other_draw",
    "egg_fitness",
)  # fmt: skip
# Each brood until it leaves, by brood year % 4.
BROOD = _record(
    parr=(BROODS,), natural_trait=(BROODS,), sea_fitness=(BROODS,), program_smolts=(BROODS,),
    hatchery_trait=(BROODS,),
)  # fmt: skip
# Adults-to-be, by [NUMBER or TIMES_TRAIT, group, year of entry % 5].
SEA = _record(adults=(2, GROUPS, YEARS_AT_SEA))
# Returning adults. `at_trap` is by [NUMBER or TIMES_TRAIT, origin, mark].
RUN = _record(
    "wild", "strays", "from_smolts", "natural_trait", "program_trait",
    "stray_trait", "female_share", "hens", at_trap=(2, 3, 2),
)  # fmt: skip
