"""What a scenario predicts from counted fish: smolts from spawners, and returns from smolts.

`r` are the inputs by year. One that is being calibrated is an array by [draw, year], and so is
whatever is predicted from it. What cannot be predicted, for a gap in the counts, is NaN.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.estimation.calibration.monitored import Monitored, earlier, has_any, without_gaps
from popcycle_app.models.life_cycle.inputs.early_migrants import early_kinds
from popcycle_app.models.life_cycle.inputs.kelts import has_kelts
from popcycle_app.models.life_cycle.inputs.options import HAS_FITNESS, HAS_PROGRAM
from popcycle_app.models.life_cycle.inputs.passage import smolts_collected
from popcycle_app.models.life_cycle.inputs.releases import released_at_all
from popcycle_app.models.life_cycle.inputs.yearly import changing_keys
from popcycle_app.models.life_cycle.results import steady_state
from popcycle_app.models.uncertain import Uncertain
from popcycle_app.scenario.inputs import Values, changed
from popcycle_app.scenario.schedules import SECTION, scheduled

_MOST_AGES = 0.8  # a year is predicted if this share of its ages come from counted fish
_TROUT_ROUNDS = 10
_PARR_FITNESS = "parr_fitness"  # among the rates


def rates_by_year(v: Values, years: Array, draws: Sequence[tuple[Uncertain, Array]] = ()) -> Values:
    """The run has the fitness that it starts with."""
    r = {key: scheduled(v[key], v[SECTION + key], years) for key in changing_keys(v)}
    for each, z in draws:
        r[each.key] = each.distribution.value_at(z[:, None], r.get(each.key, each.median))
    rates = changed(v, r)
    if not HAS_FITNESS(v):
        return rates
    distance = rates["fitness.natural_start"] - rates["fitness.natural_optimum"]
    variance = rates["fitness.trait_variance"] + rates["fitness.selection_variance"]
    fitness = np.maximum(rates["fitness.floor"], np.exp(-(distance**2) / (2 * variance)))
    eggs, parr, sea = (fitness ** (x / sum(v["fitness.loss_pct"])) for x in v["fitness.loss_pct"])
    lost = {
        "reproduction.max_survival_pct": eggs, "reproduction.average_survival_pct": eggs,
        "ocean.survival_pct": sea,
    }  # fmt: skip
    return changed(
        rates, {key: rates[key] * kept for key, kept in lost.items()} | {_PARR_FITNESS: parr}
    )


def has_hatchery_fish(v: Values) -> bool:
    return HAS_PROGRAM(v) or any(released_at_all(f"releases.{k}")(v) for k in ("adults", "smolts"))


def _to_the_count(r: Values, m: Monitored, place: str, total_age: int | None) -> Any:
    """The share of ocean adults that get that far. The table's harvest outranks the scenario's.

    Kelts are given no age, as they miss the ocean fishery.
    """
    if place == "before_fishing":
        return np.ones(len(m.years))
    river, dams, terminal, passage, prespawn = (k.share for k in steady_state.coming_home(r))
    at_sea = 1 if total_age is None else steady_state.escaping_the_ocean(r, total_age)
    escaping = at_sea * river * terminal
    if has_any(m.harvest_pct):
        escaping = 1 - without_gaps(m.harvest_pct) / 100
    at_the_trap = escaping * dams * np.ones(len(m.years))
    return at_the_trap * {"trap": 1, "hauled": passage, "spawning": passage * prespawn}[place]


def hatchery_share(v: Values, m: Monitored) -> Array:
    """Of the parents. Where the table has none, hauled adults beyond the natural returns are."""
    if has_any(m.hatchery_pct):
        return without_gaps(m.hatchery_pct) / 100
    if m.adults_at != "hauled" and not has_hatchery_fish(v):
        return np.zeros(len(m.years))
    r, age = rates_by_year(v, m.years), max(steady_state.ages(v), key=lambda each: each[2])
    counted, hauled = (_to_the_count(r, m, at, sum(age[:2])) for at in (m.returns_at, m.adults_at))
    natural = m.returns * hauled / np.where(counted > 0, counted, np.nan)
    share = 1 - np.minimum(natural / np.where(m.spawners > 0, m.spawners, np.nan), 1)
    return without_gaps(share, otherwise=float(m.adults_at == "hauled"))


def spawning(r: Values, m: Monitored) -> Any:
    """Hauled adults have yet to survive to spawn."""
    return m.spawners * (steady_state.coming_home(r)[-1].share if m.adults_at == "hauled" else 1)


def parents(r: Values, m: Monitored, hatchery: Array) -> Any:
    """Spawners, with those from a hatchery counted by their fitness."""
    fitness = r["releases.adult_fitness"] if np.any(r["releases.adults"]) else 1.0
    if HAS_PROGRAM(r):
        fitness = r["hatchery.relative_success"]
    return spawning(r, m) * (1 - hatchery + hatchery * fitness)


def _parr(r: Values, spawners: Array) -> Any:
    """Trout give way to the last brood's parr, which a few rounds over all the years settle."""
    level, room, trout = (
        r["depensation.level"],
        r["reproduction.capacity"],
        r["competition.trout_parr"],
    )
    fitness = r.get(_PARR_FITNESS, 1)
    parr = fitness * steady_state.young_from(r, spawners, room, level)
    for _ in range(_TROUT_ROUNDS if np.any(trout) else 0):
        k = room * r["competition.strength_pct"] / 100 / np.maximum(trout, 1e-100)
        before = earlier(parr, 1)
        left = np.maximum(trout - k * np.where(np.isnan(before), parr, before), 0)
        parr = fitness * steady_state.young_from(r, spawners, np.maximum(room - k * left, 0), level)
    return parr


