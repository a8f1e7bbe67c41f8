"""Questions, messages and file choosers."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import QStandardPaths, Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QInputDialog,
    QLayout,
    QMessageBox,
    QWidget,
)

from popcycle_app.common.errors import InputError, as_sentence
from popcycle_app.common.files import exists
from popcycle_app.common.paths import SCENARIO_SUFFIXES, TABLE_SUFFIXES
from popcycle_app.gui.state.document import Document
from popcycle_app.gui.state.preferences import preference, remember
from popcycle_app.gui.widgets.basics import down, label

SCENARIO_FILES = f"Scenarios (*{' *'.join(SCENARIO_SUFFIXES)})"
OWN_FILES = f"Scenarios and saved tables (*{' *'.join(SCENARIO_SUFFIXES)} *.popdata)"
TABLE_FILES = f"Tables (*{' *'.join(TABLE_SUFFIXES)})"
Role = QMessageBox.ButtonRole


def message_box(parent: QWidget | None, text: str) -> QMessageBox:
    box = QMessageBox(QMessageBox.Icon.Warning, "PopCycle", text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    return box


def ask(parent: QWidget, text: str, answers: Mapping[str, Role]) -> Role:
    """The role of the answer chosen. The first is the default, and Escape gives the last."""
    box = message_box(parent, text)
    buttons = [box.addButton(answer, role) for answer, role in answers.items()]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    box.exec()
    box.deleteLater()
    return box.buttonRole(box.clickedButton() or buttons[-1])


def tell(parent: QWidget, text: str) -> None:
    ask(parent, text, {"OK": Role.AcceptRole})


def confirm(parent: QWidget, text: str, yes: str) -> bool:
    return ask(parent, text, {yes: Role.AcceptRole, "Cancel": Role.RejectRole}) == Role.AcceptRole


def confirm_loss(parent: QWidget, text: str, yes: str) -> bool:
    """Enter and Escape both cancel."""
    box = message_box(parent, text)
    agree = box.addButton(yes, Role.DestructiveRole)
    box.setDefaultButton(box.addButton("Cancel", Role.RejectRole))
    box.exec()
    box.deleteLater()
    return box.clickedButton() is agree


def entries_are_valid(parent: QWidget, document: Document) -> bool:
    """If not, says so: the last accepted value must not stand in for a marked one."""
    if problem := document.first_problem:
        tell(parent, f"Fix the marked entry first.\n\n{problem}")
    return not problem


@contextmanager
def showing_errors(parent: QWidget, outcome: str) -> Iterator[None]:
    """Bad input inside the block ends it with a message."""
    try:
        yield
    except InputError as error:
        tell(parent, f"{outcome}\n\n{error}")


def choose(parent: QWidget, text: str, options: Sequence[str]) -> str | None:
    dialog = QInputDialog(parent)
    dialog.setWindowTitle("PopCycle")
    dialog.setLabelText(text)
    dialog.setOption(QInputDialog.InputDialogOption.UseListViewForComboBoxItems)
    dialog.setComboBoxItems(list(options))
    chosen = dialog.textValue() if dialog.exec() else None
    dialog.deleteLater()
    return chosen


def _chosen_paths(dialog: QFileDialog) -> list[Path]:
    paths = [Path(name) for name in dialog.selectedFiles()] if dialog.exec() else []
    dialog.deleteLater()
    if paths:
        remember(folder=str(paths[0].parent))
    return paths


def _folder(access: int = os.R_OK) -> str:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    return next(
        (name for name in (preference("folder"), documents) if name and os.access(name, access)),
        str(Path.home()),
    )


def files_to_open(parent: QWidget, kinds: Sequence[str], *, several: bool = False) -> list[Path]:
    dialog = QFileDialog(parent, "Open", _folder(), ";;".join([*kinds, "All files (*)"]))
    mode = QFileDialog.FileMode
    dialog.setFileMode(mode.ExistingFiles if several else mode.ExistingFile)
    return _chosen_paths(dialog)


def file_to_save(parent: QWidget, kind: str, name: str, suffix: str) -> Path | None:
    dialog = QFileDialog(parent, f"Save {kind}", _folder(os.W_OK), f"{kind} (*{suffix})")
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suffix)
    safe = "".join(" " if letter in '<>:"/\\|?*' else letter for letter in name)
    dialog.selectFile((" ".join(safe.split())[:100] or "Untitled") + suffix)
    if not (paths := _chosen_paths(dialog)):
        return None
    if paths[0].suffix.lower() == suffix:
        return paths[0]
    path = paths[0].with_name(paths[0].name + suffix)  # as in "Swift v1.2"
    replacing = f"{path.name} already exists."
    return path if not exists(path) or confirm(parent, replacing, "Replace") else None


def ask_text(parent: QWidget, question: str, suggested: str) -> str:
    """Empty if the user cancels."""
    text, accepted = QInputDialog.getText(parent, "PopCycle", question, text=suggested)
    return " ".join(text.split()) if accepted else ""


class FormDialog(QDialog):
    """Stays open, with the reason, for as long as `take` raises an InputError."""

    def __init__(
        self, parent: QWidget, title: str, body: QLayout, take: Callable[[], None]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self._take, self.reason = take, label("", "wrong", wrap=True)
        self.reason.hide()
        standard = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.setLayout(down(body, self.reason, self.buttons, margin=12, grow=body))

    def complain(self, trouble: InputError | str) -> None:
        reason = trouble if isinstance(trouble, str) else trouble.reason
        self.reason.setText(reason and as_sentence(reason))
        self.reason.setHidden(not reason)

    def accept(self) -> None:
        try:
            self._take()
        except InputError as error:
            self.complain(error)
        else:
            super().accept()

    def run(self) -> bool:
        accepted = bool(self.exec())
        self.deleteLater()
        return accepted
