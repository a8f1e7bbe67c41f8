"""A river's counts, which a scenario holds for Replay and calibration. They change no result."""

from collections.abc import Iterator

from popcycle_app.common.errors import InputError
from popcycle_app.models.life_cycle.inputs.species import SPECIES
from popcycle_app.scenario.inputs import AUTO, Choice, Input, RecordedRows, Text, Values

MOST_YEARS = 150
SERIES = {
    "spawners": "Counted spawners or hauled adults",
    "hatchery_pct": "Counted hatchery share",
    "smolts_by_brood": "Counted smolts, by brood",
    "smolts_by_year": "Counted smolts, by outmigration year",
    "returns": "Counted natural-origin returns",
    "recruits": "Counted adults, by brood",
    "harvest_pct": "Counted harvest rate",
    "catch": "Counted catch of those returns",
}
_NOT_SAID = {AUTO: "Not said yet"}
JACKS = {"included": "In the counts", "left_out": "Left out"}


def has_counts(v: Values) -> bool:
    return bool(v["monitoring.spawners"])


def has_returns(v: Values) -> bool:
    return bool(v["monitoring.returns"] or v["monitoring.recruits"])


def has_jacks(v: Values) -> bool:
    """Of the kind that return in the year that they go to sea, as coho do."""
    ages = v["ages.ocean_age_pct"]
    return bool((ages[0] or v["calibration.jacks_pct"]) and any(ages[1:]))


PLACES = [
    Choice(
        "monitoring.adults_at", "Parents were counted", AUTO,
        "Adults that are hauled or passed upstream have yet to survive to spawn, and are not taken "
        "for natural returns unless the table gives their origin.",
        options={**_NOT_SAID, "spawning": "As spawners", "hauled": "As hauled or passed"},
        extra=True, used=has_counts,
    ),
    Choice(
        "monitoring.smolts_at", "Smolts were counted", AUTO,
        "An estimate from a trap above the projects is of all that leave. A collector counts only "
        "those that get past or, with passage dam by dam, those that the uppermost dam collects.",
        options={
            **_NOT_SAID, "leaving": "As they left", "collected": "At the collector",
            "past_dams": "Below the dams",
        },
        extra=True, used=has_counts,
    ),
    Choice(
        "monitoring.returns_at", "Returns were counted", AUTO,
        "Returns at the trap have been through every fishery and any mainstem dams, but not adult "
        "passage.",
        options={
            **_NOT_SAID, "before_fishing": "Before fishing", "trap": "At the trap",
            "spawning": "As spawners",
        },
        extra=True, used=has_returns,
    ),
    Choice(
        "monitoring.jacks", "Jacks", AUTO,
        "Coho tables usually leave jacks out. Calibration then takes them out of the ages too.",
        options={**_NOT_SAID, **JACKS}, extra=True, used=lambda v: has_counts(v) and has_jacks(v),
    ),
]  # fmt: skip
MONITORING_INPUTS: list[Input] = [
    Text(
        "monitoring.source", "Source of the counts", "", "This says how their table was read.",
        extra=True,
    ),
    *PLACES,
    Choice(
        "monitoring.species", "Species", AUTO,
        "An input with no range of its own gets a wide one that suits this species.",
        options={**_NOT_SAID, "any": "Any salmon",
                 **{key: each.name for key, each in SPECIES.items()}},
        extra=True, used=has_counts,
    ),
    *(
        RecordedRows(
            f"monitoring.{name}", label, (), "Each row has a year and its number.",
            high=1e12, lengths=range(2, 3), most=MOST_YEARS,
        )
        for name, label in SERIES.items()
    ),
]  # fmt: skip


def monitoring_conflicts(v: Values) -> Iterator[InputError]:
    every = list[float]()
    for key in (key for name in SERIES if v[key := f"monitoring.{name}"]):
        years, numbers = zip(*v[key], strict=True)
        every += years
        if any(year % 1 or year > 9998 for year in years) or len({*years}) < len(years):
            yield InputError("needs whole years up to 9998, each given once", key)
        if key.endswith("_pct") and max(numbers) > 100:
            yield InputError("needs percentages from 0 to 100", key)
        if max(every) - min(every) >= MOST_YEARS:
            yield InputError(f"may span at most {MOST_YEARS} years, with the other counts", key)
