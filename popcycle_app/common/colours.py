"""A quantity keeps its colour from one plot to the next."""

from collections.abc import Sequence

SPAWNERS, RECRUITS, NATURAL, HATCHERY, RISK, RELEASED, HARVEST = range(7)
PALETTE_SIZE = 8


def age_colour(age: int) -> int:
    return (age - 1) % PALETTE_SIZE


SERIES_COLOURS = {  # by the keys of the models' yearly series
    "spawners": SPAWNERS,
    **dict.fromkeys(("wild_run", "ocean_adults"), RECRUITS),
    **dict.fromkeys(("natural_spawners", "natural_catch", "wild_harvest"), NATURAL),
    **dict.fromkeys(("hatchery_smolt_spawners", "hatchery_spawners", "hatchery_run"), HATCHERY),
    **dict.fromkeys(("hatchery_catch", "hatchery_harvest"), HATCHERY),
    **dict.fromkeys(("released_spawners", "forecast"), RELEASED),
    **dict.fromkeys(("harvest_rate_pct", "exploitation_pct"), HARVEST),
    **{f"spawners_age{age}": age_colour(age) for age in range(2, 6)},
}


def colours_for(own: Sequence[int | None]) -> list[int]:
    """A series with none takes the next colour that is free, leaving the spawners' till last."""
    free = [colour for colour in (2, 3, 4, 5, 6, 7, RECRUITS, SPAWNERS) if colour not in own]
    spare = iter(free + list(range(len(own))))
    return [next(spare) if colour is None else colour for colour in own]
