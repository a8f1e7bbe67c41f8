"""What the counts and the scenario leave unsaid, and what is assumed until the user answers."""

from collections.abc import Iterator
from typing import NamedTuple

from popcycle_app.common.cautions import Remedy
from popcycle_app.estimation.calibration.monitored import ASSUMED, monitored
from popcycle_app.estimation.calibration.predictions import has_hatchery_fish
from popcycle_app.estimation.calibration.timing import has_unnamed_years, naming_year_one
from popcycle_app.models.life_cycle.inputs.monitoring import PLACES, has_counts
from popcycle_app.models.life_cycle.inputs.passage import NO_DAMS
from popcycle_app.models.life_cycle.inputs.species import SPECIES
from popcycle_app.models.life_cycle.inputs.yearly import changing_keys
from popcycle_app.scenario.inputs import AUTO, Values
from popcycle_app.scenario.ranges import RANGE

_PASSAGE = "freshwater.smolt_passage_pct"
_SENTENCES = {
    "monitoring.adults_at": "The adults are taken as spawners, and not as fish that were hauled or "
    "passed upstream and had yet to survive to spawn.",
    "monitoring.smolts_at": "The smolts are taken as all that left, and not as those that a "
    "collector got.",
    "monitoring.returns_at": "The returns are taken as the whole natural run, before any fishing.",
    "monitoring.jacks": "The counts are taken to leave jacks out, as coho tables usually do.",
}


class Unsaid(NamedTuple):
    text: str
    assumed: Values  # the changes that accept it
    alternatives: list[Remedy]


def _every_smolt_passes(v: Values) -> bool:
    is_certain = NO_DAMS(v) and not v[RANGE + _PASSAGE] and _PASSAGE not in changing_keys(v)
    return is_certain and v[_PASSAGE] == 100


def unsaid(v: Values) -> Iterator[Unsaid]:
    if not has_counts(v):
        return
    for item in PLACES:
        is_moot = item.key == "monitoring.smolts_at" and _every_smolt_passes(v)
        if v[item.key] == AUTO and item.in_use(v) and not is_moot:
            others = [
                Remedy(f"{item.label} {label.lower()}", {item.key: place})
                for place, label in item.options.items()
                if place not in (AUTO, ASSUMED[item.key])
            ]
            yield Unsaid(_SENTENCES[item.key], {item.key: ASSUMED[item.key]}, others)
    if v["monitoring.species"] == AUTO:
        yield Unsaid(
            "The species is not given, so inputs with no range get one that takes in every salmon.",
            {"monitoring.species": "any"},
            [Remedy(each.name, {"monitoring.species": key}) for key, each in SPECIES.items()],
        )
    if has_unnamed_years(v, m := monitored(v)) and (has_hatchery_fish(v) or changing_keys(v)):
        first, after = int(m.years[0]), m.last_year + 1
        yield Unsaid(
            f"The scenario's year 1 is taken as {after}, so all of its releases and schedules are "
            "still to come.",
            naming_year_one(v, after),
            [Remedy(f"Year 1 was {first}", naming_year_one(v, first))],
        )
