"""A heat map with its contours."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPainterPath

from popcycle_app.common.numbers import brief, rounded
from popcycle_app.common.views import Array, Heat
from popcycle_app.report.drawing.axes import round_values
from popcycle_app.report.drawing.ink import Ink
from popcycle_app.report.drawing.legend import Key
from popcycle_app.report.drawing.shapes import Shape, outline, segments, words

_SHADES = 48


def cell_edges(values: Array) -> Array:
    half = (values[1] - values[0]) / 2 if len(values) > 1 else 0.5
    return np.append(values - half, values[-1] + half)


def heat_shapes(heat: Heat, ink: Ink) -> tuple[list[Shape], Key]:
    """Cells as shapes, so that they print as vectors, under labeled contours."""
    known = heat.z[np.isfinite(heat.z)]
    low, high = (float(known.min()), float(known.max())) if len(known) else (0.0, 0.0)
    colors = pg.colormap.get("viridis").map(np.linspace(0, 1, _SHADES), "qcolor")
    shades = (
        np.nan_to_num((heat.z - low) / max(high - low, 1e-100) * (_SHADES - 1), nan=-1)
        .round()
        .astype(int)
    )
    xs, ys = cell_edges(heat.x).tolist(), cell_edges(heat.y).tolist()
    paths = [QPainterPath() for _ in colors]
    for i, column in enumerate(shades):
        starts = np.flatnonzero(np.diff(column, prepend=-2)).tolist()
        for j, end in zip(starts, [*starts[1:], len(column)], strict=True):
            if column[j] >= 0:
                paths[column[j]].addRect(QRectF(xs[i], ys[j], xs[i + 1] - xs[i], ys[end] - ys[j]))
    shapes = [
        outline(path, color, ink.pen(color)) for path, color in zip(paths, colors, strict=True)
    ]
    if high - low > 1e-9 * abs(high) and min(heat.z.shape) > 1:
        for level in round_values(low, high, 7).tolist():
            if low < level < high:
                shapes += _contour(heat, level, Ink(dark=level < low + 0.6 * (high - low)))

    def draw(painter: QPainter, box: QRectF) -> None:
        for k, color in enumerate(colors):
            painter.fillRect(box.adjusted(k * box.width() / _SHADES, 0, 0, 0), color)

    return shapes, Key(f"{heat.name}: {rounded(low)} (dark) to {rounded(high)} (light)", draw, 96)


def _contour(heat: Heat, level: float, ink: Ink) -> list[Shape]:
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
    return [
        segments(x, y, ink.pen(ink.color(opacity=0.9))),
        words(brief(level), x[spot], y[spot], ink),
    ]
