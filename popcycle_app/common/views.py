"""Plots and tables as plain data. Screens, printing, exports and commands all draw from these."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from popcycle_app.common.cautions import Caution, distinct
from popcycle_app.common.colors import colors_for
from popcycle_app.common.numbers import MISSING, decimals_for, exact, rounded

Array = NDArray[np.float64]
Flags = NDArray[np.bool_]
Values = Sequence[Any] | NDArray[Any]
Style = Literal[
    "line", "dashed", "faint", "ghost", "points", "rings", "cloud", "bars", "band", "area"
]
_NUMBER = re.compile(rf"{MISSING}|deterministic|([-<>]?\d[\d.,e+-]*%?( to | or more)?)+( \(.*)?")
INTERVAL, RANGE = "95% interval", "5th to 95th percentile"  # bands that several lines may have
INK = -1  # the color of text; 0 and up pick from the color-blind-safe palette


class YearLabel(str):
    """The label of an axis of years, which have whole ticks and no thousands separators."""


YEAR, BROOD_YEAR, RETURN_YEAR = map(YearLabel, ("Year", "Brood year", "Return year"))


@dataclass(frozen=True)
class Trace:
    """One series. A band, or a bar in a sideways chart, runs from `base` to `y`."""

    name: str
    x: Values
    y: Values
    style: Style = "line"
    color: int = 0
    base: Values | None = None
    tags: Values | None = None  # what each point is called, on hover and on a click
    labeled: bool = False  # the tags are written on the plot too


@dataclass(frozen=True)
class Mark:
    """A reference line across the plot."""

    name: str
    value: float
    axis: Literal["x", "y"] = "y"
    color: int = INK


@dataclass(frozen=True)
class Heat:
    name: str
    x: Array
    y: Array
    z: Array  # indexed [x, y]
    least_decimals: int = 0


@dataclass(frozen=True)
class Look:
    """What the user has changed about a figure. Whatever is empty is automatic."""

    title: str = ""
    x_label: str = ""
    y_label: str = ""
    x_from: float | None = None
    x_to: float | None = None
    y_from: float | None = None
    y_to: float | None = None
    y_scale: str = ""  # "log" or "linear"
    hidden: tuple[str, ...] = ()  # by their names in the legend

    def zoomed(self, *ends: float | None) -> "Look":
        x_from, x_to, y_from, y_to = ends or (None,) * 4
        return replace(self, x_from=x_from, x_to=x_to, y_from=y_from, y_to=y_to)


@dataclass(frozen=True)
class Chart:
    x_label: str
    y_label: str
    traces: Sequence[Trace] = ()
    marks: Sequence[Mark] = ()
    heat: Heat | None = None
    categories: Sequence[str] = ()  # names for y = 0, 1, ...; bars then lie sideways
    log_x: bool = False
    log_y: bool = False
    y_top: float | None = None  # cut the view here, where a few points would flatten the rest
    look: Look = field(default_factory=Look)

    @property
    def may_be_log(self) -> bool:
        return not (self.heat or self.categories)

    @property
    def is_log(self) -> bool:
        return self.may_be_log and {"log": True, "linear": False}.get(self.look.y_scale, self.log_y)

    @property
    def shown_traces(self) -> list[Trace]:
        """A hidden line takes its own interval and unnamed dots with it."""
        hidden = self.look.hidden
        gone = {t.color for t in self.traces if t.name in hidden and t.style == "line"}
        return [
            t
            for t in self.traces
            if t.name not in hidden and not (t.name in ("", INTERVAL, RANGE) and t.color in gone)
        ]

    @property
    def by_year(self) -> bool:
        return isinstance(self.x_label, YearLabel)


@dataclass(frozen=True)
class Stage:
    """A box of the life-cycle diagram, and the step that leads on from it."""

    name: str
    number: float
    step: str
    survival: float | None  # None where fish multiply


@dataclass(frozen=True)
class Reach:
    """A step of the river diagram. Its numbers are of 100 fish that set out."""

    step: str  # what happens there, such as "die in the reservoir"
    lost: float
    left: float
    collected: float = 0  # those of them that are out of the river


@dataclass(frozen=True)
class Dam:
    """The smolts' four steps going down, and then the adults' two going up."""

    name: str
    reservoir: Reach
    collection: Reach
    other_routes: Reach
    transport: Reach
    adult_trap: Reach
    adult_transport: Reach


@dataclass(frozen=True)
class River:
    dams: Sequence[Dam]  # the uppermost first
    after_d: float  # what the smolts that get past are worth at sea
    start: str  # such as "100 leave the upper basin"

    @property
    def rows(self) -> int:
        """Of its diagram: four for each dam, and a heading, a start and an end."""
        return 4 * len(self.dams) + 3


@dataclass(frozen=True)
class Column:
    name: str
    values: Values
    plain: bool = False  # years and swept inputs: every digit, no separators
    decimals: Sequence[int] = ()  # for each row; set by `rounded_alike`
    color: int | None = None  # of its line; None takes the next that is free

    @cached_property
    def _decimals(self) -> int | None:
        """The same down a series, so that it lines up; a list of unlike things has its own."""
        if not isinstance(self.values, np.ndarray):
            return None
        sizes = [abs(v) for v in self.values if isinstance(v, float) and math.isfinite(v) and v]
        if not sizes:
            return 0
        return min(decimals_for(sorted(sizes)[3 * len(sizes) // 4]), decimals_for(max(sizes)) + 2)

    @cached_property
    def numeric(self) -> bool:
        """Mostly numbers, and so set flush right."""
        if isinstance(self.values, np.ndarray):
            return True
        shown = [self.shown(row) for row in range(min(len(self.values), 40))]
        return sum(bool(_NUMBER.fullmatch(text)) for text in shown) > 0.6 * sum(map(bool, shown))

    def cell(self, row: int) -> str | float | None:
        value = self.values[row]
        if isinstance(value, str):
            return value
        return None if value is None or not math.isfinite(value) else float(value)

    def shown(self, row: int) -> str:
        value = self.cell(row)
        if value is None or isinstance(value, str):
            return MISSING if value is None else value
        whole = self.plain or isinstance(self.values[row], int)
        decimals = self.decimals[row] if self.decimals else self._decimals
        return exact(value) if whole else rounded(value, decimals)

    def in_order(self, rows: Sequence[int]) -> "Column":
        is_array = isinstance(self.values, np.ndarray)
        values = np.asarray(self.values)[rows] if is_array else [self.values[k] for k in rows]
        decimals = [self.decimals[k] for k in rows] if self.decimals else ()
        return replace(self, values=values, decimals=decimals)

    def part(self, rows: slice) -> "Column":
        return replace(self, values=self.values[rows], decimals=self.decimals[rows])


def rounded_alike(value: Column, *ends: Column, least: int = 0) -> list[Column]:
    """A value and its interval share their decimals, or the value could seem to lie outside it."""
    columns, rows = (value, *ends), range(len(value.values))
    if isinstance(value.values, np.ndarray):
        decimals = [max(least, *(column._decimals or 0 for column in columns))] * len(rows)
    else:
        numbers = ([x for c in columns if isinstance(x := c.cell(k), float) and x] for k in rows)
        decimals = [max(least, decimals_for(abs(found[0])) if found else 0) for found in numbers]
    return [replace(column, decimals=decimals) for column in columns]


def with_interval(value: Column, low: Values, high: Values, least: int = 0) -> list[Column]:
    return rounded_alike(value, Column("95% low", low), Column("95% high", high), least=least)


@dataclass(frozen=True)
class Table:
    columns: Sequence[Column]
    listing: bool = False  # names and values, printed two abreast; a name alone is a heading

    @classmethod
    def from_rows(
        cls, names: Sequence[str], rows: Sequence[Sequence[Any]], alike: Sequence[int] = ()
    ) -> "Table":
        """`alike` are the places of a value and of its interval's ends."""
        columns = [Column(name, [row[i] for row in rows]) for i, name in enumerate(names)]
        if alike:
            for i, column in zip(alike, rounded_alike(*(columns[i] for i in alike)), strict=True):
                columns[i] = column
        return cls(columns)

    def __len__(self) -> int:
        return len(self.columns[0].values) if self.columns else 0

    def sorted_by(self, place: int, *, descending: bool) -> "Table":
        """As in Excel: numbers, then text, and empty cells last whichever way it runs."""
        cells = [self.columns[place].cell(row) for row in range(len(self))]

        def rank(row: int) -> tuple[bool, float, str]:
            cell = cells[row]
            if not isinstance(cell, str):
                return False, cell or 0.0, ""
            number = re.match(r"[<>]? ?(-?\d[\d,]*(?:\.\d+)?)", cell.replace("\u2212", "-"))
            return not number, float(number[1].replace(",", "")) if number else 0.0, cell.casefold()

        empty = {row for row, cell in enumerate(cells) if cell in (None, "", MISSING)}
        filled = sorted(
            (k for k in range(len(self)) if k not in empty), key=rank, reverse=descending
        )
        rows = [*filled, *sorted(empty)]
        return replace(self, columns=[column.in_order(rows) for column in self.columns])

    def rows(self) -> list[list[str | float | None]]:
        """The header, then every row at full precision."""
        body = [[column.cell(row) for column in self.columns] for row in range(len(self))]
        return [[column.name for column in self.columns], *body]


