"""Everything that the result screens and the printed summary show for one scenario."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from popcycle_app.analysis.alternatives import held_scenarios, showing_the_same
from popcycle_app.analysis.rebuilding import find_rebuilding, rebuilding_view
from popcycle_app.common.errors import InputError
from popcycle_app.common.views import Mark, View, lines_view
from popcycle_app.engine.threads import Control
from popcycle_app.models.cohort.model import COHORT
from popcycle_app.models.registry import model_of
from popcycle_app.models.results import Result
from popcycle_app.models.shared_views import FAN_VIEW, SPAWNERS_VIEW, spread_views
from popcycle_app.models.solve import solve
from popcycle_app.scenario.scenario import Scenario

_DETERMINISTIC = "deterministic baseline"  # the id of a stand-in for its range of simulations


@dataclass(frozen=True)
class Findings:
    result: Result
    summary: Sequence[View]
    deterministic: Sequence[View]
    stochastic: Sequence[View]  # empty when nothing is random
    headline: tuple[str, str] | None = None  # an answer that outranks the statistics: name, value
    baseline: "Findings | None" = None


def examine(scenario: Scenario, control: Control, previous: Findings | None = None) -> Findings:
    """`previous` spares solving an unchanged baseline again."""
    findings = _examine_alone(scenario, control)
    held = [s for s in held_scenarios(scenario, "explore.baseline") if s.schema is scenario.schema]
    if not held:
        return findings
    try:
        held = [showing_the_same(held[0], scenario)]
    except InputError:  # the baseline lacks this population
        return findings
    base = previous.baseline if previous else None
    if base is None or base.result.scenario != held[0]:
        base = _examine_alone(held[0], control)
    earlier = {v.id or v.title: v for v in (*base.summary, *base.deterministic, *base.stochastic)}
    if FAN_VIEW not in earlier:  # one deterministic run, which is not a median
        steady = lines_view("", base.result.years, "", base.result.columns("spawners"))
        earlier[FAN_VIEW] = replace(steady, id=_DETERMINISTIC)
    if findings.result.populations and not base.result.populations:  # it has no stacked plot
        earlier[findings.summary[0].title] = earlier[SPAWNERS_VIEW]
    summary, deterministic, stochastic = (
        [_with_ghost(view, earlier.get(view.id or view.title)) for view in views]
        for views in (findings.summary, findings.deterministic, findings.stochastic)
    )
    return Findings(findings.result, summary, deterministic, stochastic, findings.headline, base)


def _examine_alone(scenario: Scenario, control: Control) -> Findings:
    rebuilds = scenario.schema is COHORT.schema
    result = solve(scenario, control.part(0, 50) if rebuilds else control)
    summary, deterministic, own = model_of(scenario).views(result)
    stochastic = []
    if result.spread and result.is_random:
        stochastic = [*spread_views(result, result.spread), *own]
        fan, risk = stochastic[0], stochastic[2]
        about_risk = result.model.statistic(result.model.headline[0]).kind == "chance"
        if about_risk:
            summary = [fan, risk, *own, *summary]
        elif result.over_ranges and not result.populations:  # one line would hide the ranges
            summary = [fan, *summary]
        else:
            summary = [*summary, fan]
    if marks := result.model.year_marks(scenario.values):
        summary, deterministic, stochastic = (
            [_with_marks(view, marks) for view in views]
            for views in (summary, deterministic, stochastic)
        )
    if not rebuilds:
        return Findings(result, summary, deterministic, stochastic)
    found = find_rebuilding(scenario, control)
    summary = [rebuilding_view(found), *summary]
    return Findings(result, summary, deterministic, stochastic, found.headline)


def _with_marks(view: View, marks: Sequence[Mark]) -> View:
    if not (view.chart and view.chart.by_year):
        return view
    return replace(view, chart=replace(view.chart, marks=[*view.chart.marks, *marks]))


def _with_ghost(view: View, earlier: View | None) -> View:
    if not (
        view.chart and earlier and earlier.chart and earlier.chart.x_label == view.chart.x_label
    ):
        return view
    name = "Baseline, deterministic" if earlier.id == _DETERMINISTIC else "Baseline"
    ghosts = [
        replace(trace, name=name, style="ghost")
        for trace in earlier.chart.traces
        if trace.style in ("line", "bars")
    ]
    main = [ghost for ghost in ghosts if ghost.color == 0][:1] or ghosts[:1]
    return replace(view, chart=replace(view.chart, traces=[*view.chart.traces, *main]))
