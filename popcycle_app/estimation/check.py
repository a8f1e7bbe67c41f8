"""The check before the answer: a new scenario beside its river, and beside the other curves."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from popcycle_app.analysis.sweep import listed_axis, run_sweep
from popcycle_app.common.cautions import Caution, Remedy
from popcycle_app.common.errors import InputError
from popcycle_app.common.numbers import brief
from popcycle_app.common.views import Chart, Column, Mark, Table, Trace, View, with_cautions
from popcycle_app.engine.summaries import Estimate
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.broods import Broods
from popcycle_app.estimation.cautions import short_series, table_cautions
from popcycle_app.estimation.creation import recent_mean
from popcycle_app.estimation.fitting import ORDER, Fit
from popcycle_app.estimation.stock_recruit_setup import Setup, Used, stock_recruit_setup
from popcycle_app.models.cautions import LOOSE_MEANS
from popcycle_app.models.curves import CURVES
from popcycle_app.models.input_cautions import CRASHES
from popcycle_app.models.observed import RECENT_YEARS, UNLIKE
from popcycle_app.models.results import Result
from popcycle_app.models.shared_views import spread_views
from popcycle_app.models.solve import evaluate, solve
from popcycle_app.models.stock_recruit.cautions import NO_HATCHERY
from popcycle_app.models.stock_recruit.model import STOCK_RECRUIT
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.scenario.variables import find_variable

SOME_SUPPORT, GOOD_SUPPORT = 10, 4  # AIC differences (Burnham and Anderson 2002)
_SAFE, _AT_RISK = 0.05, 0.25
_RISK = STOCK_RECRUIT.statistic("quasi_extinction_risk")
_YEARS_SHOWN = 40


class CurveRisk(NamedTuple):
    curve: str
    delta_aic: float
    scenario: Scenario
    risk: Estimate

    @property
    def shown(self) -> str:
        return _RISK.shown(self.risk.value)


@dataclass(frozen=True)
class Check:
    setup: Setup
    result: Result
    curves: Sequence[CurveRisk]  # the chosen one first
    cautions: Sequence[Caution]

    @property
    def sentence(self) -> str:
        v = self.setup.scenario
        chosen, *others = self.curves
        listed = ", ".join(f"{CURVES[each.curve]} {each.shown}" for each in others)
        return (
            f"At {brief(v['harvest.rate_pct'])}% harvest, the {v['setup.years']}-year risk of a "
            f"generation below {brief(v['setup.quasi_extinction_threshold'])} spawners is "
            f"{chosen.shown}." + f" Under other curves: {listed}." * bool(others)
        )

    @property
    def scenario(self) -> Scenario:
        """With the other curves' answers in its notes, where they cannot be overlooked."""
        made = self.setup.scenario
        compared = f"As created: {self.sentence}" * (len(self.curves) > 1)
        return made.replace({"notes": f"{made['notes']} {compared}".strip()})


@dataclass(frozen=True)
class CheckView(View):
    used: Mapping[str, Used] = field(default_factory=dict)


def check_scenario(
    study: Scenario, broods: Broods, fits: Sequence[Fit], chosen: Fit, control: Control
) -> Check:
    setup, best = stock_recruit_setup(study, broods, chosen), min(fit.aic for fit in fits)
    result = solve(setup.scenario, control)
    curves = [
        CurveRisk(chosen.curve, chosen.aic - best, setup.scenario, result.estimates[_RISK.key])
    ]
    for fit in sorted(fits, key=lambda fit: fit.aic):
        if fit is chosen or fit.aic - best > SOME_SUPPORT:
            continue
        try:
            other = stock_recruit_setup(study, broods, fit).scenario
        except InputError:  # not determined, and its uncertainty is not carried
            continue
        risk = evaluate(other, [_RISK], control)[0][_RISK.key]
        curves.append(CurveRisk(fit.curve, fit.aic - best, other, risk))
    said_by_the_scenario = ("after_harvest", "create.harvest_pct")
    cautions = [
        *(each for each in table_cautions(study, broods) if each.topic not in said_by_the_scenario),
        *(
            _for_the_table(each, setup, broods, curves)
            for each in result.cautions
            if each.topic != LOOSE_MEANS
        ),
        *_disagreement(curves),
        *short_series(chosen),
    ]
    return Check(setup, result, curves, cautions)


