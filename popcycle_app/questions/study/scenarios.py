"""From a study to a new scenario of any model."""

from dataclasses import replace
from functools import partial

import numpy as np

from popcycle_app.common.cautions import Caution, Remedy
from popcycle_app.common.errors import ColumnRole, InputError, quoted
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.fitting.fit import Fit, chosen_fit, fit_all, lowest_aic
from popcycle_app.estimation.reconstruction.broods import Broods
from popcycle_app.estimation.reconstruction.smolt_returns import SpeciesSource
from popcycle_app.estimation.scenarios.averaged import AVERAGED, averaged_from
from popcycle_app.estimation.scenarios.check import Check, check_scenario
from popcycle_app.estimation.scenarios.cohort import cohort_scenario
from popcycle_app.estimation.scenarios.hidden_years import HiddenYears, with_years_hidden
from popcycle_app.estimation.scenarios.life_cycle import River, life_cycle_from, which_species
from popcycle_app.estimation.scenarios.settings import Origin, ScenarioSettings
from popcycle_app.estimation.scenarios.stock_recruit import stock_recruit_from
from popcycle_app.estimation.scenarios.used import Setup
from popcycle_app.models.life_cycle.inputs.species import SPECIES, species_named
from popcycle_app.questions.study.broods import (
    Fitted,
    fit_study,
    observations_of,
    reconstruct,
    reconstruction_settings,
    selection_of,
)
from popcycle_app.questions.study.cautions import table_cautions
from popcycle_app.questions.study.provenance import reading_for_notes
from popcycle_app.questions.study.reading import (
    read_counts,
    reading_of,
    roles_of,
    sheet_of,
)
from popcycle_app.scenario.inputs import AUTO
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.reading.contents import what_recruits_are
from popcycle_app.tables.reading.needs import Need
from popcycle_app.tables.reading.reading import claim
from popcycle_app.tables.reading.roles import SMOLT_KINDS
from popcycle_app.tables.reading.words import CATCH, has_word, heading_words

LOWEST_AIC, ONE_CURVE = "lowest_aic", "one_curve"  # and AVERAGED: the choices of create.method
AVERAGING = {
    "create.method": AVERAGED, "fit.curve": "best", "fit.carry_uncertainty": True,
    "create.recent_productivity": False,
}  # fmt: skip
_OFFER = Caution(
    "This table keeps the method that it was saved with: one curve, from an ordinary year. On real "
    "stocks that was too hopeful.",
    Remedy("Average the curves", AVERAGING),
)


def averages(study: Scenario) -> bool:
    """Naming a curve, or any setting that only one curve has, chooses one curve."""
    return all(study[key] == value for key, value in AVERAGING.items())


def scenario_settings(study: Scenario, need: Need | None = None) -> ScenarioSettings:
    def given(key: str) -> float | None:
        return None if study[key] == AUTO else study[key]

    origin = Origin(
        study["title"], study["table.stock"], study["notes"], reading_for_notes(study, need),
        _unused_harvest_columns(study), headings_of(study),
    )  # fmt: skip
    return ScenarioSettings(
        origin=origin,
        selection=selection_of(study),
        reconstruction=reconstruction_settings(study),
        carry_uncertainty=study["fit.carry_uncertainty"],
        variance=given("create.variance"),
        autocorrelation=given("create.autocorrelation"),
        harvest_pct=given("create.harvest_pct"),
        return_age_pct=study["create.return_age_pct"],
        keep_hatchery=study["create.keep_hatchery"],
        recent_productivity=study["create.recent_productivity"],
        jacks=study["create.jacks"],
        smolt_age_pct=study["table.smolt_age_pct"],
        averages=averages(study),
        vague_prior=study["create.vague_prior"],
    )


def headings_of(study: Scenario) -> dict[str, str]:
    return dict(zip(roles_of(study), map(heading_words, sheet_of(study).names), strict=True))


def _unused_harvest_columns(study: Scenario) -> str:
    return ", ".join(
        quoted(name)
        for name, role in zip(sheet_of(study).names, roles_of(study), strict=True)
        if role == "ignore" and has_word(name, CATCH | {"exploitation", "fishing", "er"})
    )


def with_smolts_named(study: Scenario) -> Scenario:
    """Smolts may be fitted as recruits, but a scenario needs the adults that they become."""
    if what_recruits_are(reading_of(study)) != "juveniles":
        return study
    roles = reading_of(study).roles_with(roles_of(study).index("recruits"), "smolts")
    return study.replace({"table.roles": roles})


