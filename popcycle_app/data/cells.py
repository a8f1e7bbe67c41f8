"""The cells of a CSV, TSV or Excel file, or of pasted text, as rows of text."""

import csv
import io
import re
import warnings
import zipfile
from collections import Counter
from pathlib import Path
from typing import Any

from popcycle_app.common.errors import InputError, quoted
from popcycle_app.common.files import MEGABYTE, decode, read_bytes
from popcycle_app.common.numbers import exact, tidy

Cells = list[list[str]]
MEGABYTES, MOST_ROWS, MOST_COLUMNS = 20, 200_000, 500
_MOST_CELLS = 5_000_000


class SheetChoiceError(InputError):
    """A workbook has several sheets with data."""

    def __init__(self, sheets: list[str], reason: str) -> None:
        super().__init__(f"{reason}; choose one (--sheet): {', '.join(map(quoted, sheets))}")
        self.sheets = sheets


def read_cells(path: Path, sheet: str | None = None) -> Cells:
    content = read_bytes(path, MEGABYTES)
    try:
        if content.startswith(b"\xd0\xcf\x11\xe0"):
            raise InputError("an old or protected Excel file: save it as .xlsx or CSV")
        if content.startswith(b"PK\x03\x04"):
            return _workbook_cells(content, sheet)
        return split_cells(decode(content))
    except SheetChoiceError:
        raise
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None


def split_cells(text: str) -> Cells:
    if len(text) > MEGABYTES * MEGABYTE:
        raise InputError(f"the table is larger than the limit of {MEGABYTES} MB")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() - 1 :]
    else:
        separator = _separator(text)
    if separator == " ":
        text = "\n".join(line.strip() for line in text.split("\n"))
    try:
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        return _checked([[_trimmed(cell) for cell in row] for row in reader])
    except (csv.Error, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError("this is not a table: a quotation mark may be unclosed") from None


def _trimmed(cell: str) -> str:
    return " ".join(cell.replace("\u200b", "").replace("\ufeff", "").split())


def _separator(text: str) -> str:
    """Commas and spaces also occur inside cells, so the others go first."""
    lines = [re.sub(r'"[^"]*"', "x", line) for line in text[:100_000].split("\n") if line.strip()]
    for mark in "\t;|,":
        counts = Counter(line.count(mark) for line in lines if mark in line)
        if counts.total() >= max(len(lines) / 3, min(len(lines), 2)):
            return mark
    return " "


def _checked(rows: Cells) -> Cells:
    while rows and not any(rows[-1]):
        rows.pop()
    if not rows:
        raise InputError("the table is empty")
    if len(rows) > MOST_ROWS or any(any(row[MOST_COLUMNS:]) for row in rows):
        raise InputError(f"a table may have at most {MOST_ROWS:,} rows and {MOST_COLUMNS} columns")
    return [row[:MOST_COLUMNS] for row in rows]


def _workbook_cells(content: bytes, wanted: str | None) -> Cells:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(part.file_size for part in archive.infolist()) > MEGABYTES * MEGABYTE:
                raise InputError(f"once unzipped it is larger than the limit of {MEGABYTES} MB")
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            sheets = {sheet.title: _sheet_cells(sheet) for sheet in book.worksheets}
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise InputError("this is not an Excel workbook, or it is damaged") from error
    if wanted is not None:
        found = [name for name in sheets if name.lower() == wanted.lower()]
        if not found:
            raise SheetChoiceError(list(sheets), f"there is no sheet {quoted(wanted)}")
        return _checked(sheets[found[0]])
    tables = [name for name, rows in sheets.items() if sum(map(_has_numbers, rows[:500])) >= 3]
    if len(tables) > 1:
        raise SheetChoiceError(tables, "several sheets hold tables")
    return _checked(sheets[tables[0]] if tables else next(iter(sheets.values()), []))


def _has_numbers(row: list[str]) -> bool:
    return sum(bool(re.fullmatch(r"[-\d][\d.,% ]*", cell)) for cell in row) >= 2


def _sheet_cells(sheet: Any) -> Cells:
    sheet.reset_dimensions()  # some programs write a wrong size
    rows, size = [], 0
    for row in sheet.iter_rows():
        size += len(row) + 1
        if size > _MOST_CELLS:
            raise InputError(f"sheet {quoted(sheet.title)} has more than {_MOST_CELLS:,} cells")
        cells = [_cell_text(cell) for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        rows.append(cells)
    width = min(max(map(len, rows), default=0), MOST_COLUMNS)
    return [row + [""] * (width - len(row)) if row else row for row in rows]


def _cell_text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else _trimmed(str(value))
    percent = "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or "")
    text = exact(tidy(100 * value) if percent else value)
    if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text):
        text += "0"  # Excel's own numbers are never in doubt
    return text + "%" * percent
