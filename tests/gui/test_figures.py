"""Changing a figure, and finding the change in the file, the copies and the print."""

import re
from xml.etree import ElementTree

import pytest
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from popcycle_app import InputError
from popcycle_app.common.views import Chart, Look, Mark, Trace, View
from popcycle_app.gui.widgets.figure import Figure
from popcycle_app.report.drawing.ranges import ranges_of
from tests.gui.driver import CTRL, LEFT, Key, answer, file, fill_in, pdf_text


def svg_words(user, path):
    user.right_click(user.viewer.plot.viewport(), "Save as SVG", file(path))
    return {text.strip() for text in ElementTree.parse(path).getroot().itertext()}


def test_a_drag_zooms_and_a_button_resets(user):
    plot = user.viewer.plot
    whole = plot.area.viewRange()
    QTest.mousePress(plot.viewport(), LEFT, pos=user.on_plot(10, 800))
    QTest.mouseRelease(plot.viewport(), LEFT, pos=user.on_plot(30, 400))
    assert plot.area.viewRange()[0] == pytest.approx([10, 30], abs=0.5)
    assert plot.area.viewRange()[1] == pytest.approx([400, 800], abs=10)
    user.click("Reset zoom")
    assert plot.area.viewRange() == whole
    assert not user.window.isWindowModified()


def test_a_figure_s_look_is_saved_copied_and_printed(user, tmp_path):
    plot = user.viewer.plot
    [box] = [box for key, _, box in plot.legend.placed if key.name == "Natural origin"]
    QTest.mouseClick(
        plot.viewport(), LEFT, pos=plot.mapFromScene(plot.legend.mapToScene(box.center()))
    )
    user.right_click(plot.viewport(), "Log Scale")
    typed = fill_in(title="Swift <b>| 2030", y_label="Adults", y_from="10", y_to="10,000")
    user.right_click(plot.viewport(), "Titles and Axes", typed)
    user.menu("File > Save", file(tmp_path / "mine"))
    user.menu("File > Examples > Life cycle > Yale coho")
    assert not plot.view.chart.is_log
    user.menu("File > Open", file(tmp_path / "mine.scenario"))
    assert plot.area.viewRange()[1] == pytest.approx([1, 4])
    words = svg_words(user, tmp_path / "plot.svg")
    assert {"Swift <b>| 2030", "Adults", "10,000"} <= words
    assert "Natural origin" not in words
    user.menu("File > Export PDF", file(tmp_path / "report"))
    caption = "Figure 1. Swift <b>| 2030. Adults by year, on a log scale."
    assert caption in pdf_text(tmp_path / "report.pdf")


def test_a_label_does_not_pass_to_a_sweep_of_something_else(user):
    user.click("Explore")
    user.right_click(user.viewer.plot.viewport(), "Titles and Axes", fill_in(x_label="Passage"))
    assert user.viewer.plot.look.x_label == "Passage"
    user.choose("explore.sweep_input", "Ocean survival (%)")
    assert not user.viewer.plot.look.x_label


def test_a_backward_range_is_refused_in_its_dialog(user):
    def mistype(dialog):
        fill_in(x_from="30", x_to="10")(dialog)
        reasons.append(dialog.reason.text())
        answer("Cancel")(dialog)

    reasons = []
    user.right_click(user.viewer.plot.viewport(), "Titles and Axes", mistype)
    assert "from a lower number to a higher one" in reasons[0]
    with pytest.raises(InputError, match="Each is FIGURE"):
        user.scenario.replace({"report.figure_options": ["Spawners | y_to | lots"]})


def test_a_picture_has_the_chosen_width_and_resolution(user, tmp_path):
    size = fill_in(figure_width_mm="127", figure_dots_an_inch="200")
    user.right_click(user.viewer.plot.viewport(), "Size of Copies", size)
    user.right_click(user.viewer.plot.viewport(), "Save as PNG", file(tmp_path / "plot"))
    image = QImage(str(tmp_path / "plot.png"))
    assert (image.width(), round(image.dotsPerMeterX() * 0.0254)) == (1000, 200)


@pytest.mark.parametrize(("threshold", "shown"), [(150, True), (5000, False)])
def test_only_a_near_threshold_stretches_the_axis(threshold, shown):
    chart = Chart("Year", "Fish", [Trace("Run", [1, 2], [50, 100])], [Mark("Goal", threshold)])
    assert (ranges_of(chart)[1][1] > threshold) == shown


def test_the_axes_stay_when_all_is_hidden_and_a_log_scale_leaves_out_a_dwindling_tail():
    traces = [Trace("Run", [2001, 2002, 2003], [1000, 50, 1e-5])]
    hidden, log = (
        ranges_of(Chart("Year", "Fish", traces, look=look))
        for look in (Look(hidden=("Run",)), Look(y_scale="log"))
    )
    assert hidden == ranges_of(Chart("Year", "Fish", traces))
    assert -2 < log[1][0] < 0


@pytest.mark.parametrize(("lowest", "offered"), [(0, True), (-1, False)])
def test_a_log_scale_is_not_offered_for_negative_values(qtbot, lowest, offered):
    qtbot.addWidget(figure := Figure())
    figure.show_view(View("Residuals", Chart("Year", "Error", [Trace("", [1, 2], [lowest, 1])])))
    [log] = [action for action in figure.menu.actions() if "Log" in action.text()]
    assert log.isEnabled() == offered


def test_empty_series_are_left_out_and_spawners_keep_their_color(user):
    user.click("Deterministic Results")
    assert not any("Zone 6" in trace.name for trace in user.view("Catch").chart.traces)
    colors = {
        trace.color
        for view in user.viewer.views
        for trace in (view.chart.traces if view.chart else ())
        if trace.name in ("All spawners", "Returning spawners")
    }
    assert colors == {0}


def test_a_table_for_a_document_has_its_numbers_on_the_right(user):
    user.click("Deterministic Results")
    user.view("Life cycle")
    user.right_click(user.viewer.table.viewport(), "Copy for a Document")
    cells = re.findall(r'<td align="(\w+)">', QApplication.clipboard().mimeData().html())
    assert cells[:5] == ["left", "right", "left", "right", "right"]


def test_undo_says_what_changed(user):
    user.type("freshwater.smolt_passage_pct", "60")
    user.keys(Key.Key_Z, CTRL)
    assert "Undone: Smolt passage went from 60% to 75%." in user.text()
    user.type("freshwater.smolt_passage_pct", "61")
    assert "Undone" not in user.text()
