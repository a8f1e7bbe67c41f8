"""Replay and calibration in the window. The first test is the guide's task."""

from popcycle_app.common.paths import bundled
from tests.gui.driver import CTRL, Key, answer, file, pdf_text

SWIFT = bundled("scenarios", "life_cycle", "swift_coho.scenario")
AUKE = bundled("scenarios", "life_cycle", "auke_creek_coho.scenario")
COUNTS = """Year,Adults hauled,Smolts collected by outmigration year,Natural returns at the trap
2013,214,,0
2014,708,,0
2015,323,12014,0
2016,391,15474,310
2017,1004,12670,520
2018,708,,280
2019,381,17488,190
"""


def on_the_tab(driver, path):
    u = driver.start(path)
    u.click("Explore")
    u.tab("Calibrate")
    return u


def test_the_example_is_replayed_uncalibrated_and_calibrated_again(driver, tmp_path):
    u = on_the_tab(driver, AUKE)
    example = u.scenario
    assert "is close to the counts" in u.viewer.view.text
    u.click("Remove it")
    assert "is off in fresh water and from smolt to adult" in u.viewer.view.text
    assert u.view("Before and after").table.rows()[2][0] == "Rearing capacity (fish)"
    u.click("Apply the calibration")
    assert u.scenario["reproduction.capacity"] == example["reproduction.capacity"]
    u.menu("File > Export PDF", file(path := tmp_path / "a.pdf"))
    assert "Before and after" in pdf_text(path)
    u.click("Summary")
    assert "Calibrated 5," in u.text()
    u.type("reproduction.capacity", "12,000")
    assert "Its saved draws have moved with it" in u.text()
    assert "Draws moved to 10," in u.text()


def test_a_table_is_attached_asked_about_and_applied_in_one_step(driver, saved):
    u = on_the_tab(driver, SWIFT)
    u.click("Attach a table", file(saved(COUNTS)), answer("Accept"))
    places = [u.scenario[f"monitoring.{name}_at"] for name in ("adults", "smolts", "returns")]
    assert places == ["hauled", "collected", "trap"]
    assert not u.viewer.views
    u.click("Year 1 was 2013")
    u.click("Accept")
    assert u.column("Counted")[:2] == [12014, 15474]
    before = u.scenario
    u.click("Apply the calibration")
    assert (u.scenario["setup.first_year"], u.scenario["releases.adult_years"]) == (2020, 0)
    assert len(u.scenario["calibration.draws"][0]) == 1000
    u.keys(Key.Key_Z, CTRL)
    assert u.scenario == before


def test_a_table_that_cannot_be_read_goes_to_the_data_screen(driver, saved):
    u = on_the_tab(driver, SWIFT)
    path = saved(COUNTS.replace("2019,", "2018,"))
    u.click("Attach a table", file(path), answer("Open It on the Data Screen"))
    assert "again in row" in u.messages[-1]
    assert not u.scenario.values.get("monitoring.spawners")
    assert u.window.document.scenario["table.rows"]
