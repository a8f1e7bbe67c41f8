"""A scenario: an immutable, always valid set of values for a schema's inputs."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from types import MappingProxyType
from typing import Any

from popcycle_app.common.errors import InputError, quoted, suggestion
from popcycle_app.scenario.inputs import Input, Values


def is_model_input(key: str) -> bool:
    """It can change a result, unlike the title, the notes and the settings."""
    return "." in key and not key.startswith(("explore.", "report."))


@dataclass(frozen=True, eq=False)
class Schema:
    """The inputs of one kind of file, and the rules that hold between them."""

    name: str
    inputs: tuple[Input, ...]
    conflicts: Callable[[Values], Iterable[InputError]]
    megabytes: int = 1
    # Further changes that an edit in the window brings with it, given the values before it.
    moves_with: Callable[[Values, Values], Values] = lambda *_: {}
    why_unknown: Callable[[str], str] = lambda _: ""  # for a key that looks as if it should exist

    @cached_property
    def by_key(self) -> dict[str, Input]:
        return {item.key: item for item in self.inputs}

    @cached_property
    def model_inputs(self) -> tuple[Input, ...]:
        return tuple(item for item in self.inputs if is_model_input(item.key))

    @cached_property
    def defaults(self) -> Values:
        return {item.key: item.clean(item.default) for item in self.inputs}

    def find(self, key: str) -> Input:
        found = self.by_key.get(key) or self.by_key.get(str(key).strip().lower())
        if found is None:
            name = str(key).lower()
            if reason := self.why_unknown(name):
                raise InputError(reason, name)
            moved = [k for k in self.by_key if k.endswith("." + name.rpartition(".")[2])]
            own = name.partition(".")[0] + "."
            known = [
                k
                for k in moved or self.by_key
                if not re.match(r"population\d", k) or k.startswith(own)
            ]
            hint = suggestion(name, known)
            raise InputError(f"unknown key {quoted(key)}{hint}")
        return found

    def new(self, changes: Values | None = None) -> "Scenario":
        return Scenario(self, MappingProxyType(self.defaults)).replace(changes or {})


@dataclass(frozen=True, eq=False, repr=False)
class Scenario:
    """Read a value with `scenario["ocean.survival_pct"]`; change some with `replace`."""

    schema: Schema
    values: Values
    source: str = ""  # the file's text, so that saving keeps its comments
    notices: tuple[str, ...] = field(default=())

    def __getitem__(self, key: str) -> Any:
        try:
            return self.values[key]
        except KeyError:
            return self.values[self.schema.find(key).key]

    def __iter__(self) -> Iterator[str]:
        return iter(self.values)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scenario) and self.values == other.values

    def __hash__(self) -> int:
        return hash(tuple(self.values.items()))

    def __repr__(self) -> str:
        return f"<Scenario {self.schema.name} {self['title']!r}>"

    def replace(self, changes: Values) -> "Scenario":
        """A copy with some values changed. Raises InputError if the result is not valid."""
        values = self.values.copy()  # type: ignore[attr-defined]
        for key, value in changes.items():
            item = self.schema.find(key)
            values[item.key] = item.clean(value)
        for conflict in self.schema.conflicts(values):
            raise conflict
        return Scenario(self.schema, MappingProxyType(values), self.source, self.notices)

    def differences(self, other: "Scenario") -> list[Input]:
        """The model inputs whose values differ."""
        mine, theirs = self.values, other.values
        return [item for item in self.schema.model_inputs if mine[item.key] != theirs[item.key]]

    def has_the_inputs_of(self, other: "Scenario") -> bool:
        mine, theirs = self.values, other.values
        return self.schema is other.schema and all(
            mine[item.key] == theirs[item.key] for item in self.schema.model_inputs
        )
