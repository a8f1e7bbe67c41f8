"""Inherited fitness (Ford 2002): each brood's mean trait, and what it costs in the river."""

from popcycle_app.engine.jit import Record, step
from popcycle_app.engine.vector_math import exp
from popcycle_app.models.life_cycle.kernel.formulas import power, ratio
from popcycle_app.models.life_cycle.kernel.kelts import extra_parents
from popcycle_app.models.life_cycle.kernel.state import (
    BROODS,
    MARKED,
    NATURAL,
    NUMBER,
    PROGRAM,
    TIMES_TRAIT,
    UNMARKED,
)


@step
def prepare_selection(p: Record, n: int, rates: Record) -> None:
    """The share of the parents' distance from the best trait that their young keep."""
    for i in range(n):
        variance = max(p.fitness_trait_variance[i] + p.fitness_selection_variance[i], 1e-100)
        rates.total_variance[i] = variance
        rates.trait_kept[i] = 1 - p.fitness_heritability[i] * p.fitness_trait_variance[i] / variance


@step
def _traits_of_adults(p: Record, n: int, run: Record, year: Record) -> None:
    natural, program = (
        run.at_trap[TIMES_TRAIT, NATURAL, UNMARKED],
        run.at_trap[TIMES_TRAIT, PROGRAM],
    )
    wild, marked = run.at_trap[NUMBER, NATURAL, UNMARKED], run.at_trap[NUMBER, PROGRAM, MARKED]
    for i in range(n):
        run.natural_trait[i] = ratio(natural[i], wild[i], 0.0)
        mean = ratio(program[UNMARKED, i] + program[MARKED, i], year.program_at_trap[i], 0.0)
        strays, removed = run.strays[i], year.weir_removed[i]  # the weir takes only marked fish
        left = strays * mean - removed * ratio(program[MARKED, i], marked[i], 0.0)
        run.program_trait[i], run.stray_trait[i] = mean, ratio(left, strays - removed, mean)


@step
def inherit_traits(p: Record, n: int, rates: Record, run: Record, year: Record) -> None:
    """Selection moves each brood from its parents' mean toward the best trait for its home."""
    _traits_of_adults(p, n, run, year)
    kept = rates.trait_kept
    river, hatchery, outside = (
        p.fitness_natural_optimum,
        p.fitness_hatchery_optimum,
        p.fitness_hatchery_start,
    )
    fecundity, success = p.reproduction_fecundity, p.hatchery_relative_success
    for i in range(n):
        eggs, each = year.eggs[i], run.female_share[i] * fecundity[i]
        wild = (year.natural_spawners[i] + extra_parents(p, NATURAL, run, i)) * each
        strays = (year.program_spawners[i] + extra_parents(p, PROGRAM, run, i)) * success[i] * each
        total = (
            wild * run.natural_trait[i]
            + strays * run.stray_trait[i]
            + (eggs - wild - strays) * outside[i]
        )
        if eggs > 0:
            year.natural_trait[i] = river[i] + kept[i] * (total / eggs - river[i])
    for i in range(n):
        nob, hob, imported = year.natural_brood[i], year.hatchery_brood[i], year.imported_brood[i]
        total = nob * run.natural_trait[i] + hob * run.program_trait[i] + imported * outside[i]
        if nob + hob + imported > 0:
            parents = total / (nob + hob + imported)
            year.hatchery_trait[i] = hatchery[i] + kept[i] * (parents - hatchery[i])


@step
def set_fitness(p: Record, t: int, n: int, rates: Record, broods: Record, year: Record) -> None:
    """W, and its share at each stage of the brood just laid."""
    variance, brood = rates.total_variance, t % BROODS
    best, floor = p.fitness_natural_optimum, p.fitness_floor
    as_eggs, as_parr, at_sea = p.fitness_loss[0], p.fitness_loss[1], p.fitness_loss[2]
    natural, hatchery, sea_fitness = (
        broods.natural_trait[brood],
        broods.hatchery_trait[brood],
        broods.sea_fitness[brood],
    )
    for i in range(n):
        natural[i], hatchery[i] = year.natural_trait[i], year.hatchery_trait[i]
    for i in range(n):
        distance = year.natural_trait[i] - best[i]
        year.fitness[i] = max(floor[i], exp(-(distance**2) / (2 * variance[i])))
    for i in range(n):
        rates.egg_fitness[i] = power(year.fitness[i], as_eggs)
        rates.rearing_factor[i] *= power(year.fitness[i], as_parr)
        sea_fitness[i] = power(year.fitness[i], at_sea)
