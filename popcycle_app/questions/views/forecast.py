"""A forecast in words, plots and tables."""

from collections.abc import Iterator, Sequence

import numpy as np

from popcycle_app.common.cautions import Caution
from popcycle_app.common.colors import age_color
from popcycle_app.common.numbers import brief, percent, rounded, years_in_words
from popcycle_app.common.views import (
    INK,
    RETURN_YEAR,
    YEAR,
    Chart,
    Column,
    Mark,
    Table,
    Trace,
    View,
    lines_view,
    with_cautions,
)
from popcycle_app.estimation.forecast.errors import (
    LEVEL,
    RECENT,
    errors_of,
    gamma_of,
    recent_lean,
    tier_shares,
)
from popcycle_app.estimation.forecast.hindcast import (
    NAMES,
    Forecast,
    Track,
    measured_error,
    wild_correlation,
)
from popcycle_app.models.stock_recruit.rules import classes
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.counts.runs import NO_AGE, YOUNGEST_ADULT, Runs, in_years

_FEW_HINDCASTS = 10
_USELESS = 5  # times the largest run
_ERRORS = (
    "Mean error (%)",
    "Its SD",
    "Lowest",
    "Highest",
    "Mean absolute (%)",
    "Autocorrelation",
    "RMSE (fish)",
)


def _about(fish: float) -> str:
    return rounded(float(f"{fish:.3g}"))


def runs_view(runs: Runs) -> View:
    lines = [
        Column("Run", fish) if age == NO_AGE else Column(f"Age {age}", fish, color=age_color(age))
        for age, fish in zip(runs.ages, runs.fish.T, strict=True)
    ]
    view = lines_view("As understood", Column(RETURN_YEAR, runs.years, plain=True), "Fish", lines)
    text = (
        f"The counts run from {runs.years[0]:.0f} to {runs.years[-1]:.0f}. The forecast is made "
        f"from {runs.source}."
    )
    return View(view.title, view.chart, text=text)


def _answer(forecast: Forecast, breaks: Sequence[float]) -> View:
    runs, track, years = forecast.runs, forecast.chosen, forecast.years
    point, spread = float(track.adults[-1]), track.spread
    text = (
        f"The {forecast.year} forecast is {_about(point)} "
        f"{'adults' if len(runs.ages) > 1 else 'fish'}"
    )
    if not all(runs.is_adult):
        text += f" of age {YOUNGEST_ADULT} and up"
    traces = [
        Trace("Actual", runs.years, runs.adults, color=INK),
        Trace("Hindcast", years[:-1], track.adults[:-1]),
    ]
    if forecast.past:
        traces.append(
            Trace(NAMES["past"], np.append(runs.years, years[-1]), forecast.past.adults, color=3)
        )
    if spread:
        (low, high), (held, tried) = (
            spread.interval(point),
            track.coverage,
        )
        text += f" ({LEVEL:.0%} interval: {_about(low)} to {_about(high)})"
        traces.append(
            Trace(
                f"{LEVEL:.0%} interval",
                years[-1] + np.array([-0.5, 0.5]),
                [high] * 2,
                "band",
                1,
                [low] * 2,
            )
        )
    text += f". The method is \u201c{NAMES[track.key]}\u201d"
    text += ", which has done best in hindcasts." if track is forecast.tracks[0] else "."
    if spread and tried:
        text += (
            f" Such intervals would have contained the actual count in {held} of {tried} past "
            "years."
        )
    if runs.without_catch:
        text += " This is a forecast of spawners, not of the whole run."
    if runs.with_hatchery_fish:
        text += " It includes hatchery fish."
    traces.append(Trace("Forecast", years[-1:], [point], "points", 1, tags=[str(forecast.year)]))
    marks = [Mark("Tier breaks", each, color=INK) for each in breaks]
    known = np.isfinite(track.by_age[-1]) & (len(runs.ages) > 1)
    ages = [
        Column(f"Age {age}", [fish])
        for age, fish, has in zip(runs.ages, track.by_age[-1], known, strict=True)
        if has
    ]
    table = Table([Column(YEAR, [forecast.year], plain=True), *ages, Column("Adults", [point])])
    return View(
        "Forecast", Chart(RETURN_YEAR, "Adults", traces, marks), table, text, is_answer=True
    )


def _method_row(track: Track, name: str) -> tuple[object, ...]:
    errors, point = track.errors, float(track.adults[-1])
    ends = track.spread.interval(point) if track.spread else (None, None)
    held, tried = track.coverage
    scores = (errors.rmse, errors.mean_absolute_pct, errors.mean_pct) if errors else (None,) * 3
    return name, point, *ends, f"{held} of {tried}", *scores


def _methods(forecast: Forecast) -> View:
    rows = [_method_row(track, NAMES[track.key]) for track in forecast.tracks]
    if past := forecast.past:  # over the same years as the rest
        same = slice(-len(forecast.years), None)
        rows.append(
            _method_row(
                Track("past", past.by_age[same], past.adults[same], forecast.chosen.actual),
                NAMES["past"],
            )
        )
    names = (
        "Method",
        "Adults",
        f"{LEVEL:.0%} low",
        f"{LEVEL:.0%} high",
        "Intervals held",
        "RMSE (fish)",
        "Mean absolute error (%)",
        "Mean error (%)",
    )
    text = (
        f"Ranked by root mean squared error (RMSE) from {forecast.years[0]:.0f} to "
        f"{forecast.years[-2]:.0f}, each year forecast from earlier years alone. The best of many "
        "methods is partly best by chance."
    )
    return View(
        "Methods compared",
        table=Table.from_rows(names, rows, alike=(1, 2, 3)),
        text=" ".join([text, *forecast.notices]),
    )


