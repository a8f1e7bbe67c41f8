"""Building a basin, and reading its results, through the window."""

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QPushButton

from popcycle_app import load, solve
from popcycle_app.common.paths import bundled
from popcycle_app.models.populations import populations
from popcycle_app.scenario.writing import fresh_text
from tests.gui.driver import CTRL, LEFT, Key, answer, file, pdf_text
from tests.gui.screens.scenario.test_finding_the_way import named

CAPACITY, PASSAGE = "reproduction.capacity", "freshwater.smolt_passage_pct"


def from_button(user, text, path, *replies):
    [button] = [
        b for b in user.window.page.findChildren(QPushButton) if b.text() == text and b.isVisible()
    ]
    button.menu().popup(button.mapToGlobal(button.rect().center()))
    user.descend(button.menu(), path, replies)


def type_in_table(user, key, text):
    [cell] = user.window.page.populations.fields[key].cells[key]
    QTest.mouseClick(cell, LEFT)
    QTest.keyClick(cell, Key.Key_A, CTRL)
    QTest.keyClicks(cell, text)
    user.keys(Key.Key_Return)


def test_an_edit_changes_one_population_or_all_and_one_left_saves_as_before(user):
    plain = fresh_text(user.scenario)
    user.click("Detailed Inputs")
    from_button(user, "Add a population", "A Copy Of > This Population", named("Yale"))
    assert user.tile("equilibrium") == "952"
    adder = user.window.page.populations.adder
    QTest.keyClicks(adder, "rearing capacity")
    QTest.keyClick(QApplication.activePopupWidget() or adder, Key.Key_Return)
    user.settle()
    type_in_table(user, CAPACITY, "136,344")
    assert (user.scenario[CAPACITY], user.scenario[f"population2.{CAPACITY}"]) == (136_344, 68_172)
    assert (user.cell(CAPACITY).text(), user.cell(CAPACITY).isEnabled()) == ("differs", False)
    user.type(PASSAGE, "90")
    growth = [
        own.summary["recruits_per_spawner"] for own in solve(user.scenario).populations.values()
    ]
    assert growth == pytest.approx([1.99705 * 90 / 75] * 2, rel=1e-5)
    user.type(PASSAGE, "75")
    from_button(user, "Swift spring Chinook", "Remove")
    assert fresh_text(user.scenario) == plain


def test_a_file_s_own_ocean_is_not_taken_and_a_name_is_not_repeated(user):
    user.click("Detailed Inputs")
    coho = bundled("scenarios", "life_cycle", "yale_coho.scenario")
    from_button(user, "Add a population", "A File", file(coho), answer("OK"), answer("OK"))
    assert "Ocean survival (%): 3.99, where the basin has 2.9" in user.messages[-1]
    assert user.scenario[f"population2.{CAPACITY}"] == load(coho)[CAPACITY]
    from_button(user, "Add a population", "A Copy Of > Yale", named("yale COHO"), answer("OK"))
    assert "already a population" in user.messages[-1]


def test_one_selector_turns_results_sweeps_and_print(user, tmp_path):
    user.menu("File > Examples > Life cycle > Upper Lewis coho")
    assert user.column("Population") == ["Swift", "Yale", "Merwin", "The basin"]
    alone = solve(load(bundled("scenarios", "life_cycle", "yale_coho.scenario"))).summary
    user.choose_in(user.window.population.box, "Yale")
    assert user.tile("equilibrium") == f"{alone['equilibrium']:,.0f}"
    assert not user.window.isWindowModified()
    user.menu("File > Export PDF", file(tmp_path / "report"))
    assert pdf_text(tmp_path / "report.pdf").count("Upper Lewis coho: Yale") > 1
    user.click("Explore")
    assert user.column("Average spawners")[15] == pytest.approx(alone["average_spawners"])


def schedules(user):
    return [own.values[f"schedule.{PASSAGE}"] for own in populations(user.scenario.values)]


def test_a_schedule_is_for_one_population_or_for_all(user):
    def give(whose, text):
        QApplication.clipboard().setText(text)
        user.right_click(
            user.cell(PASSAGE),
            f"Change over Time > In {whose}",
            lambda dialog: [answer(button)(dialog) for button in ("Clear", "Paste", "OK")],
        )

    user.menu("File > Examples > Life cycle > Upper Lewis coho")
    give("Yale", "10\t90")
    assert user.cell(PASSAGE).property("scheduled")
    give("Swift", "5\t80")
    assert schedules(user) == [((5, 80),), ((10, 90),), ()]
    give("Every Population", "7\t70")
    assert schedules(user) == [((7, 70),)] * 3
    user.menu("Edit > Undo")
    assert schedules(user) == [((5, 80),), ((10, 90),), ()]


def test_a_hatchery_in_one_population_can_be_swept(user):
    user.menu("File > Examples > Life cycle > Upper Lewis coho")
    user.click("Detailed Inputs")
    table = user.window.page.populations
    table.adder.chosen.emit("hatchery.program")
    user.choose_in(table.fields["population2.hatchery.program"].box, "Integrated")
    assert user.field("hatchery.program").box.currentText() != "None"
    user.click("Explore")
    user.choose("explore.sweep_input", "Release target (fish)")
    assert "not in use" not in user.viewer.view.text


def test_a_point_of_a_sweep_is_applied_to_the_populations_that_were_swept(user):
    user.menu("File > Examples > Life cycle > Upper Lewis coho")
    user.window.document.edit({f"population2.{PASSAGE}": 50})
    user.click("Explore")
    assert user.field("explore.sweep_input").box.currentText().endswith("Swift and Merwin (%)")
    passage, average = user.column("Smolt passage")[18], user.column("Average spawners")[18]
    user.click_plot(passage, average)
    assert solve(user.scenario).summary["average_spawners"] == pytest.approx(average)
    assert user.scenario[PASSAGE] == passage
