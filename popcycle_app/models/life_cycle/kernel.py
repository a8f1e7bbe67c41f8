"""The life-cycle model, year by year. The steps are numbered as in docs/life_cycle.md.

Arrays end in the iteration, i. Rates are fractions.
"""

import math

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.engine import scores
from popcycle_app.engine.blocks import in_blocks
from popcycle_app.engine.draws import Stream, branch, fill_normal, fill_uniform, seeded
from popcycle_app.engine.jit import Record, formula, step
from popcycle_app.engine.parameters import CEILING
from popcycle_app.engine.vector_math import exp
from popcycle_app.models.life_cycle import equations, rows
from popcycle_app.models.life_cycle.inputs import (
    AUTOCORRELATED,
    BEVERTON_HOLT,
    LOGNORMAL,
    NO_DEPENSATION,
    NORMAL,
)
from popcycle_app.models.model import ENDING, LOWEST_GENERATION, MEAN, YEARS_SINCE_EXTINCTION

beverton_holt_survival = formula(equations.beverton_holt_survival)
depensation_factor = formula(equations.depensation_factor)

PRIOR_YEARS = 6
# Sources of variation: each is a row of `rate` and has its own random stream.
(
    ADULT_RELEASE, EGG_RELEASE, SMOLT_RELEASE, PARR_TO_SMOLT, SMOLT_PASSAGE, MAINSTEM, PER_DAM,
    ADULT_PASSAGE, PRESPAWN, OCEAN_HARVEST, LOWER_RIVER, OCEAN_SURVIVAL, SOURCES,
) = range(13)  # fmt: skip
HATCHERY = 4  # smolt groups are natural ages 1 to 4, then released smolts


@in_blocks
def simulate(p: Record, series: Array, first: int, vary: bool, score: Array) -> tuple[Array, Array]:
    n = score.shape[1]
    years, stream = int(p.setup_years), seeded(p.setup_seed, first)
    spawners = np.empty((PRIOR_YEARS + years, n))
    parr = np.zeros((4, n))  # the last four broods, by year % 4
    at_sea = np.zeros((4, 5, n))  # adults-to-be, by year of entry % 4 and smolt group
    rate = np.empty((SOURCES, n))
    run, upriver, eggs, capacity, spare, place = (
        np.empty(n), np.empty(n), np.empty(n), np.empty(n), np.empty(n), np.empty(n),
    )  # fmt: skip
    trace = np.zeros((PRIOR_YEARS + years, rows.TRACES))
    downriver = np.empty(n)
    river_varies = (
        p.freshwater_parr_to_smolt_cv + p.freshwater_smolt_passage_cv + p.freshwater_prespawn_cv
        + p.freshwater_smolt_mainstem_cv + p.freshwater_per_dam_cv + p.harvest_lower_river_cv
        + p.freshwater_adult_passage_cv
    ) > 0  # fmt: skip

    for row in range(PRIOR_YEARS + years):
        t = row - PRIOR_YEARS + 1
        _set_rates(p, t, vary and t >= 1, stream, rate)
        if vary and t >= 1 and p.ocean_variation >= LOGNORMAL:
            _draw_ocean_survival(p, t, series, stream, place, rate[OCEAN_SURVIVAL])
        if t <= 1 or river_varies:
            _survive_the_river(p, rate, downriver, upriver)
        _go_to_sea(p, t, rate, parr, downriver, at_sea[t % 4], trace[row])
        if t >= 1:
            _fish_the_ocean(p, t, rate[OCEAN_HARVEST], at_sea, run, trace[row])
            _return_and_spawn(p, t, rate, run, upriver, spawners[row], eggs, trace[row])
        else:
            scores.fill(spawners[row], p.ages_prior_spawners[-t])
            scores.fill(eggs, p.ages_prior_spawners[-t] * _eggs_per_spawner(p))
        _share_habitat(p, t, parr[(t - 1) % 4], capacity, trace[row])
        _rear(p, eggs, capacity, parr[t % 4], trace[row])

    _score(p, spawners, spare, score)
    return spawners[PRIOR_YEARS:], trace[PRIOR_YEARS:]


@formula
def _eggs_per_spawner(p: Record) -> float:
    return float(p.reproduction_female * p.reproduction_fecundity)