@dataclass(frozen=True)
class View:
    """One thing to look at: an answer in words, a picture, and the numbers behind it."""

    title: str
    chart: Chart | None = None
    table: Table | None = None
    text: str = ""
    stages: Sequence[Stage] = ()
    is_answer: bool = False  # the text is the result, not a remark on it
    cautions: Sequence[Caution] = ()
    lists_its_points: bool = False  # its table adds nothing to its plot, so it is not printed
    id: str = ""  # for the few views that reports and baselines look for
    river: River | None = None
    remark: str = ""  # it follows an answer, in plain type

    @property
    def is_diagram(self) -> bool:
        return bool(self.stages or self.river)

    @property
    def is_figure(self) -> bool:
        return bool(self.chart) or self.is_diagram


def with_cautions(views: Sequence[View], cautions: Sequence[Caution]) -> list[View]:
    """Whichever of these views is looked at, the cautions are above it."""
    return [replace(view, cautions=distinct([*view.cautions, *cautions])) for view in views]


def cautions_in(views: Sequence[View]) -> tuple[Caution, ...]:
    return distinct(caution for view in views for caution in view.cautions)


def lines_view(title: str, x: Column, y_label: str, lines: Sequence[Column], **chart: Any) -> View:
    """Columns drawn against a shared first column, with the same columns as the table.

    Those that are 0 throughout are left out, unless all are.
    """
    colored = list(zip(lines, colors_for([line.color for line in lines]), strict=True))
    colored = [each for each in colored if np.any(each[0].values)] or colored[:1]
    traces = [Trace(line.name, x.values, line.values, color=color) for line, color in colored]
    table = Table([x, *(line for line, _ in colored)])
    return View(title, Chart(x.name, y_label, traces, **chart), table)
