"""Which of the life-cycle model's optional features a scenario has turned on."""

from popcycle_app.scenario.inputs import Values, when
from popcycle_app.scenario.ranges import RANGE
from popcycle_app.scenario.schedules import SECTION

FISHERIES = {
    "ocean": "Ocean", "lower_river": "Lower river", "zone6_sport": "Zone 6 sport",
    "zone6_treaty": "Zone 6 treaty", "terminal": "Terminal",
}  # fmt: skip
HAS_PROGRAM = when("hatchery.program", "integrated", "segregated")
HAS_FITNESS = when("fitness.model", "ford")


def is_selective(v: Values) -> bool:
    return any(v[f"harvest.{name}_selective"] for name in FISHERIES)


def follows_hatchery(v: Values) -> bool:
    """Whether pHOS, pNOB, PNI and fitness are followed in each iteration."""
    return HAS_PROGRAM(v) or HAS_FITNESS(v)


def follows_origin(v: Values) -> bool:
    """Whether any of the three features is on."""
    return follows_hatchery(v) or is_selective(v)


def has_weir(v: Values) -> bool:
    return HAS_PROGRAM(v) and bool(v["hatchery.weir_pct"] or v["schedule.hatchery.weir_pct"])


def may_be_above_zero(v: Values, key: str) -> bool:
    """In some year or iteration. Its value is read last, since otherwise it may be an array."""
    return bool(v[RANGE + key] or key in v["calibration.inputs"] or v[SECTION + key] or v[key])
