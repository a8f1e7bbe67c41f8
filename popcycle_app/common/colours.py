"""A quantity keeps its colour from one plot to the next."""

import re
from collections.abc import Sequence
from functools import lru_cache

SPAWNERS, RECRUITS, NATURAL, HATCHERY, RISK = range(5)
PALETTE_SIZE = 8
_BY_NAME = {
    r"(all |wild |returning )?spawners|escapement(, ages.*)?": SPAWNERS,
    r"(median )?recruits|wild run|adults before fishing": RECRUITS,
    r"natural origin|wild catch": NATURAL,
    r"from released smolts|hatchery (run|catch)|hatchery-origin spawners": HATCHERY,
    r"released adults|forecast.*": 5,
    r".*(harvest|exploitation)( rate)? \(%\)": 6,
    **{rf"(spawners,? )?(at )?age {age}\b.*": (age - 1) % PALETTE_SIZE for age in range(1, 10)},
}


@lru_cache(maxsize=500)
def _own_colour(name: str) -> int | None:
    return next((c for words, c in _BY_NAME.items() if re.fullmatch(words, name.lower())), None)


def colours_for(names: Sequence[str]) -> list[int]:
    """Any other series takes the next colour that is free, leaving the spawners' till last."""
    own = [_own_colour(name) for name in names]
    free = [colour for colour in (2, 3, 4, 5, 6, 7, RECRUITS, SPAWNERS) if colour not in own]
    spare = iter(free + list(range(len(names))))
    return [next(spare) if colour is None else colour for colour in own]
