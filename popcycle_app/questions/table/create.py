"""What would a scenario made from this table use, and does it resemble the river?"""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from popcycle_app.common.errors import InputError
from popcycle_app.common.references import HILBORN_WALTERS_1992, PFMC_2011
from popcycle_app.common.views import Array, View
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.scenarios.averaged import AVERAGED
from popcycle_app.estimation.scenarios.check import Check, CurveRisk, risk_by_harvest
from popcycle_app.estimation.scenarios.hidden_years import HiddenYears
from popcycle_app.estimation.scenarios.life_cycle import River
from popcycle_app.estimation.scenarios.recruitment import HELD_DRAWS
from popcycle_app.models.life_cycle.inputs.monitoring import JACKS
from popcycle_app.models.life_cycle.inputs.own_river import SURVIVAL_SPANS
from popcycle_app.models.life_cycle.inputs.species import SPECIES
from popcycle_app.questions.question import Question, Record
from popcycle_app.questions.scenario.calibration import METHOD
from popcycle_app.questions.study.description import recruits_in_words
from popcycle_app.questions.study.other_risk import status_beside
from popcycle_app.questions.study.reading import has_recruits
from popcycle_app.questions.study.scenarios import (
    LOWEST_AIC,
    ONE_CURVE,
    asked_life_cycle_setup,
    averages,
    check_study,
    fit_adults,
    has_smolts,
    hidden_years_of,
)
from popcycle_app.questions.table.fit import curves_in_words
from popcycle_app.questions.views.hidden_years import hidden_years_view
from popcycle_app.questions.views.scenario_check import check_views, river_view
from popcycle_app.scenario.inputs import AUTO, Choice, Numbers, Override, Switch, when
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.reading.needs import Need

_SETTINGS = (
    Choice(
        "create.method", "Curve of a new scenario", LOWEST_AIC,
        "Averaging Ricker and Beverton-Holt curves, from the present run of good or poor broods, "
        "held best on real stocks. A table that is opened afresh starts with that.",
        options={
            AVERAGED: "Both, averaged", ONE_CURVE: "Best supported", LOWEST_AIC: "Lowest AIC",
        },
        extra=True,
    ),
    Switch(
        "create.vague_prior", "Use a vague prior of productivity", False,
        "The usual prior is that of productive, fished stocks: a is 4.5 (90%: 2 to 10). A vague "
        "one leaves a failing stock's productivity to its counts.",
        extra=True, used=when("create.method", AVERAGED),
    ),
    *(
        Override(
            f"create.{key}", label, AUTO, "This goes into a new scenario. Leave it empty to use "
            f"{source}.",
            low=low, high=high, blank="automatic", extra=True, likely_fraction=fraction,
        )
        for key, label, source, low, high, fraction in (
            ("variance", "Variance", "the fit's", 0, 25, 0),
            ("autocorrelation", "Autocorrelation", "the fit's", -1, 1, 0),
            ("harvest_pct", "Harvest rate", "the table's recent rate, or 0", 0, 100, 0.99),
        )
    ),
    Numbers(
        "create.return_age_pct", "Adults at ages 2 to 7", (),
        "Enter six shares that add up to 100, for a new stock-recruit scenario. Empty takes the "
        "table's ages, or those of tule Chinook.",
        fewest=0, most=6, blank="automatic", extra=True,
    ),
    Choice(
        "create.species", "Species", "auto",
        "For a new life-cycle scenario, this gives the fecundity, and the ages that the table "
        "lacks.",
        options={"auto": "From the table's name",
                 **{key: each.name for key, each in SPECIES.items()}},
        extra=True,
    ),
    Choice(
        "create.survival_span", "Survival is measured", "auto",
        "A survival to spawners already includes harvest, which must not be counted twice.",
        options={"auto": "From the table", **dict(list(SURVIVAL_SPANS.items())[:2])}, extra=True,
    ),
    Choice(
        "create.jacks", "Jacks", "auto",
        "Coho tables usually leave jacks out. A new life-cycle scenario then has none.",
        options={"auto": "Not said yet", **JACKS}, extra=True,
    ),
    Switch(
        "create.add_smolt_scatter", "Include freshwater variation", False,
        "This has no effect, because a new life-cycle scenario always includes it.",
        extra=True, used=lambda _: False,
    ),
    Switch(
        "create.keep_hatchery", "Keep the hatchery spawners", False,
        "A new stock-recruit or life-cycle scenario then gets as many hatchery spawners as the "
        "river had in recent years. Otherwise it shows the river without them.",
        extra=True,
    ),
    Switch(
        "create.recent_productivity", "Use the recent productivity", False,
        "A new stock-recruit scenario then has a Ricker curve at the level of the last generation.",
        extra=True,
    ),
)  # fmt: skip