def _errors(forecast: Forecast) -> View:
    rows = []
    for track in filter(None, (forecast.chosen, forecast.past)):
        ages = zip(
            forecast.runs.ages, track.by_age[:-1].T, forecast.actual_by_age(track).T, strict=True
        )
        parts = [
            ("Adults", track.errors),
            *((f"Age {age}", errors_of(f, a)) for age, f, a in ages if age != NO_AGE),
        ]
        rows += [(NAMES[track.key], name, *errors) for name, errors in parts if errors]
    ratios, whose = measured_error(forecast)
    shape, scale = gamma_of(ratios)
    text = (
        "An error is forecast / actual - 1. The errors that can be used in a scenario are those of "
        f"\u201c{whose}\u201d, as a CV of {100 * ratios.std(ddof=1):.0f}%, or as a gamma with "
        f"shape {rounded(shape)} and scale {rounded(scale)}."
    )
    return View(
        "Errors", table=Table.from_rows(("Method", "Fish", "Years", *_ERRORS), rows), text=text
    )


def _tiers(forecast: Forecast, breaks: Sequence[float]) -> Iterator[View]:
    track = forecast.chosen
    if not (breaks and track.spread):
        return
    chances, names = (
        track.spread.tier_chances(track.adults[-1], breaks),
        [n.capitalize() for n in classes(breaks)],
    )
    judged = forecast.past if forecast.past and forecast.past.errors else track
    both = np.isfinite(judged.adults[:-1] + judged.actual)
    table = Table([
        Column("Adults", names),
        Column(f"Chance in {forecast.year} (%)", 100 * chances),
        Column("Past forecasts (% of years)", 100 * tier_shares(judged.adults[:-1][both], breaks)),
        Column("Actual runs (% of years)", 100 * tier_shares(judged.actual[both], breaks)),
    ])  # fmt: skip
    text = (
        f"The likeliest tier is {names[chances.argmax()].lower()}, with a chance of "
        f"{percent(chances.max())}."
    )
    yield View("Harvest tiers", table=table, text=text)


def _wild(runs: Runs) -> Iterator[View]:
    if found := wild_correlation(runs):
        tags = [f"{year:.0f}" for year in runs.years]
        points = Trace(
            "Years", runs.fish.sum(axis=1), in_years(runs.wild, runs.years), "points", 2, tags=tags
        )
        text = (
            f"Over {found[1]} years, the correlation of the run with the wild returns is "
            f"{found[0]:+.2f}."
        )
        yield View("Wild returns", Chart("The run, all ages", "Wild returns", [points]), text=text)


def _reach(track: Track) -> float:
    """The top of its interval, were that centered on the forecast."""
    return track.spread._replace(center=0).interval(track.adults[-1])[1] if track.spread else 0.0


def forecast_cautions(forecast: Forecast) -> Iterator[Caution]:
    track, adults = forecast.chosen, forecast.runs.adults
    if (scored := int(np.isfinite(track.adults[:-1] + track.actual).sum())) < _FEW_HINDCASTS:
        yield Caution(
            f"Only {years_in_words(scored)} could be hindcast, so the ranking and the interval "
            "are rough."
        )
    if lean := recent_lean(track.adults[:-1], track.actual):
        side, other = ("high", "below") if lean.ratio > 1 else ("low", "above")
        yield Caution(
            f"This method was too {side} in {lean.years} of its last {RECENT} hindcasts, typically "
            f"by {abs(lean.ratio - 1):.0%}. If that goes on, the run is likelier to fall {other} "
            "the forecast. Look under Methods compared for one that follows recent years."
        )
    if track.adults[-1] > 1.5 * np.nanmax(adults):
        yield Caution(
            f"This is far above the largest run in the table, {brief(round(np.nanmax(adults)))}."
        )
    elif _reach(track) > _USELESS * np.nanmax(adults):
        yield Caution(
            "Some hindcasts missed by so much that the run could be far above any run in the "
            "table. Do not rely on it or on the tiers' chances. Look for stray counts, or choose "
            "another method."
        )
    if np.isnan(forecast.runs.fish[-1]).any() and not forecast.runs.every_second_year:
        yield Caution(
            f"Some counts of {forecast.year - 1} are missing, so part of this forecast is a "
            "five-year mean."
        )
    past = forecast.past.errors if forecast.past else None
    if past and not -67 < past.mean_pct < 200:
        yield Caution(
            "Your own forecasts are far from these counts. Check that they are in the same unit."
        )


def forecast_views(study: Scenario, forecast: Forecast) -> list[View]:
    breaks = study["forecast.breaks"]
    views = [
        _answer(forecast, breaks),
        _methods(forecast),
        _errors(forecast),
        *_tiers(forecast, breaks),
        *_wild(forecast.runs),
    ]
    return with_cautions(views, [*forecast.runs.cautions, *forecast_cautions(forecast)])
