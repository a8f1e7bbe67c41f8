"""The stock-recruit model's results, and its declaration."""

from popcycle_app.common.references import PFMC_2011
from popcycle_app.models import shared
from popcycle_app.models.model import Model
from popcycle_app.models.outputs import Series, Statistic, Threshold
from popcycle_app.models.stock_recruit import cautions, panels, rows, rules, words
from popcycle_app.models.stock_recruit.inputs import SCHEMA, uses_draws
from popcycle_app.models.stock_recruit.simulation import simulation
from popcycle_app.models.stock_recruit.views import views
from popcycle_app.scenario.inputs import Values, when

_HATCHERY = when("hatchery.releases")


def _has_own_critical_threshold(v: Values) -> bool:
    return bool(v["setup.critical_threshold"] != v["setup.quasi_extinction_threshold"])


DETERMINISTIC = (
    *shared.SPAWNER_STATISTICS,
    Statistic(
        "harvest_rate_pct", "Average harvest rate", "percent", "This is of the deterministic run."
    ),
)
STOCHASTIC = (
    Statistic(
        "quasi_extinction_risk", "Quasi-extinction risk, {years} years", "chance",
        "The share of iterations in which a generation falls below the quasi-extinction threshold.",
        rows.EXTINCT, is_risk=True,
    ),
    Statistic(
        "short_term_risk", "Short-term risk, {short_term_years} years", "chance",
        "The same within the short term.", rows.EXTINCT_SOON, is_risk=True,
    ),
    Statistic(
        "critical_risk", "Critical risk, {years} years", "chance",
        "The share of iterations in which a generation falls below the critical threshold.",
        rows.CRITICAL, _has_own_critical_threshold, is_risk=True,
    ),
    Statistic(
        "short_term_critical_risk", "Critical risk, {short_term_years} years", "chance",
        "The same within the short term.", rows.CRITICAL_SOON, _has_own_critical_threshold,
        is_risk=True,
    ),
    Statistic(
        "runs_below_threshold", "Any year below {quasi_extinction_threshold}", "chance",
        "The share of iterations with at least one year below the quasi-extinction threshold.",
        rows.EVER_BELOW, is_risk=True,
    ),
    Statistic(
        "years_below_threshold", "Years below {quasi_extinction_threshold}", "share",
        "The share of years below the quasi-extinction threshold.", rows.YEARS_BELOW, is_risk=True,
    ),
    Statistic(
        "years_above_recovery", "Years above {recovery_threshold} (recovery)", "share",
        "The share of years above the recovery threshold.", rows.YEARS_RECOVERED,
    ),
    shared.MEAN_SPAWNERS,
    shared.MEDIAN_SPAWNERS,
    Statistic(
        "hatchery_harvest", "Hatchery catch a year", "fish", "Mean, ages 3 and up.",
        rows.HATCHERY_HARVEST, _HATCHERY,
    ),
    Statistic(
        "wild_harvest", "Wild catch a year", "fish", "Mean, ages 3 and up.", rows.WILD_HARVEST
    ),
    Statistic(
        "southern_harvest", "Catch south of Canada", "fish",
        "Of hatchery fish or, without a hatchery, of wild fish, after the northern rate is taken.",
        rows.SOUTHERN_HARVEST, when("explore.rules"), minor=True,
    ),
    Statistic(
        "consecutive_low_years", "Two years running in the lowest tier", "share",
        "The chance that a year and the one before it are both in the lowest tier.",
        rows.LOWEST_TIER_AGAIN, lambda v: v["harvest.rule"] != "fixed", extra=True, minor=True,
    ),
)  # fmt: skip


def risk_category(risk: float) -> str:
    if risk < 0.01:
        return "very low"
    limits = ((0.05, "low"), (0.25, "medium"), (0.60, "high"), (1.0, "very high"))
    return next(name for limit, name in limits if risk <= limit)


def _summarize(_: Values, series: Series) -> dict[str, float | None]:
    rate = float(series["harvest_rate_pct"].mean())
    return {**shared.describe("spawners", series["spawners"]), "harvest_rate_pct": rate}


def _varies(v: Values) -> bool:
    return bool(
        v["variation.variance"]
        or v["variation.slow_variance"]
        or v["variation.escapement_sd"]
        or v["harvest.implementation_cv_pct"]
        or (rules.FORECASTS(v) and v["harvest.forecast_cv_pct"])
        or v["uncertainty.draw_parameters"]
        or uses_draws(v)
    )


STOCK_RECRUIT = Model(
    title="Stock-recruit",
    question="What does a harvest rule do to extinction risk and catch?",
    schema=SCHEMA,
    summary_panels=panels.SUMMARY,
    detail_panels=panels.DETAILS,
    starts_from=words.STARTS_FROM,
    usual_variable=lambda v: (
        "harvest.rate_pct" if v["harvest.rule"] == "fixed" else "recruitment.productivity"
    ),
    answer=words.answer,
    methods=words.methods,
    references=lambda _: [PFMC_2011],
    series=rows.SERIES,
    deterministic=DETERMINISTIC,
    stochastic=STOCHASTIC,
    headline=(
        "quasi_extinction_risk", "short_term_risk", "mean_spawners", "hatchery_harvest",
        "wild_harvest", "ending_spawners",
    ),
    thresholds=(
        Threshold("quasi-extinction", "setup.quasi_extinction_threshold", "below"),
        Threshold("recovery", "setup.recovery_threshold", "above"),
    ),
    ending_label="Average spawners in the last generation",
    simulation=simulation,
    read_trace=lambda _, trace: dict(zip(rows.SERIES, trace.T, strict=True)),
    summarize=_summarize,
    views=views,
    varies_by_year=_varies,
    variation_name="recruitment variation",
    variation=lambda v: {"variation.variance": v["variation.variance"] or 0.5},
    variation_inputs=(
        "variation.variance", "variation.autocorrelation", "variation.hatchery_correlation",
        "harvest.forecast_cv_pct", "harvest.implementation_cv_pct", "variation.slow_variance",
        "variation.escapement_sd",
    ),
    context=words.how_far_tested,
    cautions=cautions.cautions,
    trial_cautions=cautions.trial_cautions,
    why_reversed=cautions.why_reversed,
    ceilings=dict.fromkeys(
        ("harvest.rate_pct", "harvest.rates_pct", "harvest.normal_rate_pct"), "harvest.max_rate_pct"
    ),
    follow_up=rules.fit_rates_to_rule,
    tier_names=rules.tier_names,
    risk_category=risk_category,
)  # fmt: skip