@step
def _set_rates(p: Record, t: int, vary: bool, stream: Stream, rate: Array) -> None:
    """This year's releases and rates: normal about their means, and held to their ranges."""
    means_and_cvs = (
        (p.releases_adults * (1 <= t <= p.releases_adult_years), p.releases_adult_cv),
        (p.releases_eggs * (1 <= t <= p.releases_egg_years), p.releases_egg_cv),
        (p.releases_smolts * (1 <= t <= p.releases_smolt_years), p.releases_smolt_cv),
        (p.freshwater_parr_to_smolt, p.freshwater_parr_to_smolt_cv),
        (p.freshwater_smolt_passage, p.freshwater_smolt_passage_cv),
        (p.freshwater_smolt_mainstem, p.freshwater_smolt_mainstem_cv),
        (p.freshwater_per_dam, p.freshwater_per_dam_cv),
        (p.freshwater_adult_passage, p.freshwater_adult_passage_cv),
        (p.freshwater_prespawn, p.freshwater_prespawn_cv),
        (p.harvest_ocean, p.harvest_ocean_cv),
        (p.harvest_lower_river, p.harvest_lower_river_cv),
        (p.ocean_survival, p.ocean_cv * (p.ocean_variation == NORMAL)),
    )
    for source in range(SOURCES):
        mean, cv = means_and_cvs[source]
        values = rate[source]
        if vary and mean * cv > 0:
            most = CEILING if source <= SMOLT_RELEASE else 1.0
            fill_normal(values, branch(stream, source, t))
            for i in range(len(values)):
                values[i] = min(max(mean * (1 + cv * values[i]), 0.0), most)
        elif t <= 1 or (source <= SMOLT_RELEASE and (cv > 0 or values[0] != mean)):
            scores.fill(values, mean)  # otherwise last year's mean still stands


@step
def _draw_ocean_survival(
    p: Record, t: int, series: Array, stream: Stream, start: Array, survival: Array
) -> None:
    mean, this_year = p.ocean_survival, branch(stream, OCEAN_SURVIVAL, t)
    if p.ocean_variation == AUTOCORRELATED:  # `series` is already divided by its mean
        steps = (t - 1) % len(series)
        if steps == 0:
            fill_uniform(start, this_year)
        for i in range(len(survival)):
            place = int(start[i] * len(series)) + steps
            survival[i] = min(mean * series[place - len(series) * (place >= len(series))], 1.0)
    else:
        sigma = math.sqrt(math.log(1 + p.ocean_cv**2))
        fill_normal(survival, this_year)
        for i in range(len(survival)):
            survival[i] = min(mean * exp(sigma * survival[i] - sigma * sigma / 2), 1.0)


@step
def _survive_the_river(p: Record, rate: Array, downriver: Array, upriver: Array) -> None:
    """The shares that get from parr to the ocean, and from the river mouth to spawning."""
    fisheries = (
        (1 - p.harvest_zone6_sport) * (1 - p.harvest_zone6_treaty) * (1 - p.harvest_terminal)
    )
    for i in range(len(upriver)):
        downriver[i] = rate[PARR_TO_SMOLT, i] * rate[SMOLT_PASSAGE, i] * rate[MAINSTEM, i]
        upriver[i] = (
            (1 - rate[LOWER_RIVER, i]) * fisheries * rate[ADULT_PASSAGE, i] * rate[PRESPAWN, i]
        )
    for _ in range(int(p.freshwater_mainstem_dams)):
        for i in range(len(upriver)):
            upriver[i] *= rate[PER_DAM, i]


@step
def _go_to_sea(
    p: Record, t: int, rate: Array, parr: Array, downriver: Array, adults: Array, trace: Array
) -> None:
    """Steps 1 and 2: smolts leave, and those that will survive the ocean are set aside."""
    fitness, ocean = p.releases_smolt_fitness, rate[OCEAN_SURVIVAL]
    smolts = rate[SMOLT_RELEASE, 0] * fitness
    if t <= p.releases_smolt_years + 4:
        for i in range(len(ocean)):
            passed = rate[SMOLT_RELEASE, i] * fitness * rate[SMOLT_PASSAGE, i]
            adults[HATCHERY, i] = passed * rate[MAINSTEM, i] * ocean[i]
    for group in range(4):
        share, brood = p.ages_smolt_age[group], parr[(t - group - 1) % 4]
        if share > 0:
            smolts += brood[0] * rate[PARR_TO_SMOLT, 0] * share
            for i in range(len(ocean)):
                adults[group, i] = brood[i] * share * downriver[i] * ocean[i]
    trace[rows.SMOLTS] = smolts
    trace[rows.PAST_PROJECT] = smolts * rate[SMOLT_PASSAGE, 0]
    trace[rows.TO_OCEAN] = trace[rows.PAST_PROJECT] * rate[MAINSTEM, 0]


