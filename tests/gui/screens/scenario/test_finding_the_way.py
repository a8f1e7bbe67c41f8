"""Alternatives, the search for an input, and what each screen opens on."""

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from popcycle_app import load, save
from popcycle_app.analysis.alternatives import held_scenarios
from tests.gui.driver import CTRL, LEFT, Key, answer, file

PASSAGE = "freshwater.smolt_passage_pct"


def named(name):
    def reply(dialog):
        QTest.keyClicks(dialog.findChild(QLineEdit), name)
        answer("OK")(dialog)

    return reply


def test_alternatives_are_kept_switched_updated_renamed_and_saved(user, tmp_path):
    user.menu("Edit > Keep as an Alternative", named("Today"))
    user.type(PASSAGE, "90")
    user.menu("Edit > Switch to an Alternative > Today", answer("Keep Them"), named("Collector"))
    assert user.scenario[PASSAGE] == 75
    assert "Swift spring Chinook: Today" in user.text()
    user.type(PASSAGE, "95")
    user.click("Explore")
    user.tab("Compare")
    user.click("Update")
    user.click("Rename", named("Today"), answer("OK"))
    assert "already an alternative" in user.messages[-1]
    user.click("Rename", named("Better collector"))
    table = user.view("Inputs that differ").table.rows()
    assert table == [["Input", "Better collector", "Today"], ["Smolt passage (%)", "95", "75"]]
    user.menu("File > Save", file(tmp_path / "both"))
    held = held_scenarios(load(tmp_path / "both.scenario"))
    assert {s["title"]: s[PASSAGE] for s in held} == {"Today": 75, "Better collector": 95}


def test_a_file_with_the_same_title_goes_by_its_file_name(user, tmp_path):
    save(user.scenario.replace({PASSAGE: 50}), tmp_path / "no collector.scenario")
    user.click("Explore")
    user.tab("Compare")
    user.click("Add scenario files", file(tmp_path / "no collector.scenario"))
    assert user.view("Results").table.rows()[0][1:] == ["Swift spring Chinook", "no collector"]


def test_the_manual_s_comparison_ships(user):
    user.menu("File > Examples > Life cycle > the manual's alternatives")
    user.click("Explore")
    user.tab("Compare")
    [row] = [r for r in user.view("Results").table.rows() if r[0].startswith("Intrinsic")]
    cases = [(15, 3, 2, 80), (11, 3, 2, 80), (30, 6, 4, 80), *((15, 3, 2, p) for p in (90, 74, 81))]
    unfished = 2100 * 0.068 * 0.75 * 0.029 * 0.95
    expected = [unfished * (100 - a) * (100 - b) * (100 - c) * p / 1e8 for a, b, c, p in cases]
    assert [float(cell) for cell in row[1:]] == pytest.approx(expected, abs=0.005)


def test_an_input_is_found_and_its_effect_shows_beside_it(user):
    user.keys(Key.Key_F, CTRL)
    finder = QApplication.focusWidget()
    QTest.keyClicks(finder, "terminal")
    for key in (Key.Key_Down, Key.Key_Return):
        QTest.keyClick(finder.completer().popup(), key)
    user.settle()
    assert user.window.focusWidget() is user.cell("harvest.terminal_pct")
    user.type("harvest.terminal_pct", "51")
    assert user.tile("recruits_per_spawner") == "0.999"


def test_explore_opens_on_an_answer_and_leaves_nothing_to_save(user):
    user.click("Explore")
    assert user.column("Smolt passage") == list(range(0, 101, 5))
    box = user.field("explore.sweep_input").box
    listed = [box.itemText(row) for row in range(box.count())]
    assert "Freshwater survival rates" in listed
    assert "Random seed" not in listed
    user.tab("Break-even")
    assert user.viewer.view.is_answer
    assert not user.window.isWindowModified()
    assert not user.window.document.can_undo


def test_explore_s_inputs_can_be_searched(user):
    user.click("Explore")
    box = user.field("explore.sweep_input").box
    QTest.mouseClick(box.lineEdit(), LEFT)
    QTest.keyClick(box, Key.Key_A, CTRL)
    QTest.keyClicks(box, "capac")
    for key in (Key.Key_Down, Key.Key_Return):
        QTest.keyClick(box.completer().popup(), key)
    user.settle()
    assert user.scenario["explore.sweep_input"] == "reproduction.capacity"


@pytest.mark.parametrize(
    ("typed", "key"),
    [
        ("ocean survival", "ocean.survival_pct"),  # also a heading
        ("passage adult", "freshwater.adult_passage_pct"),
        ("nothing like it", PASSAGE),
    ],
)
def test_enter_takes_explore_s_best_match(user, typed, key):
    user.click("Explore")
    box = user.field("explore.sweep_input").box
    QTest.mouseClick(box.lineEdit(), LEFT)
    QTest.keyClick(box, Key.Key_A, CTRL)
    QTest.keyClicks(box, typed)
    QTest.keyClick(QApplication.activePopupWidget() or box, Key.Key_Return)
    user.settle()
    assert user.scenario["explore.sweep_input"] == key
    assert box.currentText() == box.itemText(box.currentIndex())


def test_an_input_is_found_by_its_help_and_a_miss_is_told(user):
    def find(typed):
        user.keys(Key.Key_F, CTRL)
        QTest.keyClicks(finder := user.window.page.finder, typed)
        QTest.keyClick(QApplication.activePopupWidget() or finder, Key.Key_Return)
        user.settle()
        return user.window.focusWidget().accessibleName()

    assert find("ocean survival").startswith("Ocean survival")
    assert find("fecundity").startswith("Eggs per female")
    find("otters")
    assert "No input matches" in user.text()


@pytest.mark.parametrize(
    ("typed", "key"),
    [
        ("SAR", "ocean.survival_pct"),
        ("smolt-to-adult", "ocean.survival_pct"),
        ("parr capacity", "reproduction.capacity"),
        ("collection", "freshwater.smolt_passage_pct"),
        ("haul", "freshwater.adult_passage_pct"),
    ],
)
def test_an_input_is_found_by_the_field_s_other_names(user, typed, key):
    user.keys(Key.Key_F, CTRL)
    QTest.keyClicks(finder := user.window.page.finder, typed)
    assert "No input matches" not in user.text()
    QTest.keyClick(QApplication.activePopupWidget() or finder, Key.Key_Return)
    user.settle()
    assert user.window.focusWidget() is user.cell(key)


def test_the_alternative_in_use_is_the_one_selected(user):
    user.menu("File > Examples > Life cycle > the manual's alternatives")
    user.click("Explore")
    user.tab("Compare")
    assert user.window.page.listed.currentItem().text() == "Expected harvest (in use)"
    user.menu("Edit > Switch to an Alternative > High harvest")
    assert "Switched to High harvest" in user.text()
    assert user.window.page.listed.currentItem().text() == "High harvest (in use)"


def test_a_new_scenario_and_an_empty_river_explain_themselves(user):
    user.menu("File > New > Stock-recruit")
    assert "starts from a category B tule" in user.text()
    user.menu("File > Examples > Life cycle > Swift spring Chinook")
    for key in ("releases.adults", "releases.smolts"):
        user.type(key, "0")
    assert "enter the prior spawners" in user.text()


def test_the_rebuilding_rate_is_the_largest_thing_on_the_screen(user):
    user.menu("File > Examples > Cohort > Lewis")
    tiles = user.window.page.tiles
    assert f"rate is {tiles.headline.text()} " in user.viewer.view.text
    assert tiles.headline.font().pointSizeF() > 1.5 * user.window.heading.title.font().pointSizeF()
