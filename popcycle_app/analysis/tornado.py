"""What matters most: every input in use, moved down and up in turn."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from popcycle_app.analysis.batch import evaluate_many
from popcycle_app.analysis.compare import is_random
from popcycle_app.analysis.reversals import reversal
from popcycle_app.analysis.variables import Variable, all_variables, with_values
from popcycle_app.common.errors import InputError
from popcycle_app.common.numbers import brief, tidy
from popcycle_app.common.views import Chart, Column, Mark, Table, Trace, View
from popcycle_app.engine.threads import Control
from popcycle_app.models.cautions import loose_means, scenario_cautions
from popcycle_app.models.outputs import Statistic
from popcycle_app.models.solve import available_statistics
from popcycle_app.scenario.overrides import split_key
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.scenario.schedules import Year

MOST_BARS = 15
# How the run is set up and judged, and how many years things last, are not the fish's own numbers.
_SETTING = re.compile(
    r"^(setup|rebuilding|observed)\.|^basin\..*threshold|[._]years(_to_reach)?$"
    r"|^hatchery\.(least_pni|most_phos)|^passage\.dams$"
)


class Swing(NamedTuple):
    variable: Variable
    ends: list[float]  # the input, moved down and up
    results: list[float]
    swing: float


class Tornado(NamedTuple):
    statistic: Statistic
    swings: list[Swing]  # largest first
    view: View
    unmoved: float | None  # if no input moves the result, its one value


def _moved(scenario: Scenario, variable: Variable, change: float) -> float:
    """The value after the change or, where that is not allowed, after as much of it as is."""
    now, item = variable.read(scenario), variable.input
    for part in (1, 0.5, 0.25, 0.1):
        value = min(max(tidy(now + abs(now) * change * part), item.low), item.top)
        value = round(value) if item.whole else value
        try:
            with_values(scenario, (variable, value))
        except InputError:
            continue
        return value
    return now


def find_tornado(
    scenario: Scenario, statistic: Statistic, swing_pct: float, control: Control
) -> Tornado:
    """If no input moves the chosen result, its view says so and shows the number of spawners."""
    found = _tornado_of(scenario, statistic, swing_pct, control)
    if found.unmoved is None:
        return found
    said = (
        f"\u201c{statistic.label(scenario.values)}\u201d is {statistic.shown(found.unmoved)} in "
        f"this scenario, and stays so when any one input is moved by {brief(swing_pct)}%."
    )
    usual = ("mean_spawners", "average_spawners") if is_random(scenario) else ("average_spawners",)
    spawners = next(s for key in usual for s in available_statistics(scenario) if s.key == key)
    if spawners is not statistic:
        instead = _tornado_of(scenario, spawners, swing_pct, control)
        if instead.unmoved is None:
            said += f" This shows \u201c{spawners.label(scenario.values)}\u201d in its place."
            return found._replace(view=replace(instead.view, text=f"{said} {instead.view.text}"))
    return found._replace(view=replace(found.view, chart=None, text=said))


def _tornado_of(
    scenario: Scenario, statistic: Statistic, swing_pct: float, control: Control
) -> Tornado:
    in_use = [
        variable
        for variable in all_variables(scenario)
        if variable.input.in_use(scenario.values)
        and not _SETTING.search(split_key(variable.input.key)[1])
    ]
    variables = [
        variable
        for variable in in_use
        if variable.read(scenario) and not isinstance(variable.input, Year)
    ]
    ends = np.array(
        [[_moved(scenario, k, s * swing_pct / 100) for s in (-1, 1)] for k in variables]
    )

    def scenario_at(index: int) -> Scenario:
        if index == ends.size:
            return scenario
        return with_values(scenario, (variables[index // 2], float(ends.flat[index])))

    estimates = evaluate_many(scenario_at, ends.size + 1, [statistic], control)
    found, cautions = estimates[:, 0, 0], scenario_cautions(scenario)
    for k, variable in enumerate(variables):
        pair = estimates[2 * k : 2 * k + 2]
        cautions += reversal(scenario, variable, statistic, ends[k].tolist(), pair)
    if statistic.kind == "fish":
        cautions += loose_means(scenario, estimates[-1])
    if np.isnan(found[-1]):
        raise InputError("this result has no value in this scenario; choose another")
    base, results = statistic.scale * found[-1], statistic.scale * found[:-1].reshape(-1, 2)
    swing = np.ptp(np.column_stack([results, np.full(len(variables), base)]), axis=1)
    order = np.argsort(-np.nan_to_num(swing, nan=np.inf), kind="stable")
    name, shown = (
        statistic.heading(scenario.values),
        [k for k in order[:MOST_BARS] if swing[k]][::-1],
    )
    places, bases = np.arange(len(shown), dtype=np.float64), np.full(len(shown), base)
    chart = Chart(
        name,
        "",
        [
            Trace(
                f"Input {word} {brief(swing_pct)}%",
                places,
                results[shown, side],
                "bars",
                side,
                bases,
            )
            for side, word in enumerate(("down", "up"))
        ],
        [Mark("This scenario", base, "x")],
        categories=[variables[k].label for k in shown],
    )
    order = order[swing[order] != 0] if swing.any() else order
    columns = [
        Column("Input", [variables[k].heading for k in order]),
        Column("Down to", ends[order, 0], plain=True),
        Column("Up to", ends[order, 1], plain=True),
        Column("Result, down", results[order, 0]),
        Column("Result, up", results[order, 1]),
        Column("Swing", swing[order]),
    ]
    tied = [
        f"\u201c{variables[k].label}\u201d" for k in order if swing[k] >= 0.999 * swing[order[0]]
    ]
    text = f"The largest swing in \u201c{name}\u201d is from {', '.join(tied[:5])}. "
    text = text if shown and tied else ""
    text += (
        "No input is moved past its limit. Settings such as thresholds and years are left out, as "
        "are inputs that are 0 or change nothing."
    )
    view = View("What matters most", chart, Table(columns), text, cautions=cautions)
    pairs, unit = found[:-1].reshape(-1, 2).tolist(), statistic.scale
    swings = [Swing(variables[k], ends[k].tolist(), pairs[k], swing[k] / unit) for k in order]
    return Tornado(statistic, swings, view, None if swing.any() else float(found[-1]))
