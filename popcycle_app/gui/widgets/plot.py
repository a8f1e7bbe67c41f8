"""A plot on screen: values on hover, clicks on points, and copying or saving it."""

import html
from collections.abc import Callable

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QFontInfo,
    QKeyEvent,
    QKeySequence,
    QMouseEvent,
    QPainter,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QMenu, QToolTip

from popcycle_app.common.views import View
from popcycle_app.gui.theme import is_dark
from popcycle_app.gui.widgets.dialogs import file_to_save
from popcycle_app.gui.widgets.figure_options import ask_picture_size, picture_size
from popcycle_app.gui.widgets.hover import Spot, spot_at
from popcycle_app.gui.widgets.waiting import Wait, export
from popcycle_app.report.drawing import pictures
from popcycle_app.report.drawing.canvas import Canvas
from popcycle_app.report.drawing.ink import Ink


def _screen_ink() -> Ink:
    size = max(12, QFontInfo(QApplication.font()).pixelSize())
    return Ink(is_dark(), size, on_screen=True)


class Plot(Canvas):
    picked = Signal(tuple)

    def __init__(self) -> None:
        self._faded = False
        super().__init__(_screen_ink())
        self.setAcceptDrops(False)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.menu = QMenu(self)
        self.menu.addAction("&Copy Plot", self.copy)
        self.menu.addAction("Save as &PNG\u2026", lambda: self._save("PNG", self._png))
        self.menu.addAction("Save as &SVG\u2026", lambda: self._save("SVG", self._svg))
        self.menu.addAction("Si&ze of Copies\u2026", lambda: ask_picture_size(self))

    def show_view(self, view: View) -> None:
        self.setAccessibleName(f"Plot: {view.title}")
        self.draw(view, _screen_ink())

    def fade(self, faded: bool) -> None:
        if faded != self._faded:
            self._faded = faded
            self.viewport().update()

    def copy(self) -> None:
        QApplication.clipboard().setImage(pictures.image_of(self.view, picture_size()))

    def _png(self, wait: Wait) -> bytes:
        image = pictures.image_of(self.view, picture_size(), wait.take_turn)
        return wait.compute(lambda: pictures.png_of(image))

    def _svg(self, _: Wait) -> bytes:
        return pictures.svg_of(self.view, picture_size())

    def _save(self, kind: str, content_of: Callable[[Wait], bytes]) -> None:
        if path := file_to_save(self, f"{kind} picture", self.view.title, f".{kind.lower()}"):
            export(self, "plot", path, content_of)

    def _spot(self, event: QMouseEvent) -> Spot | None:
        return spot_at(self, QPointF(self.mapToScene(event.position().toPoint())))

    def drawForeground(self, painter: QPainter, area: QRectF) -> None:  # noqa: N802
        if self._faded:
            veil = self.ink.paper
            veil.setAlphaF(0.6)
            painter.fillRect(area, veil)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        lines = "<br>".join(map(html.escape, spot.lines)) if (spot := self._spot(event)) else ""
        text = lines and f"<p style='white-space: pre'>{lines}</p>"
        QToolTip.showText(event.globalPosition().toPoint(), text, self)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        event.accept()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        spot = self._spot(event)
        if event.button() == Qt.MouseButton.LeftButton and spot and spot.pick and not self._faded:
            self.picked.emit(spot.pick)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            event.ignore()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.menu.popup(event.globalPos())

    def changeEvent(self, event: QEvent) -> None:
        restyled = event.type() in (QEvent.Type.PaletteChange, QEvent.Type.StyleChange)
        if restyled and self.view.title and self.ink.dark != is_dark():
            self.show_view(self.view)
        super().changeEvent(event)
