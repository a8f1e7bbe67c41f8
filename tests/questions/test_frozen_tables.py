"""Saved settings of Status, Benchmarks and Forecast must give the same answers for good."""

from tests.scenario.test_frozen_features import FROZEN, PINNED, assert_as_pinned


def test_a_table_keeps_its_status_and_benchmarks(answer):
    assert_as_pinned(answer("trend", FROZEN / "status.popdata"), PINNED["trend"])
    assert_as_pinned(answer("fit", FROZEN / "status.popdata")["fits"][0], PINNED["ricker"])


def test_a_table_keeps_its_forecast(answer):
    methods = answer("forecast", FROZEN / "forecast.popdata")["methods"]
    assert_as_pinned({each["method"]: each for each in methods}, PINNED["forecast"])
