"""A result's cautions, each with a button for its remedy if it has one."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QToolButton, QWidget

from popcycle_app.common.cautions import Caution
from popcycle_app.common.numbers import counted
from popcycle_app.gui.widgets.basics import across, button, down, escape_mnemonics, holding, label


class CautionList(QWidget):
    remedy_chosen = Signal(object)  # its changes

    def __init__(self) -> None:
        super().__init__()
        self._column = down(gap=3)
        self._rows: list[QWidget] = []
        self._shown: object = []
        self.most_shown: int | None = None  # the rest are a click away
        self._is_open, self._more = False, QToolButton(autoRaise=True)
        self._more.clicked.connect(self._open_or_close)
        self._column.addWidget(self._more, alignment=Qt.AlignmentFlag.AlignLeft)
        self.setLayout(self._column)
        self.hide()

    def show_cautions(self, cautions: Sequence[Caution]) -> None:
        if (shown := [(caution.text, caution.remedy) for caution in cautions]) == self._shown:
            return
        for row in self._rows:
            row.hide()
            row.deleteLater()
        self._shown, self._rows = shown, [self._row(caution) for caution in cautions]
        for place, row in enumerate(self._rows):
            self._column.insertWidget(place, row)
        self._fold()
        self.setHidden(not cautions)

    def _open_or_close(self) -> None:
        self._is_open = not self._is_open
        self._fold()

    def _fold(self) -> None:
        rest = self._rows[self.most_shown :] if self.most_shown else []
        for row in rest:
            row.setHidden(not self._is_open)
        more = counted(len(rest), "more caution")
        self._more.setText("Show fewer cautions" if self._is_open else f"Show {more}")
        self._more.setHidden(not rest)

    def _row(self, caution: Caution) -> QWidget:
        text = label(caution.text, wrap=True)
        text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        line = across(text, grow=text)
        if remedy := caution.remedy:
            choose = partial(self.remedy_chosen.emit, remedy.changes)
            line.addWidget(button(escape_mnemonics(remedy.label), choose))
        return holding(line, "caution")