@formula
def _escaping(p: Record, total_age: int, years_at_sea: int, harvest: float) -> float:
    """The share of a smolt group's adults that return after these years and are not caught."""
    scalar = p.harvest_ocean_age_scalars[min(max(total_age, 2), 6) - 2]
    return float(p.ages_ocean_age[years_at_sea] * (1 - min(harvest * scalar, 1.0)))


@step
def _fish_the_ocean(
    p: Record, t: int, harvest: Array, at_sea: Array, run: Array, trace: Array
) -> None:
    """Step 3, at sea: the adults due this year that reach the river mouth."""
    scores.fill(run, 0.0)
    for group in range(5):
        if group == HATCHERY:
            trace[rows.NATURAL] = run[0]
        if t > p.releases_smolt_years + 3 if group == HATCHERY else p.ages_smolt_age[group] == 0:
            continue
        age = 2 if group == HATCHERY else group + 1
        for s in range(4):  # years at sea
            adults = at_sea[(t - s) % 4, group]
            due = adults[0] * p.ages_ocean_age[s]
            trace[rows.OCEAN_ADULTS] += due
            trace[rows.OCEAN_CATCH] += due - adults[0] * _escaping(p, age + s, s, harvest[0])
            if p.harvest_ocean_cv > 0:
                for i in range(len(run)):
                    run[i] += adults[i] * _escaping(p, age + s, s, harvest[i])
        if p.harvest_ocean_cv == 0:  # the same sum, in one pass
            a0, a1 = at_sea[t % 4, group], at_sea[(t - 1) % 4, group]
            a2, a3 = at_sea[(t - 2) % 4, group], at_sea[(t - 3) % 4, group]
            e0, e1 = _escaping(p, age, 0, harvest[0]), _escaping(p, age + 1, 1, harvest[0])
            e2, e3 = _escaping(p, age + 2, 2, harvest[0]), _escaping(p, age + 3, 3, harvest[0])
            for i in range(len(run)):
                run[i] += (a0[i] * e0 + a1[i] * e1) + (a2[i] * e2 + a3[i] * e3)


@step
def _return_and_spawn(
    p: Record,
    t: int,
    rate: Array,
    run: Array,
    upriver: Array,
    spawners: Array,
    eggs: Array,
    trace: Array,
) -> None:
    """Steps 3 to 5: up the river, past the projects, and into the gravel."""
    eggs_each = _eggs_per_spawner(p)
    for i in range(len(run)):
        returned = run[i] * upriver[i]
        spawners[i], eggs[i] = returned, returned * eggs_each
    if t <= max(p.releases_adult_years, p.releases_egg_years):
        adult_fitness, egg_fitness = p.releases_adult_fitness, p.releases_egg_fitness
        for i in range(len(run)):
            released = rate[ADULT_RELEASE, i] * rate[PRESPAWN, i]
            spawners[i] += released
            eggs[i] += released * adult_fitness * eggs_each + rate[EGG_RELEASE, i] * egg_fitness

    sport, treaty, terminal = p.harvest_zone6_sport, p.harvest_zone6_treaty, p.harvest_terminal
    dams = rate[PER_DAM, 0] ** int(p.freshwater_mainstem_dams)
    mouth = trace[rows.RIVER_MOUTH] = run[0]
    trace[rows.LOWER_RIVER_CATCH] = mouth * rate[LOWER_RIVER, 0]
    zone6 = mouth * (1 - rate[LOWER_RIVER, 0])
    trace[rows.SPORT_CATCH], trace[rows.TREATY_CATCH] = zone6 * sport, zone6 * (1 - sport) * treaty
    trace[rows.PAST_DAMS] = zone6 * (1 - sport) * (1 - treaty) * dams
    trace[rows.TERMINAL_CATCH] = trace[rows.PAST_DAMS] * terminal
    trace[rows.PASSED] = trace[rows.PAST_DAMS] * (1 - terminal) * rate[ADULT_PASSAGE, 0]
    natural_share = trace[rows.NATURAL] / mouth if mouth > 0 else 0.0
    trace[rows.NATURAL] = trace[rows.PASSED] * rate[PRESPAWN, 0] * natural_share
    trace[rows.FROM_SMOLTS] = trace[rows.PASSED] * rate[PRESPAWN, 0] * max(1 - natural_share, 0.0)
    trace[rows.RELEASED] = rate[ADULT_RELEASE, 0] * rate[PRESPAWN, 0]
    trace[rows.SPAWNERS], trace[rows.EGGS] = spawners[0], eggs[0]


