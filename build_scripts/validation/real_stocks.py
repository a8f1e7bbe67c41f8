"""Projections, trends and forecasts, set against what real stocks did next."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from build_scripts.validation.page import markdown_table
from popcycle_app.common.errors import InputError
from popcycle_app.common.views import Array
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.scenarios.check import RISK
from popcycle_app.estimation.scenarios.hidden_years import MOST_HIDDEN, HiddenYears, Scored
from popcycle_app.models.solve import evaluate
from popcycle_app.questions.opening import new_study
from popcycle_app.questions.study.scenarios import LOWEST_AIC, hidden_years_of, stock_recruit_setup
from popcycle_app.questions.table.forecast import forecast_of
from popcycle_app.questions.table.status import trend_of
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.files.cells import split_cells

TITLE = "Projections and forecasts: real stocks"
_AGES, _FORECAST_YEARS, _FEWEST_COUNTS = range(2, 8), 4, 15
_USUAL_AGES = {  # percent at ages 2 to 7, for a stock that has none of its own
    "pink": (100, 0, 0, 0, 0, 0), "coho": (0, 60, 40, 0, 0, 0), "chum": (0, 15, 60, 25, 0, 0),
    "chinook": (0, 10, 35, 40, 15, 0), "sockeye": (0, 0, 40, 50, 10, 0),
}  # fmt: skip


class Tails(NamedTuple):
    """Shares of the counts that followed."""

    in_50: float
    in_90: float
    below: float
    above: float


def _study(table: pd.DataFrame) -> Scenario:
    return new_study(split_cells(table.to_csv(index=False)), "Stock")


def _tails(percentiles: Sequence[Array], seen: Array) -> Tails:
    """`percentiles` are the 5th, 25th, 75th and 95th."""
    low, lower, upper, high = (each[np.isfinite(seen)] for each in percentiles)
    seen = seen[np.isfinite(seen)]
    inside = (lower <= seen) & (seen <= upper), (low <= seen) & (seen <= high)
    return Tails(*(float(each.mean()) for each in (*inside, seen < low, seen > high)))


def _brood_tables(stocks: pd.DataFrame) -> Iterator[Scenario]:
    """Each stock's, whole and without its last years."""
    for _, stock in stocks.groupby("stock"):
        ages = stock[[f"age{age}_pct" for age in _AGES]].mean()
        ages = (
            _USUAL_AGES[stock["species"].iloc[0]] if ages.isna().any() else ages / ages.sum() * 100
        )
        for cut in (0, MOST_HIDDEN):
            kept = stock[stock["brood_year"] <= stock["brood_year"].max() - cut]
            study = _study(kept[["brood_year", "spawners", "recruits"]])
            yield study.replace({"create.return_age_pct": list(ages)})


def _scores(found: HiddenYears, scored: Scored) -> list[float]:
    return [*_tails([*scored.fan[::2]], found.spawners[-found.hidden :]), scored.loss]


def _deep_fall(found: HiddenYears) -> tuple[float, bool]:
    """The chance given to a generation below half the past 10th percentile; and if one came."""
    level = np.nanpercentile(found.spawners[: -found.hidden], 10) / 2
    run = found.scenario.replace({
        "setup.quasi_extinction_threshold": level, "setup.risk_definition": "generation_mean",
    })  # fmt: skip
    means = pd.Series(found.spawners).rolling(4, min_periods=2).mean()[-found.hidden :]
    return evaluate(run, [RISK], Control())[0][RISK.key].value or 0, bool(means.min() < level)


