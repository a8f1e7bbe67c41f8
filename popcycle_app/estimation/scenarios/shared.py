"""What every scenario made from a fit needs, whatever its model."""

from dataclasses import replace
from typing import Any

import numpy as np

from popcycle_app.common.errors import InputError
from popcycle_app.common.numbers import rounded
from popcycle_app.common.views import Array
from popcycle_app.estimation.fitting.cautions import limits_of
from popcycle_app.estimation.fitting.fit import Fit
from popcycle_app.estimation.reconstruction.broods import Broods
from popcycle_app.estimation.scenarios.settings import ScenarioSettings
from popcycle_app.models import curves
from popcycle_app.models.observed import RECENT_YEARS
from popcycle_app.scenario.inputs import Values
from popcycle_app.scenario.scenario import Scenario, Schema

RECENT_BROODS, LEAST_HATCHERY_PCT = 5, 10
AS_CREATED = "These notes describe the scenario as it was created, before any edits."


def return_ages(broods: Broods) -> Values:
    """The stock-recruit model's ages, 2 to 7; others join the nearest."""
    shares = np.zeros(6)
    for age, share in broods.age_shares.items():
        shares[min(max(age, 2), 7) - 2] += share
    return (
        {"population.return_age_pct": (100 * shares / shares.sum()).round(2)}
        if shares.any()
        else {}
    )


def six_figures(values: Any) -> Any:
    """Six figures: far more than the data hold, and few enough to read."""
    return np.vectorize(lambda value: float(f"{value:.6g}"))(values).tolist()


def failed_broods(broods: Broods) -> list[str]:
    if not (failed := (broods.spawners > 0) & (broods.recruits == 0)).any():
        return []
    return [
        f"Broods with no recruits ({broods.counts.listed(failed)}) are not in the variance, so "
        "risk may be understated."
    ]


def check_determined(fit: Fit) -> list[str]:
    """For a scenario that takes the curve as known: what to say about it, or a refusal."""
    if fit.undetermined == ["productivity"] and fit.curve == "hockey_stick":
        return ["The data do not determine productivity; the lowest that fits best is used."]
    if fit.undetermined:
        raise InputError(
            f"cannot be used, because the data do not determine the {curves.CURVES[fit.curve]} "
            f"{fit.undetermined[0]}; choose another curve",
            "fit.curve",
        )
    return limits_of([fit])


def observed_counts(years: Array, spawners: Array, harvest_pct: float) -> Values:
    known = np.isfinite(spawners)
    return {
        "observed.years": years[known],
        "observed.spawners": six_figures(spawners[known]),
        "observed.harvest_pct": [harvest_pct],
    }


def hatchery_shares(broods: Broods) -> tuple[float, float]:
    """Percentages of spawners: over all years, and over recent ones."""
    shares = 100 * (1 - broods.counts.natural_share())
    known = shares[np.isfinite(shares) & (broods.spawners > 0)].clip(0, 100)
    overall, recent = (part.sum() / max(len(part), 1) for part in (known, known[-RECENT_YEARS:]))
    return round(overall, 1), round(recent, 1)


def brood_errors(fit: Fit, broods: Broods) -> tuple[Array, Array, Array]:
    """Years, ln(observed / an average year's curve), and the covariates' part of that."""
    spawners, recruits = fit.data.spawners, broods.recruits[fit.data.broods]
    known = (spawners > 0) & (recruits > 0)
    if known.sum() <= fit.parameters:
        raise InputError("too few of the fitted broods have recruits to measure their variation")
    errors = np.log(recruits[known] / np.maximum(fit.recruits(spawners[known]), 1e-100))
    return broods.years[fit.data.broods][known], errors, fit.covariate_effect()[known]


def fit_in_words(fit: Fit) -> str:
    years = fit.data.years
    text = (
        f"{fit.formula} fitted to {fit.data.target} in {len(years)} years, {years[0]:.0f} to "
        f"{years[-1]:.0f}."
    )
    if not fit.undetermined or fit.curve == "hockey_stick":
        text += f" In an average year a = {rounded(fit.typical[0])}"
        text += f" and b = {rounded(fit.typical[1])}." if fit.capacity else "."
    return text


def with_origin(
    schema: Schema, settings: ScenarioSettings, fit: Fit, values: dict[str, Any], notes: list[str]
) -> Scenario:
    values = values | {"recruitment.curve": fit.curve}
    return described(schema, settings, curves.CURVES[fit.curve], fit_in_words(fit), values, notes)


def described(
    schema: Schema,
    settings: ScenarioSettings,
    name: str,
    fitted: str,
    values: dict[str, Any],
    notes: list[str],
) -> Scenario:
    """With a title that ends in `name`, and notes that say what was `fitted` to which table."""
    origin = f"From the table \u201c{settings.origin.title}\u201d: {fitted}"
    if settings.selection.excluded:
        origin += f" The fit left out {', '.join(map(str, settings.selection.excluded))}."
    stock = f" {settings.origin.stock}" if settings.origin.stock else ""
    parts = [origin, settings.origin.reading, AS_CREATED, *notes, settings.origin.notes]
    values = values | {
        "title": f"{settings.origin.title}{stock}, {name}",
        "notes": " ".join(filter(None, parts)),
    }
    try:
        return replace(schema.new(values), notices=tuple(notes))
    except InputError as error:
        label = schema.by_key[error.key].label.lower()
        raise InputError(f"this fit cannot be a scenario: its {label} {error.reason}") from None


def recent_mean(values: Array, count: int = RECENT_BROODS) -> Array:
    known = values[np.isfinite(values).reshape(len(values), -1).all(axis=1)]
    return np.asarray(known[-count:].mean(axis=0) if len(known) else np.zeros(values.shape[1:]))
