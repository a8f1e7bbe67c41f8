"""The tables and plots of a new scenario's check."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from popcycle_app.analysis.sweep import listed_axis, run_sweep
from popcycle_app.common.numbers import years_in_words
from popcycle_app.common.views import Chart, Column, Mark, Table, Trace, View, with_cautions
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.check import RISK, Check
from popcycle_app.estimation.fitting import ORDER
from popcycle_app.estimation.stock_recruit_setup import Used
from popcycle_app.models.curves import CURVES
from popcycle_app.models.shared_views import spread_views
from popcycle_app.scenario.variables import find_variable

_YEARS_SHOWN = 40


@dataclass(frozen=True)
class CheckView(View):
    used: Mapping[str, Used] = field(default_factory=dict)


def curves_table(check: Check) -> Table:
    rows = [
        (
            CURVES[each.curve] + " (chosen)" * (each is check.curves[0]),
            f"{each.delta_aic:.1f}",
            each.shown,
            RISK.interval(each.risk),
        )
        for each in check.curves
    ]
    names = ("Curve", "AIC difference", "Risk", "Monte Carlo interval")
    return Table.from_rows(names, rows)


def used_view(check: Check) -> View:
    used = check.setup.used.values()
    table = Table.from_rows(("Input", "Value", "Source"), [each[:3] for each in used])
    remarks = dict.fromkeys([*(each.remark for each in used), *check.setup.scenario.notices])
    return View("What will be used", table=table, text=" ".join(filter(None, remarks)))


def _fan(check: Check) -> Chart | None:
    """Its first years, so that the counts are not squeezed into a corner."""
    if check.result.spread is None:
        return None
    chart = spread_views(check.result, check.result.spread)[0].chart
    assert chart is not None
    first = slice(_YEARS_SHOWN)
    traces = [
        trace
        if trace.style == "points"
        else replace(
            trace, x=trace.x[first], y=trace.y[first],
            base=None if trace.base is None else trace.base[first],
        )
        for trace in chart.traces
        if trace.style != "faint"
    ]  # fmt: skip
    top = 1.05 * max(np.max(trace.y) for trace in traces)
    return replace(chart, traces=traces, marks=chart.marks[:1], y_top=top)


def _risk_by_harvest(check: Check, control: Control) -> View:
    scenario = check.setup.scenario
    rates, lines = np.arange(0, scenario["harvest.max_rate_pct"] + 1, 10.0), []
    for place, each in enumerate(check.curves):
        axis = listed_axis(find_variable(scenario, "harvest.rate_pct"), rates)
        sweep = run_sweep(each.scenario, [axis], control.part(place, len(check.curves)), [RISK])
        lines.append(Column(CURVES[each.curve], 100 * sweep.found[:, 0, 0]))
    traces = [
        Trace(line.name, rates, line.values, colour=ORDER.index(each.curve))
        for line, each in zip(lines, check.curves, strict=True)
    ]
    x, marks = (
        Column("Harvest rate (%)", rates, plain=True),
        [Mark("The new scenario", scenario["harvest.rate_pct"], "x")],
    )
    chart = Chart(x.name, f"Risk in {years_in_words(scenario['setup.years'])} (%)", traces, marks)
    return View("Risk under each curve", chart, Table([x, *lines]))


def check_views(check: Check, control: Control) -> list[View]:
    first = CheckView(
        "Counts and futures", _fan(check), curves_table(check), check.sentence,
        is_answer=True, used=check.setup.used,
    )  # fmt: skip
    return with_cautions(
        [first, _risk_by_harvest(check, control), used_view(check)], check.cautions
    )