def _projections(stocks: pd.DataFrame) -> str:
    cases = []
    for study in _brood_tables(stocks):
        with suppress(InputError):  # too short
            methods = (study, study.replace({"create.method": LOWEST_AIC}))
            cases.append([
                hidden_years_of(each, stock_recruit_setup(each).scenario, Control())
                for each in methods
            ])  # fmt: skip
    averaged, one_curve = zip(*cases, strict=True)
    baseline = np.mean([_scores(each, each.baseline) for each in averaged], axis=0)

    def row(name: str, scores: Array, falls: str) -> list[str]:
        return [
            name,
            *(f"{x:.1%}" for x in scores[:4]),
            f"{1 - scores[4] / baseline[4]:z.2f}",
            falls,
        ]

    rows = []
    for name, tests in (
        ("Both curves, averaged", averaged),
        ("The curve of lowest AIC", one_curve),
    ):
        said, fell = np.mean([_deep_fall(each) for each in tests], axis=0)
        scores = np.mean([_scores(each, each.projection) for each in tests], axis=0)
        rows.append(row(name, scores, f"{said:.1%}"))
    header = (
        "Method", "In the 50% band", "In the 90% band", "Below it", "Above it", "Skill",
        "Chance of a deep fall",
    )  # fmt: skip
    return (
        f"**Create.** Test it on my river was run on {stocks['stock'].nunique()} stocks, and again "
        f"without their last {MOST_HIDDEN} years where enough were left: {len(cases)} cases. Skill "
        "is 1 less the quantile loss over the baseline's, so nothing here beats the baseline. A "
        "deep fall is a generation below half of the past 10th percentile. One came in "
        f"{fell:.1%} of the cases, so both methods overstate that risk. They go on fishing a "
        "collapsed run, which managers do not, and series that were kept up are mostly of stocks "
        "that survived. The averaged method was chosen on these stocks, so expect a few points "
        "less coverage on others.\n\n"
        + markdown_table(header, [*rows, row("Baseline", baseline, "")])
    )


def _status(counts: pd.DataFrame) -> str:
    found = []
    for _, stock in counts.groupby("stock"):
        past = stock[stock["year"] <= stock["year"].max() - MOST_HIDDEN]
        if len(past) >= _FEWEST_COUNTS:
            trend = trend_of(_study(past[["year", "spawners"]]))
            years = trend.years[-1] + 1 + np.arange(trend.fan.shape[1])
            seen = stock.set_index("year")["spawners"].reindex(years).to_numpy()
            found.append(_tails([*trend.fan[[0, 1, 3, 4]]], seen))
    mean = Tails(*np.mean(found, axis=0))
    return (
        f"**Status.** With the last {MOST_HIDDEN} years of {len(found)} series hidden, its 90% "
        f"band held {mean.in_90:.0%} of the counts, with {mean.below:.0%} below and "
        f"{mean.above:.0%} above. Its 50% band held {mean.in_50:.0%}."
    )


def _forecasts(stocks: pd.DataFrame) -> str:
    found = []
    for _, stock in stocks.dropna(subset="age4_pct").groupby("stock"):
        broods = stock.set_index("brood_year")
        runs = pd.DataFrame({
            f"run{age}": (broods["recruits"] * share / 100).set_axis(broods.index + age)
            for age in _AGES
            if (share := broods[f"age{age}_pct"]).mean() >= 1
        }).dropna().round().rename_axis("return_year")  # fmt: skip
        for year in runs.index[-_FORECAST_YEARS:]:
            with suppress(InputError):
                forecast = forecast_of(_study(runs[runs.index < year].reset_index()), Control())
                if forecast.year == year and (spread := forecast.chosen.spread):
                    point = float(forecast.chosen.adults[-1])
                    seen = runs.loc[year].drop("run2", errors="ignore").sum()
                    bands = spread.interval(point), spread._replace(center=0).interval(point)
                    found.append([(seen < low, seen > high) for low, high in bands])
    (below, above), (was_below, was_above) = np.mean(found, axis=0)
    return (
        f"**Forecast.** The last {_FORECAST_YEARS} runs of the stocks that have ages gave "
        f"{len(found)} forecasts. {below:.0%} of the runs fell below the 80% interval, and "
        f"{above:.0%} above it. If it were centered on the forecast, those would be "
        f"{was_below:.0%} and {was_above:.0%}."
    )


def section_text(folder: Path) -> str:
    stocks, counts = (pd.read_csv(folder / f"{name}.csv") for name in ("stock_recruit", "counts"))
    credit = (
        "Nothing here has tested a risk beyond 15 years. The brood tables are from the compilation "
        "of B. Connors, D. Greenberg and colleagues at Fisheries and Oceans Canada, which has them "
        "from the Alaska Department of Fish and Game, among others. The counts for Status are "
        "those of NOAA's Northwest Fisheries Science Center."
    )
    parts = [
        f"## {TITLE}",
        credit,
        _projections(stocks).rstrip(),
        _status(counts),
        _forecasts(stocks),
    ]
    return "\n\n".join(parts) + "\n"
