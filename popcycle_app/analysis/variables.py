"""A variable is one number that can be varied: an input, or a place in a list, as `key[2]`."""

import re
from dataclasses import dataclass, replace
from typing import Any, TypeGuard

from popcycle_app.common.errors import InputError
from popcycle_app.common.numbers import brief, tidy
from popcycle_app.models.populations import whose
from popcycle_app.models.uncertain import ranges_following
from popcycle_app.scenario.inputs import Grid, Input, Number, Numbers, Override, Recorded
from popcycle_app.scenario.overrides import value_in
from popcycle_app.scenario.ranges import Range
from popcycle_app.scenario.scenario import Scenario, is_model_input
from popcycle_app.scenario.schedules import Schedule, Year


@dataclass(frozen=True)
class Variable:
    input: Number
    place: tuple[int, ...] = ()  # from 0; names count from 1
    in_schedule: bool = False
    own_label: str = ""  # in place of the input's

    @property
    def name(self) -> str:
        return self.input.key + "".join(f"[{index + 1}]" for index in self.place)

    @property
    def label(self) -> str:
        label = self.own_label or self.input.label
        if not self.place:
            return label
        if self.in_schedule:
            part = ("year of", "value at")[self.place[1]]
            return f"{label}, {part} change {self.place[0] + 1}"
        captions = getattr(self.input, "captions", ())
        numbered = "no. " + ".".join(str(index + 1) for index in self.place)
        return f"{label}, {captions[self.place[0]].lower() if captions else numbered}"

    @property
    def heading(self) -> str:
        unit = self.input.unit_shown
        return f"{self.label} ({unit})" if unit else self.label

    def shown(self, number: float) -> str:
        unit = self.input.unit_shown
        if isinstance(self.input, Year):
            return f"year {number:.0f}"
        return brief(number) + (unit if unit in ("", "%") else f" {unit}")

    def read(self, scenario: Scenario) -> float:
        value = value_in(scenario.values, self.input.key)
        for index in self.place:
            value = value[index]
        return float(value)

    def with_value(self, current: Any, number: float) -> Any:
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


def with_values(scenario: Scenario, *settings: tuple[Variable, float]) -> Scenario:
    changes: dict[str, Any] = {}
    for variable, number in settings:
        key = variable.input.key
        if key in changes and getattr(variable.input, "shares", False):
            raise InputError(
                "can have only one share varied at a time, because the others follow it", key
            )
        changes |= {} if variable.place else ranges_following(scenario, key, number)
        changes[key] = variable.with_value(changes.get(key, value_in(scenario.values, key)), number)
    return scenario.replace(changes)


def is_variable(item: Input) -> TypeGuard[Number]:
    return isinstance(item, Number) and not isinstance(item, Recorded | Override | Range)


def variables_of(scenario: Scenario, item: Number) -> list[Variable]:
    found = _places(item, value_in(scenario.values, item.key))
    label = whose(found[0].input.label, scenario.values, item.key) if found else ""
    return [replace(variable, own_label=label) for variable in found]


def _places(item: Number, value: Any) -> list[Variable]:
    if isinstance(item, Schedule):
        return [Variable(item.column(c), (r, c), True) for r in range(len(value)) for c in (0, 1)]
    if isinstance(item, Grid):
        return [Variable(item, (r, c)) for r, row in enumerate(value) for c in range(len(row))]
    if isinstance(item, Numbers):
        return [Variable(item, (index,)) for index in range(len(value))]
    return [Variable(item)]


def all_variables(scenario: Scenario) -> list[Variable]:
    numeric = filter(is_variable, scenario.model_inputs)
    return [variable for item in numeric for variable in variables_of(scenario, item)]


def find_variable(scenario: Scenario, name: str) -> Variable:
    item = scenario.schema.find(re.sub(r"\[.*", "", name))
    if not is_variable(item) or not is_model_input(item.key):
        raise InputError("is not a numeric input of the model, so it cannot be varied", item.key)
    variables = variables_of(scenario, item)
    if not variables:
        raise InputError("is empty, so it has nothing to vary", item.key)
    for variable in variables:
        if variable.name == name.strip().lower():
            return variable
    raise InputError(f"cannot vary {name}: name one of {variables[0].name} to {variables[-1].name}")
