"""Status and trend, against other programs, closed forms and simulated counts."""

import re

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from build_scripts.validation import status
from build_scripts.validation.forecasts import rows_of
from build_scripts.validation.question_truth import trend_coverage
from popcycle_app.cli.main import main
from popcycle_app.estimation.trend.diffusion import risk_by
from tests.tables.made_up import HEADER, RECRUITS, SPAWNERS, YEARS, text


def counts(spawners, heading="spawners"):
    return text([["year", heading], *enumerate(spawners, 1990)])


def test_the_three_methods_equal_other_programs(peer_files):
    figures = list(status.trend_figures(peer_files / "fits"))
    assert [figure for figure in figures if not figure.holds] == []
    assert len(figures) == 203


def test_grizzly_bears(peer_files, answer):
    (row,) = rows_of(peer_files / "fits" / "grizzly_dennis.csv")
    for years in (20, 100):
        settings = "--set", "trend.threshold=20", "--set", f"trend.years={years}"
        found = answer("trend", peer_files / "fits" / "grizzly_counts.csv", *settings)["dennis"]
        expected = [float(row[key]) for key in ("mu", "process_variance", "start", f"risk_{years}")]
        assert list(found.values()) == approx(expected, rel=1e-3)


def test_draws_equal_a_separate_calculation(peer_files):
    rows = rows_of(peer_files / "fits" / "count_pva_draws.csv")
    for row in rows:
        trend = status.peer_trend(peer_files / "fits", row["table"], 100)
        for level in (2.5, 50, 97.5):
            below = np.mean(trend.growth_draws < float(row[f"mu_p{level}"]))
            assert below == approx(level / 100, abs=0.02), row
        for years in (20, 100):
            risks = status.peer_trend(peer_files / "fits", row["table"], years).risk_draws
            assert risks.mean() == approx(float(row[f"mean_risk_{years}_below_50"]), abs=0.02), row
    assert len(rows) == 13


def test_the_risk_of_a_decline_is_the_inverse_gaussian():
    years, distance, growth, variance = np.array([1, 20, 100]), 2.0, -0.05, 0.1
    shape = distance**2 / variance
    expected = stats.invgauss(distance / -growth / shape, scale=shape).cdf(years)
    assert risk_by(years, growth, variance, distance) == approx(expected)
    assert risk_by(10**7, 0.05, variance, distance) == approx(np.exp(-2))
    assert risk_by(1, 0.05, variance, 0.0) == 1


@pytest.mark.parametrize(("years", "risk"), [(20, 0), (40, 1)])
def test_a_steady_decline_crosses_the_threshold_when_it_must(saved, answer, years, risk):
    table = saved(counts(5000 * 0.9 ** np.arange(12)))  # 1,569 is 33 years above 50
    found = answer("trend", table, "--set", f"trend.years={years}")
    assert found["recent_spawners"] == approx(5000 * 0.9**9)
    assert found["state_space"]["mean_risk"] == approx(risk)
    for method in ("state_space", "running_sum", "dennis"):
        assert found[method]["growth"] == approx(np.log(0.9))


def test_the_growth_interval_covers():
    assert 0.92 <= trend_coverage(20, 0.05, 0.15, tables=150) < 1


def test_natural_origin_fish_and_thousands(saved, answer):
    shares = np.linspace(0.05, 0.6, 12).round(2)
    rows = [["year", "spawners", "hatchery_share"], *zip(YEARS, SPAWNERS, shares, strict=True)]
    natural = answer("trend", saved(text(rows)), "--set", "trend.natural_only=true")
    assert natural["hatchery_pct"] == approx(100 * shares[-5:].mean())
    plain = answer("trend", saved(counts(SPAWNERS * (1 - shares) / 1000, "spawners (thousands)")))
    assert natural["dennis"] == approx(plain["dennis"])


def test_a_zero_is_a_gap_with_a_caution(saved, answer):
    zero, gap = (answer("trend", saved(counts([*SPAWNERS[:3], n, *SPAWNERS[4:]]))) for n in (0, ""))
    assert zero["state_space"] == gap["state_space"]
    assert "treats 1993 as missing" in str(zero)
    assert "as missing" not in str(gap)


