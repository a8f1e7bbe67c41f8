import threading

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from popcycle_app.gui.state import solver
from popcycle_app.gui.state.tasks import Task
from popcycle_app.models.registry import MODELS
from popcycle_app.scenario.inputs import Recorded
from tests.gui.driver import CTRL, Key, answer, press_button, shown_button

PASSAGE = "freshwater.smolt_passage_pct"
RATIO = 1.99705  # the example's recruits per spawner in closed form, at a passage of 75%


def test_it_starts_with_swift_spring_chinook_solved(user):
    assert "Swift spring Chinook" in user.text()
    assert (user.tile("starting_spawners"), user.tile("equilibrium")) == ("475", "476")
    assert user.column("All spawners")[:3] == pytest.approx([475, 572.89, 689.18], abs=0.005)
    assert not user.window.isWindowModified()


def test_an_edit_is_solved_and_shows_on_both_screens(user):
    user.type(PASSAGE, "60")
    assert user.tile("recruits_per_spawner") == f"{RATIO * 60 / 75:.2f}"
    assert user.window.isWindowModified()
    user.click("Detailed Inputs")
    assert user.cell(PASSAGE).text() == "60"
    user.type(PASSAGE, "90")
    user.click("Summary")
    assert user.cell(PASSAGE).text() == "90"
    assert user.tile("recruits_per_spawner") == f"{RATIO * 90 / 75:.2f}"


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_detailed_inputs_has_every_input(user, model):
    asked = [answer("Start from Swift spring Chinook")] * (model.schema.name == "life_cycle")
    user.menu(f"File > New > {model.title}", *asked)
    user.click("Detailed Inputs")
    typed = {item.key for item in model.schema.model_inputs if not isinstance(item, Recorded)}
    elsewhere = ("range.", "calibration.", "draws.curve", "population", "basin.name", "schedule.")
    assert {key for key in typed if not key.startswith(elsewhere)} <= set(
        user.window.page.form.fields
    )


def test_numbers_are_taken_for_what_they_mean(user):
    for key, text, value in [
        (PASSAGE, "0.5", 0.5),
        (PASSAGE, "0,25", 0.25),
        (PASSAGE, "65%", 65),
        ("reproduction.capacity", "58,172", 58172),
    ]:
        user.type(key, text)
        assert user.scenario[key] == value
    user.type(PASSAGE, "1,500")
    assert "ambiguous" in user.text()
    assert user.scenario[PASSAGE] == 65


def test_a_wrong_value_is_marked_and_no_part_of_it_is_solved(user):
    user.type(PASSAGE, "150")
    assert user.cell(PASSAGE).property("wrong")
    assert "Smolt passage\u201d must be a percentage from 0 to 100" in user.text()
    assert user.scenario[PASSAGE] == 75
    assert user.tile("recruits_per_spawner") == "2.00"
    assert not user.window.page.tiles.isEnabled()
    user.click("Detailed Inputs")
    assert user.cell(PASSAGE).text() == "150"
    QTest.keyClick(user.cell(PASSAGE), Key.Key_Escape)
    assert user.cell(PASSAGE).text() == "75"
    assert not user.window.isWindowModified()


def test_shares_are_accepted_once_they_add_up(user):
    key = "ages.smolt_age_pct"
    user.click("Detailed Inputs")
    user.type(key, "30")
    assert "must add up to 100, not 120" in user.text()
    user.type(key, "70", place=1)
    assert user.scenario[key] == (30, 70, 0, 0)


def test_a_row_from_a_spreadsheet_fills_a_list(user):
    user.click("Detailed Inputs")
    cell = user.cell("ages.prior_spawners")
    QApplication.clipboard().setText("1,200\t2\t3\t4\t5\t6\r\n")
    QTest.keyClick(cell, Key.Key_A, CTRL)
    QTest.keyClick(cell, Key.Key_V, CTRL)
    assert user.scenario["ages.prior_spawners"] == (1200, 2, 3, 4, 5, 6)


def test_undo_and_redo_take_whole_edits(user):
    user.type(PASSAGE, "61.5")
    user.choose("ocean.variation", "Random normal")
    user.menu("Edit > Undo")
    assert (user.scenario["ocean.variation"], user.scenario[PASSAGE]) == ("none", 61.5)
    QTest.keyClick(user.cell(PASSAGE), Key.Key_Z, CTRL)
    assert user.cell(PASSAGE).text() == "75"
    assert not user.window.isWindowModified()
    user.keys(Key.Key_Y, CTRL)
    assert user.cell(PASSAGE).text() == "61.5"


