"""Giving an input a range: its low and high ends, beside a picture of what will be drawn."""

from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialogButtonBox, QLineEdit, QMenu, QWidget

from popcycle_app.common.errors import InputError
from popcycle_app.common.views import Chart, View
from popcycle_app.gui.state.document import Document
from popcycle_app.gui.widgets.basics import across, digits, down, label, tooltip
from popcycle_app.gui.widgets.dialogs import FormDialog
from popcycle_app.gui.widgets.plot import Plot
from popcycle_app.models.calibrated import middle_draw, saved_draws
from popcycle_app.models.populations import whose
from popcycle_app.models.range_view import SHARE_DRAWN, range_view
from popcycle_app.models.registry import model_of
from popcycle_app.scenario.inputs import SAME, Number
from popcycle_app.scenario.overrides import split_key, value_in
from popcycle_app.scenario.ranges import RANGE_OR_CV, range_in, range_key
from popcycle_app.scenario.schedules import schedule_key

_BOXES = {
    "low": "Low (5th percentile)",
    "value": "Value (median)",
    "high": "High (95th percentile)",
}
_IF_CALIBRATED = (
    "This input is calibrated. A range takes the place of its draws, and is its prior in the next "
    "calibration."
)
_WITH_A_SCHEDULE = (
    "This input has a schedule. Give the range of its base value; each draw moves every year's "
    "value along with it."
)


class RangeDialog(FormDialog):
    def __init__(self, parent: QWidget, document: Document, key: str) -> None:
        v, find = document.values, document.scenario.schema.find
        item: Any = find(split_key(key)[1])
        self._document, self._key, self._item = document, key, item
        self.plot, self._remark = Plot(), label("", "quiet", wrap=True)
        self.plot.setMinimumSize(digits(70), digits(30))
        low, high = [*map(item.shown_one, range_in(v, key))] or ["", ""]
        texts = {"low": low, "value": item.shown_one(value_in(v, key)), "high": high}
        self._boxes = {name: self._box(name, text) for name, text in texts.items()}
        columns = (down(label(_BOXES[name]), box, gap=2) for name, box in self._boxes.items())
        scheduled = schedule_key(key) in document.scenario and value_in(v, schedule_key(key))
        remarks = [RANGE_OR_CV, _WITH_A_SCHEDULE if scheduled else ""]
        remarks.append(_IF_CALIBRATED if key in v["calibration.inputs"] else "")
        hint = label(" ".join(filter(None, remarks)), "quiet", wrap=True)
        title = whose(find(key).heading, v, key)
        body = down(
            label(title, "heading"), hint, across(*columns), self.plot, self._remark, grow=self.plot
        )
        super().__init__(parent, "Range", body, self._give)
        if low:
            role = QDialogButtonBox.ButtonRole.ResetRole
            self.buttons.addButton("Remove the range", role).clicked.connect(self._remove)
        self.plot.show_view(View(item.label, Chart(item.heading, SHARE_DRAWN)))
        self._follow()
        self._boxes["low"].setFocus(Qt.FocusReason.TabFocusReason)

    def _box(self, name: str, text: str) -> QLineEdit:
        box = QLineEdit(text, alignment=Qt.AlignmentFlag.AlignRight)
        box.setObjectName(name)
        box.setAccessibleName(_BOXES[name])
        box.textEdited.connect(self._follow)
        return box

    def _numbers(self) -> tuple[float, float, float]:
        low, value, high = (self._number(self._item, name) for name in _BOXES)
        if low >= high:
            raise InputError("the high end must be above the low end")
        if not low <= value <= high:
            raise InputError("the value is the median, so it must lie between the two ends")
        return low, value, high

    def _number(self, item: Number, name: str) -> float:
        try:
            return item.clean_one(item.parse_one(self._boxes[name].text()))
        except InputError as error:
            raise InputError(f"\u201c{_BOXES[name]}\u201d {error.reason}") from None

    def _follow(self) -> None:
        """It says nothing of a box that is still to be filled."""
        try:
            low, value, high = self._numbers()
        except InputError as error:
            filled = all(box.text().strip() for box in self._boxes.values())
            self.complain(error if filled else "")
            self._remark.setText("" if filled else "Type both ends to see what will be drawn.")
            self.plot.fade(True)
        else:
            self.complain("")
            self.plot.show_view(view := range_view(self._item, value, (low, high)))
            self._remark.setText(view.text)
            self.plot.fade(False)

    def _give(self) -> None:
        low, value, high = self._numbers()
        changes: dict[str, Any] = {range_key(self._key): [low, high]}
        accepted = value_in(self._document.scenario.values, self._key)
        if value != accepted or self._key in self._document.problems:
            changes[self._key] = value
        self._document.apply(changes, "Done")

    def _remove(self) -> None:
        remove_range(self._document, self._key)
        self.reject()


def remove_range(document: Document, key: str) -> None:
    """A population with no value of its own must say that it has no range, or take the first's."""
    has_own_value = split_key(key)[0] and key in document.scenario.values
    document.apply({range_key(key): SAME if has_own_value else ()}, "Done")


def edit_range(parent: QWidget, document: Document, key: str) -> None:
    RangeDialog(parent, document, key).run()


def offer_range(menu: QMenu, parent: QWidget, document: Document, key: str) -> None:
    if range_key(key) not in document.scenario:
        return
    edit = partial(edit_range, parent, document, key)
    if range_in(document.values, key):
        action = menu.addAction("Change the &Range\u2026", edit)
        menu.addAction("Re&move the Range", partial(remove_range, document, key))
    else:
        action = menu.addAction("Give a &Range\u2026", edit)
    action.setToolTip(tooltip(RANGE_OR_CV))
    menu.setToolTipsVisible(True)


def _calibrated_ends(document: Document, key: str) -> tuple[float, ...]:
    v = document.scenario.values
    if key not in v.get("calibration.inputs", ()):
        return ()
    each = model_of(document.scenario).uncertain(v)
    return next((one.ends for one in each if one.saved and one.key == key), ())


def range_in_force(document: Document, key: str) -> str:
    """Such as "range 60 to 90%", for an input that is uncertain. Otherwise it is empty."""
    own = range_in(document.values, key)
    if not (ends := own or _calibrated_ends(document, key)):
        return ""
    item: Any = document.scenario.schema.find(range_key(key))
    v, kind = document.scenario.values, "range"
    if not own:
        kind = "calibrated" if v[key] == middle_draw(saved_draws(v)[key]) else "draws moved to"
    return f"{kind} {item.shown(ends)}{'%' if item.is_percent else ''}"
