"""The curves of `curves.py`, for kernels. `curve` is the input that chooses among them."""

from popcycle_app.common.views import Array
from popcycle_app.engine.jit import Record, formula, step
from popcycle_app.engine.vector_math import exp


@formula
def _beverton_holt(a: float, b: float, spawners: float) -> float:
    return a * spawners * b / (b + a * spawners)


@formula
def _ricker(a: float, b: float, spawners: float) -> float:
    return a * spawners * exp(-spawners / b)


@formula
def curve_at(curve: Record, a: float, b: float, spawners: float) -> float:
    if curve.beverton_holt:
        return _beverton_holt(a, b, spawners)
    if curve.ricker:
        return _ricker(a, b, spawners)
    return min(a * spawners, b) if curve.hockey_stick else a * spawners


@step
def recruit(curve: Record, a: Array, b: Array, spawners: Array, recruits: Array) -> None:
    """The curve is chosen outside the loops, because a vector loop would work out every branch."""
    if curve.ricker:
        for i in range(len(recruits)):
            recruits[i] = _ricker(a[i], b[i], spawners[i])
    elif curve.beverton_holt:
        for i in range(len(recruits)):
            recruits[i] = _beverton_holt(a[i], b[i], spawners[i])
    else:
        levels_off = curve.hockey_stick > 0
        for i in range(len(recruits)):
            recruits[i] = min(a[i] * spawners[i], b[i]) if levels_off else a[i] * spawners[i]


@step
def recruit_by_either(
    is_ricker: Array, a: Array, b: Array, spawners: Array, recruits: Array
) -> None:
    """Each iteration has its own curve, Ricker or Beverton-Holt."""
    for i in range(len(recruits)):
        both = _ricker(a[i], b[i], spawners[i]), _beverton_holt(a[i], b[i], spawners[i])
        recruits[i] = both[0] if is_ricker[i] > 0 else both[1]
