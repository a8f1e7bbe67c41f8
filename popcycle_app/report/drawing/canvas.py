"""Draws one view's plot or diagram."""

from collections import defaultdict
from operator import itemgetter
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QPainter

from popcycle_app.common.views import INTERVAL, RANGE, Array, Chart, Trace, View
from popcycle_app.report.drawing import traces
from popcycle_app.report.drawing.axes import Axis, ticks_for
from popcycle_app.report.drawing.diagram import CycleDiagram
from popcycle_app.report.drawing.heat_map import heat_shapes
from popcycle_app.report.drawing.ink import Ink
from popcycle_app.report.drawing.legend import Key, Legend
from popcycle_app.report.drawing.ranges import SMALLEST_LOG, Span, ranges_of, scaled
from popcycle_app.report.drawing.river import RiverDiagram
from popcycle_app.report.drawing.shapes import Shape, Sketch, segments

_MARGIN = 8


class Canvas(pg.GraphicsView):
    def __init__(self, ink: Ink) -> None:
        self.view, self.ink = View(""), ink
        self._plot: pg.GraphicsLayout | None = None
        super().__init__()
        self.setAntialiasing(True)
        self._keys: list[Key] = []
        self._layers: list[tuple[float, Shape]] = []  # each with its height in the pile
        self._diagram: CycleDiagram | RiverDiagram | None = None
        self.area = pg.ViewBox(enableMouse=False, enableMenu=False, defaultPadding=0)
        self.area.disableAutoRange()
        self._sketch = Sketch(self.area)
        self.legend, self._left, self._bottom = Legend(), Axis("left"), Axis("bottom")
        self._plot = pg.GraphicsLayout()
        self._plot.setContentsMargins(_MARGIN, _MARGIN, 3 * _MARGIN, _MARGIN)
        self._plot.setSpacing(0)
        self._plot.layout.addItem(self.legend, 0, 0, 1, 2)
        for item, row, column in ((self._left, 1, 0), (self.area, 1, 1), (self._bottom, 2, 1)):
            self._plot.layout.addItem(item, row, column)
        for axis in (self._left, self._bottom):
            axis.linkToView(self.area)
        self.setCentralItem(self._plot)

    def points_of(self, trace: Trace) -> tuple[Array, Array]:
        """Where a trace is in the plot's own coordinates."""
        chart = self.view.chart
        assert chart is not None
        x, y = scaled(trace.x, chart.log_x), scaled(trace.y, chart.is_log)
        return (y, x) if chart.categories else (x, y)

    def draw(self, view: View, ink: Ink) -> None:
        assert self._plot is not None
        self.view, self.ink = view, ink
        self.setBackground(ink.paper)
        if self._diagram:
            self.scene().removeItem(self._diagram)
        self._layers, self._keys, self._diagram = [], [], None
        self._plot.setVisible(view.chart is not None)
        if view.is_diagram:
            river = view.river
            self._diagram = RiverDiagram(river, ink) if river else CycleDiagram(view.stages, ink)
            self.scene().addItem(self._diagram)
        if view.chart:
            self._draw_chart(view.chart)
        self._arrange()

    def _add(self, shape: Shape | None, key: Key | None = None, height: float = 0) -> None:
        """Without a shape, the key is a hidden series', which only the screen lists."""
        if shape:
            self._layers.append((height, shape))
        listed = [known.name for known in self._keys]
        if key and key.name and key.name not in listed and (shape or self.ink.on_screen):
            self._keys.append(key._replace(hidden=not shape))

    def _draw_chart(self, chart: Chart) -> None:
        x_range, y_range = ranges_of(chart)
        self.area.setRange(xRange=x_range, yRange=y_range, padding=0)
        if chart.heat:
            shapes, key = heat_shapes(chart.heat, self.ink)
            for shape in shapes:
                self._add(shape, key)
        self._draw_traces(chart, x_range if chart.categories else y_range)
        marks = list(dict.fromkeys(mark.name for mark in chart.marks))
        for mark in chart.marks:
            pen = traces.line_pen("dashed", mark.color, self.ink, marks.index(mark.name))
            upright, key = mark.axis == "x", traces.line_key(mark.name, pen)
            level = scaled([mark.value] * 2, chart.log_x if upright else chart.is_log)
            low, high = x_range if upright else y_range
            if mark.name in chart.look.hidden:
                self._add(None, key)
            elif low <= level[0] <= high:
                self._add(
                    segments(level if upright else x_range, y_range if upright else level, pen), key
                )
            else:
                self._add(segments([], [], pen), key._replace(remark=", off the scale"))

    def _draw_traces(self, chart: Chart, span: Span) -> None:
        shown, sideways = {id(trace) for trace in chart.shown_traces}, bool(chart.categories)
        paired = sideways and sum(len(trace.x) for trace in chart.traces) > len(chart.categories)
        lines = {trace.name for trace in chart.shown_traces if trace.style == "line"}
        crowded = len(lines) > traces.MOST_BY_DASHES and not self.ink.on_screen
        earlier: dict[object, list[object]] = defaultdict(list)
        reach = 100 * (span[1] - span[0])  # further out, a line would overflow the painter
        for trace in chart.traces:
            x, y = scaled(trace.x, chart.log_x), scaled(trace.y, chart.is_log)
            base = scaled(np.zeros(len(x)) if trace.base is None else trace.base, chart.is_log)
            if chart.is_log:  # a bar or band that starts at 0 starts below the axis
                base = np.nan_to_num(base, nan=SMALLEST_LOG - 1)
            y, base = (each.clip(span[0] - reach, span[1] + reach) for each in (y, base))
            alike = earlier[trace.style, trace.style == "band" and trace.color]
            if (trace.name, trace.color) not in alike:
                alike.append((trace.name, trace.color))
            turn = alike.index((trace.name, trace.color))
            shape, key = traces.trace_shape(
                trace, x, y, base, self.ink, sideways=sideways, paired=paired, turn=turn
            )
            if crowded and trace.style == "line":
                shape, key = traces.with_markers(shape, key, trace, x, y, self.ink, turn=turn)
            if chart.heat and trace.style == "points":  # any one color is lost on some cell
                shape, key = traces.standing_out(trace.name, x, y)
            if len({t.color for t in chart.traces if t.name == trace.name}) > 1 and trace.name in (
                INTERVAL,
                RANGE,
            ):
                key = traces.area_key(trace.name, self.ink.color(opacity=0.15))
            if id(trace) not in shown:
                self._add(None, key if trace.name in chart.look.hidden else None)
                continue
            # Where lines coincide, the first is the one seen.
            heights = {"line": 1 / (1 + len(self._layers)), "points": 2, "rings": 2}
            self._add(shape, key, heights.get(trace.style, 0))
            for shape in traces.tag_shapes(trace, x, y, self.ink):
                self._add(shape)

    def _arrange(self) -> None:
        """Everything that depends on the size."""
        assert self._plot is not None
        width, height, chart = self.width(), self.height(), self.view.chart
        if self._diagram:
            self._diagram.setGeometry(
                QRectF(_MARGIN, _MARGIN, width - 2 * _MARGIN, height - 2 * _MARGIN)
            )
        if chart is None:
            return
        named = self._keys if len(self._keys) > 1 or chart.heat or chart.look.hidden else []
        self.legend.arrange(chart.look.title, named, self.ink, width - 3 * _MARGIN)
        x_range, y_range = self.area.viewRange()
        tall = height - self.legend.maximumHeight() - 4 * self.ink.font_size  # the plot itself
        y_ticks = ticks_for(y_range, min(tall / 22, 4 + tall / 90), log=chart.is_log)
        if chart.categories:
            y_ticks = [(float(k), name) for k, name in enumerate(chart.categories)]
        self._left.set_label_and_ticks(
            chart.look.y_label or chart.y_label, y_ticks, self.ink, tall + 24
        )
        room = width - self._left.maximumWidth()
        x_ticks = ticks_for(
            x_range, room / (65 if x_range[1] < 1e4 else 85), log=chart.log_x, years=chart.by_year
        )
        self._bottom.set_label_and_ticks(
            chart.look.x_label or chart.x_label, x_ticks, self.ink, room
        )
        levels = [] if chart.heat or chart.categories else [value for value, _ in y_ticks]
        grid = segments(
            x_range * len(levels), np.repeat(levels, 2), self.ink.pen(self.ink.color(opacity=0.1))
        )
        self._sketch.shapes = [
            grid,
            *(shape for _, shape in sorted(self._layers, key=itemgetter(0))),
        ]
        self._sketch.update()
        self._plot.layout.activate()

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        if self._plot is not None and self.centralWidget is self._plot:
            self._arrange()


def paint_view(painter: QPainter, view: View, box: QRectF, font_size: int = 12) -> None:
    """Draw black on white, as vectors wherever the painter's device has them."""
    ink = Ink(font_size=font_size)
    canvas = Canvas(ink)
    canvas.resize(QSize(int(box.width()), int(box.height())))
    canvas.resizeEvent(None)
    canvas.draw(view, ink)
    canvas.scene().prepareForPaint()
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    canvas.scene().render(painter, box, QRectF(0, 0, canvas.width(), canvas.height()))
    painter.restore()
    canvas.close()
