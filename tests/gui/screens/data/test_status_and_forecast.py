import math

import pytest

from tests.gui.driver import answer, file, pdf_text
from tests.gui.screens.data.test_data import BROODS, paste

COUNTS = [(2000 + k, n) for k, n in enumerate([900, 700, 950, 600, 640, 400, 100, 400, 1600, 400])]


def tabs(user):
    bar = user.window.screen_shown.tabs.tabBar()
    return [bar.tabText(k) for k in range(bar.count()) if bar.isTabVisible(k)]


def test_spawners_alone_give_a_status_and_say_what_the_rest_need(user, tmp_path):
    paste(user, ("Year", "Spawners"), *COUNTS)
    assert tabs(user)[2:] == ["Status", "Forecast"]
    assert "need recruits too" in user.text()
    user.tab("Status")
    assert "last 5 years is 400 spawners" in user.text()
    user.type("trend.recent_years", "2")
    assert "last 2 years is 800 spawners" in user.text()
    user.menu("File > Export PDF", file(tmp_path / "status.pdf"))
    assert "last 2 years is 800 spawners" in pdf_text(tmp_path / "status.pdf")


def test_benchmarks_of_an_exact_curve(user):
    paste(user, ("BY", "Esc", "Recruits"), *(row for row in BROODS if row[0] != 1996))
    user.tab("Benchmarks")
    found = dict(zip(user.column("Benchmark"), user.column("Best fit"), strict=True))
    assert found["Equilibrium, Seq"] == pytest.approx(1000 * math.log(4), rel=0.002)
    user.choose("benchmarks.question", "Escapement goal")
    assert user.viewer.view.title == "Escapement goal"


def test_a_fall_in_productivity_leads_to_its_plot_and_to_a_scenario_at_that_level(user):
    spawners = [400 + 170 * (7 * k % 9) for k in range(30)]
    rows = [
        (1980 + k, s, round((6 if k < 20 else 2) * s * math.exp(math.cos(2 * k) / 4 - s / 1500)))
        for k, s in enumerate(spawners)
    ]
    paste(user, ("BY", "Esc", "Recruits"), *rows)
    user.tab("Benchmarks")
    user.click("Show the change over time")
    assert "Productivity has changed persistently" in user.text()
    user.tab("Create")
    assert "below its usual level" in user.text()
    user.click("Use the recent level")
    assert "below its usual level" not in user.text()


def test_every_stock_gets_a_row(user):
    rows = [(name, y, n * k) for name, k in (("Elk", 1), ("Sixes", 3)) for y, n in COUNTS]
    paste(user, ("Stock", "Year", "Spawners"), *rows)
    user.tab("All stocks")
    assert user.column("Recent spawners") == pytest.approx([400, 1200])


def test_the_tule_forecast_gives_its_error_to_a_scenario(user):
    user.menu("File > Examples > Stock-recruit > category B, fixed 37%")
    user.menu("File > Examples > Tables > Tule run by age")
    user.tab("Forecast")
    assert "The 2011 forecast is 129,000 adults" in user.text()
    user.click("Use this forecast error in the open scenario", answer("OK"))
    cv = user.window.scenarios.document.scenario["harvest.forecast_cv_pct"]
    assert round(cv) == 36  # as the report prints
