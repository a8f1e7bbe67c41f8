"""What value of an input just meets a goal?"""

from dataclasses import replace

from popcycle_app.analysis.limit import Goal, Limit, find_limit, limit_view
from popcycle_app.common.errors import InputError
from popcycle_app.common.numbers import tidy
from popcycle_app.common.references import WILSON_1927
from popcycle_app.common.views import View
from popcycle_app.engine.threads import Control
from popcycle_app.models.uncertain import ranges_following
from popcycle_app.questions.question import Question, Record
from popcycle_app.questions.scenario.choices import chosen_statistic, chosen_variable, note_about
from popcycle_app.questions.scenario.methods import SAME_DRAWS, with_model_methods
from popcycle_app.scenario.ranges import range_key
from popcycle_app.scenario.scenario import Scenario


def _compute(scenario: Scenario, control: Control) -> Limit:
    statistic, target = chosen_statistic(scenario), scenario["explore.target"]
    if statistic.scale > 1 and target > 100:
        raise InputError("must be a percentage from 0 to 100 for this result", "explore.target")
    relation = ">=" if scenario["explore.goal"] == "at_least" else "<="
    goal = Goal(statistic, relation, tidy(target / statistic.scale))
    ends = scenario["explore.limit_from"], scenario["explore.limit_to"]
    return find_limit(scenario, chosen_variable(scenario, "explore.limit"), *ends, goal, control)


def _views(scenario: Scenario, limit: Limit) -> list[View]:
    view, variable = limit_view(limit), limit.scan.axes[0].variable
    note = note_about(scenario, variable)
    if limit.crossings and not variable.place and scenario["setup.iterations"] > 1:
        moved = ranges_following(scenario, variable.name, limit.crossings[0].value)
        if ends := moved.get(range_key(variable.name)):
            low, high = (variable.shown(float(f"{end:.3g}")) for end in ends)
            note += f"To get the same result in the scenario, enter its range too: {low} to {high}."
    return [replace(view, text=f"{view.text} {note}".strip())]


def _record(_: Scenario, limit: Limit) -> Record:
    first = limit.crossings[0] if limit.crossings else None
    return {
        "value": first.value if first else None,
        "interval": [first.low, first.high] if first and limit.random else None,
        "values": [crossing.value for crossing in limit.crossings],
        "answer": limit.sentence,
    }


BREAK_EVEN = Question(
    id="break_even",
    title="Break-even",
    tab="Break-even",
    help="For example, find the smolt passage that keeps average spawners at 300 or more, or the "
    "harvest rate that keeps risk at 5% or less.",
    help_page="explore.md#break-even",
    compute=_compute,
    views=_views,
    methods=lambda scenario: with_model_methods(
        scenario,
        "The input's range was scanned at even steps, and each value at which the goal is gained "
        f"or lost was then narrowed by bisection. {SAME_DRAWS} Intervals of chances are Wilson's.",
    ),
    references=[WILSON_1927],
    command="limit",
    purpose="find an input's break-even value",
    record=_record,
)
