"""Tables for other programs: tab-separated text, CSV and Excel. Users' text stays text."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from popcycle_app.common.cautions import Caution
from popcycle_app.common.errors import without_flags
from popcycle_app.common.files import write_whole
from popcycle_app.common.numbers import exact, read_number
from popcycle_app.common.views import Table
from popcycle_app.report.content import Report
from popcycle_app.report.input_tables import inputs_table

Row = Sequence[str | float | None]
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def _text(cell: str | float | None, decimal: str) -> str:
    if cell is None or not isinstance(cell, str):
        return "" if cell is None else exact(cell).replace(".", decimal)
    text = " ".join(cell.split())
    is_formula = text.startswith(("=", "+", "-", "@")) and read_number(text, ".") is None
    return "'" * is_formula + text


def delimited(rows: Iterable[Row], separator: str = "\t", decimal: str = ".") -> str:
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, lineterminator="\n")
    writer.writerows([_text(cell, decimal) for cell in row] for row in rows)
    return text.getvalue()


def caution_rows(cautions: Sequence[Caution]) -> list[Row]:
    """To go under a table, after an empty row."""
    rows: list[Row] = [("Caution", without_flags(caution.text)) for caution in cautions]
    return [(), *rows] if rows else []


def export_csv(table: Table, path: Path, cautions: Sequence[Caution] = ()) -> None:
    text = delimited([*table.rows(), *caution_rows(cautions)], ",")
    # Excel needs the byte-order mark to read UTF-8.
    write_whole(path, text.replace("\n", "\r\n").encode("utf-8-sig"))


def _sheet_names(titles: Iterable[str]) -> dict[str, str]:
    """Excel allows 31 characters but not every sign, and no two names that differ only in case."""
    names: dict[str, str] = {}
    for title in titles:
        name = plain = re.sub(r"[\\/*?:\[\]]", " ", title)[:31]
        number = 1
        while name.lower() in map(str.lower, names.values()):
            name = f"{plain[:26]} ({(number := number + 1)})"
        names[title] = name
    return names


def export_workbook(report: Report, path: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.styles import Font

    scenario = report.scenario
    about: list[Row] = [
        [report.name],
        [report.subtitle],
        [report.provenance],
        [scenario["notes"]],
    ]
    about += [[caution] for caution in report.cautions]
    about += [[f"{view.title}: {view.text}"] for view in report.views if view.text]
    sheets: dict[str, Sequence[Row]] = {"About": about}
    sheets |= {view.title: view.table.rows() for view in report.views if view.table}
    sheets["Inputs"] = inputs_table(scenario).rows()
    names = _sheet_names(sheets)
    about += [[f"The sheet {name} is {title}."] for title, name in names.items() if name != title]
    book = Workbook()
    book.remove(book.worksheets[0])
    for title, rows in sheets.items():
        sheet = book.create_sheet(names[title])
        for r, row in enumerate(rows, 1):
            for c, value in enumerate(row, 1):
                if isinstance(value, str):
                    sheet.cell(r, c, _NOT_IN_XML.sub("", value)).data_type = "s"
                else:
                    sheet.cell(r, c, value)
        for column in sheet.iter_cols(max_row=min(len(rows), 200)):
            column[0].font = Font(bold=True)
            width = max(len(cell.value) if isinstance(cell.value, str) else 10 for cell in column)
            sheet.column_dimensions[column[0].column_letter].width = min(width + 2, 60)
        sheet.freeze_panes = "A2"
    content = io.BytesIO()
    book.save(content)
    write_whole(path, content.getvalue())