class Checked(NamedTuple):
    """A table of smolts may suit a stock-recruit scenario, a life-cycle one, or both."""

    check: Check | None
    risk_by_harvest: Array | None  # [curve, rate]
    river: River | None
    hidden_years: HiddenYears | InputError | None = None  # or why there is no such test


def _hidden_years(study: Scenario, check: Check, control: Control) -> HiddenYears | InputError:
    try:
        return hidden_years_of(study, check.setup.scenario, control)
    except InputError as error:
        return error


def _compute(study: Scenario, control: Control) -> Checked:
    river, refusal = None, None
    try:
        river = asked_life_cycle_setup(study, control) if has_smolts(study) else None
    except InputError as error:
        refusal = error
    try:
        check = check_study(study, control.part(0, 5))
        hidden = _hidden_years(study, check, control.part(1, 5))
        return Checked(check, risk_by_harvest(check, control), river, hidden)
    except InputError as error:
        if river is None:
            raise refusal or error from None
        return Checked(None, None, river)


def _views(study: Scenario, checked: Checked) -> list[View]:
    check, risks, river, hidden = checked
    views = []
    if check and risks is not None and hidden:
        views = check_views(check, status_beside(study, check), risks, hidden_years_view(hidden))
    return [*views, river_view(river)] if river else views


_AVERAGING = (
    "Ricker and Beverton-Holt curves were fitted to ln(recruits per spawner), with lognormal AR(1) "
    "errors and a slow change in productivity, and were averaged by their posterior probabilities. "
    f"The simulations take {HELD_DRAWS} posterior draws in turn, and each starts from the "
    "residuals of the latest broods. Risk is the share of them in which a generation's spawners "
    "fall below the threshold."
)


def _one_curve_in_words(study: Scenario) -> list[str]:
    sentences = [
        curves_in_words(study),
        "Risk is the share of simulations in which a generation's spawners fall below the "
        "threshold. Each starts from the recent counts and follows the fitted curve, with "
        "lognormal, AR(1) process error.",
    ]
    if study["create.recent_productivity"]:
        sentences.append("The curve was a Ricker curve at the last generation's productivity.")
    if study["fit.carry_uncertainty"]:
        sentences.append(
            f"The simulations take {HELD_DRAWS} posterior draws of the curve's parameters in turn."
        )
    return sentences


def _methods(study: Scenario) -> str:
    sentences = []
    with suppress(InputError):  # a table of smolts may suit only a life-cycle scenario
        fit_adults(study)
        both = [recruits_in_words(study), _AVERAGING]
        sentences += both if averages(study) else _one_curve_in_words(study)
    if has_smolts(study):
        sentences.append(f"A life-cycle scenario is calibrated to the counts. {METHOD}")
    return " ".join(sentences)


def creation_record(scenario: Scenario, risks: Sequence[CurveRisk]) -> Record:
    curves = [
        {"curve": each.curve, "delta_aic": each.delta_aic, "quasi_extinction_risk": each.risk.value}
        for each in risks
    ]
    return {"model": scenario.schema.name, "title": scenario["title"], "curves": curves}


CREATE = Question(
    id="create",
    title="Scenario check",
    tab="4  Create",
    help="Type over a gray number to change it.",
    help_page="data.md#create",
    settings=_SETTINGS,
    available=has_recruits,
    needs=lambda _: Need.SMOLTS,
    compute=_compute,
    views=_views,
    methods=_methods,
    references=[HILBORN_WALTERS_1992, PFMC_2011],
    command="create",
    purpose="make a scenario from a table",
)
