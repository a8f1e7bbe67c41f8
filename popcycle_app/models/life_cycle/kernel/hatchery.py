"""Steps 3a and 3b: broodstock is taken at the trap, and a weir removes strays above it."""

from popcycle_app.engine.jit import Record, step
from popcycle_app.engine.parameters import CEILING
from popcycle_app.engine.scores import fill
from popcycle_app.models.life_cycle.kernel.formulas import ratio
from popcycle_app.models.life_cycle.kernel.ocean import has_fish
from popcycle_app.models.life_cycle.kernel.state import (
    BROODS,
    MARKED,
    NATURAL,
    NUMBER,
    PROGRAM,
    PROGRAM_GROUP,
    RELEASED,
    RELEASED_GROUP,
    UNMARKED,
)
from popcycle_app.models.life_cycle.kernel.uncertainty import largest


@step
def take_broodstock(p: Record, t: int, n: int, run: Record, broods: Record, year: Record) -> None:
    is_integrated, shrinks = p.hatchery_program.integrated > 0, p.hatchery_shortfall.shrink > 0
    imports, smolts = t <= p.hatchery_import_years, broods.program_smolts[t % BROODS]
    natural, program = run.at_trap[NUMBER, NATURAL, UNMARKED], run.at_trap[NUMBER, PROGRAM]
    for i in range(n):
        eggs_each = p.hatchery_holding[i] * p.reproduction_female[i] * p.hatchery_fecundity[i]
        smolts_each = eggs_each * p.hatchery_egg_to_smolt[i]
        need = min(ratio(p.hatchery_smolts[i], smolts_each, 0.0), CEILING)
        pnob, homing = p.hatchery_pnob[i] if is_integrated else 0.0, p.hatchery_homing[i]
        returned = program[UNMARKED, i] + program[MARKED, i]
        nob = min(pnob * need, p.hatchery_max_take[i] * natural[i])
        hob = min(need - nob, homing * returned)
        if shrinks and pnob > 0:
            hob = min(hob, nob * (1 - pnob) / pnob)
        imported = need - nob - hob if imports else 0.0
        year.program_at_trap[i], year.brood_needed[i] = returned, need
        year.natural_brood[i], year.hatchery_brood[i], year.imported_brood[i] = nob, hob, imported
        year.program_smolts[i] = smolts[i] = (nob + hob + imported) * smolts_each
        year.hatchery_surplus[i] = homing * returned - hob


@step
def pass_the_projects(p: Record, n: int, rates: Record, run: Record, year: Record) -> None:
    natural, released = run.at_trap[NUMBER, NATURAL, UNMARKED], run.at_trap[NUMBER, RELEASED]
    passage, homing = rates.adult_passage, p.hatchery_homing
    for i in range(n):
        run.wild[i] = (natural[i] - year.natural_brood[i]) * passage[i]
    if has_fish(p, RELEASED_GROUP):
        for i in range(n):
            run.from_smolts[i] = (released[UNMARKED, i] + released[MARKED, i]) * passage[i]
    if has_fish(p, PROGRAM_GROUP):
        for i in range(n):
            run.strays[i] = year.program_at_trap[i] * (1 - homing[i]) * passage[i]
    year.natural_at_trap[0] = natural[0]
    year.adults_past_project[0] = run.wild[0] + run.strays[0] + run.from_smolts[0]


@step
def work_the_weir(p: Record, n: int, rates: Record, run: Record, year: Record) -> None:
    marked = run.at_trap[NUMBER, PROGRAM, MARKED]
    if largest(p.hatchery_weir) == 0:
        fill(year.weir_removed[:n], 0.0)
        return
    for i in range(n):
        goal, fewest = p.hatchery_phos_goal[i], p.hatchery_minimum_spawners[i]
        reach, allowed_for_each_wild = p.hatchery_weir[i] * (goal < 1), ratio(goal, 1 - goal, 0.0)
        wild, strays = run.wild[i], run.strays[i]
        hatchery_origin = strays + run.from_smolts[i] + rates.adults_released[i]
        catchable = reach * strays * ratio(marked[i], year.program_at_trap[i], 0.0)
        above_goal = hatchery_origin - wild * allowed_for_each_wild
        spare = wild + hatchery_origin - fewest / max(rates.prespawn[i], 1e-200)
        year.weir_removed[i] = max(0.0, min(catchable, above_goal, spare))
