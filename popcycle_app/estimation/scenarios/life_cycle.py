"""A life-cycle scenario from a table: a species' preset, calibrated to the counts."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from popcycle_app.common.cautions import Caution, ChoiceNeededError, Remedy
from popcycle_app.common.errors import InputError, Setting
from popcycle_app.common.numbers import rounded
from popcycle_app.common.views import Array, Flags
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.calibration.attaching import as_monitoring, not_selected, places_shown
from popcycle_app.estimation.calibration.calibration import Calibration, calibrate
from popcycle_app.estimation.calibration.cautions import calibration_cautions
from popcycle_app.estimation.calibration.priors import OCEAN_SURVIVAL, about_the_middle, figures
from popcycle_app.estimation.reconstruction.brood_tables import unfinished_smolts
from popcycle_app.estimation.reconstruction.broods import Broods
from popcycle_app.estimation.reconstruction.recruits import reconstruct_broods
from popcycle_app.estimation.reconstruction.settings import ReconstructionSettings
from popcycle_app.estimation.reconstruction.smolt_returns import SpeciesSource, species_of
from popcycle_app.estimation.scenarios.adult_losses import Line, Losses, losses_of
from popcycle_app.estimation.scenarios.settings import ScenarioSettings
from popcycle_app.estimation.scenarios.shared import (
    AS_CREATED,
    LEAST_HATCHERY_PCT,
    hatchery_shares,
    recent_mean,
)
from popcycle_app.models.life_cycle.inputs.own_river import RIVER, inputs_of_river
from popcycle_app.models.life_cycle.inputs.schema import SCHEMA, uncertain
from popcycle_app.models.life_cycle.inputs.species import SPECIES, Species
from popcycle_app.models.observed import RECENT_YEARS
from popcycle_app.scenario.inputs import AUTO
from popcycle_app.scenario.ranges import RANGE
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.counts.counts import Counts


class River(NamedTuple):
    scenario: Scenario
    calibration: Calibration
    used: list[Line]
    cautions: list[Caution]
    species_source: SpeciesSource


class Smolts(NamedTuple):
    broods: Broods  # whose recruits are smolts
    survival: Array | None  # to adult, by brood, if the table gives it or the user has typed one
    doubts: list[str]


@np.errstate(invalid="ignore", divide="ignore")
def smolts_of(counts: Counts, settings: ReconstructionSettings) -> Smolts:
    as_given = replace(settings.smolts, survival_span="before_fishing")
    try:
        broods, known = reconstruct_broods(counts, replace(settings, smolts=as_given)), True
    except InputError:  # any other fault is raised again here
        stand_in = replace(as_given, survival_pct=1)
        broods, known = reconstruct_broods(counts, replace(settings, smolts=stand_in)), False
    smolts, doubts = broods.counts.by_role["smolts"], list[str]()
    adults = np.where(broods.estimated, np.nan, broods.recruits)
    survival = adults / np.where(smolts > 0, smolts, np.nan)
    last_with_adults = np.flatnonzero(survival > 0).max(initial=0)
    survival[last_with_adults + 1 :] = np.nan  # later zeros may be yet to return
    unfinished = unfinished_smolts(broods.counts, doubts)
    as_smolts = replace(broods, recruits=smolts, estimated=unfinished, counted="juveniles")
    return Smolts(as_smolts, survival if known else None, doubts)


def which_species() -> ChoiceNeededError:
    return ChoiceNeededError(
        "a life-cycle scenario takes its ages and fecundity from the species, which the table's "
        "name does not give; choose one: " + ", ".join(SPECIES),
        [Remedy(each.name, {"create.species": key}) for key, each in SPECIES.items()],
        briefly="a life-cycle scenario takes its ages and fecundity from the species. Choose it "
        "under Species",
        advice=[Setting("create.species", "NAME")],
    )


def _preset(key: str, species: Species, losses: Losses, smolt_ages: Array) -> dict[str, Any]:
    answers = {
        "species": key, "span": "ocean", "harvest_pct": losses.harvest_pct,
        "survival_pct": about_the_middle(OCEAN_SURVIVAL, *species.ocean_survival_pct)[1],
        "adult_passage_pct": losses.passage_pct,
    }  # fmt: skip
    river = RIVER.new({f"river.{name}": value for name, value in answers.items()})
    stated = [*smolt_ages[:3], smolt_ages[3:].sum()] if smolt_ages.any() else None
    return inputs_of_river(river.values) | {
        "ages.smolt_age_pct": stated or species.smolt_ages,
        "ages.ocean_age_pct": species.years_at_sea,
        "monitoring.species": key,
    }


def _typed_survival(settings: ScenarioSettings, counts: Counts, losses: Losses) -> dict[str, Any]:
    """It is taken as known, by a range with no width. The table's own recruits outrank it."""
    typed = settings.reconstruction.smolts.survival_pct
    if not typed or "recruits" in counts.by_role or counts.ages("recruits_age"):
        return {}
    if losses.span == "spawners":  # a typical survival met a typical harvest
        typed = min(figures(typed / (1 - min(losses.past_harvest, 0.99)), 6), 100)
    return {
        OCEAN_SURVIVAL: typed,
        RANGE + OCEAN_SURVIVAL: [typed, typed],
        "monitoring.recruits": (),
    }


