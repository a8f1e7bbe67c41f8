"""Explore's tabs that vary inputs: Sweep, Break-even and What matters most."""

from typing import Any

from PySide6.QtCore import QModelIndex
from PySide6.QtGui import QShowEvent

from popcycle_app.analysis.variables import find_variable, with_values
from popcycle_app.common.errors import InputError
from popcycle_app.gui.screens.explore.fields import PLAIN_NUMBER, range_fields, result_field
from popcycle_app.gui.screens.tabs import QuestionTab
from popcycle_app.gui.state.document import Document
from popcycle_app.gui.widgets.cells import LineField
from popcycle_app.gui.widgets.dialogs import showing_errors
from popcycle_app.gui.widgets.field import Field
from popcycle_app.gui.widgets.fields import ChoiceField
from popcycle_app.models.populations import populations
from popcycle_app.models.registry import model_of
from popcycle_app.questions.question import Question
from popcycle_app.questions.scenario.break_even import BREAK_EVEN
from popcycle_app.questions.scenario.choices import (
    chosen_statistic,
    opening_settings,
    suggested_goal,
    usual_for_ranking,
)
from popcycle_app.questions.scenario.sweep import SWEEP
from popcycle_app.questions.scenario.what_matters_most import WHAT_MATTERS_MOST
from popcycle_app.scenario.inputs import Number, Values
from popcycle_app.scenario.layout import Panel
from popcycle_app.scenario.ranges import range_key
from popcycle_app.scenario.scenario import Scenario

_RANGE_LOST = "Applied. The input is now at its limit, so its range was removed."


def _panel(title: str, fields: list[Field]) -> Panel:
    return Panel(title, tuple(field.key for field in fields), hide_unused=True)


class _VaryingTab(QuestionTab):
    """It opens on the model's usual question."""

    prefix = ""

    def __init__(self, document: Document, question: Question[Any], special: list[Field]) -> None:
        super().__init__(document, question, special)
        document.changed.connect(self._start_somewhere)  # Undo can take the chosen input away

    def _start_somewhere(self) -> None:
        if self.isVisible() and self.document.scenario.schema is self.form.schema:
            self.document.preset(opening_settings(self.document.scenario, self.prefix))

    def showEvent(self, event: QShowEvent) -> None:
        self._start_somewhere()
        super().showEvent(event)


class SweepTab(_VaryingTab):
    prefix = "explore.sweep"

    def __init__(self, document: Document) -> None:
        first = range_fields(document, "explore.sweep", "")
        second = range_fields(document, "explore.second", "None")
        result = [result_field(document)]
        super().__init__(document, SWEEP, first + second + result)
        self.arrange(
            self.form.panel(_panel("Vary", first + second)),
            self.form.panel(_panel("Plot this result", result)),
        )
        self.viewer.plot.picked.connect(self._apply)
        self.viewer.table.activated.connect(self._apply_row)

    def _apply_row(self, index: QModelIndex) -> None:
        self._apply(tuple(column.values[index.row()] for column in self.viewer.table.table.columns))

    def _apply(self, point: tuple[float, ...]) -> None:
        if not self.calculation.current:
            return
        scenario = self.document.scenario
        names = filter(None, (scenario["explore.sweep_input"], scenario["explore.second_input"]))
        variables = [find_variable(scenario, name) for name in names]
        with showing_errors(self, "These values were not applied."):
            changed = with_values(scenario, *zip(variables, point, strict=False))
            keys = [variable.input.key for variable in variables]
            # Populations that followed an input in the sweep follow it here too.
            keys += [each.prefix + key for each in populations(changed.values) for key in keys]
            keys += map(range_key, tuple(keys))  # a range moves with its input
            changes = {key: changed[key] for key in keys if key in changed}
            ranges = model_of(changed).uncertain(changed.values)
            closed = [range_key(each.key) for each in ranges if each.ends[0] == each.ends[1]]
            if lost := [key for key in closed if key in changes]:
                self.document.apply(changes | dict.fromkeys(lost, ()), _RANGE_LOST)
            else:
                self.document.apply(changes, "Applied")


class BreakEvenTab(_VaryingTab):
    prefix = "explore.limit"

    def __init__(self, document: Document) -> None:
        def like(scenario: Scenario) -> Number:
            try:
                kind = chosen_statistic(scenario).kind
            except InputError:
                return PLAIN_NUMBER
            if kind in ("fish", "ratio"):
                return Number("value", "", 0, "", unit="fish" if kind == "fish" else "")
            return Number("value_pct", "", 0, "")

        def choose_result(key: str) -> Values:
            chosen = {"explore.result": key}
            return {**chosen, **suggested_goal(document.scenario.replace(chosen))}

        varied = range_fields(document, "explore.limit", "")
        goal = [
            result_field(document, choose_result),
            ChoiceField(document, "explore.goal"),
            LineField(document, "explore.target", like),
        ]
        super().__init__(document, BREAK_EVEN, varied + goal)
        self.arrange(
            self.form.panel(_panel("Find the value of", varied)),
            self.form.panel(_panel("That just meets this goal", goal)),
        )


class TornadoTab(QuestionTab):
    def __init__(self, document: Document) -> None:
        super().__init__(
            document, WHAT_MATTERS_MOST, [result_field(document, usual_of=usual_for_ranking)]
        )
        self.arrange(*self.panels())
        document.changed.connect(self._follow_ranges)
        self._follow_ranges()

    def _follow_ranges(self) -> None:
        """With ranges, the tab asks another question, which has no use for a swing."""
        if self.document.scenario.schema is self.form.schema:
            asked = self.question.as_asked(self.document.scenario)
            self.hint.setText(asked.help)
            self.form.line_of("explore.swing_pct").setVisible(asked is self.question)
