"""A stock-recruit scenario from one fitted curve, which starts from an ordinary year."""

from typing import Any

import numpy as np

from popcycle_app.common.numbers import counted, rounded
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
    check_determined,
    failed_broods,
    fit_in_words,
    six_figures,
)
from popcycle_app.estimation.scenarios.used import (
    Setup,
    Source,
    Used,
    curve_inputs,
    from_the_table,
    setup_of,
    yours,
)
from popcycle_app.models import curves

_NOT_CARRIED = "The fit's uncertainty is not carried, so risk is probably understated."


def stock_recruit_from(settings: ScenarioSettings, broods: Broods, fit: Fit) -> Setup:
    carried = settings.carry_uncertainty
    warnings = failed_broods(broods) + ([] if carried else check_determined(fit))
    found = recruitment_of(fit, broods, carried=carried)
    if settings.recent_productivity:
        found = at_recent_level(
            found,
            recruit_observations(broods, settings.selection_without_covariates),
            broods.generation,
        )
        warnings.append(
            f"Productivity is held at that of the last {counted(broods.generation, 'brood')}, a = "
            f"{rounded(found.productivity)}, as if the change will last."
        )
    values, of_the_table, about_the_start = from_the_table(settings, broods)
    values |= held_draws(fit.curve, found) if carried else {}
    used = {
        "fit.curve": _curve(fit, found, broods, values),
        "create.variance": _variance(settings, fit, found, values),
        "create.autocorrelation": _autocorrelation(settings, found, values),
        **of_the_table,
    }
    warnings += about_the_start if carried else [*about_the_start, _NOT_CARRIED]
    return setup_of(settings, curves.CURVES[fit.curve], fit_in_words(fit), values, used, warnings)


def _curve(fit: Fit, found: Recruitment, broods: Broods, values: dict[str, Any]) -> Used:
    a, b, curve = found.productivity, found.capacity, fit.curve
    limited = curve != "density_independent"
    values |= curve_inputs(curve, a, b, broods)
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
    return yours(settings.variance, "variance", values, 1) or fitted


def _autocorrelation(
    settings: ScenarioSettings, found: Recruitment, values: dict[str, Any]
) -> Used:
    values["variation.autocorrelation"] = round(found.autocorrelation, 3)
    fitted = Used("Autocorrelation", rounded(found.autocorrelation, 2), Source.FITTED)
    return yours(settings.autocorrelation, "autocorrelation", values, 0) or fitted
