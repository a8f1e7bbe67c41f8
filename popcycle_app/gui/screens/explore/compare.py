"""Explore's Compare tab."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QListWidget, QMenu, QPushButton

from popcycle_app.analysis.alternatives import alternative_in_use
from popcycle_app.gui.actions.alternatives import Alternatives
from popcycle_app.gui.actions.baseline import clear_baseline, pin_baseline
from popcycle_app.gui.actions.examples import add_examples
from popcycle_app.gui.screens.tabs import QuestionTab
from popcycle_app.gui.state.document import Document
from popcycle_app.gui.widgets.basics import across, button, card, digits
from popcycle_app.gui.widgets.dialogs import SCENARIO_FILES, files_to_open
from popcycle_app.models.opening import example_paths
from popcycle_app.questions.scenario.comparison import COMPARISON


class CompareTab(QuestionTab):
    def __init__(self, document: Document) -> None:
        super().__init__(document, COMPARISON)
        self._alternatives = held = Alternatives(self, document)
        self.listed = QListWidget()
        self.listed.setAccessibleName("Alternatives")
        self.listed.setFixedHeight(digits(18))
        self.listed.activated.connect(lambda: self._on_chosen(held.switch_to))
        self._shown: object = None
        self._changers = [
            button(text, partial(self._on_chosen, action))
            for text, action in (
                ("Switch to", held.switch_to), ("Update", held.update), ("Rename", held.rename),
                ("Remove", held.remove),
            )
        ]  # fmt: skip
        for changer in self._changers:
            changer.setMinimumWidth(digits(10))
        self._changers[1].setToolTip("Give the chosen alternative the present inputs.")
        examples = QPushButton("Add an example")
        examples.setMenu(menu := QMenu(examples))
        paths = partial(example_paths, document.scenario.schema.name)
        add_examples(menu, paths, lambda path: held.add_files([path]))
        files = button(
            "Add scenario files\u2026",
            lambda: held.add_files(files_to_open(self, [SCENARIO_FILES], several=True)),
        )
        self._clear = button("Clear", lambda: clear_baseline(document))
        pin = button("Pin these inputs as the baseline", lambda: pin_baseline(self, document))
        self.arrange(
            card(
                "Alternatives",
                button("Keep as an alternative\u2026", held.keep, "main"),
                self.listed,
                across(*self._changers, gap=3),
                across(files, examples, gap=3),
            ),
            card("Baseline", across(pin, self._clear, grow=pin)),
            *self.panels(),
            width=48,
        )
        document.changed.connect(self._refresh)

    def _on_chosen(self, action: Callable[[int], None]) -> None:
        if (row := self.listed.currentRow()) >= 0:
            action(row)

    def _refresh(self) -> None:
        scenario = self.document.scenario
        if not self.isVisible():
            return
        names, in_use = self._alternatives.names(), alternative_in_use(scenario)
        self._clear.setEnabled(bool(scenario["explore.baseline"]))
        for changer in self._changers:
            changer.setEnabled(bool(names))
        shown = [
            name + (" (in use)" if in_use and name == in_use["title"] else "") for name in names
        ]
        if shown != self._shown:
            row = self.listed.currentRow() if self.listed.count() == len(shown) else len(shown) - 1
            if in_use and row >= 0 and self.listed.count() != len(shown) - 1:
                row = names.index(in_use["title"])  # so that Update follows Switch to
            self._shown = shown
            self.listed.clear()
            self.listed.addItems(shown)
            self.listed.setCurrentRow(row)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()
