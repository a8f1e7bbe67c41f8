"""Changing an input over time: a small table of years and values beside a picture of it."""

import re
from collections.abc import Mapping
from functools import partial
from itertools import chain, count, repeat
from typing import Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QBrush, QColor, QKeyEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QApplication,
    QHeaderView,
    QMenu,
    QPushButton,
    QSizePolicy,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from popcycle_app.common.errors import InputError, quoted
from popcycle_app.common.views import INK, YEAR, Chart, Trace, View
from popcycle_app.gui.state.document import Document
from popcycle_app.gui.widgets.basics import (
    ElidedLabel,
    across,
    button,
    digits,
    down,
    escape_mnemonics,
    label,
)
from popcycle_app.gui.widgets.dialogs import FormDialog
from popcycle_app.gui.widgets.editors import SpreadsheetKeys, press_focused_button
from popcycle_app.gui.widgets.field import Field
from popcycle_app.gui.widgets.plot import Plot
from popcycle_app.models.life_cycle.basin.editing import letting_differ, making_alike
from popcycle_app.models.life_cycle.basin.inputs import may_differ
from popcycle_app.models.populations import differs, is_basin, populations, with_names
from popcycle_app.models.registry import model_of
from popcycle_app.scenario.inputs import Number, Values, changed
from popcycle_app.scenario.overrides import split_key, value_in
from popcycle_app.scenario.schedules import SECTION, Schedule, ScheduleError, schedule_key

_MOST_NAMED = 3
_WRONG = QColor(211, 47, 47, 90)
_HINT = (
    "The base value holds until the first year listed. Between listed years the value follows a "
    "straight line, and after the last it stays. For a later sudden change, list the year "
    "before it too. Paste two columns from Excel, or one into the chosen column."
)


class ScheduleDialog(FormDialog):
    """In a basin it changes one population's schedule or, with `for_all`, every one's."""

    def __init__(self, parent: QWidget, document: Document, item: Schedule, for_all: bool) -> None:
        v = document.scenario.values
        title, others = with_names(item.label, v), dict[str, Any]()
        if is_basin(v) and may_differ(item.key) and not split_key(item.key)[0]:
            title += ", every population" if for_all else f", {populations(v)[0].name}"
            others |= making_alike(item.key) if for_all else letting_differ(v, item.key)
        self._document, self._item = document, item
        self.grid, self.plot = QTableWidget(0, 2), Plot()
        self.grid.setHorizontalHeaderLabels(["Year", f"Value ({item.of.unit_shown})"])
        self.grid.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.grid.setAccessibleName(item.label)
        self.grid.setFixedWidth(digits(34))
        self.plot.setMinimumSize(digits(52), digits(34))
        tools = across(
            button("Paste", self._paste),
            button("Remove row", self._remove),
            button("Clear", lambda: self._fill([])),
            gap=4,
        )
        parts = across(down(self.grid, tools, grow=self.grid), self.plot, grow=self.plot)
        body = down(label(_HINT, "quiet", wrap=True), parts, grow=parts)
        super().__init__(
            parent,
            title,
            body,
            lambda: document.apply({item.key: self._pairs(), **others}, "Done"),
        )
        for each in self.findChildren(QPushButton):
            each.setAutoDefault(False)  # Enter belongs to the table
            each.setDefault(False)
        QShortcut(QKeySequence.StandardKey.Paste, self.grid, self._paste)
        QShortcut(
            QKeySequence.StandardKey.Delete,
            self.grid,
            self._remove,
            context=Qt.ShortcutContext.WidgetShortcut,
        )
        SpreadsheetKeys(self.grid, self._paste)
        self.grid.itemChanged.connect(self._changed)
        self._fill(
            [
                [str(year), item.of.shown_one(x)]
                for year, x in value_in(document.scenario.values, item.key)
            ]
        )
        self.grid.setCurrentCell(len(self._texts()), 0)
        self.grid.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not press_focused_button(event):
            super().keyPressEvent(event)

    def _cell(self, row: int, column: int) -> QTableWidgetItem:
        if (cell := self.grid.item(row, column)) is None:
            self.grid.setItem(row, column, cell := QTableWidgetItem())
            cell.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        return cell

    def _texts(self) -> list[list[str]]:
        """Without the empty rows at the end."""
        items = [[self.grid.item(row, k) for k in (0, 1)] for row in range(self.grid.rowCount())]
        rows = [[cell.text().strip() if cell else "" for cell in row] for row in items]
        while rows and not any(rows[-1]):
            rows.pop()
        return rows

    def _fill(self, rows: list[list[str]]) -> None:
        self.grid.blockSignals(True)
        self.grid.setRowCount(len(rows))
        for row, texts in enumerate(rows):
            for column, text in enumerate(texts):
                self._cell(row, column).setText(text)
        self._changed()

    def _wrong_cells(self) -> list[ScheduleError]:
        errors, latest, kinds = [], None, (self._item.column(0), self._item.column(1))
        for row, texts in enumerate(self._texts()):
            for column, (kind, text) in enumerate(zip(kinds, texts, strict=True)):
                try:
                    number = kind.clean_one(kind.parse_one(text))
                except InputError:
                    reason = f"must be {kind.allowed()}" + (f", not {quoted(text)}" if text else "")
                else:
                    if column or latest is None or number > latest:
                        latest = latest if column else number
                        continue
                    reason = f"must be later than {latest}"
                errors.append(ScheduleError(reason, self._item.key, row, column))
        return errors

    def _pairs(self) -> Any:
        if errors := self._wrong_cells():
            more = f". In all, {len(errors)} cells are marked" if len(errors) > 1 else ""
            raise InputError(errors[0].reason + more)
        kinds = self._item.column(0), self._item.column(1)
        return self._item.clean(
            [list(map(Number.parse_one, kinds, texts)) for texts in self._texts()]
        )

    def _changed(self) -> None:
        self.grid.blockSignals(True)
        self.grid.setRowCount(max(len(self._texts()) + 1, self.grid.currentRow() + 1, 4))
        for row, column in np.ndindex(self.grid.rowCount(), 2):
            self._cell(row, column).setBackground(QBrush())
        try:
            self._draw(self._pairs())
            self.complain("")
        except InputError as error:
            self.complain(error)
            for wrong in self._wrong_cells():
                self._cell(*wrong.cell).setBackground(_WRONG)
        self.plot.fade(not self.reason.isHidden())
        self.grid.blockSignals(False)

    def _draw(self, pairs: Any) -> None:
        scenario, of = self._document.scenario, self._item.of
        prefix, key = split_key(self._item.key)
        own = next(
            (p.values for p in populations(scenario.values) if p.prefix == prefix), scenario.values
        )
        values = model_of(scenario).over_time(changed(own, {key: pairs}), of.key)
        years = scenario["setup.first_year"] + np.arange(len(values))
        traces = [Trace(of.label, years, values)]
        traces += [Trace("", *zip(*pairs, strict=True), "points", INK)] if pairs else []  # type: ignore[call-arg, arg-type]
        self.plot.show_view(View(self._item.label, Chart(YEAR, of.heading, traces)))

    def _paste(self) -> None:
        lines = [line.split("\t") for line in QApplication.clipboard().text().rstrip().splitlines()]
        if lines and all(re.match(r"\s*([^\W\d]|%|$)", text) for text in lines[0]):
            lines = lines[1:]  # a heading
        rows = self._texts()
        start = min(max(self.grid.currentRow(), 0), len(rows))
        if all(len(line) == 1 for line in lines):
            column = [line[0] for line in lines]
            if self.grid.currentColumn() == 0:
                values = chain((texts[1] for texts in rows[start:]), repeat(""))
                lines = [[year, value] for year, value in zip(column, values, strict=False)]
            else:
                lines = self._with_years(rows, start, column)
        pasted = [[*line, ""][:2] for line in lines[: self._item.most + 1]]
        self._fill([*rows[:start], *pasted, *rows[start + len(pasted) :]])

    def _with_years(self, rows: list[list[str]], start: int, column: list[str]) -> list[list[str]]:
        """Values take the years beside them or, where there are none, the years that follow."""
        paired, year = [], self._document.scenario["setup.first_year"] - 1
        for row, value in zip(count(), [*(texts[1] for texts in rows[:start]), *column]):
            given = rows[row][0] if row < len(rows) else ""
            year = int(given) if given.isascii() and given.isdigit() else year + 1
            paired.append([str(year), value])
        return paired[start:]

    def _remove(self) -> None:
        chosen = {index.row() for index in self.grid.selectedIndexes()}
        self._fill([texts for row, texts in enumerate(self._texts()) if row not in chosen])


