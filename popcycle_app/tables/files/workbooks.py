"""The sheets of an Excel workbook, new or old, as rows of text."""

import io
import re
import warnings
import zipfile
from typing import Any

from popcycle_app.common.errors import InputError, quoted
from popcycle_app.common.files import MEGABYTE
from popcycle_app.common.numbers import exact, tidy
from popcycle_app.tables.files.cells import MEGABYTES, MOST_CELLS, Cells, trimmed

_NEW, _OLD = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    return content.startswith((_NEW, _OLD))


def workbook_sheets(content: bytes) -> dict[str, Cells]:
    old = content.startswith(_OLD)
    try:
        return _old_sheets(content) if old else _new_sheets(content)
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # the readers pass on anything; calamine's faults are panics
        fault = "is protected by a password or damaged" if old else "is damaged"
        raise InputError(f"this is not an Excel workbook, or it {fault}") from error


def _new_sheets(content: bytes) -> dict[str, Cells]:
    """With openpyxl, which tells which cells are shown as percentages."""
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MEGABYTES * MEGABYTE:
            raise InputError(f"once unzipped it is larger than the limit of {MEGABYTES} MB")
    with warnings.catch_warnings(action="ignore"):
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        return {sheet.title: _sheet_cells(sheet) for sheet in book.worksheets}


def _old_sheets(content: bytes) -> dict[str, Cells]:
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {
        name: [
            _without_end([_text(value) for value in row])
            for row in book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        ]
        for name in book.sheet_names
    }


def _sheet_cells(sheet: Any) -> Cells:
    sheet.reset_dimensions()  # some programs write a wrong size
    rows, size = [], 0
    for row in sheet.iter_rows():
        size += len(row) + 1
        if size > MOST_CELLS:
            raise InputError(f"sheet {quoted(sheet.title)} has more than {MOST_CELLS:,} cells")
        rows.append(_without_end([_text(cell.value, cell.number_format or "") for cell in row]))
    return rows


def _without_end(cells: list[str]) -> list[str]:
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _text(value: object, number_format: str = "") -> str:
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e300:
        return "" if value is None else trimmed(str(value))
    percent = "%" in number_format and "%" in re.sub(r'"[^"]*"|\\.', "", number_format)
    text = exact(tidy(100 * value) if percent else value)
    if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text):
        text += "0"  # Excel's own numbers are never in doubt
    return text + ("%" if percent else "")
