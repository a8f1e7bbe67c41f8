"""How a table was analysed, as a paragraph to cite."""

from contextlib import suppress

from popcycle_app.common.errors import InputError
from popcycle_app.common.numbers import brief, years_in_words
from popcycle_app.estimation.hatchery_spawners import RANDOM_REFITS
from popcycle_app.estimation.life_cycle_setup import has_smolts
from popcycle_app.estimation.reconstruction import reconstruct
from popcycle_app.estimation.recruitment import HELD_DRAWS
from popcycle_app.estimation.steps import fit_adults
from popcycle_app.estimation.understanding import how_understood
from popcycle_app.estimation.viability import RESAMPLES
from popcycle_app.scenario.scenario import Scenario

_OWN_METHODS = {
    "Status": "Growth and process variance were estimated from the logarithms of the counts with a "
    "state-space model, by restricted likelihood. Risk is that of a diffusion (Dennis et al. "
    "1991), "
    "averaged over posterior draws. It allows for counting error but not for density dependence.",
    "Forecast": "The run was forecast by several methods, age by age where it has ages. They were "
    "ranked by the root mean squared error of hindcasts that used earlier years alone. The 80% "
    "interval is from the chosen method's hindcast errors on a log scale, with Student's t.",
}
_BY_QUESTION = {
    "benchmarks": "The curve was fitted to the logarithm of recruits, with {errors} errors. "
    "Benchmarks are on the {basis} basis. Their intervals and profiles are from 10,000 posterior "
    "draws.",
    "change": "A Ricker curve whose productivity takes a random walk was fitted to the logarithm "
    "of recruits per spawner, by restricted likelihood. Two periods were compared by F tests with "
    "AR(1) errors, averaged over Ricker and Beverton-Holt curves.",
    "goal": "The posteriors of spawners at MSY under Ricker and Beverton-Holt curves, with uniform "
    "priors and independent lognormal errors, were averaged by their evidence.",
}
_FILLING = {
    "brood": "as if every brood had the same ages",
    "calendar": "as if every year had the same ages",
    "mixed": "halfway between constant ages by brood and by year",
}
_SIMULATION = (
    "Risk is the share of simulated futures in which a generation's spawners fall below the "
    "threshold. Each starts from the recent counts and follows the fitted curve, with lognormal, "
    "AR(1) variation between broods."
)
_DRAWS = f"The futures take {HELD_DRAWS} posterior draws of the curve's parameters in turn."


def study_methods(study: Scenario, kind: str) -> str:
    if kind == "All stocks":
        return (
            f"{_OWN_METHODS['Status']} Any benchmarks are from one curve fitted to the logarithm "
            "of "
            "each stock's recruits, with intervals from posterior draws."
        )
    if kind in _OWN_METHODS:
        return _OWN_METHODS[kind]
    from_counts = {
        "Table": lambda: "Nothing was fitted.",
        "Reconstruction": lambda: _reconstruction(study),
        "Fit": lambda: _fit(study),
        "Fit and benchmarks": lambda: f"{_fit(study)} {_benchmarks(study)}",
        "Scenario check": lambda: _scenario_check(study),
        "Benchmarks": lambda: _benchmarks(study),
        "Hatchery spawners": lambda: _hatchery_spawners(study),
        "Viability curves": lambda: _viability(study),
    }
    return f"{_counts(study, kind)} {from_counts[kind]()}".strip()


def _counts(study: Scenario, kind: str) -> str:
    is_goal = kind == "Benchmarks" and study["benchmarks.question"] == "goal"
    if (is_goal or kind == "Hatchery spawners") and study["goal.source"] == "smolts":
        return f"Recruits are smolts times a survival of {brief(study['goal.survival_pct'])}%."
    try:
        broods = reconstruct(study)
    except InputError:  # a table of smolts, or of a run alone, has no recruits
        return ""
    return f"{how_understood(study, broods)} {broods.method}"


def _reconstruction(study: Scenario) -> str:
    broods, sentences = reconstruct(study), []
    if broods.cohorts and broods.returns:
        sentences.append("The equations are those of Ford et al. (2007).")
    if broods.returns and broods.returns.filled.any():
        sentences.append(
            f"Ages were filled in for years without samples, {_FILLING[study['ages.method']]}."
        )
    if broods.estimated.any():
        sentences.append("Broods that are marked as estimated have not returned at every age.")
    return " ".join([*sentences, "No curve was fitted."])


def _fit(study: Scenario) -> str:
    errors = (
        "Errors were lognormal and autocorrelated, AR(1), and intervals are from posterior draws."
        if study["fit.errors"] == "ar1"
        else "Errors were lognormal and independent, and intervals are from profile likelihoods."
    )
    return f"{_curves(study)} {errors}"


def _curves(study: Scenario) -> str:
    return (
        "Ricker, Beverton-Holt, hockey-stick and density-independent curves were fitted to the "
        f"logarithm of {study['fit.target']} and ranked by AIC."
    )


def _benchmarks(study: Scenario) -> str:
    return _BY_QUESTION[study["benchmarks.question"]].format(
        errors="AR(1)" if study["fit.errors"] == "ar1" else "independent",
        basis=study["benchmarks.basis"],
    )


def _scenario_check(study: Scenario) -> str:
    sentences = []
    with suppress(InputError):  # a table of smolts may suit only a life-cycle scenario
        fit_adults(study)
        sentences += [_curves(study), _SIMULATION]
        if study["create.recent_productivity"]:
            sentences.append("The curve was a Ricker curve at the last generation's productivity.")
        if study["fit.carry_uncertainty"]:
            sentences.append(_DRAWS)
    if has_smolts(study):
        sentences.append(
            "For a life-cycle scenario, a Beverton-Holt curve was fitted to the logarithm of "
            "smolts, and taken as known."
        )
    return " ".join(sentences)


def _hatchery_spawners(study: Scenario) -> str:
    return (
        "Following Yuen and Sharma (2005), spawners were raised as if up to "
        f"{brief(study['hatchery.most_pct'])}% of them had been uncounted hatchery fish, and "
        "Ricker and Beverton-Holt curves were refitted to the logarithm of recruits by least "
        "squares. The hatchery share was either the same in every year or, in "
        f"{RANDOM_REFITS} refits, drawn for each year from a uniform distribution."
    )


def _viability(study: Scenario) -> str:
    error = study["viability.measurement_cv_pct"]
    measurement = f", with lognormal measurement error (CV {brief(error)}%)" if error else ""
    return (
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
