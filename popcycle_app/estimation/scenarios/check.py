"""The check before the answer: a new scenario beside its river, and beside the other curves."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from popcycle_app.analysis.sweep import listed_axis, run_sweep
from popcycle_app.analysis.variables import find_variable
from popcycle_app.common.cautions import Caution, Remedy
from popcycle_app.common.errors import InputError
from popcycle_app.common.numbers import brief, rounded
from popcycle_app.common.views import Array
from popcycle_app.engine.summaries import Estimate
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.fitting.averaged import BOTH_CURVES
from popcycle_app.estimation.fitting.cautions import short_series
from popcycle_app.estimation.fitting.fit import GOOD_SUPPORT, SOME_SUPPORT, Fit
from popcycle_app.estimation.fitting.productivity_change import recent_fall
from popcycle_app.estimation.reconstruction.broods import Broods
from popcycle_app.estimation.scenarios.averaged import AVERAGED, averaged_from
from popcycle_app.estimation.scenarios.settings import ScenarioSettings
from popcycle_app.estimation.scenarios.shared import recent_mean
from popcycle_app.estimation.scenarios.stock_recruit import stock_recruit_from
from popcycle_app.estimation.scenarios.used import Setup, Source
from popcycle_app.models.cautions import LOOSE_MEANS
from popcycle_app.models.curves import CURVES
from popcycle_app.models.observed import RECENT_YEARS, TESTED_YEARS, TOO_MANY, UNTESTED
from popcycle_app.models.results import Result
from popcycle_app.models.solve import evaluate, solve
from popcycle_app.models.stock_recruit.cautions import NO_HATCHERY, Crashes
from popcycle_app.models.stock_recruit.model import STOCK_RECRUIT
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.counts.counts import is_one_line

_SAFE, _AT_RISK = 0.05, 0.25
_MUCH_LOWER, _MUCH_RISKIER = 0.75, 0.1  # times the productivity, and points of risk
_SAID_IN_NOTES = "for the notes"  # a topic
RISK = STOCK_RECRUIT.statistic("quasi_extinction_risk")


class CurveRisk(NamedTuple):
    curve: str
    delta_aic: float
    scenario: Scenario
    risk: Estimate

    @property
    def shown(self) -> str:
        return RISK.shown(self.risk.value)


@dataclass(frozen=True)
class Check:
    setup: Setup
    result: Result
    curves: Sequence[CurveRisk]  # the chosen one first
    cautions: Sequence[Caution]

    @property
    def sentence(self) -> str:
        v, (chosen, *others), spread = self.setup.scenario, self.curves, self.result.spread
        soon = RISK.shown(float(spread.risk[TESTED_YEARS - 1]) if spread else None)
        text = (
            f"At {brief(v['harvest.rate_pct'])}% harvest, the risk of a generation below "
            f"{brief(v['setup.quasi_extinction_threshold'])} spawners is {soon} within "
            f"{TESTED_YEARS} years, and {chosen.shown} within {v['setup.years']}"
        )
        if chosen.curve == AVERAGED:
            return f"{text}. {UNTESTED}"
        listed = ", ".join(f"{CURVES[each.curve]} {each.shown}" for each in others)
        under_others = f" Under other curves: {listed}." if others else ""
        return f"{text}, with the {CURVES[chosen.curve]} curve.{under_others} {UNTESTED}"

    @property
    def scenario(self) -> Scenario:
        """With the other curves' answers in its notes, where they cannot be overlooked."""
        made = self.setup.scenario
        compared = f"As created: {self.sentence}" if len(self.curves) > 1 else ""
        fall = [each.text for each in self.cautions if each.topic == _SAID_IN_NOTES]
        return made.replace({"notes": " ".join(filter(None, [made["notes"], compared, *fall]))})


def _risk_of(scenario: Scenario, control: Control) -> Estimate:
    return evaluate(scenario, [RISK], control)[0][RISK.key]


def _other_curves(
    settings: ScenarioSettings, broods: Broods, fits: Sequence[Fit], chosen: Fit
) -> Iterator[tuple[Fit, Scenario]]:
    best = min(fit.aic for fit in fits)
    for fit in sorted(fits, key=lambda fit: fit.aic):
        if settings.averages and fit.curve in BOTH_CURVES:
            yield fit, averaged_from(settings, broods, [fit.curve]).scenario
        elif not settings.averages and fit is not chosen and fit.aic - best <= SOME_SUPPORT:
            with suppress(InputError):  # not determined, and its uncertainty is not carried
                yield fit, stock_recruit_from(settings, broods, fit).scenario


