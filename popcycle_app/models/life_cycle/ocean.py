"""Fish at sea: adults-to-be, indexed [year of entry % 4, smolt group, iteration]."""

from popcycle_app.common.views import Array
from popcycle_app.engine import scores
from popcycle_app.engine.jit import Record, formula, step
from popcycle_app.models.life_cycle.variation import (
    MAINSTEM,
    OCEAN_SURVIVAL,
    SMOLT_PASSAGE,
    SMOLT_RELEASE,
)

HATCHERY, GROUPS = 4, 5  # smolt groups are natural ages 1 to 4, then released smolts


@formula
def _pooled(p: Record) -> bool:
    """If the fishery treats all ages alike, natural smolts need only the first group."""
    scalar = p.harvest_ocean_age_scalars
    return bool(scalar[0] == scalar[1] == scalar[2] == scalar[3] == scalar[4])


@formula
def _has_fish(p: Record, t: int, group: int) -> bool:
    if group == HATCHERY:
        return bool(t <= p.releases_smolt_years + 3)
    return group == 0 if _pooled(p) else bool(p.ages_smolt_age[group] > 0)


@formula
def escaping(p: Record, group: int, years_at_sea: int, harvest: float) -> float:
    """The share of a smolt group's adults that return after these years and are not caught."""
    total_age = (2 if group == HATCHERY else group + 1) + years_at_sea
    scalar = p.harvest_ocean_age_scalars[min(max(total_age, 2), 6) - 2]
    return float(p.ages_ocean_age[years_at_sea] * (1 - min(harvest * scalar, 1.0)))


@step
def go_to_sea(p: Record, t: int, rate: Array, parr: Array, downriver: Array, adults: Array) -> None:
    """Steps 1 and 2: smolts leave, and those that will survive the ocean are set aside."""
    fitness, share, ocean = p.releases_smolt_fitness, p.ages_smolt_age, rate[OCEAN_SURVIVAL]
    if t <= p.releases_smolt_years + 4:
        for i in range(len(ocean)):
            passed = rate[SMOLT_RELEASE, i] * fitness * rate[SMOLT_PASSAGE, i]
            adults[HATCHERY, i] = passed * rate[MAINSTEM, i] * ocean[i]
    if _pooled(p):
        s1, s2, s3, s4 = share[0], share[1], share[2], share[3]
        b1, b2, b3, b4 = parr[(t - 1) % 4], parr[(t - 2) % 4], parr[(t - 3) % 4], parr[t % 4]
        for i in range(len(ocean)):
            leaving = (b1[i] * s1 + b2[i] * s2) + (b3[i] * s3 + b4[i] * s4)
            adults[0, i] = leaving * downriver[i] * ocean[i]
        return
    for group in range(HATCHERY):
        if _has_fish(p, t, group):
            of_brood, brood = share[group], parr[(t - group - 1) % 4]
            for i in range(len(ocean)):
                adults[group, i] = brood[i] * of_brood * downriver[i] * ocean[i]


@step
def fish_the_ocean(p: Record, t: int, harvest: Array, at_sea: Array, run: Array) -> None:
    """Step 3, at sea: the adults due this year that reach the river mouth."""
    begun = False
    for group in range(GROUPS):
        if not _has_fish(p, t, group):
            continue
        a0, a1 = at_sea[t % 4, group], at_sea[(t - 1) % 4, group]
        a2, a3 = at_sea[(t - 2) % 4, group], at_sea[(t - 3) % 4, group]
        if p.harvest_ocean_cv > 0:
            if not begun:
                scores.fill(run, 0.0)
            for s in range(4):  # years at sea
                adults = at_sea[(t - s) % 4, group]
                for i in range(len(run)):
                    run[i] += adults[i] * escaping(p, group, s, harvest[i])
        else:  # the same sum, in one pass
            e0, e1 = escaping(p, group, 0, harvest[0]), escaping(p, group, 1, harvest[0])
            e2, e3 = escaping(p, group, 2, harvest[0]), escaping(p, group, 3, harvest[0])
            for i in range(len(run)):
                arriving = (a0[i] * e0 + a1[i] * e1) + (a2[i] * e2 + a3[i] * e3)
                run[i] = run[i] + arriving if begun else arriving
        begun = True
