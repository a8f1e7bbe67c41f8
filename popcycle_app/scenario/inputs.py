"""The kinds of input. Forms, files, commands and the manual all come from these declarations."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from itertools import pairwise
from typing import Any, Literal, NamedTuple

from popcycle_app.common.errors import InputError, quoted
from popcycle_app.common.numbers import (
    AmbiguousNumberError,
    brief,
    counted,
    exact,
    parse_number,
    read_number,
    tidy,
)

Values = Mapping[str, Any]
Condition = Callable[[Values], bool]
MOST_FISH = 1e12
SHARE_ROUNDING = 0.5 + 1e-9
AUTO = "auto"
SAME = "same"  # the value of an override that is not set; see overrides.py
COUNT_UNITS = ("fish", "eggs")


def changed(values: Values, changes: Values) -> Values:
    """Unchecked. Unlike `{**values}`, this copies a scenario's read-only values quickly."""
    return values | changes  # type: ignore[operator]


def when(key: str, *choices: object) -> Condition:
    """An input is in use when another has one of these values or, with none given, is not zero."""
    if choices:
        return lambda values: values[key] in choices
    return lambda values: bool(values[key])


class StandIn(NamedTuple):
    """What takes an input's place while it is not in use."""

    value: Callable[[Values], float]  # in the input's unit
    source: str  # such as "from the dams"


@dataclass(frozen=True)
class Input:
    key: str
    label: str
    default: Any
    help: str
    _: KW_ONLY
    manual: str = ""  # its label in Table B-1 of the original manual
    also_called: tuple[str, ...] = ()  # other names by which Find an input knows it
    used: Condition | None = None
    stand_in: StandIn | None = None
    optional: bool = False  # may be left out of a file without a notice
    # Off until it is wanted: at its default it is not saved or printed, and unused it is hidden.
    extra: bool = False

    @property
    def is_override(self) -> bool:
        return bool(self.default == SAME)

    def accept(self, value: object) -> Any:
        """As `clean`, but an override may also be unset."""
        unset = self.is_override and isinstance(value, str) and value == SAME
        return SAME if unset else self.clean(value)

    def is_off(self, value: object) -> bool:
        return self.extra and bool(value == self.accept(self.default))

    def is_worth_listing(self, values: Values) -> bool:
        """An extra is, once it has been changed or a feature that it belongs to is on."""
        return not self.is_off(values[self.key]) or (self.used is not None and self.in_use(values))

    def in_use(self, values: Values) -> bool:
        return self.used is None or bool(self.used(values))

    def clean(self, value: object) -> Any:
        """The value in its stored form, or an InputError."""
        raise NotImplementedError

    def allowed(self) -> str:
        raise NotImplementedError

    def shown(self, value: Any) -> str:
        return str(value)

    @property
    def unit_shown(self) -> str:
        return ""

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.unit_shown})" if self.unit_shown else self.label

    def refuse(self, value: object) -> InputError:
        return InputError(f"must be {self.allowed()}, not {quoted(value)}", self.key)


