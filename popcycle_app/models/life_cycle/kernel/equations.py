"""Equations that the kernel shares with the closed forms and the plots."""

from popcycle_app.models.life_cycle.inputs.guidelines import NONE

_TINY = 1e-300  # turns 0/0, with no eggs and no habitat, into 0
_ROUNDING = 1e-9  # a weir can hold pHOS exactly on a limit


def beverton_holt_survival(eggs: float, most: float, capacity: float) -> float:
    """Egg-to-parr survival: most / (1 + eggs x most / capacity)."""
    return most * capacity / (capacity + eggs * most + _TINY)


def depensation_factor(eggs: float, is_high: bool, threshold_eggs: float) -> float:
    return eggs / threshold_eggs if is_high and eggs < threshold_eggs else 1.0


def meets_guideline(
    phos: float, pni: float, first_phos: float, least_pni: float, most_phos: float
) -> bool:
    """A value on its limit misses it. A missing PNI (NaN) is not judged; a missing pHOS fails."""
    most = first_phos + _ROUNDING if most_phos == NONE else most_phos - _ROUNDING
    return phos < most and not pni <= least_pni + _ROUNDING


def ratio(part: float, whole: float, otherwise: float) -> float:
    return part / whole if whole > 0 else otherwise


def smolts_past_a_dam(
    reservoir: float,
    collection: float,
    transport: float,
    other_routes: float,
    to_next_reservoir: bool,
    lower_dams: float,
) -> float:
    """P(i): the share that gets past this dam and those below it. `lower_dams` is P(i - 1)."""
    collected = collection * transport * (lower_dams if to_next_reservoir else 1.0)
    return reservoir * (collected + (1 - collection) * other_routes * lower_dams)
