"""Units that a heading does not plainly give, and numbers that are taken for no data."""

from collections.abc import Iterator

import numpy as np

from popcycle_app.common.errors import Setting
from popcycle_app.common.numbers import brief, exact
from popcycle_app.common.views import Array
from popcycle_app.tables.checks.assumption import Assumption, Option
from popcycle_app.tables.checks.headings import is_named
from popcycle_app.tables.checks.inspection import Inspection
from popcycle_app.tables.guessing.evidence import Columns, mostly
from popcycle_app.tables.guessing.units import is_headed_as_percent, is_marked_as_percent
from popcycle_app.tables.reading.missing import evident_codes
from popcycle_app.tables.reading.needs import Need
from popcycle_app.tables.reading.reading import claim
from popcycle_app.tables.reading.roles import CV_KINDS, RATE_KINDS, kind_of
from popcycle_app.tables.reading.units import (
    FISH_IN,
    WHOLE_IN,
    stated_unit,
    unit_in_notes,
    unit_in_words,
)
from popcycle_app.tables.reading.words import has_word

_FEW_FISH, _LARGE_CV = 30, 2
_UNIT = frozenset(("unit", "units"))


def _about_units(
    seen: Inspection, text: str, columns: Columns, *options: Option, is_contradicted: bool = False
) -> Assumption:
    claims = [claim("unit", seen.names[k], seen.table.units[k]) for k in columns]
    return Assumption(text, claims, seen.need_of(columns), columns, options, is_contradicted)


def multiples(seen: Inspection) -> Iterator[Assumption]:
    units = seen.table.units
    counts = [k for k in seen.used if units[k] in FISH_IN]
    labels = [k for k in seen.evidence.columns_with("ignore") if has_word(seen.names[k], _UNIT)]
    noted = unit_in_notes([*seen.table.notes, *({*seen.table.sheet.cells(k)} for k in labels)])
    stated = {k: stated_unit(seen.names[k]) for k in counts}
    for unit in dict.fromkeys(units[k] for k in counts):
        columns = [k for k in counts if units[k] == unit]
        if unit == "fish":
            columns = [k for k in columns if stated[k] or noted]
        else:
            columns = [k for k in columns if stated[k] != unit or not is_named(seen, k)]
        if columns:
            other = "fish" if unit != "fish" else stated[columns[0]] or noted
            doubt = f", though the file speaks of {unit_in_words(other)}" if unit == "fish" else ""
            yield _about_units(
                seen, f"{seen.listed_with_verb(columns)} taken to be in "
                f"{_counted_in(unit)}{doubt}.",
                columns, seen.giving_unit(f"In {_counted_in(other)}", columns, other),
            )  # fmt: skip
    spawners = [k for k in seen.columns_with("spawners") if units[k] == "fish"]
    if spawners and _seem_scaled(seen.evidence.known(spawners[0])):
        alike = [k for k in counts if units[k] == "fish"]
        yield _about_units(
            seen,
            f"{seen.listed(spawners)} is taken to be in single fish, though its numbers are small "
            "and not whole.",
            spawners,
            *(seen.giving_unit(f"In {unit}", alike, unit) for unit in ("thousands", "millions")),
            # A fit does not depend on the unit, but a trend's risk does.
            is_contradicted=seen.table.need is Need.SPAWNERS
            and bool(np.median(seen.evidence.known(spawners[0])) < 1),
        )


def _counted_in(unit: str) -> str:
    return "single fish" if unit == "fish" else f"{unit_in_words(unit)} of fish"


def _seem_scaled(fish: Array) -> bool:
    return bool(np.median(fish) < _FEW_FISH and mostly(fish % 1 > 0))


