"""The shape, and the legend key, for each style of trace."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPainterPath, QPen

from popcycle_app.common.views import Array, Trace
from popcycle_app.report.drawing.ink import Ink
from popcycle_app.report.drawing.legend import Key
from popcycle_app.report.drawing.shapes import NO_PEN, Shape, dots, outline, words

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


def trace_shape(
    trace: Trace, x: Array, y: Array, base: Array, ink: Ink, *, sideways: bool, layer: int
) -> tuple[Shape, Key]:
    """`layer` counts the bands of this colour so far: their shades add up."""
    if trace.style in _LINES and len(x) > 1:
        pen = line_pen(trace.style, trace.colour, ink)
        return outline(pg.arrayToQPath(x, y, "finite"), pen=pen), line_key(trace.name, pen)
    known = np.isfinite(x) & np.isfinite(y) & np.isfinite(base)
    x, y, base = x[known], y[known], base[known]
    if trace.style in ("band", "bars"):
        shade = ink.colour(trace.colour, 0.85 if trace.style == "bars" else 1 - 0.8 ** (layer + 1))
        key = Key(trace.name, lambda painter, box: painter.fillRect(box, shade))
        if trace.style == "band":
            edge = pg.arrayToQPath(np.append(x, x[::-1]), np.append(y, base[::-1]))
            return outline(edge, ink.colour(trace.colour, 0.2)), key
        path, width = QPainterPath(), 0.9 * (float(np.diff(x).min()) if len(x) > 1 else 1)
        for middle, end, start in zip(x.tolist(), y.tolist(), base.tolist(), strict=True):
            if sideways:  # two bars to a row, so that neither hides the other
                path.addRect(QRectF(start, middle - 0.4 * trace.colour, end - start, 0.4))
            else:
                path.addRect(QRectF(middle - width / 2, start, width, end - start))
        return outline(path, shade), key
    size, opacity = _DOTS.get(trace.style, _DOTS["points"])
    brush = ink.colour(trace.colour, opacity)
    pen = NO_PEN if opacity else ink.pen(ink.colour(trace.colour), 1.2)

    def draw(painter: QPainter, box: QRectF) -> None:
        painter.setPen(pen)
        painter.setBrush(brush)
        painter.drawEllipse(box.center(), min(size, 10) / 2, min(size, 10) / 2)

    return dots(x, y, size, brush, pen), Key(trace.name, draw, 12)


def tag_shapes(trace: Trace, x: Array, y: Array, ink: Ink) -> list[Shape]:
    if not trace.labelled or trace.tags is None:
        return []
    return [words(str(tag)[:24], a, b, ink, 14) for tag, a, b in zip(trace.tags, x, y, strict=True)]
