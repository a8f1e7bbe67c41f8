"""The Explore screen: sweeps, break-even values, what matters most, comparisons and rules."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtGui import QShowEvent

from popcycle_app.analysis import explore
from popcycle_app.common.errors import InputError
from popcycle_app.gui.screens.compare import CompareTab
from popcycle_app.gui.screens.rules import RulesTab
from popcycle_app.gui.screens.tabs import AnalysisTab, TabbedScreen
from popcycle_app.gui.state.document import Document
from popcycle_app.gui.widgets.basics import down
from popcycle_app.gui.widgets.cells import LineField
from popcycle_app.gui.widgets.dialogs import showing_errors
from popcycle_app.gui.widgets.field import Field
from popcycle_app.gui.widgets.fields import HEADING, ChoiceField
from popcycle_app.gui.widgets.searching import make_searchable
from popcycle_app.models.registry import model_of
from popcycle_app.models.solve import available_statistics
from popcycle_app.scenario.inputs import Number, Values
from popcycle_app.scenario.layout import Panel
from popcycle_app.scenario.populations import SAME, populations
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.scenario.schedules import Schedule
from popcycle_app.scenario.variables import find_variable, is_variable, variables_of, with_values

_PLAIN = Number("value", "", 0, "")
_NOT_OF_THE_FISH = ("setup.seed", "setup.iterations", "setup.first_year")
_ENDS = ("from", "to", "step")


def _choose_input(document: Document, prefix: str, name: str) -> Values:
    if not name:
        return {f"{prefix}_input": ""}
    scenario = document.scenario
    try:
        goal = explore.opening_goal(scenario, prefix)
        return {**goal, **explore.suggested_range(scenario, prefix, find_variable(scenario, name))}
    except InputError:  # a name from an edited file; the analysis says what is wrong with it
        return {f"{prefix}_input": name}


def _range_fields(document: Document, prefix: str, unset: str) -> list[Field]:
    """An input to vary, and its range in that input's unit."""
    key = f"{prefix}_input"

    def options(scenario: Scenario) -> Mapping[str, str]:
        model, values = model_of(scenario), scenario.values
        inputs = [
            item
            for item in scenario.schema.model_inputs
            if is_variable(item) and item.key not in _NOT_OF_THE_FISH and values[item.key] != SAME
        ]
        listed = {"": unset} if unset else {}
        for title, group in model.grouped(inputs, values).items():
            variables = {
                variable.name: variable.heading
                for item in group
                for variable in variables_of(scenario, item)  # type: ignore[arg-type]
                if item.in_use(values) or variable.name == scenario[key]
            }
            listed |= {HEADING + title: title, **variables} if variables else {}
        return listed

    def like(scenario: Scenario) -> Number:
        item = scenario.schema.by_key.get(scenario[key].partition("[")[0])
        if isinstance(item, Schedule):
            return item.column(int(scenario[key].endswith("[2]")))
        return item if isinstance(item, Number) else _PLAIN

    ends = [f"{prefix}_{end}" for end in _ENDS if f"{prefix}_{end}" in document.values]
    chooser = ChoiceField(document, key, options, partial(_choose_input, document, prefix))
    make_searchable(chooser.box, "Type to search")
    return [chooser, *(LineField(document, end, like) for end in ends)]


def _result_field(document: Document, changes_for: Callable[[str], Values] | None = None) -> Field:
    def options(scenario: Scenario) -> Mapping[str, str]:
        """The model's usual result stands for the empty setting."""
        usual, chosen = explore.usual_statistic(scenario), scenario["explore.result"]
        return {
            "" if item is usual and not chosen else item.key: item.heading(scenario.values)
            for item in available_statistics(scenario)
            if item.in_use(scenario.values) or item.key == chosen
        }

    return ChoiceField(document, "explore.result", options, changes_for)


def _panel(title: str, fields: list[Field]) -> Panel:
    return Panel(title, tuple(field.key for field in fields), hide_unused=True)


