"""Forecasts, against printed figures, ForecastR, closed forms and simulated runs."""

from math import exp, log, sqrt

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from build_scripts.validation import forecasts
from build_scripts.validation.question_truth import forecast_coverage, simulated_run, table_of
from popcycle_app.cli.main import main
from popcycle_app.common.errors import InputError
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.forecast.errors import coverage, spread_of, tier_shares
from popcycle_app.estimation.forecast.hindcast import NAMES, wild_correlation
from popcycle_app.estimation.forecast.scenario_inputs import error_inputs
from popcycle_app.models.registry import SCHEMAS
from popcycle_app.questions.table.forecast import forecast_of
from popcycle_app.questions.views.forecast import forecast_cautions
from tests.tables.made_up import text

RUN = {name: fish.round() for name, fish in simulated_run(24, np.random.default_rng(5)).items()}
ADULTS = RUN["run_age_3"] + RUN["run_age_4"] + RUN["run_age_5"]
RELEASES = np.random.default_rng(6).uniform(1e6, 2e6, 24).round()


def forecast(columns, **settings):
    changes = {f"forecast.{key}": value for key, value in settings.items()}
    return forecast_of(table_of(columns).replace(changes), Control())


def tracks(columns, **settings):
    return {track.key: track for track in forecast(columns, **settings).tracks}


def changed(columns, name, where, value):
    fish = columns[name].copy()
    fish[where] = value
    return columns | {name: fish}


def as_text(columns):
    rows = zip(range(1970, 2100), *columns.values(), strict=False)
    return text([["year", *columns], *rows]).replace("nan", "")


@pytest.mark.parametrize(
    ("section", "judged"), [(forecasts.tule_errors, 19), (forecasts.gamma_errors, 6)]
)
def test_every_judged_figure_holds(section, judged):
    figures = [figure for figure in section().figures if figure.within is not None]
    assert len(figures) == judged
    assert [figure for figure in figures if not figure.holds] == []


def test_forecasts_and_hindcasts_equal_forecastr_s(peer_files):
    (section,) = forecasts.peer_sections(peer_files / "forecastr")
    assert [figure for figure in section.figures if not figure.holds] == []
    assert sum(figure.ours for figure in section.figures[1::2]) == 1210


def test_the_printed_tiers_follow_from_the_report_s_own_total_for_1999():
    runs = forecasts.tule_forecast().runs
    adults = np.where(runs.years == 1999, 39_900, runs.adults)[runs.years >= 1980]
    assert tier_shares(adults, (40_000, 100_000)) == approx([0.10, 0.55, 0.35], abs=0.005)


@pytest.mark.parametrize(
    ("growth", "words"),
    [(0.9, "too high in 10 of its last 10"), (1.1, "too low in 10 of its last 10"), (0.99, None)],
)
def test_a_method_that_keeps_missing_on_one_side_says_so(growth, words):
    found = forecast({"run": 1e5 * growth ** np.arange(25)}, method="recent_mean")
    said = [each.text for each in forecast_cautions(found) if "of its last" in each.text]
    assert len(said) == bool(words)
    if words:
        miss = abs(np.mean(growth ** -np.arange(1.0, 6)) - 1)
        assert f"{words} hindcasts, typically by {miss:.0%}" in said[0]


def test_specks_of_a_fish_are_read_as_none():
    with_zeros, with_specks = (changed(RUN, "run_age_2", [5, 15], fish) for fish in (0, 1e-12))
    expected = tracks(with_zeros)
    for key, track in tracks(with_specks).items():
        np.testing.assert_array_equal(track.adults, expected[key].adults)


def test_an_interval_far_above_every_run_says_so():
    def said(run):
        return " ".join(each.text for each in forecast_cautions(forecast({"run": run})))

    assert "far above any run" in said(np.tile([1e5, 10, 20, 9e4, 30], 5))
    assert "far above any run" not in said(ADULTS)


def test_the_tule_run_s_printed_correlation_with_wild_returns():
    assert wild_correlation(forecasts.tule_forecast().runs) == (approx(0.65, abs=0.005), 34)


def test_each_method_is_its_formula():
    found = tracks(RUN | {"releases": RELEASES})
    y, (*x, now) = RUN["run_age_4"], RUN["run_age_3"]
    pooled, lagged = RUN["run_age_3"][1:] + RUN["run_age_2"][:-1], np.log(y)
    logs, squares, *_ = np.polyfit(np.log(x), np.log(y[1:]), 1, full=True)

    def smoothed(weight):
        level, misfit = y[0], 0
        for count in y[1:]:
            misfit, level = misfit + (count - level) ** 2, weight * count + (1 - weight) * level
        return misfit, level

    expected = {
        "recent_mean": y[-5:].mean(),
        "ratio": now * y[1:].sum() / sum(x),
        "sibling": now * np.dot(x, y[1:]) / np.dot(x, x),
        "line": np.polyval(np.polyfit(x, y[1:], 1), now),
        "log_power": exp(np.polyval(logs, log(now)) + squares[0] / (2 * 23)),
        "pooled_ratio": pooled[-1] * y[2:].sum() / pooled[:-1].sum(),
        "pooled_line": np.polyval(np.polyfit(pooled[:-1], y[2:], 1), pooled[-1]),
        "return_rate": RELEASES[-4] * y[4:].sum() / RELEASES[:-4].sum(),
        "smoothing": min(smoothed(k / 20) for k in range(1, 21))[1],
        "lagged": exp(np.polyval(np.polyfit(lagged[:-1], lagged[1:], 1), lagged[-1])),
    }
    assert {key: found[key].by_age[-1, 2] for key in expected} == approx(expected)
    assert found["sibling"].by_age[-1, 0] == approx(RUN["run_age_2"][-5:].mean())
    assert found["sibling"].adults[-1] == approx(found["sibling"].by_age[-1, 1:].sum())


