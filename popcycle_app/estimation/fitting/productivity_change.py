"""Ricker productivity that takes a random walk from brood to brood."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from popcycle_app.common.errors import InputError
from popcycle_app.common.numbers import counted
from popcycle_app.common.views import Array
from popcycle_app.estimation.fitting.observations import (
    Observations,
    Selection,
    recruit_observations,
)
from popcycle_app.estimation.reconstruction.broods import Broods
from popcycle_app.estimation.regression.random_walk import RandomWalkRegression

FEWEST_BROODS, SUPPORTED = 15, 2.71
_FALLEN = 0.8  # recent productivity, as a share of its usual level


@dataclass(frozen=True)
class ProductivityChange:
    years: Array
    log_productivity: Array
    standard_error: Array
    density_dependence: float  # beta: 1 / b
    walk_variance: float
    noise_variance: float
    likelihood_ratio: float

    def recent_and_usual(self, generation: int) -> tuple[float, float]:
        """Intrinsic productivity over the last generation, and over all broods."""
        level = self.log_productivity
        return math.exp(level[-generation:].mean()), math.exp(level.mean())

    def recent_curve(self, generation: int) -> tuple[float, float]:
        """a and b over the last generation."""
        if self.density_dependence <= 0:
            raise InputError("these broods show no capacity once productivity is allowed to change")
        return self.recent_and_usual(generation)[0], 1 / self.density_dependence


def changing_productivity(data: Observations) -> ProductivityChange:
    if len(data.years) < FEWEST_BROODS:
        raise InputError(
            f"following productivity over time needs {FEWEST_BROODS} broods, and there are "
            f"{len(data.years)}"
        )
    x = np.column_stack([np.ones(len(data.years)), -data.spawners])
    model = RandomWalkRegression(data.years, x, np.log(data.observed / data.spawners))
    best, years = model.best(), np.arange(data.years[0], data.years[-1] + 1)
    level, walk_variance, sensitivity = model.smoothed(
        best, years, np.tile([1.0, 0.0], (len(years), 1))
    )
    (w,), (variance,) = best.w, best.variance
    gain = float(best.log_likelihood[0] - model.at(np.zeros(1)).log_likelihood[0])
    errors = model.standard_errors(best, walk_variance, sensitivity)[0]
    return ProductivityChange(
        years, level[0], errors, float(best.terms[0, 1]), w * variance, (1 - w) * variance, 2 * gain
    )


class Fall(NamedTuple):
    in_words: str
    has_capacity: bool  # without one, no scenario can be set up at the recent level


def recent_fall(broods: Broods, selection: Selection) -> Fall | None:
    """A fall in productivity that a curve fitted to all the broods would hide."""
    try:
        found = changing_productivity(
            recruit_observations(broods, replace(selection, covariates=()))
        )
    except InputError:  # too few broods to tell
        return None
    recent, usual = found.recent_and_usual(broods.generation)
    if not (found.likelihood_ratio > SUPPORTED and recent < _FALLEN * usual):
        return None
    return Fall(
        f"Productivity in the last {counted(broods.generation, 'brood')} was "
        f"{1 - recent / usual:.0%} below "
        "its usual level, which may be a run of poor broods or a lasting fall.",
        found.density_dependence > 0,
    )