def either_side_of_the_count(r: Values, m: Monitored) -> tuple[Any, Any]:
    """Survival from parr to the count of smolts, and from there to ocean adults."""
    to_smolt, passage, mainstem, ocean = (step.share for step in steady_state.going_out(r))
    counted = {"leaving": 1, "collected": smolts_collected(r), "past_dams": passage}[m.smolts_at]
    # Smolts that a collector misses may still get past, so this can be above 1.
    passing_for_each_counted = passage / np.maximum(counted, 1e-100)
    onward, every_year = passing_for_each_counted * mainstem * ocean, np.ones(len(m.years))
    return to_smolt * counted * every_year, onward * every_year


class Part(NamedTuple):
    """One age's part of a predicted count."""

    share: float
    fish: Array  # by the year of the count, if every fish were of this age
    years_after: (
        int  # from the count to the year of the brood or of ocean entry; it may be negative
    )


def predicted(parts: Sequence[Part]) -> Array:
    """A minor age that a gap leaves unknown is taken to be like the others."""
    known = sum(part.share * np.isfinite(part.fish) for part in parts)
    fish = sum(part.share * np.nan_to_num(part.fish) for part in parts)
    return np.asarray(fish / np.where(known >= _MOST_AGES - 1e-9, known, np.nan))


def smolt_ages(v: Values) -> list[tuple[int, float]]:
    """Each age at which any leave, with its share."""
    shares = v["ages.smolt_age_pct"]
    return [(age, share / sum(shares)) for age, share in enumerate(shares, 1) if share]


def smolt_parts(r: Values, m: Monitored, hatchery: Array) -> list[Part]:
    parr, (reaching, _) = _parr(r, parents(r, m, hatchery)), either_side_of_the_count(r, m)
    return [
        Part(share, earlier(parr, age) * reaching, -age)
        if m.smolts_are_by_year
        else Part(share, parr * earlier(reaching, -age), 0)
        for age, share in smolt_ages(r)
    ]


class Adults(NamedTuple):
    """The count that tells of the ocean."""

    counted: Array
    place: str
    hatchery_share: Array  # of their parents
    by_brood: bool = False


def counted_adults(v: Values, m: Monitored) -> Adults:
    """Hauled and hatchery adults are parents, but they are no natural returns."""
    hatchery = hatchery_share(v, m)
    if has_any(m.returns):
        return Adults(m.returns, m.returns_at, hatchery)
    if has_any(m.recruits):
        return Adults(m.recruits, m.returns_at, hatchery, by_brood=True)
    all_wild = (
        m.adults_at == "spawning" and not has_hatchery_fish(v) and not has_any(m.hatchery_pct)
    )
    return Adults(m.spawners * (1 if all_wild else 1 - m.hatchery_pct / 100), m.adults_at, hatchery)


def _uncounted_adults(r: Values, m: Monitored, adults: Adults, at_sea: int) -> Any:
    """Those that left early or have spawned before. They follow from the counted spawners."""
    found, hatchery = np.zeros(len(m.years)), adults.hatchery_share
    for kind in early_kinds(r):
        age, level = r[f"{kind}.smolt_age"], r["depensation.level"]
        young = steady_state.young_from(r, parents(r, m, hatchery), 0, level, kind)
        leaving = earlier(young * r.get(_PARR_FITNESS, 1), age)
        surviving = leaving * steady_state.through(steady_state.going_out(r, kind))
        returning = earlier(surviving, at_sea) * _to_the_count(r, m, adults.place, age + at_sea)
        found = found + (earlier(returning, -age - at_sea) if adults.by_brood else returning)
    if has_kelts(r) and not adults.by_brood:  # a brood's recruits are counted once
        natural = spawning(r, replace(m, spawners=without_gaps(m.spawners))) * (1 - hatchery)
        kelts = np.nan_to_num(earlier(natural * steady_state.kelts_returning(r), 1))
        found = found + kelts * _to_the_count(r, m, adults.place, None)
    return found


def adult_parts(r: Values, m: Monitored, adults: Adults) -> list[Part]:
    (_, onward), parts = either_side_of_the_count(r, m), []
    for in_river, at_sea, share in steady_state.ages(r):
        home = _to_the_count(r, m, adults.place, in_river + at_sea)
        smolts = m.smolts if m.smolts_are_by_year else earlier(m.smolts, in_river)
        returning = earlier(smolts * onward, at_sea) * home
        others = _uncounted_adults(r, m, adults, at_sea)
        if adults.by_brood:
            parts.append(Part(share, earlier(returning, -in_river - at_sea) + others, in_river))
        else:
            parts.append(Part(share, returning + others, -at_sea))
    return parts


def shares_by_source_year(parts: Sequence[Part]) -> Array:
    """[count, year]: the share of each count that one brood, or one year at sea, decided."""
    count = len(parts[0].fish)
    shares = sum(
        (part.share * np.nan_to_num(part.fish))[:, None] * np.eye(count, k=part.years_after)
        for part in parts
    )
    return np.asarray(shares / np.maximum(np.sum(shares, axis=1, keepdims=True), 1e-100))
