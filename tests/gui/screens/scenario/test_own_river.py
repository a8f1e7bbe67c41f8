"""Schedules, a new river from a few numbers, and a hatchery, through the window."""

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from popcycle_app import load
from tests.gui.driver import CTRL, LEFT, Key, answer, file, pdf_text
from tests.gui.screens.data.test_data import paste

PASSAGE = "freshwater.smolt_passage_pct"
SCHEDULE = f"schedule.{PASSAGE}"


def type_in(dialog, row, column, text):
    grid = dialog.grid
    QTest.mouseClick(
        grid.viewport(), LEFT, pos=grid.visualRect(grid.model().index(row, column)).center()
    )
    QTest.keyClick(grid, Key.Key_F2)
    editor = grid.focusWidget()
    QTest.keyClick(editor, Key.Key_A, CTRL)
    QTest.keyClicks(editor, text)
    QTest.keyClick(editor, Key.Key_Return)
    QApplication.processEvents()


def test_a_schedule_is_typed_marked_printed_and_moved_with_the_years(user, tmp_path):
    def fill(dialog):
        type_in(dialog, 0, 0, "10")
        type_in(dialog, 0, 1, "190")
        seen.extend([dialog.reason.text(), dialog.grid.item(0, 1).background().color().red() > 200])
        type_in(dialog, 0, 1, "90")
        seen.append(dialog.plot.view.chart.traces[0].y[8:10].tolist())
        answer("OK")(dialog)

    seen = []
    user.right_click(user.cell(PASSAGE), "Change over Time", fill)
    assert seen == [
        "In row 1, the value must be a percentage from 0 to 100, not '190'.",
        True,
        [75, 90],
    ]
    assert user.cell(PASSAGE).property("scheduled")
    assert user.tile("recruits_per_spawner") == f"{1.99705 * 90 / 75:.2f}"
    assert ("Smolt passage changes", 10) in [
        (m.name, m.value) for m in user.viewer.view.chart.marks
    ]
    user.click("Detailed Inputs")
    user.type("setup.first_year", "2030")
    assert user.scenario[SCHEDULE] == ((2039, 90),)
    user.menu("File > Export PDF", file(tmp_path / "report"))
    assert "90 in year 2039" in pdf_text(tmp_path / "report.pdf")


def test_a_column_is_pasted_and_a_cleared_schedule_leaves_the_file(user, tmp_path):
    def press(*buttons):
        return lambda dialog: [answer(text)(dialog) for text in buttons]

    def paste_values_and_then_two_years(dialog):
        for key, text in (
            (Key.Key_Right, "Passage\r\n50%\r\n60%\r\n72,5\r\n"),
            (Key.Key_Left, "-5\r\n0\r\n"),
        ):
            QApplication.clipboard().setText(text)
            QTest.keyClick(dialog.grid, key)
            answer("Paste")(dialog)
        answer("OK")(dialog)

    user.right_click(user.cell(PASSAGE), "Change over Time", paste_values_and_then_two_years)
    user.menu("File > Save", file(path := tmp_path / "s.scenario"))
    assert load(path)[SCHEDULE] == ((-5, 50), (0, 60), (3, 72.5))
    user.menu("File > Open", file(path))
    user.right_click(user.cell(PASSAGE), "Change over Time", press("Clear", "OK"))
    user.menu("File > Save")
    assert "schedule" not in path.read_text(encoding="utf-8")


def test_how_late_the_collector_can_be_built(user):
    user.menu("File > Examples > Life cycle > A collector")
    user.click("Explore")
    user.tab("Break-even")
    user.choose("explore.limit_input", "Smolt passage, year of change 1")
    assert user.field("explore.limit_from").unit == ""
    user.type("explore.target", "500")
    years, averages = user.column("Smolt passage"), user.column("Average spawners")
    [year] = [m.value for m in user.viewer.view.chart.marks if m.name == "Break-even"]
    assert all((average >= 500) == (y <= year) for y, average in zip(years, averages, strict=True))
    assert f"year {year:.0f}" in user.viewer.view.text


def test_a_new_river_does_not_count_its_harvest_twice(user):
    def describe(dialog):
        for key, text in (("productivity", "100"), ("survival_pct", "3"), ("harvest_pct", "40")):
            [cell] = dialog.form.fields[f"river.{key}"].cells[f"river.{key}"]
            QTest.keyClick(cell, Key.Key_A, CTRL)
            QTest.keyClicks(cell, text)
        shown.append(dialog.converted.text())
        answer("OK")(dialog)

    shown = []
    user.menu("File > New > Life cycle", describe)
    assert "an ocean survival of 5.00%" in shown[0]
    assert user.tile("recruits_per_spawner") == "3.00"
    assert user.tile("equilibrium") == "1,400"  # 70,000 x 3% x (1 - 1/3)


def test_the_fifth_box_is_saved_only_when_it_is_used(user):
    user.click("Detailed Inputs")
    for place, text, length in ((3, "20", 4), (4, "10", 5), (4, "0", 5), (3, "30", 4)):
        user.type("ages.ocean_age_pct", text, place)
        assert len(user.scenario["ages.ocean_age_pct"]) == length


def test_a_table_of_smolts_makes_a_life_cycle_scenario(user):
    spawners = [300, 900, 150, 1400, 600, 2000, 450, 1100, 800, 250]
    rows = [
        (2000 + k, s, round(80 * s / (1 + 80 * s / 50_000)), 2 + k % 3)
        for k, s in enumerate(spawners)
    ]
    paste(user, ("Brood year", "Spawners", "Smolts", "SAR (%)"), *rows)
    user.tab("Create")
    user.click("Create a life-cycle scenario", answer("OK"))
    assert "Choose it under Species" in user.messages[-1]
    user.choose("create.species", "Coho")
    user.click("Create a life-cycle scenario")
    assert user.scenario["reproduction.capacity"] == pytest.approx(50_000, rel=0.02)
    [observed] = [t for t in user.viewer.view.chart.traces if t.name == "Observed"]
    assert (observed.x[-1], observed.y[-1]) == (2009, 250)


def test_a_program_takes_one_line_until_it_is_on(user):
    user.click("Detailed Inputs")
    assert not user.window.page.form.fields["hatchery.smolts"].isVisible()
    user.choose("hatchery.program", "Integrated")
    user.type("hatchery.pnob_pct", "150")
    assert "pNOB\u201d must be a percentage from 0 to 100" in user.text()
    user.type("hatchery.pnob_pct", "50")
    user.type("hatchery.egg_to_smolt_pct", "0")
    assert "The program rears no smolts" in user.text()


def test_the_largest_release_that_keeps_pni_up_is_one_break_even(user):
    user.menu("File > Examples > Life cycle > Hatchery, integrated")
    user.right_click(user.cell("hatchery.smolts"), "Find Its Break-even")
    user.choose("explore.result", "PNI")
    assert user.scenario["explore.target"] == 0.67
    [release] = [m.value for m in user.viewer.view.chart.marks if m.name == "Break-even"]
    user.click("Summary")
    user.type("hatchery.smolts", f"{release:.0f}")
    assert user.tile("pni") == "0.670"


def test_enter_after_the_last_box_keeps_the_new_river(user):
    def finish(dialog):
        [cell] = dialog.form.fields["river.adult_passage_pct"].cells["river.adult_passage_pct"]
        cell.setFocus()
        QTest.keyClick(cell, Key.Key_Tab)
        QTest.keyClick(dialog.focusWidget(), Key.Key_Return)

    user.menu("File > New > Life cycle", finish)
    assert user.scenario["title"] == "My river"
