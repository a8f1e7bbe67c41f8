"""Every range of a scenario, in one table."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QToolButton, QWidget

from popcycle_app.gui.state.document import Document
from popcycle_app.gui.widgets.basics import digits, down, label, tooltip
from popcycle_app.gui.widgets.range_editor import edit_range
from popcycle_app.models.uncertain import Uncertain, uncertain_inputs
from popcycle_app.scenario.ranges import RANGE_OR_CV

_HINT = "Right-click a number that you are not sure of."
_RIGHT = Qt.AlignmentFlag.AlignRight


class RangesTable(QWidget):
    def __init__(self, document: Document, keys: Sequence[str]) -> None:
        super().__init__()
        self._document = document
        self._ranges: list[Any] = [*map(document.scenario.schema.find, keys)]
        self._listed: list[Uncertain] = []
        self._hint, self._table = label(_HINT, "quiet", wrap=True), QWidget()
        self.setToolTip(tooltip(RANGE_OR_CV))
        self._box = down(self._hint, self._table, gap=0)
        self.setLayout(self._box)

    def refresh(self) -> None:
        listed = uncertain_inputs(self._ranges, self._document.scenario.values)
        if listed != self._listed:
            self._listed, old, self._table = listed, self._table, self._table_of(listed)
            self._box.replaceWidget(old, self._table)
            old.hide()
            old.deleteLater()  # one of its buttons may still be at work
            self._hint.setHidden(bool(listed))

    def _table_of(self, listed: Sequence[Uncertain]) -> QWidget:
        grid = QGridLayout(table := QWidget())
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setHorizontalSpacing(digits(1.5))
        grid.setVerticalSpacing(1)
        grid.setColumnStretch(0, 1)
        for column, text in enumerate(("Low", "Value", "High") if listed else (), 1):
            grid.addWidget(label(text, "quiet"), 0, column, _RIGHT)
        for row, each in enumerate(listed, 1):
            name = each.heading + (", calibrated" if each.saved else "")
            name += "" if each.in_use else ", not in use"
            grid.addWidget(label(name, "" if each.in_use else "quiet", wrap=True), row, 0)
            for column, number in enumerate((each.ends[0], each.median, each.ends[1]), 1):
                grid.addWidget(label(each.item.shown_one(number)), row, column, _RIGHT)
            grid.addWidget(self._edit_button(each), row, 4)
        return table

    def _edit_button(self, each: Uncertain) -> QToolButton:
        made = QToolButton(autoRaise=True)
        made.setText("Edit\u2026")
        made.setAccessibleName(f"Edit the range of {each.label}")
        made.clicked.connect(partial(self._edit, each.key))
        return made

    def _edit(self, key: str) -> None:
        edit_range(self.window(), self._document, key)
