"""The stock-recruit model, year by year. The steps are numbered as in docs/stock_recruit.md.

Arrays end in the iteration, i. Rates are fractions. Broods are kept by year % 8.
"""

import math

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.engine import scores
from popcycle_app.engine.blocks import in_blocks
from popcycle_app.engine.draws import Stream, branch, fill_normal, seeded
from popcycle_app.engine.jit import Record, step
from popcycle_app.engine.memory import zeroed
from popcycle_app.engine.parameters import CEILING
from popcycle_app.engine.vector_math import exp
from popcycle_app.models.curve_kernel import recruit, recruit_by_either
from popcycle_app.models.stock_recruit import rows, variation
from popcycle_app.models.stock_recruit.rows import PRIOR_YEARS
from popcycle_app.models.stock_recruit.scoring import score_all
from popcycle_app.models.stock_recruit.variation import FORECAST_ERROR, IMPLEMENTATION_ERROR


@in_blocks
def simulate(p: Record, table: Array, first: int, vary: bool, score: Array) -> tuple[Array, Array]:
    n = score.shape[1]
    years, stream = int(p.setup_years), seeded(p.setup_seed, first)
    spawners = np.empty((PRIOR_YEARS + years, n))
    wild, hatchery, w = np.zeros((8, n)), np.zeros((8, n)), np.zeros((4, n))
    room = zeroed(1, variation.ITERATIONS)
    own = room[0]
    wild_adults, hatchery_run, wild_run = np.empty(n), np.empty(n), np.empty(n)
    forecast, tier, rate, error = np.zeros(n), np.empty(n), np.empty(n), np.zeros(n)
    was_lowest, by_year = np.zeros(n), np.zeros(years, rows.YEAR)

    rule_starts = 1 + rows.DRAW_SIZE * int(table[0])  # after the count of draws, and the draws
    draws, rule = table[1:rule_starts].view(rows.DRAW), table[rule_starts:]
    variation.set_curves(p, vary, stream, own.a[:n], own.b[:n])
    variation.set_variation(p, own)
    if vary and len(draws):
        variation.take_draws(draws, first, n, own)
    for row in range(PRIOR_YEARS + years):
        t, own = row - PRIOR_YEARS + 1, room[0]  # a record alone would not keep its room alive
        if vary and (p.variation_variance > 0 or p.changes_slowly):
            variation.draw_residuals(p, t, n, stream, own)
            if p.changes_slowly:
                variation.change_slowly(p, t, n, stream, own)
            if p.starts_from_present and t < 1:
                variation.take_prior_residuals(draws, first, row, n, own)
            _add(own.fast, own.slow, w[t % 4])
        if t >= 1:
            _gather_runs(p, t, wild, hatchery, wild_adults, wild_run, hatchery_run)
            if p.harvest_rule.matrix:
                _find_tiers(rule, spawners[row - 3], w[(t - 3) % 4], tier)
            elif not p.harvest_rule.fixed or not vary:
                index = wild_run if p.harvest_index.wild else hatchery_run
                _forecast(p, t, vary, stream, index, forecast)
                _find_tiers(rule, forecast, forecast, tier)
            if not p.harvest_rule.fixed:
                _count_low_years(tier, was_lowest, years, score[rows.LOWEST_TIER_AGAIN])
            _set_rate(p, t, vary, stream, rule, forecast, tier, error, rate, score)
            _harvest(p, rate, wild_adults, wild_run, hatchery_run, spawners[row], score)
            if vary and p.variation_escapement_sd > 0:
                variation.vary_escapement(p, t, stream, own.z_wild[:n], spawners[row])
        else:
            scores.fill(spawners[row], p.population_prior_spawners[min(-t, 5)])
        _recruit_wild(p, t, vary, own, spawners[row], w[t % 4], wild[t % 8])
        _recruit_hatchery(p, own.h, hatchery[t % 8])
        if t >= 1:
            year = by_year[t - 1]
            year.spawners, year.recruits = spawners[row, 0], wild[t % 8, 0]
            year.wild_run, year.hatchery_run = wild_run[0], hatchery_run[0]
            year.forecast, year.harvest_rate_pct = forecast[0], 100 * rate[0]
            year.wild_harvest = wild_adults[0] * rate[0]
            year.hatchery_harvest = hatchery_run[0] * rate[0]

    score_all(p, spawners, error, score)
    return spawners[PRIOR_YEARS:], by_year.view(np.float64).reshape(years, -1)


@step
def _add(one: Array, other: Array, total: Array) -> None:
    for i in range(len(total)):
        total[i] = one[i] + other[i]


@step
def _at_ages_3_to_7(p: Record, t: int, broods: Array, run: Array) -> None:
    share = p.population_return_age
    s3, s4, s5, s6, s7 = share[1], share[2], share[3], share[4], share[5]
    b3, b4, b5 = broods[(t - 3) % 8], broods[(t - 4) % 8], broods[(t - 5) % 8]
    b6, b7 = broods[(t - 6) % 8], broods[(t - 7) % 8]
    for i in range(len(run)):
        run[i] = s3 * b3[i] + s4 * b4[i] + s5 * b5[i] + s6 * b6[i] + s7 * b7[i]


@step
def _gather_runs(
    p: Record,
    t: int,
    wild: Array,
    hatchery: Array,
    adults: Array,
    wild_run: Array,
    hatchery_run: Array,
) -> None:
    """Step 1. Age-2 fish spawn, but count in neither the hatchery run nor the catch."""
    _at_ages_3_to_7(p, t, wild, adults)
    _at_ages_3_to_7(p, t, hatchery, hatchery_run)
    share, jacks = p.population_return_age[0], wild[(t - 2) % 8]
    for i in range(len(adults)):
        wild_run[i] = adults[i] + share * jacks[i]


