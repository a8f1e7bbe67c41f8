"""The stock-recruit model's inputs. Defaults are the 2011 report's category B tule population."""

from collections.abc import Iterator

from popcycle_app.common.errors import InputError
from popcycle_app.models.curves import CURVES, capacity_for, equilibrium
from popcycle_app.models.explore_inputs import SETTINGS
from popcycle_app.models.observed import OBSERVED_INPUTS, observed_conflicts
from popcycle_app.models.shared import prior_spawners, run_conflicts, run_inputs
from popcycle_app.models.stock_recruit.rows import PRIOR_YEARS
from popcycle_app.models.stock_recruit.rules import FORECASTS, RULE_INPUTS, rule_conflicts
from popcycle_app.scenario.inputs import (
    NOTES,
    TITLE,
    Choice,
    Input,
    Number,
    Numbers,
    Recorded,
    RecordedRows,
    Switch,
    Values,
    when,
)
from popcycle_app.scenario.scenario import Schema

MOST_VARIANCE = 25
_HATCHERY = when("hatchery.releases")
_UNCERTAIN = when("uncertainty.draw_parameters")
_DRAWN = when("draws.productivity")
DRAWS = tuple(
    f"draws.{name}" for name in ("productivity", "capacity", "variance", "autocorrelation")
)


def _needs_equilibrium(v: Values) -> bool:
    limited = v["recruitment.curve"] != "density_independent" and not v["recruitment.capacity"]
    return bool(limited or v["harvest.rule"] == "matrix")


def capacity_of(v: Values) -> float:
    """The curve's b: as given, or from the equilibrium."""
    curve, a = v["recruitment.curve"], v["recruitment.productivity"]
    return float(
        v["recruitment.capacity"]
        or capacity_for(curve, a, max(v["recruitment.equilibrium"], 1e-100))
    )


def unfished_spawners(v: Values) -> float:
    if not v["recruitment.capacity"]:
        return float(v["recruitment.equilibrium"])
    return equilibrium(v["recruitment.curve"], v["recruitment.productivity"], capacity_of(v))


def uses_draws(v: Values) -> bool:
    return bool(v["draws.productivity"] and v["draws.use"])


def averages_curves(v: Values) -> bool:
    """The draws of capacity are multiples of one curve's, so they mean nothing beside another."""
    return uses_draws(v) and bool(v["draws.ricker"]) and v["draws.curve"] == v["recruitment.curve"]


def starts_from_present(v: Values) -> bool:
    return uses_draws(v) and bool(v["draws.residuals"] and v["draws.from_present"])


def changes_slowly(v: Values) -> bool:
    return bool(v["variation.slow_variance"]) or starts_from_present(v)


