"""A scenario: an immutable, always valid set of values for a schema's inputs."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from types import MappingProxyType
from typing import Any

from popcycle_app.common.errors import InputError, quoted, suggestion
from popcycle_app.scenario.inputs import SAME, Input, Values
from popcycle_app.scenario.overrides import split_key
from popcycle_app.scenario.ranges import RANGE


def is_model_input(key: str) -> bool:
    """It can change a result, unlike the title, the notes and the settings."""
    return "." in key and not key.startswith(("explore.", "report.", "monitoring."))


@dataclass(frozen=True, eq=False)
class Schema:
    """The inputs of one kind of file, and the rules that hold between them."""

    name: str
    inputs: tuple[Input, ...]
    conflicts: Callable[[Values], Iterable[InputError]]
    megabytes: int = 1
    # Further changes that an edit in the window brings with it, given the values before it.
    moves_with: Callable[[Values, Values], Values] = lambda *_: {}
    # The input for a key that overrides another, such as population2.reproduction.capacity.
    override: Callable[[str], Input | None] = lambda _: None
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

    def get(self, key: str) -> Input | None:
        return self.by_key.get(key) or self.override(key)

    def find(self, key: str) -> Input:
        name = str(key).strip().lower()
        if found := self.get(name):
            return found
        if reason := self.why_unknown(name):
            raise InputError(reason, name)
        if name.startswith(RANGE) and not any(k.startswith(RANGE) for k in self.by_key):
            raise InputError("cannot be given: only a life-cycle scenario has ranges", name)
        prefix = split_key(name)[0]
        known = [k for k in self.by_key if not split_key(k)[0]]
        known += [prefix + k for k in (*known, "name") if prefix and self.get(prefix + k)]
        moved = [k for k in known if k.endswith("." + name.rpartition(".")[2])]
        raise InputError(f"unknown key {quoted(key)}{suggestion(name, moved or known)}")

    def inputs_with(self, keys: Iterable[str]) -> tuple[Input, ...]:
        """Its inputs, and any overrides among these keys. Each follows the name of its part."""
        overrides = [i for key in set(keys) - self.by_key.keys() if (i := self.override(key))]
        if not overrides:
            return self.inputs
        places = {key: place for place, key in enumerate(self.by_key)}

        def place_of(item: Input) -> tuple[int, int]:
            if item.key in places:
                return places[item.key], 0
            prefix, overridden = split_key(item.key)
            return places[f"{prefix}name"], places[overridden]

        return tuple(sorted([*self.inputs, *overrides], key=place_of))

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
            return self.values.get(self.schema.find(key).key, SAME)

    def __iter__(self) -> Iterator[str]:
        return iter(self.values)

    def __contains__(self, key: object) -> bool:
        return isinstance(key, str) and self.schema.get(key) is not None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scenario) and self.values == other.values

    def __hash__(self) -> int:
        return hash(frozenset(self.values.items()))

    def __repr__(self) -> str:
        return f"<Scenario {self.schema.name} {self['title']!r}>"

    @cached_property
    def inputs(self) -> tuple[Input, ...]:
        """Its schema's, and the overrides that it sets."""
        return self.schema.inputs_with(self.values)

    @property
    def model_inputs(self) -> list[Input]:
        if self.inputs is self.schema.inputs:
            return list(self.schema.model_inputs)
        return [item for item in self.inputs if is_model_input(item.key)]

    def replace(self, changes: Values) -> "Scenario":
        """A copy with some values changed. Raises InputError if the result is not valid."""
        values = self.values.copy()  # type: ignore[attr-defined]
        for key, value in changes.items():
            item = self.schema.find(key)
            values[item.key] = item.accept(value)
            if item.is_override and values[item.key] == SAME:
                del values[item.key]
        for conflict in self.schema.conflicts(values):
            raise conflict
        return Scenario(self.schema, MappingProxyType(values), self.source, self.notices)

    def changed_keys(self, other: "Scenario") -> Iterator[str]:
        mine, theirs = self.values, other.values
        yield from (key for key, value in mine.items() if theirs.get(key, SAME) != value)
        yield from theirs.keys() - mine.keys()

    def differences(self, other: "Scenario") -> list[Input]:
        """The model inputs whose values differ."""
        keys = set(filter(is_model_input, self.changed_keys(other)))
        return [item for item in self.schema.inputs_with(keys) if item.key in keys]

    def changes_to(self, other: "Scenario") -> Values:
        """The changes that give it another's model inputs."""
        return {item.key: other[item.key] for item in self.differences(other)}

    def has_the_inputs_of(self, other: "Scenario") -> bool:
        return self.schema is other.schema and not any(
            map(is_model_input, self.changed_keys(other))
        )
