"""An input that changes over time: pairs of a year and a value."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from popcycle_app.common.errors import InputError, quoted
from popcycle_app.common.views import Array
from popcycle_app.scenario.inputs import Grid, Number, Values
from popcycle_app.scenario.overrides import split_key

SECTION = "schedule."


@dataclass(frozen=True, kw_only=True)
class Year(Number):
    @property
    def is_percent(self) -> bool:
        return False  # though its schedule's key may end in _pct


class ScheduleError(InputError):
    def __init__(self, reason: str, key: str, row: int, column: int) -> None:
        super().__init__(f"in row {row + 1}, the {('year', 'value')[column]} {reason}", key)
        self.cell = row, column


@dataclass(frozen=True, kw_only=True)
class Schedule(Grid):
    of: Number  # the base value

    def column(self, place: int) -> Number:
        """What its years, or its values, may be."""
        label = self.label.replace(" over time", "")
        if place:
            return replace(self.of, key=self.key, label=label, used=self.used, likely_fraction=0)
        return Year(self.key, label, 1, "", low=-20_000, high=20_000, whole=True, used=self.used)

    def allowed(self) -> str:
        return f"a list of [year, value] pairs, each value {self.of.allowed()}"

    def clean(self, value: object) -> Any:
        def listed(items: Any) -> Any:
            return items.tolist() if hasattr(items, "tolist") else items

        if not isinstance(value := listed(value), list | tuple):
            raise self.refuse(value)
        if len(value) > self.most:
            raise InputError(f"may have at most {self.most:,} rows", self.key)
        pairs, columns = [], [self.column(0), self.column(1)] if value else []
        for row, pair in enumerate(map(listed, value)):
            if not isinstance(pair, list | tuple) or len(pair) != 2:
                reason = f"row {row + 1} must be a pair such as [10, 90], not {quoted(pair)}"
                raise InputError(reason, self.key)
            cells = []
            for place, number in enumerate(pair):
                try:
                    cells.append(columns[place].clean_one(number))
                except InputError as error:
                    raise ScheduleError(error.reason, self.key, row, place) from None
            pairs.append(tuple(cells))
        for row, ((before, _), (year, _)) in enumerate(pairwise(pairs), 1):
            if year <= before:
                raise ScheduleError(f"must be later than {before}", self.key, row, 0)
        return tuple(pairs)

    def shown(self, value: Any) -> str:
        return "; ".join(f"{self.of.shown_one(number)} in year {year}" for year, number in value)


def schedule_key(key: str) -> str:
    prefix, plain = split_key(key)
    return prefix + SECTION + plain


def schedule_for(item: Number) -> Schedule:
    return Schedule(
        SECTION + item.key, f"{item.label} over time", (),
        "The base value holds before the first year, and the last value after the last.",
        of=item, unit=item.unit, most=1000, extra=True,
        used=lambda values: bool(values[SECTION + item.key]) and item.in_use(values),
    )  # fmt: skip


def scheduled(plain: Any, pairs: Any, years: Array) -> Array:
    """The value in each of these years. Between listed years it follows a straight line."""
    listed, values = np.array(pairs, dtype=np.float64).T
    return np.where(years < listed[0], plain, np.interp(years, listed, values))


def shifted(values: Values, years: int) -> Values:
    """Every schedule, this many years later."""
    return {
        key: tuple((year + years, number) for year, number in pairs)
        for key, pairs in values.items()
        if SECTION in key and isinstance(pairs, tuple) and pairs
    }
