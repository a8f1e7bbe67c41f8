"""Break-even values: where in an input's range a result just meets its goal."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from popcycle_app.analysis.batch import as_estimate
from popcycle_app.analysis.compare import is_random
from popcycle_app.analysis.sweep import Sweep, listed_axis, run_sweep, sweep_cautions, sweep_view
from popcycle_app.analysis.variables import Variable, find_variable, with_values
from popcycle_app.common.errors import InputError, quoted
from popcycle_app.common.labels import inside_sentence
from popcycle_app.common.numbers import MISSING, read_number, tidy
from popcycle_app.common.views import Mark, View
from popcycle_app.engine.summaries import Estimate
from popcycle_app.engine.threads import Control
from popcycle_app.models.outputs import Statistic
from popcycle_app.models.registry import model_of
from popcycle_app.models.solve import evaluate, usable_statistic
from popcycle_app.scenario.overrides import value_in
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.scenario.schedules import SECTION

SCAN_POINTS, _FEW_WHOLE_VALUES = 41, 60


class Goal(NamedTuple):
    statistic: Statistic
    relation: str  # <, <=, > or >=
    target: float

    def can_judge(self, value: float | None) -> bool:
        """A run without a limit is larger than any target. A PNI without fish is nothing."""
        return value is not None or self.statistic.absent != MISSING

    def met_by(self, value: float | None) -> bool:
        if not self.can_judge(value):
            return False
        value = math.inf if value is None else value
        if value == self.target:
            return self.relation.endswith("=")
        return (value < self.target) == self.relation.startswith("<")

    def wording(self, scenario: Scenario) -> str:
        side = {"<": "under", "<=": "at or under", ">": "above", ">=": "at or above"}
        label = self.statistic.label(scenario.values)
        return f"\u201c{label}\u201d {side[self.relation]} {self.statistic.shown(self.target)}"


def read_goal(scenario: Scenario, text: str) -> Goal:
    found = re.fullmatch(r"\s*([\w.]+)\s*([<>]=?)\s*([^%]+?)\s*(%?)\s*", text)
    target = read_number(found[3], ".") if found else None
    if found is None or target is None:
        raise InputError(f"a goal is written like 'mean_spawners>=300', not {quoted(text)}")
    statistic = usable_statistic(scenario, found[1].lower().rpartition(".")[2])
    if found[4] and statistic.kind in ("fish", "ratio"):
        raise InputError(f"{statistic.key} is not a percentage")
    target = tidy(target / statistic.scale) if found[4] else target
    if statistic.scale > 1 and not 0 <= target <= 1:
        raise InputError(f"{statistic.key} runs from 0 to 1: write 0.05 or 5%, not {found[3]}")
    return Goal(statistic, found[2], target)


class Crossing(NamedTuple):
    value: float  # on the side where the goal is met
    met_above: bool
    low: float | None  # None: beyond the range, or nothing random
    high: float | None


@dataclass(frozen=True)
class Limit:
    scan: Sweep
    goal: Goal
    crossings: list[Crossing]
    met_at_start: bool
    random: bool
    has_gaps: bool  # in part of the range, the result has no value

    @property
    def sentence(self) -> str:
        gaps = " Where the result has no value, the goal is not judged."
        scenario, answer = self.scan.scenario, self._answer()
        if is_random(scenario) and self.goal.statistic in model_of(scenario).deterministic:
            answer = f"In the deterministic run, {answer[0].lower()}{answer[1:]}"
        return answer + (gaps if self.has_gaps else "")

    def _answer(self) -> str:
        variable, values = self.scan.axes[0]
        goal = self.goal.wording(self.scan.scenario)
        span = f"from {variable.shown(values[0])} to {variable.shown(values[-1])}"
        if not self.crossings:
            how = "Every" if self.met_at_start else "No"
            what = (
                f"\u201c{variable.label}\u201d"
                if variable.place
                else inside_sentence(variable.label)
            )
            return f"{how} value of {what} {span} keeps {goal}: this range holds no break-even."

        def shown(value: float | None) -> str:
            if value is None:
                return "the end of the range"
            return variable.shown(value if variable.input.whole else float(f"{value:.4g}"))

        def limit_of(crossing: Crossing, above: str = "at least", below: str = "at most") -> str:
            text = f"{above if crossing.met_above else below} {shown(crossing.value)}"
            if self.random:
                ends = f"{shown(crossing.low)} to {shown(crossing.high)}"
                text += f" (95% Monte Carlo interval: {ends})"
            return text

        parts = [limit_of(crossing) for crossing in self.crossings]
        if len(parts) == 1 and variable.in_schedule and variable.place[1] == 0:
            when = limit_of(self.crossings[0], "no sooner than", "by")
            name = inside_sentence(variable.own_label or variable.input.label)
            which = f"change {variable.place[0] + 1}"
            pairs = value_in(self.scan.scenario.values, variable.input.key)
            if len(pairs) == 1:
                key = variable.input.key.replace(SECTION, "")
                which = f"the change to {find_variable(self.scan.scenario, key).shown(pairs[0][1])}"
            return f"To keep {goal}, {which} in {name} must come {when}."
        if len(parts) == 1:
            return f"To keep {goal}, {inside_sentence(variable.label)} must be {parts[0]}."
        return (
            f"There is more than one answer {span}. To keep {goal}, "
            f"{inside_sentence(variable.label)} has {len(parts)} limits: {'; '.join(parts)}."
        )


def find_limit(
    scenario: Scenario, variable: Variable, low: float, high: float, goal: Goal, control: Control
) -> Limit:
    """Scan the range, then halve each interval in which the goal is gained or lost."""
    if variable.input.clean_one(low) >= variable.input.clean_one(high):
        raise InputError(
            "needs a range that runs from a lower value to a higher one", variable.name
        )
    every_one = variable.input.whole and high - low <= _FEW_WHOLE_VALUES
    grid = np.arange(low, high + 1) if every_one else np.linspace(low, high, SCAN_POINTS)
    points = np.unique(grid.round() if variable.input.whole else [tidy(x) for x in grid]).tolist()
    scan = run_sweep(
        scenario, [listed_axis(variable, points)], control.part(0, 2), [goal.statistic]
    )
    scanned = dict(zip(points, map(as_estimate, scan.found[:, 0]), strict=True))
    random = any(e.low is not None and e.low != e.high for e in scanned.values())
    precision = 1 if variable.input.whole else (high - low) * (1e-6 if random else 1e-11)
    refined: list[float] = []

    @cache
    def estimate(x: float) -> Estimate:
        if x in scanned:
            return scanned[x]
        refined.append(x)
        control.report(1 - 0.5 * 0.95 ** len(refined))
        quiet = replace(control, on_progress=None)
        control.check()
        return evaluate(with_values(scenario, (variable, x)), [goal.statistic], quiet)[0][
            goal.statistic.key
        ]

    def judged(x: float) -> bool:
        return goal.can_judge(estimate(x).value)

    # Where the result starts or stops having a value, the last place that has one stands in.
    brinks = [
        _halve(judged, a, b, precision, variable.input.whole)
        for a, b in pairwise(points)
        if judged(a) != judged(b)
    ]
    if not (points := sorted({*filter(judged, points), *brinks})):
        label = goal.statistic.label(scenario.values)
        raise InputError(f"\u201c{label}\u201d has no value in this range; choose another result")

    def edges(part: int, near: float | None = None) -> list[tuple[float, bool]]:
        """Where the value (0), or the low (1) or high (2) end of its interval, meets the goal."""

        def met(x: float) -> bool:
            return goal.met_by(estimate(x)[part])

        gaps = [(a, b) for a, b in pairwise(points) if met(a) != met(b)]
        if near is not None:
            gaps = sorted(gaps, key=lambda gap: abs(sum(gap) / 2 - near))[:1]
        return [(_halve(met, a, b, precision, variable.input.whole), met(b)) for a, b in gaps]

    crossings = []
    for value, met_above in edges(0):
        ends = [x for part in (1, 2) if random for x, _ in edges(part, value)]
        below, above = [x for x in ends if x <= value], [x for x in ends if x >= value]
        crossings.append(
            Crossing(value, met_above, min(below, default=None), max(above, default=None))
        )
    return Limit(
        scan, goal, crossings, goal.met_by(estimate(points[0]).value), random, bool(brinks)
    )


def _halve(
    met: Callable[[float], bool], a: float, b: float, precision: float, whole: bool
) -> float:
    good, bad = (a, b) if met(a) else (b, a)
    while abs(good - bad) > precision:
        middle = (good + bad) // 2 if whole else (good + bad) / 2
        if middle in (good, bad):
            break
        good, bad = (middle, bad) if met(middle) else (good, middle)
    return good


def _where_it_ends(limit: Limit) -> str:
    """An average takes in the first years, whose releases can hide a much smaller lasting run."""
    if len(limit.crossings) != 1 or limit.goal.statistic.key not in (
        "average_spawners",
        "mean_spawners",
    ):
        return ""
    scenario = with_values(
        limit.scan.scenario, (limit.scan.axes[0].variable, limit.crossings[0].value)
    )
    ending = usable_statistic(scenario, "ending_spawners")
    value = evaluate(scenario, [ending], Control())[0][ending.key].value
    return (
        f" That is an average over all years: the deterministic run ends at {ending.shown(value)}."
    )


def limit_view(limit: Limit) -> View:
    view = sweep_view(limit.scan)
    assert view.chart is not None
    marks = [mark for mark in view.chart.marks if mark.name != "This scenario"]
    marks += [Mark("Goal", limit.goal.target * limit.goal.statistic.scale, color=1)]
    marks += [Mark("Break-even", crossing.value, "x", 2) for crossing in limit.crossings]
    text = limit.sentence + _where_it_ends(limit)
    chart, cautions = replace(view.chart, marks=marks), sweep_cautions(limit.scan)
    return View("Break-even", chart, view.table, text, is_answer=True, cautions=cautions)
