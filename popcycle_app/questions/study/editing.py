"""Changes to a study's cells: typed, pasted, or taken from a newer file."""

import csv
import io
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import NamedTuple

from popcycle_app.common.errors import InputError, quoted
from popcycle_app.common.numbers import counted
from popcycle_app.questions.study.reading import (
    edited_cells,
    roles_of,
    rows_of_stock,
    sheet_of,
    stocks_of,
)
from popcycle_app.scenario.inputs import Values
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.files.cells import Cells, checked, trimmed
from popcycle_app.tables.reading.row_keys import filled_down

Place = tuple[int, int]  # a row and a column of the file, counted from 1
_TABLE_KEYS = tuple(f"table.{key}" for key in ("rows", "roles", "edits", "header_rows", "remarks"))


def pasted_cells(text: str) -> Cells:
    """A block as a spreadsheet copies it. An empty row or cell stays in its place."""
    try:
        rows = list(csv.reader(io.StringIO(text, newline=None), delimiter="\t"))
    except (csv.Error, ValueError):
        raise InputError("The clipboard does not hold cells from a spreadsheet.") from None
    if not any(map(any, rows)):
        raise InputError("The clipboard holds no text.")
    return [[trimmed(cell) for cell in row] or [""] for row in checked(rows)]


def _stock_cells(study: Scenario) -> dict[int, str]:
    """What names the chosen stock, by column. A new row without it would join the last stock."""
    with suppress(InputError):
        if len(stocks_of(study)) > 1:
            sheet, row = sheet_of(study), rows_of_stock(study)[0]
            columns = [k for k, role in enumerate(roles_of(study)) if role == "stock"]
            return {k + 1: filled_down(sheet.cells(k))[row] for k in columns}
    return {}


def editing_cells(study: Scenario, texts: Mapping[Place, str]) -> Values:
    """The changes that put these texts in their cells. Rows past the last are added."""
    rows, edits = list(study["table.rows"]), edited_cells(study)
    added = {row for (row, _), text in texts.items() if row > len(rows) and text.strip()}
    if added:
        stock = _stock_cells(study)
        texts = {(row, k): name for row in added for k, name in stock.items()} | dict(texts)
    for (row, column), text in texts.items():
        rows += [""] * (row - len(rows))
        cells = rows[row - 1].split("\t")
        cells += [""] * (column - len(cells))
        before, cells[column - 1] = cells[column - 1], trimmed(text)
        if edits.setdefault((row, column), before) == cells[column - 1]:
            del edits[row, column]
        if before != cells[column - 1]:
            rows[row - 1] = "\t".join(cells)
    while rows and not rows[-1].strip():
        rows.pop()
    changes = {
        "table.rows": rows,
        "table.edits": [f"{r}\t{c}\t{old}" for (r, c), old in edits.items()],
        # An edit must not move the header.
        "table.header_rows": sheet_of(study).header_rows if edits else (),
    }
    roles_of(study.replace(changes))
    return changes


def missing_columns(study: Scenario, newer: Scenario) -> list[str]:
    """Those that the study uses and the newer table lacks."""
    columns = zip(sheet_of(study).names, roles_of(study), strict=True)
    return [
        name for name, role in columns if role != "ignore" and name not in sheet_of(newer).names
    ]


class Update(NamedTuple):
    changes: Values
    losses: list[str]  # a sentence for each, to be agreed to first


def updating(study: Scenario, newer: Scenario) -> Update:
    """Gives a study a newer table's cells. Its roles and settings all stay."""
    if missing := missing_columns(study, newer):
        raise InputError(
            f"The open table uses {', '.join(map(quoted, missing[:10]))}, which the newer one "
            "lacks. If it was joined from several files, choose them all."
        )
    roles = dict(zip(sheet_of(study).names, roles_of(study), strict=True))
    names = sheet_of(newer).names
    newer = newer.replace({"table.roles": [roles.get(name, "ignore") for name in names]})
    kept, lost_edits = _carried_edits(study, newer)
    losses, remarks = [*_lost_years(study, newer), *lost_edits], []
    if added := [quoted(name) for name in names if name not in roles]:
        remarks.append(f"These columns were new, and had no role at first: {', '.join(added)}.")
    newer = newer.replace(editing_cells(newer, kept))
    newer = newer.replace({"table.remarks": (*newer["table.remarks"], *remarks)})
    return Update({key: newer[key] for key in _TABLE_KEYS}, losses)


def _lost_years(study: Scenario, newer: Scenario) -> Iterator[str]:
    def years(each: Scenario) -> set[str]:
        columns = (k for k, role in enumerate(roles_of(each)) if role == "year")
        return {cell for k in columns for cell in sheet_of(each).cells(k) if cell}

    fewer = len(sheet_of(study).rows) - len(sheet_of(newer).rows)
    if lost := sorted(years(study) - years(newer)):
        listed = ", ".join(lost) if len(lost) < 6 else f"{lost[0]} to {lost[-1]}"
        yield f"The newer table lacks {counted(len(lost), 'year')} of the open one: {listed}."
    elif fewer > 0:
        yield f"The newer table is shorter than the open one by {counted(fewer, 'row')}."


def _carried_edits(study: Scenario, newer: Scenario) -> tuple[dict[Place, str], list[str]]:
    """An edit is made again if its row is in the newer table just as it was in the older."""
    old, new, edits = sheet_of(study), sheet_of(newer), edited_cells(study)
    columns = {k: new.names.index(name) for k, name in enumerate(old.names) if name in new.names}
    rows_like: dict[tuple[str, ...], list[int]] = {}
    for number, row in zip(new.row_numbers, new.rows, strict=True):
        rows_like.setdefault(tuple(row[k] for k in columns.values()), []).append(number)
    kept, lost = dict[Place, str](), []
    for number in sorted({row for row, _ in edits}):
        text = study["table.rows"][number - 1] if number <= len(study["table.rows"]) else ""
        now = text.split("\t") + [""] * len(old.names)
        same = rows_like.get(tuple(edits.get((number, k + 1), now[k]) for k in columns), [])
        changed = [k for k in columns if (number, k + 1) in edits]
        if len(same) == 1:
            kept |= {(same[0], columns[k] + 1): now[k] for k in changed}
        elif changed and tuple(now[k] for k in columns) not in rows_like:
            typed = ", ".join(f"{quoted(now[k])} under {quoted(old.names[k])}" for k in changed)
            lost.append(
                f"You typed {typed} in row {number}. That would be lost, because the newer table "
                "does not have the row as it was."
            )
    return kept, lost
