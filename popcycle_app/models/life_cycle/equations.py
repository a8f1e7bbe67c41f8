"""Equations that the kernel shares with the closed forms and the plots."""

from popcycle_app.models.life_cycle.inputs import HIGH_DEPENSATION

_TINY = 1e-300  # turns 0/0, with no eggs and no habitat, into 0


def beverton_holt_survival(eggs: float, most: float, capacity: float) -> float:
    """Egg-to-parr survival: most / (1 + eggs x most / capacity)."""
    return most * capacity / (capacity + eggs * most + _TINY)


def depensation_factor(eggs: float, level: float, threshold_eggs: float) -> float:
    return eggs / threshold_eggs if level == HIGH_DEPENSATION and eggs < threshold_eggs else 1.0


def ratio(part: float, whole: float, otherwise: float) -> float:
    return part / whole if whole > 0 else otherwise
