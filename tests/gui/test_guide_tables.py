"""What unseen tables showed on the way through the guide's last task."""

from PySide6.QtWidgets import QApplication

from tests.gui.test_guide_tasks import printed

COUNTS = [900, 1300, 700, 1100, 1500, 800, 1000, 1200, 600, 1400] * 2


def paste(user, head, rows):
    lines = [head.split(), *rows]
    QApplication.clipboard().setText("\n".join("\t".join(map(str, line)) for line in lines))
    user.click("Data")
    user.click("Paste")


def test_origins_by_initial_and_a_stock_whose_columns_disagree(user, tmp_path):
    wild = {f"Stock{k}": 0.8 if k == 1 else 1 for k in range(24)} | {"Wrong": 3}
    rows = [
        (name, 2000 + k, round(n * share), round(n * max(1 - share, 0)), n)
        for name, share in wild.items()
        for k, n in enumerate(COUNTS)
    ]
    paste(user, "population year w_spawn h_spawn tot_spawn", rows)
    user.tab("All stocks")
    assert "do not add up to 'tot_spawn'" in user.text()
    user.click("Accept")
    shares = user.viewer.table.table.columns[3]
    assert [shares.cell(row) and round(shares.cell(row)) for row in (0, 1, 24)] == [0, 20, None]
    assert "outnumber all spawners" in user.column("Remarks")[-1]
    text = " ".join(printed(user, tmp_path / "all"))
    assert (text.count("Stock23"), text.count("Wrong")) == (1, 2)  # again only with a remark


def test_all_stocks_asks_the_tables_question_once(user):
    rows = [
        (name, 2000 + k, n, n // 2, 3 * COUNTS[k - 1] + n, 0.98)
        for name in ("Alder", "Birch")
        for k, n in enumerate(COUNTS)
    ]
    paste(user, "stock BY adult_spawners female_spawners total_recruits Return", rows)
    user.tab("All stocks")
    user.click("adult_spawners")
    assert user.column("Stock") == ["Alder", "Birch"]  # and Return was not taken for recruits


def test_a_forecast_from_spawners_alone_says_so(user):
    paste(user, "year spawners", enumerate(COUNTS, 2000))
    user.tab("Forecast")
    assert "a forecast of spawners, not of the whole run" in user.viewer.sentence.text()


def test_benchmarks_from_a_hockey_stick_offer_the_ricker_curve(user):
    spawners = range(200, 4200, 200)
    rows = [(2000 + k, s, min(4 * s, 6000) + COUNTS[k] // 10) for k, s in enumerate(spawners)]
    paste(user, "BY spawners recruits", rows)
    user.tab("Benchmarks")
    assert "Hockey stick" in user.viewer.sentence.text()
    user.click("Use the Ricker curve")
    assert "With the Ricker curve" in user.viewer.sentence.text()
