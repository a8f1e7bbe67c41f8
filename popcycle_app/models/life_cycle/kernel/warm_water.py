"""Prespawn survival from the year's water temperature."""

from popcycle_app.common.views import Array
from popcycle_app.engine.jit import Record, step
from popcycle_app.engine.vector_math import exp


@step
def survive_warm_water(p: Record, n: int, z: Array, rates: Record) -> None:
    """Survival = 1 - logistic(intercept + slope x T). `z` are standard normal draws, or 0."""
    for i in range(n):
        temperature = p.prespawn_temperature_c[i] + p.prespawn_temperature_sd_c[i] * z[i]
        logit = p.prespawn_intercept[i] + p.prespawn_slope[i] * temperature
        rates.prespawn[i] = 1 / (1 + exp(min(max(logit, -200.0), 200.0)))
