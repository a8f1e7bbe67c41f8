"""The Explore screen's analyses, each run from the settings saved in the scenario."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from popcycle_app.analysis.alternatives import alternative_in_use, held_scenarios, showing_the_same
from popcycle_app.analysis.compare import compare_scenarios
from popcycle_app.analysis.comparison_views import (
    comparison_cautions,
    comparison_tables,
    overlaid_views,
)
from popcycle_app.analysis.limit import Goal, find_limit, limit_view
from popcycle_app.analysis.rule_table import Rule
from popcycle_app.analysis.sweep import run_sweep, stepped_axis, sweep_cautions, sweep_view
from popcycle_app.analysis.tornado import tornado_view
from popcycle_app.common.errors import InputError
from popcycle_app.common.numbers import exact, round_step, tidy
from popcycle_app.common.views import View, with_cautions
from popcycle_app.engine.threads import Control
from popcycle_app.models.basin import as_shown
from popcycle_app.models.outputs import Statistic
from popcycle_app.models.registry import model_of
from popcycle_app.models.solve import available_statistics, usable_statistic
from popcycle_app.scenario.inputs import Values
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.scenario.schedules import Year
from popcycle_app.scenario.variables import Variable, find_variable, with_values

Analysis = Callable[[Scenario, Control], list[View]]


def chosen_statistic(scenario: Scenario) -> Statistic:
    if scenario["explore.result"]:
        return usable_statistic(scenario, scenario["explore.result"])
    return usual_statistic(scenario)


def usual_statistic(scenario: Scenario) -> Statistic:
    model = model_of(scenario)
    usable = [statistic.key for statistic in available_statistics(scenario)]
    return model.statistic(next(key for key in model.headline if key in usable))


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


def rule_in_use(scenario: Scenario) -> Rule:
    form = scenario["harvest.rule"]
    if form == "fixed":
        return Rule(
            f"Fixed {exact(scenario['harvest.rate_pct'])}%", "", exact(scenario["harvest.rate_pct"])
        )
    if form not in ("tiers", "sloped"):
        raise InputError(
            "the table holds fixed, tiered and sloped rules. Set others side by side on Compare"
        )
    breaks, rates = (
        " ".join(map(exact, scenario[f"harvest.{key}"])) for key in ("breaks", "rates_pct")
    )
    return Rule(f"{rates.replace(' ', '/')}%", breaks, rates)


def _variable(scenario: Scenario, prefix: str) -> Variable:
    if not scenario[f"{prefix}_input"]:
        raise InputError("Choose an input, here or by right-clicking its field on any screen.")
    return find_variable(scenario, scenario[f"{prefix}_input"])


def unused_note(scenario: Scenario, variable: Variable) -> str:
    used = variable.input.in_use(scenario.values)
    return "" if used else f"\u201c{variable.label}\u201d is not in use with the options chosen. "


def sweep_views(scenario: Scenario, control: Control) -> list[View]:
    prefixes = ["explore.sweep"] + ["explore.second"] * bool(scenario["explore.second_input"])
    axes = [
        stepped_axis(
            _variable(scenario, p), *(scenario[f"{p}_{end}"] for end in ("from", "to", "step"))
        )
        for p in prefixes
    ]
    sweep = run_sweep(scenario, axes, control, [chosen_statistic(scenario)])
    text = "".join(unused_note(scenario, axis.variable) for axis in axes)
    if len(results := sweep.found[:, 0, 0]) > 1 and (results == results[0]).all():
        (statistic,) = sweep.statistics
        label, value = statistic.label(scenario.values), statistic.shown(float(results[0]))
        text += f"\u201c{label}\u201d is {value} throughout this sweep."
    return [replace(sweep_view(sweep), text=text, cautions=sweep_cautions(sweep))]


def limit_views(scenario: Scenario, control: Control) -> list[View]:
    statistic, target = chosen_statistic(scenario), scenario["explore.target"]
    if statistic.scale > 1 and target > 100:
        raise InputError("must be a percentage from 0 to 100 for this result", "explore.target")
    relation = ">=" if scenario["explore.goal"] == "at_least" else "<="
    goal = Goal(statistic, relation, tidy(target / statistic.scale))
    ends = scenario["explore.limit_from"], scenario["explore.limit_to"]
    return [
        limit_view(find_limit(scenario, _variable(scenario, "explore.limit"), *ends, goal, control))
    ]


def tornado_views(scenario: Scenario, control: Control) -> list[View]:
    return [
        tornado_view(scenario, chosen_statistic(scenario), scenario["explore.swing_pct"], control)
    ]


def compare_views(scenario: Scenario, control: Control) -> list[View]:
    baseline, others = (held_scenarios(scenario, f"explore.{k}") for k in ("baseline", "compared"))
    if not baseline and not others:
        raise InputError(
            "Keep these inputs as an alternative and change some of them, or add an example or "
            "another file to compare."
        )
    if same := alternative_in_use(scenario):  # it is listed once, by its own name
        others.remove(same)
    alike = scenario["explore.compare_alike"]
    compared = [showing_the_same(each, scenario) for each in (*baseline, same or scenario, *others)]
    comparison = compare_scenarios(compared, control.part(0, 2), alike=alike)
    views = [*overlaid_views(comparison, control.part(1, 2)), *comparison_tables(comparison)]
    return with_cautions(views, comparison_cautions(comparison))
