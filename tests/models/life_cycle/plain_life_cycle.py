"""The life-cycle model as docs/life_cycle.md words it, one fish group at a time."""

import math
from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

from tests.models.life_cycle import plain_hatchery as hatchery
from tests.models.life_cycle.plain_rates import (
    STREAMS,
    counted_parr,
    first_random_year,
    rates,
    release,
    value,
)


class Group(NamedTuple):
    origin: str  # natural, program or fixed
    marked: bool
    age: int
    trait: float
    count: float


def shares(percentages):
    return [x / sum(percentages) for x in percentages]


def _eggs_each(v, t):
    return v["reproduction.female_pct"] / 100 * value(v, "reproduction.fecundity", t)


def _parr(v, t, eggs, capacity, fitness):
    of_eggs, of_parr, _ = (fitness**share for share in shares(v["fitness.loss_pct"]))

    def survival(n):
        if v["reproduction.curve"] == "density_independent":
            return value(v, "reproduction.average_survival_pct", t) / 100 * of_eggs
        p = value(v, "reproduction.max_survival_pct", t) / 100 * of_eggs
        return p / (1 + n * p / capacity) if capacity else 0

    level, few = v["depensation.level"], v["depensation.threshold"] * _eggs_each(v, t)
    if level == "none" or eggs >= few:
        return eggs * survival(eggs) * of_parr
    return eggs * survival(few) * (eggs / few if level == "high" else 1) * of_parr


def _leave(v, t, r, broods, due):
    """Steps 1 and 2."""
    y, leaving = broods[t], []
    for age, share in enumerate(shares(v["ages.smolt_age_pct"]), 1):
        brood = broods[t - age]
        count = brood["parr"] * r["parr_to_smolt"] * share
        at_sea = brood["fitness"] ** shares(v["fitness.loss_pct"])[2]
        leaving.append((Group("natural", False, age, brood["natural_trait"], count), at_sea))
    age, marks = v["hatchery.smolt_age"], v["harvest.marked_pct"] / 100
    for marked, share in ((True, marks), (False, 1 - marks)):
        count = r["smolt"] * v["releases.smolt_fitness"] * share
        leaving.append((Group("fixed", marked, 2, v["fitness.hatchery_start"], count), 1))
        brood = broods[t - age]
        group = Group(
            "program", marked, age, brood["hatchery_trait"], brood["program_smolts"] * share
        )
        leaving.append((group, v["hatchery.relative_survival"]))
    for group, at_sea in leaving:
        n = group.count
        y["smolts"] += n
        if group.origin != "program" or v["hatchery.release_site"] == "above":
            n *= r["smolt_passage"]
        y["smolts_past_project"] += n
        n *= r["smolt_mainstem"]
        y["smolts_to_ocean"] += n
        n *= r["ocean_survival"] * at_sea
        for years, share in enumerate(shares(v["ages.ocean_age_pct"])):
            due[t + years].append(group._replace(age=group.age + years, count=n * share))


def _fished(v, r, group, y):
    """Step 3, as far as the trap."""

    def fishery(name, n, rate):
        if v[f"harvest.{name}_selective"] and not group.marked:
            left = n * (1 - rate) ** (v["harvest.release_mortality_pct"] / 100)
            y["release_deaths"] += n - left
            return left
        y[f"{name}_catch"] += n * rate
        y["natural_catch" if group.origin == "natural" else "hatchery_catch"] += n * rate
        return n * (1 - rate)

    y["ocean_adults"] += group.count
    scalar = v["harvest.ocean_age_scalars"][min(max(group.age, 2), 6) - 2]
    n = fishery("ocean", group.count, min(r["ocean"] * scalar, 1))
    y["river_mouth_adults"] += n
    for name in ("lower_river", "zone6_sport", "zone6_treaty"):
        n = fishery(name, n, r[name])
    n *= r["per_dam"] ** v["freshwater.mainstem_dams"]
    y["adults_past_dams"] += n
    return group._replace(count=fishery("terminal", n, r["terminal"]))


def _spawn(v, t, r, arrivals, y, last_year):
    """Steps 3a to 5."""
    natural, program, fixed = (
        [(group.count, group.trait) for group in arrivals if group.origin == origin]
        for origin in ("natural", "program", "fixed")
    )
    n, h, returned = (sum(count for count, _ in groups) for groups in (natural, program, fixed))
    y |= {"natural_at_trap": n, "program_at_trap": h, **hatchery.broodstock(v, t, n, h)}
    straying = (1 - v["hatchery.homing_pct"] / 100) * r["adult_passage"]
    marked = straying * sum(g.count for g in arrivals if g.origin == "program" and g.marked)
    wild, strays = (n - y["natural_brood"]) * r["adult_passage"], straying * h
    returned *= r["adult_passage"]
    y["adults_past_project"] = wild + strays + returned
    every = strays + returned + r["adult"]
    y["weir_removed"] = hatchery.removed(v, t, wild, marked, every, r["prespawn"])
    y["natural_spawners"] = wild * r["prespawn"]
    y["program_spawners"] = (strays - y["weir_removed"]) * r["prespawn"]
    y["hatchery_smolt_spawners"] = returned * r["prespawn"]
    y["released_spawners"] = r["adult"] * r["prespawn"]
    y["hatchery_spawners"] = (every - y["weir_removed"]) * r["prespawn"]
    y["spawners"] = y["natural_spawners"] + y["hatchery_spawners"]

    of_wild, of_program = hatchery.mean_trait(natural), hatchery.mean_trait(program)
    start = v["fitness.hatchery_start"]
    parents = [
        (y["natural_spawners"], of_wild),
        (y["program_spawners"] * v["hatchery.relative_success"], of_program),
        (y["hatchery_smolt_spawners"], start),
        (y["released_spawners"] * v["releases.adult_fitness"], start),
    ]
    y["effective_hatchery_spawners"] = sum(count for count, _ in parents[1:])
    eggs = [(count * _eggs_each(v, t), trait) for count, trait in parents]
    eggs.append((r["egg"] * v["releases.egg_fitness"], start))
    y["eggs"] = sum(count for count, _ in eggs)
    brood = [
        (y["natural_brood"], of_wild), (y["hatchery_brood"], of_program),
        (y["imported_brood"], start),
    ]  # fmt: skip
    y["natural_trait"] = hatchery.selected(v, "natural", eggs, last_year["natural_trait"])
    y["hatchery_trait"] = hatchery.selected(v, "hatchery", brood, last_year["hatchery_trait"])


