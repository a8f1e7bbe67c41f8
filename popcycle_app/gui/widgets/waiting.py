"""Saving, printing and exporting, while the window goes on drawing and says what it is doing."""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QEventLoop, Qt
from PySide6.QtWidgets import QApplication, QProgressDialog, QWidget

from popcycle_app.common.files import write_whole
from popcycle_app.engine.threads import Canceled
from popcycle_app.gui.widgets.dialogs import showing_errors

T = TypeVar("T")
_TURN = 0.02  # seconds between the window's turns
_PATIENCE = 0.4  # seconds before the wait is explained


class Wait:
    """Clicks and keys are held back meanwhile, so that nothing changes under the work."""

    def __init__(self, parent: QWidget, text: str) -> None:
        self._parent, self._text = parent, text
        self._started = self._last_turn = time.monotonic()
        self._dialog: QProgressDialog | None = None
        self._may_cancel = True

    def take_turn(self) -> None:
        """Work that must be on the window's thread calls this often. It raises Canceled."""
        if time.monotonic() - self._last_turn < _TURN:
            return
        if self._dialog is None and time.monotonic() - self._started > _PATIENCE:
            self._dialog = QProgressDialog(self._text, "Cancel", 0, 0, self._parent)
            self._dialog.setWindowTitle("PopCycle")
            self._dialog.setWindowModality(Qt.WindowModality.ApplicationModal)
            if not self._may_cancel:
                self._dialog.setCancelButton(None)
            self._dialog.show()
        events = QEventLoop.ProcessEventsFlag
        is_modal = self._dialog is not None and self._dialog.isVisible()
        QApplication.processEvents(events.AllEvents if is_modal else events.ExcludeUserInputEvents)
        self._last_turn = time.monotonic()
        if self._may_cancel and self._dialog and self._dialog.wasCanceled():
            raise Canceled

    def compute(self, work: Callable[[], T]) -> T:
        """On another thread. If the user cancels, its result is dropped."""
        pool = ThreadPoolExecutor(1, "popcycle-output")
        outcome = pool.submit(work)
        pool.shutdown(wait=False)
        while not wait([outcome], _TURN).done:
            self.take_turn()
        return outcome.result()

    def finish(self, work: Callable[[], object]) -> None:
        """The same for a last step that cannot be taken back, such as writing a file."""
        self._may_cancel = False
        if self._dialog:
            self._dialog.setCancelButton(None)
        self.compute(work)

    def close(self) -> None:
        if self._dialog:
            self._dialog.hide()
            self._dialog.deleteLater()


@contextmanager
def waiting(parent: QWidget, text: str) -> Iterator[Wait]:
    """If the user cancels, the rest of the block is skipped."""
    under_way = Wait(parent, text)
    try:
        with suppress(Canceled):
            yield under_way
    finally:
        under_way.close()


def export(parent: QWidget, what: str, path: Path, content_of: Callable[[Wait], bytes]) -> None:
    """`what` is a noun, such as "workbook"."""
    with (
        showing_errors(parent, f"The {what} was not saved."),
        waiting(parent, f"Saving the {what}\u2026") as under_way,
    ):
        content = content_of(under_way)
        under_way.finish(lambda: write_whole(path, content))