def check_scenario(
    settings: ScenarioSettings,
    setup: Setup,
    broods: Broods,
    fits: Sequence[Fit],
    chosen: Fit,
    about_the_table: Sequence[Caution],
    control: Control,
) -> Check:
    """`chosen` is the scenario's fit, unless it averages."""
    result, best = solve(setup.scenario, control), min(fit.aic for fit in fits)
    own = (AVERAGED, 0.0) if settings.averages else (chosen.curve, chosen.aic - best)
    curves = [CurveRisk(*own, setup.scenario, result.estimates[RISK.key])]
    curves += [
        CurveRisk(fit.curve, fit.aic - best, other, _risk_of(other, control))
        for fit, other in _other_curves(settings, broods, fits, chosen)
    ]
    if settings.averages:
        about_the_curve = [
            *_if_broods_failed(settings, broods, control),
            *_held_up_by_the_prior(settings, broods, curves[0], control),
        ]
    else:
        about_the_curve = [*_disagreement(curves)]
    said_by_the_scenario = ("after_harvest", "create.harvest_pct")
    cautions = [
        *(each for each in about_the_table if each.topic not in said_by_the_scenario),
        *(
            _for_the_table(each, setup, broods, curves)
            for each in result.cautions
            if each.topic != LOOSE_MEANS
        ),
        *_assumptions(setup, broods, result),
        *about_the_curve,
        *_fallen_productivity(settings, broods),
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
        remedy = Remedy("Keep the hatchery spawners", {"create.keep_hatchery": True})
    elif isinstance(caution, Crashes):
        text = caution.finding
        if others := [k for k in curves[1:] if k.curve not in ("ricker", "density_independent")]:
            remedy = Remedy(f"Use {CURVES[others[0].curve]}", {"fit.curve": others[0].curve})
    elif caution.topic == TOO_MANY and setup.used["create.harvest_pct"].source is Source.ASSUMED:
        rate = implied_harvest_pct(broods)
        if 0 < rate < 100:
            text += f" The table's recruits and spawners imply a harvest of about {rate:.0f}%."
            remedy = Remedy(f"Use {rate:.0f}%", {"create.harvest_pct": rate})
    return replace(caution, text=text, remedy=remedy)


def _assumptions(setup: Setup, broods: Broods, result: Result) -> Iterator[Caution]:
    harvest = setup.used["create.harvest_pct"]
    said = any(caution.topic == TOO_MANY for caution in result.cautions)
    if harvest.source is Source.ASSUMED and broods.counted == "before_harvest" and not said:
        yield Caution(f"This risk is without fishing. {harvest.remark}")
    if is_one_line(broods.years[broods.spawners > 0]):
        yield Caution(
            "This table has fish only every second year. The scenario fills the years between with "
            "a second line like it, so the risk to the one real line is understated."
        )


def _fallen_productivity(settings: ScenarioSettings, broods: Broods) -> Iterator[Caution]:
    if settings.recent_productivity or not (fall := recent_fall(broods, settings.selection)):
        return
    remedy = Remedy("Use the recent level", {"create.recent_productivity": True})
    when = "slowly" if settings.averages else "at once"
    yield Caution(
        f"{fall.in_words} This scenario expects productivity to recover {when}, so its risk is too "
        "low if the fall lasts.",
        remedy if fall.has_capacity else None,
        _SAID_IN_NOTES,
    )


def _if_broods_failed(
    settings: ScenarioSettings, broods: Broods, control: Control
) -> Iterator[Caution]:
    failed = (broods.spawners > 0) & (broods.recruits == 0)
    if (failed := failed & ~np.isin(broods.years, settings.selection.excluded)).any():
        recruits = np.where(failed, 1.0, broods.recruits)
        one_each = replace(broods, recruits=recruits, estimated=broods.estimated & ~failed)
        risk = _risk_of(averaged_from(settings, one_each).scenario, control).value
        yield Caution(
            f"Broods with no recruits ({broods.counts.listed(failed)}) are not fitted, because 0 "
            f"has no logarithm. With 1 recruit each, the risk is {RISK.shown(risk)}. If they "
            "really failed, type 1 for them.",
            topic=_SAID_IN_NOTES,
        )


def _held_up_by_the_prior(
    settings: ScenarioSettings, broods: Broods, own: CurveRisk, control: Control
) -> Iterator[Caution]:
    def productivity(scenario: Scenario) -> float:
        return float(
            scenario["recruitment.productivity"] * np.median(scenario["draws.productivity"])
        )

    if settings.vague_prior:
        return
    vague = averaged_from(replace(settings, vague_prior=True), broods).scenario
    ours, theirs = productivity(own.scenario), productivity(vague)
    if theirs > _MUCH_LOWER * ours:
        return
    if (risk := _risk_of(vague, control).value or 0) > (own.risk.value or 0) + _MUCH_RISKIER:
        yield Caution(
            f"The prior, which is of productive stocks, holds productivity up at {rounded(ours)}. "
            f"With a vague prior it is {rounded(theirs)}, and the risk is {RISK.shown(risk)}.",
            Remedy("Use a vague prior", {"create.vague_prior": True}),
            _SAID_IN_NOTES,
        )


def _disagreement(curves: Sequence[CurveRisk]) -> Iterator[Caution]:
    supported = [curves[0], *(each for each in curves[1:] if each.delta_aic < GOOD_SUPPORT)]
    low, *_, high = sorted(supported * 2, key=lambda each: each.risk.value or 0)
    if (low.risk.value or 0) < _SAFE and (high.risk.value or 0) > _AT_RISK:
        yield Caution(
            f"The data do not settle the risk: it is {low.shown} for {CURVES[low.curve]} and "
            f"{high.shown} for {CURVES[high.curve]}. Report both."
        )


def harvest_rates(check: Check) -> Array:
    return np.arange(0, check.setup.scenario["harvest.max_rate_pct"] + 1, 10.0)


def risk_by_harvest(check: Check, control: Control) -> Array:
    """[curve, rate], at each of the `harvest_rates`."""
    rate = find_variable(check.setup.scenario, "harvest.rate_pct")
    axis, count = listed_axis(rate, harvest_rates(check)), len(check.curves)
    sweeps = (
        run_sweep(each.scenario, [axis], control.part(place, count), [RISK])
        for place, each in enumerate(check.curves)
    )
    return np.array([sweep.found[:, 0, 0] for sweep in sweeps])
