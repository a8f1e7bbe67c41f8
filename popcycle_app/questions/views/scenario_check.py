"""The tables and plots of a new scenario's check."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from popcycle_app.common.numbers import years_in_words
from popcycle_app.common.views import (
    Array,
    Chart,
    Column,
    Mark,
    Table,
    Trace,
    View,
    with_cautions,
)
from popcycle_app.estimation.fitting.fit import ORDER
from popcycle_app.estimation.scenarios.averaged import AVERAGED, CURVE_NAMES
from popcycle_app.estimation.scenarios.check import RISK, Check, harvest_rates
from popcycle_app.estimation.scenarios.life_cycle import River
from popcycle_app.estimation.scenarios.used import Used
from popcycle_app.models.shared_views import spread_views
from popcycle_app.questions.views.calibration import replay_views

_YEARS_SHOWN = 40


@dataclass(frozen=True)
class CheckView(View):
    used: Mapping[str, Used] = field(default_factory=dict)


def curves_table(check: Check) -> Table:
    rows = [
        (
            CURVE_NAMES[each.curve] + (" (chosen)" if each is check.curves[0] else ""),
            "" if each.curve == AVERAGED else f"{each.delta_aic:.1f}",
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


def _risk_view(check: Check, risks: Array) -> View:
    scenario, rates = check.setup.scenario, harvest_rates(check)
    lines = [
        Column(CURVE_NAMES[c.curve], 100 * r) for c, r in zip(check.curves, risks, strict=True)
    ]
    traces = [
        Trace(line.name, rates, line.values, color=(*ORDER, AVERAGED).index(each.curve))
        for line, each in zip(lines, check.curves, strict=True)
    ]
    x, marks = (
        Column("Harvest rate (%)", rates, plain=True),
        [Mark("The new scenario", scenario["harvest.rate_pct"], "x")],
    )
    chart = Chart(x.name, f"Risk in {years_in_words(scenario['setup.years'])} (%)", traces, marks)
    return View("Risk under each curve", chart, Table([x, *lines]))


def check_views(check: Check, beside_status: str, risks: Array, tested: View) -> list[View]:
    is_averaged = check.curves[0].curve == AVERAGED
    first = CheckView(
        "Counts and simulations", _fan(check), None if is_averaged else curves_table(check),
        check.sentence, is_answer=True, used=check.setup.used, remark=beside_status,
    )  # fmt: skip
    views = [first, tested, _risk_view(check, risks), used_view(check)]
    return with_cautions(views, check.cautions)


def river_view(river: River) -> View:
    return View(
        "Life cycle from smolts", replay_views(river.calibration.after, None)[0].chart,
        Table.from_rows(("A life-cycle scenario will use", "Value", "Source"), river.used),
        cautions=river.cautions,
    )  # fmt: skip
