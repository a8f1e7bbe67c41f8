"""Which spawner-recruit curve do the broods follow?"""

from contextlib import suppress

from popcycle_app.common.errors import InputError
from popcycle_app.common.references import BARROWMAN_MYERS_2000, HILBORN_WALTERS_1992
from popcycle_app.common.views import View, with_cautions
from popcycle_app.estimation.fitting.benchmarks import fit_benchmarks
from popcycle_app.estimation.fitting.cautions import fit_cautions, limits_of
from popcycle_app.estimation.fitting.fit import chosen_fit
from popcycle_app.estimation.fitting.productivity_change import changing_productivity
from popcycle_app.models.curves import CURVES
from popcycle_app.questions.question import Question, Record, panel_of
from popcycle_app.questions.study.broods import Fitted, fit_study, without_covariates
from popcycle_app.questions.study.cautions import table_cautions
from popcycle_app.questions.study.description import command_notices, recruits_in_words
from popcycle_app.questions.study.reading import has_recruits
from popcycle_app.questions.study.settings import year_setting, years_setting
from popcycle_app.questions.study.state_space import is_by_state_space, offer_of_state_space
from popcycle_app.questions.table.state_space import STATE_SPACE_FIT
from popcycle_app.questions.views.fits import fit_views
from popcycle_app.scenario.inputs import Choice, Switch, Texts, when
from popcycle_app.scenario.layout import Panel
from popcycle_app.scenario.scenario import Scenario

_SETTINGS = (
    Choice(
        "fit.target", "Fit to", "recruits",
        "Fit each brood's recruits, or each return year's natural-origin escapement, as NOAA's "
        "Dynamic Model does. That needs fishing rates by age.",
        options={"recruits": "Recruits", "escapement": "Escapement"},
    ),
    Choice(
        "fit.errors", "Errors are", "independent",
        "With AR(1) errors, each brood's residual is correlated with the one before. If good and "
        "bad broods come in runs, independent errors give intervals that are too narrow. This "
        "applies to a fit to recruits.",
        options={"independent": "Independent", "ar1": "Correlated, AR(1)"}, extra=True,
    ),
    year_setting(
        "fit.first_year", "From year",
        "These are brood years, or return years in a fit to escapement or a state-space fit. Leave "
        "this empty for the first year, or for an A & P sheet's own.",
        "first",
    ),
    year_setting(
        "fit.last_year", "To year",
        "Leave this empty for the last year, or for an A & P sheet's own.",
        "last",
    ),
    years_setting("fit.excluded", "Leave out",
    "These years are left out of the fit. Clicking a point adds or removes it.",
    ),
    Switch(
        "fit.use_estimated", "Use incomplete broods", False,
        "Include broods whose older ages have not yet returned and were estimated.",
        used=when("fit.target", "recruits"),
    ),
    Texts("fit.covariates", "Covariates", (), "These covariate columns are in the fit."),
    Switch(
        "fit.centre", "Center covariates", False,
        "This makes a and b those of an average year, and not those at M = 1 and F = 0.",
        used=when("fit.covariates"),
    ),
    Choice(
        "fit.curve", "Chosen curve", "best",
        "This curve is used for profiles and benchmarks, and for a new scenario if you name one. "
        "The best supported is Ricker, unless another with a capacity has an AIC lower by 4.",
        options={"best": "Best supported", **CURVES},
    ),
    Switch(
        "fit.carry_uncertainty", "Carry the fit's uncertainty", False,
        "Each iteration of a stock-recruit scenario then has its own curve, variance and "
        "autocorrelation, drawn from the fit. Without this, risk is usually understated. It is on "
        "for a newly opened table.",
    ),
)  # fmt: skip
_YEARS = ("fit.first_year", "fit.last_year", "fit.excluded")


def _views(study: Scenario, fitted: Fitted) -> list[View]:
    broods, fits = fitted
    chosen = chosen_fit(fits, study["fit.curve"])
    views = fit_views(broods, fits, chosen, study["fit.excluded"])
    offer = offer_of_state_space(study, broods.counts)
    return with_cautions(views, [*offer, *table_cautions(study, broods), *fit_cautions(chosen)])


def curves_in_words(study: Scenario) -> str:
    return (
        f"{recruits_in_words(study)} Ricker, Beverton-Holt, hockey-stick and density-independent "
        f"curves were fitted to the logarithm of {study['fit.target']} and ranked by AIC."
    )


def _methods(study: Scenario) -> str:
    errors = "independent, and intervals are from profile likelihoods"
    if study["fit.errors"] == "ar1":
        errors = "autocorrelated, AR(1), and intervals are from posterior draws"
    return f"{curves_in_words(study)} Errors were lognormal and {errors}."


def _record(study: Scenario, fitted: Fitted) -> Record:
    broods, fits = fitted
    best, data = min(fit.aic for fit in fits), fits[0].data
    names = [name for name, _ in data.covariate_names]
    records = [
        {
            "curve": fit.curve,
            "productivity": fit.productivity,
            "capacity": fit.capacity,
            "coefficients": dict(zip(names, fit.coefficients, strict=True)),
            "formula": fit.formula,
            "intervals": fit.intervals,
            "delta_aic": fit.aic - best,
            "variance": fit.variance,
            "autocorrelation": fit.autocorrelation,
            **fit.reference_points(),
            "benchmarks": {k: marks.as_record() for k, marks in fit_benchmarks(fit).items()},
        }
        for fit in fits
    ]
    record: Record = {"fits": records, "years": data.years.astype(int)}
    with suppress(InputError):  # there may be too few broods
        change = changing_productivity(without_covariates(study, broods))
        record["changing_productivity"] = {
            "year": change.years.astype(int),
            "log_productivity": change.log_productivity,
            "standard_error": change.standard_error,
        }
    return record


FIT = Question(
    id="fit",
    title="Fit",
    tab="3  Fit",
    help="Click a point to leave it out of the fit, or to put it back. Then go on to Create.",
    help_page="data.md#fit",
    settings=_SETTINGS,
    panels=[
        Panel("Years", _YEARS),
        panel_of("Fit", [i for i in _SETTINGS if i.key not in (*_YEARS, "fit.carry_uncertainty")]),
    ],
    available=has_recruits,
    replaced_by=lambda study: STATE_SPACE_FIT if is_by_state_space(study) else None,
    compute=lambda study, _: fit_study(study),
    views=_views,
    methods=_methods,
    references=[HILBORN_WALTERS_1992, BARROWMAN_MYERS_2000],
    command="fit",
    purpose="fit spawner-recruit curves to a table",
    record=_record,
    notices=lambda study, fitted: [
        *command_notices(study, fitted.broods, fitted.fits[0].data),
        *limits_of(fitted.fits),
    ],
)
