"""A legend above the plot, wrapped to its width, so that it never covers data."""

from collections.abc import Callable
from typing import Any, NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetrics, QPainter
from PySide6.QtWidgets import QGraphicsWidget

from popcycle_app.report.drawing.ink import Ink

_GAP, _MOST_LINES = 14, 4


class Key(NamedTuple):
    name: str
    draw: Callable[[QPainter, QRectF], None]
    width: int = 22


class Legend(QGraphicsWidget):
    def __init__(self) -> None:
        super().__init__()
        self.ink = Ink()
        self.placed: list[tuple[Key, QPointF]] = []

    def arrange(self, keys: list[Key], ink: Ink, width: float) -> None:
        metrics, x, line = QFontMetrics(ink.font(-1)), 0.0, 0
        indent = 2 * ink.font_size  # a long axis label reaches up beside the legend
        self.ink, self.placed, width = ink, [], width - indent
        for key in keys:
            name = metrics.elidedText(
                key.name, Qt.TextElideMode.ElideRight, int(width) - key.width - 8
            )
            needed = key.width + 5 + metrics.horizontalAdvance(name)
            if x and x + needed > width:
                x, line = 0, line + 1
            if line < _MOST_LINES:
                self.placed.append(
                    (key._replace(name=name), QPointF(indent + x, line * (metrics.height() + 2)))
                )
            x += needed + _GAP
        height = min(line + 1, _MOST_LINES) * (metrics.height() + 2) + 4 if keys else 4
        self.setMinimumHeight(height)
        self.setMaximumHeight(height)
        self.update()

    def paint(self, painter: QPainter, *_: Any) -> None:
        painter.setFont(self.ink.font(-1))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        metrics = QFontMetrics(self.ink.font(-1))
        for key, corner in self.placed:
            painter.save()
            key.draw(
                painter, QRectF(corner.x(), corner.y() + metrics.height() / 2 - 5, key.width, 10)
            )
            painter.restore()
            painter.setPen(self.ink.colour())
            painter.drawText(corner + QPointF(key.width + 5, metrics.ascent()), key.name)
