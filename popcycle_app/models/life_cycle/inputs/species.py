"""Typical ages and fecundity by species, and what is plausible before any count is seen."""

import re
from typing import NamedTuple


class Species(NamedTuple):
    name: str
    fecundity: float
    smolt_ages: tuple[float, ...]
    years_at_sea: tuple[float, ...]
    egg_to_smolt_pct: tuple[float, float]  # the 90% range of its maximum
    ocean_survival_pct: tuple[float, float]  # the 90% range of its mean


# The first four's ages and fecundity are the original manual's, but for fall Chinook, whose ages
# are those of the 2011 tule report. The rest is assumed. Chum and pink "smolts" are fry.
SPECIES = {
    "spring_chinook":
        Species("Spring Chinook", 4200, (10, 90, 0, 0), (0, 10, 60, 30), (2, 20), (0.2, 3)),
    "fall_chinook":
        Species("Fall Chinook", 4200, (100, 0, 0, 0), (0, 5.5, 37.3, 49.5, 7.7), (2, 20), (0.2, 3)),
    "coho": Species("Coho", 2600, (0, 100, 0, 0), (10, 90, 0, 0), (2, 20), (1, 20)),
    "steelhead": Species("Steelhead", 5000, (10, 80, 10, 0), (0, 53, 47, 0), (0.5, 8), (1, 20)),
    "chum": Species("Chum", 3000, (100, 0, 0, 0), (0, 0, 25, 60, 15), (15, 80), (0.1, 2)),
    "pink": Species("Pink", 1700, (100, 0, 0, 0), (0, 100, 0, 0), (5, 60), (0.5, 10)),
    "sockeye": Species("Sockeye", 3500, (0, 90, 10, 0), (0, 5, 65, 30), (1, 15), (1, 25)),
}  # fmt: skip


def species_named(text: str) -> list[str]:
    """Those that a title could mean, by whole words. "Chinook" alone could be either run."""
    words = set(re.findall(r"[a-z]+", re.sub(r"([a-z])([A-Z])", r"\1 \2", text).lower()))
    words |= {"fall"} if "tule" in words else set()
    named = [key for key in SPECIES if key.rpartition("_")[2] in words]
    return [key for key in named if words.issuperset(key.split("_"))] or named
