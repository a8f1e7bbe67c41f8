import numpy as np
from PySide6.QtWidgets import QPushButton

from build_scripts.validation.simulated_stocks import Stock
from tests import folders
from tests.gui.driver import file
from tests.gui.screens.data.test_data import paste

SPAWNERS, RECRUITS = Stock("ricker", 4.0, 800, 0.3, 0.3).history(45, np.random.default_rng(1))


def paste_a_stock(user, spawners=SPAWNERS, recruits=RECRUITS):
    rows = zip(range(1970, 2015), spawners.round(), recruits.round(), strict=True)
    paste(user, ("Brood year", "Spawners", "Recruits"), *rows)
    user.tab("Create")


def test_a_new_table_averages_and_has_one_main_button(user):
    paste_a_stock(user)
    assert user.scenario["fit.errors"] == "ar1"
    assert "Nothing has tested a risk beyond 15 years" in user.viewer.sentence.text()
    assert "those of tule Chinook are assumed" in user.text()
    main = [k for k in user.window.page.findChildren(QPushButton, "main") if k.isVisible()]
    assert [k.text() for k in main] == ["Create a stock-recruit scenario"]
    user.click("Create a stock-recruit scenario")
    assert set(user.scenario["draws.ricker"]) == {0, 1}
    assert "of the simulations have a Ricker curve" in user.text()


def test_one_curve_can_be_chosen_and_the_average_again(user):
    paste_a_stock(user)
    user.choose("create.method", "Hockey stick")
    assert "with the Hockey stick curve" in user.viewer.sentence.text()
    assert user.field("fit.carry_uncertainty").isVisible()
    user.choose("create.method", "Both, averaged")
    assert "curve" not in user.viewer.sentence.text()


def test_a_saved_table_keeps_its_method_until_the_offer_is_taken(user):
    user.menu("File > Open", file(folders.FROZEN / "features" / "reading.popdata"))
    user.tab("Create")
    assert user.scenario["create.method"] == "lowest_aic"
    assert "curve" in user.viewer.sentence.text()
    user.click("Average the curves")
    assert user.scenario["create.method"] == "averaged"
    assert "keeps the method" not in user.text()


def test_it_on_my_river(user):
    paste_a_stock(user)
    user.view("Test it on my river")
    assert "With 2000 to 2014 hidden" in user.viewer.sentence.text()
    assert list(user.column("Counted")) == list(SPAWNERS[-15:].round())
    assert np.less(user.column("Baseline 5%"), user.column("Baseline 95%")).all()


def test_status_and_create_quote_each_other_when_they_differ(user):
    falling = SPAWNERS * 0.95 ** np.arange(45)
    paste_a_stock(user, falling, RECRUITS / SPAWNERS * falling)
    of_create = user.viewer.sentence.text().split(" within 100")[0].split()[-1]
    of_status = user.text().split("below 50 within 100 years at ")[1].split(". ")[0]
    user.tab("Status")
    assert f"within 100 years is {of_status}" in user.viewer.sentence.text()
    assert (
        f"Create puts the risk of falling below 50 within 100 years at {of_create}." in user.text()
    )
    assert "To come: 5th to 95th percentile" in [k.name for k in user.viewer.view.chart.traces]
