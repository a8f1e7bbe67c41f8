"""The user's table, whose cells can be edited, with each column's role above it."""

from functools import partial
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QStringListModel, Qt
from PySide6.QtGui import QColor, QShowEvent
from PySide6.QtWidgets import QApplication, QTableView

from popcycle_app.common.errors import InputError
from popcycle_app.gui.state.document import Document
from popcycle_app.gui.widgets.basics import Combo, digits, tooltip
from popcycle_app.gui.widgets.dialogs import showing_errors
from popcycle_app.gui.widgets.table import ROOT, Index
from popcycle_app.tables.roles import ROLES
from popcycle_app.tables.rows import rows_of_stock
from popcycle_app.tables.sheet import Sheet
from popcycle_app.tables.study import edited_cells, editing_cell, roles_of, sheet_of, with_role

_TEXT, _EDIT = Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.EditRole
_CHANGED = QColor(230, 159, 0, 90)


class _Cells(QAbstractTableModel):
    """Row 0 is left for the roles."""

    def __init__(self, study: Document) -> None:
        super().__init__()
        self._study, self.sheet, self.edited = (
            study,
            sheet_of(study.scenario),
            edited_cells(study.scenario),
        )

    def follow(self) -> bool:
        """Show the study's cells, if its table still has this shape."""
        study, old = self._study.scenario, self.sheet
        sheet = sheet_of(study)
        if (sheet.names, sheet.row_numbers) != (old.names, old.row_numbers):
            return False
        self.sheet, self.edited = sheet, edited_cells(study)
        if sheet is not old:
            self.dataChanged.emit(
                self.index(1, 0), self.index(len(sheet.rows), len(sheet.names) - 1)
            )
        return True

    def _place(self, index: Index) -> tuple[int, int]:
        return self.sheet.row_numbers[index.row() - 1], index.column() + 1

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsEditable if index.row() else flags

    def setData(self, index: Index, value: Any, role: int = _EDIT) -> bool:
        with showing_errors(QApplication.activeWindow(), "The cell was not changed."):  # type: ignore[arg-type]
            self._study.edit(editing_cell(self._study.scenario, *self._place(index), str(value)))
        return True

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.sheet.rows) + 1

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.sheet.names)

    def data(self, index: Index, role: int = _TEXT) -> Any:
        if role == Qt.ItemDataRole.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if not index.row():
            return None
        if role in (_TEXT, _EDIT):
            return self.sheet.rows[index.row() - 1][index.column()]
        if (before := self.edited.get(self._place(index))) is None:
            return None
        if role == Qt.ItemDataRole.FontRole:
            (font := QApplication.font()).setBold(True)
            return font
        if role == Qt.ItemDataRole.ToolTipRole:
            return tooltip(f"Changed. The file has {before or 'nothing'} here.")
        return _CHANGED if role == Qt.ItemDataRole.BackgroundRole else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _TEXT) -> Any:
        if role != _TEXT:
            return None
        if orientation == Qt.Orientation.Horizontal:
            return self.sheet.names[section]
        return f"{self.sheet.row_numbers[section - 1]}" if section else "Role"


class RolesTable(QTableView):
    def __init__(self, study: Document) -> None:
        super().__init__(wordWrap=False)
        self._study = study
        self._cells: _Cells | None = None
        self._names = QStringListModel(list(ROLES.values()), self)
        self.choosers: list[Combo] = []
        self._hidden: set[int] = set()
        self.setAccessibleName("Your table")
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        study.changed.connect(self._refresh)

    def _refresh(self) -> None:
        study = self._study.scenario
        if not self.isVisible() or not study["table.rows"]:
            return
        sheet = sheet_of(study)
        if self._cells is None or not self._cells.follow():
            self._show_sheet(sheet)
        self._show_stock(len(sheet.rows))
        measure = self.fontMetrics().horizontalAdvance
        for column, role in enumerate(roles_of(study)):
            chooser = self.choosers[column]
            chooser.setCurrentIndex(list(ROLES).index(role))
            font = chooser.font()
            font.setBold(role == "unsure")
            chooser.setFont(font)
            texts = [sheet.names[column], *(row[column] for row in sheet.rows[:20])]
            width = min(max(map(measure, texts)), digits(30))
            self.setColumnWidth(column, max(width + digits(2), measure(ROLES[role]) + digits(5)))

    def _show_sheet(self, sheet: Sheet) -> None:
        cells = _Cells(self._study)
        self._hide_rows(set())  # Qt would keep them hidden in the next table
        self.setModel(cells)
        self._cells, self.choosers = cells, []
        for column, name in enumerate(sheet.names):
            chooser = Combo()
            chooser.setModel(self._names)
            chooser.setAccessibleName(f"Role of {name}")
            chooser.setToolTip(tooltip(f"What \u201c{name}\u201d holds."))
            chooser.activated.connect(partial(self._choose, column))
            self.setIndexWidget(cells.index(0, column), chooser)
            self.choosers.append(chooser)
        self.setRowHeight(0, self.choosers[0].sizeHint().height() + 2)

    def _choose(self, column: int, place: int) -> None:
        before = self._study.scenario
        after = with_role(before, column, list(ROLES)[place])
        self._study.edit({item.key: after[item.key] for item in after.differences(before)})

    def _show_stock(self, count: int) -> None:
        """Only the chosen stock's rows, so that they stand right under the roles."""
        try:
            others = set(range(count)).difference(rows_of_stock(self._study.scenario))
        except InputError:  # none is chosen yet
            others = set()
        self._hide_rows(others)

    def _hide_rows(self, others: set[int]) -> None:
        if changed := others ^ self._hidden:
            self.setUpdatesEnabled(False)
            for row in changed:
                self.setRowHidden(row + 1, row in others)
            self._hidden = others
            self.setUpdatesEnabled(True)
            self.scrollToTop()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()
