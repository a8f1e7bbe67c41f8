"""Scenarios side by side, with paired differences from the first."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from popcycle_app.analysis.batch import each_scenario
from popcycle_app.common.errors import InputError
from popcycle_app.common.views import Array
from popcycle_app.engine.differences import (
    paired_chances,
    paired_difference,
    paired_shares,
    unpaired_difference,
)
from popcycle_app.engine.summaries import Estimate, chance_estimate
from popcycle_app.engine.threads import Control
from popcycle_app.models.outputs import Statistic
from popcycle_app.models.registry import model_of
from popcycle_app.models.shared import MEAN_SPAWNERS
from popcycle_app.models.solve import available_statistics, evaluate
from popcycle_app.models.uncertain import DRAWN_TOGETHER, ranges_lent
from popcycle_app.scenario.ranges import RANGE
from popcycle_app.scenario.scenario import Scenario

_SAME_NUMBER = 1e-9  # of the base's spawners; a smaller difference is rounding


class Contest(NamedTuple):
    """The chances that a scenario has more spawners than the base over a run, and just as many."""

    more: Estimate
    same: float


class _Measured(NamedTuple):
    estimates: dict[str, Estimate]
    outcomes: dict[str, Array]  # by iteration, for the statistics that are their means


@dataclass(frozen=True)
class Comparison:
    scenarios: Sequence[Scenario]
    statistics: Sequence[Statistic]
    estimates: list[dict[str, Estimate]]
    differences: list[dict[str, Estimate]]  # each scenario less the first
    contests: Sequence[Contest | None] = ()  # of each with the first, if they meet the same draws
    lent: str = ""  # the title of the scenario whose variation others were given
    labels: Sequence[str] = ()  # in place of the titles

    @property
    def names(self) -> list[str]:
        titles = self.labels or [scenario["title"] or "Untitled" for scenario in self.scenarios]
        times = Counter(titles)
        return [t if times[t] == 1 else f"{t} ({n})" for n, t in enumerate(titles, 1)]


def check_comparable(base: Scenario, other: Scenario) -> None:
    if other.schema is not base.schema:
        raise InputError(
            f"only scenarios of one model can be compared: {base.schema.name} and "
            f"{other.schema.name} have different inputs and results"
        )


def _check_one_model(scenarios: Sequence[Scenario]) -> None:
    for other in scenarios:
        check_comparable(scenarios[0], other)


def is_random(scenario: Scenario) -> bool:
    return bool(scenario["setup.iterations"] > 1 and model_of(scenario).varies(scenario.values))


def sources_of_variation(scenario: Scenario) -> set[str]:
    model = model_of(scenario)
    by_year = {key for key in model.variation_inputs if scenario[key] not in (0, "none")}
    return by_year | {prefix + RANGE + key for prefix, key in _streams(scenario)}


def _streams(scenario: Scenario) -> dict[tuple[str, str], int]:
    """Of the draws from ranges, by population and input."""
    ranges = model_of(scenario).ranges(scenario.values)
    return {(prefix, each.item.key): each.source for each in ranges for prefix in each.populations}


def draws_differ(scenario: Scenario, base: Scenario) -> bool:
    """A population's own range has other draws than the one that it shares in the other."""
    streams = _streams(base)
    return any(streams.get(whose, own) != own for whose, own in _streams(scenario).items())


def _like(scenario: Scenario, random: Scenario, everyone: Sequence[Scenario]) -> Scenario:
    """An input that has a range anywhere gets one here too, unless it has its own."""
    model = model_of(scenario)
    for other in everyone:
        scenario = scenario.replace(ranges_lent(scenario.values, model.ranges(other.values)))
    keys = ("setup.iterations", "setup.seed", *model.variation_inputs)
    taken = {key: random[key] for key in keys}
    for key in (key for key in keys if RANGE + key in scenario):  # such as the range of a CV
        taken[RANGE + key] = random[RANGE + key]
    return scenario.replace(taken)