def test_the_drifting_line_follows_a_step_that_the_line_misses():
    jacks = RUN["run_age_2"]
    adults = 5 * np.roll(jacks, 1) + np.where(np.arange(24) < 14, 1000, 9000)
    found = tracks({"run_age_2": jacks, "run_age_3": adults})
    assert found["drifting_line"].adults[-1] == approx(5 * jacks[-1] + 9000, abs=300)
    assert found["line"].adults[-1] != approx(5 * jacks[-1] + 9000, abs=2000)


def test_a_covariate_is_taken_at_its_lag():
    jacks, index = RUN["run_age_2"], np.random.default_rng(1).normal(size=24).round(2)
    adults = 5 * np.roll(jacks, 1) * np.exp(0.5 * np.roll(index, 2))
    table = {"run_age_2": jacks, "run_age_3": adults, "pdo": index}
    found = forecast(table, covariates=["pdo"], lag=2).chosen
    assert (found.key, found.adults[-1]) == (
        "log_power",
        approx(5 * jacks[-1] * exp(index[-2] / 2)),
    )


def test_the_network_learns_a_cycle():
    cycle = np.resize([1000.0, 4000, 9000, 2000], 29)
    found = tracks({"run": cycle[:-1]}, network=True, first_years=24)
    assert found["network"].adults == approx(cycle[24:], rel=0.05)


def test_the_blend_weighs_methods_by_their_errors_and_the_best_is_first():
    found = tracks(RUN)
    misfits = {key: np.mean((t.adults[:-1] - t.actual) ** 2) for key, t in found.items()}
    assert list(found) == sorted(found, key=misfits.get)
    blend = found.pop("blend")
    weights = [1 / misfits[key] for key in found]
    expected = np.average([track.by_age[-1] for track in found.values()], 0, weights)
    assert [*blend.by_age[-1], blend.adults[-1]] == approx([*expected, expected[1:].sum()])


@pytest.mark.parametrize(("place", "factor"), [(20, 7), (21, 0), (23, 7), (23, 0), (23, np.nan)])
def test_a_later_count_never_changes_an_earlier_hindcast(place, factor):
    table = RUN | {"releases": RELEASES, "pdo": np.sin(np.arange(24))}
    later = dict(table)
    for name in [*RUN, "pdo"][
        int(np.isnan(factor)) :
    ]:  # a year with nothing in it would end the table
        later = changed(later, name, place, factor * table[name][place])
    before, after = (
        tracks(each, network=True, first_years=17, covariates=["pdo"]) for each in (table, later)
    )
    assert set(before) == set(NAMES) - {"past"}
    assert set(after) == set(before) or (factor != 7 and "blend" in after)
    same = slice(place - 17 + 1)  # that year's own hindcast too
    for key, track in after.items():
        np.testing.assert_array_equal(track.adults[same], before[key].adults[same], key)
        np.testing.assert_array_equal(track.by_age[same], before[key].by_age[same], key)
        assert not np.array_equal(track.adults, before[key].adults, equal_nan=True) or factor != 7


def test_the_interval_and_the_tiers_chances_come_from_one_t_distribution():
    actual = np.array([800.0, 1200, 1000, 1000])
    errors = np.array([0.2, -0.2, 0.4, 0.0])
    spread = spread_of((actual + 10) * np.exp(errors) - 10, actual)  # 10 is 1% of the mean
    low, high = 2010 * np.exp(stats.t(4, scale=sqrt(0.06)).ppf([0.1, 0.9])) - 10
    assert spread.interval(2000) == approx((low, high))
    assert spread.tier_chances(2000, [low, 2000, high]) == approx([0.1, 0.4, 0.4, 0.1])
    centered = spread_of((actual + 10) * np.exp(errors) - 10, actual, centered=True)
    shift = -(0.2 * 0.729 - 0.2 * 0.81 + 0.4 * 0.9) / 3.439 - 0.05 / 4
    assert centered.interval(2000) == approx(np.array([low + 10, high + 10]) * np.exp(shift) - 10)


def test_past_coverage_uses_only_earlier_errors():
    assert coverage(np.full(6, 100.0), np.array([110, 90, 105, 500, 300, 100.0])) == (2, 3)


