"""Which inputs move a result the most? With ranges, which are the most worth measuring?"""

from dataclasses import replace
from typing import NamedTuple

from popcycle_app.analysis.sensitivity import (
    MOST_RERUN,
    Sensitivity,
    find_sensitivity,
    require_enough_iterations,
)
from popcycle_app.analysis.sensitivity_views import sensitivity_views
from popcycle_app.analysis.tornado import Tornado, find_tornado
from popcycle_app.common.errors import InputError
from popcycle_app.common.numbers import brief
from popcycle_app.common.references import ESCHENBACH_1992, SALTELLI_2008
from popcycle_app.common.views import View
from popcycle_app.engine.threads import Control
from popcycle_app.models.registry import model_of
from popcycle_app.models.shared import MEAN_SPAWNERS
from popcycle_app.questions.question import Question, Record
from popcycle_app.questions.scenario.choices import chosen_statistic, usual_for_ranking
from popcycle_app.questions.scenario.methods import SAME_DRAWS, with_model_methods
from popcycle_app.scenario.layout import Panel
from popcycle_app.scenario.scenario import Scenario


class _Ranking(NamedTuple):
    asked: Sensitivity
    shown: Sensitivity  # mean spawners, where the result that was asked for never varies


def _rank(scenario: Scenario, control: Control) -> _Ranking:
    require_enough_iterations(scenario)
    asked = find_sensitivity(scenario, chosen_statistic(scenario, usual_for_ranking), control)
    shown = asked if asked.ranked else find_sensitivity(scenario, MEAN_SPAWNERS, control)
    if not shown.ranked:
        raise InputError("every simulation gives the same spawners, so there is nothing to rank")
    return _Ranking(asked, shown)


def _ranking_views(scenario: Scenario, ranking: _Ranking) -> list[View]:
    (first, *rest), asked = sensitivity_views(ranking.shown), ranking.asked
    if ranking.shown is not asked:
        text = (
            f"\u201c{asked.statistic.label(scenario.values)}\u201d is "
            f"{asked.statistic.shown(float(asked.outcomes[0]))} whatever is drawn, so this ranks "
            "the inputs by mean spawners."
        )
        first = replace(first, text=f"{text} {first.text}")
    return [first, *rest]


def _ranking_record(scenario: Scenario, ranking: _Ranking) -> Record:
    """Of the result that was asked for. If it never varies, no input has a share in it."""
    asked, always = ranking.asked, float(ranking.asked.outcomes[0])
    rows = [
        {
            "key": uncertain.key,
            "share": share.estimate.value,
            "interval": [share.estimate.low, share.estimate.high],
            "lowest_fifth": share.lowest_fifth,
            "highest_fifth": share.highest_fifth,
        }
        for uncertain, _, share in asked.ranked
    ] or [
        {
            "key": uncertain.key, "share": 0.0, "interval": None, "lowest_fifth": always,
            "highest_fifth": always,
        }
        for uncertain in model_of(scenario).ranges(scenario.values)
    ]  # fmt: skip
    answer = _ranking_views(scenario, ranking)[0].text
    return {"result": asked.statistic.key, "rows": rows, "answer": answer}


_WITH_RANGES = Question(
    id="what_to_measure",
    title="What matters most",
    tab="",
    help="Inputs that have ranges are ranked by their share of the uncertainty in the result. "
    "Measuring the first would narrow it the most.",
    help_page="explore.md#what-matters-most",
    panels=[Panel("What matters most", ("explore.result",))],
    compute=_rank,
    views=_ranking_views,
    methods=lambda scenario: with_model_methods(
        scenario,
        "An input's share is its first-order sensitivity index (Saltelli et al. 2008): the "
        "variance of the result's mean given that input, over the result's variance. It was "
        "estimated from straight lines through equal bins of the simulations, less what noise "
        "alone explains. A deterministic result was worked out again for each simulation's draws"
        f" (the first {MOST_RERUN:,}, unless it has a closed form).",
    ),
    references=[SALTELLI_2008],
    record=_ranking_record,
    notices=lambda scenario, _: scenario.notices,
    in_terminal=lambda views: views[:1],
)


def _tornado_record(_: Scenario, tornado: Tornado) -> Record:
    rows = [
        {
            "key": each.variable.name, "share": None, "down": each.ends[0], "up": each.ends[1],
            "result_down": each.results[0], "result_up": each.results[1], "swing": each.swing,
        }
        for each in tornado.swings
    ]  # fmt: skip
    return {"result": tornado.statistic.key, "rows": rows, "answer": tornado.view.text}


WHAT_MATTERS_MOST = Question(
    id="what_matters_most",
    title="What matters most",
    tab="What matters most",
    help="Each input in use is moved down and up by this share of its own value, one at a time. "
    "Longer bars matter more.",
    help_page="explore.md#what-matters-most",
    panels=[Panel("What matters most", ("explore.result", "explore.swing_pct"))],
    replaced_by=lambda scenario: (
        _WITH_RANGES if model_of(scenario).ranges(scenario.values) else None
    ),
    compute=lambda scenario, control: find_tornado(
        scenario, chosen_statistic(scenario), scenario["explore.swing_pct"], control
    ),
    views=lambda _, tornado: [tornado.view],
    methods=lambda scenario: with_model_methods(
        scenario,
        f"Each input in use was moved down and up by {brief(scenario['explore.swing_pct'])}% of "
        f"its value, one at a time and no further than its limits. {SAME_DRAWS}",
    ),
    references=[ESCHENBACH_1992],
    command="sensitivity",
    purpose="rank the inputs by how much they matter",
    record=_tornado_record,
    notices=lambda scenario, _: scenario.notices,
)
