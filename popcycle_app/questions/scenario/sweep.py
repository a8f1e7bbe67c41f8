"""How does a result change as one or two inputs are stepped over their ranges?"""

from dataclasses import replace

from popcycle_app.analysis.sweep import (
    Axis,
    Sweep,
    run_sweep,
    stepped_axis,
    sweep_cautions,
    sweep_view,
)
from popcycle_app.common.references import WILSON_1927
from popcycle_app.common.views import View
from popcycle_app.engine.threads import Control
from popcycle_app.questions.question import Question
from popcycle_app.questions.scenario.choices import chosen_statistic, chosen_variable, note_about
from popcycle_app.questions.scenario.methods import SAME_DRAWS, with_model_methods
from popcycle_app.scenario.scenario import Scenario


def _compute(scenario: Scenario, control: Control) -> Sweep:
    axes: list[Axis] = []
    for prefix in ("explore.sweep", "explore.second"):
        if not axes or scenario[f"{prefix}_input"]:
            ends = (scenario[f"{prefix}_{end}"] for end in ("from", "to", "step"))
            axes.append(stepped_axis(chosen_variable(scenario, prefix), *ends))
    return run_sweep(scenario, axes, control, [chosen_statistic(scenario)])


def _views(scenario: Scenario, sweep: Sweep) -> list[View]:
    text = "".join(note_about(scenario, axis.variable) for axis in sweep.axes)
    if len(results := sweep.found[:, 0, 0]) > 1 and (results == results[0]).all():
        (statistic,) = sweep.statistics
        label, value = statistic.label(scenario.values), statistic.shown(float(results[0]))
        text += f"\u201c{label}\u201d is {value} throughout this sweep."
    return [replace(sweep_view(sweep), text=text, cautions=sweep_cautions(sweep))]


SWEEP = Question(
    id="sweep",
    title="Sweep",
    tab="Sweep",
    help="Click a point, or double-click a row, to put its values into the scenario. Undo takes "
    "them out again.",
    help_page="explore.md#sweep",
    compute=_compute,
    views=_views,
    methods=lambda scenario: with_model_methods(
        scenario,
        "This was repeated at each value of the swept inputs, with all others unchanged. "
        f"{SAME_DRAWS} Intervals of chances are Wilson's.",
    ),
    references=[WILSON_1927],
    command="sweep",
    purpose="step inputs over ranges",
    record=lambda _, sweep: {"rows": sweep.rows()},
)
