"""What a solve gives."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from popcycle_app.common.cautions import Caution
from popcycle_app.common.colors import SERIES_COLORS
from popcycle_app.common.views import YEAR, Array, Column
from popcycle_app.engine.summaries import Estimate
from popcycle_app.models.basin import as_shown
from popcycle_app.models.outputs import Outputs, Series
from popcycle_app.scenario.inputs import Values
from popcycle_app.scenario.scenario import Scenario

OVER_RANGES = (5, 50, 95)  # percentiles


@dataclass(frozen=True)
class Spread:
    """How the iterations of a stochastic run differ. Arrays are by year unless noted."""

    percentiles: Mapping[int, Array]
    beyond: Mapping[str, Array]  # the share of iterations past each threshold, by its key
    kept: int  # iterations behind those two: all of them, but for the largest runs
    samples: Array  # [run, year]
    endings: Array  # by iteration, sorted
    risk: Array  # the share that has been quasi-extinct so far
    tiers: tuple[Estimate, ...]
    others: Array  # [quantity, year, iteration]: what else the model follows in its first runs


@dataclass(frozen=True)
class Result:
    model: Outputs
    scenario: Scenario
    series: Series
    estimates: Mapping[str, Estimate]
    spread: Spread | None  # None at one iteration
    cautions: tuple[Caution, ...]
    populations: Mapping[str, "Result"] = field(default_factory=dict)  # if this is a basin's total
    # With ranges: those percentiles of each closed form. Infinity is no limit.
    over_ranges: Mapping[str, tuple[float, ...]] = field(default_factory=dict)

    @cached_property
    def values(self) -> Values:
        """The inputs of whatever these results are of."""
        return as_shown(self.scenario.values)

    @property
    def years(self) -> Column:
        return Column(YEAR, self.series["year"], plain=True)

    @property
    def context(self) -> str:
        return self.model.context(self.scenario.values)

    def columns(self, *keys: str) -> list[Column]:
        return [self.column(key, self.series[key]) for key in keys]

    def column(self, key: str, values: Array) -> Column:
        """Under a series' label, and in its unit."""
        if key in self.model.percent_series:
            return Column(f"{self.model.series[key]} (%)", 100 * values)
        return Column(self.model.series[key], values, color=SERIES_COLORS.get(key))

    def span_over_ranges(self, key: str) -> str:
        """The 90% interval of a closed form, in words. It is empty if there is none."""
        if key not in self.over_ranges:
            return ""
        shown, ends = self.model.statistic(key).shown, self.over_ranges[key][::2]
        return " to ".join(dict.fromkeys("no limit" if math.isinf(x) else shown(x) for x in ends))

    @property
    def is_random(self) -> bool:
        return self.spread is not None and self.model.varies(self.scenario.values)
