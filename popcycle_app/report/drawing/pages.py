"""Printed pages, in units of 1/96 inch, black on white: their edges and their paragraphs."""

from collections.abc import Callable

from PySide6.QtCore import QLineF, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter, QPen, QTextLayout, QTextOption

from popcycle_app.report.drawing.ink import Ink

INK, _FOOTER, _HEADER = Ink(), 26, 30


def wrapped(text: str, font: QFont, width: float) -> list[str]:
    lines = []
    for paragraph in text.split("\n"):
        layout, units = QTextLayout(paragraph, font), paragraph.encode("utf-16-le")
        option = QTextOption()
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        layout.setTextOption(option)
        layout.beginLayout()
        while (line := layout.createLine()).isValid():
            line.setLineWidth(width)
            start = 2 * line.textStart()
            lines.append(
                units[start : start + 2 * line.textLength()].decode("utf-16-le", "replace").rstrip()
            )
        layout.endLayout()
    return lines


class Pages:
    def __init__(
        self,
        painter: QPainter,
        size: QSizeF,
        pause: Callable[[], None],
        turn: Callable[[], object] = lambda: None,
        header: str = "",
        footer: str = "",
    ) -> None:
        """`pause` is called often, so that a window can go on drawing. `turn` starts a page."""
        self.pause = pause
        self.painter, self._turn, self._header, self._footer = painter, turn, header, footer
        self.width, self.bottom = size.width(), size.height() - _FOOTER
        self.y, self.number = 0.0, 1
        self.carried = ""  # heads a new page, to say what runs on to it
        self._sign()

    def _sign(self) -> None:
        self.painter.setFont(INK.font(-3))
        self.painter.setPen(QPen(INK.color(), 0.5))
        box, side = QRectF(0, self.bottom, self.width, _FOOTER), Qt.AlignmentFlag
        self.painter.drawText(box, side.AlignBottom | side.AlignLeft, self._footer)
        self.painter.drawText(box, side.AlignBottom | side.AlignRight, f"Page {self.number}")
        if self.number > 1:
            metrics, elide = QFontMetricsF(INK.font(-3)), Qt.TextElideMode.ElideMiddle
            header = metrics.elidedText(" ".join(self._header.split()), elide, self.width)
            self.painter.drawText(QPointF(0, metrics.ascent()), header)
            self.painter.drawLine(QLineF(0, _HEADER / 2, self.width, _HEADER / 2))

    @property
    def room(self) -> float:
        return self.bottom - self.y

    def make_room(self, height: float) -> None:
        self.pause()
        if self.y > _HEADER and height > self.room:
            self._turn()
            self.y, self.number = _HEADER, self.number + 1
            self._sign()
            if self.carried:
                self.painter.setFont(INK.font(-2, bold=True))
                self.painter.drawText(QPointF(0, self.y + 9), self.carried)
                self.y += 16

    def height_of(self, text: str, font: QFont) -> float:
        return (
            len(wrapped(text, font, self.width)) * (QFontMetricsF(font).height() + 1) * bool(text)
        )

    def text(self, text: str, font: QFont, after: float = 4, indent: float = 0) -> None:
        """An indented paragraph has a bar beside it."""
        metrics = QFontMetricsF(font)
        lines = wrapped(text, font, self.width - indent) if text else []
        for place, line in enumerate(lines):
            together = 2 if place == len(lines) - 2 else 1  # a last line never starts a page
            self.make_room(together * (metrics.height() + 1) - 1)
            if indent:
                self.painter.fillRect(QRectF(0, self.y, 3, metrics.height() + 1.2), INK.color(3))
            self.painter.setFont(font)
            self.painter.setPen(INK.color())
            self.painter.drawText(QPointF(indent, self.y + metrics.ascent()), line)
            self.y += metrics.height() + 1
        self.y += after * bool(text)