def percent_or_fraction(seen: Inspection) -> Iterator[Assumption]:
    """Numbers above 1 show that rates are in percent. Those that stay below show nothing."""
    evidence = seen.evidence
    for kind in RATE_KINDS:
        columns = seen.columns_with(kind)
        top = max((evidence.known(k).max() for k in columns), default=0)
        if not 0 < top <= 1 or any(is_marked_as_percent(evidence, k) for k in columns):
            continue
        unit = seen.table.units[columns[0]]
        is_headed = any(is_headed_as_percent(evidence, k) for k in columns)
        if unit == "fraction" and not is_headed and kind != "smolt_survival":
            continue
        other = "percent" if unit == "fraction" else "fraction"
        meaning = f"{brief(top)} is {brief(100 * top / WHOLE_IN[unit])}%"
        yield _about_units(
            seen,
            f"{seen.listed_with_verb(columns)} never above 1, and taken to be in "
            f"{unit_in_words(unit)}, so that {meaning}.",
            columns,
            seen.giving_unit(f"In {unit_in_words(other)}", columns, other),
            is_contradicted=unit == "percent" and kind in ("mixed", "mature") and top > 0.05,
        )


def small_cvs_in_percent(seen: Inspection) -> Iterator[Assumption]:
    """Unlike a rate, a CV can pass 1 as a fraction."""
    evidence = seen.evidence
    for k in seen.columns_with(*CV_KINDS):
        is_shown = is_marked_as_percent(evidence, k) or is_headed_as_percent(evidence, k)
        top = evidence.known(k).max()
        if seen.table.units[k] == "percent" and 1 < top <= _LARGE_CV and not is_shown:
            yield _about_units(
                seen,
                f"{seen.listed([k])} is taken to be in percent, so {brief(top)} is {brief(top)}%.",
                [k], seen.giving_unit("In fractions", [k], "fraction"),
            )  # fmt: skip


def rates_written_two_ways(seen: Inspection) -> Iterator[Assumption]:
    for k in (k for k in seen.used if seen.table.units[k] == "percent"):
        rates = seen.evidence.known(k)
        small, large = rates[(rates > 0) & (rates < 1)], rates[rates > 1]
        if len(small) < 3 or not len(large) or is_marked_as_percent(seen.evidence, k):
            continue
        if np.median(small) > 0.05 and large.min() > 5:  # with nothing in between
            yield Assumption(
                f"{seen.listed([k])} is taken to be in percent throughout, but {len(small)} of "
                "its numbers are under 1 and look like fractions. Write them all one way.",
                [claim("percent throughout", seen.names[k])], seen.need_of([k]), [k],
                is_contradicted=seen.roles[k] == "harvest_rate" and bool(np.median(small) > 0.15),
            )  # fmt: skip


def age_shares_that_fall_short(seen: Inspection) -> Iterator[Assumption]:
    columns = seen.columns_with("age")
    sums = seen.evidence.total(columns)
    if not (sums > 0).any():
        return
    usual = float(np.median(sums[sums > 0]))
    are_percent = all(is_headed_as_percent(seen.evidence, k) for k in columns)
    if (share := usual if sums.max() < 1.1 else usual / 100 if are_percent else 1) < 0.9:
        yield Assumption(
            f"{seen.listed(columns)} usually add up to only {share:.0%}. They are scaled up to "
            "100%, as if no age were missing.",
            [claim("ages", "scaled up")], Need.RUN, columns,
        )  # fmt: skip


def counts_with_percent_signs(seen: Inspection) -> Iterator[Assumption]:
    for k in (k for k in seen.used if seen.table.units[k] in FISH_IN):
        if kind_of(seen.roles[k]) != "sea_age" and is_marked_as_percent(seen.evidence, k):
            yield Assumption(
                f"{seen.listed([k])} is taken as a count of fish, but its cells have % signs.",
                [claim("percent signs", seen.names[k])], seen.need_of([k]), [k],
                [seen.giving_roles("Leave it out", {k: "ignore"})],
                is_contradicted=not seen.roles[k][-1].isdigit(),
            )  # fmt: skip


def nines(seen: Inspection) -> Iterator[Assumption]:
    sheet, reading = seen.table.sheet, seen.reading
    for k in seen.used if reading.nines_are_missing else ():
        for code in evident_codes(sheet.numbers(k, sheet.decimal or ".")):
            if code > 0 and code not in reading.missing_codes:
                setting = Setting("table.nines_are_missing", False)
                yield Assumption(
                    f"{exact(code)} recurs in {seen.listed([k])}, and is taken to mean no data.",
                    [claim("no data", exact(code))], seen.need_of([k]), [k],
                    [Option("It is a count", dict([setting]), [setting])],
                )  # fmt: skip
