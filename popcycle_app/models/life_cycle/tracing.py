"""A year of the deterministic run, stage by stage, for the tables and plots."""

from popcycle_app.common.views import Array
from popcycle_app.engine.jit import Record, step
from popcycle_app.models.life_cycle import rows, variation
from popcycle_app.models.life_cycle.ocean import GROUPS, HATCHERY, escaping


@step
def trace_smolts(p: Record, t: int, rate: Array, parr: Array, trace: Array) -> None:
    smolts = rate[variation.SMOLT_RELEASE] * p.releases_smolt_fitness
    for group in range(HATCHERY):
        brood = parr[(t - group - 1) % 4]
        smolts += brood * rate[variation.PARR_TO_SMOLT] * p.ages_smolt_age[group]
    trace[rows.SMOLTS] = smolts
    trace[rows.PAST_PROJECT] = smolts * rate[variation.SMOLT_PASSAGE]
    trace[rows.TO_OCEAN] = trace[rows.PAST_PROJECT] * rate[variation.MAINSTEM]


@step
def trace_adults(p: Record, t: int, rate: Array, at_sea: Array, mouth: float, trace: Array) -> None:
    natural = released = 0.0
    for group in range(GROUPS):
        for s in range(4):  # years at sea
            adults = at_sea[(t - s) % 4, group]
            due = adults * p.ages_ocean_age[s]
            escaped = adults * escaping(p, group, s, rate[variation.OCEAN_HARVEST])
            trace[rows.OCEAN_ADULTS] += due
            trace[rows.OCEAN_CATCH] += due - escaped
            if group == HATCHERY:
                released += escaped
            else:
                natural += escaped

    sport, treaty, terminal = p.harvest_zone6_sport, p.harvest_zone6_treaty, p.harvest_terminal
    dams = rate[variation.PER_DAM] ** int(p.freshwater_mainstem_dams)
    trace[rows.RIVER_MOUTH] = mouth
    trace[rows.LOWER_RIVER_CATCH] = mouth * rate[variation.LOWER_RIVER]
    zone6 = mouth * (1 - rate[variation.LOWER_RIVER])
    trace[rows.SPORT_CATCH], trace[rows.TREATY_CATCH] = zone6 * sport, zone6 * (1 - sport) * treaty
    trace[rows.PAST_DAMS] = zone6 * (1 - sport) * (1 - treaty) * dams
    trace[rows.TERMINAL_CATCH] = trace[rows.PAST_DAMS] * terminal
    trace[rows.PASSED] = trace[rows.PAST_DAMS] * (1 - terminal) * rate[variation.ADULT_PASSAGE]
    returned = trace[rows.PASSED] * rate[variation.PRESPAWN]
    if natural + released > 0:
        trace[rows.NATURAL] = returned * (natural / (natural + released))
        trace[rows.FROM_SMOLTS] = returned * (released / (natural + released))
    trace[rows.RELEASED] = rate[variation.ADULT_RELEASE] * rate[variation.PRESPAWN]


@step
def trace_trout(p: Record, k: float, last_parr: float, trace: Array) -> None:
    start = p.competition_trout_parr
    if start:
        trace[rows.TROUT_PARR] = max(0.0, start - k * last_parr)
        trace[rows.TROUT_ADULTS] = trace[rows.TROUT_PARR] / start * p.competition_trout_adults
