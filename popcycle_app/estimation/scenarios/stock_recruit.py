"""A stock-recruit scenario from a fit, with an account of where each of its inputs came from."""

from dataclasses import replace
from enum import StrEnum
from typing import Any, NamedTuple

import numpy as np

from popcycle_app.common.numbers import brief, counted, rounded
from popcycle_app.estimation.fitting.fit import Fit
from popcycle_app.estimation.fitting.observations import recruit_observations
from popcycle_app.estimation.reconstruction.broods import Broods
from popcycle_app.estimation.scenarios.recruitment import (
    Recruitment,
    at_recent_level,
    held_draws,
    recruitment_of,
)
from popcycle_app.estimation.scenarios.settings import ScenarioSettings
from popcycle_app.estimation.scenarios.shared import (
    LEAST_HATCHERY_PCT,
    check_determined,
    failed_broods,
    hatchery_shares,
    observed_counts,
    recent_mean,
    return_ages,
    six_figures,
    with_origin,
)
from popcycle_app.models import curves
from popcycle_app.models.stock_recruit.cautions import hatchery_strays
from popcycle_app.models.stock_recruit.inputs import SCHEMA
from popcycle_app.scenario.scenario import Scenario

_BARELY_GROWING = 1.01  # below this, an equilibrium says too little about the capacity
_NOT_CARRIED = "The fit's uncertainty is not carried, so risk is probably understated."
_NOTHING_ELSE = (
    "hatchery.releases", "harvest.ocean_rate_pct", "recruitment.max_spawners",
    "recruitment.max_recruits", "recruitment.depensation_threshold",
    "recruitment.failure_threshold",
)  # fmt: skip


class Source(StrEnum):
    FITTED = "Fitted"
    TABLE = "From the table"
    ASSUMED = "Assumed"
    YOURS = "Yours"


class Used(NamedTuple):
    """One thing that the scenario uses."""

    name: str
    value: str
    source: Source
    remark: str = ""


class Setup(NamedTuple):
    scenario: Scenario
    used: dict[str, Used]  # by the study's setting that changes it


def stock_recruit_from(settings: ScenarioSettings, broods: Broods, fit: Fit) -> Setup:
    carried = settings.carry_uncertainty
    warnings = failed_broods(broods) + ([] if carried else check_determined(fit))
    found = recruitment_of(fit, broods, carried=carried)
    if settings.recent_productivity:
        found = at_recent_level(
            found,
            recruit_observations(broods, replace(settings.selection, covariates=())),
            broods.generation,
        )
        warnings.append(
            f"Productivity is held at that of the last {counted(broods.generation, 'brood')}, a = "
            f"{rounded(found.productivity)}, as if the change will last."
        )
    values: dict[str, Any] = {**dict.fromkeys(_NOTHING_ELSE, 0), "harvest.index": "wild"}
    values |= held_draws(fit.curve, found) if carried else {}
    used = {
        "fit.curve": _curve(fit, found, broods, values),
        "create.variance": _variance(settings, fit, found, values),
        "create.autocorrelation": _autocorrelation(settings, found, values),
        "create.harvest_pct": _harvest(settings, broods, values),
        "create.return_age_pct": _ages(settings, broods, values),
    }
    used["create.keep_hatchery"] = _hatchery(settings, broods, values)
    warnings += _start(broods, values)
    if not carried:
        warnings.append(_NOT_CARRIED)
    notes = [each.remark for each in used.values() if each.remark] + warnings
    scenario = with_origin(SCHEMA, settings, fit, values, notes)
    assumed = [
        each.remark for each in used.values() if each.source is Source.ASSUMED and each.remark
    ]
    return Setup(replace(scenario, notices=(*assumed, *warnings)), used)


def _curve(fit: Fit, found: Recruitment, broods: Broods, values: dict[str, Any]) -> Used:
    a, b, curve = found.productivity, found.capacity, fit.curve
    limited, unfished = curve != "density_independent", curves.equilibrium(curve, a, b)
    if not limited or a < _BARELY_GROWING:
        unfished = float(np.nanmax(broods.spawners))
        values["recruitment.capacity"] = six_figures(b) if limited else 0
    values |= {
        "recruitment.productivity": six_figures(a),
        "recruitment.equilibrium": six_figures(unfished),
        "setup.recovery_threshold": round(unfished),
    }
    remark = ""
    if fit.undetermined and "draws.curve" in values:
        remark = (
            f"The data do not determine its {fit.undetermined[0]}, so the prior helps to set it."
        )
    elif found.recentered != 1:
        remark = f"The curve is multiplied by {found.recentered:.2f} to pass through the broods."
    if "draws.curve" in values:
        low, high = np.exp(np.quantile(found.draws.log_a, [0.025, 0.975]))
        remark += f" The simulations draw a from {rounded(low)} to {rounded(high)} (95%)"
        remark += "" if fit.data.correlated else ", from an AR(1) fit to recruits"
        remark += (
            "; the upper limit comes from the prior." if "productivity" in fit.open_ended else "."
        )
    if a <= 1 and broods.counted == "before_harvest":
        remark += " The stock probably cannot replace itself, even without harvest."
    shown = f"{curves.CURVES[curve]}, a = {rounded(a)}" + (f", b = {rounded(b)}" if limited else "")
    return Used("Curve", shown, Source.FITTED, remark.strip())


