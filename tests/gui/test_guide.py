"""The shorter walks through the manual's pages. The guide's own are in test_guide_tasks.py."""

import re

import openpyxl
import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from popcycle_app import solve
from popcycle_app.common.paths import bundled
from popcycle_app.questions.opening import open_study
from tests.gui.driver import LEFT, Key, file, pdf_text
from tests.gui.test_guide_tasks import copied_rows

PASSAGE = "freshwater.smolt_passage_pct"


def test_the_passage_that_yale_coho_need(user, tmp_path):
    user.menu("File > Examples > Life cycle > Yale coho")
    user.right_click(user.cell(PASSAGE), "Find Its Break-even")
    user.type("explore.target", "500")
    sentence = user.viewer.sentence.text()
    needed = float(re.search(r"at least ([\d.]+)%", sentence)[1])
    average = solve(user.scenario.replace({PASSAGE: needed})).summary["average_spawners"]
    assert average == pytest.approx(500, abs=0.5)
    user.menu("File > Export PDF", file(tmp_path / "answer"))
    assert sentence in pdf_text(tmp_path / "answer.pdf")


def test_swift_steelhead_with_variation_and_depensation(user):
    user.menu("File > Examples > Life cycle > Swift steelhead")
    user.menu("Edit > Pin as Baseline")
    user.click("Stochastic Results")
    user.click("Turn on ocean variation and 1,000 iterations")
    user.click("Detailed Inputs")
    user.choose("depensation.level", "High")
    user.click("Summary")
    assert "Baseline" in [trace.name for trace in user.viewer.view.chart.traces]
    user.click("Explore")
    user.tab("Compare")
    user.menu("Edit > Copy Plot")
    assert QApplication.clipboard().image().width() > 1000
    user.view("Results")
    baseline = dict(zip(user.column("Result"), user.column("Baseline"), strict=True))
    assert baseline["Quasi-extinction risk"] == "\u2013"
    user.view("Inputs that differ")
    assert set(user.column("Input")) == {"Iterations", "Depensation", "Ocean variation"}
    user.right_click(user.viewer.table.viewport(), "Copy for a Document")
    assert ["Depensation", "None", "High"] in copied_rows()


def test_a_fixed_rate_against_three_tiers_under_both_methods(user):
    user.menu("File > Examples > Stock-recruit > category B, fixed")
    user.click("Explore")
    user.tab("Harvest rules")
    user.click("Add the scenario's rule")
    grid = user.window.page.grid
    for column, text in enumerate(("Three tiers", "40000 100000", "27 37 47")):
        QTest.mouseClick(
            grid.viewport(), LEFT, pos=grid.visualItemRect(grid.item(1, column)).center()
        )
        QTest.keyClick(grid, Key.Key_F2)
        QTest.keyClicks(QApplication.focusWidget(), text)
        user.keys(Key.Key_Return)
    # The 2011 report's figures, then those of a separate calculation from its equations.
    assert user.column("Risk, 100 years") == pytest.approx([21.0, 11.7], abs=4)
    user.choose("setup.method", "Equations")
    assert user.column("Risk, 100 years") == pytest.approx([39, 26], abs=4)


def test_from_a_workbook_to_a_rebuilding_rate(user, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Lewis River tule Chinook, 1977 on"])
    head, *rows = open_study(bundled("scenarios", "tables", "tule_lewis.popdata"))["table.rows"]
    book.active.append(head.split("\t"))
    for row in rows:
        book.active.append([float(cell) if cell else None for cell in row.split("\t")])
    book.save(tmp_path / "Lewis.xlsx")
    user.click("Data")
    user.click("Open a table", file(tmp_path / "Lewis.xlsx"))
    user.tab("Fit")
    user.choose("fit.target", "Escapement")
    user.choose("fit.curve", "Beverton-Holt")
    user.tab("Create")
    user.click("Create a cohort scenario")
    user.type("setup.upper_threshold", "645")
    sentence = user.viewer.sentence.text()
    rate = float(re.search(r"rate is ([\d.]+)%", sentence)[1])
    assert rate == pytest.approx(42, abs=5)  # Ford et al. 2007, Table 10
    user.menu("File > Export PDF", file(tmp_path / "Lewis"))
    assert f"rebuilding exploitation rate is {rate:g}%" in pdf_text(tmp_path / "Lewis.pdf")
