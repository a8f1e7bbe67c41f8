"""Paths, dots and words at places on a plot.

Each is moved onto the page before it is drawn, so that its pen and size are the same on a screen,
a printer and a preview. pyqtgraph's own items measure theirs in the device's pixels.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFontMetricsF, QPainter, QPainterPath, QPen, QTransform
from PySide6.QtWidgets import QGraphicsWidget

from popcycle_app.common.views import Array
from popcycle_app.report.drawing.ink import Ink

Shape = Callable[[QPainter, QTransform], None]
NO_PEN = QPen(Qt.PenStyle.NoPen)


def outline(path: QPainterPath, fill: QColor | None = None, pen: QPen = NO_PEN) -> Shape:
    def draw(painter: QPainter, to_page: QTransform) -> None:
        painter.setPen(pen)
        painter.setBrush(QBrush() if fill is None else fill)
        if not path.isEmpty():  # an empty one is an error in a PDF
            painter.drawPath(to_page.map(path))

    return draw


def segments(x: Any, y: Any, pen: QPen) -> Shape:
    """Separate lines, from each even point to the next."""
    return outline(pg.arrayToQPath(np.array(x, float), np.array(y, float), "pairs"), pen=pen)


def draw_marker(painter: QPainter, center: QPointF, size: float, corners: int) -> None:
    """With no corners, it is round."""
    if not corners:
        painter.drawEllipse(center, size / 2, size / 2)
        return
    angles = 2 * np.pi * np.arange(corners) / corners
    painter.drawPolygon([center + QPointF(np.sin(a), -np.cos(a)) * 0.65 * size for a in angles])


def together(*shapes: Shape) -> Shape:
    def draw(painter: QPainter, to_page: QTransform) -> None:
        for shape in shapes:
            shape(painter, to_page)

    return draw


def dots(x: Array, y: Array, size: float, fill: QColor, pen: QPen, corners: int) -> Shape:
    def draw(painter: QPainter, to_page: QTransform) -> None:
        painter.setPen(pen)
        painter.setBrush(fill)
        for across, up in zip(x.tolist(), y.tolist(), strict=True):
            draw_marker(painter, to_page.map(QPointF(across, up)), size, corners)

    return draw


def words(text: str, x: float, y: float, ink: Ink, below: float = 0) -> Shape:
    def draw(painter: QPainter, to_page: QTransform) -> None:
        font, ground = ink.font(-2), ink.paper
        metrics = QFontMetricsF(font)
        box = QRectF(0, 0, metrics.horizontalAdvance(text) + 4, metrics.height())
        box.moveCenter(to_page.map(QPointF(x, y)) + QPointF(0, below))
        if box.bottom() > to_page.map(QPointF(x, 0)).y():  # the axis would cut it off
            box.translate(0, -2 * below)
        ground.setAlphaF(0.75)
        painter.fillRect(box, ground)
        painter.setFont(font)
        painter.setPen(ink.color())
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)

    return draw


class Sketch(QGraphicsWidget):
    """Draws shapes, first to last, inside a plot's area."""

    def __init__(self, area: pg.ViewBox) -> None:
        super().__init__(area)
        self._area = area
        self.shapes: list[Shape] = []
        self.resize(1e4, 1e4)  # the area clips it

    def paint(self, painter: QPainter, *_: Any) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        to_page = self._area.childTransform()
        for shape in self.shapes:
            shape(painter, to_page)
