import re

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from popcycle_app import load
from popcycle_app.analysis.rule_table import split_rule
from popcycle_app.common.paths import bundled
from tests.gui.driver import CTRL, LEFT, Key, answer, file, pdf_text

SMOLT, ADULT = "freshwater.smolt_passage_pct", "freshwater.adult_passage_pct"


def test_a_sweep_starts_from_a_field_and_its_points_apply(user):
    user.right_click(user.cell(SMOLT), "Sweep This Input")
    user.choose("explore.result", "Intrinsic productivity (recruits per spawner)")
    expected = [1.99705 * passage / 75 for passage in range(0, 101, 5)]
    assert user.column("Intrinsic productivity") == pytest.approx(expected, rel=1e-5)
    user.click_plot(50, expected[10])
    assert user.scenario[SMOLT] == 50
    assert "Applied: Smolt passage went from 75% to 50%." in user.text()
    user.menu("Edit > Undo")
    assert user.scenario[SMOLT] == 75
    user.choose("explore.second_input", "Adult passage (%)")
    user.click_plot(40, 90)
    assert (user.scenario[SMOLT], user.scenario[ADULT]) == (40, 90)


def test_a_range_outside_the_limits_is_refused(user):
    user.right_click(user.cell(SMOLT), "Sweep This Input")
    user.type("explore.sweep_to", "120%")
    assert "Smolt passage\u201d must be a percentage from 0 to 100" in user.text()
    user.type("explore.sweep_to", "100")
    user.type("explore.sweep_step", "0.0001")
    assert "at most 100,000" in user.text()


def test_a_colleague_gets_the_same_analysis(user, tmp_path):
    user.right_click(user.cell(ADULT), "Sweep This Input")
    user.type("explore.sweep_step", "25")
    found = user.column("Average spawners")
    user.menu("File > Save", file(tmp_path / "sweep"))
    assert load(tmp_path / "sweep.scenario")["explore.sweep_step"] == 25
    user.menu("File > New > Stock-recruit")
    user.menu("File > Open", file(tmp_path / "sweep.scenario"))
    user.click("Explore")
    assert user.column("Average spawners") == found


def test_scenario_files_are_compared(user):
    user.click("Explore")
    user.tab("Compare")
    user.click(
        "Add scenario files",
        file(bundled("scenarios", "cohort", "tule_lewis.scenario")),
        answer("OK"),
    )
    assert "one model" in user.messages[-1]
    user.click("Add scenario files", file(bundled("scenarios", "life_cycle", "yale_coho.scenario")))
    user.view("Inputs that differ")
    assert "Rearing capacity (fish)" in user.column("Input")
    assert "Smolt passage (%)" not in user.column("Input")
    user.click("Remove")
    assert not user.viewer.views


def paste_rules(user, text):
    user.menu("File > Examples > Stock-recruit > category B, fixed")
    user.click("Explore")
    user.tab("Harvest rules")
    QApplication.clipboard().setText(text)
    user.click("Paste")


def test_rules_are_pasted_from_a_spreadsheet(user):
    paste_rules(user, "Name\tBreaks\tRates\r\nNow\t\t37\r\nLow\t\t25\r\nHigh\t\t50\r\n")
    assert user.column("Class") == ["Base", "Risk reduction", "Fishery opportunity"]
    user.type("explore.risk_margin_pct", "50")
    assert user.column("Class")[1] == "Worse"


def test_the_rule_table_shows_the_forecast_inputs_that_it_uses(user, tmp_path):
    paste_rules(user, "Now\t\t37\nTiers\t40000 100000\t27 37 47")
    before = user.column("Hatchery catch")
    user.type("harvest.ocean_rate_pct", "0")
    assert user.column("Hatchery catch")[0] == before[0]
    assert user.column("Hatchery catch")[1] > before[1]  # larger forecasts, so higher tiers
    user.menu("File > Export PDF", file(tmp_path / "rules"))
    assert "Ocean harvest rate (%) 0" in pdf_text(tmp_path / "rules.pdf")


def test_the_rule_table_prints_in_one_piece(user, tmp_path):
    paste_rules(user, "As it is now\t\t37\nGenerous\t\t50")
    user.menu("File > Export PDF", file(tmp_path / "rules"))
    whole_row = r"Generous Fishery opportunity Yes( [\d.,]+){8} "
    assert re.search(whole_row, pdf_text(tmp_path / "rules.pdf"))


def test_a_paste_and_delete_in_the_rules_act_on_the_chosen_cell(user):
    paste_rules(user, "Now\t\t37\nTiers\t40000 100000\t27 37 47")
    grid = user.window.page.grid
    QTest.mouseClick(grid.viewport(), LEFT, pos=grid.visualItemRect(grid.item(1, 2)).center())
    grid.setFocus()
    QApplication.clipboard().setText("30 40 50")
    user.keys(Key.Key_V, CTRL)
    assert split_rule(user.scenario["explore.rules"][1]) == ("Tiers", "40000 100000", "30 40 50")
    user.keys(Key.Key_Delete)
    assert split_rule(user.scenario["explore.rules"][1]) == ("Tiers", "40000 100000", "")
