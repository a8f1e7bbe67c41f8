"""The cohort model, year by year. The steps are numbered as in docs/cohort.md.

Arrays end in the iteration, i. Rates are fractions. `fish` holds ages 1 to 5 at sea.
"""

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.engine import scores
from popcycle_app.engine.blocks import in_blocks
from popcycle_app.engine.draws import Stream, branch, seeded
from popcycle_app.engine.jit import Record, step
from popcycle_app.engine.vector_math import exp, log
from popcycle_app.models.cohort import environment, rows
from popcycle_app.models.cohort.fishing import (
    WORK_ROWS,
    Ages,
    ages_of,
    fish_all_ages,
    fish_one_age,
    scale_to_target,
)
from popcycle_app.models.curve_kernel import recruit
from popcycle_app.models.outputs import ENDING, MEAN


@in_blocks
def simulate(p: Record, _table: Array, first: int, vary: bool, score: Array) -> tuple[Array, Array]:
    n = score.shape[1]
    years, stream, ages = int(p.setup_years), seeded(p.setup_seed, first), ages_of(p)
    escapement, fish = np.empty((years, n)), np.empty((5, n))
    brood_catch, brood_escapement = np.zeros((4, n)), np.zeros((4, n))  # by brood % 4
    a, b = np.full(n, p.recruitment_productivity), np.full(n, p.recruitment_capacity)
    target, scale, other_scale, catch = np.empty(n), np.empty(n), np.empty(n), np.empty(n)
    spawners, recruits, draw = np.empty(n), np.empty(n), np.empty(n)
    indices, residual, work = np.zeros((2, n)), np.zeros(n), np.empty((WORK_ROWS, n))
    by_year = np.zeros(years, rows.YEAR)
    mortality = p.population_natural_mortality
    adults_per_smolt = (1 - mortality[0]) * (1 - mortality[1]) * ages[0][3]
    low_first = p.harvest_use_breakpoint != 0 and p.harvest_first_regime.below > 0
    for age in range(5):
        scores.fill(fish[age], p.population_start[age])

    for t in range(1, years + 1):
        for age in range(5):  # step 1
            scores.multiply(fish[age], 1 - mortality[age])
        _set_target(p, low_first, vary, branch(stream, environment.MANAGEMENT, t), target)
        scale_to_target(fish, target, ages, p.setup_tolerance, work, scale)  # step 3
        if p.harvest_use_breakpoint:  # step 4
            _set_target(p, not low_first, vary, branch(stream, environment.OTHER_REGIME, t), target)
            scale_to_target(fish, target, ages, p.setup_tolerance, work, other_scale)
            _choose_regime(fish, ages, p.harvest_breakpoint, low_first, other_scale, scale)
        _fish_and_age(
            p, t, ages, scale, fish, catch, spawners, escapement[t - 1],
            brood_catch, brood_escapement, by_year[t - 1],
        )  # fmt: skip
        oldest = (t - 5) % 4
        _tally_rates(
            catch, escapement[t - 1], brood_catch[oldest], brood_escapement[oldest], t, score
        )

        recruit(p.recruitment_curve, a, b, spawners, recruits)  # step 6
        for k, covariate in enumerate(environment.covariates_of(p)):
            if not covariate.pattern.none:
                environment.apply_covariate(
                    p, covariate, t, vary, stream, draw, indices[k], recruits
                )
        environment.apply_error(p, t, vary, stream, draw, residual, recruits)
        if not p.recruitment_depensation.none:
            environment.apply_depensation(p, spawners, recruits)
        by_year[t - 1].recruits = recruits[0]
        if p.variation_smolt_survival:
            environment.apply_smolt_survival(p, t, vary, stream, draw, catch, recruits)
        for i in range(n):
            fish[0, i] = recruits[i] / adults_per_smolt

    _score(p, escapement, score)
    return escapement, by_year.view(np.float64).reshape(years, -1)


@step
def _set_target(p: Record, low: bool, vary: bool, stream: Stream, target: Array) -> None:
    """Step 2."""
    rate = p.harvest_low_rate if low else p.harvest_rate
    if p.harvest_management_error and rate > 0:
        environment.gamma_or_mean(
            target, vary, p.harvest_error_shape, p.harvest_error_scale, stream
        )
    else:
        scores.fill(target, 1.0)
    for i in range(len(target)):
        target[i] = rate * target[i] if rate * target[i] < 1 else 0.99


