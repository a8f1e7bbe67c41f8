"""What the window says is about the inputs as they are now."""

import html
import re

from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from popcycle_app.common.views import Table
from popcycle_app.gui.widgets.table_export import copy_for_document
from tests.gui.driver import Key, answer, shown_button
from tests.gui.screens.scenario.test_own_river import type_in

STEP = "explore.sweep_step"


def test_an_error_goes_as_soon_as_its_value_does(user):
    user.click("Explore")
    user.type(STEP, "0")
    assert "a step that is not 0" in user.text()
    user.type(STEP, "0.5", wait=False)
    assert user.window.page.calculation.task.busy and "a step that is not 0" not in user.text()


def test_it_goes_when_results_wait_for_solve_too(user):
    user.click("Explore")
    user.type(STEP, "0")
    user.menu("Solve > Automatically")
    user.type(STEP, "10")
    assert "a step that is not 0" not in user.text() and "Press Solve" in user.viewer.message.text()


def test_a_files_notice_shows_only_while_its_inputs_are_as_opened(driver, tmp_path):
    (path := tmp_path / "short.scenario").write_text('model = "life_cycle"\n', encoding="utf-8")
    user = driver.start(path)
    assert user.window.notice.isVisible()
    user.type("ocean.survival_pct", "4")
    assert not user.window.notice.isVisible()
    user.menu("Edit > Undo")
    assert user.window.notice.isVisible()


def test_summary_says_that_a_schedule_is_in_force(user):
    def fill(dialog):
        type_in(dialog, 0, 0, "1")
        type_in(dialog, 0, 1, "300")
        answer("OK")(dialog)

    user.right_click(user.cell("releases.adults"), "Change over Time", fill)
    assert "A schedule takes over from this: 300 in year 1." in user.text()
    user.menu("Edit > Undo")
    assert "A schedule takes over" not in user.text()


def test_every_wrong_cell_of_a_schedule_is_marked(user):
    def fill(dialog):
        QApplication.clipboard().setText("5\t190\n9\t50\n7\tx\n")
        answer("Paste")(dialog)
        cells = [(row, column) for row in range(3) for column in range(2)]
        marked.extend(c for c in cells if dialog.grid.item(*c).background().color().red() > 200)
        dialog.reject()

    marked = []
    user.right_click(user.cell("freshwater.smolt_passage_pct"), "Change over Time", fill)
    assert marked == [(0, 1), (2, 0), (2, 1)]


def test_enter_presses_a_button_and_the_focus_stays_near(user):
    user.click("Stochastic Results")
    button = shown_button(user.viewer, "Turn on ocean variation and 1,000 iterations")
    button.setFocus()
    QTest.keyClick(button, Key.Key_Return)
    user.settle()
    assert user.scenario["setup.iterations"] == 1000
    user.keys(Key.Key_Tab)
    assert user.viewer.isAncestorOf(QApplication.focusWidget())


def test_undoing_a_right_click_leaves_the_tab_with_a_question(user):
    user.right_click(user.cell("ocean.survival_pct"), "Sweep This Input")
    user.menu("Edit > Undo")
    assert user.viewer.view.chart.x_label == "Smolt passage (%)"
    user.menu("Edit > Redo")
    assert user.viewer.view.chart.x_label == "Ocean survival (%)"


def test_a_name_like_a_formula_stays_text_in_a_copy_for_a_document(qapp):
    table = Table.from_rows(("=Name", "Change"), [("=1+1", "-5.2%"), ("@x", -3.0)])
    copy_for_document(table, "=A1", [])
    texts = re.findall(r"<p[^>]*>(.*?)</p>", QApplication.clipboard().mimeData().html())
    assert [html.unescape(text).replace("\u200b", "_") for text in texts] == [
        "_=Name", "Change", "_=1+1", "-5.2%", "_@x", "-3.00", "_=A1",
    ]  # fmt: skip