def implied_harvest_pct(broods: Broods) -> float:
    """The loss between recent broods' recruits and recent natural-origin spawners."""
    natural = broods.counts.natural_spawners()
    spawners, recruits = (
        float(recent_mean(fish, RECENT_YEARS)) for fish in (natural, broods.recruits)
    )
    return round(100 * (1 - spawners / max(recruits, 1e-100)))


def _for_the_table(
    caution: Caution, setup: Setup, broods: Broods, curves: Sequence[CurveRisk]
) -> Caution:
    """The scenario's caution, with a remedy that changes the table's settings instead."""
    text, remedy = caution.text, None
    if caution.topic == NO_HATCHERY:
        text = f"{text[:-1]} (--set create.keep_hatchery=true keeps them)."
        remedy = Remedy("Keep the hatchery spawners", {"create.keep_hatchery": True})
    elif caution.topic == CRASHES:
        text = text.partition(" Compare")[0].partition(" With the same")[0]
        if others := [each for each in curves[1:] if each.curve != "density_independent"]:
            remedy = Remedy(f"Use {CURVES[others[0].curve]}", {"fit.curve": others[0].curve})
    elif caution.topic == UNLIKE and setup.used["create.harvest_pct"].source == "Assumed":
        rate = implied_harvest_pct(broods)
        if 0 < rate < 100:
            text += f" The table's recruits and spawners imply a harvest of about {rate:.0f}%."
            remedy = Remedy(f"Use {rate:.0f}%", {"create.harvest_pct": rate})
    return replace(caution, text=text, remedy=remedy)


def _disagreement(curves: Sequence[CurveRisk]) -> Iterator[Caution]:
    supported = [curves[0], *(each for each in curves[1:] if each.delta_aic < GOOD_SUPPORT)]
    low, *_, high = sorted(supported * 2, key=lambda each: each.risk.value or 0)
    if (low.risk.value or 0) < _SAFE and (high.risk.value or 0) > _AT_RISK:
        yield Caution(
            f"The data do not settle the risk: it is {low.shown} for {CURVES[low.curve]} and "
            f"{high.shown} for {CURVES[high.curve]}. Report both."
        )


def curves_table(check: Check) -> Table:
    rows = [
        (
            CURVES[each.curve] + " (chosen)" * (each is check.curves[0]),
            f"{each.delta_aic:.1f}",
            each.shown,
            _RISK.interval(each.risk),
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
        sweep = run_sweep(each.scenario, [axis], control.part(place, len(check.curves)), [_RISK])
        lines.append(Column(CURVES[each.curve], 100 * sweep.found[:, 0, 0]))
    traces = [
        Trace(line.name, rates, line.values, colour=ORDER.index(each.curve))
        for line, each in zip(lines, check.curves, strict=True)
    ]
    x, marks = (
        Column("Harvest rate (%)", rates, plain=True),
        [Mark("The new scenario", scenario["harvest.rate_pct"], "x")],
    )
    chart = Chart(x.name, f"Risk in {scenario['setup.years']} years (%)", traces, marks)
    return View("Risk under each curve", chart, Table([x, *lines]))


def check_views(check: Check, control: Control) -> list[View]:
    first = CheckView(
        "Counts and futures", _fan(check), curves_table(check), check.sentence,
        is_answer=True, used=check.setup.used,
    )  # fmt: skip
    return with_cautions(
        [first, _risk_by_harvest(check, control), used_view(check)], check.cautions
    )
