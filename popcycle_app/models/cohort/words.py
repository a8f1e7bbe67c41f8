"""The cohort model's answer and methods, in sentences."""

from popcycle_app.common.numbers import brief
from popcycle_app.models.cohort.inputs import SCHEMA
from popcycle_app.models.results import Result
from popcycle_app.models.wording import deterministic_trend, value_of
from popcycle_app.scenario.inputs import Values

STARTS_FROM = "illustrative values for a Chinook population"


def answer(result: Result) -> str:
    v = result.scenario
    if not result.is_random:
        return f"{deterministic_trend(result)} Nothing varies, so this does not measure risk."
    return (
        f"At the scenario's own rate of {brief(v['harvest.rate_pct'])}%, "
        f"{value_of(result, 'runs_above_upper')} of {v['setup.iterations']:,} simulations end "
        f"above {brief(v['setup.upper_threshold'])} spawners, and "
        f"{value_of(result, 'years_below_lower')} of years are below "
        f"{brief(v['setup.lower_threshold'])}."
    )


def methods(v: Values) -> str:
    curve = SCHEMA.by_key["recruitment.curve"].shown(v["recruitment.curve"])
    return (
        "Its cohort model follows NOAA's Viability and Risk Assessment Procedure (Ford et al. "
        "2007): fish of ages 2 to 5 pass through natural mortality, pre-terminal fisheries, "
        f"maturation and terminal fisheries, and recruits follow a {curve} curve, which is taken "
        "as known. Each step of the rebuilding search was judged by its share of years below "
        f"{brief(v['setup.lower_threshold'])} spawners and of runs ending above "
        f"{brief(v['setup.upper_threshold'])}."
    )
