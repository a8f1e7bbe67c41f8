"""The inputs that have ranges or are calibrated, and the draws that each iteration takes."""

import zlib
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.models.calibrated import NOT_CALIBRATED, saved_draws, saved_shifts
from popcycle_app.models.populations import Population, populations, sharing, with_names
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
    saved: tuple[float, ...] = ()  # a calibration's draws, which take the stream's place

    @property
    def distribution(self) -> Distribution:
        if self.saved:
            return saved_shifts(self.item, self.saved).distribution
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

    def draws(self, v: Values) -> Array:
        """The kernel's, one for each iteration. The distribution turns them into values."""
        from popcycle_app.engine.draws import draws_of_an_input

        if self.saved:
            return np.resize(saved_shifts(self.item, self.saved).shifts, v["setup.iterations"])
        return draws_of_an_input(float(v["setup.seed"]), self.source, v["setup.iterations"])


def _each_population(v: Values) -> list[Population]:
    return populations(v) or [Population("", "", v)]


def has_own_ranges(v: Values) -> bool:
    return any(RANGE in key and ends for key, ends in v.items() if split_key(key)[0])


def _from_ranges(item: Range, v: Values) -> Iterator[Uncertain]:
    key, sharers = item.of.key, dict[str, list[Population]]()
    for own in (own for own in _each_population(v) if own.values[item.key]):
        has_its_own = own.prefix + key in v or own.prefix + item.key in v
        sharers.setdefault(own.prefix + key if has_its_own else key, []).append(own)
    for whose_key, those in sharers.items():
        yield _uncertain(whose_key, item.of, those[0].values[item.key], those, v)


def _from_calibration(item: Range, saved: tuple[float, ...], v: Values) -> Iterator[Uncertain]:
    """The draws are for the populations that share the first's value and have no range."""
    key, each = item.of.key, _each_population(v)
    sharers = [own for own in each if not own.prefix or own.prefix + key not in v]
    if those := [own for own in sharers if not own.values[item.key]]:
        _, spread, _, shifts = saved_shifts(item.of, saved)
        ends = tuple(float(f"{end:.3g}") for end in spread.value_at(shifts, v[key]))
        yield _uncertain(key, item.of, ends, those, v)._replace(saved=saved)


def _uncertain(
    key: str, item: Number, ends: tuple[float, ...], those: Sequence[Population], v: Values
) -> Uncertain:
    names, is_for_all = " and ".join(own.name for own in those), len(those) >= len(populations(v))
    return Uncertain(
        key, item, those[0].values[item.key], ends,
        populations=tuple(own.prefix for own in those),
        label=with_names(item.label, v) if is_for_all else f"{item.label}, {names}",
        in_use=any(may_be_used(item, own.values) for own in those),
        source=zlib.crc32((item.key if v[DRAWN_TOGETHER] else key).encode()),
    )  # fmt: skip


def uncertain_inputs(ranges: Sequence[Range], v: Values) -> list[Uncertain]:
    """A range takes the place of an input's calibrated draws."""
    each, saved, found = _each_population(v), saved_draws(v), list[Uncertain]()
    given = {item.key for own in each for item in ranges if own.values[item.key]}
    for item in ranges if given or saved else ():
        if item.of.key in saved:
            found += _from_calibration(item, saved[item.of.key], v)
        if item.key in given:
            found += _from_ranges(item, v)
    return found


def with_draws(v: Values, draws: Sequence[tuple[Uncertain, float]]) -> Values:
    """The inputs of one iteration, with its values in place of the ranges. They are unchecked."""
    changes: dict[str, Any] = {key: () for key in v if RANGE in key} | NOT_CALIBRATED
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
            is_known = not own.values[RANGE + key] and key not in saved_draws(v)
            if own.prefix in each.populations and is_known:
                prefix = own.prefix if own.prefix + key in v or each.key != key else ""
                median = min(max(each.median, each.ends[0]), each.ends[1])
                ends = range_about(each.item, median, each.ends, own.values[key])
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
