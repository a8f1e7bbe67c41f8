"""The life-cycle model, year by year. The steps are numbered as in docs/life_cycle.md.

`p` is the year's inputs, with rates as fractions. Each step works on n iterations at once, and an
input that may have a range has a value for each of them.
"""

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.engine.blocks import in_blocks
from popcycle_app.engine.draws import seeded
from popcycle_app.engine.jit import Record, step
from popcycle_app.engine.memory import room_for, zeroed
from popcycle_app.engine.scores import copy, fill
from popcycle_app.models.life_cycle.inputs.steps import TRACED
from popcycle_app.models.life_cycle.inputs.yearly import PRIOR_YEARS
from popcycle_app.models.life_cycle.kernel import (
    early_migrants,
    fisheries,
    fitness,
    hatchery,
    kelts,
    ocean,
    passage,
    rearing,
    rows,
    scoring,
    spawning,
    straying,
    uncertainty,
)
from popcycle_app.models.life_cycle.kernel.state import (
    BROOD,
    BROODS,
    RATES,
    RUN,
    SEA,
    UNCERTAIN,
    WIDTH,
    YEAR,
)
from popcycle_app.models.life_cycle.kernel.uncertainty import INPUTS_BY_ITERATION, largest
from popcycle_app.models.life_cycle.kernel.variation import Draws, prepare_variation, set_rates

_SERIES = len(TRACED)


@step
def until_adults_return(
    p: Record,
    series: Array,
    draws: Draws,
    rates: Record,
    broods: Record,
    sea: Record,
    run: Record,
    year: Record,
) -> None:
    t, n = draws.t, draws.n
    set_rates(p, series, draws, rates)
    ocean.leave_for_sea(p, t, n, rates, broods, sea, year)  # steps 1 and 2
    if t >= 1:
        fisheries.return_through_fisheries(p, t, n, rates, sea, run, year)  # step 3


@step
def in_the_home_river(
    p: Record, draws: Draws, rates: Record, broods: Record, run: Record, year: Record
) -> None:
    t, n = draws.t, draws.n
    if t < 1:
        _prior_brood(p, t, n, rates, broods, run, year)
    else:
        if not p.hatchery_program.none:
            hatchery.take_broodstock(p, t, n, run, broods, year)  # step 3a
        hatchery.pass_the_projects(p, n, rates, run, year)  # the end of step 3
        if not p.hatchery_program.none:
            hatchery.work_the_weir(p, n, rates, run, year)  # step 3b
        spawning.survive_to_spawn(p, n, rates, run, year)  # step 4
        if draws.vary and p.setup_whole_fish:
            spawning.draw_whole_numbers(p, draws, rates, run, year)
        spawning.lay_eggs(p, n, rates, run, year)  # step 5
        if p.follows_kelts:
            kelts.leave_after_spawning(p, n, run, year)
            kelts.lay_extra_eggs(p, n, run, year)
        if p.fitness_model.ford:
            fitness.inherit_traits(p, n, rates, run, year)
    if p.fitness_model.ford:
        fitness.set_fitness(p, t, n, rates, broods, year)
    rearing.share_habitat(p, t, n, rates, broods, year)  # steps 6 and 7
    if p.has_fry or p.has_subyearlings:
        early_migrants.leave_early(p, t, n, rates, broods, year)
    rearing.rear(p, t, n, rates, broods, year)  # step 8


@step
def _prior_brood(
    p: Record, t: int, n: int, rates: Record, broods: Record, run: Record, year: Record
) -> None:
    """Broods 0 to -5 are given. They are fully fit unless Ford's model then says otherwise."""
    spawners = p.ages_prior_spawners[-t]
    for i in range(n):
        year.eggs[i] = spawners * p.reproduction_female[i] * p.reproduction_fecundity[i]
    copy(p.reproduction_female, run.female_share[:n])  # only demographic stochasticity changes it
    copy(p.hatchery_prior_smolts, broods.program_smolts[t % BROODS, :n])
    copy(p.fitness_natural_start, year.natural_trait[:n])
    copy(p.fitness_hatchery_start, year.hatchery_trait[:n])
    for whole in (year.fitness, rates.egg_fitness):
        fill(whole[:n], 1.0)
    fill(broods.sea_fitness[t % BROODS, :n], 1.0)
    if t == 0 and p.follows_kelts:
        kelts.of_the_prior_spawners(p, n, run)