@step
def _choose_regime(
    fish: Array, ages: Ages, level: float, low_first: bool, other_scale: Array, scale: Array
) -> None:
    for i in range(len(scale)):
        adults = fish_all_ages(fish, i, scale[i], ages)[2]
        scale[i] = other_scale[i] if (adults > level) == low_first else scale[i]


@step
def _fish_and_age(
    p: Record,
    t: int,
    ages: Ages,
    scale: Array,
    fish: Array,
    catch: Array,
    spawners: Array,
    escapement: Array,
    brood_catch: Array,
    brood_escapement: Array,
    year: Record,
) -> None:
    """Step 5: take the catch at the scale found, and make the fish left at sea a year older."""
    _trace_ages(fish, scale[0], ages, year)
    scores.fill(catch, 0.0)
    scores.fill(escapement, 0.0)
    for age in range(5, 1, -1):
        rates, at_age, older = ages[age - 2], fish[age - 1], fish[min(age, 4)]
        its_catch, its_escapement = brood_catch[(t - age) % 4], brood_escapement[(t - age) % 4]
        if age == 2:
            scores.fill(its_catch, 0.0)
            scores.fill(its_escapement, 0.0)
            for i in range(len(scale)):
                spawners[i] = escapement[i]
        for i in range(len(scale)):
            sea, river, escaped, at_age[i] = fish_one_age(at_age[i], scale[i], rates)
            catch[i] += sea + river
            its_catch[i] += sea + river
            escapement[i] += escaped
            its_escapement[i] += escaped
        for i in range(len(scale) * (age < 5)):
            older[i] = at_age[i]
    with_jacks = not p.recruitment_spawners.adults
    for i in range(len(scale)):
        fish[1, i] = fish[0, i]
        spawners[i] = escapement[i] if with_jacks else spawners[i]
    year.spawners = escapement[0]
    year.exploitation_pct = 100 * catch[0] / (catch[0] + escapement[0]) if catch[0] > 0 else 0.0


@step
def _trace_ages(fish: Array, scale: float, ages: Ages, year: Record) -> None:
    """The first iteration's escapement at each age, and its catch."""
    sea2, river2, year.spawners_age2, _ = fish_one_age(fish[1, 0], scale, ages[0])
    sea3, river3, year.spawners_age3, _ = fish_one_age(fish[2, 0], scale, ages[1])
    sea4, river4, year.spawners_age4, _ = fish_one_age(fish[3, 0], scale, ages[2])
    sea5, river5, year.spawners_age5, _ = fish_one_age(fish[4, 0], scale, ages[3])
    year.preterminal_catch = sea5 + sea4 + sea3 + sea2
    year.terminal_catch = river5 + river4 + river3 + river2


@step
def _tally_rates(
    catch: Array,
    escapement: Array,
    brood_catch: Array,
    brood_escapement: Array,
    t: int,
    score: Array,
) -> None:
    """A brood is complete at age 5; the first to be so is the one aged 2 in year 1."""
    total, by_year, by_brood = score[rows.CATCH], score[rows.CALENDAR_RATE], score[rows.BROOD_RATE]
    for i in range(len(catch)):
        total[i] += catch[i]
        by_year[i] += catch[i] / (catch[i] + escapement[i] + 1e-300)
    for i in range(len(catch) * (t >= 4)):
        by_brood[i] += brood_catch[i] / (brood_catch[i] + brood_escapement[i] + 1e-300)


@step
def _score(p: Record, escapement: Array, score: Array) -> None:
    years, ending = len(escapement), escapement[-int(p.setup_ending_years) :]
    scores.mean_of_years(escapement, score[MEAN])
    scores.years_outside(
        escapement, p.setup_lower_threshold, p.setup_upper_threshold,
        score[rows.YEARS_BELOW], score[rows.YEARS_ABOVE],
    )  # fmt: skip
    scores.mean_of_years(escapement[-1:], score[rows.LAST_YEAR])
    scores.multiply(score[rows.CATCH], 1 / years)
    scores.multiply(score[rows.CALENDAR_RATE], 100 / years)
    scores.multiply(score[rows.BROOD_RATE], 100 / max(years - 3, 1))
    level, extinct, threshold = (
        score[ENDING],
        score[rows.EXTINCT],
        p.setup_quasi_extinction_threshold,
    )
    for year in range(len(ending)):
        for i in range(len(level)):
            level[i] += log(max(ending[year, i], 1.0))
            extinct[i] = 1.0 if ending[year, i] < threshold + 1 else extinct[i]
    for i in range(len(level)):
        level[i] = exp(level[i] / len(ending))
    scores.is_above(level, p.setup_upper_threshold, score[rows.REBUILT])
