"""A knob is one number that can be varied: an input, or one place in a list, as `key[2]`."""

import re
from dataclasses import dataclass
from typing import Any

from popcycle_app.common.errors import InputError
from popcycle_app.common.numbers import brief, tidy
from popcycle_app.scenario.inputs import Grid, Number, Numbers
from popcycle_app.scenario.scenario import Scenario


@dataclass(frozen=True)
class Knob:
    input: Number
    place: tuple[int, ...] = ()  # from 0; names count from 1

    @property
    def name(self) -> str:
        return self.input.key + "".join(f"[{index + 1}]" for index in self.place)

    @property
    def label(self) -> str:
        if not self.place:
            return self.input.label
        captions = getattr(self.input, "captions", ())
        numbered = "no. " + ".".join(str(index + 1) for index in self.place)
        return f"{self.input.label}, {captions[self.place[0]].lower() if captions else numbered}"

    @property
    def heading(self) -> str:
        unit = self.input.unit_shown
        return f"{self.label} ({unit})" if unit else self.label

    def shown(self, number: float) -> str:
        unit = self.input.unit_shown
        return brief(number) + (unit if unit in ("", "%") else f" {unit}")

    def read(self, scenario: Scenario) -> float:
        value = scenario[self.input.key]
        for index in self.place:
            value = value[index]
        return float(value)

    def turned(self, current: Any, number: float) -> Any:
        """The input's new value. The other shares of a list keep their proportions."""
        if not self.place:
            return number
        if getattr(self.input, "shares", False):
            rest = sum(current) - current[self.place[0]]
            left = 100 - self.input.clean_one(number)
            current = [tidy(left * (x / rest if rest else 1 / (len(current) - 1))) for x in current]
        return _with(current, self.place, number)


def _with(items: Any, place: tuple[int, ...], number: float) -> Any:
    if not place:
        return number
    index = place[0]
    return (*items[:index], _with(items[index], place[1:], number), *items[index + 1 :])


def turn(scenario: Scenario, *settings: tuple[Knob, float]) -> Scenario:
    changes: dict[str, Any] = {}
    for knob, number in settings:
        key = knob.input.key
        if key in changes and getattr(knob.input, "shares", False):
            raise InputError("only one share can be varied at a time: the others follow it", key)
        changes[key] = knob.turned(changes.get(key, scenario[key]), number)
    return scenario.replace(changes)


def knobs_of(scenario: Scenario, item: Number) -> list[Knob]:
    value = scenario[item.key]
    if isinstance(item, Grid):
        return [Knob(item, (r, c)) for r, row in enumerate(value) for c in range(len(row))]
    if isinstance(item, Numbers):
        return [Knob(item, (index,)) for index in range(len(value))]
    return [Knob(item)]


def all_knobs(scenario: Scenario) -> list[Knob]:
    numeric = [item for item in scenario.schema.model_inputs if isinstance(item, Number)]
    return [knob for item in numeric for knob in knobs_of(scenario, item)]


def find_knob(scenario: Scenario, name: str) -> Knob:
    item = scenario.schema.find(re.sub(r"\[.*", "", name))
    if not isinstance(item, Number) or item not in scenario.schema.model_inputs:
        raise InputError("is not a numeric input of the model, so it cannot be varied", item.key)
    knobs = knobs_of(scenario, item)
    for knob in knobs:
        if knob.name == name.strip().lower():
            return knob
    raise InputError(f"cannot vary {name}: name one of {knobs[0].name} to {knobs[-1].name}")
