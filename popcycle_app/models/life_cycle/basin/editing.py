"""Adding and removing populations, and the inputs that differ between them."""

from collections.abc import Sequence
from typing import Any

from popcycle_app.common.errors import InputError, quoted
from popcycle_app.models.life_cycle.basin.inputs import (
    BASIN_INPUTS,
    STRAYING_INPUTS,
    with_its_range,
)
from popcycle_app.models.life_cycle.inputs.passage import DAM_NUMBERS
from popcycle_app.models.life_cycle.inputs.schema import OWN_KEYS, RANGES, SCHEDULES, SCHEMA
from popcycle_app.models.life_cycle.inputs.steps import INPUTS
from popcycle_app.models.populations import (
    MOST,
    NAME_KEYS,
    PREFIXES,
    Population,
    differs,
    populations,
)
from popcycle_app.scenario.inputs import SAME, Values
from popcycle_app.scenario.ranges import RANGE
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.scenario.schedules import SECTION

_OF_A_BASIN = [*BASIN_INPUTS, *STRAYING_INPUTS, *(i for i in RANGES if i.of in STRAYING_INPUTS)]


def differing_keys(v: Values) -> list[str]:
    return [key for key in OWN_KEYS if differs(v, key)]


def _each(v: Values) -> list[Population]:
    return populations(v) or [Population(v["basin.name"] or v["title"] or "Population 1", "", v)]


def _arranged(each: Sequence[Population], listed: Sequence[str]) -> Values:
    """Each population has its own value of a listed input, so that an edit changes only one."""
    keys = {key for key in OWN_KEYS if key in listed or len({own.values[key] for own in each}) > 1}
    keys = {both for key in keys for own in each for both in with_its_range(own.values, key)}
    changes: dict[str, Any] = {key: each[0].values[key] for key in OWN_KEYS}
    for place, prefix in enumerate(PREFIXES[1:], 1):
        own = each[place] if place < len(each) else None
        changes[NAME_KEYS[place]] = own.name if own else ""
        changes |= {
            prefix + key: own.values[key] if own and key in keys else SAME for key in OWN_KEYS
        }
    if len(each) == 1:  # so that it saves as a plain scenario again
        return changes | {item.key: item.default for item in _OF_A_BASIN}
    return changes | {"basin.name": each[0].name}


def check_name(v: Values, name: str, *, but_for: str = "") -> None:
    if any(own.name.lower() == name.lower() != but_for.lower() for own in _each(v)):
        raise InputError(f"There is already a population called {quoted(name)}.")


def check_room(v: Values) -> None:
    if len(populations(v)) == MOST:
        raise InputError(f"A scenario holds at most {MOST} populations.")


def adding(v: Values, name: str, values: Values) -> Values:
    check_room(v)
    check_name(v, name)
    arranged = _arranged([*_each(v), Population(name, "", values)], differing_keys(v))
    return {**arranged, **{key: values[key] for key in _of_further_dams(v, values)}}


def _of_further_dams(v: Values, added: Values) -> list[str]:
    """The keys of the dams that lie below the added population, and below no other."""
    shared = max(own.values["passage.dams"] for own in _each(v))
    further = tuple(f"dam{number}." for number in DAM_NUMBERS[shared : added["passage.dams"]])
    return [
        key for key in added if key.removeprefix(SECTION).removeprefix(RANGE).startswith(further)
    ]


def removing(v: Values, name: str) -> Values:
    left = [own for own in populations(v) if own.name != name]
    counts = dict.fromkeys(("observed.years", "observed.spawners"), ()) if left[0].prefix else {}
    return {**_arranged(left, differing_keys(v)), **counts}  # they were the first one's


def letting_differ(v: Values, key: str) -> Values:
    return {
        own.prefix + kept: own.values[kept]
        for own in populations(v)[1:]
        for kept in with_its_range(own.values, key)
    }


def making_alike(key: str) -> Values:
    keys = [each for each in (key, RANGE + key) if each in OWN_KEYS]
    return {prefix + each: SAME for prefix in PREFIXES[1:] for each in keys}


def not_taken(v: Values, other: Scenario) -> list[str]:
    """The basin's own inputs in which a file that is being added differs from it."""
    if other.schema is not SCHEMA or populations(other.values):
        raise InputError("Only a life-cycle scenario of one population can be added.")
    lost = (
        ["Its calibrated draws: only their medians are taken"] if other["calibration.draws"] else []
    )
    taken = {*OWN_KEYS, *_of_further_dams(v, other.values)}
    return lost + [
        f"{item.heading}: {item.shown(other[item.key]) or 'none'}, where the basin has "
        f"{item.shown(v[item.key]) or 'none'}"
        for item in (*INPUTS, *SCHEDULES, *RANGES)
        if item.key not in taken
        and item not in STRAYING_INPUTS
        and other[item.key] != v[item.key]
        and (item.in_use(other.values) or item in (*SCHEDULES, *RANGES))
    ]
