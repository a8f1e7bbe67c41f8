"""Plots and tables that every model has."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from popcycle_app.common.colors import RISK, colors_for
from popcycle_app.common.numbers import brief, round_step, tidy
from popcycle_app.common.views import (
    INK,
    INTERVAL,
    RANGE,
    YEAR,
    Array,
    Chart,
    Column,
    Mark,
    Table,
    Trace,
    View,
    lines_view,
    with_interval,
)
from popcycle_app.engine.summaries import chance_estimate
from popcycle_app.models.observed import with_observed
from popcycle_app.models.results import Result, Spread

SPAWNERS_VIEW, FAN_VIEW = "spawners", "fan"  # their ids
_MARK_COLORS = (INK, 7, 6)


def threshold_marks(result: Result, axis: str = "y") -> list[Mark]:
    """One line for each different threshold."""
    names: dict[float, list[str]] = {}
    for name, key, _ in result.model.thresholds:
        names.setdefault(result.values[key], []).append(name)
    return [
        Mark(
            f"{', '.join(shared).capitalize()} ({brief(level)})",
            level,
            "x" if axis == "x" else "y",
            color,
        )
        for (level, shared), color in zip(names.items(), _MARK_COLORS, strict=False)
    ]


def spawners_view(result: Result, label: str, keys: Sequence[str], marks: Sequence[Mark]) -> View:
    """Of the deterministic run, after any counts that the scenario holds."""
    view = lines_view("Spawners", result.years, label, result.columns(*keys), marks=marks)
    return with_observed(replace(view, id=SPAWNERS_VIEW), result.values)


def replacement_view(title: str, spawners: Array, y_label: str, curves: Sequence[Column]) -> View:
    x = Column("Spawners", spawners)
    colors = colors_for([curve.color for curve in curves])
    traces = [
        Trace(c.name, spawners, c.values, color=k) for c, k in zip(curves, colors, strict=True)
    ]
    traces.append(Trace("Replacement", spawners, spawners, "dashed", INK))
    return View(title, Chart(x.name, y_label, traces), Table([x, *curves]))


def spread_views(result: Result, spread: Spread) -> list[View]:
    return [_fan(result, spread), _endings(result, spread), _over_time(result, spread)]


def _fan(result: Result, spread: Spread) -> View:
    years, levels = result.series["year"], spread.percentiles
    traces = [
        Trace(RANGE, years, levels[95], "band", base=levels[5]),
        Trace("25th to 75th", years, levels[75], "band", base=levels[25]),
        *(Trace("Sample runs", years, run, "faint", INK) for run in spread.samples),
        Trace("Median", years, levels[50]),
    ]
    marks = threshold_marks(result)
    top = 1.15 * levels[95].max()
    names = {level: "Median" if level == 50 else f"{level}%" for level in levels}
    table = Table([result.years, *(Column(names[level], levels[level]) for level in levels)])
    view = View(
        "Range of simulations",
        Chart(YEAR, result.model.counted_label(result.values), traces, marks, y_top=top),
        table,
        id=FAN_VIEW,
    )
    return with_observed(view, result.values)


def _endings(result: Result, spread: Spread) -> View:
    endings, label = spread.endings, result.model.ending_label
    # The last bar gathers the long tail, which would otherwise squeeze the rest into a corner.
    top = max(float(endings[int(0.99 * (len(endings) - 1))]), 1.0)
    width = round_step(top / 30, sizes=(1, 2, 2.5, 5, 10))
    edges = np.arange(int(top / width) + 2) * width
    shares = np.diff(endings.searchsorted(edges), append=len(endings)) * 100 / len(endings)
    chart = Chart(
        label,
        "Share of iterations (%)",
        [Trace("Iterations", edges + width / 2, shares, "bars")],
        threshold_marks(result, "x"),
    )
    columns = [
        Column("From", [tidy(edge) for edge in edges], plain=True),
        Column("Up to", [*map(tidy, edges[1:]), "and more"], plain=True),
        Column("Iterations (%)", shares),
    ]
    text = f"The last bar holds every iteration from {brief(edges[-1])} up."
    return View("Ending numbers", chart, Table(columns), text)


def _over_time(result: Result, spread: Spread) -> View:
    scenario, years = result.values, result.series["year"]
    named = {  # equal thresholds share a line
        f"{side.capitalize()} {brief(scenario[key])} that year": spread.beyond[key]
        for _, key, side in result.model.thresholds
    }
    lines = [(name, shares, spread.kept) for name, shares in named.items()]
    colors = [3, 2, 5]
    if "quasi_extinction_risk" in result.estimates:
        colors.insert(0, RISK)
        lines.insert(0, ("Quasi-extinct by then", spread.risk, scenario["setup.iterations"]))
    traces, columns = list[Trace](), [result.years]
    for (name, shares, count), color in zip(lines, colors, strict=False):
        if traces and not shares.any():
            continue
        value, low, high = 100 * np.array([chance_estimate(s, count) for s in shares.tolist()]).T
        traces += [
            Trace(INTERVAL, years, high, "band", color, low),
            Trace(name, years, value, color=color),
        ]
        columns += with_interval(Column(f"{name} (%)", value), low, high, least=1)
    return View("Risk over time", Chart(YEAR, "Share of iterations (%)", traces), Table(columns))
