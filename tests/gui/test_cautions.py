"""Cautions on every screen, page and export, their remedies, and edits that must not be lost."""

import openpyxl
import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from popcycle_app import load
from tests import folders
from tests.gui.driver import CTRL, LEFT, Key, answer, file, pdf_text

CASES = folders.CASES
FRACTION = "0.75 means 0.75%"


def test_a_caution_follows_its_result_everywhere(user, tmp_path):
    user.type("freshwater.smolt_passage_pct", "0.75")
    for screen in ("Summary", "Deterministic Results", "Stochastic Results"):
        user.click(screen)
        assert FRACTION in user.text()
    user.menu("Edit > Pin as Baseline")
    user.click("Explore")
    for tab in ("What matters most", "Compare"):
        user.tab(tab)
        assert FRACTION in user.text()
    for screen in ("Explore", "Summary"):
        user.click(screen)
        user.menu("File > Export PDF", file(tmp_path / screen))
        assert pdf_text(tmp_path / f"{screen}.pdf").count(FRACTION) == 1
        user.menu("File > Export Excel Workbook", file(tmp_path / screen))
        assert FRACTION in str(
            [*openpyxl.load_workbook(tmp_path / f"{screen}.xlsx")["About"].values]
        )
        user.menu("File > Export Table as CSV", file(tmp_path / screen))
        assert FRACTION in (tmp_path / f"{screen}.csv").read_text("utf-8-sig")
    user.click("Multiply by 100")
    assert user.scenario["freshwater.smolt_passage_pct"] == 75
    assert FRACTION not in user.text()


def test_ar1_is_one_click_away(user):
    user.menu("File > Examples > Tables > steelhead")
    user.tab("Fit")
    assert "intervals are too narrow" in user.text() and "--set" not in user.text()
    user.click("Use AR(1) errors")
    assert "with AR(1) errors" in user.text() and "too narrow" not in user.text()


def test_the_check_marks_what_is_assumed_and_takes_a_change(user):
    user.menu("File > Open", file(CASES / "goal_bins.csv"))
    user.tab("Create")
    assumed = user.window.page.assumed
    assert "The table gives no harvest rate" in assumed.text()
    assert "does not resemble the river" in user.text()
    assert {"Observed", "Median"} <= {trace.name for trace in user.viewer.view.chart.traces}
    user.type("create.harvest_pct", "70")
    assert "gives no harvest rate" not in assumed.text() and "stays at 70%" in assumed.text()
    assert "does not resemble the river" not in user.text()
    user.type("create.return_age_pct", "0 20 60 20 0 0")
    risk = user.viewer.sentence.text().split(" within 100")[0].split()[-1]
    user.click("Create a stock-recruit scenario")
    assert user.tile("quasi_extinction_risk") == risk
    assert user.scenario["harvest.rate_pct"] == 70
    assert user.scenario["population.return_age_pct"] == (0, 20, 60, 20, 0, 0)


def test_compare_offers_to_run_all_alike(user):
    user.menu("File > Examples > Life cycle > Yale coho")
    user.click("Explore")
    user.tab("Compare")
    user.click("Add scenario files", file(CASES / "swift_coho_random.scenario"))
    user.view("Results")
    row = user.column("Result").index("Years below 300 (concern)")
    assert user.column("Yale")[row] == "\u2013"
    user.click("Run all alike")
    assert user.column("Yale")[row] == "12.4%"


@pytest.fixture
def typing_a_rate(driver, tmp_path):
    """30 has been typed over a rule's 25, and the cell has not been left."""
    path = tmp_path / "rules.scenario"
    rules = '\n[explore]\nrules = ["Base |  | 37", "Other |  | 25"]\n'
    path.write_text((CASES / "rate10.scenario").read_text("utf-8") + rules, "utf-8")
    user = driver.start(path)
    user.click("Explore")
    user.tab("Harvest rules")
    grid = user.window.page.grid
    QTest.mouseClick(grid.viewport(), LEFT, pos=grid.visualItemRect(grid.item(1, 2)).center())
    QTest.keyClick(grid, Key.Key_F2)
    QTest.keyClicks(QApplication.focusWidget(), "30")
    assert user.scenario["explore.rules"][1].endswith("25")
    return user, path


def test_saving_takes_the_cell_being_typed(typing_a_rate):
    user, path = typing_a_rate
    user.keys(Key.Key_S, CTRL)
    assert load(path)["explore.rules"][1].endswith("30")


def test_so_does_quitting(typing_a_rate):
    user, path = typing_a_rate
    user.keys(Key.Key_Q, CTRL, answer("Save"))
    assert load(path)["explore.rules"][1].endswith("30")


def test_so_does_solving(typing_a_rate):
    user, _ = typing_a_rate
    user.keys(Key.Key_F5)
    assert user.view("Breaks and rates").table.rows()[2][2] == "30"


def test_so_does_exporting(typing_a_rate, tmp_path):
    user, _ = typing_a_rate
    user.keys(Key.Key_E, CTRL | CTRL.ShiftModifier, file(tmp_path / "rules"))
    assert "Other 30" in pdf_text(tmp_path / "rules.pdf")