@step
def _before_the_first_year(inputs: Record, n: int, rates: Record) -> None:
    """What follows from inputs that have no schedules is worked out once."""
    for k in range(len(inputs)):
        prepare_variation(inputs[k], n, rates[k])
        fitness.prepare_selection(inputs[k], n, rates[k])
        rearing.prepare_competition(inputs[k], n, rates[k])
        fill(rates[k].staying[:n], 1.0)  # unless some leave early
    straying.prepare(inputs, n, rates)


@in_blocks
def simulate(
    inputs: Record, table: Array, first: int, vary: bool, score: Array
) -> tuple[Array, Array]:
    """`inputs` are [year, population]. A basin's total follows its populations, as one more.

    The `table` has the series of ocean survivals, the ranges, and then a calibration's draws.
    """
    n, years, parts = score.shape[1], len(inputs) - PRIOR_YEARS, inputs.shape[1]
    stream, count = seeded(inputs[0, 0].setup_seed, first), max(parts - 1, 1)
    year, rates = zeroed(count, YEAR), zeroed(count, RATES)
    broods, sea, run = zeroed(count, BROOD), zeroed(count, SEA), zeroed(count, RUN)
    kept = scoring.LOOK_BACK + int(inputs[0, -1].quantities) * years
    followed = room_for(parts * kept * n).reshape(parts, kept, n)
    scored, spare = np.zeros((parts, rows.SCORES, n)), np.empty(n)
    numbers, trace = year.view(np.float64), np.empty((0 if vary else years, count * _SERIES))
    series, saved = table[: int(inputs[0, 0].series_length)], int(inputs[0, 0].saved_length)
    uncertain = table[len(series) : len(table) - saved].view(UNCERTAIN)
    p, drawn = zeroed(count, INPUTS_BY_ITERATION), np.empty((len(uncertain) if vary else 0, 2, n))
    uncertainty.draw_inputs(uncertain, table[len(table) - saved :], stream, n, drawn)
    by_year, own = inputs.view(np.float64), p.view(np.float64).reshape(count, -1)
    size = by_year.shape[1] // parts
    before = np.full(by_year.shape[1], np.nan)

    for t in range(1 - PRIOR_YEARS, years + 1):
        now = by_year[t + PRIOR_YEARS - 1]
        random = vary and (t >= 1 or inputs[0, 0].setup_prior_broods_vary > 0)
        for k in range(count):
            its = slice(k * size, (k + 1) * size)
            if uncertainty.set_inputs(now[its], before[its], k, uncertain, drawn, n, own[k]):
                fisheries.follow_inputs(p[k], n, rates[k])
                if p[k].passage_dams:
                    passage.work_out_passage(p[k], n, rates[k])
        before = now
        if t == 1 - PRIOR_YEARS:
            _before_the_first_year(p, n, rates)
        for k in range(count):
            draws = Draws(stream, t, n, random, k)
            until_adults_return(p[k], series, draws, rates[k], broods[k], sea[k], run[k], year[k])
        if count > 1 and largest(p[0].basin_stray) > 0:
            straying.stray(p, n, rates, run, spare)
        for k in range(count):
            draws = Draws(stream, t, n, random, k)
            in_the_home_river(p[k], draws, rates[k], broods[k], run[k], year[k])
            if t >= 1:
                scoring.follow(p[k], t - 1, n, year[k], followed[k], scored[k])
        for row in range(count * _SERIES if t >= 1 and not vary else 0):
            trace[t - 1, row] = numbers[row * WIDTH]

    return scoring.score_all(inputs[-1], followed, scored, score), trace
