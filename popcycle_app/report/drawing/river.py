"""The river diagram: 100 smolts go down past each dam on the left, and 100 adults come up."""

from typing import Any

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter, QPolygonF
from PySide6.QtWidgets import QGraphicsWidget

from popcycle_app.common.numbers import rounded
from popcycle_app.common.views import INK, Dam, Reach, River
from popcycle_app.report.drawing.ink import Ink

_IN_RIVER, _LOST, _COLLECTED = range(3)  # colors
_START = Reach("", 0, 100)
_WIDEST, _NARROW, _TALLEST_ROW, _GAP = 980, 560, 46, 6
_SMOLTS_SIDE = 0.53  # of the width


class RiverDiagram(QGraphicsWidget):
    def __init__(self, river: River, ink: Ink) -> None:
        super().__init__()
        self.river, self.ink = river, ink

    def paint(self, painter: QPainter, *_: Any) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        area, rows = self.rect(), self.river.rows
        width, height = min(area.width(), _WIDEST), min(area.height() / rows, _TALLEST_ROW)
        corner = area.center() - QPointF(width, rows * height) / 2
        lines = (QRectF(corner.x(), corner.y() + k * height, width, height) for k in range(rows))
        dams, smolts = self.river.dams, _START
        self._ends(
            painter, next(lines), "Smolts going down \u2193", "Adults going up \u2191", bold=True
        )
        arrive = rounded(dams[0].adult_transport.left, 1)
        self._ends(painter, next(lines), self.river.start, f"{arrive} arrive above")
        for dam, lower in zip(dams, [*dams[1:], None], strict=True):
            adults = lower.adult_transport if lower else _START
            left, right = _sides(next(lines))
            self._reach(painter, left, smolts, dam.reservoir)
            self._reach(painter, right, dam.adult_trap, dam.adult_transport, upstream=True)
            self._dam(painter, next(lines), dam)
            left, right = _sides(next(lines))
            self._reach(painter, left, dam.collection, dam.other_routes)
            self._reach(painter, right, adults, dam.adult_trap, upstream=True)
            left, right = _sides(next(lines))
            self._reach(painter, left, dam.other_routes, dam.transport)
            self._ribbon(painter, right, adults, adults)
            smolts = dam.transport
        passing = f"{rounded(smolts.left, 1)} get past"
        if self.river.after_d < smolts.left - 1e-9:
            passing += f", worth {rounded(self.river.after_d, 1)} after the D factor"
        self._ends(painter, next(lines), passing, "100 arrive below")

    def _write(
        self, painter: QPainter, box: QRectF, text: str, opacity: float = 1, *, bold: bool = False
    ) -> None:
        font = self.ink.font(-2 if self.rect().width() < _NARROW else 0, bold=bold)
        painter.setFont(font)
        painter.setPen(self.ink.color(opacity=opacity))
        text = QFontMetricsF(font).elidedText(text, Qt.TextElideMode.ElideMiddle, box.width())
        painter.drawText(box, Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip, text)

    def _ends(
        self, painter: QPainter, line: QRectF, smolts: str, adults: str, *, bold: bool = False
    ) -> None:
        for side, text in zip(_sides(line), (smolts, adults), strict=True):
            self._write(painter, side, text, bold=bold)

    def _dam(self, painter: QPainter, line: QRectF, dam: Dam) -> None:
        painter.fillRect(line, self.ink.color(INK, 0.16))
        self._write(
            painter, line.adjusted(_GAP, 0, 0, 0), f"{dam.name}: {dam.collection.step}", bold=True
        )

    def _reach(
        self,
        painter: QPainter,
        side: QRectF,
        before: Reach,
        after: Reach,
        *,
        upstream: bool = False,
    ) -> None:
        """The fish that are left, and then those that were lost and where."""
        self._ribbon(painter, side, *((after, before) if upstream else (before, after)))
        words = side.adjusted(self._ribbon_width() + _GAP, 0, 0, 0)
        self._write(painter, words, rounded(after.left, 1), bold=True)
        words.adjust((3.0 if self.rect().width() < _NARROW else 3.8) * self.ink.font_size, 0, 0, 0)
        lost = rounded(after.lost, 1) if after.lost else "None"
        self._write(painter, words, f"{lost} {after.step}", 1 if after.lost else 0.5)

    def _ribbon_width(self) -> float:
        """For 100 fish. It takes the room that the words leave."""
        width = min(self.rect().width(), _WIDEST)
        return max(0.07 * width, 0.3 * (width - 380))

    def _ribbon(self, painter: QPainter, side: QRectF, top: Reach, bottom: Reach) -> None:
        """It is as wide as the fish that are left. Those that are lost are a wedge beside it."""
        scale, most = self._ribbon_width() / 100, max(top.left, bottom.left)
        painter.setPen(Qt.PenStyle.NoPen)
        start = 0.0, 0.0
        for color, end in (
            (_COLLECTED, (top.collected, bottom.collected)),
            (_IN_RIVER, (top.left, bottom.left)),
            (_LOST, (most, most)),
        ):
            corners = (
                (start[0], side.top()), (end[0], side.top()),
                (end[1], side.bottom()), (start[1], side.bottom()),
            )  # fmt: skip
            painter.setBrush(self.ink.color(color, 0.4 if color == _COLLECTED else 0.85))
            painter.drawPolygon(QPolygonF([QPointF(side.x() + scale * x, y) for x, y in corners]))
            start = end


def _sides(line: QRectF) -> tuple[QRectF, QRectF]:
    """The smolts' and the adults'."""
    middle = _SMOLTS_SIDE * line.width()
    return line.adjusted(0, 0, middle - line.width(), 0), line.adjusted(middle + _GAP, 0, 0, 0)
