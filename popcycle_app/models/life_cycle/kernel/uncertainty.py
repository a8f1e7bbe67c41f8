"""Each iteration's own inputs: the year's values, moved by that iteration's draws from the ranges.

An input that may have a range is a row, p.NAME[i]. Any other is a single number, p.NAME.
"""

import math

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.engine.draws import Stream, fill_for_an_input
from popcycle_app.engine.jit import Record, formula, step
from popcycle_app.engine.scores import copy, fill
from popcycle_app.models.life_cycle.inputs.yearly import BY_ITERATION, NOT_RELEASED, PACKER
from popcycle_app.models.life_cycle.kernel.state import WIDTH
from popcycle_app.scenario import ranges
from popcycle_app.scenario.ranges import MOST_SHIFT

_ROWS = len(BY_ITERATION)
_FIELDS = [(name, PACKER.dtype[name]) for name in PACKER.dtype.names or ()]
INPUTS_BY_ITERATION = np.dtype(
    [
        *((name, "f8", WIDTH) for name, _ in _FIELDS[:_ROWS]),
        *_FIELDS[_ROWS:],
        ("padding", "f8", 8 - (PACKER.dtype.itemsize // 8 - _ROWS) % 8),  # to a line of the cache
    ],
    align=True,
)
SHIFT, FACTOR = range(2)
_shift_for, _moved = formula(ranges.shift_for), formula(ranges.moved)


@formula
def largest(row: Array) -> float:
    """Among the iterations. A row keeps it in its spare last place, to let work be skipped."""
    return float(row[-1])


@step
def note_largest(row: Array, n: int) -> None:
    row[-1] = row[0]
    for i in range(n):
        row[-1] = max(row[-1], row[i])


@step
def draw_inputs(uncertain: Record, saved: Array, stream: Stream, n: int, drawn: Array) -> None:
    """`drawn` is by [range, SHIFT or FACTOR, iteration]."""
    for k in range(len(drawn)):
        each, shift, factor = uncertain[k], drawn[k, SHIFT], drawn[k, FACTOR]
        if each.saved:  # iterations take them in turn
            for i in range(n):
                shift[i] = saved[int(each.first_saved) + (stream[1] + i) % int(each.saved)]
        else:
            fill_for_an_input(shift[:n], stream, int(each.source))
        for i in range(n):
            shift[i] = _shift_for(shift[i], each.below, each.above)
            factor[i] = math.exp(min(max(shift[i], -MOST_SHIFT), MOST_SHIFT))


@step
def set_inputs(
    this_year: Array,
    last_year: Array,
    population: int,
    uncertain: Record,
    drawn: Array,
    n: int,
    p: Array,
) -> bool:
    """The years and `p` are records, taken as plain numbers. Gives whether any row has changed."""
    copy(this_year[_ROWS:], p[_ROWS * WIDTH : _ROWS * WIDTH + len(this_year) - _ROWS])
    any_changed = False
    for place in range(_ROWS):
        value = this_year[place]
        if value == last_year[place]:
            continue
        row, any_changed = p[place * WIDTH : (place + 1) * WIDTH], True
        row[-1] = 0.0 if value == NOT_RELEASED else value
        fill(row[:n], row[-1])
        for k in range(0 if value == NOT_RELEASED else len(drawn)):
            each, shift, factor = uncertain[k], drawn[k, SHIFT], drawn[k, FACTOR]
            if each.place == place and each.population == population:
                for i in range(n):
                    row[i] = _moved(value, shift[i], factor[i], each.scale, each.least, each.most)
                note_largest(row, n)
    return any_changed
