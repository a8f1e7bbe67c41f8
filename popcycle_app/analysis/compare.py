"""Scenarios side by side, with paired differences from the first."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from popcycle_app.analysis.batch import each_scenario
from popcycle_app.common.errors import InputError
from popcycle_app.engine.differences import (
    paired_chances,
    paired_difference,
    paired_shares,
    unpaired_difference,
)
from popcycle_app.engine.runner import Tally
from popcycle_app.engine.summaries import Estimate
from popcycle_app.engine.threads import Control
from popcycle_app.models.outputs import Statistic
from popcycle_app.models.registry import model_of
from popcycle_app.models.solve import available_statistics, evaluate
from popcycle_app.scenario.scenario import Scenario


@dataclass(frozen=True)
class Comparison:
    scenarios: Sequence[Scenario]
    statistics: Sequence[Statistic]
    estimates: list[dict[str, Estimate]]
    differences: list[dict[str, Estimate]]  # each scenario less the first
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
    return {k for k in model_of(scenario).variation_inputs if scenario[k] not in (0, "none")}


def _like(scenario: Scenario, random: Scenario) -> Scenario:
    keys = ("setup.iterations", "setup.seed", *model_of(scenario).variation_inputs)
    return scenario.replace({key: random[key] for key in keys})


def compare_scenarios(
    scenarios: Sequence[Scenario], control: Control, *, alike: bool = False
) -> Comparison:
    """A deterministic scenario has no stochastic results to compare with those of the others."""
    _check_one_model(scenarios)
    random, lent = next(filter(is_random, scenarios), None), ""
    if alike and random is not None:
        scenarios = [_like(each, random) for each in scenarios]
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


def compare(
    scenarios: Sequence[Scenario], control: Control, wanted: Sequence[Statistic] | None = None
) -> Comparison:
    _check_one_model(scenarios)
    statistics = wanted or max(map(available_statistics, scenarios), key=len)
    rows = 1 + max(item.score or 0 for item in statistics)

    def measure(scenario: Scenario, inner: Control) -> tuple[dict[str, Estimate], Tally | None]:
        """One iteration has no chances to set beside the others'."""
        found, tally = evaluate(scenario, statistics, inner, rows)
        known = {item.key for item in available_statistics(scenario)}
        return {key: found[key] if key in known else Estimate(None) for key in found}, tally

    base, base_tally = measure(scenarios[0], control.part(0, 1000))
    estimates, differences = [base] * len(scenarios), [dict[str, Estimate]()] * len(scenarios)

    def compare_one(index: int, inner: Control) -> None:
        found, tally = measure(scenarios[index + 1], inner)
        estimates[index + 1] = found
        same = scenarios[index + 1].has_the_inputs_of(scenarios[0])
        differences[index + 1] = {
            s.key: _difference(s, found[s.key], base[s.key], tally, base_tally, same)
            for s in statistics
        }

    each_scenario(compare_one, len(scenarios) - 1, scenarios, control)
    return Comparison(scenarios, statistics, estimates, differences)


def _difference(
    statistic: Statistic,
    value: Estimate,
    base: Estimate,
    tally: Tally | None,
    base_tally: Tally | None,
    same_inputs: bool,
) -> Estimate:
    if value.value is None or base.value is None:
        return Estimate(None)
    difference, row = value.value - base.value, statistic.score
    if row is None or not tally or not base_tally or tally.iterations * base_tally.iterations == 1:
        return Estimate(difference)
    if tally.iterations != base_tally.iterations:
        return unpaired_difference(value, base)
    scores = tally.scores[row], base_tally.scores[row]
    if same_inputs or statistic.kind not in ("chance", "share"):
        return paired_difference(difference, *scores)
    paired = paired_chances if statistic.kind == "chance" else paired_shares
    return paired(difference, *scores)
