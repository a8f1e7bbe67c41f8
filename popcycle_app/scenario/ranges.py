"""An input whose value is not known: its 5th and 95th percentiles, with its own value the median.

A draw z from a standard normal moves the median toward one end, by |z| / 1.645 of the way there on
the input's scale. The same move is made to each year of a schedule.
"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from popcycle_app.common.errors import InputError
from popcycle_app.common.numbers import tidy
from popcycle_app.scenario.inputs import SAME, Number, Numbers, Values, changed
from popcycle_app.scenario.overrides import split_key

RANGE = "range."
Z90 = 1.6448536269514722  # the 95th percentile of a standard normal
PLAIN, LOG, LOGIT = range(3)  # the scales
MOST_SHIFT = 200.0  # on a log or logit scale, so that its exponential is finite
RANGE_OR_CV = (
    "A range says that you do not know this input's average: each simulation draws one value and "
    "keeps it for all its years. A CV says how much it varies from year to year."
)


@dataclass(frozen=True, kw_only=True)
class Range(Numbers):
    of: Number

    def allowed(self) -> str:
        return f"a low and a high end, such as [1, 4], each {self.of.allowed()}"

    def clean(self, value: object) -> Any:
        value = value.tolist() if hasattr(value, "tolist") else value
        if not isinstance(value, list | tuple) or len(value) not in (0, 2):
            raise self.refuse(list(value) if isinstance(value, tuple) else value)
        ends = tuple(map(self.clean_one, value))
        if ends and ends[0] > ends[1]:
            raise InputError(f"must have its low end first, but is {self.shown(ends)}", self.key)
        return ends

    def shown(self, value: Any) -> str:
        return " to ".join(map(self.of.shown_one, value))


def range_key(key: str) -> str:
    prefix, plain = split_key(key)
    return prefix + RANGE + plain


def may_be_used(item: Number, v: Values) -> bool:
    """Trout whose median is 0, for one, still compete in the iterations that draw some."""
    if item.in_use(v):
        return True
    highest = {key.removeprefix(RANGE): v[key][1] for key in v if key.startswith(RANGE) and v[key]}
    return item.in_use(changed(v, highest))


def range_for(item: Number) -> Range:
    return Range(
        RANGE + item.key, f"{item.label} range", (), RANGE_OR_CV,
        of=item, unit=item.unit, low=item.low, high=item.top, fraction=item.fraction, extra=True,
        used=lambda values: bool(values[RANGE + item.key]) and may_be_used(item, values),
    )  # fmt: skip


def range_in(v: Values, key: str) -> tuple[float, ...]:
    """A range belongs to a value, so a part with a value of its own does not take the first's."""
    own = v.get(range_key(key), SAME)
    if own != SAME:
        return own
    return () if v.get(key, SAME) != SAME else v.get(RANGE + split_key(key)[1], ())


def shift_for(z: Any, below: float, above: float) -> Any:
    """On the input's scale. `below` and `above` are the standard deviations on either side."""
    return np.minimum(z, 0.0) * below + np.maximum(z, 0.0) * above


def moved(value: Any, shift: Any, factor: Any, scale: float, least: float, most: float) -> Any:
    """`factor` is exp(shift), which multiplies a value on the log scale, or its odds."""
    if scale == LOGIT:
        return value * factor * most / (most - value + value * factor)
    return np.minimum(np.maximum(value * factor if scale == LOG else value + shift, least), most)


class Distribution(NamedTuple):
    scale: int
    below: float
    above: float
    least: float
    most: float

    def value_at(self, z: Any, median: Any) -> Any:
        return self.shifted(median, shift_for(z, self.below, self.above))

    def shifted(self, value: Any, shift: Any) -> Any:
        factor = 1.0 if self.scale == PLAIN else np.exp(np.clip(shift, -MOST_SHIFT, MOST_SHIFT))
        return moved(value, shift, factor, self.scale, self.least, self.most)

    def on_scale(self, value: float) -> float:
        if self.scale == PLAIN:
            return value
        return math.log(value) - (math.log(self.most - value) if self.scale == LOGIT else 0.0)


def distribution_of(item: Number, median: float, ends: tuple[float, ...]) -> Distribution:
    scale = LOGIT if item.is_percent and item.top == 100 else LOG
    if item.low < 0 or ends[0] <= item.low or ends[1] >= item.top:
        scale = PLAIN
    on_scale = Distribution(scale, 0, 0, item.low, item.top).on_scale
    low, middle, high = map(on_scale, (ends[0], median, ends[1]))
    return Distribution(scale, (middle - low) / Z90, (high - middle) / Z90, item.low, item.top)


def range_about(item: Number, median: float, ends: tuple[float, ...], new: float) -> list[float]:
    """The same range about a new median, as wide on its scale as it was."""
    spread = distribution_of(item, median, ends)
    if new == median:
        return list(ends)
    if spread.scale != PLAIN and not item.low < new < item.top:
        return [new, new]  # a limit is infinitely far along such a scale
    low, high = (float(f"{spread.value_at(z, new):.6g}") for z in (-Z90, Z90))
    return [min(tidy(low), new), max(tidy(high), new)]
