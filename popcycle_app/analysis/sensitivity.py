"""With ranges: each input's share of the uncertainty in a result."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from popcycle_app.analysis.batch import evaluate_many
from popcycle_app.common.cautions import ChoiceNeededError, Remedy
from popcycle_app.common.errors import InputError, Setting
from popcycle_app.common.views import Array
from popcycle_app.engine.runner import run
from popcycle_app.engine.threads import Control
from popcycle_app.engine.variance_shares import Share, share_of
from popcycle_app.models.outputs import Statistic
from popcycle_app.models.registry import model_of
from popcycle_app.models.shared import USUAL_ITERATIONS
from popcycle_app.models.uncertain import Uncertain, with_draws
from popcycle_app.scenario.scenario import Scenario

FEWEST_ITERATIONS = 100
MOST_RERUN = 2000  # iterations whose draws are each given a deterministic run


class Ranked(NamedTuple):
    uncertain: Uncertain
    draws: Array  # by iteration
    share: Share


@dataclass(frozen=True)
class Sensitivity:
    scenario: Scenario
    statistic: Statistic
    outcomes: Array  # by iteration
    ranked: Sequence[Ranked]  # largest share first; empty if every outcome is the same


def _deterministic_runs(scenario: Scenario, statistic: Statistic, control: Control) -> Array:
    v, ranges = scenario.values, model_of(scenario).ranges(scenario.values)
    draws = np.array([each.draws(v)[:MOST_RERUN] for each in ranges]).T.tolist()

    def scenario_at(index: int) -> Scenario:
        drawn = with_draws(v, [*zip(ranges, draws[index], strict=True)])
        return replace(scenario, values=MappingProxyType(drawn))

    return evaluate_many(scenario_at, len(draws), [statistic], control)[:, 0, 0]


def _outcomes(scenario: Scenario, statistic: Statistic, control: Control) -> Array:
    """The result as each iteration has it. A chance is 1 where the thing happened, and else 0."""
    model, v = model_of(scenario), scenario.values
    if statistic.score is not None:
        tally = run(model.simulation(v), control, keep_scores=statistic.score + 1)
        return np.asarray(tally.scores[statistic.score])
    if statistic.key in (drawn := model.closed_forms_by_iteration(v)):
        return drawn[statistic.key]
    return _deterministic_runs(scenario, statistic, control)


def _one_for_each_draw(ranges: Sequence[Uncertain]) -> list[Uncertain]:
    """Ranges that are drawn together cannot be told apart, so the first stands for them all."""
    by_source: dict[int, Uncertain] = {}
    for each in ranges:
        if (first := by_source.setdefault(each.source, each)) is not each:
            by_source[each.source] = first._replace(label=f"{each.item.label}, drawn together")
    return list(by_source.values())


def require_enough_iterations(scenario: Scenario) -> None:
    if scenario["setup.iterations"] < FEWEST_ITERATIONS:
        more = Setting("setup.iterations", USUAL_ITERATIONS)
        raise ChoiceNeededError(
            f"ranking inputs by their ranges needs at least {FEWEST_ITERATIONS} iterations",
            [Remedy(f"Run {USUAL_ITERATIONS:,} iterations", {more.key: USUAL_ITERATIONS})],
            advice=[more],
        )


def find_sensitivity(scenario: Scenario, statistic: Statistic, control: Control) -> Sensitivity:
    require_enough_iterations(scenario)
    v, label = scenario.values, statistic.label(scenario.values)
    if not (statistic.exists(v) and statistic.in_use(v)):
        raise InputError(
            f"\u201c{label}\u201d has no value in this scenario; choose another result"
        )
    outcomes = _outcomes(scenario, statistic, control)
    if not np.isfinite(outcomes).all():
        raise InputError(
            f"\u201c{label}\u201d has no value, or no limit, in some simulations; choose another "
            "result"
        )
    ranked = []
    if np.ptp(outcomes) > 1e-9 * np.abs(outcomes).max():
        for each in _one_for_each_draw(model_of(scenario).ranges(v)):
            control.check()
            draws = each.draws(v)[: len(outcomes)]
            ranked.append(Ranked(each, draws, share_of(draws, outcomes)))
    ranked.sort(key=lambda each: -(each.share.estimate.value or 0))
    return Sensitivity(scenario, statistic, outcomes, ranked)
