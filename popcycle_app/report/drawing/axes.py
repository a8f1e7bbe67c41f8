"""Plot axes: their ranges, round ticks, and labels that stay plain text."""

import html
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetrics, QPainter

from popcycle_app.common.numbers import brief, round_step
from popcycle_app.common.views import Array
from popcycle_app.report.drawing.ink import Ink

Ticks = list[tuple[float, str]]


def extent(parts: Sequence[Any], *, from_zero: bool, margin: float) -> tuple[float, float]:
    values = np.concatenate([np.ravel(part) for part in parts] or [np.zeros(1)])
    values = values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)
    low = min(low, 0) if from_zero else low
    if high - low <= 1e-9 * max(abs(high), 1e-3):
        return (low, low + 1) if low == 0 else (low - abs(low) / 20, high + abs(high) / 20)
    pad = margin * (high - low)
    return low - pad * (low != 0), high + pad


def round_values(low: float, high: float, most: float, *, whole: bool = False) -> Array:
    step = round_step(max((high - low) / max(most, 2), float(whole)), slack=0.0001)
    first, last = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)
    return np.arange(first, last + 1, dtype=np.float64) * step


def ticks_for(span: Sequence[float], most: float, *, log: bool, years: bool = False) -> Ticks:
    low, high = span
    if not log:
        values = round_values(low, high, most, whole=years).tolist()
        return [(value, f"{value:.0f}" if years else brief(value)) for value in values]
    if high - low < 0.8:
        return [
            (math.log10(v), brief(v))
            for v in round_values(10**low, 10**high, most / 1.5).tolist()
            if v > 0
        ]
    if high - low > max(most / 3, 2):
        return [
            (value, brief(10**value))
            for value in round_values(low, high, most, whole=True).tolist()
        ]
    values = [
        size * 10.0**power
        for power in range(math.floor(low), math.ceil(high) + 1)
        for size in (1, 2, 5)
    ]
    return [(math.log10(v), brief(v)) for v in values if low - 1e-9 <= math.log10(v) <= high + 1e-9]


def _label_lines(label: str, metrics: QFontMetrics, room: int) -> list[str]:
    """One line or, if it is too long, two that are as even as its words allow."""
    words, lines = label.split(), [label]
    if len(words) > 1 and metrics.horizontalAdvance(label) > room:
        splits = ([" ".join(words[:k]), " ".join(words[k:])] for k in range(1, len(words)))
        lines = min(splits, key=lambda pair: max(map(len, pair)))
    return [metrics.elidedText(line, Qt.TextElideMode.ElideRight, room) for line in lines]


class Axis(pg.AxisItem):
    def __init__(self, side: str) -> None:
        super().__init__(side)
        self._labeled: tuple[list[str], Ink] | None = None
        self.enableAutoSIPrefix(False)
        self.setStyle(tickLength=4, autoExpandTextSpace=False, hideOverlappingLabels=False)

    def set_label_and_ticks(self, label: str, ticks: Ticks, ink: Ink, room: float) -> None:
        """`room` is the length that the label may take."""
        metrics = QFontMetrics(ink.font())
        lines = _label_lines(label, metrics, int(room))
        if (lines, ink) != self._labeled:  # setting these is slow
            self._labeled = (lines, ink)
            self.setPen(ink.pen(ink.color(opacity=0.55)))
            self.setTextPen(ink.color())
            self.setTickFont(ink.font(-1))
            self.label.setFont(ink.font())
            self.setLabel("<br>".join(map(html.escape, lines)), color=ink.color().name())
        self.setTicks([ticks])
        label_room = (metrics.height() * len(lines) + 4) * bool(label)
        if self.orientation == "left":
            small = QFontMetrics(ink.font(-1))
            self.setWidth(
                max((small.horizontalAdvance(text) for _, text in ticks), default=0)
                + 14
                + label_room
            )
        else:
            self.setHeight(metrics.height() + 8 + label_room)

    def paint(self, painter: QPainter, *_: Any) -> None:
        # pyqtgraph replays a recording, which comes out at the wrong size on a printer.
        painter.setFont(self.style["tickFont"] or painter.font())
        if specs := self.generateDrawSpecs(painter):
            self.drawPicture(painter, *specs)