def has_smolts(study: Scenario) -> bool:
    return not set(SMOLT_KINDS).isdisjoint(roles_of(with_smolts_named(study)))


def fit_adults(study: Scenario) -> Fitted:
    return fit_study(with_smolts_named(study), in_fish=True)


def with_smolt_ages(study: Scenario) -> Scenario:
    """Smolts by outmigration year have the age that the user accepted, or else their species'."""
    if any(study["table.smolt_age_pct"]) or "smolts_by_outmigration" not in roles_of(study):
        return study
    ages = [100 * (claim("smolt age", age) in study["table.accepted"]) for age in range(1, 7)]
    chosen, name = study["create.species"], f"{study['title']} {study['table.stock']}"
    named = species_named(name) if chosen == AUTO else [chosen]
    if sum(ages) == 100:
        return study.replace({"table.smolt_age_pct": ages})
    if len(named) == 1:
        return study.replace({"table.smolt_age_pct": (*SPECIES[named[0]].smolt_ages, 0, 0)})
    return study


def life_cycle_setup(study: Scenario, control: Control | None = None) -> River:
    if not has_smolts(study):
        raise InputError(
            "a life-cycle scenario needs each brood's smolts; give a column that role",
            advice=[ColumnRole("smolts")],
        )
    study = with_smolt_ages(study)
    counts = read_counts(with_smolts_named(study), Need.SMOLTS).in_fish()
    return life_cycle_from(counts, scenario_settings(study, Need.SMOLTS), control or Control())


def _one_curve(study: Scenario, fits: list[Fit]) -> Fit:
    if study["fit.curve"] == "best" and study["create.method"] == LOWEST_AIC:
        return lowest_aic(fits)
    return chosen_fit(fits, study["fit.curve"])


def _fits_offered(study: Scenario, fits: list[Fit]) -> tuple[list[Fit], Fit]:
    """For a stock-recruit scenario, and the one of them that it takes unless it averages."""
    if study["create.recent_productivity"]:
        return [ricker := chosen_fit(fits, "ricker")], ricker
    return fits, _one_curve(study, fits)


def _setup(study: Scenario, settings: ScenarioSettings, broods: Broods) -> Setup:
    if settings.averages:
        return averaged_from(settings, broods)
    fits = fit_all(observations_of(study, broods), centered=study["fit.centre"])
    return stock_recruit_from(settings, broods, _fits_offered(study, fits)[1])


def stock_recruit_setup(study: Scenario) -> Setup:
    broods = reconstruct(with_smolts_named(study), in_fish=True)
    return _setup(study, scenario_settings(study), broods)


def check_study(study: Scenario, control: Control) -> Check:
    broods, fits = fit_adults(study)
    settings, cautions = scenario_settings(study), [*table_cautions(study, broods)]
    setup = _setup(study, settings, broods)
    check = check_scenario(settings, setup, broods, *_fits_offered(study, fits), cautions, control)
    is_as_saved = study["create.method"] == LOWEST_AIC and study["fit.curve"] == "best"
    return replace(check, cautions=[_OFFER, *check.cautions]) if is_as_saved else check


def hidden_years_of(study: Scenario, created: Scenario, control: Control) -> HiddenYears:
    """A fit to escapement needs later years' returns, so the test fits to recruits."""
    study = with_smolts_named(study).replace({"fit.target": "recruits"})
    ages = np.array(created["population.return_age_pct"])
    broods, settings = reconstruct(study, in_fish=True), scenario_settings(study)
    return with_years_hidden(settings, broods, ages, partial(_setup, study), control)


def asked_life_cycle_setup(study: Scenario, control: Control | None = None) -> River:
    """For the window, which asks for a species that a command would name as an assumption."""
    if (river := life_cycle_setup(study, control)).species_source is SpeciesSource.FITTED:
        raise which_species()
    return river


def create_scenario(study: Scenario, model_name: str) -> Scenario:
    if model_name == "life_cycle":
        return asked_life_cycle_setup(study).scenario
    if model_name == "stock_recruit":
        return check_study(study, Control()).scenario
    broods, fits = fit_adults(study)
    chosen = _one_curve(study, fits[:3] if study["fit.curve"] == "best" else fits)
    return cohort_scenario(scenario_settings(study), broods, chosen)
