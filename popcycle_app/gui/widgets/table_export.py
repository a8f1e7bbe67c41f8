"""Copying a table into other programs, and saving it."""

import html
from collections.abc import Sequence

from PySide6.QtCore import (
    QLocale,
    QMimeData,
    QStringListModel,
)
from PySide6.QtWidgets import QApplication, QWidget

from popcycle_app.common.cautions import Caution
from popcycle_app.common.errors import without_flags
from popcycle_app.common.views import Table
from popcycle_app.gui.widgets.dialogs import file_to_save, showing_errors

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
            f"{html.escape(cell)}</p></{tag}>"
            for cell, side in zip(row, sides, strict=True)
        )
        + "</tr>"
        for number, row in enumerate(rows)
        for tag in ["td" if number else "th"]
    )
    under = [*filter(None, [remark]), *(f"Caution: {each.text}" for each in cautions)]
    paragraphs = "".join(f"<p>{html.escape(without_flags(line))}</p>" for line in under)
    content = _clipboard_content()
    content.setText(text)
    content.setHtml(
        '<meta charset="utf-8"><table border="1" cellspacing="0" cellpadding="3">'
        f"<thead>{head}</thead><tbody>{''.join(body)}</tbody></table>{paragraphs}"
    )
    QApplication.clipboard().setMimeData(content)


def save_csv(parent: QWidget, table: Table, name: str, cautions: Sequence[Caution]) -> None:
    from popcycle_app.report.spreadsheets import export_csv

    if path := file_to_save(parent, "CSV table", name, ".csv"):
        with showing_errors(parent, "The table was not saved."):
            export_csv(table, path, cautions)
