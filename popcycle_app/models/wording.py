"""Phrases that the models' answers and methods share."""

from popcycle_app.common.cautions import Caution
from popcycle_app.common.numbers import years_in_words
from popcycle_app.models.results import Result
from popcycle_app.scenario.inputs import Values


def value_of(result: Result, key: str, *, interval: bool = False) -> str:
    statistic, estimate = result.model.statistic(key), result.estimates[key]
    value, span = statistic.shown(estimate.value), statistic.interval(estimate)
    return f"{value} (95% Monte Carlo interval: {span})" if interval and span else value


def deterministic_trend(result: Result, what: str = "the run") -> str:
    years = result.series["year"]
    return (
        f"With every rate at its mean, {what} goes from {value_of(result, 'starting_spawners')} "
        f"spawners in year {years[0]:.0f} to {value_of(result, 'ending_spawners')} in year "
        f"{years[-1]:.0f}."
    )


def in_simulations(result: Result) -> str:
    return f"In {result.scenario['setup.iterations']:,} simulations,"


def how_it_was_run(v: Values, *, random: bool) -> str:
    span = years_in_words(v["setup.years"])
    if not random:
        return f"The model was run for {span}, with every rate at its mean."
    return (
        f"Results are from {v['setup.iterations']:,} simulations of {span} "
        f"(seed {v['setup.seed']}). Their intervals measure Monte Carlo error only."
    )


def no_fish(what_to_enter: str) -> Caution:
    return Caution(f"This river has no fish yet. On Detailed Inputs, enter {what_to_enter}.")
