"""From a study to a new scenario of any model."""

from popcycle_app.common.errors import ColumnRole, InputError, quoted
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.fitting.fit import chosen_fit
from popcycle_app.estimation.reconstruction.smolt_returns import SpeciesSource
from popcycle_app.estimation.scenarios.check import Check, check_scenario
from popcycle_app.estimation.scenarios.cohort import cohort_scenario
from popcycle_app.estimation.scenarios.life_cycle import River, life_cycle_from, which_species
from popcycle_app.estimation.scenarios.settings import Origin, ScenarioSettings
from popcycle_app.models.life_cycle.inputs.species import SPECIES, species_named
from popcycle_app.questions.study.broods import (
    Fitted,
    fit_study,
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


def check_study(study: Scenario, control: Control) -> Check:
    broods, fits = fit_adults(study)
    settings, cautions = scenario_settings(study), [*table_cautions(study, broods)]
    if settings.recent_productivity:
        fits = [chosen_fit(fits, "ricker")]
    chosen = fits[0] if settings.recent_productivity else chosen_fit(fits, study["fit.curve"])
    return check_scenario(settings, broods, fits, chosen, cautions, control)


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
    candidates = fits[:3] if study["fit.curve"] == "best" else fits
    chosen = chosen_fit(candidates, study["fit.curve"])
    return cohort_scenario(scenario_settings(study), broods, chosen)
