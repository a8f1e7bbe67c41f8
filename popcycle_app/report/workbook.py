"""A report as an Excel workbook, with a sheet for each table. Users' text stays text."""

import io
import re
from collections.abc import Sequence
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook
from openpyxl.styles import Font
from openpyxl.worksheet._writer import WorksheetWriter
from openpyxl.writer.excel import ExcelWriter

from popcycle_app.common.xml_text import xml_text
from popcycle_app.report.content import Report
from popcycle_app.report.input_tables import inputs_table
from popcycle_app.report.spreadsheets import Row

_LONGEST_NAME, _LONGEST_CELL = 31, 32_767  # Excel's limits


class _WriterInMemory(ExcelWriter):
    """openpyxl's own puts each sheet in a temporary file, and breaks down on a full disk."""

    def write_worksheet(self, sheet: Any) -> None:
        writer = WorksheetWriter(sheet, io.BytesIO())
        writer.write()
        sheet._rels = writer._rels
        self._archive.writestr(sheet.path[1:], writer.read())
        self.manifest.append(sheet)


def _shortened(name: str, length: int) -> str:
    """Excel counts in UTF-16, and allows no apostrophe at either end."""
    return name.encode("utf-16-le")[: 2 * length].decode("utf-16-le", "ignore").strip("' ")


def _sheet_names(titles: Sequence[str]) -> list[str]:
    """Excel does not allow every sign, or two names that differ only in case."""
    names, taken = [], {"history"}  # Excel keeps that one for itself
    for title in titles:
        allowed = " ".join(re.sub(r"[\\/*?:\[\]]", " ", xml_text(title)).split())
        name, number = _shortened(allowed, _LONGEST_NAME) or "Sheet", 1
        while name.lower() in taken:
            number += 1
            name = f"{_shortened(allowed, _LONGEST_NAME - 6)} ({number})"
        names.append(name)
        taken.add(name.lower())
    return names


def _fill(sheet: Any, rows: Sequence[Row]) -> None:
    for r, row in enumerate(rows, 1):
        for c, value in enumerate(row, 1):
            if isinstance(value, str):
                sheet.cell(r, c, xml_text(value)).data_type = "s"
            else:
                sheet.cell(r, c, value)
    for column in sheet.iter_cols(max_row=min(len(rows), 200)):
        column[0].font = Font(bold=True)
        width = max(len(cell.value) if isinstance(cell.value, str) else 10 for cell in column)
        sheet.column_dimensions[column[0].column_letter].width = min(width + 2, 60)
    sheet.freeze_panes = "A2"


def _about(report: Report, renamed: Sequence[tuple[str, str]]) -> list[Row]:
    paragraphs = [
        report.name,
        report.subtitle,
        report.provenance,
        report.scenario["notes"],
        *report.cautions,
        *(
            f"{view.title}: {view.text} {view.remark}".rstrip()
            for view in report.views
            if view.text
        ),
        *(f"The sheet {name} is {title}." for name, title in renamed),
    ]
    return [
        [text[start : start + _LONGEST_CELL]]
        for text in paragraphs
        for start in range(0, len(text) or 1, _LONGEST_CELL)
    ]


def workbook_of(report: Report) -> bytes:
    tables = [(view.title, view.table) for view in report.views if view.table]
    tables.append(("Inputs", inputs_table(report.scenario)))
    titles = ["About", *(title for title, _ in tables)]
    names = _sheet_names(titles)
    renamed = [(name, title) for name, title in zip(names, titles, strict=True) if name != title]
    book = Workbook()
    book.remove(book.worksheets[0])
    _fill(book.create_sheet(names[0]), _about(report, renamed))
    for name, (_, table) in zip(names[1:], tables, strict=True):
        _fill(book.create_sheet(name), table.rows())
    content = io.BytesIO()
    _WriterInMemory(book, ZipFile(content, "w", ZIP_DEFLATED)).save()
    return content.getvalue()
