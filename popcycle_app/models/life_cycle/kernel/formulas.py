"""The shared equations, compiled for the kernel."""

from popcycle_app.engine.jit import formula
from popcycle_app.engine.vector_math import exp, log
from popcycle_app.models.life_cycle.kernel import equations

beverton_holt_survival = formula(equations.beverton_holt_survival)
depensation_factor = formula(equations.depensation_factor)
meets_guideline = formula(equations.meets_guideline)
ratio = formula(equations.ratio)
smolts_past_a_dam = formula(equations.smolts_past_a_dam)


@formula
def power(base: float, exponent: float) -> float:
    """For a base from 0 to 1, in a form that vectorizes."""
    return exp(exponent * log(base)) if base > 0 else 0.0 if exponent > 0 else 1.0
