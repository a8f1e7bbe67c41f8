"""Steps 4 and 5: adults spawn, and lay eggs."""

import numpy as np

from popcycle_app.engine.counts import binomial, poisson
from popcycle_app.engine.draws import branch, fill_normal
from popcycle_app.engine.jit import Record, formula, step
from popcycle_app.engine.scores import copy
from popcycle_app.models.life_cycle.kernel.ocean import has_fish
from popcycle_app.models.life_cycle.kernel.state import PROGRAM_GROUP, RELEASED_GROUP
from popcycle_app.models.life_cycle.kernel.variation import DEMOGRAPHIC, Draws


@step
def survive_to_spawn(p: Record, n: int, rates: Record, run: Record, year: Record) -> None:
    prespawn = rates.prespawn
    for i in range(n):
        year.natural_spawners[i] = run.wild[i] * prespawn[i]
        year.released_spawners[i] = rates.adults_released[i] * prespawn[i]
    if has_fish(p, RELEASED_GROUP):
        for i in range(n):
            year.hatchery_smolt_spawners[i] = run.from_smolts[i] * prespawn[i]
    if has_fish(p, PROGRAM_GROUP):
        for i in range(n):
            year.program_spawners[i] = max(run.strays[i] - year.weir_removed[i], 0.0) * prespawn[i]


@step
def draw_whole_numbers(p: Record, draws: Draws, rates: Record, run: Record, year: Record) -> None:
    stream, t, n, population = draws.stream, draws.t, draws.n, draws.population
    own, z = branch(stream, DEMOGRAPHIC, t), rates.draw[:n]
    returning = (year.natural_spawners, year.program_spawners, year.hatchery_smolt_spawners)
    for kind in range(len(returning)):
        fill_normal(z, branch(own, kind, population))
        poisson(returning[kind], z)
    released, hens = year.released_spawners, run.hens
    for i in range(n):  # these were counted as they were released
        released[i] = np.floor(rates.adults_released[i] + 0.5)
    fill_normal(z, branch(own, 3, population))
    binomial(released, rates.prespawn, z)
    for i in range(n):
        hens[i] = year.spawners[i] = (
            returning[0][i] + returning[1][i] + returning[2][i] + released[i]
        )
    fill_normal(z, branch(own, 4, population))
    copy(p.reproduction_female, run.female_share[:n])
    binomial(hens, run.female_share, z)
    for i in range(n):  # with no male, there are no young
        fish = year.spawners[i]
        run.female_share[i] = hens[i] / fish if hens[i] < fish else 0.0


@formula
def hatchery_origin(p: Record, year: Record, i: int) -> tuple[float, float]:
    """Hatchery-origin spawners, and how many wild ones they are worth."""
    strays, from_smolts = year.program_spawners[i], year.hatchery_smolt_spawners[i]
    released = year.released_spawners[i]
    return (
        strays + from_smolts + released,
        strays * p.hatchery_relative_success[i]
        + from_smolts
        + released * p.releases_adult_fitness[i],
    )


@step
def lay_eggs(p: Record, n: int, rates: Record, run: Record, year: Record) -> None:
    fecundity, egg_fitness = p.reproduction_fecundity, p.releases_egg_fitness
    for i in range(n):
        natural, (hatchery, effective) = year.natural_spawners[i], hatchery_origin(p, year, i)
        year.spawners[i] = natural + hatchery
        laid = (natural + effective) * run.female_share[i] * fecundity[i]
        year.eggs[i] = laid + rates.eggs_released[i] * egg_fitness[i]
    year.hatchery_spawners[0], year.effective_hatchery_spawners[0] = hatchery_origin(p, year, 0)
