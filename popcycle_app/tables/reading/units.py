"""The units that a column can be in, and how headings state them."""

import re
from collections.abc import Iterable

from popcycle_app.common.errors import InputError, quoted, suggestion
from popcycle_app.tables.reading.roles import (
    COUNT_KINDS,
    ERRORS_IN_FISH,
    RATE_KINDS,
    SMOLT_KINDS,
    kind_of,
)

FISH_IN = {
    "fish": 1.0, "hundreds": 1e2, "thousands": 1e3, "tens_of_thousands": 1e4,
    "hundreds_of_thousands": 1e5, "millions": 1e6,
}  # fmt: skip
WHOLE_IN = {"percent": 100.0, "fraction": 1.0}
_IN_FISH = (*COUNT_KINDS, *SMOLT_KINDS, *ERRORS_IN_FISH, "forecast", "forecast_age", "wild_return")


def _phrases(word: str, zeros: str) -> re.Pattern[str]:
    """As in "thousands", "(thousand)", "x 1,000" and "1000s", but not "Thousand Springs"."""
    return re.compile(
        rf"(?<![^\W_])(?:(?:in )?{word}s(?: of)?|(?:in |(?<=\()){word}|{word}(?= fish|$)"
        rf"|(?:x|in) ?1{zeros}|1{zeros}'?s|(?<=\()1{zeros}(?=\)| fish))(?![^\W_]|,\d)",
        re.IGNORECASE,
    )


_STATED = {  # tried in order
    "millions": _phrases("million", ",?000,?000"),
    "hundreds_of_thousands": _phrases("hundreds? (?:of )?thousand", "00,?000"),
    "tens_of_thousands": _phrases("tens? (?:of )?thousand", "0,?000"),
    "thousands": _phrases("thousand", ",?000"),
    "hundreds": re.compile(r"\b(?:in )?hundreds(?: of)?\b|\bx ?100\b(?!,)|\b100'?s\b", re.I),
}


def _spaced(text: str) -> str:
    text = re.sub(r"(?<![\d,])['\u2019]?000(?='?s\b|\))", "1000", text)  # (000s)
    text = re.sub(r"[_. ]1,?000$", " x1000", text)
    text = re.sub(r"([a-z])([A-Z])", r"\1 \2", text)
    return re.sub(r"[_.]", " ", re.sub(r"[*\u00d7] ?(?=1)", " x", text))


def stated_unit(text: str) -> str:
    """The multiple of fish that a heading or a title gives, or nothing."""
    text = _spaced(text[:400])
    return next((unit for unit, phrases in _STATED.items() if phrases.search(text)), "")


def unit_in_notes(rows: Iterable[Iterable[str]]) -> str:
    """The first that a title, a footnote or a row of units mentions."""
    return next(filter(None, (stated_unit(cell) for row in rows for cell in row if cell)), "")


def without_unit(heading: str) -> str:
    unit = stated_unit(heading)
    return _STATED[unit].sub(" ", _spaced(heading)) if unit else heading


def units_for(role: str) -> tuple[str, ...]:
    """Years, ages and covariates have none."""
    if kind_of(role) in _IN_FISH:
        return tuple(FISH_IN)
    return tuple(WHOLE_IN) if kind_of(role) in RATE_KINDS else ()


def unit_in_words(unit: str) -> str:
    return "fractions" if unit == "fraction" else unit.replace("_", " ")


def check_unit(unit: str) -> str:
    if unit and unit not in (known := [*FISH_IN, *WHOLE_IN]):
        raise InputError(f"unknown unit {quoted(unit)}{suggestion(unit, known)}")
    return unit
