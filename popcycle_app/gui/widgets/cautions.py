"""A result's cautions, each with a button for its remedy if it has one."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QWidget

from popcycle_app.common.cautions import Caution
from popcycle_app.gui.widgets.basics import across, button, down, escape_mnemonics, holding, label


class CautionList(QWidget):
    remedy_chosen = Signal(object)  # its changes

    def __init__(self) -> None:
        super().__init__()
        self._column = down(gap=3)
        self._rows: list[QWidget] = []
        self._shown: object = []
        self.setLayout(self._column)
        self.hide()

    def show_cautions(self, cautions: Sequence[Caution]) -> None:
        if (shown := [(caution.text, caution.remedy) for caution in cautions]) == self._shown:
            return
        for row in self._rows:
            row.hide()
            row.deleteLater()
        self._shown, self._rows = shown, [self._row(caution) for caution in cautions]
        for row in self._rows:
            self._column.addWidget(row)
        self.setHidden(not cautions)

    def _row(self, caution: Caution) -> QWidget:
        text = label(caution.text, wrap=True)
        text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        line = across(text, grow=text)
        if remedy := caution.remedy:
            choose = partial(self.remedy_chosen.emit, remedy.changes)
            line.addWidget(button(escape_mnemonics(remedy.label), choose))
        return holding(line, "caution")
