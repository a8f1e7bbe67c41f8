"""The window goes on drawing while it saves, and a failure leaves the old file whole."""

import errno
import os
import threading

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QProgressDialog

from popcycle_app.gui.actions import output
from tests.gui.driver import answer, file

WRITERS = {
    "File > Save As": "scenario",
    "File > Export PDF": "pdf",
    "File > Export Excel Workbook": "xlsx",
    "File > Export Table as CSV": "csv",
}


@pytest.mark.parametrize(("command", "suffix"), WRITERS.items())
def test_the_window_has_its_turn_while_a_slow_disk_writes(
    user, tmp_path, monkeypatch, command, suffix
):
    """The disk waits until the window says what it is doing, which a frozen one never would."""

    def look():
        if isinstance(QApplication.activeModalWidget(), QProgressDialog):
            explained.set()

    explained, waited = threading.Event(), []
    monkeypatch.setattr(os, "fsync", lambda _: waited.append(explained.wait(30)))
    (timer := QTimer(interval=10, timeout=look)).start()
    user.menu(command, file(tmp_path / "slow"))
    timer.stop()
    assert waited == [True] and (tmp_path / f"slow.{suffix}").stat().st_size


@pytest.mark.parametrize(("command", "suffix"), WRITERS.items())
def test_a_full_disk_leaves_the_old_file_whole(user, tmp_path, monkeypatch, command, suffix):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (old := tmp_path / f"old.v1.{suffix}").write_bytes(b"last year's")
    monkeypatch.setattr(os, "fsync", full)
    last = "Cancel" if suffix == "scenario" else "OK"
    user.menu(command, file(tmp_path / "old.v1"), answer("Replace"), answer(last))
    assert user.messages[-1].endswith(f"{old.name} cannot be written (No space left on device)")
    assert old.read_bytes() == b"last year's" and not list(tmp_path.glob(".popcycle*"))


def test_a_long_export_can_be_canceled(user, tmp_path, monkeypatch):
    def cancel():
        if isinstance(dialog := QApplication.activeModalWidget(), QProgressDialog):
            answer("Cancel")(dialog)

    released = threading.Event()
    monkeypatch.setattr(output, "workbook_of", lambda _: released.wait(30) and b"late")
    (timer := QTimer(interval=10, timeout=cancel)).start()
    user.menu("File > Export Excel Workbook", file(tmp_path / "long"))
    timer.stop()
    released.set()
    assert not (tmp_path / "long.xlsx").exists()
