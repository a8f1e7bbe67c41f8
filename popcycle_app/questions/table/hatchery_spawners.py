"""How would the fit change if some spawners were uncounted hatchery fish?"""

import math
from typing import NamedTuple

import numpy as np

from popcycle_app.common.numbers import brief
from popcycle_app.common.references import YUEN_SHARMA_2005
from popcycle_app.common.views import Array, Chart, Table, Trace, View
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.fitting.escapement_goal import PAIR
from popcycle_app.estimation.fitting.hatchery_spawners import RANDOM_REFITS, random_refits, refitted
from popcycle_app.estimation.reconstruction.broods import Broods
from popcycle_app.models import curves
from popcycle_app.questions.question import Question, panel_of
from popcycle_app.questions.study.broods import adult_broods, without_covariates
from popcycle_app.questions.study.cautions import table_cautions
from popcycle_app.questions.study.description import adult_recruits_in_words
from popcycle_app.questions.study.reading import has_recruits
from popcycle_app.questions.study.settings import BROODS_PANEL
from popcycle_app.scenario.inputs import Number
from popcycle_app.scenario.scenario import Scenario

_SETTINGS = (
    Number(
        "hatchery.most_pct", "Hatchery share up to", 60,
        "This is the largest share of spawners that may have been uncounted hatchery "
        "fish.", low=1, high=95,
    ),
)  # fmt: skip


class Refits(NamedTuple):
    """Rows are a, b and spawners at MSY."""

    broods: Broods
    shares: Array
    steady: list[Array]  # for each curve, with each of the shares in every year
    random: list[Array]  # for each curve, with a random share in each year


def _compute(study: Scenario, control: Control) -> Refits:
    data = without_covariates(study, broods := adult_broods(study))
    shares = np.linspace(0, most := study["hatchery.most_pct"] / 100, 7)
    steady = [np.array([refitted(curve, data, share) for share in shares]) for curve in PAIR]
    random = [random_refits(c, data, most, control.part(k, 2)) for k, c in enumerate(PAIR)]
    return Refits(broods, shares, steady, random)


def _view(study: Scenario, refits: Refits) -> View:
    shares, most_pct, traces, rows = refits.shares, study["hatchery.most_pct"], [], []
    for color, curve in enumerate(PAIR):
        name, steady, random = curves.CURVES[curve], refits.steady[color], refits.random[color]
        traces.append(Trace(name, 100 * shares, steady[:, 2], color=color))
        rows += [
            (name, f"{100 * share:.3g}% every year", *fit)
            for share, fit in zip(shares, steady.tolist(), strict=True)
        ]
        if len(random) > 1:
            mean = random.mean(axis=0)
            cv = 100 * random.std(axis=0, ddof=1) / np.maximum(mean, 1e-100)
            rows += [
                (name, f"Random, mean of {len(random)} fits", *mean.tolist()),
                (name, "Random, CV (%)", *cv.tolist()),
            ]
    unknown = any(isinstance(cell, float) and math.isnan(cell) for row in rows for cell in row)
    return View(
        "Hatchery spawners",
        Chart("Uncounted hatchery share of spawners (%)", "Spawners at MSY", traces),
        Table.from_rows(
            ("Curve", "Hatchery share", "Productivity, a", "Capacity, b", "Spawners at MSY"), rows
        ),
        "Each curve is refitted as if hatchery fish had spawned uncounted: the same share every "
        f"year, or a random share up to {brief(most_pct)}% each year. These are single best fits "
        "to each brood's recruits, so even at 0% they differ from a fit to escapement or with "
        "covariates. Use them for the direction of the change, and Benchmarks for the goal."
        + (" A dash is a value that the counts cannot show." if unknown else ""),
        cautions=[*table_cautions(study, refits.broods)],
    )


def _methods(study: Scenario) -> str:
    return (
        f"{adult_recruits_in_words(study)} "
        "Following Yuen and Sharma (2005), spawners were raised as if up to "
        f"{brief(study['hatchery.most_pct'])}% of them had been uncounted hatchery fish, and "
        "Ricker and Beverton-Holt curves were refitted to the logarithm of recruits by least "
        "squares. The hatchery share was either the same in every year or, in "
        f"{RANDOM_REFITS} refits, drawn for each year from a uniform distribution."
    )


HATCHERY_SPAWNERS = Question(
    id="hatchery_spawners",
    title="Hatchery spawners",
    tab="Hatchery spawners",
    help="This shows how the fit would change if some spawners were uncounted hatchery fish.",
    help_page="data.md#hatchery-spawners",
    settings=_SETTINGS,
    panels=[BROODS_PANEL, panel_of("Hatchery spawners", _SETTINGS)],
    available=has_recruits,
    compute=_compute,
    views=lambda study, refits: [_view(study, refits)],
    methods=_methods,
    references=[YUEN_SHARMA_2005],
)
