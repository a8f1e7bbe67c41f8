"""Explore's table of harvest rules."""

from collections.abc import Mapping

from PySide6.QtGui import QKeySequence, QShortcut, QShowEvent, Qt
from PySide6.QtWidgets import QApplication, QHeaderView, QTableWidget, QTableWidgetItem

from popcycle_app.analysis.rule_table import Rule, pasted_rules, rule_in_use, split_rule
from popcycle_app.common.errors import InputError
from popcycle_app.gui.screens.tabs import QuestionTab
from popcycle_app.gui.state.document import Document
from popcycle_app.gui.widgets.basics import across, button, card, digits
from popcycle_app.gui.widgets.dialogs import showing_errors
from popcycle_app.gui.widgets.editors import SpreadsheetKeys
from popcycle_app.questions.scenario.harvest_rules import FORECAST_INPUTS, HARVEST_RULES

_RULES = "explore.rules"


class RulesTab(QuestionTab):
    def __init__(self, document: Document) -> None:
        super().__init__(document, HARVEST_RULES)
        self.form.always_used = FORECAST_INPUTS
        self.grid = grid = QTableWidget(0, 3)
        grid.setAccessibleName("Harvest rules")
        grid.setHorizontalHeaderLabels(["Name", "Breaks (fish)", "Rates (%)"])
        grid.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        grid.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        grid.setFixedHeight(digits(17))
        grid.setTabKeyNavigation(False)
        grid.setWordWrap(False)
        SpreadsheetKeys(grid, self._paste)
        grid.itemChanged.connect(self._typed)
        here = Qt.ShortcutContext.WidgetShortcut
        QShortcut(QKeySequence.StandardKey.Paste, grid, self._paste, context=here)
        QShortcut(QKeySequence.StandardKey.Delete, grid, self._clear, context=here)
        buttons = across(
            button("Add the scenario's rule", self._add_current),
            button("Paste", self._paste),
            button("Remove", self._remove),
            gap=4,
        )
        self.arrange(
            card("Rules; the first is the base", grid, buttons),
            *self.panels(),
            width=54,
        )
        document.changed.connect(self._refresh)

    def _rules(self) -> list[Rule]:
        return [split_rule(line) for line in self.document.scenario[_RULES]]

    def _keep(self, rules: list[Rule]) -> None:
        self.document.edit({_RULES: [rule.line for rule in rules if any(rule)]})

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        rules = [*self._rules(), Rule("", "", "")]
        self.grid.blockSignals(True)
        self.grid.setRowCount(len(rules))
        for row, rule in enumerate(rules):
            for column, text in enumerate(rule):
                if item := self.grid.item(row, column):
                    item.setText(text)
                else:
                    self.grid.setItem(row, column, QTableWidgetItem(text))
        self.grid.blockSignals(False)

    def _put(self, texts: Mapping[tuple[int, int], str]) -> None:
        rules = self._rules()
        for (row, column), text in texts.items():
            rules += [Rule("", "", "")] * (row + 1 - len(rules))
            rules[row] = rules[row]._replace(**{Rule._fields[column]: " ".join(text.split())})
        self._keep(rules)

    def _typed(self, item: QTableWidgetItem) -> None:
        self._put({(item.row(), item.column()): item.text()})

    def _add_current(self) -> None:
        with showing_errors(self, "The rule was not added."):
            self._keep([*self._rules(), rule_in_use(self.document.scenario)])

    def _paste(self) -> None:
        """Whole rules are added at the end. One or two columns go into the chosen cell."""
        text = QApplication.clipboard().text()
        block = [line.split("\t") for line in text.rstrip().splitlines()]
        top, left = self.grid.currentRow(), self.grid.currentColumn()
        if "|" in text or top < 0 or any(len(cells) > 2 for cells in block):
            self._keep([*self._rules(), *pasted_rules(text)])
            return
        with showing_errors(self, "Nothing was pasted."):
            if any(left + len(cells) > len(Rule._fields) for cells in block):
                raise InputError("Two columns do not fit here. Click a name or its breaks first.")
            self._put({
                (row, column): cell
                for row, cells in enumerate(block, top)
                for column, cell in enumerate(cells, left)
            })  # fmt: skip

    def _clear(self) -> None:
        self._put({(index.row(), index.column()): "" for index in self.grid.selectedIndexes()})

    def _remove(self) -> None:
        chosen = {index.row() for index in self.grid.selectedIndexes()}
        self._keep([rule for row, rule in enumerate(self._rules()) if row not in chosen])

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()
