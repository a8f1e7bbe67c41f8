"""How much of each axis a plot shows, in the plot's own coordinates: logarithms on a log scale."""

from typing import Any

import numpy as np

from popcycle_app.common.views import Array, Chart, Values
from popcycle_app.report.drawing.axes import extent
from popcycle_app.report.drawing.heat_map import cell_edges

Span = tuple[float, float]
SMALLEST_LOG, _MOST_DECADES = -6, 4.5
_FAR_OFF = 2.5  # a threshold may stretch an axis by this much, and no more


def scaled(values: Values, log: bool) -> Array:
    numbers = np.asarray(values, dtype=np.float64)
    return np.log10(np.where(numbers >= 10.0**SMALLEST_LOG, numbers, np.nan)) if log else numbers


def _with_marks(span: Span, marks: Array, parts: list[Any]) -> Span:
    low, high = span
    reach = (_FAR_OFF - 1) * (high - low)
    if not any(np.nan_to_num(part).any() for part in parts):  # there is nothing to squash
        reach = np.inf
    near = marks[(marks >= low - reach) & (marks <= high + reach)]
    pad = 0.04 * (max([high, *near]) - min([low, *near]))
    below, above = near[near < low], near[near >= high]
    return min([low, *(below - pad * (below != 0))]), max([high, *(above + pad)])


def _chosen(span: Span, start: float | None, end: float | None, log: bool) -> Span:
    """The user's own ends, where they can be drawn."""
    ends = scaled([np.nan if each is None else each for each in (start, end)], log)
    low, high = np.where(np.isnan(ends), span, ends).tolist()
    return (low, high) if high - low > 1e-6 * (span[1] - span[0]) and high - low < 1e200 else span


def ranges_of(chart: Chart) -> tuple[Span, Span]:
    traces = chart.shown_traces or chart.traces  # with everything hidden, the axes stay
    heat, look, log = chart.heat, chart.look, chart.is_log
    xs: list[Any] = [cell_edges(heat.x)] if heat else []
    ys: list[Any] = [cell_edges(heat.y)] if heat else []
    for trace in () if heat else traces:
        x, y = scaled(trace.x, chart.log_x), scaled(trace.y, log)
        base = np.zeros(len(x)) if trace.base is None else scaled(trace.base, log)
        xs += [y, base] if chart.categories else [cell_edges(x) if trace.style == "bars" else x]
        ys += [y] if trace.base is None else [y, base]
    dots = not heat and any(trace.style in ("points", "rings") for trace in traces)
    margin = 0.1 if any(trace.labeled for trace in traces) else 0.03
    x_span = extent(xs, from_zero=False, margin=margin * (dots or bool(chart.categories)))
    y_span = extent(ys, from_zero=not (heat or log), margin=0 if heat else max(0.05, margin * log))
    if chart.y_top and not log:
        y_span = (0, chart.y_top)
    elif log and not chart.log_y:  # a tail that dwindles to nothing would flatten the rest
        y_span = (max(y_span[0], y_span[1] - _MOST_DECADES), y_span[1])
    if not heat:
        marks = [mark for mark in chart.marks if mark.name not in look.hidden]
        across, up = ([mark.value for mark in marks if mark.axis == axis] for axis in "xy")
        x_span = _with_marks(x_span, scaled(across, chart.log_x), xs)
        y_span = _with_marks(y_span, scaled(up, log), ys)
    x_span = _chosen(x_span, look.x_from, look.x_to, chart.log_x)
    if chart.categories:
        return x_span, (-0.6, len(chart.categories) - 0.4)
    y_span = _chosen(y_span, look.y_from, look.y_to, log)
    if y_span[0] == 0 and not heat:
        y_span = (-0.012 * y_span[1], y_span[1])  # a line at zero stays in sight
    return x_span, y_span
