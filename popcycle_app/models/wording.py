"""Phrases that the models' answers and methods share."""

from popcycle_app.common.cautions import Caution
from popcycle_app.common.numbers import counted, years_in_words
from popcycle_app.models.outputs import Outputs
from popcycle_app.models.results import Result
from popcycle_app.scenario.inputs import Values

_HOW_RANGES_ARE_DRAWN = (
    "Each range gives the 5th and 95th percentiles of an input whose own value is the median. A "
    "simulation drew each such input once, independently, from a two-piece normal distribution "
    "on the logit scale for a percentage, the log scale for another positive number, or the plain "
    "scale if the range reached a limit or could be negative."
)
_WHAT_INTERVALS_ARE = (
    "Deterministic results use the medians. The 90% intervals of the equilibrium and productivity "
    "are over these draws, and 95% intervals measure Monte Carlo error only."
)


def value_of(result: Result, key: str, *, interval: bool = False) -> str:
    statistic, estimate = result.model.statistic(key), result.estimates[key]
    value, span = statistic.shown(estimate.value), statistic.interval(estimate)
    return f"{value} (95% Monte Carlo interval: {span})" if interval and span else value


def deterministic_trend(result: Result, what: str = "the run") -> str:
    years, at = result.series["year"], "every rate at its mean"
    if result.model.ranges(result.scenario.values):
        at += " and every uncertain input at its median"
    return (
        f"With {at}, {what} goes from {value_of(result, 'starting_spawners')} "
        f"spawners in year {years[0]:.0f} to {value_of(result, 'ending_spawners')} in year "
        f"{years[-1]:.0f}."
    )


def in_simulations(result: Result) -> str:
    return f"In {result.scenario['setup.iterations']:,} simulations,"


def uncertainty_included(model: Outputs, v: Values) -> str:
    """Of simulations with ranges. Without ranges it is empty."""
    if not (each := model.ranges(v)):
        return ""
    calibrated = sum(bool(uncertain.saved) for uncertain in each)
    kinds = {
        "calibrated draws": calibrated,
        "range" if len(each) - calibrated == 1 else "ranges": len(each) - calibrated,
    }
    ranges = " and ".join(f"the {k} of {counted(n, 'input')}" for k, n in kinds.items() if n)
    if model.varies_by_year(v):
        return (
            f"The simulations include year-to-year variation and {ranges}; other inputs are taken "
            "as known."
        )
    return (
        f"The simulations include {ranges}, but no year-to-year variation; other inputs are taken "
        "as known."
    )


def how_it_was_run(model: Outputs, v: Values) -> str:
    span, has_ranges = years_in_words(v["setup.years"]), bool(model.ranges(v))
    if v["setup.iterations"] == 1 or not model.varies(v):
        unused = " The ranges of its inputs were not used." if has_ranges else ""
        return f"The model was run for {span}, with every rate at its mean.{unused}"
    start = (
        f"Results are from {v['setup.iterations']:,} simulations of {span} "
        f"(seed {v['setup.seed']})."
    )
    if not has_ranges:
        return f"{start} Their intervals measure Monte Carlo error only."
    sentences = [start, uncertainty_included(model, v)]
    if saved := next((each.saved for each in model.ranges(v) if each.saved), ()):
        first, last = v["calibration.years"]
        sentences.append(
            f"The scenario was calibrated to counts from {first} to {last}, and the simulations "
            f"take its {len(saved):,} joint posterior draws in turn."
        )
    if not all(each.saved for each in model.ranges(v)):
        sentences.append(_HOW_RANGES_ARE_DRAWN)
    return " ".join([*sentences, _WHAT_INTERVALS_ARE])


def no_fish(what_to_enter: str) -> Caution:
    return Caution(f"This river has no fish yet. On Detailed Inputs, enter {what_to_enter}.")
