"""The dialogs for a figure's words and ranges, and for the size of its copies."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QFormLayout, QLineEdit, QSpinBox, QWidget

from popcycle_app.common.errors import InputError
from popcycle_app.common.numbers import exact, parse_number
from popcycle_app.common.views import Chart, Look
from popcycle_app.gui.state.preferences import preference, remember
from popcycle_app.gui.widgets.basics import across, digits, label
from popcycle_app.gui.widgets.dialogs import FormDialog
from popcycle_app.report.drawing.pictures import PictureSize

_SIZES = {  # caption, least, most
    "figure_width_mm": ("&Width (mm)", 70, 300),
    "figure_dots_an_inch": ("&Resolution (dpi)", 72, 1200),
}


def picture_size() -> PictureSize:
    return PictureSize(*(min(max(preference(k), low), top) for k, (_, low, top) in _SIZES.items()))


def ask_picture_size(parent: QWidget) -> None:
    form, boxes = QFormLayout(), {}
    for (name, (caption, low, top)), now in zip(_SIZES.items(), picture_size(), strict=True):
        boxes[name] = QSpinBox(minimum=low, maximum=top, value=now)
        boxes[name].setObjectName(name)
        form.addRow(caption, boxes[name])
    form.addRow(label("A page's text is about 165 mm wide, and a journal's column 85 mm.", "quiet"))

    def take() -> None:
        remember(**{name: box.value() for name, box in boxes.items()})

    FormDialog(parent, "Size of copied and saved plots", form, take).run()


def _ends(name: str, texts: list[str], *, log: bool) -> list[float | None]:
    try:
        low, high = (parse_number(t, count=True) if t.strip() else None for t in texts)
    except InputError as error:
        raise InputError(f"{name}: {error.reason}.") from None
    if low is not None and high is not None and low >= high:
        raise InputError(f"{name}: the range must go from a lower number to a higher one.")
    if log and any(end is not None and end <= 0 for end in (low, high)):
        raise InputError(f"{name}: on a log scale, both ends must be above 0.")
    return [low, high]


def ask_look(parent: QWidget, chart: Chart, use: Callable[[Look], None]) -> None:
    form, boxes = QFormLayout(), dict[str, QLineEdit]()

    def box(option: str, automatic: str) -> QLineEdit:
        now = getattr(chart.look, option)
        text = now if isinstance(now, str) else "" if now is None else exact(now)
        # 1.125 would read back as ambiguous
        if isinstance(now, float) and re.fullmatch(r"-?[1-9]\d*\.\d{3}", text):
            text += "0"
        boxes[option] = QLineEdit(text, placeholderText=automatic)
        boxes[option].setObjectName(option)
        return boxes[option]

    axes = {
        "x": ("X axis", chart.x_label, chart.log_x),
        "y": ("Y axis", chart.y_label, chart.is_log),
    }
    form.addRow("&Title", box("title", "None"))
    boxes["title"].setMinimumWidth(digits(45))
    for axis, (side, text, _) in axes.items():
        form.addRow(f"{side} label", box(f"{axis}_label", text))
        ends = box(f"{axis}_from", "automatic"), label("to"), box(f"{axis}_to", "automatic")
        form.addRow(f"{side} range", across(*ends))
    form.setRowVisible(4, not chart.categories)

    def take() -> None:
        words: dict[str, Any] = {
            k: boxes[k].text().strip() for k in ("title", "x_label", "y_label")
        }
        ends = [
            end
            for axis, (side, _, log) in axes.items()
            for end in _ends(side, [boxes[f"{axis}_{k}"].text() for k in ("from", "to")], log=log)
        ]
        use(replace(chart.look, **words).zoomed(*ends))

    FormDialog(parent, "Titles and axes", form, take).run()
