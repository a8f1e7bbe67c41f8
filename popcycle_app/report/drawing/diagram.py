"""The life-cycle diagram: stages in a loop, each with the share lost before the next."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen, QPolygonF
from PySide6.QtWidgets import QGraphicsWidget

from popcycle_app.common.colors import HATCHERY
from popcycle_app.common.numbers import percent, rounded
from popcycle_app.common.views import Stage
from popcycle_app.report.drawing.ink import Ink

# Column and row of each stage, clockwise round the edge of a grid of four by four.
_LOOP = (
    *((column, 0) for column in range(3)),
    *((3, row) for row in range(3)),
    *((column, 3) for column in (3, 2, 1)),
    *((0, row) for row in (3, 2, 1)),
)
_HATCHERY = ((1, 2), (2, 2), (2, 1), (1, 1))  # from broodstock to strays, inside the loop
_TRAP, _UPPER_BASIN, _PROGRAM_ADULTS = 10, 11, 2
_GAP = 18


class CycleDiagram(QGraphicsWidget):
    def __init__(self, stages: Sequence[Stage], ink: Ink) -> None:
        super().__init__()
        self.stages, self.ink = stages, ink

    def paint(self, painter: QPainter, *_: Any) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        area = self.rect().adjusted(2, 2, -2, -2)
        width, height = (area.width() - 3 * _GAP) / 4, min((area.height() - 3 * _GAP) / 4, 124)
        top = area.center().y() - 2 * height - 1.5 * _GAP
        boxes = [
            QRectF(
                area.left() + column * (width + _GAP), top + row * (height + _GAP), width, height
            )
            for column, row in (*_LOOP, *_HATCHERY)[: len(self.stages)]
        ]
        for place, (stage, box) in enumerate(zip(self.stages, boxes, strict=True)):
            self._stage(painter, stage, box, 0 if place < len(_LOOP) else HATCHERY)
        wild, program = boxes[: len(_LOOP)], boxes[len(_LOOP) :]
        for path in (
            [*wild, wild[0]],
            [wild[_TRAP], *program, wild[_UPPER_BASIN]] if program else [],
        ):
            for box, following in pairwise(path):
                self._arrow(painter, box, following)
        if program:
            self._arrow(painter, program[_PROGRAM_ADULTS], program[0])

    def _stage(self, painter: QPainter, stage: Stage, box: QRectF, color: int) -> None:
        ink = self.ink
        painter.setPen(QPen(ink.color(opacity=0.35)))
        painter.setBrush(ink.color(color, 0.16 if color else 0.08))
        painter.drawRoundedRect(box, 6, 6)
        inner, lost = (
            box.adjusted(7, 4, -7, -6),
            1 - (1 if stage.survival is None else stage.survival),
        )
        outcome = "" if stage.survival is None else f"{percent(lost)} lost" if lost else "none lost"
        lines = (
            (stage.name, ink.font(-1)),
            (rounded(stage.number), ink.font(2, bold=True)),
            (f"{stage.step}: {outcome}" if outcome else stage.step, ink.font(-2)),
        )
        step = (inner.height() - 7) / len(lines)
        painter.setPen(ink.color())
        for k, (text, font) in enumerate(lines):
            painter.setFont(font)
            place = QRectF(inner.left(), inner.top() + k * step, inner.width(), step)
            painter.drawText(place, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)
        if stage.survival is not None:
            bar = QRectF(inner.left(), inner.bottom() - 5, inner.width(), 5)
            painter.fillRect(bar, ink.color(opacity=0.12))
            painter.fillRect(bar.adjusted(0, 0, -bar.width() * (1 - lost), 0), ink.color(1))

    def _arrow(self, painter: QPainter, box: QRectF, following: QRectF) -> None:
        middle, way = (box.center() + following.center()) / 2, following.center() - box.center()
        way *= 6 / math.hypot(way.x(), way.y())
        side = QPointF(-way.y(), way.x())
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(self.ink.color(0))
        painter.drawPolygon(QPolygonF([middle + way, middle - way + side, middle - way - side]))
