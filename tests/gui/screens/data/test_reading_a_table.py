"""Accepting and changing what is assumed about a table, by clicks."""

from PySide6.QtTest import QTest
from PySide6.QtWidgets import QComboBox, QListWidget

from popcycle_app.questions.opening import open_study
from popcycle_app.questions.study.reading import read_counts, sheet_of
from tests import folders
from tests.gui.driver import CTRL, LEFT, Key, answer, file, pdf_text
from tests.gui.screens.data.test_data import BROODS, paste
from tests.tables.made_up import workbook


def marked(user):
    return [k for k, each in enumerate(user.window.page.roles.columns) if each.objectName()]


def test_there_is_no_result_until_one_click_accepts_the_assumptions(user, tmp_path):
    rows = [(y, s, r, 31 * y % 97) for y, s, r in BROODS]
    paste(user, ("Year", "Weir escapement", "Recruits", "Broodstock"), *rows)
    assert "'Weir escapement' is taken as the spawners" in user.text()
    assert marked(user) == [1, 3]
    for tab in ("Status", "Benchmarks", "Create", "Fit"):
        user.tab(tab)
        assert user.viewer.view is None and "'Weir escapement'" in user.text()
    user.click("Accept")
    assert user.viewer.view.title == "Curves"
    user.menu("File > Export PDF", file(tmp_path / "fit.pdf"))
    printed = pdf_text(tmp_path / "fit.pdf")
    assert "chose or accepted" in printed and "'Broodstock' is left out" in printed
    user.menu("File > Save", file(tmp_path / "river"))
    assert open_study(tmp_path / "river.popdata")["table.accepted"]
    user.keys(Key.Key_Z, CTRL)
    assert user.viewer.view is None


def test_a_trend_does_not_wait_for_what_it_does_not_use(user):
    paste(user, ("Year", "Spawners", "Returns"), *BROODS)
    assert user.viewer.view is None
    user.tab("Status")
    assert user.viewer.view.title == "Status"


def test_a_table_of_spawners_alone_asks_nothing(user):
    paste(user, ("Year", "Spawners"), *(row[:2] for row in BROODS))
    assert user.viewer.view.title == "As understood"


def test_a_choice_of_role_or_unit_settles_an_assumption(user):
    paste(user, ("Year", "Spawners (1000s)", "Recruits"), *BROODS)
    assert marked(user) == [2]
    user.choose_in(user.window.page.roles.columns[2].unit, "Hundreds")
    assert marked(user) == [] and user.viewer.view.title == "As understood"
    assert read_counts(user.scenario).in_fish().by_role["recruits"][0] == 36_200


def test_smolts_are_given_their_timing_before_a_scenario_is_made(driver):
    user = driver.start(folders.CASES / "tables" / "smolts_collected.csv")
    user.tab("Create")
    user.click("Create a life-cycle scenario", answer("OK"))
    assert "seems to be by outmigration year" in user.messages[-1]
    user.click("They left 2 years after spawning")
    user.click("Coho")
    user.click("Create a life-cycle scenario")
    assert list(user.scenario["observed.spawners"][:2]) == [214, 708]
    assert user.scenario["monitoring.smolts_by_year"][0] == (2013, 17083)


def test_the_header_row_is_chosen(user):
    paste(user, ("BY", "Esc", "Recruits"), ("Year", "Recruits", "Spawners"), *BROODS)

    def second_row(dialog):
        rows = dialog.findChild(QListWidget)
        QTest.mouseClick(rows.viewport(), LEFT, pos=rows.visualItemRect(rows.item(2)).center())
        answer("OK")(dialog)

    assert read_counts(user.scenario).by_role["spawners"][0] == 100
    user.choose_in(user.window.page.roles.columns[2].role, "Not used")
    user.click("Header row", answer("OK"))
    assert user.scenario["table.roles"][2] == "ignore"
    user.click("Header row", second_row)
    assert read_counts(user.scenario).by_role["spawners"][0] == 362


def test_another_sheet_is_chosen_and_the_settings_stay(driver, saved):
    sheets = {
        "Counts": [("Year", "Spawners"), *(row[:2] for row in BROODS)],
        "Sonar": [("Year", "Tally"), *(row[::2] for row in BROODS)],
    }
    user = driver.start(saved(workbook(sheets), "river.xlsx"))
    user.type("title", "My river")

    def next_sheet(dialog):
        QTest.keyClick(dialog.findChild(QComboBox), Key.Key_Down)
        answer("OK")(dialog)

    user.click("Sheets", next_sheet)
    assert (sheet_of(user.scenario).names, user.scenario["title"]) == (
        ["Year", "Tally"],
        "My river",
    )
