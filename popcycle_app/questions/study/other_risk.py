"""Status and Create each give a risk. Where the two differ, each quotes the other and says why."""

from contextlib import suppress
from dataclasses import replace

from popcycle_app.common.errors import InputError
from popcycle_app.common.numbers import brief, percent, years_in_words
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.scenarios.check import RISK, Check
from popcycle_app.estimation.trend.diffusion import TrendSettings
from popcycle_app.estimation.trend.state_space import Trend, estimate_trend
from popcycle_app.models.solve import evaluate
from popcycle_app.questions.study.assumptions import assumptions_of
from popcycle_app.questions.study.reading import has_recruits, read_counts, settings_of
from popcycle_app.questions.study.scenarios import stock_recruit_setup
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.reading.needs import Need

_DIFFERENT, _TOLERATED = 0.1, 0.05  # risks this far apart, or on either side of the usual limit


def _differ(one: float, other: float) -> bool:
    low, high = sorted((one, other))
    return high - low >= _DIFFERENT or (low < _TOLERATED < high and high > 2 * low)


def _quoted(tab: str, risk: float, trend: Trend) -> str:
    return (
        f"{tab} puts the risk of falling below {brief(trend.settings.threshold)} within "
        f"{years_in_words(trend.settings.years)} at {percent(risk)}."
    )


def _why(trend: Trend, scenario: Scenario) -> str:
    text = (
        "Status carries on the past trend in the counts, whatever its cause. Create follows a "
        f"spawner-recruit curve at {brief(scenario['harvest.rate_pct'])}% harvest, on which a "
        "small run grows faster than a large one"
    )
    is_left_out = any(scenario["observed.hatchery_pct"]) and not scenario["hatchery.releases"]
    if is_left_out and not trend.settings.natural_only:
        return f"{text}, and it leaves out the hatchery spawners."
    return f"{text}."


def status_beside(study: Scenario, check: Check) -> str:
    """At the new scenario's threshold and years. It is empty if the two risks are alike."""
    scenario = check.setup.scenario
    settings = replace(
        settings_of(study, "trend", TrendSettings),
        threshold=scenario["setup.quasi_extinction_threshold"],
        years=scenario["setup.years"],
    )
    with suppress(InputError):
        trend = estimate_trend(read_counts(study, Need.SPAWNERS).in_fish(), settings, by_year=False)
        if _differ(risk := float(trend.risk_draws.mean()), check.curves[0].risk.value or 0):
            return f"{_quoted('Status', risk, trend)} {_why(trend, scenario)}"
    return ""


def create_beside(study: Scenario, trend: Trend) -> str:
    """At Status's threshold and years. Nothing is quoted that rests on a further assumption."""
    with suppress(InputError):
        if not has_recruits(study) or assumptions_of(study):
            return ""
        scenario = stock_recruit_setup(study).scenario.replace({
            "setup.quasi_extinction_threshold": trend.settings.threshold,
            "setup.years": trend.settings.years,
        })  # fmt: skip
        risk = evaluate(scenario, [RISK], Control())[0][RISK.key].value or 0
        if _differ(risk, float(trend.risk_draws.mean())):
            return f"{_quoted('Create', risk, trend)} {_why(trend, scenario)}"
    return ""
