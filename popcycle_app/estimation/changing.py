"""Ricker productivity that takes a random walk from brood to brood."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from popcycle_app.common.errors import InputError
from popcycle_app.common.numbers import counted, rounded
from popcycle_app.common.views import INK, INTERVAL, Array, Chart, Column, Mark, Table, Trace, View
from popcycle_app.engine.summaries import Z95
from popcycle_app.estimation.benchmarks import NAMES, benchmarks_of, on_basis
from popcycle_app.estimation.broods import Broods
from popcycle_app.estimation.observations import Observations, without_covariates
from popcycle_app.estimation.walks import WalkingRegression
from popcycle_app.scenario.scenario import Scenario

FEWEST_BROODS, SUPPORTED = 15, 2.71
_FALLEN = 0.8  # recent productivity, as a share of its usual level


@dataclass(frozen=True)
class Changing:
    years: Array
    log_productivity: Array
    standard_error: Array
    crowding: float  # beta: 1 / b
    walk_variance: float
    noise_variance: float
    likelihood_ratio: float

    def recent_and_usual(self, generation: int) -> tuple[float, float]:
        """Recruits per spawner when few: over the last generation, and over all broods."""
        level = self.log_productivity
        return math.exp(level[-generation:].mean()), math.exp(level.mean())

    def recent_curve(self, generation: int) -> tuple[float, float]:
        """a and b over the last generation."""
        if self.crowding <= 0:
            raise InputError("with productivity changing, these broods show no capacity")
        return self.recent_and_usual(generation)[0], 1 / self.crowding


def changing_productivity(data: Observations) -> Changing:
    if len(data.years) < FEWEST_BROODS:
        raise InputError(
            f"following productivity over time needs {FEWEST_BROODS} broods, and there are "
            f"{len(data.years)}"
        )
    x = np.column_stack([np.ones(len(data.years)), -data.spawners])
    model = WalkingRegression(data.years, x, np.log(data.observed / data.spawners))
    best, years = model.best(), np.arange(data.years[0], data.years[-1] + 1)
    level, walk_variance, sensitivity = model.smoothed(
        best, years, np.tile([1.0, 0.0], (len(years), 1))
    )
    (w,), (variance,) = best.w, best.variance
    gain = float(best.log_likelihood[0] - model.at(np.zeros(1)).log_likelihood[0])
    errors = model.standard_errors(best, walk_variance, sensitivity)[0]
    return Changing(
        years, level[0], errors, float(best.terms[0, 1]), w * variance, (1 - w) * variance, 2 * gain
    )


class Fall(NamedTuple):
    in_words: str
    has_capacity: bool  # without one, no scenario can be set up at the recent level


def recent_fall(study: Scenario, broods: Broods) -> Fall | None:
    """A fall in productivity that a curve fitted to all the broods would hide."""
    try:
        found = changing_productivity(without_covariates(study, broods))
    except InputError:  # too few broods to tell
        return None
    recent, usual = found.recent_and_usual(broods.generation)
    if not (found.likelihood_ratio > SUPPORTED and recent < _FALLEN * usual):
        return None
    return Fall(
        f"Productivity in the last {counted(broods.generation, 'brood')} was "
        f"{1 - recent / usual:.0%} below "
        "its usual level, which may be a run of poor broods or a lasting fall.",
        found.crowding > 0,
    )


def _recent_table(found: Changing, generation: int, basis: str) -> Table:
    a, b, variance = np.array([[*found.recent_curve(generation), found.noise_variance]]).T
    marks = benchmarks_of("ricker", *on_basis("ricker", a, b, variance, basis))
    rows = [("Productivity, a", a[0]), *((NAMES[key], each[0]) for key, each in marks.items())]
    return Table.from_rows(
        (f"At the level of the last {counted(generation, 'brood')}", f"Value, {basis} basis"), rows
    )


def changing_view(data: Observations, generation: int, basis: str) -> View:
    found = changing_productivity(data)
    years, level, margin = found.years, found.log_productivity, Z95 * found.standard_error
    text = "The broods show no persistent change in productivity."
    if found.likelihood_ratio > SUPPORTED:
        text = (
            "Productivity has changed persistently, though a long run of good or bad years can "
            "look the same."
        )
    recent, usual = found.recent_and_usual(generation)
    text += (
        f" In the last {counted(generation, 'brood')} it was {rounded(recent)} recruits per "
        f"spawner when spawners are few, beside this fit's mean of {rounded(usual)} over them all."
    )
    text += " The best fit has it constant." * (not found.walk_variance)
    text += " The best fit takes every brood's luck for a change." * (not found.noise_variance)
    text += " These broods show no capacity, so there are no benchmarks." * (found.crowding <= 0)
    each_brood = np.log(data.observed / data.spawners) + found.crowding * data.spawners
    traces = [
        Trace(INTERVAL, years, level + margin, "band", 1, level - margin),
        Trace("Productivity", years, level, colour=1),
        Trace(
            "Broods", data.years, each_brood, "points", INK, tags=[f"{y:.0f}" for y in data.years]
        ),
    ]
    chart = Chart(
        "Brood year", "ln(recruits per spawner when few)", traces, [Mark("Replacement", 0)]
    )
    table = Table(
        [
            Column("Brood year", years, plain=True),
            Column("ln(productivity)", level),
            Column("Standard error", found.standard_error),
        ]
    )
    if found.crowding > 0 and data.counted == "before_harvest":
        table = _recent_table(found, generation, basis)
    return View("Productivity over time", chart, table, text, is_answer=True)
