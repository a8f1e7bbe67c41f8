"""Steps 1 and 2: smolts leave, and those that will survive the ocean are set aside as adults."""

from popcycle_app.engine.jit import Record, formula, step
from popcycle_app.models.life_cycle.kernel.state import (
    BROODS,
    GROUPS,
    NUMBER,
    PROGRAM_GROUP,
    RELEASED_GROUP,
    TIMES_TRAIT,
    YEARS_AT_SEA,
)


@formula
def has_fish(p: Record, group: int) -> bool:
    """Whether any of this group can be leaving, at sea or returning this year."""
    if group == PROGRAM_GROUP:
        return not p.hatchery_program.none
    return bool(p.released_at_sea if group == RELEASED_GROUP else p.ages_smolt_age[group] > 0)


@formula
def smolt_age(p: Record, group: int) -> int:
    if group == PROGRAM_GROUP:
        return int(p.hatchery_smolt_age)
    return 2 if group == RELEASED_GROUP else group + 1


@formula
def _going_to_sea(
    p: Record, group: int, brood: int, rates: Record, broods: Record, i: int
) -> tuple[float, float, float, float]:
    """A group's smolts as they leave, past the projects, at the ocean, and as adults-to-be."""
    passage, ocean = rates.smolt_passage[i], rates.ocean_survival[i]
    if group == PROGRAM_GROUP:
        smolts = broods.program_smolts[brood, i]
        passage = passage if p.hatchery_release_site.above else 1.0
        ocean = min(ocean * p.hatchery_relative_survival[i], 1.0)
    elif group == RELEASED_GROUP:
        smolts = rates.smolts_released[i] * p.releases_smolt_fitness[i]
    else:
        smolts = broods.parr[brood, i] * rates.parr_to_smolt[i] * p.ages_smolt_age[group]
        ocean *= broods.sea_fitness[brood, i]
    past_project = smolts * passage
    to_ocean = past_project * rates.mainstem[i]
    return smolts, past_project, to_ocean, to_ocean * ocean


@step
def leave_for_sea(
    p: Record, t: int, n: int, rates: Record, broods: Record, sea: Record, year: Record
) -> None:
    year.smolts[0] = year.smolts_past_project[0] = year.smolts_to_ocean[0] = 0.0
    for group in range(GROUPS):
        if not has_fish(p, group):
            continue
        brood, entering = (t - smolt_age(p, group)) % BROODS, t % YEARS_AT_SEA
        adults = sea.adults[NUMBER, group, entering]
        for i in range(n):
            adults[i] = _going_to_sea(p, group, brood, rates, broods, i)[-1]
        smolts, past_project, to_ocean, _ = _going_to_sea(p, group, brood, rates, broods, 0)
        year.smolts[0] += smolts
        year.smolts_past_project[0] += past_project
        year.smolts_to_ocean[0] += to_ocean
        if p.fitness_model.ford and group != RELEASED_GROUP:  # whose trait never changes
            traits = broods.hatchery_trait if group == PROGRAM_GROUP else broods.natural_trait
            times_trait = sea.adults[TIMES_TRAIT, group, entering]
            for i in range(n):
                times_trait[i] = adults[i] * traits[brood, i]
