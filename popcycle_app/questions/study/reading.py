"""From a study to its Reading and its counts, and what has been edited in it."""

import re
from functools import lru_cache
from typing import TypeVar

from popcycle_app.common.errors import InputError, quoted
from popcycle_app.questions.study.settings import WILD_ONLY
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.counts.counting import counts_from
from popcycle_app.tables.counts.counts import Counts
from popcycle_app.tables.reading.contents import gives_a_run, gives_recruits, gives_spawners
from popcycle_app.tables.reading.reading import Reading
from popcycle_app.tables.reading.roles import check_role
from popcycle_app.tables.reading.sheet import Sheet, find_sheet
from popcycle_app.tables.reading.stocks import chosen_stock, stock_names

_MOST_EDITS_NAMED = 6
Settings = TypeVar("Settings")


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


def reading_of(study: Scenario) -> Reading:
    return Reading(
        sheet_of(study),
        tuple(roles_of(study)),
        stock=study["table.stock"],
        decimal=study["table.decimal"],
        missing_codes=study["table.missing_codes"],
        run_is_wild=study[WILD_ONLY],
        remarks=study["table.remarks"],
    )


def read_counts(study: Scenario) -> Counts:
    return counts_from(reading_of(study))


def stocks_of(study: Scenario) -> list[str]:
    return stock_names(reading_of(study))


def rows_of_stock(study: Scenario) -> list[int]:
    return chosen_stock(reading_of(study)).rows


def with_role(study: Scenario, column: int, role: str) -> Scenario:
    return study.replace({"table.roles": reading_of(study).roles_with(column, role)})


def settings_of(study: Scenario, section: str, kind: type[Settings]) -> Settings:
    """A dataclass of settings, each field filled from the key of the same name in a section."""
    return kind(**{name: study[f"{section}.{name}"] for name in kind.__annotations__})


def has_spawners(study: Scenario) -> bool:
    return gives_spawners(reading_of(study))


def has_recruits(study: Scenario) -> bool:
    return has_spawners(study) and (
        gives_recruits(reading_of(study)) or any(study["ages.start_pct"])
    )


def has_run(study: Scenario) -> bool:
    return gives_a_run(reading_of(study))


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
