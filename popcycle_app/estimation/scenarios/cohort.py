"""A cohort scenario from a fit, set up as Ford et al. (2007) did."""

from typing import Any

import numpy as np

from popcycle_app.common.errors import InputError
from popcycle_app.estimation.fitting.fit import Fit
from popcycle_app.estimation.reconstruction.broods import Broods, Cohorts
from popcycle_app.estimation.regression.ar1 import autocorrelation
from popcycle_app.estimation.scenarios.settings import ScenarioSettings
from popcycle_app.estimation.scenarios.shared import (
    LEAST_HATCHERY_PCT,
    brood_errors,
    check_determined,
    failed_broods,
    hatchery_shares,
    observed_counts,
    recent_mean,
    six_figures,
    with_origin,
)
from popcycle_app.models.cohort.model import COHORT
from popcycle_app.scenario.scenario import Scenario

_NOT_CARRIED = (
    "As in NOAA's method, the curve is taken as known and is not recentered, so risk is "
    "understated beside that of a stock-recruit scenario."
)


def cohort_scenario(settings: ScenarioSettings, broods: Broods, fit: Fit) -> Scenario:
    cohorts, notes = broods.cohorts, failed_broods(broods)
    if cohorts is None:
        raise InputError("a cohort scenario needs fishing rates by age, or an A & P sheet")
    if fit.curve == "density_independent":
        raise InputError("must have a capacity for the cohort model", "fit.curve")
    notes += [*check_determined(fit), _NOT_CARRIED]
    years, errors, effect = brood_errors(fit, broods)
    errors = errors - effect
    values = _population(settings, cohorts, fit)
    rate: float = max(round(100 * recent_mean(broods.exploitation[fit.data.broods]).item()), 0)
    rate = rate if settings.harvest_pct is None else settings.harvest_pct
    values |= {"harvest.rate_pct": rate, **observed_counts(broods.years, cohorts.escapement, rate)}
    if (shares := hatchery_shares(broods))[1] >= LEAST_HATCHERY_PCT:
        values["observed.hatchery_pct"] = shares
    carry_over = autocorrelation(years, errors) or 0
    if any(np.nansum(loss) for loss in broods.counts.ages("prespawn").values()):
        notes.append(
            "The table has prespawn mortality and the cohort model has none, so the scenario "
            "overstates spawners."
        )
    natural = float(np.nanmean(cohorts.escapement))
    values |= {
        "recruitment.productivity": six_figures(fit.typical[0]),
        "recruitment.capacity": six_figures(fit.typical[1]),
        "setup.iterations": 3000,
        "setup.lower_threshold": 51,
        "setup.upper_threshold": round(max(natural, fit.reference_points()["msy_spawners"] or 0)),
    }
    notes.append(
        "Check the thresholds: the lower is 51 and the upper is the larger of mean natural-origin "
        "escapement and spawners at MSY. Management error is that of lower Columbia tule Chinook."
    )
    if fit.coefficients:
        values |= _covariates(fit, broods) | {
            "variation.error": "lognormal",
            "variation.variance": six_figures(errors @ errors / (len(errors) - fit.parameters)),
            "variation.autocorrelation": six_figures(carry_over),
        }
    else:
        mean, variance = np.exp(errors).mean(), max(np.exp(errors).var(ddof=1), 1e-8)
        values["variation.error_shape"] = six_figures(mean**2 / variance)
        values["variation.error_scale"] = six_figures(variance / mean)
        notes.append(
            "As in NOAA's method, errors are gamma and independent, though the broods' "
            f"autocorrelation is {carry_over:.2f}; lognormal errors can carry it."
        )
    return with_origin(COHORT.schema, settings, fit, values, notes)


def _population(settings: ScenarioSettings, cohorts: Cohorts, fit: Fit) -> dict[str, Any]:
    fitted, mortality = fit.data.broods, settings.reconstruction.natural_mortality_pct
    start = recent_mean(cohorts.at_sea[fitted]) / (1 - np.array(mortality[1:]) / 100)
    return {
        "population.natural_mortality_pct": mortality,
        "population.start": np.array([start[0] / (1 - mortality[0] / 100), *start]).round(),
        "population.maturation_pct": (100 * np.nanmean(cohorts.maturation[fitted], axis=0)).round(
            2
        ),
        "harvest.preterminal_pct": (100 * recent_mean(cohorts.preterminal[fitted])).round(2),
        "harvest.terminal_pct": (100 * recent_mean(cohorts.terminal[fitted])).round(2),
        "recruitment.spawners": "all" if cohorts.youngest == 2 else "adults",
    }


def _covariates(fit: Fit, broods: Broods) -> dict[str, Any]:
    """The first M^c is the marine index. One other, on its fitted scale, is the flow index."""
    values: dict[str, Any] = {}
    for k, (_, role) in enumerate(fit.data.covariate_names):
        column, lift = fit.data.covariates[:, k], 0.0
        name = "marine" if role == "power" and "marine.pattern" not in values else "flow"
        if f"{name}.pattern" in values:
            raise InputError(
                "may be only one M^c and one other for the cohort model", "fit.covariates"
            )
        if name == "flow":  # draws are gamma, so an index near or below zero is lifted clear of it
            lift = max(5 * column.std() - column.mean(), 0) * (column.min() <= 0)
        index = np.exp(np.minimum(column, 100)) if name == "marine" else column + lift
        numbers = {
            "coefficient": fit.coefficients[k],
            "centre": fit.data.center[k] + lift,
            "mean": index.mean(),
            "cv_pct": 100 * index.std(ddof=1) / index.mean(),
            "autocorrelation": autocorrelation(broods.years[fit.data.broods], index) or 0,
        }
        values |= {f"{name}.{key}": six_figures(value) for key, value in numbers.items()}
        values[f"{name}.pattern"] = "autocorrelated"
    return values
