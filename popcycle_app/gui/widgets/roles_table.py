"""The user's table as a grid that works like a spreadsheet's, with each column's role above it."""

from collections.abc import Sequence
from functools import partial
from itertools import count, groupby

from PySide6.QtCore import QEvent, QStringListModel, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QKeySequence, QShowEvent
from PySide6.QtWidgets import QApplication, QMenu, QTableView

from popcycle_app.common.cautions import Assumed
from popcycle_app.common.errors import InputError
from popcycle_app.common.numbers import counted
from popcycle_app.gui.state.document import Document
from popcycle_app.gui.widgets.basics import digits
from popcycle_app.gui.widgets.column_choices import ColumnChoices
from popcycle_app.gui.widgets.dialogs import ask_text, showing_errors
from popcycle_app.gui.widgets.editors import SpreadsheetKeys
from popcycle_app.gui.widgets.table import Index
from popcycle_app.gui.widgets.table_cells import TableCells
from popcycle_app.questions.study.editing import (
    Place,
    adding_column,
    editing_cells,
    inserting_rows,
    pasted_cells,
    removing_rows,
)
from popcycle_app.questions.study.edits import edited_cells
from popcycle_app.questions.study.reading import (
    reading_of,
    roles_of,
    rows_of_stock,
    sheet_of,
    units_in_force,
    with_role,
)
from popcycle_app.tables.files.cells import Cells
from popcycle_app.tables.reading.roles import ROLES
from popcycle_app.tables.reading.sheet import Sheet
from popcycle_app.tables.reading.units import unit_in_words

_Keys = QKeySequence.StandardKey


