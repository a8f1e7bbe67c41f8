"""A scenario's inputs, or a study's settings, as tables."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from popcycle_app.analysis.variables import is_variable, variables_of
from popcycle_app.common.numbers import MISSING
from popcycle_app.common.views import Table, View
from popcycle_app.models.calibrated import CALIBRATION
from popcycle_app.models.populations import SHOWN, shown_population, stand_in_shown, whose
from popcycle_app.models.registry import MODELS
from popcycle_app.questions.study.table_settings import TABLE_ITSELF
from popcycle_app.scenario.inputs import Input, Text
from popcycle_app.scenario.overrides import value_in
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.scenario.schedules import SECTION, schedule_key

_STUDY_GROUPS = {
    "table": "The table", "reconstruction": "Survival", "ages": "Years without ages", "fit": "Fit",
    "create": "New scenario", "periods": "Two periods", "goal": "Escapement goal",
    "hatchery": "Hatchery spawners", "viability": "Viability curves", "trend": "Status",
    "benchmarks": "Benchmarks", "forecast": "Forecast",
}  # fmt: skip


def _listed_inputs(scenario: Scenario) -> list[Input]:
    return [
        item
        for item in scenario.model_inputs
        if item.key not in TABLE_ITSELF
        and not item.key.startswith(CALIBRATION)
        and item.is_worth_listing(scenario.values)
    ]


def _value_shown(scenario: Scenario, item: Input) -> str:
    if item.stand_in and (worked_out := stand_in_shown(item, scenario.values)):
        scheduled = any(value for key, value in scenario.values.items() if SECTION in key)
        return f"{worked_out}, {item.stand_in.source}" + (
            " before any schedule" if scheduled else ""
        )
    shown, schedule = item.shown(scenario[item.key]) or MISSING, schedule_key(item.key)
    if schedule in scenario and (pairs := value_in(scenario.values, schedule)):
        shown = f"{shown}; scheduled from year {pairs[0][0]}"
    if item.key in scenario.values.get("calibration.inputs", ()):
        each = MODELS[scenario.schema.name].uncertain(scenario.values)
        spans = [one.range_shown for one in each if one.saved and one.key == item.key]
        return f"{shown} (90% of its draws: {spans[0]})" if spans else shown
    return shown


def listing(title: str, scenario: Scenario, groups: Mapping[str, Iterable[Input]]) -> View:
    rows = []
    for name, inputs in groups.items():
        lines = [
            (
                whose(item.heading, scenario.values, item.key),
                _value_shown(scenario, item),
            )
            for item in inputs
        ]
        if lines:
            rows += [(name, ""), *lines]
    return View(title, table=replace(Table.from_rows(("", ""), rows), listing=True))


def inputs_view(
    scenario: Scenario,
    settings: Sequence[str] = (),
    used: Sequence[str] = (),
    *,
    of_recruits: bool = False,
) -> View:
    """Those in use. An analysis names its `settings`, and any others that only it has `used`."""
    values, by_key = scenario.values, scenario.schema.by_key
    inputs = [
        i for i in _listed_inputs(scenario) if i.key in used or i.stand_in or i.in_use(values)
    ]
    explored = [by_key[key] for key in settings if key.startswith("explore.")]
    # Its plot names the inputs and the result that were chosen.
    groups = {
        "This analysis": [i for i in explored if i.in_use(values) and not isinstance(i, Text)]
    }
    if values.get("explore.second_input") and "explore.second_from" in settings:
        second = [item for item in groups["This analysis"] if "second_" in item.key]
        groups = {
            "The first input": [i for i in groups["This analysis"] if i not in second],
            "The second input": second,
        }
    if model := MODELS.get(scenario.schema.name):
        return listing("All inputs", scenario, groups | model.grouped(inputs, values))
    sections = {"table", *settings, *(("reconstruction", "ages") if of_recruits else ())}
    for item in (i for i in scenario.model_inputs if i.key not in TABLE_ITSELF):
        if not item.in_use(values) or (item.key.startswith("table.") and item not in inputs):
            continue
        if (section := item.key.partition(".")[0]) in sections or item.key in settings:
            groups.setdefault(_STUDY_GROUPS.get(section, section.capitalize()), []).append(item)
    return listing("Settings", scenario, groups)


def inputs_table(scenario: Scenario) -> Table:
    """Each input as the file has it; a list takes a row for each of its numbers."""
    rows = [(key, scenario[key], key.capitalize(), "", "") for key in ("title", "notes")]
    rows.append(("model", scenario.schema.name, "Model", "", ""))
    if shown := shown_population(scenario.values):
        rows.append((SHOWN, shown.name, "These results are of", "", ""))
    for item in _listed_inputs(scenario):
        value, used = scenario[item.key], "yes" if item.in_use(scenario.values) else "no"
        cells: list[tuple[str, str | float]]
        if is_variable(item):
            cells = [
                (variable.name, variable.read(scenario))
                for variable in variables_of(scenario, item)
            ]
        else:
            cells = [(item.key, value if isinstance(value, str) else item.shown(value))]
        rows += [(name, cell, item.label, item.unit_shown, used) for name, cell in cells]
    return Table.from_rows(("key", "value", "label", "unit", "in_use"), rows)
