"""An error that is PopCycle's own fault: it is logged and shown, and the program carries on."""

import platform
import traceback
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from types import TracebackType

from PySide6.QtWidgets import QApplication, QMessageBox, QWidget

from popcycle_app.common.paths import user_path
from popcycle_app.common.version import __version__
from popcycle_app.gui.widgets.dialogs import Role, message_box

_LARGEST_LOG = 2**20


def _log(details: str) -> str:
    path = user_path("errors.log")
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and path.stat().st_size > _LARGEST_LOG:
            path.replace(path.with_suffix(".old"))
        with path.open("a", encoding="utf-8", errors="replace") as log:
            log.write(f"{details}\n")
        return f"\n\nThe details are also in {path}."
    return ""


class Reporter:
    """Stands in for sys.excepthook."""

    def __init__(self, window: QWidget, keep_edits: Callable[[], None]) -> None:
        self._window, self._keep_edits = window, keep_edits
        self._box: QMessageBox | None = None

    def __call__(
        self, _kind: type[BaseException], error: BaseException, _trace: TracebackType | None
    ) -> None:
        heading = (
            f"{datetime.now():%Y-%m-%d %H:%M:%S} PopCycle {__version__} on {platform.platform()}"
        )
        details = "\n".join([heading, "".join(traceback.format_exception(error))])
        where = _log(details)
        with suppress(Exception):
            self._keep_edits()
        if self._box and self._box.isVisible():  # one that repeats must not bury the window
            return
        self._box = message_box(
            self._window,
            "Something went wrong inside PopCycle. Your edits are kept, and you can save them. "
            f"Please send the details to the developers.{where}",
        )
        self._box.setDetailedText(details)
        copy = self._box.addButton("Copy Details and Close", Role.ActionRole)
        copy.clicked.connect(lambda: QApplication.clipboard().setText(details))
        self._box.setEscapeButton(self._box.addButton(QMessageBox.StandardButton.Close))
        self._box.open()
