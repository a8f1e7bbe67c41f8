"""Proposes a unit for each column that has none, and an age for smolts that have none."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from popcycle_app.tables.files.cells import Cells
from popcycle_app.tables.guessing.evidence import Columns, Evidence, mostly
from popcycle_app.tables.reading.roles import COUNT_KINDS, CV_KINDS, SMOLT_KINDS, kind_of
from popcycle_app.tables.reading.stock_table import StockTable
from popcycle_app.tables.reading.units import FISH_IN, stated_unit, unit_in_notes, units_for
from popcycle_app.tables.reading.words import CATCH, DERIVED, has_word

_SHARING_A_UNIT = (
    ("mixed", "mature"), ("maturation",), ("prespawn",), ("hatchery_share",), ("wild_share",),
    ("harvest_rate",), ("smolt_survival",),
)  # fmt: skip
_PERCENT = frozenset(("pct", "percent", "percentage"))
_LEAVING_EARLY = frozenset(("fry", "subyearling", "chum", "pink"))
_MOST_THOUSANDS = 10_000  # spawners beyond this are single fish, whatever a title says
_HIGHEST_SURVIVAL = 0.25  # no river averages more from smolt to adult


def proposed_units(evidence: Evidence, units: Sequence[str], notes: Cells) -> list[str]:
    """Those that are given stand, if they suit their columns' roles."""
    proposed = _multiples(evidence, _unit_of_every_count(evidence, notes)) | _percent_or_fraction(
        evidence
    )
    return [
        unit if unit in units_for(role) else proposed.get(k, "")
        for k, (unit, role) in enumerate(zip(units, evidence.roles, strict=True))
    ]


def _unit_of_every_count(evidence: Evidence, notes: Cells) -> str:
    """From a note that speaks of the whole table, and not of a goal or of the catch alone."""
    spawners = (evidence.known(k) for k in evidence.columns_with("spawners"))
    if any(len(fish) and np.median(fish) > _MOST_THOUSANDS for fish in spawners):
        return ""
    return unit_in_notes(
        [cell]
        for row in notes
        for cell in row
        if not (has_word(cell, CATCH | DERIVED) or re.search(r"\d (thousand|million)", cell))
    )


def _multiples(evidence: Evidence, in_notes: str) -> dict[int, str]:
    """A column whose heading gives no unit takes that of the others, if it is of their size."""
    names = evidence.sheet.names
    columns = [k for k, role in enumerate(evidence.roles) if "fish" in units_for(role)]
    stated = {k: unit for k in columns if (unit := _in_heading(names[k]))}
    scaled = [k for k in evidence.columns_with(*COUNT_KINDS) if stated.get(k, "fish") != "fish"]

    def like_the_others(k: int) -> str:
        if not scaled:
            return in_notes or "fish"
        unit, ratios = stated[scaled[0]], evidence.ratio([k], scaled[:1])
        usual = 50 if kind_of(evidence.roles[k]) in SMOLT_KINDS else 1  # for each spawner
        too_large = len(ratios) and np.median(ratios) > usual * np.sqrt(FISH_IN[unit])
        return "fish" if too_large else unit

    return {k: stated.get(k) or like_the_others(k) for k in columns}


def _in_heading(name: str) -> str:
    return stated_unit(name) or ("fish" if re.search(r"(?i)\((fish|numbers?)\b", name) else "")


def is_marked_as_percent(evidence: Evidence, column: int) -> bool:
    return any(cell.endswith("%") for cell in evidence.sheet.cells(column))


def is_headed_as_percent(evidence: Evidence, column: int) -> bool:
    return has_word(evidence.sheet.names[column], _PERCENT)


def _percent_or_fraction(evidence: Evidence) -> dict[int, str]:
    """Rates that never pass 1 are fractions, but some shares and survivals can be under 1%."""

    def pass_1(columns: Columns) -> bool:
        return any((evidence.known(k) > 1).any() for k in columns)

    proposed: dict[int, str] = {}
    for kinds in _SHARING_A_UNIT:
        group = evidence.columns_with(*kinds)
        percent = pass_1(group) or any(is_marked_as_percent(evidence, k) for k in group)
        headed = any(is_headed_as_percent(evidence, k) for k in group)
        if kinds[0] in ("hatchery_share", "prespawn"):
            percent |= headed and pass_1(evidence.columns_with("age", "mixed", "mature"))
        elif kinds[0] == "smolt_survival" and group and len(known := evidence.known(group[0])):
            percent |= headed or bool(np.median(known) > _HIGHEST_SURVIVAL)
        proposed |= dict.fromkeys(group, "percent" if percent else "fraction")
    for k in evidence.columns_with(*CV_KINDS):  # one year's CV may well pass 1
        percent = mostly(evidence.known(k) > 1, 0.5) or is_marked_as_percent(evidence, k)
        proposed[k] = "percent" if percent else "fraction"
    return proposed


def completed(table: StockTable) -> StockTable:
    """With a proposal wherever its reading is silent."""
    evidence = Evidence(table.sheet, table.roles, table.reading.missing_codes)
    smolts = " ".join(evidence.words[k] for k in evidence.columns_with("smolts_by_outmigration"))
    # Most smolts that are counted are yearlings, which leave two years after the spawning.
    usual_age = (100.0,) if has_word(smolts, _LEAVING_EARLY) else (0.0, 100.0)
    return replace(
        table,
        units=proposed_units(evidence, table.units, table.notes),
        smolt_age_pct=table.smolt_age_pct if any(table.smolt_age_pct) else usual_age,
    )
