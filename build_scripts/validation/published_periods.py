"""Yuen and Sharma's test of two periods, as published. PopCycle itself uses a stricter one."""

from typing import NamedTuple

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.estimation.fitting.observations import Observations


class Term(NamedTuple):
    source: str
    freedom: int
    sum_of_squares: float
    f: float | None = None
    p: float | None = None


def analysis_of_variance(response: Array, spawners: Array, later: Array) -> list[Term]:
    """Terms are added in turn: spawners, period, then their interaction."""
    from scipy.special import fdtrc

    scaled = spawners / spawners.mean()
    design = np.column_stack([np.ones(len(scaled)), scaled, later, scaled * later])
    left = [
        float(np.sum((response - design[:, :n] @ np.linalg.lstsq(design[:, :n], response)[0]) ** 2))
        for n in range(1, 5)
    ]
    spare, terms = len(response) - 4, []
    for k, source in enumerate(("Spawners", "Period", "Interaction")):
        explained = max(left[k] - left[k + 1], 0.0)
        f = explained / max(left[3] / spare, 1e-100)
        terms.append(Term(source, 1, explained, f, float(fdtrc(1, spare, f))))
    return [*terms, Term("Residuals", spare, left[3])]


def published_tests(data: Observations, second_starts: int) -> dict[str, list[Term]]:
    """Their equations 8 and 9."""
    later, per_spawner = (data.years >= second_starts).astype(float), data.observed / data.spawners
    return {
        "Ricker, ln(R/S)": analysis_of_variance(np.log(per_spawner), data.spawners, later),
        "Beverton-Holt, S/R": analysis_of_variance(1 / per_spawner, data.spawners, later),
    }
