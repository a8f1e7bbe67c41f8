"""What a table says of the losses between the ocean and the spawners: harvest, and any other."""

import math
from typing import NamedTuple

import numpy as np

from popcycle_app.common.numbers import rounded
from popcycle_app.common.views import Array
from popcycle_app.estimation.calibration.attaching import harvest_rates, natural_returns
from popcycle_app.estimation.calibration.monitored import has_any
from popcycle_app.estimation.reconstruction.broods import Broods
from popcycle_app.estimation.reconstruction.smolt_returns import (
    ALL_ACCOUNTED_FOR,
    by_return_year,
    escaping_harvest,
    share_that_spawned,
    survival_span,
)
from popcycle_app.estimation.scenarios.settings import ScenarioSettings
from popcycle_app.estimation.scenarios.shared import recent_mean
from popcycle_app.models.life_cycle.inputs.own_river import SURVIVAL_SPANS
from popcycle_app.models.life_cycle.inputs.species import Species

Line = tuple[str, str, str]  # what, its value, and where it came from


class Losses(NamedTuple):
    span: str  # to which the table's adults were counted: "before_fishing", "trap" or "spawners"
    past_harvest: float  # the mean rate, as a fraction
    harvest_pct: float  # for the years to come
    passage_pct: float
    used: list[Line]
    notes: list[str]


def _harvest_pct(settings: ScenarioSettings, rates: Array, unexplained: float) -> tuple[float, str]:
    if settings.harvest_pct is not None:
        return settings.harvest_pct, "Typed by you"
    if has_any(rates):
        return 100 * float(recent_mean(rates)), "The table's recent years"
    if unexplained > 0:
        return 100 * unexplained, "Assumed: the loss between adults and spawners"
    return 0.0, "Assumed: the table has none"


def losses_of(
    settings: ScenarioSettings,
    broods: Broods,
    species: Species,
    survival: Array | None,
    places: dict[str, str],
) -> Losses:
    """`broods` have smolts as their recruits, and `survival` is by brood if the table gives it."""
    rates, typed = harvest_rates(broods.counts, places), settings.harvest_pct
    fished = (
        float(np.nanmean(rates)) if has_any(rates) else math.nan if typed is None else typed / 100
    )
    past, adults = float(np.nan_to_num(fished)), natural_returns(broods.counts)
    span, why = "spawners", "The table has no returns or survivals"
    if has_any(adults) and places.get("monitoring.returns_at") == "trap":
        span, why = "trap", "The heading of the returns"
    elif has_any(adults):
        span, why = "before_fishing", "The table's returns are taken as the whole run"
    elif survival is not None:
        adults = by_return_year(broods.recruits * survival, species)
        reaching = share_that_spawned(broods, adults)
        span, why = survival_span(settings.reconstruction.smolts, reaching, fished)
    unexplained, passage, loss = 0.0, 100.0, "Any such loss is already in the survival"
    if span == "before_fishing":
        unexplained, loss = 1 - share_that_spawned(broods, adults), "Assumed"
        left = share_that_spawned(broods, adults * escaping_harvest(rates, 0, past))
        if has_any(rates) and left < ALL_ACCOUNTED_FOR:
            passage = max(round(100 * left, 1), 0.1)
            loss = "Assumed: the loss before spawning that harvest does not explain"
    elif span == "trap" and (left := share_that_spawned(broods, adults)) < ALL_ACCOUNTED_FOR:
        passage, loss = max(round(100 * left, 1), 0.1), "The loss between the trap and the spawners"
    harvest, harvest_source = _harvest_pct(settings, rates, unexplained)
    harvest, notes = min(max(round(harvest, 1), 0), 99), []
    if span != "before_fishing" and not (has_any(rates) or past):
        notes.append("The table gives no harvest, so any that there was is part of ocean survival.")
    used = [
        ("Survival is measured", {**SURVIVAL_SPANS, "trap": "To the trap"}[span], why),
        ("Harvest rate", f"{rounded(harvest)}%", harvest_source),
        ("Passage and prespawn survival", f"{rounded(passage)}%", loss),
    ]
    return Losses(span, past, harvest, passage, used, notes)
