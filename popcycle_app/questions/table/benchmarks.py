"""What are the stock's benchmarks, such as Smsy and Sgen, and where does it stand beside them?"""

from typing import Any, NamedTuple

from popcycle_app.common.errors import InputError
from popcycle_app.common.references import HILBORN_WALTERS_1992, HOLT_2009, SCHEUERELL_2016
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.fitting.benchmarks import BASES, Benchmarks, fit_benchmarks
from popcycle_app.estimation.fitting.draws import DRAWS
from popcycle_app.estimation.fitting.fit import Fit, chosen_fit
from popcycle_app.estimation.reconstruction.broods import Broods
from popcycle_app.models.curves import CURVES
from popcycle_app.questions.question import Question, extras
from popcycle_app.questions.study.broods import fit_study
from popcycle_app.questions.study.cautions import require_adults
from popcycle_app.questions.study.description import recruits_in_words
from popcycle_app.questions.study.reading import has_recruits
from popcycle_app.questions.study.state_space import is_by_state_space
from popcycle_app.questions.table.escapement_goal import ESCAPEMENT_GOAL
from popcycle_app.questions.table.productivity_change import PRODUCTIVITY_CHANGE
from popcycle_app.questions.table.state_space import STATE_SPACE_BENCHMARKS
from popcycle_app.questions.views.benchmarks import benchmark_views
from popcycle_app.scenario.inputs import Choice, Number
from popcycle_app.scenario.layout import Panel
from popcycle_app.scenario.scenario import Scenario

_SETTINGS = extras(
    Choice(
        "benchmarks.question", "Show", "benchmarks",
        "Choose one curve's benchmarks, a test of whether productivity has changed, or a goal that "
        "averages the Ricker and Beverton-Holt curves.",
        options={"benchmarks": "Benchmarks", "change": "Change over time",
                 "goal": "Escapement goal"},
    ),
    Choice(
        "benchmarks.basis", "Bias correction", "median",
        "Without it, the curve gives median recruits. The lognormal correction raises the curve by "
        "exp(variance / 2) to give mean recruits, as is usual in Alaska.",
        options={"median": "None (median)", "mean": "Lognormal (mean)"},
    ),
    Number(
        "benchmarks.spawner_cv_pct", "Error in spawner counts, CV", 0,
        "Enter the observation error if you know it. In a fit to the brood table it corrects "
        "nothing, but shows whether the fit can be relied on. A state-space fit assumes it in the "
        "years for which the table gives none.",
        high=300, blank="not given",
    ),
)  # fmt: skip


class Benchmarked(NamedTuple):
    broods: Broods
    fits: list[Fit]
    fit: Fit  # the one that the benchmarks are of
    marks: Benchmarks


def _fitted(study: Scenario) -> tuple[Broods, list[Fit], Fit]:
    broods, fits = fit_study(study.replace({"fit.target": "recruits"}), in_fish=True)
    require_adults(broods.counted, before_harvest=False)
    fit = chosen_fit(fits, study["fit.curve"])
    if fit.curve == "density_independent":
        raise InputError(
            "is density independent, so it has no benchmarks. Choose another curve", "fit.curve"
        )
    return broods, fits, fit


def _compute(study: Scenario, _: Control) -> Benchmarked:
    broods, fits, fit = _fitted(study)
    (marks,) = fit_benchmarks(fit, [study["benchmarks.basis"]]).values()
    return Benchmarked(broods, fits, fit, marks)


def _methods(study: Scenario) -> str:
    *_, fit = _fitted(study)
    curve = CURVES[fit.curve]
    errors = "AR(1)" if study["fit.errors"] == "ar1" else "independent"
    return (
        f"{recruits_in_words(study)} A {curve} curve was fitted to the logarithm of recruits, with "
        f"{errors} errors. Benchmarks are {BASES[study['benchmarks.basis']]}. Their intervals and "
        f"profiles are from {DRAWS:,} posterior draws."
    )


_OTHER_QUESTIONS: dict[str, Question[Any]] = {
    "change": PRODUCTIVITY_CHANGE,
    "goal": ESCAPEMENT_GOAL,
}


def _replacement(study: Scenario) -> Question[Any] | None:
    by_method = STATE_SPACE_BENCHMARKS if is_by_state_space(study) else None
    return _OTHER_QUESTIONS.get(study["benchmarks.question"], by_method)


BENCHMARKS = Question(
    id="benchmarks",
    title="Benchmarks",
    tab="Benchmarks",
    help="These are fitted to each brood's recruits. Benchmarks assume that the chosen curve is "
    "correct. The escapement goal averages two curves, without bias correction.",
    help_page="data.md#benchmarks",
    settings=_SETTINGS,
    panels=[Panel("The curve", ("fit.curve", "fit.errors", "benchmarks.spawner_cv_pct"))],
    available=has_recruits,
    replaced_by=_replacement,
    compute=_compute,
    views=lambda study, found: benchmark_views(study, *found),
    methods=_methods,
    references=[HILBORN_WALTERS_1992, HOLT_2009, SCHEUERELL_2016],
)