def _yours(given: float | None, name: str, values: dict[str, Any], unchanged: float) -> Used | None:
    """A number that the user gives is used as it stands, without the fit's uncertainty."""
    if given is None:
        return None
    values[f"variation.{name}"] = given
    if f"draws.{name}" in values:
        values[f"draws.{name}"] = [unchanged] * len(values[f"draws.{name}"])
    return Used(name.capitalize(), brief(given), Source.YOURS)


def _variance(
    settings: ScenarioSettings, fit: Fit, found: Recruitment, values: dict[str, Any]
) -> Used:
    values["variation.variance"] = six_figures(found.variance)
    why = "a scenario allows for runs of good and bad years, and for a short series"
    if fit.data.spread is not None:
        why = "single broods vary more than a year's escapement, which mixes several"
    elif fit.coefficients:
        why = "the covariates' effect is part of it"
    remark = f"The variance is {found.variance:.2f}, not the fit's {fit.variance:.2f}: {why}."
    differs = abs(found.variance - fit.variance) > 0.1 * fit.variance + 0.005
    fitted = Used("Variance", rounded(found.variance), Source.FITTED, remark if differs else "")
    return _yours(settings.variance, "variance", values, 1) or fitted


def _autocorrelation(
    settings: ScenarioSettings, found: Recruitment, values: dict[str, Any]
) -> Used:
    values["variation.autocorrelation"] = round(found.autocorrelation, 3)
    fitted = Used("Autocorrelation", rounded(found.autocorrelation, 2), Source.FITTED)
    return _yours(settings.autocorrelation, "autocorrelation", values, 0) or fitted


def _harvest(settings: ScenarioSettings, broods: Broods, values: dict[str, Any]) -> Used:
    rates, what = broods.exploitation, "broods"
    if broods.returns is None and broods.cohorts is None:
        rates, what = broods.counts.harvest_rates(), "years"
    rate = round(max(100 * float(recent_mean(rates)), 0.0), 1)
    used = Used("Harvest rate", "", Source.TABLE, f"Harvest is the mean of the last five {what}.")
    if settings.harvest_pct is not None:
        rate, used = settings.harvest_pct, used._replace(source=Source.YOURS, remark="")
    elif np.isnan(rates).all():
        remark = "The table gives no harvest rate, so it is 0."
        if unused := settings.origin.unused_harvest_columns:
            remark = f"No column has the role of the harvest rate, so it is 0. See {unused}."
        used = used._replace(source=Source.ASSUMED, remark=remark)
    if broods.counted == "after_harvest":
        used = used._replace(remark="Past fishing is already in the curve.")
        values["observed.after_harvest"] = True
    # The usual ceiling would trim the years in which a high target is overshot.
    values |= {"harvest.rate_pct": rate, "harvest.max_rate_pct": 80 if rate <= 72 else 95}
    values |= observed_counts(broods.years, broods.spawners, rate)
    return used._replace(value=f"{brief(rate)}%")


def _ages(settings: ScenarioSettings, broods: Broods, values: dict[str, Any]) -> Used:
    key = "population.return_age_pct"
    if given := settings.return_age_pct:
        values[key], used = given, Used("", "", Source.YOURS)
    elif broods.age_shares:
        values[key], used = return_ages(broods)[key], Used("", "", Source.TABLE)
    else:
        remark = "The table has no ages, so those of tule Chinook are assumed: check them."
        values[key], used = SCHEMA.by_key[key].default, Used("", "", Source.ASSUMED, remark)
    shown = " ".join(f"{share:.0f}" for share in np.diff(np.cumsum([0, *values[key]]).round()))
    return used._replace(name="Adults at ages 2 to 7 (%)", value=shown)


def _hatchery(settings: ScenarioSettings, broods: Broods, values: dict[str, Any]) -> Used:
    name, counts = "Hatchery spawners", broods.counts
    if not counts.gives_origin:
        return Used(name, "None, because the table gives no hatchery share", Source.ASSUMED)
    overall, recent = hatchery_shares(broods)
    share = f"They were {recent:.0f}% of recent spawners"
    if recent < LEAST_HATCHERY_PCT and not (recent and settings.keep_hatchery):
        return Used(name, f"Left out. {share}", Source.TABLE)
    values["observed.hatchery_pct"] = [overall, recent]
    if not settings.keep_hatchery:
        return Used(name, f"Left out. {share}", Source.ASSUMED)
    values |= hatchery_strays(values)
    remark = "The releases are a stand-in that gives the recent number of hatchery spawners."
    return Used(name, f"Kept. {share}", Source.TABLE, remark)


def _start(broods: Broods, values: dict[str, Any]) -> list[str]:
    last = np.flatnonzero(np.isfinite(broods.spawners))[-1]
    prior = np.append(broods.spawners[last::-1], [np.nan] * 6)[:6]
    values["setup.first_year"] = min(broods.years[last] + 1, 9999)
    values["population.prior_spawners"] = np.nan_to_num(prior, nan=float(np.nanmean(prior)))
    return ["Missing prior spawners are the mean of the others."] if np.isnan(prior).any() else []