class RolesTable(QTableView):
    whole_table_pasted = Signal()

    def __init__(self, study: Document) -> None:
        super().__init__(wordWrap=False)
        self._study = study
        self._cells: TableCells | None = None
        self._names = QStringListModel(list(ROLES.values()), self)
        self.columns: list[ColumnChoices] = []
        self._hidden: set[int] = set()
        self._stock = ""  # whose rows are showing
        self._assumed: Sequence[Assumed] = ()
        self.setAccessibleName("Your table")
        self.setAlternatingRowColors(True)
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        SpreadsheetKeys(self, self._paste)
        self.menu = QMenu(self)
        for text, action in (
            ("Cu&t\tCtrl+X", self._cut),
            ("&Copy\tCtrl+C", self._copy),
            ("&Paste\tCtrl+V", self._paste),
            ("C&lear\tDel", self._clear),
            ("&Insert Rows\tCtrl++", self._insert_rows),
            ("&Remove Rows\tCtrl+-", self._remove_rows),
            ("&Add a Column\u2026", self._add_column),
        ):
            self.menu.addAction(text, action)
        self.menu.insertSeparator(self.menu.actions()[4])
        study.changed.connect(self._refresh)
        study.loaded.connect(self.scrollToTop)  # to the new table's roles

    @property
    def cells(self) -> TableCells:
        assert self._cells is not None
        return self._cells

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.matches(_Keys.Paste):
            if event.type() == QEvent.Type.KeyPress:
                self._paste()
            event.accept()  # ahead of the screen's own shortcut, which pastes a whole table
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        with_control = event.modifiers() & Qt.KeyboardModifier.ControlModifier
        if event.matches(_Keys.Copy):
            self._copy()
        elif event.matches(_Keys.Cut):
            self._cut()
        elif event.matches(_Keys.Delete) or event.key() == Qt.Key.Key_Backspace:
            self._clear()
        elif with_control and event.key() in (Qt.Key.Key_Plus, Qt.Key.Key_Equal):
            self._insert_rows()
        elif with_control and event.key() == Qt.Key.Key_Minus:
            self._remove_rows()
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        row = self.rowAt(self.viewport().mapFromGlobal(event.globalPos()).y())
        by_mouse = event.reason() == QContextMenuEvent.Reason.Mouse
        if by_mouse and row > 0 and row not in self._selected_rows():
            self.selectRow(row)  # as when its number is right-clicked
        self.menu.popup(event.globalPos())

    def _selected(self) -> list[Index]:
        """In reading order, without the roles or other stocks' rows."""
        chosen = (i for i in self.selectedIndexes() if i.row() and i.row() not in self._hidden)
        return sorted(chosen, key=lambda index: (index.row(), index.column()))

    def _selected_rows(self) -> list[int]:
        return sorted({index.row() for index in self._selected()})

    def _copy(self) -> None:
        rows = groupby(self._selected(), lambda index: index.row())
        lines = ("\t".join(index.data() or "" for index in row) for _, row in rows)
        QApplication.clipboard().setText("\n".join(lines))

    def _cut(self) -> None:
        self._copy()
        self._clear()

    def _clear(self) -> None:
        emptied = dict.fromkeys(map(self.cells.place, self._selected()), "")
        with showing_errors(self, "The cells were not emptied."):
            self._study.edit(editing_cells(self._study.scenario, emptied))

    def _insert_rows(self) -> None:
        """As many as are selected, above them."""
        if rows := self._selected_rows():
            above = self.cells.row_number(rows[0])
            changes = inserting_rows(self._study.scenario, above, len(rows))
            self._study.apply(changes, f"You inserted {counted(len(rows), 'row')}.")

    def _remove_rows(self) -> None:
        if rows := [row for row in self._selected_rows() if not self.cells.is_new(row)]:
            changes = removing_rows(self._study.scenario, [*map(self.cells.row_number, rows)])
            self._study.apply(changes, f"You removed {counted(len(rows), 'row')}.")

    def _add_column(self) -> None:
        if heading := ask_text(self, "What is the new column's heading?", ""):
            with showing_errors(self, "No column was added."):
                changes = adding_column(self._study.scenario, heading)
                self._study.apply(changes, "You added a column.")

    def _adds_years(self, block: Cells) -> bool:
        """Next year's rows may be copied with their headings, and pasted into the New row."""
        roles, sheet = roles_of(self._study.scenario), self.cells.sheet
        at_the_end = self.cells.is_new(self.currentIndex().row())
        if not (at_the_end and "year" in roles and block[0] == sheet.names):
            return False
        year = roles.index("year")
        return set(sheet.cells(year)).isdisjoint(row[year] for row in block if len(row) > year)

    def _paste(self) -> None:
        with showing_errors(self, "Nothing was pasted."):
            block = pasted_cells(QApplication.clipboard().text())
            if len(block) > 1 and self._adds_years(block):
                block = block[1:]
            if len(block) > 1 and len(set(block[0]) & set(self.cells.sheet.names)) > 1:
                self.whole_table_pasted.emit()  # it starts with the names of the columns
            else:
                changes = editing_cells(self._study.scenario, placed := self._placed(block))
                rows = len({row for row, _ in placed})
                self._study.apply(changes, f"You pasted {counted(rows, 'row')}.")

    def _placed(self, block: Cells) -> dict[Place, str]:
        """From the top left of the selection on, past other stocks' rows.

        Whole rows start at the left, and a single cell fills the selection.
        """
        cells, selected, width = self.cells, self._selected(), max(map(len, block))
        if not selected:
            raise InputError("Click the cell where the first number belongs, and paste again.")
        if len(block) == width == 1:
            return dict.fromkeys(map(cells.place, selected), block[0][0])
        left = 0 if width == cells.columnCount() else selected[0].column()
        if width > (room := cells.columnCount() - left):
            raise InputError(
                f"The copied cells are {width} columns wide, but from this cell on the table has "
                f"{counted(room, 'column')}."
            )
        rows = (row for row in count(selected[0].row()) if row not in self._hidden)
        return {
            (cells.row_number(row), column): text
            for row, texts in zip(rows, block, strict=False)
            for column, text in enumerate(texts, left + 1)
        }

    def mark(self, assumed: Sequence[Assumed]) -> None:
        """Colors the columns that these are about."""
        self._assumed = assumed
        for column, choices in enumerate(self.columns):
            choices.mark([each.text for each in assumed if column in each.columns])

    def _refresh(self) -> None:
        study = self._study.scenario
        if not self.isVisible() or not study["table.rows"]:
            return
        sheet = sheet_of(study)
        if self._cells is None or not self._cells.follow():
            self._show_sheet(sheet)
        self._show_stock(sheet)
        measure = self.fontMetrics().horizontalAdvance
        for column, (role, unit) in enumerate(
            zip(roles_of(study), units_in_force(study), strict=True)
        ):
            self.columns[column].show_reading(role, unit)
            texts = [sheet.names[column], *(row[column] for row in sheet.rows[:20])]
            width = min(max(map(measure, texts)), digits(30))
            chosen = max(measure(ROLES[role]), measure(unit_in_words(unit)))
            self.setColumnWidth(column, max(width + digits(2), chosen + digits(6)))

    def _show_sheet(self, sheet: Sheet) -> None:
        cells = TableCells(self._study)
        self._hide_rows(set())  # Qt would keep them hidden in the next table
        self.setModel(cells)
        self._cells, self.columns = cells, [ColumnChoices(n, self._names) for n in sheet.names]
        for column, choices in enumerate(self.columns):
            choices.role_chosen.connect(partial(self._choose_role, column))
            choices.unit_chosen.connect(partial(self._choose_unit, column))
            self.setIndexWidget(cells.index(0, column), choices)
        self.setRowHeight(0, self.columns[0].needed_height)
        self.mark(self._assumed)
        if not sheet.rows:  # a template, ready to be typed into
            self.setCurrentIndex(cells.index(1, 0))
            self.setFocus()

    def _choose_role(self, column: int, role: str) -> None:
        before = self._study.scenario
        self._study.edit(before.changes_to(with_role(before, column, role)))

    def _choose_unit(self, column: int, unit: str) -> None:
        self._study.edit(reading_of(self._study.scenario).choosing_units({column: unit}))

    def _show_stock(self, sheet: Sheet) -> None:
        """Only the chosen stock's rows, so that they stand right under the roles."""
        try:
            others = set(range(len(sheet.rows))).difference(rows_of_stock(self._study.scenario))
        except InputError:  # none is chosen yet
            others = set()
        study = self._study.scenario
        # A row whose stock has been typed over stays in sight, so that it does not just vanish.
        stock = [k for k, role in enumerate(roles_of(study), 1) if role == "stock"]
        renamed = (
            {
                row
                for row, column in edited_cells(study)
                if column in stock and self.cells.row_of(row) not in self._hidden
            }
            if study["table.stock"] == self._stock
            else set()
        )
        self._stock = study["table.stock"]
        numbers = {sheet.row_numbers[place] for place in others} - renamed
        self._hide_rows(set(map(self.cells.row_of, numbers)))

    def _hide_rows(self, others: set[int]) -> None:
        if changed := others ^ self._hidden:
            self.setUpdatesEnabled(False)
            for row in changed:
                self.setRowHidden(row, row in others)
            is_another_stock = self.currentIndex().row() in others or not self._hidden
            self._hidden = others
            self.setUpdatesEnabled(True)
            if is_another_stock or not self.currentIndex().isValid():
                self.scrollToTop()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()
