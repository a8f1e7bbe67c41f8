"""Benchmarks and changing productivity, against other programs, searches and simulated stocks."""

import numpy as np
import pytest
from pytest import approx

from build_scripts.validation import status
from build_scripts.validation.forecasts import rows_of
from build_scripts.validation.known_truth import TRUE_CURVES
from build_scripts.validation.question_truth import (
    benchmark_coverage,
    change_scores,
    searched_benchmarks,
    table_of,
)
from build_scripts.validation.simulated_stocks import Stock
from popcycle_app.common.errors import InputError
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.fitting.benchmarks import benchmarks_of, profiles_of, reliability
from popcycle_app.estimation.fitting.productivity_change import changing_productivity, recent_fall
from popcycle_app.questions.study.broods import observations_of, reconstruct, selection_of
from popcycle_app.questions.study.scenarios import create_scenario
from popcycle_app.questions.table.all_stocks import stock_rows
from popcycle_app.questions.table.benchmarks import BENCHMARKS
from tests.tables.made_up import BROODS, HEADER, study_of, text


@pytest.mark.parametrize(
    ("compared", "count"), [(status.benchmark_figures, 620), (status.walk_figures, 662)]
)
def test_figures_equal_those_of_other_programs(peer_files, compared, count):
    figures = list(compared(peer_files / "fits"))
    assert [figure for figure in figures if not figure.holds] == []
    assert len(figures) == count


def test_draws_equal_a_separate_calculation(peer_files):
    folder = peer_files / "fits"
    rows = [row for row in rows_of(folder / "draws.csv") if row["basis"] != "parameter"]
    for row in rows:
        key, case = status.SYMBOLS[row["quantity"]], (row["table"], row["curve"], row["errors"])
        marks = status.peer_benchmarks(folder, *case)[row["basis"]]
        drawn = benchmarks_of(marks.curve, marks.a, marks.b)[key]
        drawn = drawn[np.isfinite(drawn)]
        assert marks.no_surplus == approx(float(row["share_a_le_1"]), abs=0.02), row
        assert marks.found[key].interval == approx(np.quantile(drawn, [0.025, 0.975]))
        for level in (2.5, 10, 50, 90, 97.5):
            end = float(row[f"p{level}"]) * (100 if key == "msy_rate_pct" else 1)
            # Theirs are rounded to four figures.
            below, up_to = np.mean(drawn < end * 0.9995), np.mean(drawn <= end * 1.0005)
            assert below - 0.02 <= level / 100 <= up_to + 0.02, (level, row)
    assert len(rows) > 600


def test_profiles_equal_a_separate_calculation(peer_files):
    folder, cases = peer_files / "fits", {}
    for row in rows_of(folder / "yield_profiles.csv"):
        cases.setdefault((row["table"], row["errors"], row["basis"], row["share"]), []).append(row)
    for (table, errors, basis, share), rows in cases.items():
        marks = status.peer_benchmarks(folder, table, "ricker", errors)[basis]
        found = profiles_of(marks, np.array([float(r["spawners"]) for r in rows]), float(share))
        for key in ("optimal_yield", "overfishing", "optimal_recruitment"):
            assert found[key] == approx([float(r[key]) for r in rows], abs=0.02), (key, rows[0])
    assert len(cases) == 156


@pytest.mark.parametrize("curve", TRUE_CURVES)
def test_the_command_s_benchmarks_are_those_found_by_searching_its_curve(saved, answer, curve):
    spawners, true = np.geomspace(50, 3000, 40).round(), Stock(curve, *TRUE_CURVES[curve], 0)
    recruits = [*map(true.median_recruits, spawners)] * np.random.default_rng(1).lognormal(
        0, 0.4, 40
    )
    table = saved(text([HEADER, *zip(range(1960, 2000), spawners, recruits, strict=True)]))
    fit = next(fit for fit in answer("fit", table)["fits"] if fit["curve"] == curve)
    stock = Stock(curve, fit["productivity"], fit["capacity"], 0, fit["variance"])
    for basis, marks in fit["benchmarks"].items():
        for key, expected in searched_benchmarks(stock, basis).items():
            assert marks[key] == approx(expected, rel=1e-5)
            assert marks["intervals"][key][0] < marks[key] < marks["intervals"][key][1]
        assert marks["most_recruits_spawners"] == (approx(stock.b) if curve == "ricker" else None)


@pytest.mark.parametrize("curve", TRUE_CURVES)
def test_with_no_surplus_msy_is_0_and_there_is_no_sgen(curve):
    found = benchmarks_of(curve, np.array([0.01, 0.7, 1]), np.full(3, 1000.0))
    for key in ("msy_spawners", "msy_rate_pct", "equilibrium"):
        assert found[key].tolist() == [0, 0, 0]
    assert np.isnan(found["generation_spawners"]).all()


def test_msy_is_withheld_when_recruits_are_after_harvest(saved, answer):
    table = saved(text([[*HEADER[:2], "recruits_to_spawners"], *BROODS]))
    fit = answer("fit", table, "--recruits", "recruits_to_spawners")["fits"][0]
    marks = fit["benchmarks"]["median"]
    assert marks["msy_spawners"] is marks["msy_rate_pct"] is marks["generation_spawners"] is None
    assert marks["equilibrium"] == approx(fit["capacity"] * np.log(fit["productivity"]))