@dataclass(frozen=True, kw_only=True)
class Number(Input):
    unit: str = ""
    low: float = 0
    high: float | None = None  # 100 for a percentage, otherwise MOST_FISH
    whole: bool = False
    fraction: bool = False  # typing 70% means 0.7
    blank: str = ""  # what 0 stands for, where it is shown as an empty box
    likely_fraction: float = 0  # a percentage up to this was probably typed as a fraction
    effect: Literal["helps", "harms", ""] = ""  # what more of it should do to the population

    @property
    def is_percent(self) -> bool:
        return self.key.endswith("_pct")

    @property
    def unit_shown(self) -> str:
        return "%" if self.is_percent else self.unit

    @property
    def top(self) -> float:
        return self.high if self.high is not None else 100 if self.is_percent else MOST_FISH

    def allowed(self) -> str:
        kind = "whole number" if self.whole else "percentage" if self.is_percent else "number"
        low, top = (brief(end).replace("1e+12", "1 trillion") for end in (self.low, self.top))
        return f"a {kind} from {low} to {f'{self.top:,.0f}' if self.whole else top}"

    def clean_one(self, value: object) -> float:
        if hasattr(value, "item") and getattr(value, "shape", None) == ():
            value = value.item()  # a NumPy number, from a script
        if (
            isinstance(value, bool)
            or not isinstance(value, int | float)
            or not self.low <= value <= self.top
            or (self.whole and value != int(value))
        ):
            shown = exact(value) if isinstance(value, float) else value
            raise InputError(f"must be {Number.allowed(self)}, not {quoted(shown)}", self.key)
        return int(value) if self.whole else float(value)

    def clean(self, value: object) -> Any:
        return self.clean_one(value)

    def parse_one(self, text: str) -> float:
        """One number as typed, not yet checked against the limits."""
        digits = text.strip().removesuffix("%")
        signed = text.strip().endswith("%")
        if signed and not (self.is_percent or self.fraction):
            raise InputError(f"is not a percentage: give {Number.allowed(self)}", self.key)
        try:
            number = parse_number(digits, count=self.whole or self.unit in COUNT_UNITS)
        except AmbiguousNumberError as error:
            raise InputError(f"cannot be read, because {error.reason}", self.key) from None
        except InputError:
            given = f"and {quoted(text)} is not a number" if digits.strip() else "and is empty"
            raise InputError(f"must be {Number.allowed(self)}, {given}", self.key) from None
        return tidy(number / 100) if signed and self.fraction else number

    def parse(self, text: str) -> Any:
        return 0 if self.blank and not text.strip() else self.parse_one(text)

    def shown_one(self, value: float) -> str:
        text = exact(value)
        if self.unit in COUNT_UNITS and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text):
            return text + "0"  # would read back as ambiguous
        return f"{int(text):,}" if self.unit in COUNT_UNITS and text.isdigit() else text

    def is_blank(self, value: Any) -> bool:
        return bool(self.blank) and not value

    def shown(self, value: Any) -> str:
        return self.blank if self.is_blank(value) else self.shown_one(value)


@dataclass(frozen=True, kw_only=True)
class Override(Number):
    """A number to use in place of one that is worked out. Without one, its value is "auto"."""

    def allowed(self) -> str:
        return f'{Number.allowed(self)}, or "{AUTO}"'

    def clean(self, value: object) -> Any:
        return AUTO if value == AUTO else self.clean_one(value)

    def parse(self, text: str) -> Any:
        return self.parse_one(text) if text.strip() else AUTO

    def is_blank(self, value: Any) -> bool:
        return bool(value == AUTO)


@dataclass(frozen=True, kw_only=True)
class Numbers(Number):
    """A list: one number for each caption or, without captions, of any length."""

    captions: tuple[str, ...] = ()
    fewest: int = 1
    most: int = 1000
    shares: bool = False
    last_is_optional: bool = False  # a list that is one short means 0 there, and stays short
    increasing: bool = False
    presets: Callable[[], Mapping[str, tuple[float, ...]]] | None = None

    def allowed(self) -> str:
        count = len(self.captions) or f"{self.fewest} to {self.most:,}"
        count = f"{len(self.captions) - 1} or {count}" if self.last_is_optional else count
        rule = ", adding up to 100" if self.shares else ", increasing" if self.increasing else ""
        return f"a list of {count} values, each {Number.allowed(self)}{rule}"

    def clean(self, value: object) -> Any:
        value = value.tolist() if hasattr(value, "tolist") else value
        if not isinstance(value, list | tuple):
            raise self.refuse(value)
        fewest, most = (len(self.captions),) * 2 if self.captions else (self.fewest, self.most)
        if not fewest - self.last_is_optional <= len(value) <= most:
            raise InputError(f"must be {self.allowed()}; it has {len(value)}", self.key)
        numbers = tuple(map(self.clean_one, value))
        if self.shares and abs(math.fsum(numbers) - 100) > SHARE_ROUNDING:
            raise InputError(f"must add up to 100, not {brief(math.fsum(numbers))}", self.key)
        if self.increasing and any(a >= b for a, b in pairwise(numbers)):
            raise InputError("must be in increasing order, with no repeats", self.key)
        return numbers

    def parse(self, text: str) -> Any:
        """Numbers set apart by spaces, semicolons, tabs, lines, or commas that are no decimals."""
        words = [word for word in re.split(r",?[\s;]+|,$", text.strip(" []\n")) if word]
        if len(words) == 1 and all(read_number(words[0], mark) is None for mark in ".,"):
            words = words[0].split(",")
        return tuple(map(self.parse_one, words))

    def shown(self, value: Any) -> str:
        return "  ".join(map(self.shown_one, value))


