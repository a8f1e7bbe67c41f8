"""Forecasts beside the 2011 tule report, Ford et al. (2007) and ForecastR."""

import csv
from functools import cache
from pathlib import Path

import numpy as np

from build_scripts.validation.figures import Figure, Section
from build_scripts.validation.tables import example
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.forecast.errors import errors_of, gamma_of, tier_shares
from popcycle_app.estimation.forecast.hindcast import NAMES, Forecast
from popcycle_app.questions.opening import open_study
from popcycle_app.questions.table.forecast import forecast_of

PEER_TITLE = "Forecasts: ForecastR"
_BREAKS = (40_000, 100_000)
# Ford et al. (2007), Table 5: forecast / actual from 1984 to 2005.
LOWER_RIVER = (
    0.87, 0.78, 1.12, 0.87, 0.80, 0.74, 1.09, 1.17, 1.94, 1.49, 0.87,
    0.91, 0.64, 1.20, 0.50, 0.96, 0.98, 0.32, 0.85, 0.75, 0.73, 1.00,
)  # fmt: skip
SPRING_CREEK = (
    0.57, 1.12, 0.98, 1.01, 0.49, 0.86, 1.25, 1.17, 1.40, 1.08, 1.56,
    0.67, 1.07, 0.94, 0.70, 1.22, 1.31, 0.50, 0.85, 0.56, 0.86, 1.24,
)  # fmt: skip
_PEER_METHODS = {
    "naive_5": "recent_mean", "sibling_simple": "sibling", "sibling_log_power": "log_power",
    "pooled_simple": "pooled_sibling", "pooled_log_power": "pooled_log_power",
    "return_rate": "return_rate",
}  # fmt: skip


def rows_of(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@cache
def tule_forecast() -> Forecast:
    return forecast_of(example("tule_by_age"), Control())


def tule_errors() -> Section:
    found = tule_forecast()
    runs, past = found.runs, found.past
    assert past
    figures = []
    for last, age, printed in (
        (2009, None, {"mean": -2, "SD": 37, "lowest": -66, "highest": 85}),
        (2009, 3, {"mean": 1, "SD": 51}),
        (2009, 4, {"mean": -3, "SD": 41}),
        (2009, 5, {"mean": -16, "SD": 46}),
        (2010, None, {"mean": -3, "SD": 36}),
        (2010, 3, {"mean": 0}),
        (2010, 4, {"mean": -2}),
        (2010, 5, {"mean": -12}),
    ):
        years, column = runs.years <= last, runs.ages.index(age or 3)
        made, actual = (
            (past.by_age[:, column], runs.fish[:, column]) if age else (past.adults, runs.adults)
        )
        errors = errors_of(made[:-1][years], actual[years])
        assert errors
        ours = dict(zip(("mean", "SD", "lowest", "highest"), errors[1:], strict=False))
        name = f"{f'Age {age}' if age else 'Adults'} to {last}"
        figures += [Figure(f"{name}, {key} (%)", n, ours[key], 1) for key, n in printed.items()]
    both = np.isfinite(past.adults[:-1])
    for name, fish, shares, allowed in (
        ("Forecasts", past.adults[:-1], (0.22, 0.42, 0.36), (0.01, 0.01, 0.01)),
        ("Actual runs", runs.adults, (0.10, 0.55, 0.35), (None, None, 0.01)),
    ):
        tiers = zip(shares, tier_shares(fish[both], _BREAKS), allowed, strict=True)
        figures += [Figure(f"{name} in tier {k}", *each) for k, each in enumerate(tiers, 1)]
    return Section(
        "Tule Chinook: errors of past forecasts",
        "Pacific Fishery Management Council (2011), from the example of the tule run by age. An "
        "error is forecast / actual - 1, from 1980 for adults and from 1984 by age. Two of ours do "
        "not round to the printed figure: the highest error, and the adults' mean to 2010. Tiers "
        "start at 40,000 and 100,000 adults, and one year differs. The ages of 1999 add up to "
        "40,000 in the report's Table 6, which the example holds, but its Table 7 gives 39,900 "
        "adults, a tier lower.",
        figures,
    )


def gamma_errors() -> Section:
    figures = [
        Figure(f"{name}: {part}", printed, ours, 0.0005)
        for name, ratios, pair in (
            ("Lower river hatchery", LOWER_RIVER, (7.853, 0.119)),
            ("Spring Creek", SPRING_CREEK, (10.304, 0.094)),
            ("Both", LOWER_RIVER + SPRING_CREEK, (9.137, 0.104)),
        )
        for part, printed, ours in zip(
            ("Shape", "Scale"), pair, gamma_of(np.array(ratios)), strict=True
        )
    ]
    return Section(
        "Management error from forecasts",
        "Ford et al. (2007), Table 5: the gamma distribution with the mean and variance of "
        "forecast / actual.",
        figures,
    )


def sections() -> list[Section]:
    return [tule_errors(), gamma_errors()]


def _beside_forecastr(folder: Path, first_years: int, name: str) -> dict[str, list[Figure]]:
    """By method. Each is a forecast of one age, or of all ages, in one year."""
    study = open_study(folder / "input.csv").replace(
        {"forecast.first_years": first_years, "forecast.completed_broods": name == "hindcasts.csv"}
    )
    figures, runs = dict[str, list[Figure]](), dict[int, Forecast]()
    for row in rows_of(folder / name):
        if key := _PEER_METHODS.get(row["model"]):
            if (latest := 5 * (key == "return_rate")) not in runs:
                runs[latest] = forecast_of(study.replace({"forecast.latest": latest}), Control())
            found = runs[latest]
            track = next(track for track in found.tracks if track.key == key)
            fish = track.by_age[found.years.tolist().index(int(row["year"]))]
            ours = {f"Age {age}": n for age, n in zip(found.runs.ages, fish, strict=True)}
            ours["Total"] = fish.sum()
            figures.setdefault(key, []).append(
                Figure(row["age"], float(row["forecast"]), ours[row["age"]], 1e-6, relative=True)
            )
    return figures


def peer_sections(folder: Path) -> list[Section]:
    figures, compared = [], 0
    for stock, first_years in (("tule", 20), ("atnarko", 15)):
        ahead, past = (
            _beside_forecastr(folder / stock, first_years, name)
            for name in ("forecasts.csv", "hindcasts.csv")
        )
        for key, found in ahead.items():
            name, total = f"{stock.title()}, {NAMES[key].lower()}", found[-1]
            compared += len(every := found + past[key])
            figures += [
                Figure(f"{name}: Next year", total.printed, total.ours, 1e-6, relative=True),
                Figure(f"{name}: Figures that agree", len(every), sum(f.holds for f in every), 0),
            ]
    method = (
        "What ForecastR computes for the tule run and for its own Atnarko sample, all ages added. "
        f"The {compared:,} figures are each age's forecast and hindcasts; they agree if within one "
        "part in a million. As in ForecastR, hindcasts are fitted to completed broods only, and "
        "the return rate to the latest five. The time-varying intercept and exponential smoothing "
        "are not the same models as ForecastR's Kalman and exponential smoothing, and are not "
        "compared."
    )
    return [Section(PEER_TITLE, method, figures)]
