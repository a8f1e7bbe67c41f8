"""The keys of a life-cycle scenario, and the rules that hold between them."""

import re
from collections.abc import Iterator
from functools import lru_cache

from popcycle_app.common.errors import InputError
from popcycle_app.models.calibrated import CALIBRATION_INPUTS, calibration_conflicts
from popcycle_app.models.explore_inputs import SETTINGS
from popcycle_app.models.life_cycle.basin.inputs import (
    BASIN_INPUTS,
    basin_conflicts,
    kept_apart,
    may_differ,
    why_unknown,
)
from popcycle_app.models.life_cycle.inputs.early_migrants import EARLY, early_migrant_conflicts
from popcycle_app.models.life_cycle.inputs.fitness import fitness_conflicts
from popcycle_app.models.life_cycle.inputs.hatchery import GUIDELINE_INPUTS
from popcycle_app.models.life_cycle.inputs.monitoring import MONITORING_INPUTS, monitoring_conflicts
from popcycle_app.models.life_cycle.inputs.options import FISHERIES
from popcycle_app.models.life_cycle.inputs.passage import DAM_NUMBERS, DAM_RATES, MOST_DAMS
from popcycle_app.models.life_cycle.inputs.steps import INPUTS, MAY_BE_UNCERTAIN
from popcycle_app.models.observed import OBSERVED_INPUTS, observed_conflicts
from popcycle_app.models.populations import (
    NAME_INPUTS,
    NAME_KEYS,
    PREFIXES,
    SHOWN,
    for_any_population,
    is_basin,
    own_input,
    populations,
)
from popcycle_app.models.shared import USUAL_ITERATIONS, run_conflicts
from popcycle_app.models.uncertain import Uncertain, uncertain_inputs
from popcycle_app.scenario.inputs import NOTES, SAME, TITLE, Input, Number, Values
from popcycle_app.scenario.overrides import split_key
from popcycle_app.scenario.ranges import RANGE, range_for, range_key
from popcycle_app.scenario.scenario import Schema
from popcycle_app.scenario.schedules import schedule_for, shifted

SURVIVALS = (
    "parr_to_smolt", "smolt_passage", "smolt_mainstem", "per_dam", "adult_passage", "prespawn",
)  # fmt: skip


_MAY_CHANGE = (
    *(f"releases.{stage}s" for stage in ("adult", "egg", "smolt")),
    *(f"reproduction.{name}" for name in ("fecundity", "max_survival_pct", "average_survival_pct")),
    "reproduction.capacity",
    *(f"freshwater.{name}_pct" for name in SURVIVALS),
    "ocean.survival_pct",
    *(f"harvest.{name}_pct" for name in FISHERIES),
    "hatchery.smolts", "hatchery.pnob_pct", "hatchery.weir_pct",
    *(f"dam{number}.{name}" for number in DAM_NUMBERS for name in DAM_RATES),
    *(f"{kind}.{name}_pct" for kind in EARLY for name in ("share", "passage", "survival")),
    "prespawn.temperature_c", "kelts.survival_pct", "kelts.passage_pct", "kelts.fecundity_ratio",
)  # fmt: skip
SCHEDULES = [schedule_for(i) for i in INPUTS if isinstance(i, Number) and i.key in _MAY_CHANGE]
RANGES = [range_for(item) for item in MAY_BE_UNCERTAIN]
_BY_KEY = {item.key: item for item in MAY_BE_UNCERTAIN}
MAY_DIFFER = [
    item
    for item in (*INPUTS, *GUIDELINE_INPUTS, *SCHEDULES, *RANGES)
    if may_differ(item.key) and not item.key.removeprefix(RANGE).startswith("basin.")
]
OWN_KEYS = [item.key for item in MAY_DIFFER]


