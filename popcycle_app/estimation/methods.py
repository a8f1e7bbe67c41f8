"""How a table was analysed, as a paragraph to cite."""

from popcycle_app.estimation.reconstruction import reconstruct
from popcycle_app.estimation.recruitment import HELD_DRAWS
from popcycle_app.estimation.understanding import how_understood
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
_SIMULATION = (
    " Risk is the share of simulated futures in which a generation's spawners fall below the "
    "threshold. Each starts from the recent counts and follows the fitted curve, with lognormal, "
    "AR(1) variation between broods."
)
_DRAWS = f" The futures take {HELD_DRAWS} posterior draws of the curve's parameters in turn."


def study_methods(study: Scenario, kind: str) -> str:
    if kind == "All stocks":
        return (
            f"{_OWN_METHODS['Status']} Any benchmarks are from one curve fitted to the logarithm "
            "of "
            "each stock's recruits, with intervals from posterior draws."
        )
    if kind in _OWN_METHODS:
        return _OWN_METHODS[kind]
    broods = reconstruct(study)
    if kind == "Benchmarks":
        own = _BY_QUESTION[study["benchmarks.question"]].format(
            errors="AR(1)" if study["fit.errors"] == "ar1" else "independent",
            basis=study["benchmarks.basis"],
        )
        return f"{how_understood(study, broods)} {broods.method} {own}"
    errors = (
        "Errors were lognormal and autocorrelated, AR(1), and intervals are from posterior draws."
        if study["fit.errors"] == "ar1"
        else "Errors were lognormal and independent, and intervals are from profile likelihoods."
    )
    return (
        f"{how_understood(study, broods)} {broods.method} Where curves are compared, Ricker, "
        "Beverton-Holt, hockey-stick and density-independent curves were fitted to the logarithm "
        f"of {study['fit.target']} and ranked by AIC. {errors}"
        + (_SIMULATION + _DRAWS * study["fit.carry_uncertainty"])
        * (kind == "Scenario check")
    )
