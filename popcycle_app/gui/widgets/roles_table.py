"""The user's table, whose cells can be edited, with each column's role above it."""

from functools import partial
from itertools import count, groupby
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QEvent, QStringListModel, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence, QShowEvent
from PySide6.QtWidgets import QApplication, QTableView

from popcycle_app.common.errors import InputError
from popcycle_app.common.numbers import counted
from popcycle_app.gui.state.document import Document
from popcycle_app.gui.widgets.basics import Combo, digits, tooltip
from popcycle_app.gui.widgets.dialogs import showing_errors
from popcycle_app.gui.widgets.editors import SpreadsheetKeys
from popcycle_app.gui.widgets.table import ROOT, Index
from popcycle_app.questions.study.editing import Place, editing_cells, pasted_cells
from popcycle_app.questions.study.reading import (
    edited_cells,
    roles_of,
    rows_of_stock,
    sheet_of,
    with_role,
)
from popcycle_app.tables.files.cells import Cells
from popcycle_app.tables.reading.roles import ROLES
from popcycle_app.tables.reading.sheet import Sheet

_TEXT, _EDIT = Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.EditRole
_CHANGED = QColor(230, 159, 0, 90)


class _Cells(QAbstractTableModel):
    """Row 0 is left for the roles, and the last row is empty, for adding a year."""

    def __init__(self, study: Document) -> None:
        super().__init__()
        self._study, self._rows = study, study.scenario["table.rows"]
        self.sheet, self.edited = sheet_of(study.scenario), edited_cells(study.scenario)

    def follow(self) -> bool:
        """Show the study's cells, if its table still has these columns."""
        study, old = self._study.scenario, self.sheet
        sheet = sheet_of(study)
        if sheet.names != old.names:
            return False
        shown, more = self.rowCount(), len(sheet.rows) - len(old.rows)
        if more > 0:
            self.beginInsertRows(ROOT, shown, shown + more - 1)
        elif more < 0:
            self.beginRemoveRows(ROOT, shown + more, shown - 1)
        self.sheet, self.edited, self._rows = sheet, edited_cells(study), study["table.rows"]
        if more > 0:
            self.endInsertRows()
        elif more < 0:
            self.endRemoveRows()
        if sheet is not old:
            last = self.index(self.rowCount() - 1, self.columnCount() - 1)
            self.dataChanged.emit(self.index(1, 0), last)
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 1, last.row())
        return True

    def row_number(self, row: int) -> int:
        """In the file. Those past the last of the table are new."""
        numbers = self.sheet.row_numbers
        return numbers[row - 1] if row <= len(numbers) else len(self._rows) + row - len(numbers)

    def place(self, index: Index) -> Place:
        return self.row_number(index.row()), index.column() + 1

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsEditable if index.row() else flags

    def setData(self, index: Index, value: Any, role: int = _EDIT) -> bool:
        with showing_errors(QApplication.activeWindow(), "The cell was not changed."):  # type: ignore[arg-type]
            self._study.edit(editing_cells(self._study.scenario, {self.place(index): str(value)}))
        return True

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.sheet.rows) + 2

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.sheet.names)

    def data(self, index: Index, role: int = _TEXT) -> Any:
        if role == Qt.ItemDataRole.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if not 0 < index.row() <= len(self.sheet.rows):
            return None
        if role in (_TEXT, _EDIT):
            return self.sheet.rows[index.row() - 1][index.column()]
        if (before := self.edited.get(self.place(index))) is None:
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
        if section > len(self.sheet.rows):
            return "New"
        return f"{self.row_number(section)}" if section else "Role"


class RolesTable(QTableView):
    whole_table_pasted = Signal()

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
        SpreadsheetKeys(self, self._paste)
        study.changed.connect(self._refresh)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.matches(QKeySequence.StandardKey.Paste):
            if event.type() == QEvent.Type.KeyPress:
                self._paste()
            event.accept()  # ahead of the screen's own shortcut, which pastes a whole table
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self._copy()
        elif event.matches(QKeySequence.StandardKey.Delete):
            self._clear()
        else:
            super().keyPressEvent(event)

    def _selected(self) -> list[Index]:
        """In reading order, without the roles."""
        chosen = (index for index in self.selectedIndexes() if index.row())
        return sorted(chosen, key=lambda index: (index.row(), index.column()))

    def _copy(self) -> None:
        rows = groupby(self._selected(), lambda index: index.row())
        lines = ("\t".join(index.data() or "" for index in row) for _, row in rows)
        QApplication.clipboard().setText("\n".join(lines))

    def _clear(self) -> None:
        assert self._cells is not None
        emptied = dict.fromkeys(map(self._cells.place, self._selected()), "")
        with showing_errors(self, "The cells were not emptied."):
            self._study.edit(editing_cells(self._study.scenario, emptied))

    def _adds_years(self, block: Cells, sheet: Sheet) -> bool:
        """Next year's rows may be copied with their headings, and pasted into the New row."""
        roles = roles_of(self._study.scenario)
        at_the_end = self.currentIndex().row() > len(sheet.rows)
        if not (at_the_end and "year" in roles and block[0] == sheet.names):
            return False
        year = roles.index("year")
        return set(sheet.cells(year)).isdisjoint(row[year] for row in block if len(row) > year)

    def _paste(self) -> None:
        with showing_errors(self, "Nothing was pasted."):
            block, cells = pasted_cells(QApplication.clipboard().text()), self._cells
            assert cells is not None
            if len(block) > 1 and self._adds_years(block, cells.sheet):
                block = block[1:]
            if len(block) > 1 and len(set(block[0]) & set(cells.sheet.names)) > 1:
                self.whole_table_pasted.emit()  # it starts with the names of the columns
            else:
                changes = editing_cells(self._study.scenario, self._placed(block, cells))
                self._study.apply(changes, f"You pasted {counted(len(block), 'row')}.")

    def _placed(self, block: Cells, cells: _Cells) -> dict[Place, str]:
        """From the chosen cell on, past other stocks' rows. Whole rows start at the left."""
        start, width = self.currentIndex(), max(map(len, block))
        if start.row() < 1 or not self.selectionModel().hasSelection():
            raise InputError("Click the cell where the first number belongs, and paste again.")
        left = 0 if width == cells.columnCount() else start.column()
        if width > (room := cells.columnCount() - left):
            raise InputError(
                f"The copied cells are {width} columns wide, but from this cell on the table has "
                f"{counted(room, 'column')}."
            )
        rows = (row for row in count(start.row()) if row - 1 not in self._hidden)
        return {
            (cells.row_number(row), column): text
            for row, texts in zip(rows, block, strict=False)
            for column, text in enumerate(texts, left + 1)
        }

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

    def _show_stock(self, rows: int) -> None:
        """Only the chosen stock's rows, so that they stand right under the roles."""
        try:
            others = set(range(rows)).difference(rows_of_stock(self._study.scenario))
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