@step
def _forecast(p: Record, t: int, vary: bool, stream: Stream, run: Array, forecast: Array) -> None:
    """Step 2."""
    cv, in_river = p.harvest_forecast_cv, 1 - p.harvest_ocean_rate
    least, most = (0.2, 0.8) if p.setup_method.spreadsheet_2011 else (-1.0, CEILING)
    if vary and cv > 0:
        fill_normal(forecast, branch(stream, FORECAST_ERROR, t))
    else:
        scores.fill(forecast, 0.0)
    for i in range(len(run)):
        forecast[i] = run[i] * in_river * (1 + min(max(cv * forecast[i], least), most))


@step
def _find_tiers(rule: Array, abundance: Array, residual: Array, tier: Array) -> None:
    breaks, second_breaks = int(rule[0]), int(rule[1])
    scores.fill(tier, 0.0)
    for k in range(breaks + second_breaks):
        measure, stride = (abundance, second_breaks + 1.0) if k < breaks else (residual, 1.0)
        level = rule[2 + k]
        for i in range(len(tier)):
            tier[i] += stride if measure[i] >= level else 0.0


@step
def _count_low_years(tier: Array, was_lowest: Array, years: int, count: Array) -> None:
    """Pairs of years in the lowest tier. There is one pair fewer than years."""
    weight = years / max(years - 1, 1)
    for i in range(len(tier)):
        lowest = 1.0 if tier[i] == 0 else 0.0
        count[i] += weight * lowest * was_lowest[i]
        was_lowest[i] = lowest


@step
def _set_rate(
    p: Record,
    t: int,
    vary: bool,
    stream: Stream,
    rule: Array,
    forecast: Array,
    tier: Array,
    error: Array,
    rate: Array,
    score: Array,
) -> None:
    """Step 3: the tier's target, missed by the implementation error."""
    terms = rule[2 + int(rule[0] + rule[1]) :]
    if p.harvest_rule.fixed:
        scores.fill(rate, terms[0])
    for k in range(0 if p.harvest_rule.fixed else len(terms) // 3):
        level, slope, inverse = terms[3 * k], terms[3 * k + 1], terms[3 * k + 2]
        years_in_tier = score[rows.FIRST_TIER + k]
        for i in range(len(rate)):
            rate[i] = level + slope * forecast[i] if tier[i] == k else rate[i]
            years_in_tier[i] += 1.0 if tier[i] == k else 0.0
        if inverse:
            for i in range(len(rate)):
                rate[i] += inverse / forecast[i] if tier[i] == k else 0.0
    cv, most = p.harvest_implementation_cv, p.harvest_max_rate
    if vary and cv > 0:
        fill_normal(error, branch(stream, IMPLEMENTATION_ERROR, t))
    for i in range(len(rate)):
        rate[i] = min(max(rate[i] * (1 + cv * error[i]), 0.0), most)


@step
def _harvest(
    p: Record,
    rate: Array,
    adults: Array,
    wild: Array,
    hatchery: Array,
    spawners: Array,
    score: Array,
) -> None:
    """Step 4."""
    strays, most = (
        p.hatchery_stray * p.hatchery_stray_fitness,
        p.recruitment_max_spawners or CEILING,
    )
    wild_catch, hatchery_catch = score[rows.WILD_HARVEST], score[rows.HATCHERY_HARVEST]
    for i in range(len(rate)):
        spawners[i] = min((wild[i] + hatchery[i] * strays) * (1 - rate[i]), most)
        wild_catch[i] += adults[i] * rate[i]
        hatchery_catch[i] += hatchery[i] * rate[i]
    fished, southern = hatchery if p.hatchery_releases else adults, score[rows.SOUTHERN_HARVEST]
    for i in range(len(rate)):
        southern[i] += fished[i] * max(rate[i] - p.harvest_northern_rate, 0.0)


@step
def _recruit_wild(
    p: Record, t: int, vary: bool, own: Record, spawners: Array, w: Array, recruits: Array
) -> None:
    """Step 5."""
    if vary and p.averages_curves:
        recruit_by_either(own.is_ricker, own.a, own.b, spawners, recruits)
    else:
        recruit(p.recruitment_curve, own.a, own.b, spawners, recruits)
    change = 1.0
    if t >= 1:
        trend = (1 + p.recruitment_trend) ** min(float(t), p.recruitment_trend_years)
        change = min(trend, CEILING) * (1 + p.recruitment_improvement)
    most, failure = p.recruitment_max_recruits or CEILING, p.recruitment_failure_threshold
    for i in range(len(recruits)):
        produced = min(recruits[i] * exp(w[i]) * change, most)
        recruits[i] = 0.0 if spawners[i] < failure else produced
    if p.recruitment_depensation_threshold > 0:
        steepness = math.log(0.05) / (p.recruitment_depensation_threshold - 1)
        for i in range(len(recruits)):
            recruits[i] *= 1 - exp(spawners[i] * steepness)


@step
def _recruit_hatchery(p: Record, h: Array, recruits: Array) -> None:
    median, bounded = p.hatchery_releases * p.hatchery_survival, p.setup_method.spreadsheet_2011 > 0
    if median > 0:
        for i in range(len(recruits)):
            factor = exp(h[i])
            if bounded:
                factor = 6.0 if factor > 8 else max(factor, 0.2)
            recruits[i] = median * factor
