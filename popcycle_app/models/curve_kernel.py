"""The curves of `curves.py`, for kernels."""

from popcycle_app.common.views import Array
from popcycle_app.engine.jit import formula, step
from popcycle_app.engine.vector_math import exp
from popcycle_app.models.curves import BEVERTON_HOLT, HOCKEY_STICK, RICKER


@formula
def curve_at(curve: float, a: float, b: float, spawners: float) -> float:
    if curve == BEVERTON_HOLT:
        return a * spawners * b / (b + a * spawners)
    if curve == RICKER:
        return a * spawners * exp(-spawners / b)
    return min(a * spawners, b) if curve == HOCKEY_STICK else a * spawners


@step
def recruit(curve: float, a: Array, b: Array, spawners: Array, recruits: Array) -> None:
    """The curve is chosen outside the loops: a vector loop would work out every branch."""
    if curve == RICKER:
        for i in range(len(recruits)):
            recruits[i] = curve_at(float(RICKER), a[i], b[i], spawners[i])
    elif curve == BEVERTON_HOLT:
        for i in range(len(recruits)):
            recruits[i] = curve_at(float(BEVERTON_HOLT), a[i], b[i], spawners[i])
    else:
        for i in range(len(recruits)):
            recruits[i] = curve_at(curve, a[i], b[i], spawners[i])
