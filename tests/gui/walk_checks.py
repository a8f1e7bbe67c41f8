"""What must hold after any step of a random walk through the window."""

import numpy as np
from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QComboBox,
    QLabel,
    QListWidget,
    QPlainTextEdit,
    QTableView,
    QWidget,
)

from popcycle_app.gui.widgets.basics import Fold
from popcycle_app.gui.widgets.cells import Cell
from popcycle_app.gui.widgets.plot import Plot
from popcycle_app.gui.window import DATA, Window


def same_work(one, other):
    """Which population is shown, and the analysis that a tab opens on, are not the user's work."""
    preset = ("explore.population", "explore.goal", "explore.target")
    opened = [
        f"explore.{tab}_" for tab in ("sweep", "limit")
        if not all(each.values.get(f"explore.{tab}_input") for each in (one, other))
    ]  # fmt: skip
    ignored = (*preset[: 3 if "explore.limit_" in opened else 1], *opened)
    return all(one[key] == other[key] for key in one.values if not key.startswith(ignored))


def complaint_of(window):
    """The error that stands in place of results, with the inputs that it is about."""
    page = window.page
    return page, page.calculation.error, window.document.scenario


def check_before_the_result(window, before):
    page, error, scenario = before
    is_about_old_inputs = window.document.scenario != scenario and not page.calculation.current
    if error and page is window.page and page.viewer and is_about_old_inputs:
        shown = page.viewer.message.isVisible() and page.viewer.message.text() == error
        assert not shown, f"This message outlived its inputs: {error}"


def check_when_idle(window, qtbot, known):
    """`known` keeps what fresh windows have shown, since making one is slow."""
    document, page = window.document, window.page
    if not window.has_content:
        assert any(label.isVisible() for label in window.screen_shown.findChildren(QLabel))
        return
    assert page.isVisible(), "The page is blank."
    if page.viewer:
        assert page.viewer.view or page.viewer.message.text(), "The results are blank."
    _check_marks(window)
    if document.problems or not page.calculation.current:
        assert window.heading.warning.isVisible(), "Old results are shown without a warning."
        assert not (page.viewer and page.viewer.view and page.viewer.plot.isEnabled())
        return
    assert not window.heading.warning.isVisible()
    shown = _everything_shown(window)
    if known.get(document.scenario) == shown:
        return
    fresh = known[document.scenario] = _shown_afresh(window, qtbot)
    differences = [
        *(x for x in shown if x not in fresh),
        "|",
        *(x for x in fresh if x not in shown),
    ]
    assert shown == fresh, f"A fresh window shows otherwise: {str(differences)[:1500]}"


def _check_marks(window):
    """A box is marked if, and only if, what is in it now was refused."""
    problems = window.document.problems
    for cell in window.page.findChildren(Cell):
        if cell.isVisible() and cell.isEnabled():
            assert cell.property("wrong") == (cell.key in problems), cell.key
    marked = [k for k in window.page.findChildren(QLabel, "wrong") if k.isVisible()]
    assert problems or not marked, f"This message outlived its entry: {marked[0].text()}"


def _shown_afresh(window, qtbot):
    """By a new window that has only opened the same inputs. It never takes the focus."""
    fresh = Window()
    fresh.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    fresh.resize(window.size())
    fresh.show()
    try:
        place = window.bar.screens.checkedId()
        (fresh.tables.study if place == DATA else fresh.document).load(window.document.scenario)
        fresh.automatic = False
        fresh.show_screen(place)
        if hasattr(fresh.screen_shown, "tabs"):
            fresh.screen_shown.tabs.setCurrentIndex(window.screen_shown.tabs.currentIndex())
        fresh.solve()
        while fresh.page.calculation.task.busy:
            qtbot.wait(1)
        if (viewer := window.page.viewer) and len(viewer.views) > 1:
            options = fresh.page.viewer.options
            if option := options.button(viewer.options.checkedId()):
                option.click()
        QApplication.processEvents()
        return _everything_shown(fresh, typing_in=window.document.active_editor)
    finally:
        fresh.close()
        fresh.deleteLater()
        QApplication.sendPostedEvents(fresh, QEvent.Type.DeferredDelete)


def _everything_shown(window, typing_in=None):
    """But for what depends on the way there: open folds, and the box that is being typed in."""
    typing_in = getattr(typing_in or window.document.active_editor, "key", None)
    folds, shown = window.page.findChildren(Fold), [f"title {window.heading.title.whole}"]
    for widget in window.page.findChildren(QWidget):
        is_typed_in = isinstance(widget, Cell) and widget.key == typing_in
        if widget.isVisible() and not (is_typed_in or any(f.isAncestorOf(widget) for f in folds)):
            shown += _shown_by(widget)
    return sorted(shown)


def _shown_by(widget):
    if isinstance(widget, QLabel):
        return [f"label {text}"] if (text := getattr(widget, "whole", widget.text())) else []
    if isinstance(widget, Cell):
        return [f"{widget.key} {widget.text()} ({widget.placeholderText()}) {widget.isEnabled()}"]
    if isinstance(widget, QPlainTextEdit):
        return [f"notes {widget.toPlainText()}"]
    if isinstance(widget, QComboBox):
        return [f"{widget.accessibleName()} {widget.itemText(widget.currentIndex())}"]
    if isinstance(widget, QAbstractButton) and widget.text():
        return [f"button {widget.text()} {widget.isChecked()} {widget.isEnabled()}"]
    if isinstance(widget, QListWidget):
        return [f"listed {k} {widget.item(k).text()}" for k in range(widget.count())]
    if isinstance(widget, QTableView):
        model = widget.model()
        rows = [row for row in range(min(model.rowCount(), 60)) if not widget.isRowHidden(row)]
        columns = range(model.columnCount())
        return [f"row {row} {[model.index(row, k).data() for k in columns]}" for row in rows]
    if isinstance(widget, Plot) and (chart := widget.view.chart):
        sums = (np.nansum(np.asarray(trace.y, dtype=float)) for trace in chart.shown_traces)
        lines = [f"{t.name} {total:.9g}" for t, total in zip(chart.shown_traces, sums, strict=True)]
        return [f"plot {chart.y_label} {chart.look} {chart.marks} {lines}"]
    return []
