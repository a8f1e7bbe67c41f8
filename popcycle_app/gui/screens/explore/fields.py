"""The fields that choose an input to vary and a result to follow."""

from collections.abc import Callable, Mapping
from functools import partial

from popcycle_app.analysis.variables import find_variable, is_variable, variables_of
from popcycle_app.common.errors import InputError
from popcycle_app.gui.state.document import Document
from popcycle_app.gui.widgets.cells import LineField
from popcycle_app.gui.widgets.field import Field
from popcycle_app.gui.widgets.fields import HEADING, ChoiceField
from popcycle_app.gui.widgets.searching import make_searchable
from popcycle_app.models.outputs import Statistic
from popcycle_app.models.registry import model_of
from popcycle_app.models.solve import available_statistics
from popcycle_app.questions.scenario.choices import opening_goal, suggested_range, usual_statistic
from popcycle_app.scenario.inputs import Number, Values
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.scenario.schedules import Schedule

PLAIN_NUMBER = Number("value", "", 0, "")
_NOT_OF_THE_FISH = ("setup.seed", "setup.iterations", "setup.first_year")
_ENDS = ("from", "to", "step")


def choose_input(document: Document, prefix: str, name: str) -> Values:
    if not name:
        return {f"{prefix}_input": ""}
    scenario = document.scenario
    try:
        goal = opening_goal(scenario, prefix)
        return {**goal, **suggested_range(scenario, prefix, find_variable(scenario, name))}
    except InputError:  # a name from an edited file; the analysis says what is wrong with it
        return {f"{prefix}_input": name}


def range_fields(document: Document, prefix: str, unset: str) -> list[Field]:
    """An input to vary, and its range in that input's unit."""
    key = f"{prefix}_input"

    def options(scenario: Scenario) -> Mapping[str, str]:
        model, values = model_of(scenario), scenario.values
        inputs = [
            item
            for item in scenario.model_inputs
            if is_variable(item) and item.key not in _NOT_OF_THE_FISH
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
        item = scenario.schema.get(scenario[key].partition("[")[0])
        if isinstance(item, Schedule):
            return item.column(int(scenario[key].endswith("[2]")))
        return item if isinstance(item, Number) else PLAIN_NUMBER

    ends = [f"{prefix}_{end}" for end in _ENDS if f"{prefix}_{end}" in document.values]
    chooser = ChoiceField(document, key, options, partial(choose_input, document, prefix))
    make_searchable(chooser.box, "Type to search")
    return [chooser, *(LineField(document, end, like) for end in ends)]


def result_field(
    document: Document,
    changes_for: Callable[[str], Values] | None = None,
    usual_of: Callable[[Scenario], Statistic] = usual_statistic,
) -> Field:
    def options(scenario: Scenario) -> Mapping[str, str]:
        """The model's usual result stands for the empty setting."""
        usual, chosen = usual_of(scenario), scenario["explore.result"]
        return {
            "" if item is usual and not chosen else item.key: item.heading(scenario.values)
            for item in available_statistics(scenario)
            if item.in_use(scenario.values) or item.key == chosen
        }

    return ChoiceField(document, "explore.result", options, changes_for)
