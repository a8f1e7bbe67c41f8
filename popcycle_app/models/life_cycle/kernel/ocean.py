"""Steps 1 and 2: smolts leave, and those that will survive the ocean are set aside as adults."""

from popcycle_app.engine.jit import Record, formula, step
from popcycle_app.models.life_cycle.kernel.state import (
    BROODS,
    FRY_GROUP,
    GROUPS,
    NUMBER,
    PROGRAM_GROUP,
    RELEASED_GROUP,
    SUBYEARLING_GROUP,
    TIMES_TRAIT,
    YEARS_AT_SEA,
)


@formula
def has_fish(p: Record, group: int) -> bool:
    """Whether any of this group can be leaving, at sea or returning this year."""
    if group == PROGRAM_GROUP:
        return not p.hatchery_program.none
    if group >= FRY_GROUP:
        return bool(p.has_fry if group == FRY_GROUP else p.has_subyearlings)
    return bool(p.released_at_sea if group == RELEASED_GROUP else p.ages_smolt_age[group] > 0)


@formula
def smolt_age(p: Record, group: int) -> int:
    if group == PROGRAM_GROUP:
        return int(p.hatchery_smolt_age)
    if group >= FRY_GROUP:
        return int(p.fry_smolt_age if group == FRY_GROUP else p.subyearlings_smolt_age)
    return 2 if group == RELEASED_GROUP else group + 1


@formula
def _going_down(
    p: Record, group: int, brood: int, smolt_passage: float, rates: Record, broods: Record, i: int
) -> tuple[float, float]:
    """A group's smolts above the projects and below them. Early migrants become smolts below."""
    if group == FRY_GROUP:
        return 0.0, broods.fry[brood, i] * p.fry_passage[i] * p.fry_survival[i]
    if group == SUBYEARLING_GROUP:
        below = broods.subyearlings[brood, i] * p.subyearlings_passage[i]
        return 0.0, below * p.subyearlings_survival[i]
    if group == PROGRAM_GROUP:
        smolts = broods.program_smolts[brood, i]
        return smolts, smolts * (smolt_passage if p.hatchery_release_site.above else 1.0)
    if group == RELEASED_GROUP:
        smolts = rates.smolts_released[i] * p.releases_smolt_fitness[i]
    else:
        smolts = broods.parr[brood, i] * rates.parr_to_smolt[i] * p.ages_smolt_age[group]
    return smolts, smolts * smolt_passage


@formula
def _at_sea(p: Record, group: int, brood: int, rates: Record, broods: Record, i: int) -> float:
    """A group's ocean survival."""
    ocean: float = rates.ocean_survival[i]
    if group == PROGRAM_GROUP:
        ocean = min(ocean * p.hatchery_relative_survival[i], 1.0)
    elif group != RELEASED_GROUP:
        ocean *= broods.sea_fitness[brood, i]
    return ocean


@step
def leave_for_sea(
    p: Record, t: int, n: int, rates: Record, broods: Record, sea: Record, year: Record
) -> None:
    year.smolts[0] = year.smolts_past_project[0] = year.smolts_to_ocean[0] = 0.0
    # The D factor acts at sea, so the counts of smolts leave it out.
    counted_passage = rates.past_the_dams[0] if p.passage_dams else rates.smolt_passage[0]
    for group in range(GROUPS):
        if not has_fish(p, group):
            continue
        brood, entering = (t - smolt_age(p, group)) % BROODS, t % YEARS_AT_SEA
        adults = sea.adults[NUMBER, group, entering]
        for i in range(n):
            _, past_project = _going_down(p, group, brood, rates.smolt_passage[i], rates, broods, i)
            adults[i] = (
                past_project * rates.mainstem[i] * _at_sea(p, group, brood, rates, broods, i)
            )
        smolts, past_project = _going_down(p, group, brood, counted_passage, rates, broods, 0)
        year.smolts[0] += smolts
        year.smolts_past_project[0] += past_project
        year.smolts_to_ocean[0] += past_project * rates.mainstem[0]
        if p.fitness_model.ford and group != RELEASED_GROUP:  # whose trait never changes
            traits = broods.hatchery_trait if group == PROGRAM_GROUP else broods.natural_trait
            times_trait = sea.adults[TIMES_TRAIT, group, entering]
            for i in range(n):
                times_trait[i] = adults[i] * traits[brood, i]