INPUTS: list[Input] = [
    *run_inputs(100, 1000),
    Number(
        "setup.first_year", "First year", 1, "This is what the first year is called on plots and "
        "tables.",
        high=9999, whole=True,
    ),
    Choice(
        "setup.method", "Method", "equations",
        "The 2011 report's tables came from a spreadsheet that differs from the report's "
        "equations: its runs of poor wild years are shorter, and its forecasts are "
        "always 20 to 80% high. It gives much lower risk (22% against 40% for category B at a "
        "fixed 37%). Use the equations for new work and the spreadsheet to repeat the report.",
        options={"equations": "Equations", "spreadsheet_2011": "2011 spreadsheet"},
    ),
    Number(
        "setup.quasi_extinction_threshold", "Quasi-extinction threshold", 50,
        "An iteration is quasi-extinct once a generation falls below this many spawners.",
        unit="fish",
        also_called=("QET",),
    ),
    Number(
        "setup.critical_threshold", "Critical threshold", 50,
        "The same risks are also calculated for this second threshold.", unit="fish",
    ),
    Number(
        "setup.recovery_threshold", "Recovery threshold", 1000,
        "The chance of more spawners than this is followed year by year.", unit="fish",
    ),
    Number(
        "setup.short_term_years", "Short term", 20,
        "Short-term risk is the risk within this many years.",
        unit="years", low=1, high=1000, whole=True,
    ),
    Choice(
        "setup.risk_definition", "Quasi-extinct when", "generation_mean",
        "A population is quasi-extinct when a generation's mean is below the threshold or, as in "
        "viability curves, when four years in a row are. A generation is the mean age, rounded.",
        options={"generation_mean": "A generation is low", "four_years": "Four years are low"},
        optional=True,
    ),
    prior_spawners("population.prior_spawners", 630),
    Numbers(
        "population.return_age_pct", "Adults returning at age", (5.5, 37.3, 49.5, 7.6, 0.1, 0),
        "This is the age composition of a brood's recruits.",
        captions=("2", "3", "4", "5", "6", "7"), shares=True,
        also_called=("Age composition", "Maturation"),
    ),
    Choice(
        "recruitment.curve", "Curve", "beverton_holt", "This is how recruits depend on spawners.",
        options=CURVES,
    ),
    Number(
        "recruitment.productivity", "Productivity", 2.0,
        "This is intrinsic productivity: recruits per spawner at low abundance, before harvest. It "
        "must be above 1 for Beverton-Holt and Ricker curves, unless the capacity is given.",
        high=1_000_000, effect="helps",
        also_called=("Alpha", "Intrinsic productivity", "Recruits per spawner"),
    ),
    Number(
        "recruitment.equilibrium", "Equilibrium", 1000,
        "This many spawners just replace themselves without harvest.",
        unit="fish", used=_needs_equilibrium,
        also_called=("Carrying capacity",),
    ),
    Number(
        "recruitment.capacity", "Capacity, b", 0,
        "Give this in place of the equilibrium for a declining stock, which has none. It is the "
        "maximum recruitment or, for a Ricker curve, the spawners that give it.",
        unit="fish", used=when("recruitment.capacity"), extra=True,
    ),
    Number(
        "recruitment.max_spawners", "Cap on spawners", 10_000,
        "Spawners never exceed this. Enter 0 for no cap.",
        unit="fish", high=1e100,
    ),
    Number(
        "recruitment.max_recruits", "Cap on recruits", 10_000,
        "Recruits never exceed this. Enter 0 for no cap.",
        unit="fish", high=1e100,
    ),
    Number(
        "recruitment.depensation_threshold", "Depensation threshold", 50,
        "Recruitment is 95% of the curve's here and falls away below. 0 is off.", unit="fish",
        also_called=("Allee effect",),
    ),
    Number(
        "recruitment.failure_threshold", "Failure threshold", 50,
        "Fewer spawners than this produce no recruits.", unit="fish",
    ),
    Number(
        "recruitment.trend_pct", "Trend a year", 0,
        "Recruitment changes by this percentage each year, compounded.",
        low=-100,
    ),
    Number(
        "recruitment.trend_years", "Years of trend", 100, "After this many years, the trend levels "
        "off.",
        high=1000, whole=True, used=when("recruitment.trend_pct"),
    ),
    Number(
        "recruitment.improvement_pct", "Gain in survival", 0,
        "Recruitment changes by this percentage from the first year on.", low=-100, high=10_000,
        effect="helps",
    ),
    Number(
        "variation.variance", "Variance", 0.5,
        "This is the variance of the process error in ln(recruits). The curve gives the median, "
        "without bias correction.",
        high=MOST_VARIANCE,
        also_called=("Process error", "Sigma"),
    ),
    Number(
        "variation.autocorrelation", "Autocorrelation", 0.5,
        "This is the lag-1 autocorrelation of the process error. Above 0, good and poor broods "
        "come in runs.",
        low=-1, high=1,
        also_called=("AR(1)", "Rho"),
    ),
    Number(
        "variation.slow_variance", "Variance of slow change", 0,
        "Productivity also drifts about its long-term level, with this variance of its logarithm. "
        "It adds to the variance between broods.",
        high=MOST_VARIANCE, extra=True, also_called=("Regime", "Time-varying productivity"),
    ),
    Number(
        "variation.slow_autocorrelation", "Autocorrelation of slow change", 0.95,
        "At 0.95, half of a change in productivity is gone in 14 years. At 1, each simulation "
        "keeps the productivity that it starts with, good or poor, so the risk can be lower.",
        high=1, extra=True, used=changes_slowly,
    ),
    Number(
        "variation.escapement_sd", "Variation in escapement, SD of ln", 0,
        "Each year's spawners are lognormal about the run less the catch, which is their mean. "
        "This stands for the ups and downs of harvest rates and ages.",
        high=3, extra=True,
    ),
    Number(
        "variation.hatchery_correlation", "Correlation with hatchery", 0.5,
        "This is the correlation between the process errors of wild and hatchery broods.",
        low=-1, high=1,
    ),
    Number(
        "hatchery.releases", "Releases a year", 22_000_000,
        "This is the number of juveniles released. Enter 0 if there is no hatchery.",
        unit="fish",
    ),
    Number(
        "hatchery.survival_pct", "Survival to adult", 0.31,
        "This is the median survival from release to adult, before fishing.",
        used=_HATCHERY, likely_fraction=0.02,
        also_called=("SAR", "Smolt-to-adult return"),
    ),
    Number(
        "hatchery.stray_pct", "Strays", 0,
        "Of the hatchery adults that escape harvest, this share spawns with the wild population.",
        used=_HATCHERY,
    ),
    Number(
        "hatchery.stray_fitness", "Stray fitness", 1,
        "This is the reproductive success of a stray, relative to that of a wild fish.",
        high=2, fraction=True, used=_HATCHERY,
    ),
    *RULE_INPUTS,
    Choice(
        "harvest.index", "Run that is forecast", "hatchery",
        "This is the run whose forecast sets the rate.",
        options={"hatchery": "Hatchery", "wild": "Wild"}, used=FORECASTS,
    ),
    Number(
        "harvest.ocean_rate_pct", "Ocean harvest rate", 30,
        "This is taken off the run to forecast it at the river mouth; it kills no further fish. "
        "Use 0 for rules written on ocean abundance, such as Puget Sound's and Klamath's.",
        used=FORECASTS, likely_fraction=0.99,
    ),
    Number(
        "harvest.forecast_cv_pct", "Forecast error, CV", 75,
        "This is the CV of the forecast about the true run.",
        high=1000, used=FORECASTS, likely_fraction=0.99,
    ),
    Number(
        "harvest.northern_rate_pct", "Taken first by Alaska and Canada", 18,
        "This is the part of the harvest rate that is taken in the north. It only divides the "
        "catch in the table of harvest rules.",
        extra=True, used=when("explore.rules"),
    ),
    Number(
        "harvest.implementation_cv_pct", "Implementation error, CV", 10,
        "This is the CV of the realized harvest rate about the rule's target.",
        high=1000, likely_fraction=0.99,
    ),
    Number(
        "harvest.max_rate_pct", "Highest harvest rate", 80, "No year's rate is above this.",
        likely_fraction=1,
    ),
    Switch(
        "uncertainty.draw_parameters", "Draw the curve for each iteration", False,
        "This carries a fit's uncertainty into the risk: each iteration has its own productivity a "
        "and capacity b, lognormal about the curve's.",
        optional=True,
    ),
    Number(
        "uncertainty.productivity_sd", "Standard error of ln a", 0,
        "Take this from the fit of the curve.",
        high=5, used=_UNCERTAIN,
    ),
    Number(
        "uncertainty.capacity_sd", "Standard error of ln b", 0,
        "Take this from the fit of the curve.",
        high=5, used=_UNCERTAIN,
    ),
    Number(
        "uncertainty.correlation", "Correlation of a and b", 0,
        "Take this from the fit of the curve.",
        low=-1, high=1, used=_UNCERTAIN,
    ),
    Switch(
        "draws.use", "Carry the fit's uncertainty", True,
        "Each iteration takes one of the fit's draws of the curve, variance and autocorrelation. "
        "The draws move with those inputs when you change them.",
        used=_DRAWN, extra=True,
    ),
    Choice(
        "draws.curve", "Curve that was fitted", "none", "This is the curve that the draws belong "
        "to.",
        options={"none": "None", **CURVES}, used=_DRAWN, extra=True,
    ),
    *(
        Recorded(f"draws.{name}", f"Draws of {name}", (), meaning, low=low, high=high, used=_DRAWN)
        for name, meaning, low, high in (
            ("productivity", "These are multiples of the scenario's productivity, a.", 1e-12, 1e12),
            ("capacity", "These are multiples of the scenario's capacity, b.", 1e-12, 1e12),
            ("variance", "These are multiples of the scenario's variance.", 0, 1e6),
            ("autocorrelation", "These are added to the scenario's autocorrelation.", -2, 2),
        )
    ),
    Switch(
        "draws.from_present", "Start from the present broods", True,
        "The prior broods then have the recruits that the table shows or implies, and a present "
        "run of good or poor broods goes on. Otherwise simulations start from an ordinary year.",
        used=lambda v: uses_draws(v) and bool(v["draws.residuals"]), extra=True,
    ),
    Recorded(
        "draws.ricker", "Draws of the curve", (),
        "Where two curves are averaged, each is 1 for Ricker or 0 for Beverton-Holt.",
        high=1, whole=True, used=when("draws.ricker"),
    ),
    Recorded(
        "draws.slow_variance", "Draws of slow variance", (),
        "These are multiples of the scenario's variance of slow change.",
        high=1e6, used=when("draws.slow_variance"),
    ),
    Recorded(
        "draws.slow_residual", "Draws of slow change", (),
        "These are the slow part of the last prior brood's residual.",
        low=-50, high=50, used=when("draws.slow_residual"),
    ),
    RecordedRows(
        "draws.residuals", "Draws of prior residuals", (),
        "Each row has the draws of one prior brood's residual, the oldest first.",
        low=-50, high=50, most=PRIOR_YEARS, used=when("draws.residuals"),
    ),
    *OBSERVED_INPUTS,
    Switch(
        "observed.after_harvest", "The curve is of recruits after harvest", False,
        "Past fishing is then already in the curve, and any harvest rate comes on top of it.",
        used=when("observed.years"), extra=True,
    ),
]  # fmt: skip


