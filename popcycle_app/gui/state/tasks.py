"""Work off the window's thread. Only the latest request's result is ever delivered."""

import time
from collections.abc import Callable
from threading import Thread
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal

from popcycle_app.engine.threads import Canceled, Control


class Task(QObject):
    finished = Signal(object)  # what the work returned, or the exception that it raised
    _arrived = Signal(object, object)

    def __init__(self) -> None:
        super().__init__()
        self.progress = 0.0
        self._control: Control | None = None
        self._thread: Thread | None = None
        self._since = 0.0
        self._arrived.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return self._control is not None

    @property
    def seconds(self) -> float:
        """How long it has been busy without a break."""
        return time.monotonic() - self._since if self.busy else 0.0

    def start(self, work: Callable[[Control], Any]) -> None:
        if not self.busy:
            self._since = time.monotonic()
        self.cancel()
        self.progress, self._control = 0.0, Control(self._report)
        self._thread = Thread(
            target=self._run, args=(work, self._control, self._thread), name="popcycle-task"
        )
        self._thread.start()

    def cancel(self) -> None:
        if self._control:
            self._control.stop.set()
        self._control = None

    def _report(self, done: float) -> None:
        self.progress = done

    def _run(self, work: Callable[[Control], Any], control: Control, last: Thread | None) -> None:
        if last:
            last.join()  # two large runs at once would double the memory
        try:
            control.check()
            outcome = work(control)
        except Canceled:
            return
        except Exception as error:
            outcome = error
        if not control.stop.is_set():
            self._arrived.emit(control, outcome)

    def _deliver(self, control: Control, outcome: object) -> None:
        if control is self._control:
            self._control = None
            self.finished.emit(outcome)
