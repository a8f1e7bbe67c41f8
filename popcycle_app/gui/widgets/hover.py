"""What is under the pointer on a plot."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF

from popcycle_app.common.numbers import brief, rounded
from popcycle_app.common.views import Chart, Trace
from popcycle_app.report.drawing.canvas import Canvas

_REACH = 14  # pixels


class Spot(NamedTuple):
    lines: list[str]
    pick: tuple[object, ...] = ()  # what a click there stands for


def spot_at(canvas: Canvas, position: QPointF) -> Spot | None:
    chart, area = canvas.view.chart, canvas.area
    if chart is None or not area.sceneBoundingRect().adjusted(-5, -5, 5, 5).contains(position):
        return None
    where = area.mapSceneToView(position)
    if heat := chart.heat:
        i, j = np.abs(heat.x - where.x()).argmin(), np.abs(heat.y - where.y()).argmin()
        x, y = float(heat.x[i]), float(heat.y[j])
        lines = [f"{chart.x_label}: {brief(x)}", f"{chart.y_label}: {brief(y)}"]
        return Spot([*lines, f"{heat.name}: {rounded(heat.z[i, j])}"], (x, y))
    if chart.categories:
        row = min(max(round(where.y()), 0), len(chart.categories) - 1)
        bars = [f"{t.name}: {rounded(t.y[row])}" for t in chart.traces if row < len(t.y)]
        return Spot([chart.categories[row], *bars])
    return _point(canvas, chart, where) or _across(canvas, chart, where)


def _x_line(chart: Chart, x: float) -> str:
    return f"{chart.x_label}: {f'{x:.0f}' if chart.by_year else brief(x)}"


def _point(canvas: Canvas, chart: Chart, where: QPointF) -> Spot | None:
    """The nearest named point, if one is close."""
    width, height = canvas.area.viewPixelSize()
    nearest, spot = float(_REACH), None
    for trace in chart.shown_traces:
        if trace.tags is not None and len(trace.tags):
            x, y = canvas.points_of(trace)
            away = np.hypot((x - where.x()) / width, (y - where.y()) / height)
            k = int(np.nan_to_num(away, nan=np.inf).argmin())
            if away[k] < nearest:
                tag = trace.tags[k]
                lines = [_x_line(chart, trace.x[k]), f"{chart.y_label}: {rounded(trace.y[k])}"]
                if tag != trace.x[k]:
                    lines.insert(0, str(tag))
                nearest, spot = away[k], Spot(lines, (tag,))
    return spot


def _value_at(trace: Trace, k: int) -> str:
    if trace.base is None:
        return rounded(trace.y[k])
    low, high = trace.base[k], trace.y[k]
    return rounded(high - low) if trace.style == "area" else f"{rounded(low)} to {rounded(high)}"


def _across(canvas: Canvas, chart: Chart, where: QPointF) -> Spot | None:
    """Every line's value at the nearest x."""
    found: list[tuple[Trace, int]] = []
    for trace in chart.shown_traces:
        if trace.name and len(trace.x) and trace.style in ("line", "ghost", "band", "bars", "area"):
            away = np.abs(canvas.points_of(trace)[0] - where.x())
            found.append((trace, int(np.nan_to_num(away, nan=np.inf).argmin())))
    if not found:
        return None
    x = float(found[0][0].x[found[0][1]])
    lines = [f"{trace.name}: " + _value_at(trace, k) for trace, k in found if trace.x[k] == x]
    return Spot([_x_line(chart, x), *lines], (x,))