def _conflicts(v: Values) -> Iterator[InputError]:
    yield from run_conflicts(v)
    curve = v["recruitment.curve"]
    least = 0 if v["recruitment.capacity"] else 1
    if curve in ("beverton_holt", "ricker") and v["recruitment.productivity"] <= least:
        yield InputError(
            f"must be above {least} for a {CURVES[curve]} curve", "recruitment.productivity"
        )
    for key in DRAWS[1:]:
        if len(v[key]) != len(v[DRAWS[0]]):
            yield InputError(f"needs as many values as {DRAWS[0]}", key)
    count, residuals = len(v[DRAWS[0]]), v["draws.residuals"]
    for key in ("draws.ricker", "draws.slow_variance", "draws.slow_residual"):
        if len(v[key]) not in (0, count):
            yield InputError(f"needs as many values as {DRAWS[0]}, or none", key)
    if residuals and [*map(len, residuals)] != [count] * PRIOR_YEARS:
        reason = f"needs {PRIOR_YEARS} rows, each with as many values as {DRAWS[0]}"
        yield InputError(reason, "draws.residuals")
    yield from observed_conflicts(v)
    if 0 < v["recruitment.depensation_threshold"] <= 1:
        yield InputError("must be above 1, or 0 for none", "recruitment.depensation_threshold")
    yield from rule_conflicts(v)
    no_hatchery = not (v["hatchery.releases"] and v["hatchery.survival_pct"])
    if FORECASTS(v) and v["harvest.index"] == "hatchery" and no_hatchery:
        yield InputError(
            "cannot be the hatchery run, because there is no hatchery run to forecast: choose "
            "wild, or give hatchery releases and survival",
            "harvest.index",
        )


SCHEMA = Schema("stock_recruit", (TITLE, NOTES, *INPUTS, *SETTINGS), _conflicts)
