"""Dams, early migrants, warm water and kelts in the window."""

from pytest import approx

from popcycle_app.common.paths import bundled
from tests.gui.driver import CTRL, Key, file, fill_in, pdf_text

PASSAGE = "freshwater.smolt_passage_pct"
LEWIS = bundled("scenarios", "life_cycle", "upper_lewis_dam_by_dam.scenario")


def test_a_dam_is_built_from_its_parts_and_the_river_follows(driver):
    u = driver.start()
    u.click("Detailed Inputs")
    assert not u.window.page.form.fields["passage.dams"].isVisible()
    u.click("Passage dam by dam")
    u.type("passage.dams", "1")
    assert not u.cell("dam2.collection_pct").isEnabled()
    for name, text in (("name", "Swift"), ("reservoir_pct", "90"), ("collection_pct", "85")):
        u.type(f"dam1.{name}", text)
    assert (u.cell(PASSAGE).text(), u.cell(PASSAGE).isEnabled()) == ("76.5", False)
    u.click("Summary")
    assert u.cell(PASSAGE).text() == "76.5"
    [dam] = u.view("Passage").river.dams
    assert (dam.name, dam.reservoir.lost, dam.transport.left) == ("Swift", approx(10), approx(76.5))
    for _ in range(4):
        u.keys(Key.Key_Z, CTRL)
    assert (u.cell(PASSAGE).text(), u.cell(PASSAGE).isEnabled()) == ("75", True)


def test_the_collection_efficiency_that_swift_needs_is_one_right_click(driver):
    u = driver.start(bundled("scenarios", "life_cycle", "swift_passage_dam_by_dam.scenario"))
    u.click("Detailed Inputs")
    u.right_click(u.cell("dam1.collection_pct"), "Find Its Break-even")
    assert u.scenario["explore.limit_input"] == "dam1.collection_pct"
    assert "at Swift" in u.viewer.view.text


def test_each_dam_s_box_takes_a_range(driver):
    u = driver.start(LEWIS)
    u.click("Detailed Inputs")
    u.right_click(u.cell("dam3.collection_pct"), "Give a Range", fill_in(low="50", high="95"))
    assert u.scenario["range.dam3.collection_pct"] == (50, 95)
    assert "at Swift Dam: range 50 to 95%" in u.text()


def test_migrants_per_spawner_stand_beside_their_share(driver):
    u = driver.start()
    u.click("Detailed Inputs")
    u.click("Early migrants")
    u.type("fry.share_pct", "30")
    assert "42.8 fry per spawner" in u.text()  # 2,100 eggs x 6.8% x 30%
    u.click("Deterministic Results")
    u.view("Life histories")
    shares = (
        u.column(f"First-time adults that {did} (%)")[-1]
        for did in ("left as fry", "reared above the dams")
    )
    assert sum(shares) == approx(100)


def test_the_river_prints(driver, tmp_path):
    u = driver.start(LEWIS)
    u.menu("File > PDF", file(tmp_path / "a.pdf"))
    assert "Swift Dam: 76.5 smolts are collected" in pdf_text(tmp_path / "a.pdf")
