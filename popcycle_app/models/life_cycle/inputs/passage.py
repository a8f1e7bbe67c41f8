"""Passage dam by dam, which takes the place of the single boxes for smolt and adult passage."""

import math
from typing import Any

from popcycle_app.models.life_cycle.inputs.step import Step
from popcycle_app.models.life_cycle.kernel.equations import smolts_past_a_dam
from popcycle_app.scenario.inputs import Choice, Condition, Input, Number, Text, Values, when

MOST_DAMS = 3
DAM_NUMBERS = range(1, MOST_DAMS + 1)  # from the lowest
HAS_DAMS, NO_DAMS = when("passage.dams"), when("passage.dams", 0)
FROM_THE_DAMS = "from the dams"
# Each rate's label, default, meaning and other names.
DAM_RATES = {
    "reservoir_pct": (
        "Reservoir survival", 100, "This share of smolts survives the reservoir.", (),
    ),
    "collection_pct": (
        "Collection efficiency", 100, "This share of the smolts that reach the dam is collected.",
        ("Fish guidance efficiency", "FGE", "FCE"),
    ),
    "transport_pct": (
        "Transport survival", 100, "This share of collected smolts survives the truck or bypass.",
        ("Trucking survival", "Bypass survival"),
    ),
    "delayed_pct": (
        "D factor", 100,
        "This is the later survival of collected smolts, relative to fish that were not handled. "
        "It acts at sea, so a count of smolts past the dams leaves it out.",
        ("Delayed mortality", "Latent mortality"),
    ),
    "other_routes_pct": (
        "Turbine and spill survival", 0,
        "This share of the smolts that are not collected gets past the dam alive.",
        ("Other routes",),
    ),
    "adult_trap_pct": (
        "Adult trap efficiency", 100,
        "This share of the adults that reach the dam enters its trap or ladder. Use 100 if they "
        "are trucked past it from a lower dam.",
        ("Ladder", "Trap and haul"),
    ),
    "adult_transport_pct": (
        "Adult transport survival", 100,
        "This share of the adults that enter the trap or ladder survives it.", (),
    ),
}  # fmt: skip


def is_below(number: int) -> Condition:
    """Whether this dam lies below the population."""
    return lambda v: v["passage.dams"] >= number


def _dam(number: int) -> list[Input]:
    key, at, used = f"dam{number}", f"at dam {number}", is_below(number)
    return [
        Text(
            f"{key}.name", f"Name of dam {number}", "", "Results are listed under this name.",
            extra=True, used=used,
        ),
        *(
            Number(
                f"{key}.{name}", f"{label} {at}", default, meaning,
                extra=True, used=used, likely_fraction=1, effect="helps", also_called=also_called,
            )
            for name, (label, default, meaning, also_called) in DAM_RATES.items()
        ),
        Choice(
            f"{key}.release", f"Release of smolts collected {at}", "below_dams",
            "Smolts that are released to the next reservoir must pass the lower dams too.",
            options={"below_dams": "Below all the dams", "next_reservoir": "In the next reservoir"},
            extra=True, used=used if number > 1 else lambda _: False,  # the lowest has no next
        ),
    ]  # fmt: skip


PASSAGE = Step(
    [
        Number(
            "passage.dams", "Dams below this population", 0,
            "Smolt and adult passage are then worked out from the steps at each dam. Dam 1 is the "
            "lowest, and populations share the dams. With 0, the two single boxes are used.",
            high=MOST_DAMS, whole=True, extra=True,
        ),
        *(item for number in DAM_NUMBERS for item in _dam(number)),
    ],
    rates=("past_the_dams",),  # smolt passage without the D factor
)  # fmt: skip


def dam_name(v: Values, number: int) -> str:
    return str(v[f"dam{number}.name"].strip() or f"Dam {number}")


def dam_rate(v: Values, number: int, name: str) -> Any:
    return v[f"dam{number}.{name}_pct"] / 100


def releases_to_next_reservoir(v: Values, number: int) -> bool:
    return bool(number > 1 and v[f"dam{number}.release"] == "next_reservoir")


def smolt_passage(v: Values, *, with_d: bool = True) -> Any:
    """As a fraction. Like the other closed forms, it takes arrays as well as numbers."""
    if NO_DAMS(v):
        return v["freshwater.smolt_passage_pct"] / 100
    passage = 1.0
    for k in DAM_NUMBERS[: v["passage.dams"]]:
        passage = smolts_past_a_dam(
            dam_rate(v, k, "reservoir"),
            dam_rate(v, k, "collection"),
            dam_rate(v, k, "transport") * (dam_rate(v, k, "delayed") if with_d else 1),
            dam_rate(v, k, "other_routes"),
            releases_to_next_reservoir(v, k),
            passage,
        )
    return passage


def adult_passage(v: Values) -> Any:
    if NO_DAMS(v):
        return v["freshwater.adult_passage_pct"] / 100
    return math.prod(
        dam_rate(v, k, "adult_trap") * dam_rate(v, k, "adult_transport")
        for k in DAM_NUMBERS[: v["passage.dams"]]
    )


def smolts_collected(v: Values) -> Any:
    """The share that the uppermost collector gets. A single box does not tell it from passage."""
    if NO_DAMS(v):
        return smolt_passage(v)
    uppermost = v["passage.dams"]
    return dam_rate(v, uppermost, "reservoir") * dam_rate(v, uppermost, "collection")
