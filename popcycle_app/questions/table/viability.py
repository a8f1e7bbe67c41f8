"""Is the population viable, at each of several harvest rates?"""

from typing import NamedTuple

import numpy as np

from popcycle_app.analysis.viability import PRODUCTIVITIES, ViabilityCurve, viability_curve
from popcycle_app.common.numbers import brief, percent, years_in_words
from popcycle_app.common.references import FORD_2007
from popcycle_app.common.views import INK, Chart, Table, Trace, View, with_cautions
from popcycle_app.engine.summaries import chance_estimate
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.fitting.observations import Observations
from popcycle_app.estimation.fitting.viability import RESAMPLES, mean_rs, status_cloud
from popcycle_app.estimation.reconstruction.broods import Broods
from popcycle_app.estimation.scenarios.shared import return_ages
from popcycle_app.questions.question import Question, panel_of
from popcycle_app.questions.study.broods import reconstruct, without_covariates
from popcycle_app.questions.study.cautions import require_adults, table_cautions
from popcycle_app.questions.study.description import recruits_in_words
from popcycle_app.questions.study.reading import has_recruits
from popcycle_app.questions.study.settings import BROODS_PANEL
from popcycle_app.scenario.inputs import Number, Numbers
from popcycle_app.scenario.scenario import Scenario

_SETTINGS = (
    Numbers(
        "viability.rates_pct", "Harvest rates", (0, 25, 50),
        "A curve is drawn for each of these rates.",
        high=95, most=6,
    ),
    Numbers(
        "viability.thresholds", "Thresholds", (50, 150),
        "Quasi-extinction is four years in a row below the threshold. A plot is drawn for each "
        "threshold.",
        unit="fish", low=1, most=4, increasing=True,
    ),
    Number(
        "viability.risk_pct", "Risk allowed", 5,
        "Every point on a curve has this risk of quasi-extinction.",
        low=0.1, high=50,
    ),
    Number(
        "viability.years", "Years", 100,
        "The risk is that of quasi-extinction within this many years.",
        low=4, high=1000, whole=True,
    ),
    Number(
        "viability.variance", "Variance", 0.5,
        "This is the assumed variance of the process error in ln(recruits).",
        high=25,
    ),
    Number(
        "viability.autocorrelation", "Autocorrelation", 0.5,
        "This is the assumed lag-1 autocorrelation of the process error.",
        low=-1, high=1,
    ),
    Number(
        "viability.measurement_cv_pct", "Measurement error, CV", 0,
        "Error in each count of spawners and recruits widens the uncertainty about the population.",
        high=300,
    ),
    Number(
        "viability.iterations", "Iterations", 10_000,
        "Each point of a curve is found from this many simulations.",
        low=200, high=100_000,
        whole=True,
    ),
    Number(
        "viability.seed", "Random seed", 1,
        "The same seed gives the same curves and the same resampled broods.",
        high=2**53 - 1,
        whole=True,
    ),
)  # fmt: skip
_DRAWN = 600  # of the resamples


class Viability(NamedTuple):
    broods: Broods
    data: Observations
    curve: ViabilityCurve


def _compute(study: Scenario, control: Control) -> Viability:
    broods = reconstruct(study, in_fish=True)
    require_adults(broods.counted, before_harvest=False)
    data = without_covariates(study, broods)
    settings = {
        **{f"setup.{key}": study[f"viability.{key}"] for key in ("years", "iterations", "seed")},
        **{
            f"variation.{key}": study[f"viability.{key}"] for key in ("variance", "autocorrelation")
        },
        **return_ages(broods),
    }
    risk = study["viability.risk_pct"] / 100
    return Viability(broods, data, viability_curve(settings, risk, control))


def _views(study: Scenario, found: Viability) -> list[View]:
    broods, data, curve = found
    a, b = status_cloud(data, study["viability.measurement_cv_pct"] / 100, study["viability.seed"])
    best_a, best_b = mean_rs(data.spawners[None], data.observed[None])
    widest, views = max(1.3 * np.quantile(a, 0.99), 6.0), []
    for threshold in study["viability.thresholds"]:
        traces = [Trace("Its uncertainty (resampled broods)", a[:_DRAWN], b[:_DRAWN], "cloud", 5)]
        rows, top = [], 1.6 * np.quantile(b, 0.99)
        for color, rate in enumerate(study["viability.rates_pct"]):
            x = np.geomspace(
                1.0001 * PRODUCTIVITIES[0] / (1 - rate / 100),
                max(widest, 4 / (1 - rate / 100)),
                120,
            )
            needed = curve.capacity(x, rate, threshold)
            top = max(top, 1.6 * needed[-1])
            traces.append(Trace(f"{brief(rate)}% harvest", x, needed, color=color))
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
        if not broods.age_shares:
            text += " The table has no ages, so tule Chinook ages are assumed."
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
    return with_cautions(views, [*table_cautions(study, broods)])


def _methods(study: Scenario) -> str:
    error = study["viability.measurement_cv_pct"]
    measurement = f", with lognormal measurement error (CV {brief(error)}%)" if error else ""
    return (
        f"{recruits_in_words(study)} "
        "Viability curves follow Ford et al. (2007). Each joins the productivities and capacities "
        f"of a hockey-stick curve that give a {brief(study['viability.risk_pct'])}% risk of four "
        "years in a row below the threshold within "
        f"{years_in_words(study['viability.years'])}, from {study['viability.iterations']:,} "
        f"simulations for each point (seed {study['viability.seed']}). Recruitment was lognormal, "
        f"with an assumed variance of {brief(study['viability.variance'])} and autocorrelation of "
        f"{brief(study['viability.autocorrelation'])}. No curve was fitted to the counts. The "
        "population's productivity is the geometric mean of recruits per spawner in the half of "
        "its broods with the fewest spawners, and its abundance is the geometric mean of all "
        "recruits (the MeanRS method). The chance that it is viable is the share of "
        f"{RESAMPLES:,} bootstrap samples of its broods{measurement} that lie above a curve."
    )


VIABILITY = Question(
    id="viability",
    title="Viability curves",
    tab="Viability",
    help="A population above and to the right of a curve is viable at that harvest rate.",
    help_page="data.md#viability",
    settings=_SETTINGS,
    panels=[BROODS_PANEL, panel_of("Curves", _SETTINGS)],
    available=has_recruits,
    compute=_compute,
    views=_views,
    methods=_methods,
    references=[FORD_2007],
)
