"""Lays a report's sections and figures out on pages."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QRectF, QSizeF
from PySide6.QtGui import QPagedPaintDevice, QPainter, QPicture

from popcycle_app.common.errors import InputError
from popcycle_app.common.labels import inside_sentence
from popcycle_app.common.numbers import exact
from popcycle_app.common.views import Chart, Column, Heat, Table, View, rounded_alike
from popcycle_app.report.content import Report
from popcycle_app.report.drawing.canvas import paint_view
from popcycle_app.report.drawing.page_tables import print_table
from popcycle_app.report.drawing.pages import INK, Pages, wrapped
from popcycle_app.scenario.report_inputs import styled

_LEAST, _USUAL, _MOST = 185, 255, 400  # a figure's height varies within these to fill the page
_LEADING = 70  # more, for a report's first figure
_ZOOMS = (1, 0.95, 0.9, 0.85)  # a report shrinks, if it or its summary then takes one page


def _what_is_drawn(chart: Chart) -> str:
    across, up = chart.look.x_label or chart.x_label, chart.look.y_label or chart.y_label
    if chart.categories:
        return f"{across}, by input"
    across = inside_sentence(across)
    if chart.heat:
        return f"{chart.heat.name} by {across} and {inside_sentence(up)}"
    if any(trace.style == "bars" for trace in chart.traces) or chart.by_year:
        return f"{up}{',' if ',' in up else ''} by {across}"
    return f"{up} against {across}"


def _caption(view: View, number: int) -> str:
    title, shows = view.title, ""
    if chart := view.chart:
        shows = _what_is_drawn(chart) + (", on a log scale" if chart.is_log else "") + "."
        repeats = " vs " in title or title.lower() in shows.lower()
        title = chart.look.title or ("" if repeats else title)
    parts = (
        f"Figure {number}.",
        title and f"{title.rstrip('.')}.",
        shows,
        view.text,
    )
    return " ".join(filter(None, parts))


def _print_grid(pages: Pages, chart: Chart, heat: Heat) -> None:
    """A heat map's numbers, with the input that has more steps down the side."""
    sides = [(chart.x_label, heat.x), (chart.y_label, heat.y)]
    turned = len(heat.y) > len(heat.x)
    (down, rows), (along, heads) = sides[::-1] if turned else sides
    numbers = Column("", (heat.z if turned else heat.z.T).ravel())
    (cells,) = rounded_alike(numbers, least=heat.least_decimals)
    columns = [
        Column(exact(head), [cells.shown(k * len(rows) + row) for row in range(len(rows))])
        for k, head in enumerate(heads.tolist())
    ]
    pages.make_room(110)
    pages.text(f"{heat.name}, with a column for each {inside_sentence(along)}", INK.font(-1))
    print_table(pages, Table([Column(down, rows, plain=True), *columns]))


def _least_height(view: View) -> float:
    if not (chart := view.chart):
        return 19 * view.river.rows + 16 if view.river else 300
    return max(_LEAST, 70 + 16 * len(chart.categories)) + 150 * bool(chart.heat)


def _print_figure(pages: Pages, view: View, number: int, wished: float) -> None:
    caption, chart = _caption(view, number), view.chart
    below, least = pages.height_of(caption, INK.font(-2)) + 6, _least_height(view)
    pages.make_room(least + below)
    height = least if view.river else max(least, min(wished, pages.room - below))
    if chart:  # its title is in the caption
        view = replace(view, chart=replace(chart, look=replace(chart.look, title="")))
    if not isinstance(pages.painter.device(), QPicture):  # a trial needs only its size
        paint_view(pages.painter, view, QRectF(0, pages.y, pages.width, height), 11)
    pages.y += height + 2
    pages.text(caption, INK.font(-2), 8)


def _print_view(pages: Pages, view: View, figure: int = 0, height: float = _USUAL) -> None:
    if view.is_figure:
        _print_figure(pages, view, figure, height)
    else:
        rows = len(view.table or ())
        pages.make_room(
            60 + pages.height_of(view.text[:1000], INK.font(-1)) + 15 * (rows if rows <= 10 else 4)
        )
        pages.text(view.title, INK.font(1, bold=True), 3)
        pages.text(view.text, INK.font(-1, bold=view.is_answer))
    pages.carried = view.title + (f" (Figure {figure})" if view.is_figure else "") + ", continued"
    if view.table and view.chart and view.chart.heat:
        _print_grid(pages, view.chart, view.chart.heat)
    elif view.table:
        print_table(pages, view.table)
    pages.carried = ""
    pages.y += 5


def _height_of(views: Sequence[View], pages: Pages) -> float:
    picture = QPicture()
    with QPainter(picture) as painter:
        trial = Pages(painter, QSizeF(pages.width, 1e6), pages.pause)
        for view in views:
            _print_view(trial, view)
    return trial.y


def _print_all(pages: Pages, report: Report, usual: float) -> None:
    faces = [INK.font(size, bold=True) for size in range(8, 3, -1)]
    face = min(faces, key=lambda font: len(wrapped(report.name, font, pages.width)))
    pages.text(report.name, face, 1)
    pages.text(report.subtitle, INK.font(-1), 8)
    pages.text(report.answer, INK.font(), 8)
    for caution in report.cautions:
        pages.text(caution, INK.font(-1, bold=True), 6, indent=9)
    figure = 0
    for place, view in enumerate(report.views):
        figure += view.is_figure
        height = usual + _LEADING * (figure == 1)
        if view.is_figure and place < report.first_page:
            whole = _height_of(report.views[place : report.first_page], pages)
            height = min(pages.room - (whole - max(_USUAL, _least_height(view))) - 30, _MOST)
        _print_view(pages, styled(view, report.scenario.values), figure, height)


def _length(report: Report, size: QSizeF, pause: Callable[[], None], usual: float) -> int:
    """In pages, with figures of this height."""
    picture = QPicture()
    with QPainter(picture) as painter:
        _print_all(trial := Pages(painter, size, pause), report, usual)
    return trial.number


def _zoom(report: Report, size: QSizeF, pause: Callable[[], None]) -> float:
    first = replace(report, views=report.views[: report.first_page or None])
    for zoom in _ZOOMS if report.first_page else _ZOOMS[:2]:
        if (length := _length(first, size / zoom, pause, _LEAST)) != 2:
            return zoom if length == 1 else 1
    return 1


def print_report(report: Report, device: QPagedPaintDevice, pause: Callable[[], None]) -> None:
    painter = QPainter()
    if not painter.begin(device):
        raise InputError("the printer could not be started")
    try:
        whole, scale = QSizeF(device.width(), device.height()), device.logicalDpiX() / 96
        scale *= _zoom(report, whole / scale, pause)
        painter.scale(scale, scale)
        size, header = whole / scale, f"{report.name}. {report.kind}"
        usual = min((_USUAL, 280, 230, 205, _LEAST), key=partial(_length, report, size, pause))
        pages = Pages(painter, size, pause, device.newPage, header, report.provenance)
        _print_all(pages, report, usual)
    finally:
        painter.end()
