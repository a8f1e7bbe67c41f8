"""What a model puts out: its series, statistics and thresholds."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

from popcycle_app.common.errors import InputError, quoted, suggestion
from popcycle_app.common.numbers import MISSING, brief, percent, rounded, years_in_words
from popcycle_app.common.views import Array, Mark
from popcycle_app.engine.summaries import Estimate
from popcycle_app.models.basin import as_shown, is_total
from popcycle_app.models.populations import is_basin, populations
from popcycle_app.models.uncertain import Uncertain
from popcycle_app.scenario.inputs import Condition, Values
from popcycle_app.scenario.scenario import Schema

# The first rows of every kernel's scores. A model's own follow from OWN_SCORES.
ENDING, YEARS_SINCE_EXTINCTION, LOWEST_GENERATION, MEAN, OWN_SCORES = range(5)
Series = Mapping[str, Array]


@dataclass(frozen=True)
class Statistic:
    """One result. A `share` is of years and a `chance` of iterations; both run from 0 to 1."""

    key: str
    template: str  # {name} stands for the input setup.name
    kind: Literal["fish", "ratio", "percent", "share", "chance"]
    help: str
    score: int | None = None  # the row of the kernel's scores that it is the mean of
    used: Condition | None = None
    absent: str = MISSING  # shown when it has no value
    is_risk: bool = False  # less of it is better
    extra: bool = False  # it has no value unless it is in use
    minor: bool = False  # it is in tables and reports, but not among the large numbers
    closed_form: bool = False  # it leaves out straying between populations
    of_basin: bool | None = None  # True: only a basin's total has it. False: only a population
    of_draws: bool = False  # it is the mean of a closed form over the draws from the ranges
    kept: Condition | None = None  # it has a value for commands then too, though it is not shown
    goal: tuple[str, float] | None = None  # the one that Break-even suggests

    def exists(self, values: Values) -> bool:
        return not self.extra or self._holds(self.kept or self.used, values)

    def in_use(self, values: Values) -> bool:
        return self._holds(self.used, values)

    def _holds(self, condition: Condition | None, values: Values) -> bool:
        if self.of_basin is not None and self.of_basin != is_total(values):
            return False
        if condition is None:
            return True
        if not is_basin(values):
            return bool(condition(values))
        each = [p.values for p in populations(values)] if is_total(values) else [as_shown(values)]
        return any(map(condition, each))

    def label(self, values: Values) -> str:
        if self.closed_form and values["basin.stray_pct"] and is_basin(values):
            return f"{self.template}, {'each ' if is_total(values) else ''}on its own"
        if self.of_draws and is_total(values):
            return f"{self.template}, in every population"
        if "{" not in self.template:
            return self.template
        shown = as_shown(values)

        def setting(name: re.Match[str]) -> str:
            value = shown[f"setup.{name[1]}"]
            is_span = name[2] is not None
            return years_in_words(min(value, shown["setup.years"])) if is_span else brief(value)

        return re.sub(r"\{(\w+)\}( years)?", setting, self.template)

    @property
    def scale(self) -> float:
        """From its value to the number on a plot or in a table."""
        return 100 if self.kind in ("share", "chance") else 1

    @property
    def least_decimals(self) -> int:
        """In a table, so that a risk of 0.3% is not read as none."""
        return 0 if self.kind in ("fish", "ratio") else 1

    def heading(self, values: Values) -> str:
        return self.label(values) + ("" if self.kind in ("fish", "ratio") else " (%)")

    def shown(self, value: float | None) -> str:
        if value is None:
            return self.absent
        if self.kind in ("fish", "ratio"):
            return "<0.01" if self.kind == "fish" and 0 < value < 0.01 else rounded(value)
        return percent(value / 100 if self.kind == "percent" else value)

    def interval(self, estimate: Estimate) -> str:
        if estimate.low is None:
            return ""
        return " to ".join(dict.fromkeys(map(self.shown, (estimate.low, estimate.high))))


class Threshold(NamedTuple):
    name: str
    key: str
    side: Literal["below", "above"]


@dataclass(frozen=True, eq=False, kw_only=True)
class Outputs:
    """The part of a model's declaration that is needed to read one of its results."""

    schema: Schema
    series: Mapping[str, str]  # key: label, for the deterministic run's yearly results
    deterministic: tuple[Statistic, ...]
    stochastic: tuple[Statistic, ...]
    headline: tuple[str, ...]  # the statistics on the Summary screen
    thresholds: tuple[Threshold, ...]
    ending_label: str
    varies_by_year: Condition
    uncertain: Callable[[Values], list[Uncertain]] = lambda _: []
    # With ranges: the results that follow from each iteration's draws alone, by their keys.
    closed_forms_by_iteration: Callable[[Values], Mapping[str, Array]] = lambda _: {}
    percent_series: Collection[str] = ()  # shares that are shown as percentages
    context: Callable[[Values], str] = lambda _: ""  # what its statistics must be read with
    tier_names: Callable[[Values], list[str]] = lambda _: []  # their scores are the last rows
    idle_series: Callable[[Values], Collection[str]] = lambda _: ()  # of features that are off
    year_marks: Callable[[Values], list[Mark]] = lambda _: []  # for plots by year
    counted_label: Callable[[Values], str] = lambda _: "Spawners"  # what its thresholds count
    risk_category: Callable[[float], str] | None = None

    @property
    def name(self) -> str:
        return self.schema.name

    @property
    def statistics(self) -> tuple[Statistic, ...]:
        return self.deterministic + self.stochastic

    def ranges(self, values: Values) -> list[Uncertain]:
        """Those that make iterations differ."""
        return [each for each in self.uncertain(values) if each.has_effect]

    def varies(self, values: Values) -> bool:
        return bool(self.varies_by_year(values) or self.ranges(values))

    def threshold_levels(self, values: Values) -> dict[Threshold, float]:
        shown = as_shown(values)
        return {threshold: shown[threshold.key] for threshold in self.thresholds}

    def series_in_use(self, values: Values) -> list[str]:
        idle = self.idle_series(values)
        return [key for key in self.series if key not in idle]

    def statistic(self, key: str) -> Statistic:
        keys = [statistic.key for statistic in self.statistics]
        if key not in keys:
            raise InputError(
                f"unknown result {quoted(key)}{suggestion(key, keys) or '.'} "
                f"The {self.name} model has {', '.join(keys)}"
            )
        return self.statistics[keys.index(key)]