def test_with_every_other_year_there_are_no_running_sums(saved, answer):
    rows = [["year", "spawners"], *zip(range(1990, 2014, 2), SPAWNERS, strict=True)]
    found = answer("trend", saved(text(rows)))
    assert found["running_sum"] is None
    assert found["dennis"]["growth"] == approx(np.log(SPAWNERS[-1] / SPAWNERS[0]) / 22)


@pytest.mark.parametrize(
    ("spawners", "setting", "cause"),
    [
        (SPAWNERS[:5], "years=100", "needs 6 years with spawners above 0, and this table has 5"),
        ([*SPAWNERS[:4], 0, 0, "", 0], "years=100", "above 0, and this table has 4"),
        (SPAWNERS, "first_year=1999", "has 3 in the years chosen"),
        (SPAWNERS, "natural_only=true", "needs a column that gives the hatchery share"),
    ],
)
def test_a_refusal_names_its_cause(saved, refusal, spawners, setting, cause):
    assert cause in refusal("trend", saved(counts(spawners)), "--set", f"trend.{setting}")


@pytest.mark.parametrize("basis", ["median", "mean"])
def test_each_row_of_all_stocks_is_that_stock_s_own_answer(saved, answer, basis):
    stocks = {
        "Alder": zip(YEARS, SPAWNERS, RECRUITS, strict=True),
        "Birch": zip(YEARS, SPAWNERS[:0:-1], np.multiply(RECRUITS[:0:-1], 2), strict=False),
        "Cedar": zip(YEARS[:3], SPAWNERS, RECRUITS, strict=False),
    }
    rows = [[name, *row] for name, broods in stocks.items() for row in broods]
    table = saved(text([["stock", *HEADER], *rows]))
    *whole, short = answer("trend", table, "--all-stocks", "--set", f"benchmarks.basis={basis}")[
        "rows"
    ]
    assert [row["stock"] for row in whole] == ["Alder", "Birch"]
    for row in whole:
        own = answer("trend", table, "--stock", row["stock"])
        trend, fits = own["state_space"], answer("fit", table, "--stock", row["stock"])["fits"]
        marks = next(fit for fit in fits if fit["curve"] == "ricker")["benchmarks"][basis]
        change = 100 * np.expm1([trend["growth"], *trend["intervals"]["growth"]])
        assert row["recent_spawners"] == own["recent_spawners"]
        assert [row["trend_pct"], row["trend_low_pct"], row["trend_high_pct"]] == approx(change)
        assert row["risk_pct"] == approx(100 * trend["mean_risk"], abs=0.005)
        for key in ("msy_spawners", "msy_rate_pct", "generation_spawners"):
            assert row[key] == approx(marks[key])
        ends = [row["msy_spawners_low"], row["msy_spawners_high"]]
        assert ends == approx(marks["intervals"]["msy_spawners"])
    assert (short["trend_pct"], short["msy_spawners"]) == (None, None)
    assert "needs 6 years" in short["remarks"]


@pytest.mark.parametrize("command", [["trend"], ["trend", "--all-stocks"], ["fit"]])
def test_ragged_tables_get_an_answer_or_a_refusal(saved, capsys, command):
    rng, codes = np.random.default_rng(0), []
    for spoilt in (0, 0.1, 0.3, 0.6) * 2:
        fish = rng.lognormal(rng.choice([1, 7]), rng.choice([0, 0.5, 2]), (rng.integers(6, 22), 2))
        fish = np.where(rng.random(fish.shape) < spoilt, rng.choice([0, np.nan]), fish.round())
        table = text([HEADER, *([1990 + k, *row] for k, row in enumerate(fish))]).replace("nan", "")
        codes.append(main([*command, str(saved(table))]))
        out, err = capsys.readouterr()
        assert codes[-1] in (0, 2) and not re.search(r"\b(nan|inf)\b", out), (out, err, table)
    assert 0 in codes


def test_json_withholds_a_hatchery_share_below_zero_as_the_screen_does(saved, answer):
    rows = [f"{2000 + k},{500 + 70 * (k % 3)},{900 + 70 * (k % 3)}" for k in range(10)]
    path = saved("\n".join(["Year,Spawners,Other", *rows]))
    assert answer("trend", path, "--role", "Other=natural_spawners")["hatchery_pct"] is None
