"""Natural-origin adults stray between a basin's populations, after the terminal fishery."""

from popcycle_app.common.views import Array
from popcycle_app.engine.jit import Record, step
from popcycle_app.engine.scores import fill
from popcycle_app.models.life_cycle.kernel.formulas import ratio
from popcycle_app.models.life_cycle.kernel.state import (
    NATURAL,
    NUMBER,
    REPEATING,
    TIMES_TRAIT,
    UNMARKED,
)


@step
def prepare(inputs: Record, n: int, rates: Record) -> None:
    """The others share a population's strays by their base capacity. Without any, none leave."""
    for i in range(n):
        rate, whole = inputs[0].basin_stray[i], 0.0
        for k in range(len(inputs)):
            whole += inputs[k].base_capacity[i]
        for k in range(len(inputs)):
            capacity = inputs[k].base_capacity[i]
            rates[k].stray_share[i] = ratio(rate, whole - capacity, 0.0)  # for each parr of theirs
            rates[k].not_straying[i] = 1 - rate * (whole > capacity)


@step
def stray(inputs: Record, n: int, rates: Record, runs: Record, for_each_parr: Array) -> None:
    for k in range(len(runs)):
        if not inputs[k].fitness_model.ford:  # its fish keep the starting wild trait
            at_trap, trait = runs[k].at_trap, inputs[k].fitness_natural_start
            for i in range(n):
                at_trap[TIMES_TRAIT, NATURAL, UNMARKED, i] = (
                    at_trap[NUMBER, NATURAL, UNMARKED, i] * trait[i]
                )
    for measure in (NUMBER, TIMES_TRAIT, REPEATING):
        if measure == REPEATING and not inputs[0].follows_kelts:
            continue
        fill(for_each_parr, 0.0)  # the strays that arrive for each parr of capacity
        for k in range(len(runs)):
            adults, share = runs[k].at_trap[measure, NATURAL, UNMARKED], rates[k].stray_share
            for i in range(n):
                for_each_parr[i] += adults[i] * share[i]
        for k in range(len(runs)):
            adults, capacity = runs[k].at_trap[measure, NATURAL, UNMARKED], inputs[k].base_capacity
            share, staying = rates[k].stray_share, rates[k].not_straying
            for i in range(n):
                from_the_others = capacity[i] * (for_each_parr[i] - adults[i] * share[i])
                adults[i] = adults[i] * staying[i] + from_the_others
