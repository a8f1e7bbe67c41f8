"""The plot items, and the legend keys, for each style of trace and for heat maps."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush, QPainter, QPainterPath, QPen
from PySide6.QtWidgets import QGraphicsPathItem

from popcycle_app.common.numbers import brief, rounded
from popcycle_app.common.views import Array, Heat, Trace
from popcycle_app.report.drawing.axes import round_values
from popcycle_app.report.drawing.ink import Ink
from popcycle_app.report.drawing.legend import Key

_NO_PEN, _SHADES = QPen(Qt.PenStyle.NoPen), 48
_LINES = {  # width, opacity, dashes
    "line": (2.0, 1.0, Qt.PenStyle.SolidLine),
    "dashed": (1.2, 0.8, Qt.PenStyle.DashLine),
    "faint": (0.8, 0.3, Qt.PenStyle.SolidLine),
    "ghost": (2.0, 0.45, Qt.PenStyle.DotLine),
}
_DOTS = {"points": (7, 1.0), "rings": (12, 0.0), "cloud": (4, 0.35)}  # size, opacity


def line_pen(style: str, colour: int, ink: Ink) -> QPen:
    width, opacity, dashes = _LINES[style]
    return ink.pen(ink.colour(colour, opacity), width, dashes)


def line_key(name: str, pen: QPen) -> Key:
    def draw(painter: QPainter, box: QRectF) -> None:
        painter.setPen(pen)
        painter.drawLine(
            pg.Point(box.left(), box.center().y()), pg.Point(box.right(), box.center().y())
        )

    return Key(name, draw)


def shape(path: QPainterPath, brush: Any = None, pen: QPen = _NO_PEN) -> QGraphicsPathItem:
    item = QGraphicsPathItem(path)
    item.setBrush(QBrush() if brush is None else brush)
    item.setPen(pen)
    return item


def segments(x: Any, y: Any, pen: QPen) -> QGraphicsPathItem:
    """Separate lines, from each even point to the next."""
    return shape(pg.arrayToQPath(np.array(x, float), np.array(y, float), "pairs"), pen=pen)


def trace_item(
    trace: Trace, x: Array, y: Array, base: Array, ink: Ink, *, sideways: bool, layer: int
) -> tuple[Any, Key]:
    """`layer` counts the bands of this colour so far: their shades add up."""
    if trace.style in _LINES and len(x) > 1:
        pen = line_pen(trace.style, trace.colour, ink)
        return pg.PlotCurveItem(x, y, pen=pen, connect="finite", antialias=True), line_key(
            trace.name, pen
        )
    known = np.isfinite(x) & np.isfinite(y) & np.isfinite(base)
    x, y, base = x[known], y[known], base[known]
    if trace.style in ("band", "bars"):
        shade = ink.colour(trace.colour, 0.85 if trace.style == "bars" else 1 - 0.8 ** (layer + 1))
        key = Key(trace.name, lambda painter, box: painter.fillRect(box, shade))
        if trace.style == "band":
            outline = pg.arrayToQPath(np.append(x, x[::-1]), np.append(y, base[::-1]))
            return shape(outline, ink.colour(trace.colour, 0.2)), key
        path, width = QPainterPath(), 0.9 * (float(np.diff(x).min()) if len(x) > 1 else 1)
        for middle, end, start in zip(x.tolist(), y.tolist(), base.tolist(), strict=True):
            if sideways:  # two bars to a row, so that neither hides the other
                path.addRect(QRectF(start, middle - 0.4 * trace.colour, end - start, 0.4))
            else:
                path.addRect(QRectF(middle - width / 2, start, width, end - start))
        return shape(path, shade), key
    size, opacity = _DOTS.get(trace.style, _DOTS["points"])
    brush = ink.colour(trace.colour, opacity)
    pen = _NO_PEN if opacity else ink.pen(ink.colour(trace.colour), 1.2)

    def draw(painter: QPainter, box: QRectF) -> None:
        painter.setPen(pen)
        painter.setBrush(brush)
        painter.drawEllipse(box.center(), min(size, 10) / 2, min(size, 10) / 2)

    return pg.ScatterPlotItem(x, y, size=size, pen=pen, brush=brush, antialias=True), Key(
        trace.name, draw, 12
    )


def tag_items(trace: Trace, x: Array, y: Array, ink: Ink) -> list[Any]:
    if not trace.labelled or trace.tags is None:
        return []
    items = [pg.TextItem(str(tag)[:24], ink.colour(), anchor=(0.5, -0.15)) for tag in trace.tags]
    for item, *place in zip(items, x, y, strict=True):
        item.setFont(ink.font(-2))
        item.setPos(*place)
    return items


def cell_edges(values: Array) -> Array:
    half = (values[1] - values[0]) / 2 if len(values) > 1 else 0.5
    return np.append(values - half, values[-1] + half)


def heat_items(heat: Heat, ink: Ink) -> tuple[list[Any], Key]:
    """Cells as shapes, so that they print as vectors, under labelled contours."""
    known = heat.z[np.isfinite(heat.z)]
    low, high = (float(known.min()), float(known.max())) if len(known) else (0.0, 0.0)
    colours = pg.colormap.get("viridis").map(np.linspace(0, 1, _SHADES), "qcolor")
    shades = (
        np.nan_to_num((heat.z - low) / max(high - low, 1e-100) * (_SHADES - 1), nan=-1)
        .round()
        .astype(int)
    )
    xs, ys = cell_edges(heat.x).tolist(), cell_edges(heat.y).tolist()
    paths = [QPainterPath() for _ in colours]
    for i, column in enumerate(shades):
        starts = np.flatnonzero(np.diff(column, prepend=-2)).tolist()
        for j, end in zip(starts, [*starts[1:], len(column)], strict=True):
            if column[j] >= 0:
                paths[column[j]].addRect(QRectF(xs[i], ys[j], xs[i + 1] - xs[i], ys[end] - ys[j]))
    items = [
        shape(path, colour, ink.pen(colour)) for path, colour in zip(paths, colours, strict=True)
    ]
    if high - low > 1e-9 * abs(high) and min(heat.z.shape) > 1:
        for level in round_values(low, high, 7).tolist():
            if low < level < high:
                items += _contour(
                    heat, level, Ink(dark=level < low + 0.6 * (high - low), scale=ink.scale)
                )

    def draw(painter: QPainter, box: QRectF) -> None:
        for k, colour in enumerate(colours):
            painter.fillRect(box.adjusted(k * box.width() / _SHADES, 0, 0, 0), colour)

    return items, Key(f"{heat.name}: {rounded(low)} (dark) to {rounded(high)} (light)", draw, 96)


def _contour(heat: Heat, level: float, ink: Ink) -> list[Any]:
    z = np.nan_to_num(heat.z, nan=np.nanmax(heat.z))
    points = np.array(pg.isocurve(z, level), dtype=np.float64).reshape(-1, 2) - 0.5
    if not len(points):
        return []
    x, y = (
        np.interp(points[:, k], np.arange(len(axis)), axis)
        for k, axis in enumerate((heat.x, heat.y))
    )
    # Labels sit near a diagonal, which keeps them apart and away from the edges.
    across = points / (np.array(z.shape) - 1)
    rising = np.corrcoef(x, y)[0, 1] > 0 if np.ptp(x) and np.ptp(y) else False
    spot = np.abs(across[:, 0] - (1 - across[:, 1] if rising else across[:, 1])).argmin()
    ground = ink.paper
    ground.setAlphaF(0.75)
    label = pg.TextItem(brief(level), ink.colour(), anchor=(0.5, 0.5), fill=ground)
    label.setFont(ink.font(-2))
    label.textItem.document().setDocumentMargin(1)
    label.setPos(x[spot], y[spot])
    label.setZValue(1)
    return [segments(x, y, ink.pen(ink.colour(opacity=0.9))), label]
