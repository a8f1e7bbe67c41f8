"""The Explore screen."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt

from popcycle_app.gui.actions.tables import Tables
from popcycle_app.gui.screens.explore.calibrate import CalibrateTab
from popcycle_app.gui.screens.explore.compare import CompareTab
from popcycle_app.gui.screens.explore.fields import choose_input
from popcycle_app.gui.screens.explore.rules import RulesTab
from popcycle_app.gui.screens.explore.varying import BreakEvenTab, SweepTab, TornadoTab
from popcycle_app.gui.screens.tabs import QuestionTab, TabbedScreen
from popcycle_app.gui.state.document import Document
from popcycle_app.gui.widgets.basics import down
from popcycle_app.questions.question import Question
from popcycle_app.questions.scenario.break_even import BREAK_EVEN
from popcycle_app.questions.scenario.calibration import CALIBRATION
from popcycle_app.questions.scenario.comparison import COMPARISON
from popcycle_app.questions.scenario.harvest_rules import HARVEST_RULES
from popcycle_app.questions.scenario.registry import SCENARIO_QUESTIONS
from popcycle_app.questions.scenario.sweep import SWEEP
from popcycle_app.questions.scenario.what_matters_most import WHAT_MATTERS_MOST

_OWN_TABS: dict[Question[Any], Callable[[Document], QuestionTab]] = {
    SWEEP: SweepTab,
    BREAK_EVEN: BreakEvenTab,
    WHAT_MATTERS_MOST: TornadoTab,
    COMPARISON: CompareTab,
    HARVEST_RULES: RulesTab,
}


class ExploreScreen(TabbedScreen):
    def __init__(self, document: Document, tables: Callable[[], Tables]) -> None:
        super().__init__(
            document, [q for q in SCENARIO_QUESTIONS if q.available(document.scenario)]
        )
        self._tables = tables
        self.setLayout(down(self.tabs))

    def make_tab(self, question: Question[Any]) -> QuestionTab:
        if question is CALIBRATION:
            return CalibrateTab(self.document, self._tables)
        own = _OWN_TABS.get(question)
        return own(self.document) if own else super().make_tab(question)

    def start(self, kind: str, name: str) -> None:
        """From a right-click on a field."""
        changes = {**choose_input(self.document, f"explore.{kind}", name)}
        if kind == "sweep":
            changes["explore.second_input"] = ""
        self.document.edit(changes)
        self.show_question(SWEEP if kind == "sweep" else BREAK_EVEN)
        first = "explore.target" if kind == "limit" else "explore.sweep_from"
        self.page.form.fields[first].setFocus(Qt.FocusReason.TabFocusReason)
