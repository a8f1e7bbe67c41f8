"""A population's status in words, plots and cautions."""

from collections.abc import Iterator

import numpy as np

from popcycle_app.common.cautions import Caution, Remedy
from popcycle_app.common.colors import RISK
from popcycle_app.common.numbers import brief, percent, rounded, years_in_words
from popcycle_app.common.views import (
    INK,
    INTERVAL,
    YEAR,
    Chart,
    Column,
    Mark,
    Table,
    Trace,
    View,
    with_cautions,
)
from popcycle_app.engine.summaries import Z95
from popcycle_app.estimation.trend.state_space import Trend, recent_hatchery_pct, recent_spawners
from popcycle_app.models.observed import TESTED_YEARS, UNTESTED

_FEW_COUNTS, _MANY_HATCHERY_PCT = 15, 10
_TO_COME = 2  # a color


def yearly_change(trend: Trend) -> list[float]:
    """In percent: the estimate, and its 95% interval."""
    growth = [trend.state_space.growth, *np.quantile(trend.growth_draws, [0.025, 0.975])]
    return [float(100 * np.expm1(min(each, 50))) for each in growth]


def hatchery_pct_shown(trend: Trend) -> float | None:
    """None if the columns disagree by more than their rounding."""
    share = recent_hatchery_pct(trend)
    return None if share is None or share < -1 else max(share, 0.0)


def trend_cautions(trend: Trend) -> Iterator[Caution]:
    if (zeros := trend.spawners == 0).any():
        years = ", ".join(f"{year:.0f}" for year in trend.years[zeros][:12])
        yield Caution(
            f"A count of 0 has no logarithm, so the trend treats {years} as missing. If no fish "
            "spawned then, the trend is too hopeful and the risk is understated."
        )
    hatchery = recent_hatchery_pct(trend) or 0
    if hatchery < -1:
        yield Caution(
            "Lately the natural-origin spawners outnumber all spawners, so one of those columns is "
            "wrong, and no hatchery share is given."
        )
    elif hatchery >= _MANY_HATCHERY_PCT and not trend.settings.natural_only:
        yield Caution(
            f"Lately {hatchery:.0f}% of these spawners were hatchery fish, which can hide a wild "
            "decline.",
            Remedy("Count natural-origin fish only", {"trend.natural_only": True}),
        )
    elif hatchery >= _MANY_HATCHERY_PCT:
        yield Caution(
            "Some of these fish had hatchery parents, so the run may do worse without a hatchery."
        )
    if (count := int((trend.spawners > 0).sum())) < _FEW_COUNTS:
        yield Caution(f"Only {count} years have counts, so take the risk as a rough guide.")
    if trend.state_space.start <= trend.settings.threshold:
        yield Caution(
            "The run is already at or below the threshold. If these counts are in thousands, or "
            "are an index, give them in fish or change the threshold."
        )


def _sentence(trend: Trend) -> str:
    (change, low, high), recent = yearly_change(trend), trend.settings.recent_years
    hatchery = hatchery_pct_shown(trend)
    what = "natural-origin spawners" if trend.settings.natural_only else "spawners"
    share = "" if hatchery is None else f"; {hatchery:.0f}% of all spawners were hatchery fish"
    way = (
        "The run is declining"
        if high < 0
        else "The run is growing"
        if low > 0
        else "There is no clear trend"
    )
    ends = " to ".join(map(percent, np.quantile(trend.risk_draws, [0.025, 0.975]).tolist()))
    return (
        f"The geometric mean of the last {years_in_words(min(recent, len(trend.years)))} is "
        f"{rounded(recent_spawners(trend))} {what}{share}. {way}: {change:+z.1f}% "
        f"a year from {trend.years[0]:.0f} to {trend.years[-1]:.0f} (95%: {low:+z.1f} to "
        f"{high:+z.1f}). Allowing for doubt about that trend, the risk of falling below "
        f"{brief(trend.settings.threshold)} within {years_in_words(trend.settings.years)} is "
        f"{percent(float(trend.risk_draws.mean()))} (95%: {ends}), without density dependence."
        + (f" {UNTESTED}" if trend.settings.years > TESTED_YEARS else "")
    )


def _methods_table(trend: Trend) -> Table:
    methods = {
        "State space, best fit": trend.state_space,
        "Running sums": trend.running_sum,
        "Dennis": trend.dennis,
    }
    rows = [
        (name, *each[:3], "None given" if each.risk is None else percent(each.risk))
        if each
        else (name, None, None, None, "Too many gaps")
        for name, each in methods.items()
    ]
    return Table.from_rows(
        ("Method", "Growth, mu", "Process variance", "Starting count", "Risk"), rows
    )


def trend_views(trend: Trend, beside_create: str) -> list[View]:
    years, margin = trend.years, np.exp(Z95 * trend.smoothed_error)
    traces = [
        Trace(INTERVAL, years, trend.smoothed * margin, "band", base=trend.smoothed / margin),
        Trace("Underlying level", years, trend.smoothed),
        Trace("Counts", years, trend.spawners, "points", INK, tags=[f"{y:.0f}" for y in years]),
    ]
    to_come, (low, lower, median, upper, high) = (
        years[-1] + 1 + np.arange(trend.fan.shape[1]),
        trend.fan,
    )
    traces += [
        Trace("To come: 5th to 95th percentile", to_come, high, "band", _TO_COME, low),
        Trace("25th to 75th", to_come, upper, "band", _TO_COME, lower),
        Trace("Median", to_come, median, color=_TO_COME),
    ]
    top = 1.1 * max(np.nanmax(trend.spawners), min(upper.max(), 3 * np.nanmax(trend.spawners)))
    threshold = Mark(f"Threshold ({brief(trend.settings.threshold)})", trend.settings.threshold)
    counts = Table(
        [
            Column(YEAR, years, plain=True),
            Column("Count", trend.spawners),
            Column("Underlying level", trend.smoothed),
        ]
    )
    ahead = np.linspace(0, trend.settings.years, len(trend.mean_risk_by_year) + 1)[1:]
    risk = Chart(
        "Years from now",
        "Risk (%)",
        [Trace("Risk", ahead, 100 * trend.mean_risk_by_year, color=RISK)],
    )
    compared = (
        "The risk plotted allows for doubt about growth and variance, so prefer it to the table's "
        "single estimates. Running sums give no risk when their variance is not above 0. "
        "Dennis's method takes counting error for real change, and overstates risk for salmon. "
        "None of the three allows for density dependence."
    )
    views = [
        View(
            "Status",
            Chart(YEAR, "Spawners", traces, [threshold], y_top=top),
            counts,
            _sentence(trend),
            is_answer=True,
            lists_its_points=True,
            remark=beside_create,
        ),
        View("Risk", risk, _methods_table(trend), compared),
    ]
    return with_cautions(views, [*trend_cautions(trend)])