def schedule_in_force(document: Document, key: str) -> str:
    """What to say beside an input that has a schedule. Otherwise it is empty."""
    values, key = document.values, schedule_key(key)
    if key not in document.scenario:
        return ""
    if differs(values, key):
        names = [each.name for each in populations(values) if each.values[key]]
        return f"A schedule takes over from this in {', '.join(names)}." if names else ""
    if not (pairs := value_in(values, key)):
        return ""
    shown = document.scenario.schema.find(key).shown(pairs[:_MOST_NAMED])
    more = ", and so on" if len(pairs) > _MOST_NAMED else ""
    return f"A schedule takes over from this: {shown}{more}."


def edit_schedule(parent: QWidget, document: Document, key: str, *, for_all: bool = False) -> None:
    item: Any = document.scenario.schema.find(key)
    ScheduleDialog(parent, document, item, for_all).run()


def offer_schedule(menu: QMenu, parent: QWidget, document: Document, key: str) -> None:
    """The box of an input that a basin's populations share asks whose schedule it is to be."""
    v, edit = document.scenario.values, partial(edit_schedule, parent, document)
    shared = not split_key(key)[0] and not differs(v, key.removeprefix(SECTION))
    if not (is_basin(v) and shared and may_differ(key)):
        menu.addAction("Change over T&ime\u2026", partial(edit, key))
        return
    choices = menu.addMenu("Change over T&ime")
    choices.addAction("In &Every Population\u2026", partial(edit, key, for_all=True))
    for each in populations(v):
        choices.addAction(
            f"In {escape_mnemonics(each.name)}\u2026", partial(edit, each.prefix + key)
        )


class ScheduleField(Field):
    def __init__(self, document: Document, key: str) -> None:
        super().__init__(document, key)
        self._text, self._caption = ElidedLabel(), f"{self.item.of.heading}: "
        self._text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        change = button("Change\u2026", lambda: edit_schedule(self.window(), document, key))
        self.setLayout(across(self._text, change, grow=self._text))
        self.setFocusProxy(change)

    def drop_caption(self) -> None:
        self._caption = ""

    def show_values(self, values: Values, problems: Mapping[str, str]) -> None:
        self._text.say(
            with_names(self._caption, values) + (self.item.shown(values[self.key][:20]) or "none")
        )
