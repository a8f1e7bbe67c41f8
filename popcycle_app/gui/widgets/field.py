"""What every field does: it shows its document, and sends edits back to it."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QWidget

from popcycle_app.gui.state.document import Document
from popcycle_app.gui.widgets.basics import tooltip
from popcycle_app.scenario.inputs import Input, Number, Values


def input_tooltip(item: Input) -> str:
    limits = f"Allowed: {item.allowed()}." if isinstance(item, Number) else ""
    manual = f"Label {item.manual} in the original manual. " if item.manual else ""
    return tooltip(item.help, limits, f"{manual}In files: {item.key}")


def describe(widget: QWidget, item: Input, caption: str = "") -> None:
    widget.setToolTip(input_tooltip(item))
    widget.setAccessibleName(f"{item.heading} {caption}".strip())


def handle_undo_key(event: QKeyEvent, document: Document) -> bool:
    """The document has the one history; a text box's own would disagree with it."""
    keys = QKeySequence.StandardKey
    for key, action in ((keys.Undo, document.undo), (keys.Redo, document.redo)):
        if event.matches(key):
            action()
            return True
    return False


class Field(QWidget):
    def __init__(self, document: Document, key: str) -> None:
        super().__init__()
        self.document, self.key = document, key
        self.keys: tuple[str, ...] = (key,)

    @property
    def item(self) -> Any:
        return self.document.scenario.schema.find(self.key)

    @property
    def unit(self) -> str:
        return self.item.unit_shown

    def drop_caption(self) -> None:
        """It is in a table, whose rows and columns name it."""

    def show_values(self, values: Values, problems: Mapping[str, str]) -> None:
        raise NotImplementedError