def _hatchery_fish(settings: ScenarioSettings, broods: Broods) -> tuple[dict[str, Any], list[str]]:
    if (share := hatchery_shares(broods)[1]) < LEAST_HATCHERY_PCT and not settings.keep_hatchery:
        return {}, []
    if not settings.keep_hatchery:
        return {}, [
            f"This is the river without its hatchery fish, which were {share:.0f}% of recent "
            "spawners."
        ]
    fish = float(recent_mean(broods.spawners - broods.counts.natural_spawners(), RECENT_YEARS))
    kept = {
        "releases.adults": round(fish),
        "releases.adult_years": 1000,
        "releases.adult_fitness": 1,
    }
    return kept, [f"Hatchery spawners go on at their recent mean of {rounded(fish)} a year."]


def _about_the_counts(places: dict[str, str], counts: Counts, left_out: Flags) -> Iterator[str]:
    if "monitoring.smolts_at" in places:
        yield (
            "Smolt passage is 100%, so capacity and egg survival are of collected smolts. To try "
            "other passage, enter the collector's present rate and calibrate again."
        )
    if "monitoring.adults_at" in places:
        yield (
            "No more hatchery adults are hauled in this scenario, unless you enter their releases."
        )
    if (unused := left_out & np.isfinite(counts.by_role["smolts"])).any():
        yield (
            "The smolts of these broods, and their returns, were left out: "
            f"{counts.listed(unused)}."
        )


def _calibrated_lines(found: Calibration) -> list[Line]:
    first, last = found.scenario["calibration.years"]
    return [
        (
            each.label,
            each.item.shown_one(each.median) + ("%" if each.item.is_percent else ""),
            f"Calibrated to {first} to {last}; its 90% interval is {each.range_shown}"
            if each.saved
            else "Typed by you",
        )
        for each in uncertain(found.scenario.values)
    ]


@np.errstate(invalid="ignore", divide="ignore")
def life_cycle_from(counts: Counts, settings: ScenarioSettings, control: Control) -> River:
    broods, survival, doubts = smolts_of(counts, settings.reconstruction)
    key, species, source = species_of(settings.reconstruction.smolts, broods, survival)
    if source is SpeciesSource.UNKNOWN:
        raise which_species()
    counts, origin = broods.counts, settings.origin
    places = places_shown(counts, origin.headings)
    losses = losses_of(settings, broods, species, survival, places)
    left_out = not_selected(counts.years, settings.selection)
    left_out |= broods.estimated & (not settings.selection.use_estimated)
    recruits = None if survival is None else survival * broods.recruits
    hatchery, notes = _hatchery_fish(settings, broods)
    notes += _about_the_counts(places, counts, left_out)
    values = {
        **_preset(key, species, losses, np.array(settings.smolt_age_pct)),
        **as_monitoring(counts, recruits, left_out, by_year=True),
        "monitoring.adults_at": "spawning",
        "monitoring.smolts_at": "leaving",
        **places,
        "monitoring.returns_at": "spawning" if losses.span == "spawners" else losses.span,
        "monitoring.jacks": "included" if broods.age_shares else settings.jacks,
        "monitoring.source": f"The counts are from \u201c{origin.title}\u201d. {origin.reading}",
        **_typed_survival(settings, counts, losses),
        **hatchery,
        "title": f"{origin.title} {origin.stock}".strip(),
    }
    found = calibrate(SCHEMA.new(values), control)
    cautions = [
        *map(Caution, doubts),
        *(replace(k, remedy=None) for k in calibration_cautions(found)),
    ]
    if values["monitoring.jacks"] == AUTO and found.scenario["calibration.jacks_pct"]:
        text = (
            "The counts are taken to leave jacks out, as coho tables usually do, so the scenario "
            "has none."
        )
        cautions.append(Caution(text, Remedy("They include jacks", {"create.jacks": "included"})))
    used = [
        ("Species, for ages and fecundity", species.name, source.value),
        *_calibrated_lines(found),
        *losses.used,
    ]
    notes += [*losses.notes, *(caution.text for caution in cautions)]
    listed = (f"{what}: {value} ({why[0].lower()}{why[1:]})." for what, value, why in used)
    start = f"From the table \u201c{origin.title}\u201d."
    text = " ".join(
        filter(None, [start, origin.reading, AS_CREATED, *listed, *notes, origin.notes])
    )
    scenario = replace(found.scenario.replace({"notes": text}), notices=tuple(notes))
    return River(scenario, found, used, cautions, source)