def compare_scenarios(
    scenarios: Sequence[Scenario], control: Control, *, alike: bool = False
) -> Comparison:
    """A deterministic scenario has no stochastic results to compare with those of the others."""
    _check_one_model(scenarios)
    random, lent = next(filter(is_random, scenarios), None), ""
    if alike and random is not None:
        scenarios = [_like(each, random, scenarios) for each in scenarios]
        if any(draws_differ(each, scenarios[0]) for each in scenarios):
            scenarios = [each.replace({DRAWN_TOGETHER: True}) for each in scenarios]
        lent = random["title"] or "Untitled"
    found = replace(compare(scenarios, control), lent=lent)
    if random is not None:
        blank = {item.key: Estimate(None) for item in model_of(random).stochastic}
        for place, scenario in enumerate(scenarios):
            if not is_random(scenario):
                found.estimates[place] = found.estimates[place] | blank
            if place and not (is_random(scenario) and is_random(scenarios[0])):
                found.differences[place] = found.differences[place] | blank
    return found


def _measure(scenario: Scenario, statistics: Sequence[Statistic], control: Control) -> _Measured:
    """One iteration has no chances to set beside the others'."""
    rows = 1 + max(item.score or 0 for item in statistics)
    found, tally = evaluate(scenario, statistics, control, rows)
    known = {item.key for item in available_statistics(scenario)}
    outcomes = {s.key: tally.scores[s.score] for s in statistics if tally and s.score is not None}
    drawn = model_of(scenario).closed_forms_by_iteration(scenario.values)
    outcomes |= {s.key: drawn[s.key] for s in statistics if s.of_draws and drawn}
    return _Measured({k: found[k] if k in known else Estimate(None) for k in found}, outcomes)


def compare(
    scenarios: Sequence[Scenario], control: Control, wanted: Sequence[Statistic] | None = None
) -> Comparison:
    _check_one_model(scenarios)
    statistics, count = wanted or max(map(available_statistics, scenarios), key=len), len(scenarios)
    base = _measure(scenarios[0], statistics, control.part(0, 1000))
    estimates, differences = [base.estimates] * count, [dict[str, Estimate]()] * count
    contests: list[Contest | None] = [None] * count

    def compare_one(index: int, inner: Control) -> None:
        scenario = scenarios[place := index + 1]
        own, same = _measure(scenario, statistics, inner), scenario.has_the_inputs_of(scenarios[0])
        estimates[place] = own.estimates
        differences[place] = {s.key: _difference(s, own, base, same) for s in statistics}
        if MEAN_SPAWNERS in statistics and meet_the_same_draws(scenario, scenarios[0]):
            contests[place] = _contest(*(each.outcomes[MEAN_SPAWNERS.key] for each in (own, base)))

    each_scenario(compare_one, count - 1, scenarios, control)
    return Comparison(scenarios, statistics, estimates, differences, contests)


def meet_the_same_draws(scenario: Scenario, base: Scenario) -> bool:
    same = scenario["setup.seed"] == base["setup.seed"] and not draws_differ(scenario, base)
    return same and is_random(scenario) and is_random(base)


def _contest(spawners: Array, base: Array) -> Contest:
    """An iteration's draws do not depend on how many there are, so the first ones are shared."""
    count = min(len(spawners), len(base))
    gain, rounding = spawners[:count] - base[:count], _SAME_NUMBER * base[:count]
    more, same = float(np.mean(gain > rounding)), float(np.mean(np.abs(gain) <= rounding))
    return Contest(chance_estimate(more, count), same)


def _difference(
    statistic: Statistic, own: _Measured, base: _Measured, same_inputs: bool
) -> Estimate:
    key = statistic.key
    value, base_value = own.estimates[key].value, base.estimates[key].value
    if value is None or base_value is None:
        return Estimate(None)
    difference = value - base_value
    if key not in own.outcomes or len(own.outcomes[key]) == len(base.outcomes[key]) == 1:
        return Estimate(difference)
    outcomes = own.outcomes[key], base.outcomes[key]
    if len(outcomes[0]) != len(outcomes[1]):
        return unpaired_difference(own.estimates[key], base.estimates[key])
    if same_inputs or statistic.kind not in ("chance", "share"):
        return paired_difference(difference, *outcomes)
    paired = paired_chances if statistic.kind == "chance" else paired_shares
    return paired(difference, *outcomes)