@pytest.mark.parametrize("ages", [True, False])
def test_the_80_percent_interval_covers(ages):
    best, blend = forecast_coverage(12, tables=100, ages=ages)
    assert 0.68 <= best <= 0.92 and 0.68 <= blend <= 0.92  # three standard errors


def test_past_forecasts_pass_ford_s_error_to_a_scenario():
    ratios = np.array(forecasts.LOWER_RIVER + forecasts.SPRING_CREEK)
    run = np.resize(ADULTS, 44)
    found = forecast({"run": run, "forecast": run * ratios})
    cohort, other = (
        SCHEMAS[name].new(error_inputs(found, name)) for name in ("cohort", "stock_recruit")
    )
    gamma = cohort["harvest.error_shape"], cohort["harvest.error_scale"]
    assert gamma == approx((9.137, 0.104), abs=0.0005) and cohort["harvest.management_error"]
    assert other["harvest.forecast_cv_pct"] == approx(100 * sqrt(0.100), abs=0.1)


def test_past_forecasts_of_one_age_are_not_taken_for_all_adults():
    by_age = {f"forecast_age_{age}": 1.1 * RUN[f"run_age_{age}"] for age in (3, 4, 5)}
    assert forecast(RUN | by_age).past.errors.mean_pct == approx(10)
    assert forecast(RUN | {"forecast_age_3": by_age["forecast_age_3"]}).past.errors is None


def test_thousands_are_forecast_as_fish():
    found = forecast({"run (thousands)": ADULTS / 1000, "forecast": ADULTS / 500})
    assert found.chosen.adults == approx(forecast({"run": ADULTS}).chosen.adults)
    assert found.past.errors.mean_pct == approx(100)


def test_returns_by_brood_give_the_same_forecast():
    broods = {
        f"recruits_age_{age}": np.pad(
            RUN[f"run_age_{age}"], (5 - age, age - 2), constant_values=np.nan
        )
        for age in range(2, 6)
    }
    found = forecast(broods)
    assert found.year == 1970 + 5 + 24
    assert found.chosen.adults == approx(forecast(RUN).chosen.adults)


@pytest.mark.parametrize(
    ("table", "settings", "cause"),
    [
        ({"run": ADULTS[:7]}, {}, "needs 8 years with fish .* has 7"),
        (changed(RUN, "run_age_5", slice(6, None), np.nan), {}, "at every adult age, .* has 6"),
        ({"run": ADULTS * 0}, {}, "no counts to forecast from"),
        (RUN, {"first_years": 22}, "must leave 3 later years"),
        (changed({"run": ADULTS}, "run", slice(12, None), 0), {}, "years with fish"),
        (RUN, {"covariates": ["pdo"]}, "role of a covariate"),
        ({"run": ADULTS}, {"method": "sibling"}, "has no ages"),
        (RUN, {"method": "return_rate"}, "each brood's releases"),
        (RUN, {"method": "network"}, "Try a neural network"),
        ({"run": ADULTS[:12]}, {"method": "network", "network": True}, "needs 14 complete years"),
        ({"run_age_4": ADULTS, "run_age_5": ADULTS}, {"method": "pooled_line"}, "three ages"),
    ],
)
def test_a_refusal_names_its_cause(table, settings, cause):
    with pytest.raises(InputError, match=cause):
        forecast(table, **settings)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (changed(RUN, "run_age_2", -1, 0), "No fish of age 2 came in 1993"),
        (
            changed(RUN, "run_age_2", -1, 0),
            "age 3, because the count of brood 1991 at a younger age is 0",
        ),
        (changed(RUN, "run_age_3", -1, np.nan), "brood 1990 at a younger age is missing"),
        (changed(RUN, "run_age_4", [3, 15], np.nan), "missing in 1973, 1985"),
        (changed({"run": ADULTS}, "run", -1, 0), "Because the last count is 0"),
        (changed(RUN | {"releases": RELEASES}, "releases", -2, np.nan), "release of brood 1992"),
        ({"run": np.full(12, 500.0)}, "all alike"),
    ],
)
def test_zeros_and_gaps_are_explained(saved, capsys, table, cause):
    assert main(["forecast", str(saved(as_text(table)))]) == 0
    shown = " ".join("".join(capsys.readouterr()).split())
    assert cause in shown and "nan" not in shown.lower().split()


def test_ragged_tables_get_a_forecast_or_a_refusal(saved, capsys):
    rng, codes = np.random.default_rng(0), []
    for _ in range(30):
        years, spoilt = rng.integers(8, 18), rng.choice([0.05, 0.2, 0.5])
        table = {
            name: np.where(rng.random(years) < spoilt, rng.choice([0, np.nan]), fish[:years])
            for name, fish in (RUN | {"forecast": ADULTS, "releases": RELEASES}).items()
            if name == "run_age_4" or rng.random() < 0.6
        }
        words = ["forecast", str(saved(as_text(table))), "--set", "forecast.breaks=[30000]"]
        codes.append(main(words + ["--json"] * (len(codes) % 2)))
        out, err = capsys.readouterr()
        assert codes[-1] in (0, 2) and "nan" not in out.lower().split(), (err, as_text(table))
    assert codes.count(0) > 10