def ricker_study(log_a, seed):
    rng = np.random.default_rng(seed)
    spawners = rng.lognormal(np.log(600), 0.6, len(log_a))
    recruits = spawners * np.exp(log_a - spawners / 800 + rng.normal(0, 0.4, len(log_a)))
    return table_of({"spawners": spawners, "recruits": recruits})


def said(study, step=BENCHMARKS.ask):
    return " ".join(each.text for each in step(study, Control())[0].cautions)


@pytest.mark.parametrize(("factor", "least", "most"), [(1, 0, 5), (0.4, 45, 50), (2.5, 0, 1)])
def test_a_fall_in_productivity_is_noticed_and_a_steady_stock_seldom(factor, least, most):
    log_a = np.log([4] * 25 + [4 * factor] * 10)
    studies = [ricker_study(log_a, seed) for seed in range(50)]
    assert least <= sum(bool(recent_fall(reconstruct(s), selection_of(s))) for s in studies) <= most


def test_a_fall_reaches_every_page_that_would_hide_it():
    study, words = ricker_study(np.log([6] * 25 + [2] * 10), 1), "below its usual level"
    assert words in said(study)
    assert words in stock_rows(study, Control())[0]["remarks"]
    assert words in create_scenario(study, "stock_recruit")["notes"]
    at_recent_level = study.replace({"create.recent_productivity": True})
    assert words not in create_scenario(at_recent_level, "stock_recruit")["notes"]


def test_recruits_that_ignore_spawners_put_smsy_and_the_goal_in_doubt():
    spawners = np.linspace(500, 1500, 30)
    recruits = 2000 * np.exp(0.3 * np.cos(2.5 * np.arange(30)) - 1e-4 * spawners)
    study = table_of({"spawners": spawners, "recruits": recruits})
    assert "A flat line" in said(study)
    assert "below every brood" in said(study.replace({"benchmarks.question": "goal"}))
    assert "A flat line" not in said(ricker_study(np.log([4] * 35), 1))


def test_the_curve_names_the_broods_that_it_leaves_out():
    study = ricker_study(np.log([4] * 20), 1).replace({"fit.excluded": [1975]})
    assert "1975 (left out by you)" in BENCHMARKS.ask(study, Control())[1].text


def test_reliability():
    assert reliability(np.exp([1, 2, 3]), 50) == approx(1 - np.log(1.25))


def test_the_intervals_cover():
    found = [
        benchmark_coverage(Stock(curve, *ab, 0), "independent", tables=50)
        for curve, ab in TRUE_CURVES.items()
    ]
    assert (np.mean(found, axis=0) >= 0.9).all()  # 95%, less three standard errors


def test_a_real_walk_is_found_and_a_false_one_seldom():
    real, none = change_scores(40, 0.1, 0, tables=100), change_scores(40, 0, 0, tables=100)
    assert real.found >= 0.75 and none.found <= 0.1
    assert real.covers >= 0.88 and none.covers >= 0.88


def test_changing_productivity_is_a_kalman_filter_s_and_spans_gaps():
    rng, years = np.random.default_rng(2), np.delete(np.arange(1960, 1995), [4, 20, 21])
    spawners = rng.lognormal(6, 0.5, len(years))
    ratios = 1 + rng.normal(0, 0.3, len(years)).cumsum() - spawners / 800
    ratios += rng.normal(0, 0.4, len(years))
    study = study_of([HEADER, *zip(years, spawners, spawners * np.exp(ratios), strict=True)])
    found = changing_productivity(observations_of(study, reconstruct(study)))
    state, spread = np.zeros(2), np.diag([1e6, 1.0])
    for gap, count, ratio in zip(np.diff(years, prepend=1959), spawners, ratios, strict=True):
        spread[0, 0] += gap * found.walk_variance
        row = np.array([1, -count])
        gain = spread @ row / (row @ spread @ row + found.noise_variance)
        state, spread = state + gain * (ratio - row @ state), spread - np.outer(gain, row @ spread)
    assert found.walk_variance > 0 < found.noise_variance
    assert found.years.tolist() == list(range(1960, 1995))
    ours = found.log_productivity[-1], found.density_dependence, found.standard_error[-1]
    assert ours == approx((*state, np.sqrt(spread[0, 0])), rel=1e-4)


def test_changing_productivity_needs_15_broods(saved, answer):
    rows = [HEADER, *BROODS, [2002, 900, 3000], [2003, 2000, 5000]]
    with pytest.raises(InputError, match="needs 15 broods, and there are 14"):
        changing_productivity(observations_of(study := study_of(rows), reconstruct(study)))
    assert "changing_productivity" not in answer("fit", saved(text(rows)))
    found = answer("fit", saved(text([*rows, [2004, 1500, 4000]])))["changing_productivity"]
    assert found["year"] == list(range(1990, 2005))
