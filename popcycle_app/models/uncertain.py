"""The inputs of a scenario that have ranges, and the draws that each iteration takes."""

import zlib
from collections.abc import Sequence
from typing import Any, NamedTuple

from popcycle_app.common.views import Array
from popcycle_app.models.populations import Population, populations, sharing
from popcycle_app.scenario.inputs import Number, Values, changed
from popcycle_app.scenario.overrides import split_key, value_in
from popcycle_app.scenario.ranges import (
    RANGE,
    Distribution,
    Range,
    distribution_of,
    may_be_used,
    range_about,
    range_in,
    range_key,
)
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.scenario.schedules import SECTION

DRAWN_TOGETHER = "basin.draw_together"


class Uncertain(NamedTuple):
    """One draw. Populations that share the input share it."""

    key: str  # of the input, with its population's prefix if that population has its own
    item: Number
    median: float
    ends: tuple[float, ...]
    populations: tuple[str, ...]  # their prefixes
    label: str
    in_use: bool
    source: int  # its stream of draws, which is the same in every scenario

    @property
    def distribution(self) -> Distribution:
        return distribution_of(self.item, self.median, self.ends)

    @property
    def heading(self) -> str:
        return f"{self.label} ({unit})" if (unit := self.item.unit_shown) else self.label

    @property
    def range_shown(self) -> str:
        return " to ".join(map(self.item.shown_one, self.ends))

    @property
    def has_effect(self) -> bool:
        return self.in_use and self.ends[0] < self.ends[1]

    def normal_draws(self, v: Values) -> Array:
        """One for each iteration: the same that the kernel takes."""
        from popcycle_app.engine.draws import draws_of_an_input

        return draws_of_an_input(float(v["setup.seed"]), self.source, v["setup.iterations"])


def _each_population(v: Values) -> list[Population]:
    return populations(v) or [Population("", "", v)]


def has_own_ranges(v: Values) -> bool:
    return any(RANGE in key and ends for key, ends in v.items() if split_key(key)[0])


def uncertain_inputs(ranges: Sequence[Range], v: Values) -> list[Uncertain]:
    each, found = _each_population(v), []
    for item in (item for item in ranges if any(own.values[item.key] for own in each)):
        key, sharers = item.of.key, dict[str, list[Population]]()
        for own in (own for own in each if own.values[item.key]):
            has_its_own = own.prefix + key in v or own.prefix + item.key in v
            sharers.setdefault(own.prefix + key if has_its_own else key, []).append(own)
        for whose_key, those in sharers.items():
            values, names = those[0].values, " and ".join(own.name for own in those)
            found.append(
                Uncertain(
                    whose_key, item.of, values[key], values[item.key],
                    tuple(own.prefix for own in those),
                    item.of.label if len(those) == len(each) else f"{item.of.label}, {names}",
                    any(may_be_used(item.of, own.values) for own in those),
                    zlib.crc32((key if v[DRAWN_TOGETHER] else whose_key).encode()),
                )
            )  # fmt: skip
    return found


def with_draws(v: Values, draws: Sequence[tuple[Uncertain, float]]) -> Values:
    """The inputs of one iteration, with its values in place of the ranges. They are unchecked."""
    changes: dict[str, Any] = {key: () for key in v if RANGE in key}
    for each, z in draws:
        key, schedule, at = each.item.key, SECTION + each.item.key, each.distribution.value_at
        for own in _each_population(v):
            drawn = {key: own.values[key], schedule: own.values.get(schedule, ())}
            if own.prefix not in each.populations:  # it must not follow the first population
                changes = {own.prefix + k: value for k, value in drawn.items()} | changes
                continue
            changes[own.prefix + key] = float(at(z, drawn[key]))
            changes[own.prefix + schedule] = [(t, float(at(z, x))) for t, x in drawn[schedule]]
    return changed(v, changes)


def ranges_lent(v: Values, lent: Sequence[Uncertain]) -> Values:
    """The changes that put another scenario's ranges about the values that have none."""
    changes = {}
    for each in lent:
        key = each.item.key
        for own in _each_population(v):
            if own.prefix in each.populations and not own.values[RANGE + key]:
                prefix = own.prefix if own.prefix + key in v or each.key != key else ""
                ends = range_about(each.item, each.median, each.ends, own.values[key])
                changes[prefix + RANGE + key] = ends
    return changes


def ranges_following(scenario: Scenario, key: str, value: float) -> Values:
    """The changes that move an input's ranges along with it, as a sweep must."""
    v, changes = scenario.values, {}
    if range_key(key) not in scenario:
        return {}
    item: Any = scenario.schema.find(split_key(key)[1])
    keys = [key, *(own.prefix + key for own in sharing(v, key) if own.prefix + RANGE + key in v)]
    for each in dict.fromkeys(keys):
        if ends := range_in(v, each):
            changes[range_key(each)] = range_about(item, value_in(v, key), ends, item.clean(value))
    return changes
