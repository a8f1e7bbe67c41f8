"""One or more inputs stepped over their ranges."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from popcycle_app.analysis.batch import as_estimate, evaluate_many
from popcycle_app.analysis.reversals import reversal
from popcycle_app.analysis.variables import Variable, with_values
from popcycle_app.common.cautions import Caution
from popcycle_app.common.errors import InputError
from popcycle_app.common.labels import inside_sentence
from popcycle_app.common.numbers import tidy
from popcycle_app.common.views import (
    INTERVAL,
    Array,
    Chart,
    Column,
    Heat,
    Mark,
    Table,
    Trace,
    View,
    with_interval,
)
from popcycle_app.engine.threads import Control
from popcycle_app.models.cautions import loose_means, scenario_cautions
from popcycle_app.models.input_cautions import CAPPED, CRASHES, fraction_for_percentage
from popcycle_app.models.outputs import Statistic
from popcycle_app.models.registry import model_of
from popcycle_app.models.solve import available_statistics
from popcycle_app.scenario.overrides import value_in
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.scenario.schedules import schedule_key

MOST_POINTS = 100_000


class Axis(NamedTuple):
    variable: Variable
    values: Sequence[float]


def _too_many(count: float) -> InputError:
    return InputError(f"the sweep has {count:,.0f} points; at most {MOST_POINTS:,} are allowed")


def listed_axis(variable: Variable, values: Iterable[float]) -> Axis:
    listed = [variable.input.clean_one(v) for v in itertools.islice(values, MOST_POINTS + 1)]
    if not listed:
        raise InputError("needs at least one value to sweep", variable.name)
    return Axis(variable, listed)


def stepped_axis(variable: Variable, start: float, stop: float, step: float) -> Axis:
    """From start to stop inclusive."""
    variable.input.clean_one(start)
    variable.input.clean_one(stop)
    if not math.isfinite(step) or step == 0 or (stop - start) * step < 0:
        raise InputError(
            "needs a step that is not 0 and that leads from the start to the stop", variable.name
        )
    steps = min((stop - start) / step, 1e15)
    if steps >= MOST_POINTS:
        raise _too_many(steps + 1)
    scale = max(abs(start), abs(stop), 1e-100)
    digits = 12 - math.ceil(math.log10(scale))
    return listed_axis(
        variable,
        (tidy(round(start + k * step, digits)) + 0.0 for k in range(int(steps + 1e-9) + 1)),
    )


@dataclass(frozen=True)
class Sweep:
    scenario: Scenario
    axes: Sequence[Axis]
    statistics: Sequence[Statistic]
    found: Array  # [point, statistic, (value, low, high)]; the last axis changes fastest

    def points(self) -> list[tuple[float, ...]]:
        return list(itertools.product(*(axis.values for axis in self.axes)))

    def rows(self) -> list[dict[str, float | None]]:
        names = [axis.variable.name for axis in self.axes]
        return [
            dict(zip(names, point, strict=True))
            | {s.key: as_estimate(e).value for s, e in zip(self.statistics, found, strict=True)}
            for point, found in zip(self.points(), self.found, strict=True)
        ]


def run_sweep(
    scenario: Scenario,
    axes: Sequence[Axis],
    control: Control,
    wanted: Sequence[Statistic] | None = None,
) -> Sweep:
    variables = [axis.variable for axis in axes]
    if not variables or len({variable.name for variable in variables}) < len(variables):
        raise InputError("a sweep needs at least one input, and each only once")
    count = math.prod(len(axis.values) for axis in axes)
    if count > MOST_POINTS:
        raise _too_many(count)
    # Rules between inputs are limits too; if they hold at the corners they hold inside.
    corners = [
        with_values(scenario, *zip(variables, corner, strict=True))
        for corner in itertools.product(*({min(axis.values), max(axis.values)} for axis in axes))
    ]
    wanted = wanted or min(map(available_statistics, corners), key=len)

    def scenario_at(index: int) -> Scenario:
        settings = []
        for variable, values in reversed(axes):
            index, place = divmod(index, len(values))
            settings.append((variable, values[place]))
        return with_values(scenario, *reversed(settings))

    return Sweep(scenario, axes, wanted, evaluate_many(scenario_at, count, wanted, control))


def _ceiling(scenario: Scenario, axis: Axis) -> tuple[str, float] | None:
    """The name and value of a limit that caps part of this axis."""
    key = model_of(scenario).ceilings.get(axis.variable.input.key)
    if key is None or max(axis.values) <= scenario[key]:
        return None
    return scenario.schema.by_key[key].label, scenario[key]


def _ceiling_marks(sweep: Sweep) -> list[Mark]:
    return [
        Mark(f"{cap[0]} ({axis.variable.shown(cap[1])})", cap[1], "y" if place else "x", 4)
        for place, axis in enumerate(sweep.axes)
        if (cap := _ceiling(sweep.scenario, axis))
    ]


def _scheduled(scenario: Scenario, variable: Variable) -> Iterator[Caution]:
    key = schedule_key(variable.input.key)
    if key in scenario.values and (pairs := value_in(scenario.values, key)):
        yield Caution(
            f"\u201c{variable.label}\u201d follows its schedule from year {pairs[0][0]}, so this "
            "varies only the years before that. To vary later years, choose its value at a change."
        )


def _axis_cautions(scenario: Scenario, axis: Axis) -> Iterator[Caution]:
    variable = axis.variable
    yield from _scheduled(scenario, variable)
    if ceiling := _ceiling(scenario, axis):
        yield Caution(
            f"{ceiling[0]} is {variable.shown(ceiling[1])}, so the results for a "
            f"{inside_sentence(variable.label)} above that are capped. Raise it to see them."
        )
        return
    if text := fraction_for_percentage(variable.input, max(axis.values)):
        yield Caution(text)
    cautions = model_of(scenario).cautions
    if not any(caution.topic == CAPPED for caution in cautions(scenario.values)):
        with suppress(InputError):  # it may be allowed only together with another axis
            top = with_values(scenario, (variable, max(axis.values)))
            for caution in cautions(top.values):
                if caution.topic == CAPPED:
                    yield Caution(f"At the top of this range: {caution.text}")


def sweep_cautions(sweep: Sweep) -> list[Caution]:
    """Of many statistics, only the risks are checked for their direction."""
    scenario, found = sweep.scenario, scenario_cautions(sweep.scenario)
    grid = sweep.found.reshape(*(len(axis.values) for axis in sweep.axes), -1, 3)
    for place, axis in enumerate(sweep.axes):
        lines = np.moveaxis(grid, place, 0).reshape(len(axis.values), -1, *grid.shape[-2:])
        wrong_way = (
            caution
            for k, statistic in enumerate(sweep.statistics)
            if statistic.is_risk or len(sweep.statistics) == 1
            for caution in reversal(scenario, axis.variable, statistic, axis.values, lines[:, :, k])
        )
        said = axis.variable.input.effect == "harms" and any(c.topic == CRASHES for c in found)
        found += [*itertools.islice(wrong_way, 0 if said else 1), *_axis_cautions(scenario, axis)]
    means = [k for k, statistic in enumerate(sweep.statistics) if statistic.kind == "fish"]
    return found + loose_means(scenario, sweep.found[:, means])


def sweep_view(sweep: Sweep, place: int = 0) -> View:
    """One of its statistics as a curve or, for two inputs, a heat map."""
    statistic, axes = sweep.statistics[place], sweep.axes
    name = statistic.heading(sweep.scenario.values)
    value, low, high = (statistic.scale * sweep.found[:, place]).T
    inputs = zip(axes, zip(*sweep.points(), strict=True), strict=True)
    columns = [Column(axis.variable.heading, values, plain=True) for axis, values in inputs]
    uncertain = not np.isnan(low).all()
    results = with_interval(Column(name, value), low, high, statistic.least_decimals)
    columns += results if uncertain else results[:1]
    x = np.array(axes[0].values, dtype=np.float64)
    if len(axes) == 2:
        y = np.array(axes[1].values, dtype=np.float64)
        heat = Heat(name, x, y, value.reshape(len(x), len(y)), statistic.least_decimals)
        at = [axis.variable.read(sweep.scenario) for axis in axes]
        inside = x.min() <= at[0] <= x.max() and y.min() <= at[1] <= y.max()
        here = [Trace("This scenario", at[:1], at[1:], "points", 1)] if inside else []
        return View(
            "Sweep",
            Chart(columns[0].name, columns[1].name, here, _ceiling_marks(sweep), heat),
            Table(columns),
        )
    traces = [Trace(INTERVAL, x, high, "band", base=low)] if uncertain else []
    traces += [Trace(name, x, value)]
    if len(x) <= 200:
        traces.append(Trace("", x, value, "points", tags=axes[0].values))
    now = axes[0].variable.read(sweep.scenario)
    marks = [Mark("This scenario", now, "x")] if x.min() <= now <= x.max() else []
    marks += _ceiling_marks(sweep)
    return View("Sweep", Chart(columns[0].name, name, traces, marks), Table(columns))
