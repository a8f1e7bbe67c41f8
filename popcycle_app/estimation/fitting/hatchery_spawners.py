"""How a fit would move if some spawners were uncounted hatchery fish (Yuen and Sharma 2005)."""

import math
from dataclasses import replace

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.fitting.observations import Observations
from popcycle_app.estimation.fitting.search import best_parameters
from popcycle_app.models import curves

RANDOM_REFITS = 300


def refitted(
    curve: str, data: Observations, hatchery_share: float | Array
) -> tuple[float, float, float]:
    """a, b and spawners at MSY, had this share of all spawners been uncounted hatchery fish."""
    a, b = best_parameters(curve, replace(data, spawners=data.spawners / (1 - hatchery_share)))
    a_known, b_known = b / a > 1e-6 * data.spawners.min(), b / a < 1e6 * data.spawners.max()
    msy = curves.msy_spawners(curve, a, b) if a_known and b_known else math.nan
    return a if a_known else math.nan, b if b_known else math.nan, msy


def random_refits(curve: str, data: Observations, most: float, control: Control) -> Array:
    """Rows of `refitted` with a random share each year, where the data determine the curve."""
    draws = np.random.default_rng(1).uniform(0, most, (RANDOM_REFITS, len(data.spawners)))
    found = np.empty((RANDOM_REFITS, 3))
    for index, draw in enumerate(draws):
        control.check()
        control.report(index / RANDOM_REFITS)
        found[index] = refitted(curve, data, draw)
    return found[np.isfinite(found).all(axis=1)]
