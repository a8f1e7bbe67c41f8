"""A stock-recruit scenario that averages two curves, and starts from the present broods."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from popcycle_app.common.numbers import rounded
from popcycle_app.common.views import Array
from popcycle_app.estimation.fitting.averaged import (
    BOTH_CURVES,
    MOST_BROODS,
    TYPICAL,
    VAGUE,
    AveragedDraws,
    draw_averaged,
)
from popcycle_app.estimation.fitting.observations import Observations, recruit_observations
from popcycle_app.estimation.reconstruction.broods import Broods
from popcycle_app.estimation.scenarios.present import Present, escapement_sd, up_to_the_present
from popcycle_app.estimation.scenarios.recruitment import HELD_DRAWS, as_multiples
from popcycle_app.estimation.scenarios.settings import ScenarioSettings
from popcycle_app.estimation.scenarios.shared import failed_broods, six_figures
from popcycle_app.estimation.scenarios.used import (
    Setup,
    Source,
    Used,
    curve_inputs,
    from_the_table,
    setup_of,
    yours,
)
from popcycle_app.models.curves import CURVES

AVERAGED = "averaged"  # in place of a curve's name
CURVE_NAMES = {AVERAGED: "Both, averaged", **CURVES}
SLOW_CHANGE = "slow_change"  # its key among the things that are used
_TRIED_DRAWS = 8 * HELD_DRAWS
_MOST_ESCAPEMENT_SD = 0.5  # more than this is mostly error in the counts or the ages
_NOTABLE = 1.25  # times the long-term productivity


def _curve(present: Present, broods: Broods, values: dict[str, Any]) -> Used:
    """The scenario's own curve is the more likely one, at its medians."""
    draws, ricker = present.draws, float(present.draws.is_ricker.mean())
    curve = "ricker" if ricker > 0.5 else "beverton_holt"
    its = draws.is_ricker == (curve == "ricker")
    a, b = math.exp(np.median(draws.log_a[its])), float(np.median(draws.capacity[its]))
    values |= curve_inputs(curve, a, b, broods) | {
        "draws.curve": curve,
        "draws.ricker": draws.is_ricker.astype(int),
        "draws.productivity": as_multiples(draws.log_a, a),
        "draws.capacity": as_multiples(np.log(draws.capacity), b),
        "draws.residuals": (present.residuals.clip(-50, 50).round(2) + 0.0).tolist(),
        "draws.slow_residual": draws.slow.clip(-50, 50).round(2) + 0.0,
    }
    low, high = np.exp(np.quantile(draws.log_a, [0.025, 0.975]))
    remark = (
        f"{ricker:.0%} of the simulations have a Ricker curve, and {1 - ricker:.0%} a "
        f"Beverton-Holt. Their productivity is {rounded(low)} to {rounded(high)} (95%)."
    )
    if not 1 / _NOTABLE < (now := math.exp(np.median(draws.slow))) < _NOTABLE:
        remark += (
            f" They start at about {now:.0%} of the long-term productivity, and are half way back "
            "to it in 14 years."
        )
    shown = f"Ricker {ricker:.0%}, Beverton-Holt {1 - ricker:.0%}"
    return Used("Curve", shown, Source.FITTED, remark)


def _variation(
    settings: ScenarioSettings, draws: AveragedDraws, values: dict[str, Any]
) -> dict[str, Used]:
    variance, rho = float(np.median(draws.variance)), float(np.median(draws.rho))
    slow = max(float(draws.slow_variance.mean()), 1e-9)  # many draws have none
    values |= {
        "variation.variance": six_figures(variance),
        "variation.slow_variance": six_figures(slow),
        "variation.autocorrelation": round(rho, 3),
        "draws.variance": as_multiples(np.log(draws.variance), variance, 1e6),
        "draws.slow_variance": (draws.slow_variance / slow).round(2),
        "draws.autocorrelation": (draws.rho - rho).round(2) + 0.0,
    }
    remark = f"Productivity also drifts, which adds a variance of {rounded(slow)}."
    return {
        SLOW_CHANGE: Used("Variance of slow change", rounded(slow), Source.FITTED, remark),
        "create.variance": yours(settings.variance, "variance", values, 1)
        or Used("Variance", rounded(variance), Source.FITTED),
        "create.autocorrelation": yours(settings.autocorrelation, "autocorrelation", values, 0)
        or Used("Autocorrelation", rounded(rho, 2), Source.FITTED),
    }


def _escapement(broods: Broods, data: Observations, ages: Array) -> dict[str, Any]:
    """It takes the place of the usual error in the harvest rate."""
    if (sd := escapement_sd(broods, data, ages)) is None:
        return {}
    return {
        "variation.escapement_sd": round(min(sd, _MOST_ESCAPEMENT_SD), 2),
        "harvest.implementation_cv_pct": 0,
    }


def averaged_from(
    settings: ScenarioSettings, broods: Broods, curves: Sequence[str] = BOTH_CURVES
) -> Setup:
    data = recruit_observations(broods, settings.selection_without_covariates)
    prior = VAGUE if settings.vague_prior else TYPICAL.get(broods.counted, VAGUE)
    values, of_the_table, warnings = from_the_table(settings, broods)
    rng, ages = np.random.default_rng(1), np.array(values["population.return_age_pct"], float)
    draws = draw_averaged(data, prior, _TRIED_DRAWS, rng, curves)
    present = up_to_the_present(draws, data, broods, ages, HELD_DRAWS, rng)
    used = {
        "fit.curve": _curve(present, broods, values),
        **_variation(settings, present.draws, values),
        **of_the_table,
    }
    values |= _escapement(broods, data, ages)
    if settings.selection.covariates:
        warnings.append("The covariates are not used, so their effect is part of the variation.")
    years = data.years[-MOST_BROODS:]
    fitted = (
        f"Ricker and Beverton-Holt curves, fitted to recruits in {len(years)} years, "
        f"{years[0]:.0f} to {years[-1]:.0f}, and averaged."
    )
    return setup_of(
        settings, "averaged curves", fitted, values, used, failed_broods(broods) + warnings
    )
