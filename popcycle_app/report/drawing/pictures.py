"""A view as a PNG or an SVG picture, on white whatever the theme."""

from PySide6.QtCore import QBuffer, QRectF, QSize, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgGenerator

from popcycle_app.common.views import View
from popcycle_app.report.drawing.canvas import paint_view

SIZE, _SHARPNESS = QSize(720, 440), 3
_BOX = QRectF(0, 0, SIZE.width(), SIZE.height())


def image_of(view: View) -> QImage:
    image = QImage(SIZE * _SHARPNESS, QImage.Format.Format_RGB32)
    image.fill(Qt.GlobalColor.white)
    with QPainter(image) as painter:
        painter.scale(_SHARPNESS, _SHARPNESS)
        paint_view(painter, view, _BOX, 13)
    dots_a_metre = round(_SHARPNESS * 110 / 0.0254)  # pasted, it is as wide as a page's text
    image.setDotsPerMeterX(dots_a_metre)
    image.setDotsPerMeterY(dots_a_metre)
    return image


def png_of(view: View) -> bytes:
    content = QBuffer()
    image_of(view).save(content, "PNG")  # type: ignore[call-overload]
    return bytes(content.data().data())


def svg_of(view: View) -> bytes:
    content, generator = QBuffer(), QSvgGenerator()
    generator.setOutputDevice(content)
    generator.setResolution(96)
    generator.setSize(SIZE)
    generator.setViewBox(_BOX)
    generator.setTitle(view.title)
    with QPainter(generator) as painter:
        painter.fillRect(_BOX, Qt.GlobalColor.white)
        paint_view(painter, view, _BOX, 13)
    return bytes(content.data().data())
