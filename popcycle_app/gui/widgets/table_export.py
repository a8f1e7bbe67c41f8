"""Copying a table into other programs, and saving it."""

import html
from collections.abc import Sequence

from PySide6.QtCore import QLocale, QMimeData, QStringListModel
from PySide6.QtWidgets import QApplication, QWidget

from popcycle_app.common.cautions import Caution
from popcycle_app.common.views import Table
from popcycle_app.gui.widgets.dialogs import file_to_save
from popcycle_app.gui.widgets.waiting import export

_NO_SPACING = "margin-top: 0cm; margin-bottom: 0cm"


def copy_for_spreadsheet(table: Table) -> None:
    """Every digit, with the decimal mark that the user's Excel expects."""
    from popcycle_app.report.spreadsheets import delimited

    decimal = QLocale.system().decimalPoint()
    QApplication.clipboard().setText(delimited(table.rows(), decimal=decimal))


def _clipboard_content() -> QMimeData:
    """Made by Qt: left on the offscreen clipboard, one made in Python crashes at exit."""
    model = QStringListModel([""])
    content = model.mimeData([model.index(0)])
    content.clear()
    return content


def _as_text(cell: str) -> str:
    """A space of no width keeps Excel from running it, and does not show in Word."""
    from popcycle_app.report.spreadsheets import looks_like_a_formula

    return ("&#8203;" if looks_like_a_formula(cell) else "") + html.escape(cell)


def copy_for_document(table: Table, remark: str, cautions: Sequence[Caution]) -> None:
    """Rounded as on screen, for a word processor, with its remark and cautions under it."""
    from popcycle_app.report.spreadsheets import delimited

    rows = [[column.name for column in table.columns]]
    rows += [[column.shown(row) for column in table.columns] for row in range(len(table))]
    text = delimited(rows)
    sides = ["right" if column.numeric else "left" for column in table.columns]
    head, *body = (
        "<tr>"
        + "".join(
            f'<{tag} align="{side}"><p style="text-align: {side}; {_NO_SPACING}">'
            f"{_as_text(cell)}</p></{tag}>"
            for cell, side in zip(row, sides, strict=True)
        )
        + "</tr>"
        for number, row in enumerate(rows)
        for tag in ["td" if number else "th"]
    )
    under = [*filter(None, [remark]), *(f"Caution: {each.text}" for each in cautions)]
    paragraphs = "".join(f"<p>{_as_text(line)}</p>" for line in under)
    content = _clipboard_content()
    content.setText(text)
    content.setHtml(
        '<meta charset="utf-8"><table border="1" cellspacing="0" cellpadding="3">'
        f"<thead>{head}</thead><tbody>{''.join(body)}</tbody></table>{paragraphs}"
    )
    QApplication.clipboard().setMimeData(content)


def save_csv(parent: QWidget, table: Table, name: str, cautions: Sequence[Caution]) -> None:
    from popcycle_app.report.spreadsheets import csv_of

    if path := file_to_save(parent, "CSV table", name, ".csv"):
        export(parent, "table", path, lambda wait: wait.compute(lambda: csv_of(table, cautions)))
