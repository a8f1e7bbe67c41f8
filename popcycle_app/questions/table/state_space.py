"""What are the curve and the benchmarks, allowing for counting error, gaps and indices?"""

from dataclasses import replace

import numpy as np

from popcycle_app.common.references import FLEISCHMAN_2013, HOFFMAN_GELMAN_2014, SCHEUERELL_2016
from popcycle_app.engine.sampling.chains import WARM_UP
from popcycle_app.estimation.state_space.fit import CHAINS, Posterior
from popcycle_app.questions.question import Question, Record, extras
from popcycle_app.questions.study.reading import read_counts
from popcycle_app.questions.study.state_space import (
    BY_BROOD_TABLE,
    BY_STATE_SPACE,
    has_ages_by_year,
    is_by_state_space,
    observed_of,
    posterior_of,
)
from popcycle_app.questions.views.state_space import (
    MOST_DRAWS,
    benchmark_views,
    fit_views,
    model_in_words,
)
from popcycle_app.scenario.inputs import Choice, Number
from popcycle_app.scenario.layout import Panel
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.reading.needs import Need

_SETTINGS = extras(
    Choice(
        "fit.method", "Method", BY_BROOD_TABLE,
        "A fit to the brood table takes each count as exact. The state-space fit, which the "
        "agencies use, allows for counting error, missing years and indices. It needs ages by "
        "return year, and the catch.",
        options={BY_BROOD_TABLE: "Brood table", BY_STATE_SPACE: "State-space"},
    ),
    Number(
        "fit.catch_cv_pct", "Error in the catch, CV", 0,
        "This is assumed in the years for which the table gives none.",
        high=300, blank="not given", used=is_by_state_space,
    ),
    Number(
        "fit.fish_aged", "Fish aged in a year", 100,
        "Unless a column gives the number aged, shares are taken as a sample of this many fish, "
        "and larger numbers are scaled down to it. Agencies often use 100.",
        low=1, high=10_000, whole=True, used=is_by_state_space,
    ),
    Number(
        "fit.draws", "Draws in each chain", 2000,
        f"There are {CHAINS} chains, and each first warms up for {WARM_UP} iterations.",
        low=100, high=MOST_DRAWS, whole=True, used=is_by_state_space,
    ),
    Number(
        "fit.seed", "Random seed", 1, "The same seed gives the same draws.",
        high=1e9, whole=True, used=is_by_state_space,
    ),
)  # fmt: skip
_PANEL = Panel(
    "State-space fit",
    (
        "benchmarks.spawner_cv_pct", "fit.catch_cv_pct", "fit.fish_aged", "fit.draws", "fit.seed",
    ),
)  # fmt: skip


def _methods(study: Scenario) -> str:
    seen = observed_of(study)
    said = " ".join([*seen.notices, *(each.text for each in seen.cautions)])
    return (
        f"{model_in_words(study['fit.draws'])} {said} Estimates are posterior medians. Bias "
        "correction adds sigma^2 / (2 (1 - phi^2)) to ln alpha."
    )


def _record(_: Scenario, found: Posterior) -> Record:
    a, b = found.parameters["alpha"], 1 / found.parameters["beta"]
    medians = found.benchmarks["median"].found
    fit = {
        "curve": "ricker",
        "productivity": np.median(a),
        "capacity": np.median(b),
        "coefficients": {},
        "formula": "R = a S exp(-S/b)",
        "intervals": {
            "productivity": np.quantile(a, [0.025, 0.975]),
            "capacity": np.quantile(b, [0.025, 0.975]),
        },
        "delta_aic": 0.0,
        "variance": np.median(found.variance),
        "autocorrelation": np.median(found.parameters["phi"]),
        **{key: medians[key].value for key in ("msy_spawners", "msy_rate_pct", "equilibrium")},
        "benchmarks": {basis: marks.as_record() for basis, marks in found.benchmarks.items()},
        "converged": found.has_converged,
        "r_hat": found.worst.r_hat,
        "effective_size": found.worst.effective_size,
    }
    return {"fits": [fit], "years": found.seen.years.astype(int)}


STATE_SPACE_FIT = Question(
    id="state_space",
    title="State-space fit",
    tab="",
    help="Years are return years. A year that you leave out is taken as not counted.",
    help_page="state_space.md",
    settings=_SETTINGS,
    panels=[_PANEL],
    available=has_ages_by_year,
    needs=lambda _: Need.PRECISION,
    compute=posterior_of,
    views=fit_views,
    methods=_methods,
    references=[FLEISCHMAN_2013, HOFFMAN_GELMAN_2014, SCHEUERELL_2016],
    uses_recruits=False,
    record=_record,
    notices=lambda study, found: [
        *study.notices,
        *read_counts(study, Need.PRECISION).notices,
        *found.seen.notices,
    ],
)
STATE_SPACE_BENCHMARKS = replace(
    STATE_SPACE_FIT,
    id="state_space_benchmarks",
    title="State-space benchmarks",
    help="The settings of the state-space fit are on the Fit tab.",
    settings=(),
    methods=lambda study: f"{_methods(study)} Profiles are shares of the draws.",
    views=benchmark_views,
)