class _VaryingTab(AnalysisTab):
    """It opens on the model's usual question."""

    prefix = ""

    def __init__(
        self, document: Document, kind: str, analysis: explore.Analysis, special: list[Field]
    ) -> None:
        super().__init__(document, kind, analysis, special)
        document.changed.connect(self._start_somewhere)  # Undo can take the chosen input away

    def _start_somewhere(self) -> None:
        if self.isVisible() and self.document.scenario.schema is self.form.schema:
            self.document.preset(explore.opening_settings(self.document.scenario, self.prefix))

    def showEvent(self, event: QShowEvent) -> None:
        self._start_somewhere()
        super().showEvent(event)


class SweepTab(_VaryingTab):
    prefix = "explore.sweep"
    help_page = "explore.md#sweep"

    def __init__(self, document: Document) -> None:
        first = _range_fields(document, "explore.sweep", "")
        second = _range_fields(document, "explore.second", "None")
        result = [_result_field(document)]
        super().__init__(document, "Sweep", explore.sweep_views, first + second + result)
        self.arrange(
            self.form.panel(_panel("Vary", first + second)),
            self.form.panel(_panel("Follow", result)),
            hint="Click a point, or double-click a row, to put its values into the scenario. "
            "Undo takes them out again.",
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
            changes = {key: changed[key] for key in keys if key in changed.values}
            self.document.apply(changes, "Applied")


class BreakEvenTab(_VaryingTab):
    prefix = "explore.limit"
    help_page = "explore.md#break-even"

    def __init__(self, document: Document) -> None:
        def like(scenario: Scenario) -> Number:
            try:
                kind = explore.chosen_statistic(scenario).kind
            except InputError:
                return _PLAIN
            if kind in ("fish", "ratio"):
                return Number("value", "", 0, "", unit="fish" * (kind == "fish"))
            return Number("value_pct", "", 0, "")

        def choose_result(key: str) -> Values:
            chosen = {"explore.result": key}
            return {**chosen, **explore.suggested_goal(document.scenario.replace(chosen))}

        varied = _range_fields(document, "explore.limit", "")
        goal = [
            _result_field(document, choose_result),
            ChoiceField(document, "explore.goal"),
            LineField(document, "explore.target", like),
        ]
        super().__init__(document, "Break-even", explore.limit_views, varied + goal)
        self.arrange(
            self.form.panel(_panel("Find the value of", varied)),
            self.form.panel(_panel("That just meets this goal", goal)),
            hint="For example, the smolt passage that keeps average spawners at 300 or more, or "
            "the harvest rate that keeps risk at 5% or less.",
        )


class TornadoTab(AnalysisTab):
    help_page = "explore.md#what-matters-most"

    def __init__(self, document: Document) -> None:
        super().__init__(
            document, "What matters most", explore.tornado_views, [_result_field(document)]
        )
        self.arrange(
            self.form.panel(Panel("What matters most", ("explore.result", "explore.swing_pct"))),
            hint="Each input in use is moved down and up by this share of its own value, one at "
            "a time. Longer bars matter more.",
        )


class ExploreScreen(TabbedScreen):
    def __init__(self, document: Document) -> None:
        tabs: dict[str, Callable[[Document], AnalysisTab]] = {
            "Sweep": SweepTab,
            "Break-even": BreakEvenTab,
            "What matters most": TornadoTab,
            "Compare": CompareTab,
        }
        if "harvest.rule" in document.values:
            tabs["Harvest rules"] = RulesTab
        super().__init__({title: partial(tab, document) for title, tab in tabs.items()})
        self.document = document
        self.setLayout(down(self.tabs))

    def start(self, kind: str, name: str) -> None:
        """From a right-click on a field."""
        changes = {**_choose_input(self.document, f"explore.{kind}", name)}
        if kind == "sweep":
            changes["explore.second_input"] = ""
        self.document.edit(changes)
        self.tabs.setCurrentIndex(("sweep", "limit").index(kind))
        first = "explore.target" if kind == "limit" else "explore.sweep_from"
        self.page.form.fields[first].setFocus(Qt.FocusReason.TabFocusReason)
