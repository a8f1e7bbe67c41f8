"""Choices, switches and notes, and the field that suits each kind of input."""

from collections.abc import Callable, Mapping

from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QCheckBox, QPlainTextEdit, QSizePolicy

from popcycle_app.gui.state.document import Document
from popcycle_app.gui.widgets.basics import Combo, across, down
from popcycle_app.gui.widgets.cells import LineField, ListField, SeriesField
from popcycle_app.gui.widgets.field import Field, describe, handle_undo_key
from popcycle_app.gui.widgets.schedule_editor import ScheduleField
from popcycle_app.models.registry import MODELS
from popcycle_app.scenario.inputs import Choice, Numbers, Switch, Text, Values
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.scenario.schedules import Schedule

Options = Callable[[Scenario], Mapping[str, str]]
HEADING = "\t"  # an option whose value starts with this heads a group; no cell can hold one


class ChoiceField(Field):
    """`options` and `changes_for` serve choices that depend on the scenario."""

    def __init__(
        self,
        document: Document,
        key: str,
        options: Options | None = None,
        changes_for: Callable[[str], Values] | None = None,
    ) -> None:
        super().__init__(document, key)
        self._options = options or (lambda _: self.item.options)
        self._changes_for = changes_for or self._with_follow_up
        self._listed: Mapping[str, str] = {}
        self.box = Combo()
        describe(self.box, self.item)
        self.box.activated.connect(self._chosen)
        self.setLayout(across(self.box))
        self.setFocusProxy(self.box)

    def _with_follow_up(self, choice: str) -> Values:
        model = MODELS.get(self.document.scenario.schema.name)
        changes = {self.key: choice}
        return {
            **changes,
            **(model.follow_up({**self.document.values, **changes}) if model else {}),
        }

    def _chosen(self) -> None:
        if (choice := self.box.currentData()) is None:  # a heading, typed in full
            self.show_values(self.document.values, {})
        else:
            self.document.edit(self._changes_for(choice))

    def show_values(self, values: Values, problems: Mapping[str, str]) -> None:
        options = {**self._options(self.document.scenario)}
        options.setdefault(values[self.key], values[self.key])
        if options != self._listed:
            self._listed = options
            self.box.clear()
            for value, text in options.items():
                if value.startswith(HEADING):
                    self.box.add_heading(text)
                else:
                    self.box.addItem(text, value)
        self.box.setCurrentIndex(self.box.findData(values[self.key]))

    def show_differing(self) -> None:
        self.box.setPlaceholderText("differs")
        self.box.setCurrentIndex(-1)


class SwitchField(Field):
    def __init__(self, document: Document, key: str) -> None:
        super().__init__(document, key)
        self.box = QCheckBox(self.item.label)
        describe(self.box, self.item)
        self.box.clicked.connect(self._clicked)
        self.setLayout(across(self.box, margin=1))

    def drop_caption(self) -> None:
        self.box.setText("")

    def _clicked(self) -> None:
        self.document.edit({self.key: self.box.isChecked()})

    def show_values(self, values: Values, problems: Mapping[str, str]) -> None:
        self.box.setChecked(values[self.key])


class _NotesBox(QPlainTextEdit):
    def __init__(self, document: Document) -> None:
        super().__init__(tabChangesFocus=True)
        self._document = document
        self.setObjectName("cell")
        self.setAcceptDrops(False)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not handle_undo_key(event, self._document):
            super().keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._document.end_typing()
        super().focusOutEvent(event)


class NotesField(Field):
    def __init__(self, document: Document, key: str) -> None:
        super().__init__(document, key)
        self.box = _NotesBox(document)
        self.box.setPlaceholderText(self.item.help)
        self.box.setMinimumHeight(4 * self.fontMetrics().lineSpacing())
        self.box.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Ignored)
        describe(self.box, self.item)
        self.box.textChanged.connect(self._typed)
        self.setLayout(down(self.box))

    def _typed(self) -> None:
        self.document.edit({self.key: self.box.toPlainText()}, self)

    def show_values(self, values: Values, problems: Mapping[str, str]) -> None:
        if self.document.active_editor is not self and values[self.key] != self.box.toPlainText():
            self.box.blockSignals(True)
            self.box.setPlainText(values[self.key])
            self.box.blockSignals(False)


def field_for(document: Document, key: str) -> Field:
    item = document.scenario.schema.find(key)
    if isinstance(item, Choice):
        return ChoiceField(document, key)
    if isinstance(item, Schedule):
        return ScheduleField(document, key)
    if isinstance(item, Switch):
        return SwitchField(document, key)
    if isinstance(item, Text) and item.lines:
        return NotesField(document, key)
    if isinstance(item, Numbers) and (item.captions or item.presets):
        return ListField(document, key) if item.captions else SeriesField(document, key)
    return LineField(document, key)
