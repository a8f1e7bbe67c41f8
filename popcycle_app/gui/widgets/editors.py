"""Typing into tables, whose cells hold their text until they are left, and what Enter does."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QAbstractItemView,
    QApplication,
    QLineEdit,
    QPushButton,
    QStyledItemDelegate,
    QToolButton,
    QWidget,
)


def commit_editors(window: QWidget) -> None:
    """Take whatever is being typed into a table, as if Enter had been pressed."""
    for view in window.findChildren(QAbstractItemView):
        editing = view.state() == QAbstractItemView.State.EditingState
        if editing and (editor := view.indexWidget(view.currentIndex())):
            view.commitData(editor)
            view.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)


def is_enter(event: QEvent) -> bool:
    return isinstance(event, QKeyEvent) and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)


def press_focused_button(event: QKeyEvent) -> bool:
    """Enter presses the button that has the focus. Outside a dialog, Qt knows only Space."""
    focused = QApplication.focusWidget()
    if not (is_enter(event) and isinstance(focused, QPushButton | QToolButton)):
        return False
    if focused.menu():
        focused.showMenu()
    else:
        focused.click()
    return True


class _CellEditors(QStyledItemDelegate):
    block_pasted = Signal()

    def createEditor(self, *arguments: Any) -> QWidget:
        editor = super().createEditor(*arguments)
        if isinstance(editor, QLineEdit):
            editor.textEdited.connect(partial(self._look_for_a_block, editor))
        return editor

    def _look_for_a_block(self, editor: QWidget, text: str) -> None:
        """Left in one cell, 640 and 855 would be read as 640,855."""
        if re.search(r"[\t\r\n]", text.strip()):
            self.closeEditor.emit(editor, self.EndEditHint.RevertModelCache)
            self.block_pasted.emit()


class SpreadsheetKeys(QObject):
    """Enter moves down, and a block that is pasted into an open cell goes to `paste`."""

    def __init__(self, view: QAbstractItemView, paste: Callable[[], None]) -> None:
        super().__init__(view)
        self._view, editors = view, _CellEditors(view)
        view.installEventFilter(self)
        view.setItemDelegate(editors)
        editors.closeEditor.connect(self._editor_closed)
        editors.block_pasted.connect(paste, Qt.ConnectionType.QueuedConnection)

    def eventFilter(self, _view: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.KeyPress or not is_enter(event):
            return False
        if self._view.hasFocus():  # and not one of its editors, which will close first
            self._move_down()
        return True

    def _editor_closed(self, _editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        if hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache:
            self._move_down()

    def _move_down(self) -> None:
        down = QKeyEvent(QEvent.Type.KeyPress, Qt.Key.Key_Down, Qt.KeyboardModifier.NoModifier)
        self._view.keyPressEvent(down)
