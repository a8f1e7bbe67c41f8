"""A harvest rule's breaks and rates as a small table."""

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import pairwise
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QWidget

from popcycle_app.gui.state.document import Document
from popcycle_app.gui.widgets.basics import across, button, digits, down, holding, label
from popcycle_app.gui.widgets.cells import CELL_GAP, Cell, CellsField
from popcycle_app.scenario.inputs import Values
from popcycle_app.scenario.layout import Matrix, Steps


class _RuleTable(CellsField):
    """Its boxes are made again whenever the rule changes shape."""

    def __init__(self, document: Document, keys: tuple[str, ...], axes: Mapping[str, str]) -> None:
        """`axes` names what each list of breaks adds or removes."""
        super().__init__(document, keys[-1])
        self.keys, self.cells = keys, {}
        self._shape: object = None
        self._table = QWidget()
        self._buttons = {
            (key, change): button(f"{word} {name}", partial(self._resize, key, change))
            for key, name in axes.items()
            for word, change in (("Add", 1), ("Remove", -1))
        }
        for each in self._buttons.values():
            each.setMinimumWidth(digits(4))
        self._box = down(self._table, across(None, *self._buttons.values(), gap=CELL_GAP), gap=3)
        self.setLayout(self._box)

    def _fill(self, grid: QGridLayout, values: Values) -> None:
        raise NotImplementedError

    def _rates_after(self, key: str, change: int) -> Any:
        return _resized(self.document.values[self.key], change)

    def _resize(self, key: str, change: int) -> None:
        breaks, item = self.document.values[key], self.document.scenario.schema.find(key)
        stride = breaks[-1] - breaks[-2] if len(breaks) > 1 else abs(breaks[-1]) or 1
        more = min(float(f"{breaks[-1] + stride:.6g}"), item.top)  # type: ignore[attr-defined]
        breaks = (*breaks, more) if change > 0 else breaks[:-1]
        if all(a < b for a, b in pairwise(breaks)):
            self.document.edit({key: breaks, self.key: self._rates_after(key, change)})

    def _shape_of(self, values: Values) -> object:
        return [len(self.texts_of(key, values[key])) for key in self.keys]

    def show_values(self, values: Values, problems: Mapping[str, str]) -> None:
        if (shape := self._shape_of(values)) != self._shape:
            self._shape = shape
            self.cells = {
                key: [
                    Cell(self, key, str(n))
                    for n, _ in enumerate(self.texts_of(key, values[key]), 1)
                ]
                for key in self.keys
            }
            grid = QGridLayout()
            grid.setContentsMargins(0, 0, 0, 0)
            grid.setSpacing(3)
            old, self._table = self._table, holding(grid)
            self._fill(grid, values)
            self._box.replaceWidget(old, self._table)
            old.hide()
            old.deleteLater()
            self._order_tabs()
            for (key, change), each in self._buttons.items():
                item: Any = self.document.scenario.schema.find(key)
                each.setEnabled(1 <= len(values[key]) + change <= item.most)
        super().show_values(values, problems)

    def _order_tabs(self) -> None:
        """New boxes would otherwise come last on the screen."""
        before = next(iter(self._buttons.values())).previousInFocusChain()
        cells = self._table.findChildren(Cell)
        while (
            before
            and before.focusPolicy() == Qt.FocusPolicy.NoFocus
            and before is not self.window()
        ):
            before = before.previousInFocusChain()
        for first, second in pairwise([before, *cells]):
            if first and second:
                self.setTabOrder(first, second)


def _resized(items: Sequence[Any], change: int) -> Sequence[Any]:
    return (*items, items[-1]) if change > 0 else items[:-1]


def _head(text: str) -> QWidget:
    head = label(text, "quiet")
    head.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
    return head


class StepsField(_RuleTable):
    def __init__(self, document: Document, steps: Steps) -> None:
        super().__init__(document, (steps.breaks, steps.rates), {steps.breaks: "row"})
        self._steps = steps

    def _shape_of(self, values: Values) -> object:
        return super()._shape_of(values), self._steps.open_below(values)

    def _fill(self, grid: QGridLayout, values: Values) -> None:
        tiers = self._steps.open_below(values)
        grid.addWidget(_head(f"{'From' if tiers else 'At'} a forecast of (fish)"), 0, 0)
        grid.addWidget(_head("Rate (%)"), 0, 1)
        firsts: list[QWidget] = [*([_head("0 ")] if tiers else []), *self.cells[self._steps.breaks]]
        rates: list[QWidget] = [*self.cells[self._steps.rates]]
        for row in range(max(len(firsts), len(rates))):
            for column, widgets in enumerate((firsts, rates)):
                if row < len(widgets):
                    grid.addWidget(widgets[row], row + 1, column)


class MatrixField(_RuleTable):
    def __init__(self, document: Document, matrix: Matrix) -> None:
        keys = (matrix.row_breaks, matrix.column_breaks, matrix.rates)
        super().__init__(document, keys, {keys[0]: "row", keys[1]: "column"})

    def texts_of(self, key: str, value: Any) -> Sequence[str]:
        return super().texts_of(
            key, [x for row in value for x in row] if key == self.key else value
        )

    def value_of(self, key: str, texts: Sequence[str]) -> Any:
        numbers, width = super().value_of(key, texts), len(self.document.values[self.key][0])
        if key != self.key:
            return numbers
        return [numbers[start : start + width] for start in range(0, len(numbers), width)]

    def _rates_after(self, key: str, change: int) -> Any:
        rates = self.document.values[self.key]
        return (
            _resized(rates, change) if key == self.keys[0] else [_resized(r, change) for r in rates]
        )

    def _fill(self, grid: QGridLayout, values: Values) -> None:
        rows, columns, rates = (self.cells[key] for key in self.keys)
        width = len(values[self.key][0])
        legend = (
            "Rates (%). Rows start at a percentage of equilibrium spawners; columns start at a "
            "brood residual, in variances."
        )
        grid.addWidget(label(legend, "quiet", wrap=True), 0, 0, 1, width + 1)
        for k, widget in enumerate([_head("lowest"), *columns], 1):
            grid.addWidget(widget, 1, k)
        for row, widget in enumerate([_head("0 "), *rows]):
            grid.addWidget(widget, row + 2, 0)
        for k, cell in enumerate(rates):
            grid.addWidget(cell, k // width + 2, k % width + 1)
        for cell in rows + columns:
            font = cell.font()
            font.setBold(True)
            cell.setFont(font)