@step
def _share_habitat(p: Record, t: int, last_parr: Array, capacity: Array, trace: Array) -> None:
    """Steps 6 and 7: trout give way to last year's parr, and take their share of the habitat."""
    start = p.competition_trout_parr
    k = min(p.reproduction_capacity * p.competition_strength / start, CEILING) if start else 0.0
    progress = min(t / p.habitat_years_to_reach, 1.0) if p.habitat_years_to_reach else 1.0
    begun = 1.0 if t >= 1 else 0.0
    habitat = p.reproduction_capacity * (1 + (p.habitat_condition - 1) * progress * begun)
    if k > 0:
        for i in range(len(capacity)):
            trout = max(0.0, start - k * last_parr[i] * begun)
            capacity[i] = max(0.0, habitat - k * trout)
    elif t <= 1 or capacity[0] != habitat:
        scores.fill(capacity, habitat)
    trace[rows.CAPACITY] = capacity[0]
    trace[rows.TROUT_PARR] = max(0.0, start - k * last_parr[0])
    if start:
        trace[rows.TROUT_ADULTS] = trace[rows.TROUT_PARR] / start * p.competition_trout_adults


@step
def _rear(p: Record, eggs: Array, capacity: Array, parr: Array, trace: Array) -> None:
    """Step 8: eggs become parr."""
    level, most, average = (
        p.depensation_level, p.reproduction_max_survival, p.reproduction_average_survival,
    )  # fmt: skip
    threshold = 0.0 if level == NO_DEPENSATION else p.depensation_threshold * _eggs_per_spawner(p)
    if p.reproduction_curve == BEVERTON_HOLT:
        for i in range(len(parr)):
            parr[i] = eggs[i] * beverton_holt_survival(max(eggs[i], threshold), most, capacity[i])
    else:
        for i in range(len(parr)):
            parr[i] = min(eggs[i] * average, CEILING)
    if level != NO_DEPENSATION:
        for i in range(len(parr)):
            parr[i] *= depensation_factor(eggs[i], level, threshold)
    trace[rows.PARR] = parr[0]


@step
def _score(p: Record, with_priors: Array, spare: Array, score: Array) -> None:
    spawners = with_priors[PRIOR_YEARS:]
    scores.mean_of_years(spawners, score[MEAN])
    scores.years_outside(
        spawners, p.setup_concern_threshold, p.setup_large_run_threshold,
        score[rows.BELOW_CONCERN], score[rows.ABOVE_LARGE_RUN],
    )  # fmt: skip
    scores.mean_of_years(spawners[-int(p.setup_ending_years) :], score[ENDING])
    scores.is_above(score[ENDING], p.setup_recovery_threshold, score[rows.RECOVERED])
    mean_age = 0.0
    for k in range(4):
        mean_age += (k + 1) * p.ages_smolt_age[k] + k * p.ages_ocean_age[k]
    threshold, lowest = p.setup_quasi_extinction_threshold, score[LOWEST_GENERATION]
    scores.fill(lowest, CEILING)
    scores.follow_lowest_generation(
        with_priors, (PRIOR_YEARS + int(p.setup_risk_start_year) - 1, len(with_priors)),
        scores.generation_length(mean_age), False, threshold,
        spare, lowest, score[YEARS_SINCE_EXTINCTION],
    )  # fmt: skip
    scores.is_below(lowest, threshold, score[rows.EXTINCT])