@lru_cache(maxsize=len(PREFIXES) * len(MAY_DIFFER))
def _override(key: str) -> Input | None:
    prefix, overridden = split_key(key)
    if prefix in PREFIXES[1:] and overridden in OWN_KEYS:
        return own_input(MAY_DIFFER[OWN_KEYS.index(overridden)], prefix)
    return None


def uncertain(v: Values) -> list[Uncertain]:
    return uncertain_inputs(RANGES, v)


def ranges_in_use(v: Values) -> list[Uncertain]:
    return [each for each in uncertain(v) if each.in_use]


def _range_conflicts(values: Values) -> Iterator[InputError]:
    for each in uncertain(values):
        if not (each.saved or each.ends[0] <= each.median <= each.ends[1]):
            yield InputError(
                "must hold the input's own value, which is its median. The range is "
                f"{each.range_shown}, and the value is {each.item.shown_one(each.median)}",
                range_key(each.key),
            )


def _own_conflicts(v: Values) -> Iterator[InputError]:
    """Of one population."""
    yield from fitness_conflicts(v)
    yield from early_migrant_conflicts(v)


def _conflicts(values: Values) -> Iterator[InputError]:
    yield from run_conflicts(values, len(populations(values)) or 1)
    yield from observed_conflicts(values)
    yield from _own_conflicts(values)
    if is_basin(values) or len(values) > len(SCHEMA.inputs):  # it has overrides
        yield from basin_conflicts(values)
    for each in populations(values)[1:]:
        for error in _own_conflicts(each.values):
            yield InputError(error.reason, each.prefix + error.key)
    yield from monitoring_conflicts(values)
    yield from calibration_conflicts(values, _BY_KEY)
    yield from _range_conflicts(values)
    if values["ocean.variation"] == "autocorrelated" and max(values["ocean.series_pct"]) < 1e-6:
        yield InputError("needs at least one survival above 0", "ocean.series_pct")


def _moves_with(before: Values, changes: Values) -> Values:
    """Renaming the years leaves each change as far into the run as it was."""
    later = changes.get("setup.first_year", before["setup.first_year"]) - before["setup.first_year"]
    moved = {**kept_apart(before, changes), **(shifted(before, later) if later else {})}
    gives_a_range = any(RANGE in key and ends and ends != SAME for key, ends in changes.items())
    if gives_a_range and before["setup.iterations"] == 1:  # one iteration would take no draws
        moved["setup.iterations"] = USUAL_ITERATIONS
    renamed = any(changes.get(key, before[key]) != before[key] for key in NAME_KEYS)
    return {**moved, SHOWN: ""} if renamed else moved


def _why_unknown(key: str) -> str:
    plain = split_key(key)[1]
    if (dam := re.search(r"\bdam(\d{1,6})\.", key)) and int(dam[1]) not in DAM_NUMBERS:
        return f"a scenario has at most {MOST_DAMS} dams, dam1 to dam{MOST_DAMS}"
    if key.startswith(RANGE) and split_key(rest := key.removeprefix(RANGE))[0]:
        return f"is written with its population first, as {range_key(rest)}"
    if (
        plain.startswith(RANGE)
        and plain not in SCHEMA.by_key
        and plain[len(RANGE) :] in SCHEMA.by_key
    ):
        return (
            "cannot be given, because a range is only for a single number about the fish, the "
            "river or the fisheries. Settings, lists and whole numbers such as years have none"
        )
    return why_unknown(_ONE, key)


_ONE = (
    TITLE,
    NOTES,
    *INPUTS,
    *GUIDELINE_INPUTS,
    *SCHEDULES,
    *RANGES,
    *OBSERVED_INPUTS[:2],
    *BASIN_INPUTS,
    *CALIBRATION_INPUTS,
)
SCHEMA = Schema(
    "life_cycle",
    (*map(for_any_population, _ONE), *NAME_INPUTS, *MONITORING_INPUTS, *SETTINGS),
    _conflicts,
    moves_with=_moves_with,
    override=_override,
    why_unknown=_why_unknown,
)
