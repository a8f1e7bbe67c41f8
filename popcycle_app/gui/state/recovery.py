"""A copy of unsaved edits, which outlives the program only if it crashes."""

import json
import uuid
from collections.abc import Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QLockFile, QObject, QTimer

from popcycle_app.common.errors import InputError
from popcycle_app.common.files import make_folder, remove, write_whole
from popcycle_app.common.paths import user_path
from popcycle_app.gui.state.document import Document
from popcycle_app.scenario.reading import read_scenario
from popcycle_app.scenario.scenario import Scenario, Schema
from popcycle_app.scenario.writing import fresh_text

_DELAY_MS = 400


def _lock_for(copy: Path) -> QLockFile:
    lock = QLockFile(str(copy.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # free only once its process has gone, however long that takes
    return lock


class Autosave(QObject):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self._copy = user_path("recovery", f"{uuid.uuid4().hex}{document.suffix}.json")
        self._lock = _lock_for(self._copy)
        self._writer = ThreadPoolExecutor(1, "popcycle-autosave")  # in turn, and off the window
        self._soon = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._soon.timeout.connect(self._start_writing)
        document.changed.connect(self._schedule)

    def _schedule(self) -> None:
        if not self._soon.isActive():  # steady typing must not put it off for ever
            self._soon.start()

    def _start_writing(self) -> Future[bool]:
        document = self._document
        edited = document.scenario if document.modified else None
        return self._writer.submit(self._write, edited, document.path, document.name)

    def _write(self, edited: Scenario | None, path: Path | None, name: str) -> bool:
        if edited is None:
            remove(self._copy)
            return True
        record = {
            "path": str(path or ""),
            "name": name,
            "text": fresh_text(edited),
            "source": edited.source,
        }
        try:
            make_folder(self._copy.parent)
            if not self._lock.isLocked():
                self._lock.tryLock(0)
            write_whole(self._copy, json.dumps(record).encode("utf-8"))
        except InputError:
            return False
        return True

    def keep(self) -> bool:
        """At once. False if the copy could not be written."""
        return self._start_writing().result()

    def close(self) -> None:
        self._soon.blockSignals(True)
        self._soon.stop()
        self._writer.submit(self._write, None, None, "").result()
        self._lock.unlock()


class Abandoned(NamedTuple):
    copy: Path
    scenario: Scenario
    path: Path | None
    name: str


def abandoned_copies(suffix: str) -> list[Path]:
    """Newest first. Those of windows that are still open are not abandoned."""
    found = []
    with suppress(OSError):
        for copy in user_path("recovery").glob(f"*{suffix}.json"):
            if (lock := _lock_for(copy)).tryLock(0):
                lock.unlock()
                found.append((copy.stat().st_mtime, copy))
    return [copy for _, copy in sorted(found, reverse=True)]


def read_copies(copies: list[Path], schemas: Mapping[str, Schema]) -> Iterator[Abandoned]:
    """One that cannot be read is left where it is."""
    for copy in copies:
        try:
            record = json.loads(copy.read_bytes())
            scenario = replace(read_scenario(record["text"], schemas), source=record["source"])
            path = Path(record["path"]) if record["path"] else None
            yield Abandoned(copy, scenario, path, record["name"])
        except (OSError, ValueError, KeyError, TypeError):
            continue
