"""The input and the result that the questions about a scenario follow, and where they start."""

import math
from collections.abc import Callable
from contextlib import suppress

from popcycle_app.analysis.variables import Variable, find_variable, with_values
from popcycle_app.common.errors import InputError
from popcycle_app.common.numbers import round_step, tidy
from popcycle_app.models.basin import as_shown
from popcycle_app.models.outputs import Statistic
from popcycle_app.models.registry import model_of
from popcycle_app.models.solve import available_statistics, usable_statistic
from popcycle_app.scenario.inputs import Values
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.scenario.schedules import Year


def usual_statistic(scenario: Scenario) -> Statistic:
    model = model_of(scenario)
    usable = [statistic.key for statistic in available_statistics(scenario)]
    return model.statistic(next(key for key in model.headline if key in usable))


def usual_for_ranking(scenario: Scenario) -> Statistic:
    """With ranges it is the risk, which is what they are most often given for."""
    model = model_of(scenario)
    if model.ranges(scenario.values) and scenario["setup.iterations"] > 1:
        return model.statistic("quasi_extinction_risk")
    return usual_statistic(scenario)


def chosen_statistic(
    scenario: Scenario, usual: Callable[[Scenario], Statistic] = usual_statistic
) -> Statistic:
    if scenario["explore.result"]:
        return usable_statistic(scenario, scenario["explore.result"])
    return usual(scenario)


def suggested_range(scenario: Scenario, prefix: str, variable: Variable) -> Values:
    """Settings that vary a variable over a sensible range that the model accepts."""
    item, now = variable.input, variable.read(scenario)
    low, high = max(item.low, min(0, 2 * now)), min(item.top, 2 * abs(now) or 100)
    if item.is_percent and item.top == 100 and (now >= 20 or not now):
        high = 70 if item.key == "harvest.rate_pct" and now <= 70 else 100
    if isinstance(item, Year):
        low = scenario["setup.first_year"]
        high = low + max(scenario["setup.years"] - 1, 1)
    step = round_step((high - low) / 20, slack=0.001)
    step = max(step, 1) if item.whole else step
    step = 1 if isinstance(item, Year) and prefix == "explore.limit" else step

    def allowed(value: float) -> bool:
        try:
            return bool(with_values(scenario, (variable, value)))
        except InputError:
            return False

    steps = range(math.ceil(low / step), math.floor(high / step + 1e-9) + 1)
    values = [value for k in steps if allowed(value := tidy(k * step))] or [now]
    settings = {"input": variable.name, "from": values[0], "to": values[-1], "step": tidy(step)}
    return {
        key: value
        for name, value in settings.items()
        if (key := f"{prefix}_{name}") in scenario.values
    }


def suggested_goal(scenario: Scenario) -> Values:
    """A goal of the right kind for the chosen result."""
    statistic = chosen_statistic(scenario)
    if statistic.goal:
        goal = statistic.goal
    elif statistic.kind == "fish":
        goal = "at_least", as_shown(scenario.values).get("setup.concern_threshold") or 300
    elif statistic.kind == "ratio":
        goal = "at_least", 1
    else:
        goal = ("at_least", 80) if "above" in statistic.key else ("at_most", 5)
    return dict(zip(("explore.goal", "explore.target"), goal, strict=True))


def opening_goal(scenario: Scenario, prefix: str) -> Values:
    """A goal to start from, unless the user has begun a break-even of their own."""
    untouched = scenario["explore.target"] == scenario.schema.by_key["explore.target"].default
    fresh = prefix == "explore.limit" and untouched and not scenario["explore.limit_input"]
    return suggested_goal(scenario) if fresh else {}


def opening_settings(scenario: Scenario, prefix: str) -> Values:
    """An analysis to start from, for a tab on which nothing has been chosen yet."""
    if scenario[f"{prefix}_input"]:
        return {}
    variable = find_variable(scenario, model_of(scenario).usual_variable(scenario.values))
    settings = suggested_range(scenario, prefix, variable)
    with suppress(InputError):
        return {**settings, **opening_goal(scenario, prefix)}
    return settings


def chosen_variable(scenario: Scenario, prefix: str) -> Variable:
    if not scenario[f"{prefix}_input"]:
        raise InputError("Choose an input, here or by right-clicking its field on any screen.")
    return find_variable(scenario, scenario[f"{prefix}_input"])


def note_about(scenario: Scenario, variable: Variable) -> str:
    """What to know of an input that is being varied."""
    name, ranges = f"\u201c{variable.label}\u201d", model_of(scenario).ranges(scenario.values)
    if not variable.input.in_use(scenario.values):
        return f"{name} is not in use with the options chosen. "
    if scenario["setup.iterations"] > 1 and any(each.key == variable.name for each in ranges):
        return f"{name} is uncertain, and its draws move with it, so each value is a median. "
    return ""
