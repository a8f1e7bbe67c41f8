"""A quantity keeps its color from one plot to the next."""

from collections.abc import Sequence

SPAWNERS, RECRUITS, NATURAL, HATCHERY, RISK, RELEASED, HARVEST = range(7)
PALETTE_SIZE = 8


def age_color(age: int) -> int:
    return (age - 1) % PALETTE_SIZE


SERIES_COLORS = {  # by the keys of the models' yearly series
    "spawners": SPAWNERS,
    **dict.fromkeys(("wild_run", "ocean_adults"), RECRUITS),
    **dict.fromkeys(("natural_spawners", "natural_catch", "wild_harvest"), NATURAL),
    **dict.fromkeys(("hatchery_smolt_spawners", "hatchery_spawners", "hatchery_run"), HATCHERY),
    **dict.fromkeys(("hatchery_catch", "hatchery_harvest"), HATCHERY),
    **dict.fromkeys(("released_spawners", "forecast"), RELEASED),
    **dict.fromkeys(("harvest_rate_pct", "exploitation_pct"), HARVEST),
    **{f"spawners_age{age}": age_color(age) for age in range(2, 6)},
}


def colors_for(own: Sequence[int | None]) -> list[int]:
    """A series with none takes the next color that is free, leaving the spawners' till last."""
    free = [color for color in (2, 3, 4, 5, 6, 7, RECRUITS, SPAWNERS) if color not in own]
    spare = iter(free + list(range(len(own))))
    return [next(spare) if color is None else color for color in own]
