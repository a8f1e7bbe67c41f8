"""A basin's populations as columns, with a row for each input that differs between them."""

from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QGridLayout, QMenu, QPushButton, QToolButton, QWidget

from popcycle_app.gui.actions.populations import Populations
from popcycle_app.gui.state.document import Document
from popcycle_app.gui.widgets.basics import (
    GAP,
    across,
    digits,
    down,
    escape_mnemonics,
    label,
    scrolling,
)
from popcycle_app.gui.widgets.field import Field
from popcycle_app.gui.widgets.fields import field_for
from popcycle_app.gui.widgets.searching import InputFinder
from popcycle_app.models.life_cycle.basin import editing as basin_editing
from popcycle_app.models.life_cycle.inputs.schema import MAY_DIFFER, SCHEMA
from popcycle_app.models.populations import Population, populations, with_names
from popcycle_app.scenario.inputs import Input, Numbers, Values
from popcycle_app.scenario.overrides import value_in
from popcycle_app.scenario.ranges import RANGE, Range
from popcycle_app.scenario.schedules import Schedule

_HINT = "A box in this table changes one population. Every input below it changes them all."
_ROW_GAP = 3


def _width(item: Input) -> float:
    """In digits. Shares need less room than counts."""
    if isinstance(item, Numbers):
        return len(item.captions) * (4.8 if item.shares else 7)
    return 22 if isinstance(item, Schedule) else 14


class PopulationsTable(QFrame):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.setObjectName("card")
        self._document, self._actions = document, Populations(self, document)
        self.fields: dict[str, Field] = {}
        self._shape: object = None
        self._area, self._reason = scrolling(QWidget()), label("", "wrong", wrap=True)
        self._area.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        by_name = {
            item.heading: item for item in MAY_DIFFER if not isinstance(item, Schedule | Range)
        }
        self.adder = InputFinder("Let another input differ: type its name", by_name)
        self.adder.missed.connect(self._say)
        self.adder.chosen.connect(self._let_differ)
        top = across(label("Populations", "heading"), label(_HINT, "quiet"), None)
        self._names, self._alike = down(gap=_ROW_GAP), down(gap=_ROW_GAP)  # these never scroll
        table = across(self._names, self._area, self._alike, grow=self._area)
        self.setLayout(down(top, table, self._reason, self.adder, gap=4, margin=GAP))

    def _let_differ(self, key: str) -> None:
        self.adder.clear()
        self._document.edit(basin_editing.letting_differ(self._document.scenario.values, key))

    def _head(self, population: Population) -> QPushButton:
        made = QPushButton(escape_mnemonics(population.name[:30]))
        made.setMenu(menu := QMenu(made))
        menu.addAction("&Rename\u2026", partial(self._actions.rename, population))
        menu.addAction("Re&move", partial(self._actions.remove, population))
        return made

    def _alike_button(self, key: str) -> QToolButton:
        made = QToolButton(autoRaise=True)
        made.setText("Make alike")
        made.setToolTip("Give every population the first one's value.")
        made.clicked.connect(lambda: self._document.edit(basin_editing.making_alike(key)))
        return made

    def _build(self, each: list[Population], keys: list[str]) -> None:
        grid, self.fields = QGridLayout(table := QWidget()), {}
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(_ROW_GAP)
        for column, population in enumerate(each):
            grid.addWidget(self._head(population), 0, column)
            grid.setColumnStretch(column, 1)
        for row, key in enumerate(keys, 1):
            item = SCHEMA.by_key[key]
            for column, population in enumerate(each):
                field = self.fields[population.prefix + key] = field_for(
                    self._document, population.prefix + key
                )
                field.setMinimumWidth(digits(_width(item)))
                field.drop_caption()
                grid.addWidget(field, row, column)
        if old := self._area.takeWidget():
            old.deleteLater()  # one of its buttons may still be at work
        self._area.setWidget(table)
        table.setAutoFillBackground(False)
        self._area.viewport().setAutoFillBackground(False)
        bar = self._area.horizontalScrollBar().sizeHint().height()
        names = [QWidget(), *(label(SCHEMA.by_key[key].heading) for key in keys)]
        buttons = [QWidget(), *map(self._alike_button, keys)]
        for side, parts in ((self._names, names), (self._alike, buttons)):
            while gone := side.takeAt(0):
                if widget := gone.widget():
                    widget.hide()
                    widget.deleteLater()
            for part in parts:
                side.addWidget(part)
            side.addStretch(1)
        for row, beside in enumerate(zip(names, buttons, strict=True)):
            cells: list[Any] = [grid.itemAtPosition(row, k) for k in range(len(each))]
            parts = [*beside, *(cell.widget() for cell in cells)]
            height = max(0, *(part.sizeHint().height() for part in parts))
            for part in parts:
                part.setFixedHeight(height)
        grid.setRowStretch(len(keys) + 1, 1)
        self._area.setFixedHeight(table.sizeHint().height() + bar)

    def refresh(self) -> None:
        accepted, problems = self._document.scenario.values, self._document.problems
        each = populations(accepted)
        self.setVisible(bool(each))
        differing = basin_editing.differing_keys(accepted) if each else []
        keys = list(dict.fromkeys(key.removeprefix(RANGE) for key in differing))  # a box has both
        if (shape := ([own[:2] for own in each], keys)) != self._shape:
            self._shape = shape
            self._build(each, keys)
        held = self._document.values
        values: Values = {key: value_in(held, key) for key in self.fields}
        for field in self.fields.values():
            field.show_values(values, problems)
        reasons = [with_names(problems[key], accepted) for key in self.fields if key in problems]
        self._say("\n".join(dict.fromkeys(reasons)))

    def _say(self, reason: str) -> None:
        self._reason.setText(reason)
        self._reason.setHidden(not reason)
