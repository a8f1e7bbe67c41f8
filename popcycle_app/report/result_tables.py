"""A scenario's results as tables."""

import math
from collections.abc import Sequence

from popcycle_app.common.numbers import MISSING
from popcycle_app.common.views import Column, Table, View
from popcycle_app.models.outputs import Statistic
from popcycle_app.models.results import OVER_RANGES, Result


def shown_statistics(result: Result, statistics: Sequence[Statistic]) -> list[Statistic]:
    """Those that are in use, less the stochastic ones when nothing is random."""
    return [
        item
        for item in statistics
        if item.in_use(result.scenario.values)
        and (result.is_random or item in result.model.deterministic)
    ]


def category_of(result: Result, statistic: Statistic) -> str:
    """Such as "medium", for the risk of a model that has categories; otherwise empty."""
    value, category = result.estimates[statistic.key].value, result.model.risk_category
    if category and value is not None and statistic.key == "quasi_extinction_risk":
        return category(value)
    return ""


def _value_shown(result: Result, statistic: Statistic) -> str:
    value = statistic.shown(result.estimates[statistic.key].value)
    return f"{value} ({category})" if (category := category_of(result, statistic)) else value


def results_view(result: Result, keys: Sequence[str] = (), baseline: Result | None = None) -> View:
    """All of them, unless some are named."""
    model, values = result.model, result.scenario.values
    shown = shown_statistics(
        result, [*map(model.statistic, keys)] or model.stochastic + model.deterministic
    )
    columns = [
        Column("Result", [s.label(values) for s in shown]),
        Column("Value", [_value_shown(result, s) for s in shown]),
    ]
    if result.is_random:
        intervals = [
            "deterministic" if s in model.deterministic else s.interval(result.estimates[s.key])
            for s in shown
        ]
        columns.append(Column("95% Monte Carlo interval", intervals))
    if result.over_ranges:
        spans = [result.span_over_ranges(s.key) for s in shown]
        columns.append(Column("90% of draws", spans))
    if baseline:
        known = shown_statistics(baseline, shown)
        before = [_value_shown(baseline, s) if s in known else MISSING for s in shown]
        columns.append(Column("Baseline", before))
    title = "Key results" if keys else "All results"
    return View(title, table=Table(columns), text=result.context, cautions=result.cautions)


def results_table(result: Result) -> Table:
    """The same at full precision."""
    rows = [
        (
            s.heading(result.scenario.values),
            *(x and x * s.scale for x in result.estimates[s.key]),
            s.key,
        )
        for s in shown_statistics(result, result.model.statistics)
    ]
    rows += [
        (
            f"{result.model.statistic(key).heading(result.scenario.values)}, {level}th percentile "
            "of the draws", value if math.isfinite(value) else None, None, None, "",
        )
        for key, found in result.over_ranges.items()
        for level, value in zip(OVER_RANGES, found, strict=True)
    ]  # fmt: skip
    return Table.from_rows(("Result", "Value", "95% low", "95% high", "Name in commands"), rows)


def yearly_table(result: Result) -> Table:
    return Table(
        [result.years, *result.columns(*result.model.series_in_use(result.scenario.values))]
    )
