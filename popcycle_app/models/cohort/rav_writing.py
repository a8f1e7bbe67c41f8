"""Exporting a cohort scenario as a .rav file for NOAA's VRAP."""

import math
import re
from typing import Any

from popcycle_app.common.errors import InputError
from popcycle_app.common.numbers import exact
from popcycle_app.models.cohort.inputs import SCHEMA, search_range
from popcycle_app.models.cohort.rav_reading import FAMILIES
from popcycle_app.scenario.inputs import Values
from popcycle_app.scenario.scenario import Scenario


def rav_text(scenario: Scenario) -> tuple[str, list[str]]:
    """The file, and notices of what VRAP cannot repeat exactly."""
    if scenario.schema is not SCHEMA:
        raise InputError("only a cohort scenario can be exported as a .rav file")
    v, notices = dict(scenario.values), list[str]()
    marine, flow = v["marine.pattern"] != "none", v["flow.pattern"] != "none"
    kind = 4 if marine else 3 if flow or v["variation.error"] == "lognormal" else 2
    if kind > 2 and v["variation.error"] == "gamma":
        raise InputError(
            "must be lognormal, because VRAP takes only lognormal error with covariates",
            "variation.error",
        )
    if not v["harvest.rate_pct"] and v["rebuilding.search"] == "rate":
        raise InputError("must be above 0: VRAP steps in multiples of it", "harvest.rate_pct")
    if v["setup.method"] == "usual":
        _as_vrap(v, notices)
    criteria = ("rebuilding.criteria", "rebuilding.years_below_pct", "rebuilding.runs_above_pct")
    if any(v[key] != SCHEMA.by_key[key].default for key in criteria):
        notices.append("A .rav file holds no criteria: VRAP always uses 5% and 80%, absolute.")
    if not flow:  # VRAP's types with covariates always have flow
        v |= {"flow.pattern": "autocorrelated", "flow.coefficient": 0, "flow.cv_pct": 0}
    lines = [
        (" ".join(re.sub("[,#]", " ", v["title"]).split()), "Title"),
        (v["setup.seed"], "Random seed"),
        (v["setup.iterations"], "Runs"),
        (v["setup.years"], "Years"),
        (2, 5, "Youngest and oldest age"),
        (v["setup.tolerance_pct"] / 100, "Tolerance of the target rate"),
        (kind > 2, v["marine.centre"], v["flow.centre"], "Center covariates; their centers"),
        *_recruitment(v, kind),
        *_harvest(v),
        *_population(v),
        ("endofinput", "End of input"),
    ]
    return "".join(", ".join(map(_field, line)) + "\n" for line in lines), notices


Line = tuple[str | float | bool, ...]


def _field(value: str | float | bool) -> str:
    if isinstance(value, bool):
        return "YES" if value else "NO"
    return value if isinstance(value, str) else exact(float(f"{value:.15g}"))


def _as_vrap(v: dict[str, Any], notices: list[str]) -> None:
    """Widen what VRAP will shrink, and name what it will treat otherwise."""
    rho = v["variation.autocorrelation"]
    if v["variation.error"] == "lognormal" and 0 < abs(rho) < 1:
        v["variation.variance"] *= (1 + rho) / (1 - rho)
        notices.append("The variance is rescaled so that its long-run value in VRAP is this one.")
    for name in ("marine", "flow"):
        pattern, rho, cv = (v[f"{name}.{key}"] for key in ("pattern", "autocorrelation", "cv_pct"))
        if pattern == "autocorrelated" and 0 < abs(rho) < 1 and cv:
            v[f"{name}.cv_pct"] *= math.sqrt((1 + rho) / (1 - rho))
            notices.append(f"The {name} CV is rescaled so that its long-run value is this one.")
        if pattern == "cycle" or (pattern.endswith("trend") and not cv):
            notices.append(
                f"VRAP treats this {name} pattern differently, so its results will differ."
            )
    if v["recruitment.depensation"] == "replacement":
        notices.append(
            "VRAP's depensation to replacement ignores centring and a hockey stick's cap."
        )


