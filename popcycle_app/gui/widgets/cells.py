"""Fields that are typed into: numbers, lists of numbers and lines of text."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QContextMenuEvent, QKeyEvent
from PySide6.QtWidgets import QGridLayout, QLineEdit, QMenu

from popcycle_app.analysis.variables import variables_of
from popcycle_app.common.errors import InputError
from popcycle_app.gui.state.document import Document, WrongEntry
from popcycle_app.gui.widgets.basics import Combo, across, digits, label, tooltip
from popcycle_app.gui.widgets.field import Field, describe, handle_undo_key, input_tooltip
from popcycle_app.gui.widgets.range_editor import offer_range, range_in_force
from popcycle_app.gui.widgets.schedule_editor import offer_schedule, schedule_in_force
from popcycle_app.models.registry import MODELS
from popcycle_app.scenario.inputs import Number, Values
from popcycle_app.scenario.ranges import RANGE_OR_CV
from popcycle_app.scenario.scenario import Scenario, is_model_input
from popcycle_app.scenario.schedules import schedule_key

CELL_GAP = 4


class Cell(QLineEdit):
    def __init__(self, field: "CellsField", key: str, caption: str = "") -> None:
        super().__init__()
        self.field, self.key, self._marked = field, key, ("", "")
        self.setObjectName("cell")
        self.setProperty("wrong", False)
        self.setAcceptDrops(False)  # a dropped file is for the window
        item = field.document.scenario.schema.find(key)
        describe(self, item, caption)
        if isinstance(item, Number):
            self.setAlignment(Qt.AlignmentFlag.AlignRight)
            self.setPlaceholderText(item.blank)
        self.textEdited.connect(self._typed)
        self.editingFinished.connect(field.document.end_typing)

    def _typed(self) -> None:
        self.field.take(self)

    def show_text(self, text: str, wrong: bool) -> None:
        if self.field.document.active_editor is not self and text != self.text():
            self.setText(text)
            self.setCursorPosition(0)
        if wrong != self.property("wrong"):
            self.setProperty("wrong", wrong)
            self.style().polish(self)

    def mark(self, schedule: str, span: str) -> None:
        """With a schedule or a range, the number in its box is not the whole story."""
        if (schedule, span) != self._marked:
            self._marked = schedule, span
            self.setProperty("scheduled", bool(schedule))
            self.setProperty("ranged", bool(span))
            self.style().polish(self)
            changes = tooltip(schedule, span and f"{span.capitalize()}. {RANGE_OR_CV}")
            self.setToolTip(
                changes + input_tooltip(self.field.document.scenario.schema.find(self.key))
            )

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.field.document.drop_problems()
        elif not handle_undo_key(event, self.field.document):
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu, document = QMenu(self), self.field.document
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        offer_range(menu, self.window(), document, self.key)
        if (schedule := schedule_key(self.key)) in document.scenario:
            offer_schedule(menu, self.window(), document, schedule)
            if len(document.scenario[schedule]) == 1:  # of several, none can move far alone
                ask = partial(document.explore_requested.emit, "limit", f"{schedule}[1][1]")
                menu.addAction("Find the Break-even &Year of Its Change", ask)
        if name := self._variable_name():
            for text, kind in (("&Sweep This Input", "sweep"), ("Find Its &Break-even", "limit")):
                menu.addAction(text, partial(document.explore_requested.emit, kind, name))
            menu.addSeparator()
        for text, action in (("Cu&t", self.cut), ("&Copy", self.copy), ("&Paste", self.paste)):
            menu.addAction(text, action)
        menu.popup(event.globalPos())

    def _variable_name(self) -> str:
        scenario, cells = self.field.document.scenario, self.field.cells[self.key]
        item = scenario.schema.find(self.key)
        if scenario.schema.name not in MODELS or not is_model_input(item.key):
            return ""
        variables = variables_of(scenario, item) if isinstance(item, Number) else []
        fits = len(variables) == len(cells) or getattr(item, "last_is_optional", False)
        return (
            variables[place].name if fits and (place := cells.index(self)) < len(variables) else ""
        )


class CellsField(Field):
    """Values that are typed into one or more boxes."""

    cells: dict[str, list[Cell]]

    def texts_of(self, key: str, value: Any) -> Sequence[str]:
        item: Any = self.document.scenario.schema.find(key)
        return [item.shown_one(number) for number in value]

    def value_of(self, key: str, texts: Sequence[str]) -> Any:
        item: Any = self.document.scenario.schema.find(key)
        return [item.parse_one(text) for text in texts]

    def show_differing(self) -> None:
        self.show_instead("differs")

    def show_instead(self, text: str) -> None:
        for cells in self.cells.values():
            for cell in cells:
                cell.show_text(text if len(cells) == 1 else "\u2026", False)

    def take(self, cell: Cell) -> None:
        cells = self.cells[cell.key]
        texts, place = [each.text() for each in cells], cells.index(cell)
        pasted = re.split(r"\r?\n|\t", cell.text().strip())
        if 1 < len(pasted) <= len(cells) - place:  # a range from a spreadsheet
            texts[place : place + len(pasted)] = pasted
            cell.setText(pasted[0])
        try:
            self.document.edit({cell.key: self.value_of(cell.key, texts)}, cell)
        except InputError as error:
            self.document.refuse(cell.key, WrongEntry(error.reason, texts), cell)

    def show_values(self, values: Values, problems: Mapping[str, str]) -> None:
        for key, cells in self.cells.items():
            wrong = self.document.wrong.get(key)
            texts = wrong.texts if wrong else self.texts_of(key, values[key])
            for cell, text in zip(cells, texts, strict=False):
                cell.show_text(text, key in problems)
            if cells:
                cells[0].mark(
                    schedule_in_force(self.document, key), range_in_force(self.document, key)
                )


class LineField(CellsField):
    """One box. `like` gives the input whose unit it takes, where that depends on another field."""

    def __init__(
        self, document: Document, key: str, like: Callable[[Scenario], Number] | None = None
    ) -> None:
        super().__init__(document, key)
        self._like = like
        self.cells = {key: [Cell(self, key)]}
        self.setLayout(across(*self.cells[key]))
        self.setFocusProxy(self.cells[key][0])

    @property
    def unit(self) -> str:
        return self._like(self.document.scenario).unit_shown if self._like else super().unit

    def texts_of(self, key: str, value: Any) -> Sequence[str]:
        if self._like:
            return [self._like(self.document.scenario).shown_one(value)]
        blank = isinstance(self.item, Number) and self.item.is_blank(value)
        return ["" if blank else self.item.shown(value)]

    def value_of(self, key: str, texts: Sequence[str]) -> Any:
        if self._like:
            return self._like(self.document.scenario).parse_one(texts[0])
        return self.item.parse(texts[0]) if isinstance(self.item, Number) else texts[0]


class ListField(CellsField):
    """A captioned box for each number."""

    def __init__(self, document: Document, key: str) -> None:
        super().__init__(document, key)
        self.cells = {key: [Cell(self, key, caption) for caption in self.item.captions]}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setHorizontalSpacing(CELL_GAP)
        grid.setVerticalSpacing(0)
        for k, (caption, cell) in enumerate(zip(self.item.captions, self.cells[key], strict=True)):
            grid.addWidget(label(caption, "quiet", larger=-1), 0, k, Qt.AlignmentFlag.AlignHCenter)
            grid.addWidget(cell, 1, k)
            cell.setMinimumWidth(digits(4))
        self.setFocusProxy(self.cells[key][0])

    def texts_of(self, key: str, value: Any) -> Sequence[str]:
        return [*super().texts_of(key, value), "0"]  # for a last box that the list leaves out

    def value_of(self, key: str, texts: Sequence[str]) -> Any:
        if self.item.last_is_optional and not self.item.parse_one(texts[-1].strip() or "0"):
            texts = texts[:-1]  # so that older versions can still open the file
        return super().value_of(key, texts)


class SeriesField(LineField):
    """A list of any length, typed, pasted or picked from those that ship."""

    def __init__(self, document: Document, key: str) -> None:
        super().__init__(document, key)
        self._presets = self.item.presets()
        self.box = Combo()
        self.box.addItems(list(self._presets))
        self.box.setPlaceholderText("Your own")
        describe(self.box, self.item, "to pick")
        self.box.textActivated.connect(self._picked)
        row: Any = self.layout()
        row.setSpacing(CELL_GAP)
        row.insertWidget(0, self.box)
        self.box.setMinimumWidth(digits(15))

    def _picked(self, name: str) -> None:
        self.document.edit({self.key: self._presets[name]})

    def show_values(self, values: Values, problems: Mapping[str, str]) -> None:
        super().show_values(values, problems)
        series = [*self._presets.values(), values[self.key]]
        found = series.index(values[self.key])
        self.box.setCurrentIndex(found if found < len(self._presets) else -1)
