"""A study's table, the roles of its columns, and which of its cells have been edited."""

import re
from functools import lru_cache

from popcycle_app.common.errors import InputError, quoted
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.roles import SINGLE_ROLES, check_role
from popcycle_app.tables.sheet import Sheet, find_sheet

_ORIGINS = ("natural_spawners", "hatchery_spawners")
_MOST_EDITS_NAMED = 6


@lru_cache(maxsize=2)
def _sheet(rows: tuple[str, ...], header_rows: tuple[int, ...]) -> Sheet:
    return find_sheet([row.split("\t") for row in rows], header_rows)


def sheet_of(study: Scenario) -> Sheet:
    return _sheet(study["table.rows"], study["table.header_rows"])


def roles_of(study: Scenario) -> list[str]:
    roles, columns = study["table.roles"], len(sheet_of(study).names)
    if len(roles) != columns:
        raise InputError(f"needs one role for each of the {columns} columns", "table.roles")
    return [check_role(role) for role in roles]


def with_role(study: Scenario, column: int, role: str) -> Scenario:
    """Give a column its role, taking it from any rival. One answer settles all the unsure ages."""
    roles, named = roles_of(study), sheet_of(study).named_roles
    kind = check_role(role).rpartition("_")[0]
    if roles[column] == "unsure" and kind in ("age", "recruits_age", "run_age"):
        roles = [
            f"{kind}_{name[-1]}" if old == "unsure" and name[-1].isdigit() else old
            for old, name in zip(roles, named, strict=True)
        ]
    if role == "spawners" and roles[column] != role:  # the parts were parts of another total
        roles = ["ignore" if old in _ORIGINS else old for old in roles]
    if role == "spawners_part":
        roles = [role if old == "spawners" else old for old in roles]
    if role == "spawners":
        roles = ["ignore" if old == "spawners_part" else old for old in roles]
    if role in SINGLE_ROLES:
        roles = ["ignore" if old == role else old for old in roles]
    roles[column] = role
    return study.replace({"table.roles": roles})


def edited_cells(study: Scenario) -> dict[tuple[int, int], str]:
    """What the file had, by row and column from 1."""
    edits = (re.fullmatch(r"(\d{1,9})\t(\d{1,9})\t(.*)", edit) for edit in study["table.edits"])
    return {(int(edit[1]), int(edit[2])): edit[3] for edit in edits if edit}


def edits_in_words(study: Scenario) -> str:
    """For a reader who would otherwise take the counts for those of their source."""
    if not (edits := edited_cells(study)):
        return ""
    rows, names, each = study["table.rows"], sheet_of(study).names, []
    for (row, column), before in sorted(edits.items())[:_MOST_EDITS_NAMED]:
        cells = "".join(rows[row - 1 : row]).split("\t")
        name, now = ("".join(texts[column - 1 : column]) for texts in (names, cells))
        each.append(f"{quoted(name)} in row {row}, from {quoted(before)} to {quoted(now)}")
    if len(edits) > _MOST_EDITS_NAMED:
        each.append("and others")
    verb = "has" if len(edits) == 1 else "have"
    return f"{len(edits):,} of the file's cells {verb} been edited: {'; '.join(each)}."
