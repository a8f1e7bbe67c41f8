import gc
import threading

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from popcycle_app.common.files import make_folder
from popcycle_app.common.paths import user_path
from popcycle_app.engine import cache
from popcycle_app.gui.theme import apply_theme
from tests.gui.driver import Driver, answer


@pytest.fixture
def driver(qtbot, tmp_path, monkeypatch):
    """Before the window opens. Each test has its own user folder, but not its own kernels."""
    shared = user_path()
    monkeypatch.setattr(cache, "user_path", shared.joinpath)
    monkeypatch.setenv("POPCYCLE_HOME", str(make_folder(tmp_path / "home")))
    gc.disable()  # as in the program: widgets are freed on this thread only
    apply_theme("light")
    made = Driver(qtbot)
    yield made
    made.any_other_dialog = None
    made.replies = [answer("Don't Save")] * 2
    made.window.close()
    made.stop()
    for thread in threading.enumerate():
        if thread.name == "popcycle-task":
            thread.join(60)
            assert not thread.is_alive(), "work outlived the window"
    made.window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()
    gc.enable()


@pytest.fixture
def user(driver):
    return driver.start()
