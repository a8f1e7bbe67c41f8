"""How do several scenarios differ in their results?"""

from collections.abc import Sequence
from typing import NamedTuple

from popcycle_app.analysis.alternatives import alternative_in_use, held_scenarios, showing_the_same
from popcycle_app.analysis.compare import Comparison, compare_scenarios, is_random
from popcycle_app.analysis.comparison_views import (
    comparison_cautions,
    comparison_tables,
    overlaid_views,
)
from popcycle_app.common.errors import InputError
from popcycle_app.common.references import TANGO_1998
from popcycle_app.common.views import View, with_cautions
from popcycle_app.engine.summaries import with_intervals
from popcycle_app.engine.threads import Control
from popcycle_app.models.registry import model_of
from popcycle_app.models.wording import uncertainty_included
from popcycle_app.questions.question import Question, Record
from popcycle_app.scenario.layout import Panel
from popcycle_app.scenario.scenario import Scenario


class Compared(NamedTuple):
    comparison: Comparison
    overlaid: Sequence[View] = ()  # these take a further solve of each scenario


def _compute(scenario: Scenario, control: Control) -> Compared:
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
    return Compared(comparison, overlaid_views(comparison, control.part(1, 2)))


def _views(_: Scenario, compared: Compared) -> list[View]:
    views = [*compared.overlaid, *comparison_tables(compared.comparison)]
    return with_cautions(views, comparison_cautions(compared.comparison))


def _record(_: Scenario, compared: Compared) -> Record:
    comparison = compared.comparison
    rows = [
        {
            "title": scenario["title"],
            **with_intervals(found),
            "differences": with_intervals(changes) if changes else None,
            "beats_base": contest and contest.more.value,
            "beats_base_interval": contest and [contest.more.low, contest.more.high],
        }
        for scenario, found, changes, contest in zip(
            comparison.scenarios,
            comparison.estimates,
            comparison.differences,
            comparison.contests,
            strict=True,
        )
    ]
    return {"rows": rows}


def _methods(scenario: Scenario) -> str:
    model, v = model_of(scenario), scenario.values
    return (
        "Each scenario was solved with its own inputs. Differences from the first are paired by "
        "iteration where both have as many, with Tango's score intervals for chances. Where the "
        "seeds are the same, the chance of doing better is the share of such pairs that have more "
        f"spawners over the run. These are the methods of the open one. {model.methods(v)} "
        + (uncertainty_included(model, v) if is_random(scenario) else "")
    )


COMPARISON = Question(
    id="comparison",
    title="Comparison",
    tab="Compare",
    help="Alternatives are saved in this file. A baseline is too, and stays, dotted, on the "
    "results plots while you change inputs.",
    help_page="explore.md#compare",
    panels=[Panel("Variation", ("explore.compare_alike",))],
    compute=_compute,
    views=_views,
    methods=_methods,
    references=[TANGO_1998],
    command="compare",
    purpose="set scenarios side by side",
    record=_record,
)
