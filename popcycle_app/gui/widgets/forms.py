"""Panels of fields, made from a model's declarations."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import compress

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QLabel, QWidget

from popcycle_app.gui.state.document import Document
from popcycle_app.gui.widgets.basics import Fold, across, card, digits, down, holding, label
from popcycle_app.gui.widgets.cells import CELL_GAP, CellsField
from popcycle_app.gui.widgets.field import Field, input_tooltip
from popcycle_app.gui.widgets.fields import ChoiceField, field_for
from popcycle_app.gui.widgets.plot import Plot
from popcycle_app.gui.widgets.range_editor import range_in_force
from popcycle_app.gui.widgets.ranges_table import RangesTable
from popcycle_app.gui.widgets.rule_editors import MatrixField, StepsField
from popcycle_app.gui.widgets.schedule_editor import schedule_in_force
from popcycle_app.models.populations import (
    differs,
    is_basin,
    populations,
    stand_in_shown,
    with_names,
)
from popcycle_app.scenario.inputs import Choice, Numbers, Switch, Text, Values
from popcycle_app.scenario.layout import (
    Entry,
    Matrix,
    Panel,
    Picture,
    RangeList,
    Remark,
    Row,
    Steps,
)
from popcycle_app.scenario.schedules import Schedule

# Widths, in digits.
_NUMBER, _SHORT, _UNIT, _CHOICE, _LISTED, _LIST, _SERIES = 12.0, 10.5, 4.8, 23, 6.2, 17, 30
_STACKED = 53  # a longer label and list go on two lines


class _Line(QWidget):
    """A label, its fields and, when one is wrong, the reason."""

    def __init__(self, fields: Sequence[Field], *, hide_unused: bool) -> None:
        super().__init__()
        self.fields, self._hide_unused = fields, hide_unused
        self.caption, self.unit = label(wrap=True), label("", "quiet")
        self.reason = label("", "wrong", wrap=True)
        self.reason.hide()
        self.schedule = label("", "news", wrap=True)
        self.schedule.hide()
        self.ranges = label("", "quiet", wrap=True, larger=-0.5)
        if len(fields) == 1:  # under its box; in a row, that would be under another's
            self.ranges.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.ranges.setContentsMargins(0, 0, digits(_UNIT) + CELL_GAP, 2)
        self.ranges.hide()
        self.unit.setFixedWidth(digits(_UNIT))
        self.caption.setToolTip(input_tooltip(fields[0].item))
        self.setLayout(down(self.ranges, self.schedule, self.reason, gap=1))

    def add(self, *parts: QWidget | None, grow: QWidget | None = None) -> None:
        box = self.layout()
        box.insertLayout(box.count() - 3, across(*parts, gap=CELL_GAP, grow=grow))  # type: ignore[union-attr]

    def show_values(
        self, values: Values, problems: Mapping[str, str], always: Sequence[str]
    ) -> None:
        marked = [problems[key] for field in self.fields for key in field.keys if key in problems]
        basin = is_basin(values)
        each = [population.values for population in populations(values)] or [values]
        used = [
            bool(marked)
            or field.key in always
            or field.item.in_use(values)
            or (basin and any(map(field.item.in_use, each)))
            for field in self.fields
        ]
        if self._hide_unused:
            self.setHidden(not any(used))
            if not any(used):
                return
        for field, in_use in zip(self.fields, used, strict=True):
            by_population = basin and differs(values, field.key)
            field.setEnabled(in_use and not by_population)
            field.show_values(values, problems)
            if by_population and isinstance(field, CellsField | ChoiceField):
                field.show_differing()
            if not in_use and isinstance(field, CellsField) and field.item.stand_in:
                field.show_instead(stand_in_shown(field.item, field.document.scenario.values))
        self.caption.setEnabled(any(used))
        self.unit.setEnabled(any(used))
        self.unit.setText(self.fields[0].unit if len(self.fields) == 1 else "")
        self.schedule.setText("\n".join(self._schedules_in_words(values, used)))
        self.schedule.setHidden(not self.schedule.text())
        self.ranges.setText("; ".join(self._ranges_in_words(values, used)))
        self.ranges.setHidden(not self.ranges.text())
        self.reason.setText("\n".join(dict.fromkeys(marked)))
        self.reason.setHidden(not marked)

    def _schedules_in_words(self, values: Values, used: Sequence[bool]) -> Iterator[str]:
        for field in compress(self.fields, used):
            if said := schedule_in_force(field.document, field.key):
                name = with_names(field.item.label, values)
                yield said if len(self.fields) == 1 else f"{name}. {said}"

    def _ranges_in_words(self, values: Values, used: Sequence[bool]) -> Iterator[str]:
        if not used[0] and (stand_in := self.fields[0].item.stand_in):
            yield f"Worked out {stand_in.source}"
        for field in compress(self.fields, used):
            if (span := range_in_force(field.document, field.key)) and not differs(
                values, field.key
            ):
                name = with_names(field.item.label, values)
                yield span.capitalize() if len(self.fields) == 1 else f"{name}: {span}"


def _show_picture(plot: Plot, picture: Picture, values: Values) -> None:
    plot.setHidden((view := picture.draw(values)) is None)
    if view:
        plot.setFixedHeight(digits(2.3 * view.river.rows + 2 if view.river else 21))
        plot.show_view(view)


class Form(QObject):
    """Makes panels and keeps them up to date. `special` fields replace the usual ones."""

    def __init__(self, document: Document, parent: QWidget, special: Sequence[Field] = ()) -> None:
        super().__init__(parent)
        self.document, self._owner = document, parent
        self.fields = {field.key: field for field in special}
        self.schema = document.scenario.schema
        self._lines: list[_Line] = []
        self._pictures: list[tuple[Plot, Picture]] = []
        self._remarks: list[tuple[QLabel, Callable[[Values], str]]] = []
        self._ranges: list[RangesTable] = []
        self._folds: list[tuple[Fold, list[str]]] = []
        self._optional: list[tuple[QWidget, list[QWidget]]] = []  # panels that may have no line
        self._drawn: Values | None = None
        self.always_used: Sequence[str] = ()  # by its owner, whatever the scenario's options
        document.changed.connect(self._follow)

    def _follow(self) -> None:
        if self._owner.isVisible():
            self.refresh()

    def refresh(self) -> None:
        """The owner calls this as it is shown; until then a form lets edits go by."""
        if self.document.scenario.schema is not self.schema:
            return
        values, problems = self.document.values, self.document.problems
        for line in self._lines:
            line.show_values(values, problems, self.always_used)
        for made, lines in self._optional:
            made.setHidden(all(line.isHidden() for line in lines))
        for fold, keys in self._folds:
            if any(
                key in problems or not self.schema.find(key).is_off(values[key]) for key in keys
            ):
                fold.open()
        accepted = self.document.scenario.values
        if accepted is not self._drawn:
            self._drawn = accepted
            for table in self._ranges:
                table.refresh()
            for plot, picture in self._pictures:
                _show_picture(plot, picture, accepted)
            for remark, text_of in self._remarks:
                remark.setText(text_of(accepted))
                remark.setHidden(not remark.text())

    def line_of(self, key: str) -> QWidget:
        return next(line for line in self._lines if self.fields[key] in line.fields)

    def unfold(self, key: str) -> None:
        for fold, keys in self._folds:
            if key in keys:
                fold.open()

    def panel(self, panel: Panel, *after: QWidget) -> QWidget:
        heads = [self._head(text, panel) for text in panel.heads]
        entries = [self.entry(entry, panel) for entry in panel.entries]
        if panel.folded:
            if heads:  # its title is a button, so they go with its first row
                place = [isinstance(entry, Row) for entry in panel.entries].index(True)
                entries[place].layout().insertLayout(0, across(None, *heads, gap=CELL_GAP))  # type: ignore[union-attr]
            self._folds.append((fold := Fold(panel.title, entries), panel.keys))
            return fold
        made = card(
            panel.title, *entries, *after, grow=entries[-1] if "notes" in panel.entries else None
        )
        if not after and all(self.schema.find(key).extra for key in panel.keys):
            self._optional.append((made, entries))
        if heads:
            box = made.layout()
            title = box.takeAt(0).widget()  # type: ignore[union-attr]
            box.insertLayout(0, across(title, None, *heads, gap=CELL_GAP))  # type: ignore[union-attr]
        return made

    def column(self, panels: Sequence[Panel]) -> QWidget:
        """Notes, where they come last, take the room that is left."""
        made = [self.panel(panel) for panel in panels]
        last = made.pop() if "notes" in panels[-1].entries else None
        return holding(down(*made, last, gap=6, grow=last))

    def _head(self, text: str, panel: Panel) -> QLabel:
        head = label(text, "quiet")
        head.setAlignment(Qt.AlignmentFlag.AlignRight)
        head.setFixedWidth(self._column_width(panel, panel.heads.index(text)))
        return head

    def _column_width(self, panel: Panel, place: int) -> int:
        if len(panel.heads) == 3:
            return digits(8.5)
        return digits(_SHORT if len(panel.heads) < 3 or not place else 7.5)

    def _field(self, key: str) -> Field:
        if key not in self.fields:
            self.fields[key] = field_for(self.document, key)
        return self.fields[key]

    def _line(self, fields: Sequence[Field], panel: Panel, caption: str = "") -> _Line:
        line = _Line(fields, hide_unused=panel.hide_unused or fields[0].item.extra)
        line.caption.setText(caption)
        self._lines.append(line)
        return line

    def entry(self, entry: Entry, panel: Panel) -> QWidget:
        if isinstance(entry, Remark):
            if isinstance(entry.text, str):
                return label(entry.text, "quiet", wrap=True)
            self._remarks.append((remark := label("", "quiet", wrap=True), entry.text))
            return remark
        if isinstance(entry, Picture):
            self._pictures.append((plot := Plot(), entry))
            return plot
        if isinstance(entry, RangeList):
            self._ranges.append(RangesTable(self.document, entry.keys))
            return self._ranges[-1]
        if isinstance(entry, Steps | Matrix):
            table = (
                StepsField(self.document, entry)
                if isinstance(entry, Steps)
                else MatrixField(self.document, entry)
            )
            self.fields |= dict.fromkeys(table.keys, table)
            line = self._line([table], panel)
            line.add(table)
            return line
        return self._row(entry, panel) if isinstance(entry, Row) else self._single(entry, panel)

    def _row(self, row: Row, panel: Panel) -> _Line:
        line = self._line([self._field(key) for key in row.keys if key], panel, row.label)
        parts = [self._field(key) if key else QWidget() for key in row.keys]
        for place, part in enumerate(parts):
            part.setFixedWidth(self._column_width(panel, place) if panel.heads else digits(9.5))
        line.add(line.caption, *parts, *([line.unit] if not panel.heads else []), grow=line.caption)
        return line

    def _single(self, key: str, panel: Panel) -> _Line:
        field = self._field(key)
        item = field.item
        line = self._line([field], panel, item.label)
        captions = len(item.captions) if isinstance(item, Numbers) else 0
        if isinstance(item, Switch | Schedule) or (isinstance(item, Text) and item.lines):
            line.add(field)
        elif isinstance(item, Text):
            line.add(line.caption)
            line.add(field)
        elif captions and (item.unit or _LISTED * captions + len(item.label) > _STACKED):
            line.caption.setText(item.heading)
            line.add(line.caption)
            line.add(field)
        elif isinstance(item, Choice):
            field.setFixedWidth(digits(_CHOICE))
            line.add(line.caption, field, grow=line.caption)
        else:
            width = _NUMBER
            if isinstance(item, Numbers):
                width = _LISTED * captions or (_SERIES if item.presets else _LIST)
            field.setFixedWidth(digits(width))
            if captions:
                line.unit.setAlignment(Qt.AlignmentFlag.AlignBottom)
                line.unit.setContentsMargins(0, 0, 0, 2)
            line.add(line.caption, field, line.unit, grow=line.caption)
        return line
