"""What is the highest exploitation rate at which a cohort scenario rebuilds?"""

from dataclasses import replace

from popcycle_app.analysis.rebuilding import Rebuilding, find_rebuilding, rebuilding_view
from popcycle_app.common.references import FORD_2007
from popcycle_app.common.views import Table, View, with_cautions
from popcycle_app.models.cautions import scenario_cautions
from popcycle_app.models.cohort.model import COHORT
from popcycle_app.questions.question import Question, Record
from popcycle_app.questions.scenario.methods import SAME_DRAWS, with_model_methods
from popcycle_app.scenario.scenario import Scenario


def _record(scenario: Scenario, rebuilding: Rebuilding) -> Record:
    steps, by_rate = rebuilding.steps, rebuilding.by_rate
    return {
        "rate_pct": steps if by_rate else [scenario["harvest.rate_pct"]] * len(steps),
        "capacity": [scenario["recruitment.capacity"]] * len(steps) if by_rate else steps,
        **{key: found[:, 0] for key, found in rebuilding.found.items()},
        "rebuilding_rate_pct": rebuilding.answer if by_rate else None,
        "rebuilding_capacity": None if by_rate else rebuilding.answer,
        "binding": rebuilding.binding,
        "answer": rebuilding.sentence,
    }


def _in_terminal(views: list[View]) -> list[View]:
    """Without the intervals, so that a line fits."""
    [view] = views
    return [replace(view, table=view.table and Table(view.table.columns[:5]))]


REBUILDING = Question(
    id="rebuilding",
    title="Rebuilding",
    tab="",  # a cohort scenario's Summary screen shows it
    help="This is the highest exploitation rate that meets both of the scenario's criteria.",
    help_page="cohort.md",
    available=lambda scenario: scenario.schema is COHORT.schema,
    compute=find_rebuilding,
    views=lambda scenario, found: with_cautions(
        [rebuilding_view(found)], scenario_cautions(scenario)
    ),
    methods=lambda scenario: with_model_methods(
        scenario, f"This was repeated at each step. {SAME_DRAWS}"
    ),
    references=[FORD_2007],
    command="rebuild",
    purpose="find the rebuilding exploitation rate of a cohort scenario or .rav file",
    record=_record,
    notices=lambda scenario, _: scenario.notices,
    in_terminal=_in_terminal,
)
