"""Kelts leave after spawning, and rejoin the run a year later, after the ocean fishery."""

from popcycle_app.engine.jit import Record, formula, step
from popcycle_app.models.life_cycle.kernel.formulas import ratio
from popcycle_app.models.life_cycle.kernel.state import (
    MARKED,
    NATURAL,
    NUMBER,
    PROGRAM,
    RELEASED,
    REPEATING,
    TIMES_TRAIT,
    UNMARKED,
)


@step
def of_the_prior_spawners(p: Record, n: int, run: Record) -> None:
    """Those of year 0, which are taken to be wild."""
    kelts = run.kelts[NUMBER, NATURAL, UNMARKED]
    for i in range(n):
        kelts[i] = p.ages_prior_spawners[0] * p.kelts_survival[i] * p.kelts_passage[i]
        run.kelts[TIMES_TRAIT, NATURAL, UNMARKED, i] = kelts[i] * p.fitness_natural_start[i]


@step
def rejoin(p: Record, n: int, origin: int, mark: int, run: Record) -> None:
    """At the river mouth."""
    for i in range(n):
        run.at_trap[NUMBER, origin, mark, i] += run.kelts[NUMBER, origin, mark, i]
        run.at_trap[REPEATING, origin, mark, i] = run.kelts[NUMBER, origin, mark, i]
    for i in range(n if p.fitness_model.ford else 0):
        run.at_trap[TIMES_TRAIT, origin, mark, i] += run.kelts[TIMES_TRAIT, origin, mark, i]


@formula
def _marked_share(origin: int, run: Record, year: Record, i: int) -> float:
    """Of one origin's spawners. It is that at the trap, but the weir takes only marked strays."""
    marked = run.at_trap[NUMBER, origin, MARKED, i]
    share = ratio(marked, marked + run.at_trap[NUMBER, origin, UNMARKED, i], 0.0)
    if origin != PROGRAM:
        return share
    strays, removed = run.strays[i], year.weir_removed[i]
    return min(max(ratio(strays * share - removed, strays - removed, share), 0.0), 1.0)


@step
def leave_after_spawning(p: Record, n: int, run: Record, year: Record) -> None:
    """Counts each origin's repeat spawners too. Released adults give no kelts."""
    year.repeat_spawners[0] = 0.0
    for origin, spawners in (
        (NATURAL, year.natural_spawners),
        (RELEASED, year.hatchery_smolt_spawners),
        (PROGRAM, year.program_spawners),
    ):
        for i in range(n):
            marked, repeats = _marked_share(origin, run, year, i), 0.0
            for mark, share in ((UNMARKED, 1 - marked), (MARKED, marked)):
                # Every step since the trap has treated all of these fish alike.
                at_trap, fish = run.at_trap[NUMBER, origin, mark, i], spawners[i] * share
                repeats += fish * ratio(run.at_trap[REPEATING, origin, mark, i], at_trap, 0.0)
                trait = ratio(run.at_trap[TIMES_TRAIT, origin, mark, i], at_trap, 0.0)
                kelts = fish * p.kelts_survival[i] * p.kelts_passage[i]
                run.kelts[NUMBER, origin, mark, i] = kelts
                run.kelts[TIMES_TRAIT, origin, mark, i] = kelts * trait
            run.repeat_spawners[origin, i] = repeats
        year.repeat_spawners[0] += run.repeat_spawners[origin, 0]


@formula
def extra_parents(p: Record, origin: int, run: Record, i: int) -> float:
    """The first-time spawners that it would take to lay the repeat spawners' extra eggs."""
    return float(run.repeat_spawners[origin, i] * (p.kelts_fecundity_ratio[i] - 1))


@step
def lay_extra_eggs(p: Record, n: int, run: Record, year: Record) -> None:
    for i in range(n):
        parents = extra_parents(p, NATURAL, run, i) + extra_parents(p, RELEASED, run, i)
        parents += extra_parents(p, PROGRAM, run, i) * p.hatchery_relative_success[i]
        eggs = parents * run.female_share[i] * p.reproduction_fecundity[i]
        year.eggs[i] = max(year.eggs[i] + eggs, 0.0)
