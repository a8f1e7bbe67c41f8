"""Colors, pens and fonts for plots."""

from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QGuiApplication, QPen

from popcycle_app.common.views import INK

# After Okabe and Ito's color-blind-safe palette, lightened for a dark ground.
_ON_LIGHT = ("#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#7A6A00", "#666666")
_ON_DARK = ("#56B4E9", "#FF8A3D", "#2FC79B", "#F0E442", "#E39AC4", "#7F9CFF", "#E69F00", "#BBBBBB")


@dataclass(frozen=True)
class Ink:
    dark: bool = False
    font_size: int = 12
    on_screen: bool = False  # elsewhere, a figure must also be clear in black and white

    @property
    def paper(self) -> QColor:
        return QColor("#1F2329" if self.dark else "#FFFFFF")

    def color(self, index: int = INK, opacity: float = 1.0) -> QColor:
        palette = _ON_DARK if self.dark else _ON_LIGHT
        text = "#E6E9ED" if self.dark else "#000000"
        color = QColor(text if index == INK else palette[index % len(palette)])
        color.setAlphaF(opacity)
        return color

    def pen(
        self, color: QColor, width: float = 1.0, style: Qt.PenStyle = Qt.PenStyle.SolidLine
    ) -> QPen:
        return QPen(color, width, style, Qt.PenCapStyle.FlatCap, Qt.PenJoinStyle.RoundJoin)

    def font(self, change: int = 0, *, bold: bool = False) -> QFont:
        font = QFont(QGuiApplication.font())
        font.setPixelSize(self.font_size + change)
        font.setBold(bold)
        return font