def simulate(v, draws=None):
    """A dictionary for each year. Without `draws`, every rate is its mean."""
    broods, due = defaultdict(lambda: defaultdict(float)), defaultdict(list)
    start, room = v["competition.trout_parr"], v["reproduction.capacity"]
    k = room * v["competition.strength_pct"] / 100 / start if start else 0
    for t in range(-5, v["setup.years"] + 1):
        r, y = rates(v, t, draws if t >= first_random_year(v) else None), broods[t]
        _leave(v, t, r, broods, due)
        if t < 1:
            y["eggs"] = v["ages.prior_spawners"][-t] * _eggs_each(v, t)
            y["program_smolts"] = v["hatchery.prior_smolts"] * hatchery.has_program(v)
            y["natural_trait"] = v["fitness.natural_start"]
            y["hatchery_trait"] = v["fitness.hatchery_start"]
            y["trout_parr"], change = start, 0
        else:
            arrivals = [_fished(v, r, group, y) for group in due[t] if group.count]
            _spawn(v, t, r, arrivals, y, broods[t - 1])
            for group in arrivals:
                if group.origin == "natural":
                    spawning = group.count * r["adult_passage"] * r["prespawn"]
                    broods[t - group.age]["produced"] += spawning
            y["trout_parr"] = max(0, start - k * broods[t - 1]["parr"])
            reach = v["habitat.years_to_reach"]
            change = (v["habitat.condition_pct"] / 100 - 1) * (min(t / reach, 1) if reach else 1)
        y["trout_adults"] = y["trout_parr"] * v["competition.trout_adults"] / start if start else 0
        habitat = value(v, "reproduction.capacity", t) * (1 + change)
        y["capacity"] = max(0, habitat - k * y["trout_parr"])
        y["fitness"] = hatchery.fitness(v, y["natural_trait"])
        y["parr"] = _parr(v, t, y["eggs"], y["capacity"], y["fitness"]) * r["parr_spared"]
        y["parr"] = counted_parr(v, t) or y["parr"]
        y |= hatchery.ratios(y)
    return [broods[t] for t in range(1, v["setup.years"] + 1)]


def counted(v, years):
    """The spawners that the thresholds count."""
    return [y["natural_spawners" if v["setup.natural_only"] else "spawners"] for y in years]


@lru_cache(1)
def _first_year_at_risk(v, generation):
    years = range(1, v["setup.years"] + 1)
    stocked = any(
        release(v, f"releases.{stage}s", f"releases.{stage}_years", t)
        for stage in STREAMS[:3]
        for t in years
    )
    stocked |= hatchery.has_program(v) and bool(
        v["hatchery.prior_smolts"] or v["hatchery.import_years"]
    )
    history = [*v["ages.prior_spawners"][::-1], *counted(v, simulate(v))]
    few = [v["setup.quasi_extinction_threshold"] / 2 * stocked] * 6 + [0] * len(years)
    empty = next((row for row, fish in enumerate(history) if fish > few[row]), 0)
    return max(v["setup.risk_start_year"], min(empty + generation - 6, len(years)))


def scores(v, years):
    spawners = counted(v, years)
    mean_age = sum(a * s for a, s in enumerate(shares(v["ages.smolt_age_pct"]), 1))
    mean_age += sum(a * s for a, s in enumerate(shares(v["ages.ocean_age_pct"])))
    length, ending = math.floor(mean_age + 0.5), spawners[-v["setup.ending_years"] :]
    history = [*v["ages.prior_spawners"][::-1], *spawners]
    return hatchery.scores(v, years) | {
        "mean_spawners": sum(y["spawners"] for y in years) / len(years),
        "years_below_concern": sum(s < v["setup.concern_threshold"] for s in spawners) / len(years),
        "years_above_large_run": sum(s > v["setup.large_run_threshold"] for s in spawners)
        / len(years),
        "ending_above_recovery": sum(ending) / len(ending) > v["setup.recovery_threshold"],
        "quasi_extinction_risk": any(
            sum(history[6 + t - length : 6 + t]) / length < v["setup.quasi_extinction_threshold"]
            for t in range(_first_year_at_risk(v, length), len(years) + 1)
        ),
    }
