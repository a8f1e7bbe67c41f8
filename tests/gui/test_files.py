import errno
import os

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication

from popcycle_app import load, save
from popcycle_app.common.paths import bundled, user_path
from popcycle_app.gui.unexpected import Reporter
from popcycle_app.models.opening import STARTING_EXAMPLE
from tests.gui.driver import CTRL, LEFT, Key, answer, file, pick

PASSAGE = "freshwater.smolt_passage_pct"


@pytest.fixture
def saved(tmp_path):
    path = tmp_path / "Rivière.scenario"
    path.write_text("# Ask the hatchery\n" + STARTING_EXAMPLE.read_text("utf-8"), "utf-8")
    return path


def test_save_and_reopen(user, tmp_path):
    user.type(PASSAGE, "60")
    user.keys(Key.Key_S, CTRL, file(tmp_path / "Swift v1.2"))
    assert load(tmp_path / "Swift v1.2.scenario")[PASSAGE] == 60
    assert not user.window.isWindowModified()
    user.menu("File > New > Cohort")
    user.menu("File > Open Recent > Swift v1.2")
    assert user.cell(PASSAGE).text() == "60"


def test_a_named_file_opens_with_its_settings_and_keeps_its_comments(driver, saved):
    user = driver.start(saved, settings=[f"{PASSAGE}=50"])
    assert user.cell(PASSAGE).text() == "50"
    user.menu("File > Save")
    assert load(saved)[PASSAGE] == 50
    assert "# Ask the hatchery" in saved.read_text("utf-8")


def test_a_dropped_file_opens(user):
    content = QMimeData()
    content.setUrls([QUrl.fromLocalFile(bundled("scenarios", "life_cycle", "yale_coho.scenario"))])
    details = Qt.DropAction.CopyAction, content, LEFT, Qt.KeyboardModifier.NoModifier
    QApplication.sendEvent(user.window, QDragEnterEvent(QPointF(9, 9), *details))
    QApplication.sendEvent(user.window, QDropEvent(QPointF(9, 9), *details))
    user.settle()
    assert user.scenario["title"] == "Yale coho"


def test_edits_are_not_lost_without_asking(driver, saved):
    user = driver.start(saved)
    user.type(PASSAGE, "60")
    user.menu("File > Examples > Life cycle > Yale coho", answer("Cancel"))
    user.close(answer("Cancel"))
    assert user.window.isVisible()
    assert user.scenario[PASSAGE] == 60
    user.close(answer("Save"))
    assert not user.window.isVisible()
    assert load(saved)[PASSAGE] == 60


def test_a_file_changed_by_someone_else_is_not_replaced_unasked(driver, saved):
    user = driver.start(saved)
    save(load(saved).replace({"notes": "A colleague's change"}), saved)
    user.type(PASSAGE, "60")
    user.menu("File > Save", answer("Cancel"))
    assert load(saved)["notes"] == "A colleague's change"


def test_edits_come_back_after_a_crash(driver, saved):
    user = driver.start(saved)
    user.type(PASSAGE, "60")
    copies = user_path("recovery")
    user.qtbot.waitUntil(lambda: any(b"= 60 " in p.read_bytes() for p in copies.glob("*.json")))
    [copy] = copies.glob("*.json")
    left_by_a_crash = copy.read_bytes()
    user.close(answer("Don't Save"))
    assert not copy.exists()
    copy.write_bytes(left_by_a_crash)

    driver.start(None, answer("Recover Them"))
    assert user.cell(PASSAGE).text() == "60"
    assert user.window.isWindowModified()
    user.menu("File > Save")
    assert load(saved)[PASSAGE] == 60
    assert "# Ask the hatchery" in saved.read_text("utf-8")


@pytest.mark.parametrize(("call", "code"), [("fsync", errno.ENOSPC), ("replace", errno.EROFS)])
def test_a_failed_save_loses_nothing(driver, saved, tmp_path, monkeypatch, call, code):
    def fail(*_):
        raise OSError(code, os.strerror(code))

    def fix_and_go_elsewhere(box):
        patch.undo()
        answer("Save Elsewhere")(box)

    before, user = saved.read_bytes(), driver.start(saved)
    user.type(PASSAGE, "60")
    with monkeypatch.context() as patch:
        patch.setattr(os, call, fail)
        user.menu("File > Save", fix_and_go_elsewhere, file(tmp_path / "other"))
    assert os.strerror(code) in user.messages[-1]
    assert saved.read_bytes() == before
    assert load(tmp_path / "other.scenario")[PASSAGE] == 60


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b'format = 1\nmodel = "life_cycle"\n[ocean]\nvariation = "no', "line 4"),
        (b"%PDF-1.4\n\0\0\1", "not a text file"),
        (b'format = 2\nmodel = "life_cycle"', "newer PopCycle"),
    ],
)
def test_a_bad_file_leaves_the_open_scenario(user, tmp_path, content, message):
    (tmp_path / "bad.scenario").write_bytes(content)
    user.type(PASSAGE, "60")
    user.menu("File > Open", file(tmp_path / "bad.scenario"), answer("OK"))
    assert message in user.messages[-1]
    assert user.scenario[PASSAGE] == 60


def test_a_file_cut_between_lines_says_what_is_missing(user, saved):
    saved.write_text(saved.read_text("utf-8").partition("[harvest]")[0], "utf-8")
    user.menu("File > Open", file(saved))
    assert "Missing from the file" in user.text()
    assert "harvest.ocean_pct" in user.text()


def test_a_rav_file_is_exported_opened_and_left_alone(user, tmp_path):
    rav = tmp_path / "Lewis.rav"
    user.menu("File > Examples > Cohort > Lewis")
    sentence = user.viewer.sentence.text()
    user.menu("File > Export for VRAP", file(rav))
    exported = rav.read_bytes()
    user.menu("File > Open", file(rav))
    assert user.viewer.sentence.text() == sentence
    user.menu("File > Save", file(tmp_path / "Lewis"))
    assert load(tmp_path / "Lewis.scenario")["setup.method"] == "vrap"
    assert rav.read_bytes() == exported


def test_a_shifted_rav_file_offers_its_readings(user, peer_files):
    rav = peer_files / "vrap" / "Stilliguamish-covariates-Ric.rav"
    user.menu("File > Open", file(rav), pick("As labeled"))
    assert user.scenario["population.natural_mortality_pct"] == (50, 40, 30, 20, 10)


def test_each_solve_writes_the_lastrun_files(user):
    user.type(PASSAGE, "60")
    paths = [user_path("lastrun", f"lastrun{number}.txt") for number in (1, 2, 3)]
    user.qtbot.waitUntil(
        lambda: (
            all(map(os.path.exists, paths)) and f"{PASSAGE}\t60\t" in paths[0].read_text("utf-8")
        )
    )
    assert len(paths[1].read_text("utf-8").splitlines()) == 51


def test_an_unexpected_error_is_shown_and_logged_and_keeps_the_edits(user):
    user.type(PASSAGE, "60")
    user.replies.append(answer("Copy Details and Close"))
    report = Reporter(user.window, user.window.keep_edits)
    report(KeyError, KeyError("smolt"), None)
    assert list(user_path("recovery").glob("*.json"))
    user.settle()
    assert "KeyError: 'smolt'" in QApplication.clipboard().text()
    assert "KeyError: 'smolt'" in user_path("errors.log").read_text("utf-8")
    assert user.scenario[PASSAGE] == 60
