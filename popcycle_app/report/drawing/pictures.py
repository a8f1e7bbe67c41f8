"""A view as a PNG or an SVG picture, on white whatever the theme."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QBuffer, QRectF, QSize, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgGenerator

from popcycle_app.common.views import View
from popcycle_app.common.xml_text import xml_text
from popcycle_app.report.drawing.canvas import paint_view

_UNITS_AN_INCH, _FONT_SIZE = 110, 13  # so the type is 8.5 points at any width
_STRIP = 200  # rows of pixels


class PictureSize(NamedTuple):
    width_mm: int
    dots_an_inch: int

    def box(self, view: View) -> QRectF:
        width = round(self.width_mm / 25.4 * _UNITS_AN_INCH)
        rows = len(view.chart.categories) if view.chart else 0
        return QRectF(0, 0, width, max(round(0.61 * width), 300, 70 + 17 * rows))


def _narrowed_font(view: View, box: QRectF) -> int:
    """The diagram cannot wrap, so in a narrow picture its type is smaller."""
    return min(_FONT_SIZE, int(box.width() / 55)) if view.is_diagram else _FONT_SIZE


def image_of(view: View, size: PictureSize, pause: Callable[[], None] = lambda: None) -> QImage:
    """`pause` lets a window go on drawing while a large picture is made white."""
    box, width = size.box(view), round(size.width_mm / 25.4 * size.dots_an_inch)
    scale = width / box.width()
    image = QImage(QSize(width, round(box.height() * scale)), QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        for top in range(0, image.height(), _STRIP):
            painter.fillRect(0, top, width, _STRIP, Qt.GlobalColor.white)
            pause()
        painter.scale(scale, scale)
        paint_view(painter, view, box, _narrowed_font(view, box))
    image.setDotsPerMeterX(round(size.dots_an_inch / 0.0254))
    image.setDotsPerMeterY(image.dotsPerMeterX())
    return image


def png_of(image: QImage) -> bytes:
    content = QBuffer()
    image.save(content, "PNG")  # type: ignore[call-overload]
    return bytes(content.data().data())


def svg_of(view: View, size: PictureSize) -> bytes:
    content, generator, box = QBuffer(), QSvgGenerator(), size.box(view)
    generator.setOutputDevice(content)
    generator.setResolution(_UNITS_AN_INCH)
    generator.setSize(box.size().toSize())
    generator.setViewBox(box)
    generator.setTitle(view.title)
    with QPainter(generator) as painter:
        painter.fillRect(box, Qt.GlobalColor.white)
        paint_view(painter, view, box, _narrowed_font(view, box))
    return xml_text(bytes(content.data().data()).decode("utf-8")).encode("utf-8")
