"""Several populations in one scenario. The first is the scenario, and the rest are its changes."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from popcycle_app.common.errors import InputError, quoted
from popcycle_app.common.numbers import brief
from popcycle_app.scenario.inputs import SAME, Input, Text, Values
from popcycle_app.scenario.overrides import changes_under, split_key
from popcycle_app.scenario.ranges import RANGE

MOST, SHOWN = 12, "explore.population"
PREFIXES = ("", *(f"population{number}." for number in range(2, MOST + 1)))
NAME_KEYS = ("basin.name", *(f"{prefix}name" for prefix in PREFIXES[1:]))


class Population(NamedTuple):
    name: str
    prefix: str
    values: Values  # as a scenario of its own


def own_input(item: Input, prefix: str) -> Input:
    """A later population's override of an input."""
    key, number = prefix + item.key, PREFIXES.index(prefix) + 1

    def used(v: Values) -> bool:
        return v.get(key, SAME) != SAME and any(item.in_use(e.values) for e in sharing(v, key))

    label = f"{item.label}, population {number}"
    return replace(item, key=key, label=label, default=SAME, extra=True, manual="", used=used)


def for_any_population(item: Input) -> Input:
    """In a basin, an input is in use if any population that takes its value uses it."""
    if (used := item.used) is None or used is is_basin:
        return item

    def anywhere(v: Values) -> bool:
        if not is_basin(v):
            return used(v)
        return any(used(each.values) for each in sharing(v, item.key))

    return replace(item, used=anywhere)


NAME_INPUTS = [
    Text(key, f"Name of population {number}", "", "Results are listed under this name.", extra=True)
    for number, key in enumerate(NAME_KEYS[1:], 2)
]


def is_basin(v: Values) -> bool:
    return any(map(v.get, NAME_KEYS[1:]))


class _Remembered:
    """The populations of the last few scenarios, which every label and plot asks for."""

    recent: Sequence[tuple[Values, list[Population]]] = ()


def _own_values(v: Values, prefix: str) -> dict[str, Any]:
    """The first population's range does not come with a value that is not the first's."""
    own = changes_under(v, prefix)
    return {RANGE + key: () for key in own if RANGE + key in v} | own


def populations(v: Values) -> list[Population]:
    """Empty for a scenario of one population."""
    if not is_basin(v):
        return []
    for known, found in _Remembered.recent:
        if known is v:
            return found
    first = {key: value for key, value in v.items() if not key.startswith(PREFIXES[1:])}
    found = [
        Population(
            v[name] or "Population 1", prefix, first | _own_values(v, prefix) if prefix else first
        )
        for prefix, name in zip(PREFIXES, NAME_KEYS, strict=True)
        if v[name] or not prefix
    ]
    _Remembered.recent = [(v, found), *_Remembered.recent[:7]]
    return found


def shown_population(v: Values) -> Population | None:
    """The one that results are of. None is the whole scenario."""
    if not (v.get(SHOWN) and is_basin(v)):
        return None
    for each in populations(v):
        if each.name.lower() == v[SHOWN].strip().lower():
            return each
    names = ", ".join(each.name for each in populations(v))
    raise InputError(f"there is no population {quoted(v[SHOWN])}; this scenario has {names}")


def differs(v: Values, key: str) -> bool:
    return any(v.get(prefix + key, SAME) != SAME for prefix in PREFIXES[1:])


def sharing(v: Values, key: str) -> list[Population]:
    """The populations that take this input's value."""
    if prefix := split_key(key)[0]:
        return [each for each in populations(v) if each.prefix == prefix]
    keys = {key, key.removeprefix(RANGE)}
    return [
        e
        for e in populations(v)
        if not e.prefix or all(v.get(e.prefix + k, SAME) == SAME for k in keys)
    ]


def whose(text: str, v: Values, key: str) -> str:
    """An input's label or heading, with the populations that it is for unless it is for all."""
    if differs(v, key):
        return f"{text}, {' and '.join(each.name for each in sharing(v, key))}"
    return with_names(text, v)


def with_names(text: str, v: Values) -> str:
    """A label with the name in place of "population 2" or "dam 2"."""
    text = re.sub(
        r"(?<= at )dam (\d)", lambda found: v.get(f"dam{found[1]}.name") or found[0], text
    )
    return re.sub(
        r"(?<=, )population (\d+)", lambda found: v[NAME_KEYS[int(found[1]) - 1]] or found[0], text
    )


def stand_in_shown(item: Input, v: Values) -> str:
    """The number that takes the place of an input that is not in use, if there is one."""
    if not item.stand_in or item.in_use(v):
        return ""
    each = [own.values for own in sharing(v, item.key)] or [v]
    shown = {brief(round(float(item.stand_in.value(own)), 2)) for own in each}
    return shown.pop() if len(shown) == 1 else "differs"
