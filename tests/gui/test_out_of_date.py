"""Old results must never pass for new ones."""

import csv

from PySide6.QtTest import QTest

from tests.gui.driver import answer, file

OCEAN = "ocean.survival_pct"


def test_results_that_were_out_of_sight_catch_up(user):
    user.click("Detailed Inputs")
    before = user.tile("ending_spawners")
    user.window.resize(800, 697)
    user.type(OCEAN, "6")
    user.click("Summary")
    user.window.resize(1366, 697)
    now = user.tile("ending_spawners")
    user.click("Detailed Inputs")
    assert user.tile("ending_spawners") == now != before


def test_an_export_is_of_the_new_results_though_the_screen_was_left(user, tmp_path):
    user.window.follow(False)
    user.type(OCEAN, "6")
    user.click("Deterministic Results")
    user.replies.append(file(tmp_path / "table.csv"))
    user.window._print_or_export("save_table")  # the menu would wait for the solve
    user.click("Summary")
    rows = list(csv.reader((tmp_path / "table.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert f"{float(rows[50][1]):,.0f}" == user.tile("ending_spawners")


def test_a_marked_entry_is_not_pinned(user):
    cell = user.cell(OCEAN)
    cell.selectAll()
    QTest.keyClicks(cell, "200")
    user.menu("Edit > Pin as Baseline", answer("OK"))
    assert user.messages[-1].startswith("Fix the marked entry first.")
    assert not user.scenario["explore.baseline"]


def test_a_comparison_follows_a_new_title(user):
    user.menu("Edit > Pin as Baseline")
    user.click("Explore")
    user.tab("Compare")
    user.click("Detailed Inputs")
    user.type("title", "Renamed")
    user.click("Explore")
    assert user.view("Results").table.columns[-1].name == "Renamed"
