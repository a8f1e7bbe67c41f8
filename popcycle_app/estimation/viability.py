"""A population's status beside viability curves (Ford et al. 2007, the MeanRS method)."""

import math

import numpy as np

from popcycle_app.analysis.viability import PRODUCTIVITIES, ViabilityCurve, viability_curve
from popcycle_app.common.numbers import brief, percent
from popcycle_app.common.views import INK, Array, Chart, Table, Trace, View
from popcycle_app.engine.summaries import chance_estimate
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.broods import Broods
from popcycle_app.estimation.creation import return_ages
from popcycle_app.estimation.observations import Observations, without_covariates
from popcycle_app.scenario.scenario import Scenario

RESAMPLES, _DRAWN = 4000, 600


def mean_rs(spawners: Array, recruits: Array) -> tuple[Array, Array]:
    """Along the last axis: geometric means of R/S in the smaller broods, and of all recruits."""
    smaller = spawners.argsort(axis=-1, kind="stable")[..., : spawners.shape[-1] // 2]
    growth = np.take_along_axis(np.log(recruits / spawners), smaller, axis=-1)
    return np.exp(growth.mean(axis=-1)), np.exp(np.log(recruits).mean(axis=-1))


def status_cloud(data: Observations, measurement_cv: float, seed: int) -> tuple[Array, Array]:
    rng, count = np.random.default_rng(seed), len(data.spawners)
    drawn = rng.integers(count, size=(RESAMPLES, count))
    errors = rng.lognormal(0, math.sqrt(math.log1p(measurement_cv**2)), (2, RESAMPLES, count))
    return mean_rs(data.spawners[drawn] * errors[0], data.observed[drawn] * errors[1])


def curve_for(study: Scenario, broods: Broods, control: Control) -> ViabilityCurve:
    settings = {
        **{f"setup.{key}": study[f"viability.{key}"] for key in ("years", "iterations", "seed")},
        **{
            f"variation.{key}": study[f"viability.{key}"] for key in ("variance", "autocorrelation")
        },
        **return_ages(broods),
    }
    return viability_curve(settings, study["viability.risk_pct"] / 100, control)


def viability_views(study: Scenario, broods: Broods, control: Control) -> list[View]:
    data, curve = without_covariates(study, broods), curve_for(study, broods, control)
    a, b = status_cloud(data, study["viability.measurement_cv_pct"] / 100, study["viability.seed"])
    best_a, best_b = mean_rs(data.spawners[None], data.observed[None])
    widest, views = max(1.3 * np.quantile(a, 0.99), 6.0), []
    for threshold in study["viability.thresholds"]:
        traces = [Trace("Its uncertainty (resampled broods)", a[:_DRAWN], b[:_DRAWN], "cloud", 5)]
        rows, top = [], 1.6 * np.quantile(b, 0.99)
        for colour, rate in enumerate(study["viability.rates_pct"]):
            x = np.geomspace(
                1.0001 * PRODUCTIVITIES[0] / (1 - rate / 100),
                max(widest, 4 / (1 - rate / 100)),
                120,
            )
            needed = curve.capacity(x, rate, threshold)
            top = max(top, 1.6 * needed[-1])
            traces.append(Trace(f"{brief(rate)}% harvest", x, needed, colour=colour))
            chance = chance_estimate(
                float(np.mean(b > curve.capacity(a, rate, threshold))), RESAMPLES
            )
            at_best = float(curve.capacity(best_a, rate, threshold)[0])
            rows.append((rate, *(100 * (end or 0) for end in chance), at_best))
        traces.insert(0, Trace("This population", best_a, best_b, "points", INK))
        chances = ", ".join(f"{percent(row[1] / 100)} at {brief(row[0])}% harvest" for row in rows)
        text = (
            f"With a quasi-extinction threshold of {brief(threshold)} spawners, the chance that "
            f"the population is viable is {chances}."
        )
        text += " The table has no ages, so tule Chinook ages are assumed." * (
            not broods.age_shares
        )
        names = (
            "Harvest (%)",
            "Chance viable (%)",
            "95% low",
            "95% high",
            "Recruits needed to be viable",
        )
        chart = Chart(
            "Productivity (recruits per spawner)",
            "Abundance (recruits before harvest)",
            traces,
            y_top=top,
        )
        table = Table.from_rows(names, rows, alike=(1, 2, 3))
        views.append(View(f"Threshold {brief(threshold)}", chart, table, text, is_answer=True))
    return views
