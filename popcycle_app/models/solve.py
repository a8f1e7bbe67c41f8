"""Solving a scenario, whatever its model: in full, or for chosen statistics alone."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from popcycle_app.common.cautions import Caution
from popcycle_app.common.errors import InputError
from popcycle_app.common.views import Array
from popcycle_app.engine import summaries
from popcycle_app.engine.parameters import CEILING
from popcycle_app.engine.runner import Tally, run
from popcycle_app.engine.summaries import Estimate
from popcycle_app.engine.threads import Control
from popcycle_app.models.cautions import loose_means, scenario_cautions
from popcycle_app.models.model import Model
from popcycle_app.models.outputs import ENDING, YEARS_SINCE_EXTINCTION, Series, Statistic
from popcycle_app.models.registry import model_of
from popcycle_app.models.results import OVER_RANGES, Result, Spread
from popcycle_app.models.shared import MEDIAN_SPAWNERS
from popcycle_app.scenario.scenario import Scenario

SAMPLE_RUNS = 5
_NO_LIMIT = Caution(
    "The population grows without limit. Numbers are held near 1e+100 and mean nothing; give it a "
    "capacity."
)


def _not_all_kept(kept: int) -> Caution:
    return Caution(
        f"To save memory, yearly percentiles and the median use the first {kept:,} iterations. "
        "Risks and means use them all."
    )


def solve(scenario: Scenario, control: Control | None = None) -> Result:
    model, control = model_of(scenario), control or Control()
    simulation, parts = model.simulation(scenario.values), model.parts(scenario)
    count, trace, tally = len(parts) + 1, simulation.deterministic(), None
    if simulation.iterations > 1:
        rows = (YEARS_SINCE_EXTINCTION + 1) * count
        tally = run(simulation.in_parts(count), control, keep_scores=rows, keep_spawners=True)
    *each, whole = (
        _result(model, part, trace, tally and tally.part(place, count), control)
        for place, part in enumerate([*parts.values(), scenario])
    )
    cautions = (*scenario_cautions(scenario), *whole.cautions)
    return replace(whole, cautions=cautions, populations=dict(zip(parts, each, strict=True)))


def _result(
    model: Model, scenario: Scenario, trace: Array, tally: Tally | None, control: Control
) -> Result:
    series = _series(model, scenario, trace)
    estimates, cautions = _summary(model, scenario, series), list[Caution]()
    largest, spread, over_ranges = series["spawners"].max(), None, {}
    if tally:
        spread = _spread(model, scenario, tally, control)
        drawn = model.closed_forms_by_iteration(scenario.values)
        estimates |= {
            s.key: _over_the_draws(s, drawn) if s.of_draws else _estimate(s, tally, scenario)
            for s in model.stochastic
        }
        over_ranges = {
            s.key: tuple(np.percentile(drawn[s.key], OVER_RANGES, method="nearest").tolist())
            for s in model.deterministic
            if s.key in drawn and model.ranges(scenario.values)
        }
        largest = max(largest, spread.endings[-1])
        if spread.kept < tally.iterations:
            cautions.append(_not_all_kept(spread.kept))
    if largest > CEILING * 1e-30:
        cautions.append(_NO_LIMIT)
    elif spread:
        means = [estimates[item.key] for item in model.stochastic if item.kind == "fish"]
        cautions += loose_means(scenario, np.array(means, dtype=np.float64))
    return Result(model, scenario, series, estimates, spread, tuple(cautions), {}, over_ranges)


def available_statistics(scenario: Scenario) -> list[Statistic]:
    """One iteration has a mean and shares of years, but no chances."""
    random = scenario["setup.iterations"] > 1
    return [item for item in model_of(scenario).statistics if random or item.kind != "chance"]


def usable_statistic(scenario: Scenario, key: str) -> Statistic:
    statistic = model_of(scenario).statistic(key)
    if statistic not in available_statistics(scenario):
        raise InputError(f"must be above 1 to work out {key}", "setup.iterations")
    return statistic


def evaluate(
    scenario: Scenario, wanted: Sequence[Statistic], control: Control, keep_scores: int = 0
) -> tuple[dict[str, Estimate], Tally | None]:
    """The same numbers as `solve`, without the work that these statistics do not need."""
    model = model_of(scenario)
    simulation = model.simulation(scenario.values)
    random = [item for item in wanted if item.score is not None or item is MEDIAN_SPAWNERS]
    of_ranges, found, tally = [item for item in wanted if item.of_draws], {}, None
    if len(random) + len(of_ranges) < len(wanted):
        found = _summary(model, scenario, _series(model, scenario, simulation.deterministic()))
    if of_ranges:
        drawn = model.closed_forms_by_iteration(scenario.values)
        found |= {item.key: _over_the_draws(item, drawn) for item in of_ranges}
    if random:
        median = any(item is MEDIAN_SPAWNERS for item in random)
        tally = run(simulation, control, keep_scores=keep_scores, keep_spawners=median)
        found |= {item.key: _estimate(item, tally, scenario) for item in random}
    return {item.key: found[item.key] for item in wanted}, tally


def _series(model: Model, scenario: Scenario, trace: Array) -> Series:
    first = scenario.values.get("setup.first_year", 1)
    series = model.read_trace(scenario.values, trace)
    return {"year": np.arange(first, first + len(trace), dtype=np.float64), **series}


def _summary(model: Model, scenario: Scenario, series: Series) -> dict[str, Estimate]:
    found = model.summarize(scenario.values, series)
    return {
        item.key: Estimate(found[item.key] if item.exists(scenario.values) else None)
        for item in model.deterministic
    }


def _over_the_draws(statistic: Statistic, drawn: Mapping[str, Array]) -> Estimate:
    if (outcomes := drawn.get(statistic.key)) is None:
        return Estimate(None)
    return summaries.chance_estimate(float(outcomes.mean()), len(outcomes))


def _estimate(statistic: Statistic, tally: Tally, scenario: Scenario) -> Estimate:
    if not statistic.exists(scenario.values):
        return Estimate(None)
    if statistic.score is None:
        return Estimate(summaries.median(tally.spawners))
    mean, error = float(tally.mean[statistic.score]), float(tally.error[statistic.score])
    if tally.iterations == 1:
        return Estimate(mean)
    if statistic.kind == "chance":
        return summaries.chance_estimate(mean, tally.iterations)
    if statistic.kind == "share":
        return summaries.share_estimate(mean, error, tally.iterations)
    return summaries.mean_estimate(mean, error)


def _spread(model: Model, scenario: Scenario, tally: Tally, control: Control) -> Spread:
    from popcycle_app.engine.ranks import share_beyond

    spawners = tally.spawners
    years, kept = spawners.shape
    samples = spawners[:, :SAMPLE_RUNS].T.copy()
    beyond: dict[str, Array] = {
        key: share_beyond(spawners, level, side == "above")
        for (_, key, side), level in model.threshold_levels(scenario.values).items()
    }
    since = np.bincount(tally.scores[YEARS_SINCE_EXTINCTION].astype(np.int64), minlength=years + 1)
    tiers = range(len(tally.mean) - len(model.tier_names(scenario.values)), len(tally.mean))
    return Spread(
        percentiles=summaries.percentiles(spawners, summaries.PERCENTILES, control),
        beyond=beyond,
        kept=kept,
        samples=samples,
        endings=np.sort(tally.scores[ENDING]),
        risk=since[:0:-1].cumsum() / tally.iterations,
        tiers=tuple(
            summaries.share_estimate(
                float(tally.mean[row]), float(tally.error[row]), tally.iterations
            )
            for row in tiers
        ),
        others=tally.others.reshape(-1, years, tally.others.shape[1]),
    )
