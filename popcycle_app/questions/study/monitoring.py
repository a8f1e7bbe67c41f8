"""From a study to the counts that a life-cycle scenario holds."""

from dataclasses import replace
from typing import Any

import numpy as np

from popcycle_app.estimation.calibration.attaching import as_monitoring, places_shown
from popcycle_app.estimation.scenarios.life_cycle import smolts_of
from popcycle_app.models.life_cycle.inputs.species import species_named
from popcycle_app.questions.study.broods import reconstruction_settings
from popcycle_app.questions.study.provenance import reading_in_words
from popcycle_app.questions.study.reading import read_counts, roles_of
from popcycle_app.questions.study.scenarios import headings_of, with_smolts_named
from popcycle_app.scenario.inputs import AUTO
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.reading.needs import Need


def for_scenario(study: Scenario, scenario: Scenario) -> Scenario:
    """Smolts by outmigration year have the scenario's ages, unless the study gives its own."""
    study = with_smolts_named(study)
    if any(study["table.smolt_age_pct"]) or "smolts_by_outmigration" not in roles_of(study):
        return study
    return study.replace({"table.smolt_age_pct": (*scenario["ages.smolt_age_pct"], 0, 0)})


def other_smolt_ages(study: Scenario, scenario: Scenario) -> str:
    """A sentence, if the table's smolts are put into their broods by ages of its own."""
    ages = study["table.smolt_age_pct"][:4]
    if "smolts_by_outmigration" not in roles_of(study) or ages == scenario["ages.smolt_age_pct"]:
        return ""
    return "The smolts were put into broods by ages that are not the scenario's. Check both."


def attaching(study: Scenario, scenario: Scenario) -> dict[str, Any]:
    """The changes. What the user has already said of the counts stays, for next year's table."""
    study = for_scenario(study, scenario)
    counts, recruits = read_counts(study, Need.SMOLTS).in_fish(), None
    kinds = {role.rstrip("_0123456789") for role in counts.by_role}
    if "smolts" in kinds and kinds & {"recruits", "recruits_age", "smolt_survival"}:
        settings = reconstruction_settings(study)
        untyped = replace(settings, smolts=replace(settings.smolts, survival_pct=0))
        broods, survival, _ = smolts_of(counts, untyped)
        recruits = None if survival is None else survival * broods.recruits
    own_ages = not other_smolt_ages(study, scenario)
    shown: dict[str, str] = places_shown(counts, headings_of(study))
    for title in (scenario["title"], f"{study['title']} {study['table.stock']}"):
        if len(named := species_named(title)) == 1:
            shown.setdefault("monitoring.species", named[0])
    source = f"{reading_in_words(study, Need.SMOLTS)} {other_smolt_ages(study, scenario)}"
    return {
        **as_monitoring(counts, recruits, np.zeros(len(counts.years), bool), by_year=own_ages),
        **{key: value for key, value in shown.items() if scenario[key] == AUTO},
        "monitoring.source": " ".join(source.split()),
    }