def _covariate(v: Values, name: str, used: bool) -> list[Line]:
    labels = [f"{name.capitalize()} {text}" for text in ("mean and CV", "pattern", "parameters")]
    if not used:
        return [(label,) for label in labels]
    c = {key.partition(".")[2]: value for key, value in v.items() if key.startswith(f"{name}.")}
    word, *numbers = {
        "autocorrelated": ("Autoc", c["autocorrelation"], c["start"], 0),
        "compound_trend": ("Trend", c["trend_pct"] / 100, 0, 0),
        "linear_trend": ("Trend", c["step"], 1, 0),
        "cycle": ("Cycle", c["amplitude"], c["period"], c["phase"]),
    }[c["pattern"]]
    return [(c["mean"], c["cv_pct"] / 100, labels[0]), (word, labels[1]), (*numbers, labels[2])]


def _recruitment(v: Values, kind: int) -> list[Line]:
    family = next(code for code, curve in FAMILIES.items() if curve == v["recruitment.curve"])
    coefficients = (v["marine.coefficient"], v["flow.coefficient"])[4 - kind :]
    depensation = v["recruitment.depensation"]
    # VRAP reads a fraction of exactly 1 as "to replacement".
    share = min(v["recruitment.depensation_share_pct"] / 100, 1 - 1e-12)
    error = (v["variation.error_shape"], v["variation.error_scale"], 0)
    if kind > 2:
        error = (0, v["variation.variance"], v["variation.autocorrelation"])
    return [
        (f"{family.capitalize()}{kind}", "Spawner-recruit function"),
        (v["recruitment.productivity"], v["recruitment.capacity"], *coefficients, "Its parameters"),
        *_covariate(v, "marine", kind == 4),
        *_covariate(v, "flow", kind > 2),
        (depensation != "none", "Depensation"),
        (
            0 if depensation == "none" else v["recruitment.depensation_threshold"],
            v["setup.quasi_extinction_threshold"],
            share if depensation == "fraction" else 1,
            "Depensation level; quasi-extinction threshold; fraction there",
        ),
        (v["recruitment.spawners"] == "adults", "Recruits come from ages 3 to 5"),
        (v["variation.error"] != "none", "Recruitment error"),
        (*error, "Its parameters"),
        (v["variation.smolt_survival"], "Extra smolt survival"),
        (v["variation.smolt_alpha"], v["variation.smolt_beta"], 0, "Its beta parameters"),
    ]


def _harvest(v: Values) -> list[Line]:
    two_rates, by_rate = v["harvest.use_breakpoint"], v["rebuilding.search"] == "rate"
    low = (v["harvest.breakpoint"], v["harvest.low_rate_pct"] / 100, "Breakpoint; rate up to it")
    first, step, count = search_range(v)
    base = v["harvest.rate_pct"] if by_rate else 100
    return [
        (int(two_rates), "Breakpoints"),
        (2 if two_rates and v["harvest.first_regime"] == "above" else 1, "Base regime"),
        *([low] if two_rates else []),
        (v["harvest.rate_pct"] / 100, "Base exploitation rate"),
        (v["harvest.management_error"], "Management error"),
        (v["harvest.error_shape"], v["harvest.error_scale"], "Its gamma parameters"),
        (v["setup.lower_threshold"], "Lower threshold"),
        (v["setup.upper_threshold"], v["setup.ending_years"], "Upper threshold; ending years"),
        ("ER" if by_rate else "Pop", "What is stepped"),
        (step / base, "Step as a multiple of the base"),
        (first / base, (first + (count - 1) * step) / base, "First and last multiple"),
    ]


def _population(v: Values) -> list[Line]:
    fishing = zip(v["harvest.preterminal_pct"], v["harvest.terminal_pct"], strict=True)
    return [
        *((n, f"Starting number at age {age}") for age, n in enumerate(v["population.start"], 1)),
        *(
            (rate / 100, f"Age {age} {name.replace('_', ' ')}")
            for name, first in (("natural_mortality", 1), ("maturation", 2))
            for age, rate in enumerate(v[f"population.{name}_pct"], first)
        ),
        *(
            (sea / 100, river / 100, f"Age {age} pre-terminal and terminal fishing")
            for age, (sea, river) in enumerate(fishing, 2)
        ),
    ]
