"""The units of a table's columns: percentages or fractions, fish or thousands of fish."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from popcycle_app.common.errors import InputError, quoted
from popcycle_app.common.views import Array
from popcycle_app.tables.counts.counts import Counts
from popcycle_app.tables.reading.roles import COUNT_KINDS, ROLES, kind_of
from popcycle_app.tables.reading.sheet import cell_number

# Each group shares one unit.
_RATES = {
    "Fishing rates": ("mixed_", "mature_"),
    "Maturation rates": ("maturation_",),
    "Prespawn mortalities": ("prespawn_",),
    "Hatchery shares": ("hatchery_share",),
    "Natural-origin shares": ("wild_share",),
    "Harvest rates": ("harvest_rate",),
    "Smolt-to-adult survivals": ("smolt_survival",),
}
_MAY_BE_SMALL = ("hatchery_share", "prespawn_", "smolt_survival")
_HIGHEST_SURVIVAL = 0.25  # no river averages more from smolt to adult
_TIMES = r"(\bx|\bin|[*\u00d7]) ?"
_MULTIPLES = {  # tried in order
    "millions": (1e6, r"million|1,?000,?000"),
    "hundreds of thousands": (1e5, rf"hundreds? (of )?thousand|{_TIMES}100,?000|100,?000'?s"),
    "tens of thousands": (1e4, rf"tens? (of )?thousand|{_TIMES}10,?000|10,?000'?s"),
    "thousands": (1e3, r"thousand|(?<![\d,])1?,?000(?!\d)"),
    "hundreds": (1e2, r"\bhundreds\b|(\bx|[*\u00d7]) ?100\b|\b100'?s\b"),
}
_FISH = {"": 1.0} | {unit: fish for unit, (fish, _) in _MULTIPLES.items()}


def _kind(role: str) -> str:
    return role.rstrip("0123456789")


def percent_marks(name: str, cells: list[tuple[str, str]], decimal: str) -> str:
    """What says that a column is in percent: its "cells", its "name", or nothing."""
    if not any(cell.endswith("%") for _, cell in cells):
        return "name" if re.search(r"%|pct|percent", name, re.I) else ""
    for where, cell in cells:
        if not cell.endswith("%") and 0 < cell_number(cell, decimal) <= 1:
            raise InputError(
                f"{where}: {quoted(cell)} has no % sign, though others in its column have. Write "
                "them all one way"
            )
    return "cells"


def to_fractions(
    by_role: dict[str, Array], marks: dict[str, str], row_of: Callable[[int], str]
) -> list[str]:
    """Rates that never pass 1 are fractions, but some shares and survivals can be under 1%."""

    def columns_with(*kinds: str) -> list[str]:
        return [role for role in by_role if _kind(role) in kinds]

    def top(roles: list[str]) -> float:
        return max((float(np.nan_to_num(by_role[role]).max()) for role in roles), default=0)

    for small, large in (("mixed_", "mature_"), ("mature_", "mixed_")):
        signed = any(marks[role] == "cells" for role in columns_with(small))
        if 0.05 < top(columns_with(small)) <= 1 < top(columns_with(large)) and not signed:
            raise InputError(
                "one set of fishing rates is in percent and the other seems to be in fractions. "
                "Write both as fractions, or put a % sign on every rate"
            )
    notices, others = [], top(columns_with("age_", "mixed_", "mature_"))
    for label, kinds in _RATES.items():
        group = columns_with(*kinds)
        marked = {marks[role] for role in group}
        percent = top(group) > 1 or "cells" in marked
        in_doubt = top(group) and not percent and kinds[0] in _MAY_BE_SMALL
        if in_doubt and kinds[0] != "smolt_survival":
            percent = "name" in marked and others > 1
        elif in_doubt:
            percent = "name" in marked or float(np.nanmedian(by_role[group[0]])) > _HIGHEST_SURVIVAL
        if in_doubt:
            how = "percentages" if percent else "fractions"
            notices.append(f"{label} never pass 1 and are read as {how}.")
        for role in group:
            values = by_role[role] = by_role[role] / (100 if percent else 1)
            if (over := values > 1).any():
                raise InputError(
                    f"{row_of(int(over.argmax()))}: {ROLES[role].lower()} is over 100%"
                )
    return notices


def _unit(name: str) -> str:
    return next((unit for unit, (_, sign) in _MULTIPLES.items() if re.search(sign, name, re.I)), "")


def with_common_multiple(counts: Counts, names: list[str]) -> Counts:
    """Counts stay in the table's own unit, so they must all share it. Smolts are put into it."""
    named = list(zip(names, counts.roles, strict=True))
    units = {_unit(name): name for name, role in named if kind_of(role) in COUNT_KINDS}
    stated = [unit for unit in units if unit]
    if len(stated) > 1 or (stated and re.search(r"(?i)\((fish|number)", units.get("", ""))):
        raise InputError(
            f"{' and '.join(map(quoted, units.values()))} are in different units; give both in fish"
        )
    multiple = _FISH[stated[0] if stated else ""]
    by_role = dict(counts.by_role)
    notices = [
        f"{quoted(units[unit])} is in {unit}, so every count must be. So are the brood table and "
        "the fits. Other results are in fish."
        for unit in stated
    ]
    for name, role in named:
        if role == "smolts" and role in by_role and _unit(name):
            by_role[role] = by_role[role] * _FISH[_unit(name)] / multiple
            notices.append(f"{quoted(name)} is read as {_unit(name)} of smolts.")
    return replace(counts.with_columns(by_role, *notices), multiple=multiple)
