"""Draws one view's plot or diagram."""

from collections import Counter
from operator import itemgetter
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QWidget

from popcycle_app.common.views import Array, Chart, Trace, Values, View
from popcycle_app.report.drawing import traces
from popcycle_app.report.drawing.axes import Axis, extent, ticks_for
from popcycle_app.report.drawing.diagram import CycleDiagram
from popcycle_app.report.drawing.heat_map import cell_edges, heat_shapes
from popcycle_app.report.drawing.ink import Ink
from popcycle_app.report.drawing.legend import Key, Legend
from popcycle_app.report.drawing.shapes import Shape, Sketch, segments

_MARGIN = 8


def _scaled(values: Values, log: bool) -> Array:
    numbers = np.asarray(values, dtype=np.float64)
    return np.log10(np.where(numbers >= 1e-6, numbers, np.nan)) if log else numbers


class Canvas(pg.GraphicsView):
    """A fixed picture: there is no zooming or panning to get lost in."""

    def __init__(self, ink: Ink, parent: QWidget | None = None) -> None:
        self.view, self.ink = View(""), ink
        self._plot: pg.GraphicsLayout | None = None
        super().__init__(parent)
        self.setAntialiasing(True)
        self._keys: list[Key] = []
        self._layers: list[tuple[float, Shape]] = []  # each with its height in the pile
        self._diagram: CycleDiagram | None = None
        self.area = pg.ViewBox(enableMouse=False, enableMenu=False, defaultPadding=0)
        self.area.disableAutoRange()
        self._sketch = Sketch(self.area)
        self._legend, self._left, self._bottom = Legend(), Axis("left"), Axis("bottom")
        self._plot = pg.GraphicsLayout()
        self._plot.setContentsMargins(_MARGIN, _MARGIN, 3 * _MARGIN, _MARGIN)
        self._plot.setSpacing(0)
        self._plot.layout.addItem(self._legend, 0, 0, 1, 2)
        for item, row, column in ((self._left, 1, 0), (self.area, 1, 1), (self._bottom, 2, 1)):
            self._plot.layout.addItem(item, row, column)
        for axis in (self._left, self._bottom):
            axis.linkToView(self.area)
        self.setCentralItem(self._plot)

    def points_of(self, trace: Trace) -> tuple[Array, Array]:
        """Where a trace is in the plot's own coordinates."""
        chart = self.view.chart
        assert chart is not None
        x, y = _scaled(trace.x, chart.log_x), _scaled(trace.y, chart.log_y)
        return (y, x) if chart.categories else (x, y)

    def draw(self, view: View, ink: Ink) -> None:
        assert self._plot is not None
        self.view, self.ink = view, ink
        self.setBackground(ink.paper)
        if self._diagram:
            self.scene().removeItem(self._diagram)
        self._layers, self._keys, self._diagram = [], [], None
        self._plot.setVisible(view.chart is not None)
        if view.stages:
            self._diagram = CycleDiagram(view.stages, ink)
            self.scene().addItem(self._diagram)
        if view.chart:
            self._draw_chart(view.chart)
        self._arrange()

    def _add(self, shape: Shape, key: Key | None = None, height: float = 0) -> None:
        self._layers.append((height, shape))
        if key and key.name and key.name not in [known.name for known in self._keys]:
            self._keys.append(key)

    def _draw_chart(self, chart: Chart) -> None:
        xs: list[Any] = [[m.value] for m in chart.marks if m.axis == "x"]
        ys: list[Any] = [[m.value] for m in chart.marks if m.axis == "y"]
        if heat := chart.heat:
            shapes, key = heat_shapes(heat, self.ink)
            for shape in shapes:
                self._add(shape, key)
            xs, ys = [cell_edges(heat.x)], [cell_edges(heat.y)]
        bands: Counter[int] = Counter()
        for trace in chart.traces:
            x, y = _scaled(trace.x, chart.log_x), _scaled(trace.y, chart.log_y)
            base = np.zeros(len(x)) if trace.base is None else _scaled(trace.base, chart.log_y)
            if chart.y_top:  # far outside the view, a line would overflow the painter
                y = np.minimum(y, 100 * chart.y_top)
            sideways = bool(chart.categories)
            shape, key = traces.trace_shape(
                trace, x, y, base, self.ink, sideways=sideways, layer=bands[trace.colour]
            )
            # Where lines coincide, the first is the one seen.
            heights = {"line": 1 / (1 + len(self._layers)), "points": 2, "rings": 2}
            self._add(shape, key, heights.get(trace.style, 0))
            for shape in traces.tag_shapes(trace, x, y, self.ink):
                self._add(shape)
            bands[trace.colour] += trace.style == "band"
            if heat:
                continue
            xs += [y, base] if sideways else [cell_edges(x) if trace.style == "bars" else x]
            ys += [y] if trace.base is None else [y, base]
        dots = not heat and any(trace.style in ("points", "rings") for trace in chart.traces)
        margin = 0.1 if any(trace.labelled for trace in chart.traces) else 0.03
        x_range = extent(xs, from_zero=False, margin=margin * (dots or bool(chart.categories)))
        y_range = extent(ys, from_zero=not (heat or chart.log_y), margin=0 if heat else 0.05)
        if chart.categories:
            y_range = (-0.6, len(chart.categories) - 0.4)
        elif chart.y_top:
            y_range = (0, chart.y_top)
        if y_range[0] == 0 and not heat:
            y_range = (-0.012 * y_range[1], y_range[1])  # a line at zero stays in sight
        self.area.setRange(xRange=x_range, yRange=y_range, padding=0)
        for mark in chart.marks:
            pen, level = traces.line_pen("dashed", mark.colour, self.ink), [mark.value] * 2
            ends = [level, y_range] if mark.axis == "x" else [x_range, level]
            self._add(segments(ends[0], ends[1], pen), traces.line_key(mark.name, pen))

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
        named = self._keys if len(self._keys) > 1 or chart.heat else []
        self._legend.arrange(named, self.ink, width - 3 * _MARGIN)
        x_range, y_range = self.area.viewRange()
        y_ticks = ticks_for(y_range, height / 48, log=chart.log_y)
        if chart.categories:
            y_ticks = [(float(k), name) for k, name in enumerate(chart.categories)]
        self._left.dress(chart.y_label, y_ticks, self.ink, height - 20)
        room = width - self._left.maximumWidth()
        x_ticks = ticks_for(
            x_range, room / (65 if x_range[1] < 1e4 else 85), log=chart.log_x, years=chart.by_year
        )
        self._bottom.dress(chart.x_label, x_ticks, self.ink, room)
        levels = [] if chart.heat or chart.categories else [value for value, _ in y_ticks]
        grid = segments(
            x_range * len(levels), np.repeat(levels, 2), self.ink.pen(self.ink.colour(opacity=0.1))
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