@dataclass(frozen=True, kw_only=True)
class Recorded(Numbers):
    """A long list that PopCycle writes, such as a fit's draws. It is not typed or varied."""

    extra: bool = True
    fewest: int = 0

    def shown(self, value: Any) -> str:
        return counted(len(value), "value") if value else ""


@dataclass(frozen=True, kw_only=True)
class RecordedRows(Recorded):
    """Lists of numbers that PopCycle writes, such as a year and a count in each."""

    lengths: range = range(1, 10_001)  # of a row

    def allowed(self) -> str:
        lengths = " to ".join(dict.fromkeys(f"{self.lengths[end]:,}" for end in (0, -1)))
        return f"up to {self.most:,} lists of {lengths} values, each {Number.allowed(self)}"

    def clean(self, value: object) -> Any:
        def fits(items: object, lengths: range) -> bool:
            return isinstance(items, list | tuple) and len(items) in lengths

        rows: Any = value
        if not (fits(rows, range(self.most + 1)) and all(fits(row, self.lengths) for row in rows)):
            raise self.refuse(value)
        return tuple(tuple(map(self.clean_one, row)) for row in rows)

    def shown(self, value: Any) -> str:
        return counted(len(value), "row") if value else ""


@dataclass(frozen=True, kw_only=True)
class Grid(Number):
    """Rows of numbers."""

    most: int = 8

    def allowed(self) -> str:
        return f"up to {self.most} lists of up to {self.most} values, each {Number.allowed(self)}"

    def clean(self, value: object) -> Any:
        def fits(items: object) -> bool:
            return isinstance(items, list | tuple) and 1 <= len(items) <= self.most

        if not isinstance(value, list | tuple) or not fits(value) or not all(map(fits, value)):
            raise self.refuse(value)
        return tuple(tuple(map(self.clean_one, row)) for row in value)

    def shown(self, value: Any) -> str:
        return "; ".join(" ".join(map(self.shown_one, row)) for row in value)


@dataclass(frozen=True, kw_only=True)
class Choice(Input):
    options: Mapping[str, str] = field(default_factory=dict)  # value in the file: label

    def allowed(self) -> str:
        return "one of " + ", ".join(self.options)

    def clean(self, value: object) -> Any:
        word = re.sub(r"[ -]", "_", value.strip().lower()) if isinstance(value, str) else None
        if word not in self.options:
            raise self.refuse(value)
        return word

    def shown(self, value: Any) -> str:
        return self.options[value]


@dataclass(frozen=True)
class Switch(Input):
    def allowed(self) -> str:
        return "true or false"

    def clean(self, value: object) -> Any:
        if not isinstance(value, bool):
            raise self.refuse(value)
        return value

    def shown(self, value: Any) -> str:
        return "Yes" if value else "No"


@dataclass(frozen=True, kw_only=True)
class Text(Input):
    lines: bool = False

    def allowed(self) -> str:
        return "text in quotes"

    def clean(self, value: object) -> Any:
        if not isinstance(value, str):
            raise self.refuse(value)
        return value.encode("utf-8", "replace").decode("utf-8")


@dataclass(frozen=True, kw_only=True)
class Texts(Text):
    def allowed(self) -> str:
        return "a list of texts in quotes"

    def clean(self, value: object) -> Any:
        if not isinstance(value, list | tuple):
            raise self.refuse(value)
        return tuple(Text.clean(self, item) for item in value)

    def shown(self, value: Any) -> str:
        return "; ".join(value)


TITLE = Text(
    "title",
    "Title",
    "Untitled",
    "The title heads the screens and the printed reports.",
    optional=True,
)
NOTES = Text(
    "notes",
    "Notes",
    "",
    "Write your sources and assumptions here. They are printed in reports.",
    lines=True,
    optional=True,
)
