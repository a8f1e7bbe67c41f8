"""A legend above the plot, wrapped to its width, so that it never covers data."""

from collections.abc import Callable
from typing import Any, NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetrics, QPainter
from PySide6.QtWidgets import QGraphicsWidget

from popcycle_app.report.drawing.ink import Ink

_GAP, _MOST_LINES = 14, 6


class Key(NamedTuple):
    name: str
    draw: Callable[[QPainter, QRectF], None]
    width: int = 22
    remark: str = ""
    hidden: bool = False


class Legend(QGraphicsWidget):
    def __init__(self) -> None:
        super().__init__()
        self.ink = Ink()
        self.placed: list[tuple[Key, str, QRectF]] = []
        self._title = ""

    def name_at(self, point: QPointF) -> str:
        """Of the series whose key is at this point of the scene."""
        point = self.mapFromScene(point)
        return next((key.name for key, _, box in self.placed if box.contains(point)), "")

    def arrange(self, title: str, keys: list[Key], ink: Ink, width: float) -> None:
        metrics, x, line = QFontMetrics(ink.font(-1)), 0.0, 0
        head, step = QFontMetrics(ink.font(1, bold=True)), metrics.height() + 2
        top = (head.height() + 4) * bool(title)
        indent = 2 * ink.font_size  # a long axis label reaches up beside the legend
        self.ink, self.placed, width = ink, [], width - indent
        self._title = head.elidedText(title, Qt.TextElideMode.ElideRight, int(width))
        for key in keys:
            name = metrics.elidedText(
                key.name + key.remark, Qt.TextElideMode.ElideRight, int(width) - key.width - 8
            )
            needed = key.width + 5 + metrics.horizontalAdvance(name)
            if x and x + needed > width:
                x, line = 0, line + 1
            if line < _MOST_LINES:
                self.placed.append((key, name, QRectF(indent + x, top + line * step, needed, step)))
            x += needed + _GAP
        height = top + min(line + 1, _MOST_LINES) * step * bool(keys) + 4
        self.setMinimumHeight(height)
        self.setMaximumHeight(height)
        self.update()

    def paint(self, painter: QPainter, *_: Any) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(self.ink.color())
        painter.setFont(self.ink.font(1, bold=True))
        painter.drawText(QPointF(2 * self.ink.font_size, self.ink.font_size + 1), self._title)
        painter.setFont(self.ink.font(-1))
        metrics = QFontMetrics(self.ink.font(-1))
        for key, name, box in self.placed:
            painter.save()
            painter.setOpacity(0.3 if key.hidden else 1)
            painter.drawText(box.topLeft() + QPointF(key.width + 5, metrics.ascent()), name)
            key.draw(painter, QRectF(box.x(), box.y() + metrics.height() / 2 - 5, key.width, 10))
            painter.restore()
