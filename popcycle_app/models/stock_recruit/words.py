"""The stock-recruit model's answer and methods, in sentences."""

from statistics import fmean

from popcycle_app.common.numbers import brief, rounded, years_in_words
from popcycle_app.models.observed import TESTED_YEARS, UNTESTED
from popcycle_app.models.results import Result
from popcycle_app.models.stock_recruit.inputs import (
    SCHEMA,
    averages_curves,
    starts_from_present,
    uses_draws,
)
from popcycle_app.models.wording import deterministic_trend, in_simulations, value_of
from popcycle_app.scenario.inputs import Condition, Values, when

STARTS_FROM = "a category B tule Chinook population, as in the 2011 tule report"
_OPTIONS: list[tuple[Condition, str]] = [
    (when("variation.slow_variance"), "Productivity also changed slowly, as a second AR(1)."),
    (starts_from_present, "Each started from the residuals of the latest broods."),
    (when("variation.escapement_sd"), "Spawners were lognormal about the run less the catch."),
]


def _chosen(v: Values, key: str) -> str:
    return SCHEMA.by_key[key].shown(v[key])


def _harvest(v: Values) -> str:
    if v["harvest.rule"] == "fixed" and not v["harvest.rate_pct"]:
        return "no harvest beyond any that the curve already reflects"
    if v["harvest.rule"] == "fixed":
        return f"a fixed harvest rate of {brief(v['harvest.rate_pct'])}%"
    return f"the harvest rule \u201c{_chosen(v, 'harvest.rule')}\u201d"


def how_far_tested(v: Values) -> str:
    """Of a scenario that was made from a table."""
    return UNTESTED if v["observed.years"] and v["setup.years"] > TESTED_YEARS else ""


def about_the_average(v: Values) -> str:
    if not averages_curves(v):
        return ""
    ricker = fmean(v["draws.ricker"])
    return (
        f"{ricker:.0%} of the simulations have a Ricker curve, and {1 - ricker:.0%} a "
        "Beverton-Holt. Both move with these numbers. Slow change in productivity adds a "
        f"variance of {rounded(v['variation.slow_variance'])}."
    )


def answer(result: Result) -> str:
    v = result.scenario.values
    if not result.is_random:
        return f"{deterministic_trend(result)} Nothing varies, so this does not measure risk."
    catch = ""
    if result.estimates["wild_harvest"].value:
        catch = f", and the catch averages {value_of(result, 'wild_harvest')} wild fish a year"
    return (
        f"With {_harvest(v)}, the risk that a generation falls below "
        f"{brief(v['setup.quasi_extinction_threshold'])} spawners within "
        f"{years_in_words(v['setup.years'])} is "
        f"{value_of(result, 'quasi_extinction_risk', interval=True)}. "
        f"{in_simulations(result)} a typical year has {value_of(result, 'median_spawners')} "
        f"spawners{catch}. {how_far_tested(v)}"
    ).strip()


def methods(v: Values) -> str:
    low = (
        "four years in a row"
        if v["setup.risk_definition"] == "four_years"
        else "a generation's mean"
    )
    errors = (
        "Each iteration drew its own curve, error variance and autocorrelation from a fit to the "
        "river's counts."
        if uses_draws(v)
        else f"Errors in recruitment had a variance of {brief(v['variation.variance'])} and an "
        f"autocorrelation of {brief(v['variation.autocorrelation'])}."
    )
    curve = f"a {_chosen(v, 'recruitment.curve')} curve"
    curve = "Ricker and Beverton-Holt curves, averaged," if averages_curves(v) else curve
    errors += "".join(f" {sentence}" for holds, sentence in _OPTIONS if holds(v))
    return (
        "Its stock-recruit model, after the Pacific Fishery Management Council's 2011 tule Chinook "
        f"analysis, projects spawners with {curve} and lognormal "
        f"errors, and {_harvest(v)}. {errors} Quasi-extinction was {low} below "
        f"{brief(v['setup.quasi_extinction_threshold'])} spawners."
    )
