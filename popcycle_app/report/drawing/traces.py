"""The shape, and the legend key, for each style of trace."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen

from popcycle_app.common.views import Array, Trace
from popcycle_app.report.drawing.ink import Ink
from popcycle_app.report.drawing.legend import Key
from popcycle_app.report.drawing.shapes import (
    NO_PEN,
    Shape,
    dots,
    draw_marker,
    outline,
    together,
    words,
)

_LINES = {  # width, opacity, dashes
    "line": (2.0, 1.0, Qt.PenStyle.SolidLine),
    "dashed": (1.2, 0.8, Qt.PenStyle.DashLine),
    "faint": (0.8, 0.3, Qt.PenStyle.SolidLine),
    "ghost": (1.5, 0.75, Qt.PenStyle.DotLine),
}
_DOTS = {"points": (7, 1.0), "rings": (12, 0.0), "cloud": (4, 0.35)}  # size, opacity


MOST_BY_DASHES = 4  # in print, more lines than this have markers too
_CORNERS = (0, 3, 4, 5, 6)

# Dashes and gaps, in line widths, for a plot's first line, its second, and so on. Dots are kept
# for the baseline.
_PATTERNS = {
    "line": (
        (), (4, 1.5), (5, 1.2, 1, 1.2), (2, 1), (8, 2), (4, 1, 1, 1, 1, 1), (2.5, 3),
        (8, 1, 2, 1),
    ),
    "dashed": ((4, 3), (10, 3, 1.5, 3), (1.5, 3), (14, 5)),
}  # fmt: skip


def line_pen(style: str, color: int, ink: Ink, turn: int = 0) -> QPen:
    width, opacity, dashes = _LINES[style]
    pen, patterns = ink.pen(ink.color(color, opacity), width, dashes), _PATTERNS.get(style, [()])
    if (pattern := patterns[turn % len(patterns)]) and not (ink.on_screen and style == "line"):
        pen.setDashPattern(list(pattern))
    return pen


def line_key(name: str, pen: QPen) -> Key:
    def draw(painter: QPainter, box: QRectF) -> None:
        painter.setPen(pen)
        painter.drawLine(
            pg.Point(box.left(), box.center().y()), pg.Point(box.right(), box.center().y())
        )

    return Key(name, draw, 22 if pen.style() == Qt.PenStyle.SolidLine else 30)


def area_key(name: str, shade: QColor) -> Key:
    return Key(name, lambda painter, box: painter.fillRect(box, shade))


def _line(x: Array, y: Array, pen: QPen) -> Shape:
    """A value with a gap on each side has no line, so it gets a dot."""
    line, known = outline(pg.arrayToQPath(x, y, "finite"), pen=pen), np.isfinite(x + y)
    if known.all():
        return line
    alone = known & ~np.append(known[1:], False) & ~np.append(False, known[:-1])
    return together(line, dots(x[alone], y[alone], 2.5 * pen.widthF(), pen.color(), NO_PEN, 0))


def trace_shape(
    trace: Trace,
    x: Array,
    y: Array,
    base: Array,
    ink: Ink,
    *,
    sideways: bool,
    paired: bool,
    turn: int,
) -> tuple[Shape, Key]:
    """`turn` counts the earlier traces of this style, from which this one must differ."""
    if trace.style in _LINES and len(x) > 1:
        pen = line_pen(trace.style, trace.color, ink, turn)
        return _line(x, y, pen), line_key(trace.name, pen)
    known = np.isfinite(x) & np.isfinite(y) & np.isfinite(base)
    x, y, base = x[known], y[known], base[known]
    if trace.style == "area":  # light and dark by turns, with an edge, for black and white
        edge = pg.arrayToQPath(np.append(x, x[::-1]), np.append(y, base[::-1]))
        shade = ink.color(trace.color, (0.3, 0.8, 0.5)[turn % 3])
        return outline(edge, shade, ink.pen(ink.paper, 0.8)), area_key(trace.name, shade)
    if trace.style in ("band", "bars"):
        opacity = 1 - 0.8 ** (turn + 1) if trace.style == "band" else 0.45 if turn % 2 else 0.9
        key = area_key(trace.name, shade := ink.color(trace.color, opacity))
        if trace.style == "band":
            edge = pg.arrayToQPath(np.append(x, x[::-1]), np.append(y, base[::-1]))
            return outline(edge, ink.color(trace.color, 0.2)), key
        path, width = QPainterPath(), 0.9 * (float(np.diff(x).min()) if len(x) > 1 else 1)
        for middle, end, start in zip(x.tolist(), y.tolist(), base.tolist(), strict=True):
            if sideways and not paired:
                path.addRect(QRectF(start, middle - 0.3, end - start, 0.6))
            elif sideways:  # two bars to a row, so that neither hides the other
                path.addRect(QRectF(start, middle - 0.4 * trace.color, end - start, 0.4))
            else:
                path.addRect(QRectF(middle - width / 2, start, width, end - start))
        return outline(path, shade), key
    size, opacity = _DOTS.get(trace.style, _DOTS["points"])
    corners = _CORNERS[turn % 5] * (trace.style == "points" and bool(trace.name))
    brush = ink.color(trace.color, opacity)
    pen = NO_PEN if opacity else ink.pen(ink.color(trace.color), 1.2)
    return _marked(trace.name, x, y, size, fill=brush, pen=pen, corners=corners)


def _marked(
    name: str, x: Array, y: Array, size: float, *, fill: QColor, pen: QPen, corners: int
) -> tuple[Shape, Key]:
    def draw(painter: QPainter, box: QRectF) -> None:
        painter.setPen(pen)
        painter.setBrush(fill)
        draw_marker(painter, box.center(), min(max(size, 6), 10), corners)

    return dots(x, y, size, fill, pen, corners), Key(name, draw, 12)


def standing_out(name: str, x: Array, y: Array) -> tuple[Shape, Key]:
    """White points with black rims."""
    ink = Ink()
    return _marked(name, x, y, 9, fill=ink.paper, pen=ink.pen(ink.color(), 1.5), corners=0)


def with_markers(
    line: Shape, key: Key, trace: Trace, x: Array, y: Array, ink: Ink, *, turn: int
) -> tuple[Shape, Key]:
    """A few markers along a line, filled or hollow, and staggered against its neighbors'."""
    known = np.flatnonzero(np.isfinite(x) & np.isfinite(y))
    step = max(len(known) // 7, 1)
    chosen, color = known[turn % step :: step], ink.color(trace.color)
    fill, pen = ink.paper if turn % 2 else color, ink.pen(color, 1.2)
    markers, marker = _marked(
        "", x[chosen], y[chosen], 6, fill=fill, pen=pen, corners=_CORNERS[turn % 3]
    )

    def draw(painter: QPainter, box: QRectF) -> None:
        key.draw(painter, box)
        marker.draw(painter, box)

    return together(line, markers), key._replace(draw=draw)


def tag_shapes(trace: Trace, x: Array, y: Array, ink: Ink) -> list[Shape]:
    if not trace.labeled or trace.tags is None:
        return []
    return [words(str(tag)[:24], a, b, ink, 14) for tag, a, b in zip(trace.tags, x, y, strict=True)]
