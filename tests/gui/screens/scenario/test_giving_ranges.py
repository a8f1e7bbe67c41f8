"""Ranges in the window."""

from PySide6.QtTest import QTest
from PySide6.QtWidgets import QWidget

from popcycle_app.common.paths import bundled
from tests.gui.driver import CTRL, Key, answer, fill_in, press_button, shown_button

PASSAGE, CAPACITY = "freshwater.adult_passage_pct", "reproduction.capacity"
EXAMPLE = bundled("scenarios", "life_cycle", "swift_spring_chinook_with_ranges.scenario")


def test_a_range_is_one_right_click_and_one_undo(driver):
    u = driver.start()
    u.right_click(u.cell(PASSAGE), "Give a Range", fill_in(low="60", high="90"))
    assert (u.scenario[f"range.{PASSAGE}"], u.scenario["setup.iterations"]) == ((60, 90), 1000)
    assert u.cell(PASSAGE).property("ranged")
    assert "A CV says" in u.cell(PASSAGE).toolTip()
    assert "Range 60 to 90%" in u.text()
    assert u.tile("replacement_chance") == "100.0%"
    assert u.viewer.view.id == "fan"
    u.keys(Key.Key_Z, CTRL)
    assert (u.scenario[f"range.{PASSAGE}"], u.scenario["setup.iterations"]) == ((), 1)
    assert not u.cell(PASSAGE).property("ranged")


def test_the_dialog_draws_the_range_and_stays_open_on_a_bad_one(driver):
    u, seen = driver.start(), []

    def try_them(dialog):
        for low, high in (("85", "90"), ("90", "60"), ("60", "140"), ("x", "90"), ("60", "90")):
            for name, text in (("low", low), ("high", high)):
                QTest.keyClick(dialog.findChild(QWidget, name), Key.Key_A, CTRL)
                QTest.keyClicks(dialog.findChild(QWidget, name), text)
            answer("OK")(dialog)
            seen.append((dialog.isVisible(), dialog.reason.text()))
        seen.append([mark.value for mark in dialog.plot.view.chart.marks])

    u.right_click(u.cell(PASSAGE), "Give a Range", try_them)
    reasons = ("between the two ends", "above the low end", "from 0 to 100", "not a number")
    assert all(shown and said in text for (shown, text), said in zip(seen, reasons, strict=False))
    assert seen[4:] == [(False, ""), [60, 80, 90]]


def test_a_value_outside_its_range_is_held_until_the_range_is_changed(driver):
    u = driver.start(EXAMPLE)
    u.type(PASSAGE, "95")
    assert u.scenario[PASSAGE] == 80
    assert "must hold the input's own value" in u.text()
    u.right_click(u.cell(PASSAGE), "Change the Range", fill_in(high="99"))
    assert (u.scenario[PASSAGE], u.scenario[f"range.{PASSAGE}"]) == (95, (60, 99))


def test_one_table_lists_them_and_removes_them(driver):
    u = driver.start(EXAMPLE)
    u.click("Detailed Inputs")
    assert "Rearing capacity (fish)\n40,000\n68,172\n120,000" in u.text()
    [edit] = (
        each
        for each in u.window.findChildren(QWidget)
        if each.accessibleName() == "Edit the range of Rearing capacity"
    )
    u.replies.append(lambda dialog: press_button(shown_button(dialog, "Remove the range")))
    press_button(edit)
    u.settle()
    assert u.scenario[f"range.{CAPACITY}"] == ()
    assert "Rearing capacity (fish)" not in u.text()


def test_a_population_s_own_box_gives_only_that_population_a_range(driver):
    u = driver.start(bundled("scenarios", "life_cycle", "upper_lewis_coho.scenario"))
    u.click("Detailed Inputs")
    for key in (CAPACITY, f"population2.{CAPACITY}"):
        cell = u.window.page.populations.fields[key].cells[key][0]
        u.right_click(cell, "Give a Range", fill_in(low="100", high="9,000,000"))
    ranges = u.window.page.model.ranges(u.scenario.values)
    assert [each.populations for each in ranges] == [("",), ("population2.",)]
    cell = u.window.page.populations.fields[key].cells[key][0]
    u.right_click(cell, "Remove the Range")
    assert [each.key for each in u.window.page.model.ranges(u.scenario.values)] == [CAPACITY]


def test_what_matters_most_ranks_the_ranges_and_a_swept_value_brings_its_range(driver):
    u = driver.start(EXAMPLE)
    u.click("Explore")
    u.tab("What matters most")
    assert u.viewer.view.text.startswith("Measure \u201cOcean survival\u201d first")
    assert not u.window.page.form.fields["explore.swing_pct"].isVisible()
    assert u.view("Ocean survival").chart.y_label == "Quasi-extinction risk (%)"
    u.tab("Sweep")
    u.click_plot(30, u.column("Average spawners")[6])
    low, high = u.scenario["range.freshwater.smolt_passage_pct"]
    assert low < u.scenario["freshwater.smolt_passage_pct"] == 30 < high < 90
    u.click_plot(100, u.column("Average spawners")[-1])
    assert u.scenario["range.freshwater.smolt_passage_pct"] == ()
    assert "its range was removed" in u.window.document.news