def test_unused_fields_are_grayed_and_tooltips_explain(user):
    average = "reproduction.average_survival_pct"
    assert not user.cell(average).isEnabled()
    user.choose("reproduction.curve", "Density independent")
    assert user.cell(average).isEnabled()
    assert not user.cell("reproduction.max_survival_pct").isEnabled()
    assert "0 to 100" in user.cell(PASSAGE).toolTip()
    assert "Label 24 (C)" in user.cell(PASSAGE).toolTip()


def test_the_wheel_changes_nothing(user):
    for widget in (user.field("ocean.variation").box, user.cell(PASSAGE)):
        turn = QWheelEvent(
            QPointF(5, 5), QPointF(5, 5), QPoint(), QPoint(0, -120), Qt.MouseButton.NoButton,
            Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase, False,
        )  # fmt: skip
        QApplication.sendEvent(widget, turn)
    assert user.field("ocean.variation").box.currentText() == "Non-random"
    assert not user.window.isWindowModified()


def test_without_automatic_solving_old_results_are_marked(user):
    user.menu("Solve > Automatically")
    user.type(PASSAGE, "60")
    assert user.tile("recruits_per_spawner") == "2.00"
    assert "out of date" in user.text()
    user.click("Solve")
    assert user.tile("recruits_per_spawner") == "1.60"
    assert "out of date" not in user.text()


def test_long_work_can_be_canceled(user, monkeypatch):
    def endless(scenario, control, previous):
        control.report(0.4)
        control.stop.wait(60)
        control.check()

    monkeypatch.setattr(solver, "examine", endless)
    user.type(PASSAGE, "60", wait=False)
    user.qtbot.waitUntil(user.window.bar.cancel.isVisible)
    assert user.window.bar.progress.value() == 40
    user.click("Cancel")
    assert "out of date" in user.text()


def test_a_late_result_never_arrives(qtbot):
    task, begun, release, got = Task(), threading.Event(), threading.Event(), []
    task.finished.connect(got.append)
    task.start(lambda _: (begun.set(), release.wait(60), "old")[-1])
    assert begun.wait(60)
    task.start(lambda _: "new")
    release.set()
    qtbot.waitUntil(lambda: not task.busy)
    assert got == ["new"]


def test_the_empty_stochastic_screen_offers_one_click(user):
    user.click("Stochastic Results")
    assert "nothing varies from year to year and it runs only one iteration" in user.text()
    user.click("Turn on ocean variation and 1,000 iterations")
    assert (user.scenario["ocean.variation"], user.scenario["setup.iterations"]) == ("normal", 1000)
    assert user.viewer.view.title == "Range of simulations"
    assert "95%: " in user.text()


def test_a_clash_is_marked_at_its_field_until_either_side_changes(user):
    user.menu("File > New > Stock-recruit")
    user.type("recruitment.productivity", "0.9")
    assert "Productivity\u201d must be above 1 for a Beverton-Holt curve" in user.text()
    assert user.scenario["recruitment.productivity"] == 2
    user.choose("recruitment.curve", "Hockey stick")
    assert user.scenario["recruitment.productivity"] == 0.9
    assert "must be above" not in user.text()


def test_tiers_are_edited_as_a_table(user):
    user.menu("File > Examples > Stock-recruit > 30/35/38/41")
    user.type("harvest.breaks", "90000", place=1)
    assert "increasing order" in user.text()
    user.type("harvest.breaks", "50000", place=1)
    user.click("Add row")
    user.type("harvest.rates_pct", "45", place=4)
    assert user.scenario["harvest.breaks"] == (30000, 50000, 85000, 120000)
    assert user.scenario["harvest.rates_pct"] == (30, 35, 38, 41, 45)
    user.view("Harvest rule")
    assert len(user.column("Years (%)")) == 5
    assert sum(user.column("Years (%)")) == pytest.approx(100)
    user.choose("harvest.rule", "Sloped")
    assert user.scenario["harvest.rates_pct"] == (30, 35, 38, 41)


def test_the_matrix_is_edited_as_a_table(user):
    user.menu("File > Examples > Stock-recruit > matrix")
    press_button(shown_button(user.window, "Remove column"))
    user.type("harvest.matrix_rates_pct", "17", place=5)
    assert user.scenario["harvest.matrix_rates_pct"][:2] == ((8, 11, 11), (8, 15, 17))


def test_tab_goes_through_a_rule_in_reading_order(user):
    user.menu("File > Examples > Stock-recruit > 30/35/38/41")
    user.field("harvest.rule").box.setFocus()
    texts = []
    for _ in range(8):
        user.keys(Key.Key_Tab)
        texts.append(QApplication.focusWidget().text())
    assert texts == ["30", "30,000", "35", "40,000", "38", "85,000", "41", "Add row"]
