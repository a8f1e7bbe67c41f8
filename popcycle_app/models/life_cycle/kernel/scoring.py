"""What is measured on each iteration."""

import math

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.engine import scores
from popcycle_app.engine.jit import Record, formula, routine, step
from popcycle_app.engine.parameters import CEILING
from popcycle_app.models.life_cycle.kernel import rows
from popcycle_app.models.life_cycle.kernel.formulas import meets_guideline, ratio
from popcycle_app.models.life_cycle.kernel.spawning import hatchery_origin
from popcycle_app.models.life_cycle.kernel.state import BROODS, YEARS_AT_SEA
from popcycle_app.models.outputs import ENDING, LOWEST_GENERATION, MEAN, YEARS_SINCE_EXTINCTION

LOOK_BACK = BROODS + YEARS_AT_SEA - 2  # the years before the first that a generation can span


@formula
def _row(p: Record, quantity: int, year: int) -> int:
    """`followed` has the spawners of the look-back years, and then each quantity's years."""
    return LOOK_BACK + quantity * int(p.setup_years) + year


@step
def follow(p: Record, now: int, n: int, year: Record, followed: Array, score: Array) -> None:
    counted = year.natural_spawners if p.setup_natural_only else year.spawners
    spawners, share = followed[_row(p, rows.COUNTED, now)], 1 / p.setup_years
    for i in range(n):
        spawners[i] = counted[i]
        score[MEAN, i] += year.spawners[i] * share
    if not p.follows_hatchery:
        return
    phos, pnob = followed[_row(p, rows.PHOS, now)], followed[_row(p, rows.PNOB, now)]
    pni, fitness = followed[_row(p, rows.PNI, now)], followed[_row(p, rows.FITNESS, now)]
    short = score[rows.SHORT_OF_BROOD]
    for i in range(n):
        natural, (hatchery, effective) = year.natural_spawners[i], hatchery_origin(p, year, i)
        brood = year.natural_brood[i] + year.hatchery_brood[i] + year.imported_brood[i]
        phos[i] = ratio(hatchery, year.spawners[i], math.nan)
        pnob[i] = ratio(year.natural_brood[i], brood, math.nan)
        pni[i] = ratio(pnob[i], pnob[i] + ratio(effective, natural + effective, math.nan), math.nan)
        fitness[i] = year.fitness[i]
        short[i] += share * (brood < year.brood_needed[i] * (1 - 1e-9))


@formula
def _mean_where_known(by_year: Array, first: int, i: int) -> float:
    total = count = 0.0
    for year in range(first, len(by_year)):
        if not math.isnan(by_year[year, i]):
            total, count = total + by_year[year, i], count + 1
    return ratio(total, count, math.nan)


@step
def score_guideline(p: Record, followed: Array, met: Array) -> None:
    years = int(p.setup_years)
    phos = followed[_row(p, rows.PHOS, 0) : _row(p, rows.PHOS, years)]
    pni = followed[_row(p, rows.PNI, 0) : _row(p, rows.PNI, years)]
    first = max(years - int(p.setup_ending_years), 0)
    for i in range(len(met)):
        ending_phos, ending_pni = (
            _mean_where_known(phos, first, i),
            _mean_where_known(pni, first, i),
        )
        now = 0.0 if math.isnan(phos[0, i]) else phos[0, i]
        met[i] = meets_guideline(ending_phos, ending_pni, now, p.least_pni, p.most_phos)


@step
def score_spawners(p: Record, followed: Array, spare: Array, score: Array) -> None:
    with_priors = followed[: LOOK_BACK + int(p.setup_years)]
    spawners = with_priors[LOOK_BACK:]
    for row in range(LOOK_BACK):
        scores.fill(with_priors[row], p.ages_prior_spawners[min(LOOK_BACK - 1 - row, 5)])
    scores.years_outside(
        spawners, p.setup_concern_threshold, p.setup_large_run_threshold,
        score[rows.BELOW_CONCERN], score[rows.ABOVE_LARGE_RUN],
    )  # fmt: skip
    scores.mean_of_years(spawners[-int(p.setup_ending_years) :], score[ENDING])
    scores.is_above(score[ENDING], p.setup_recovery_threshold, score[rows.RECOVERED])
    threshold, lowest = p.setup_quasi_extinction_threshold, score[LOWEST_GENERATION]
    scores.fill(lowest, CEILING)
    scores.follow_lowest_generation(
        with_priors, (LOOK_BACK + int(p.setup_risk_start_year) - 1, len(with_priors)),
        int(p.generation), False, threshold, spare, lowest, score[YEARS_SINCE_EXTINCTION],
    )  # fmt: skip
    scores.is_below(lowest, threshold, score[rows.EXTINCT])
    scores.mean_of_years(with_priors[-int(p.oldest_age) :], spare)
    scores.is_below(spare, 1e-300, score[rows.NONE_LEFT])


@step
def score_basin(inputs: Record, scored: Array) -> None:
    """The total is the last of `scored`. It meets the guideline if every program does."""
    total = scored[-1]
    for row in (rows.ALL_EXTINCT, rows.MEETS_GUIDELINE):
        scores.fill(total[row], 1.0)
    for k in range(len(scored) - 1):
        own, has_program = scored[k], not inputs[k].hatchery_program.none
        for i in range(total.shape[1]):
            total[MEAN, i] += own[MEAN, i]
            total[rows.ANY_EXTINCT, i] = max(total[rows.ANY_EXTINCT, i], own[rows.EXTINCT, i])
            total[rows.ALL_EXTINCT, i] *= own[rows.EXTINCT, i]
            if has_program:
                total[rows.MEETS_GUIDELINE, i] *= own[rows.MEETS_GUIDELINE, i]
                short = max(total[rows.SHORT_OF_BROOD, i], own[rows.SHORT_OF_BROOD, i])
                total[rows.SHORT_OF_BROOD, i] = short


@step
def add_up(p: Record, followed: Array) -> None:
    """The total's counted spawners. It is the last of `followed`, after the populations."""
    for year in range(int(p.setup_years)):
        total = followed[-1, LOOK_BACK + year]
        scores.fill(total, 0.0)
        for k in range(len(followed) - 1):
            own = followed[k, LOOK_BACK + year]
            for i in range(len(total)):
                total[i] += own[i]


@routine
def score_all(inputs: Record, followed: Array, scored: Array, score: Array) -> Array:
    """Fills `score` and gives what is kept by year, for one part or, given room, for all."""
    parts, years, n = len(followed), int(inputs[0].setup_years), score.shape[1]
    spare = np.empty(n)
    if parts > 1:
        add_up(inputs[0], followed)
    for k in range(parts):
        score_spawners(inputs[k], followed[k], spare, scored[k])
        if inputs[k].follows_hatchery and k < max(parts - 1, 1):
            score_guideline(inputs[k], followed[k], scored[k, rows.MEETS_GUIDELINE])
    if parts > 1:
        score_basin(inputs, scored)
    wanted, shown = len(score) // rows.SCORES, int(inputs[-1].shown_part)
    for row in range(len(score)):
        scores.copy(scored[row % wanted if wanted > 1 else shown, row // wanted], score[row])
    if wanted == 1:
        return followed[shown, LOOK_BACK:]
    counted = np.empty((parts * years, n))
    for row in range(len(counted)):
        scores.copy(followed[row // years, LOOK_BACK + row % years], counted[row])
    return counted
