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
    kind: str = "parr"  # or fry, subyearlings or repeat


def shares(percentages):
    return [x / sum(percentages) for x in percentages]


def _eggs_each(v, t):
    return v["reproduction.female_pct"] / 100 * value(v, "reproduction.fecundity", t)


def _young(v, t, r, y):
    """Step 8, with the early migrants."""
    of_eggs, of_parr, _ = (y["fitness"] ** share for share in shares(v["fitness.loss_pct"]))
    is_limited, capacity = v["reproduction.curve"] == "beverton_holt", y["capacity"]
    p = (
        value(v, f"reproduction.{'max' if is_limited else 'average'}_survival_pct", t)
        / 100
        * of_eggs
    )

    def survival(n):
        return p if not is_limited else p / (1 + n * p / capacity) if capacity else 0

    level, few = v["depensation.level"], v["depensation.threshold"] * _eggs_each(v, t)
    early = {kind: value(v, f"{kind}.share_pct", t) / 100 for kind in ("fry", "subyearlings")}
    if sum(early.values()) > 1:
        early = dict(zip(early, shares(early.values()), strict=True))
    staying, spared = max(1 - sum(early.values()), 0), of_parr * r["parr_spared"]
    scarce = level != "none" and y["eggs"] < few
    spared *= y["eggs"] / few if scarce and level == "high" else 1
    parr = staying * y["eggs"] * survival(staying * (few if scarce else y["eggs"])) * spared
    young = {kind: y["eggs"] * p * share * spared for kind, share in early.items()}
    return young | {"parr": counted_parr(v, t) or parr}


def _kelts(v, t, spawning, due):
    share = value(v, "kelts.survival_pct", t) * value(v, "kelts.passage_pct", t) / 1e4
    for origin, marked in {(g.origin, g.marked) for g in spawning}:
        alike = [(g.count, g.trait) for g in spawning if (g.origin, g.marked) == (origin, marked)]
        count, trait = sum(n for n, _ in alike) * share, hatchery.mean_trait(alike)
        if origin == "natural" and v["fitness.model"] == "none":
            trait = v["fitness.natural_start"]
        due[t + 1].append(Group(origin, marked, 0, trait, count, "repeat"))


def _before_the_run(v, t, y, due):
    y["eggs"] = v["ages.prior_spawners"][-t] * _eggs_each(v, t)
    y["program_smolts"] = v["hatchery.prior_smolts"] * hatchery.has_program(v)
    y["natural_trait"] = v["fitness.natural_start"]
    y["hatchery_trait"] = v["fitness.hatchery_start"]
    if t == 0:
        wild = Group("natural", False, 0, y["natural_trait"], v["ages.prior_spawners"][0])
        _kelts(v, t, [wild], due)


def _leave(v, t, r, broods, due):
    """Steps 1 and 2."""
    y, leaving = broods[t], []
    for age, share in enumerate(shares(v["ages.smolt_age_pct"]), 1):
        brood = broods[t - age]
        count = brood["parr"] * r["parr_to_smolt"] * share
        at_sea = brood["fitness"] ** shares(v["fitness.loss_pct"])[2]
        leaving.append((Group("natural", False, age, brood["natural_trait"], count), at_sea))
    for kind in ("fry", "subyearlings"):
        brood = broods[t - (age := v[f"{kind}.smolt_age"])]
        count = brood[kind] * value(v, f"{kind}.passage_pct", t) / 100
        count *= value(v, f"{kind}.survival_pct", t) / 100
        at_sea = brood["fitness"] ** shares(v["fitness.loss_pct"])[2]
        leaving.append((Group("natural", False, age, brood["natural_trait"], count, kind), at_sea))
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
        n = seen = group.count
        if group.kind == "parr":
            y["smolts"] += n
            if group.origin != "program" or v["hatchery.release_site"] == "above":
                n, seen = n * r["smolt_passage"], n * r["smolts_counted"]
        y["smolts_past_project"] += seen
        y["smolts_to_ocean"] += seen * r["smolt_mainstem"]
        n *= r["smolt_mainstem"] * r["ocean_survival"] * at_sea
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
    n = fishery("ocean", group.count, 0 if group.kind == "repeat" else min(r["ocean"] * scalar, 1))
    y["river_mouth_adults"] += n
    if group.origin == "natural":
        y["repeat_adults" if group.kind == "repeat" else f"adults_from_{group.kind}"] += n
    for name in ("lower_river", "zone6_sport", "zone6_treaty"):
        n = fishery(name, n, r[name])
    n *= r["per_dam"] ** v["freshwater.mainstem_dams"]
    y["adults_past_dams"] += n
    return group._replace(count=fishery("terminal", n, r["terminal"]))


def _spawn(v, t, r, arrivals, y, last_year, due):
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

    def spawns(g):
        if g.origin == "program":
            return straying * (1 - y["weir_removed"] / marked if g.marked and marked else 1)
        return r["adult_passage"] * (
            1 - y["natural_brood"] / n if g.origin == "natural" and n else 1
        )

    spawning = [g._replace(count=g.count * spawns(g) * r["prespawn"]) for g in arrivals]
    y["repeat_spawners"] = sum(g.count for g in spawning if g.kind == "repeat")
    _kelts(v, t, spawning, due)

    of_wild, of_program = hatchery.mean_trait(natural), hatchery.mean_trait(program)
    start, ratio = v["fitness.hatchery_start"], value(v, "kelts.fecundity_ratio", t)
    parents = [(y["released_spawners"] * v["releases.adult_fitness"], start)]
    y["effective_hatchery_spawners"] = parents[0][0]
    for origin in ("natural", "program", "fixed"):
        own = [g for g in spawning if g.origin == origin]
        success = v["hatchery.relative_success"] if origin == "program" else 1
        laying = sum(g.count * (ratio if g.kind == "repeat" else 1) for g in own)
        parents.append((laying * success, hatchery.mean_trait([(g.count, g.trait) for g in own])))
        y["effective_hatchery_spawners"] += (
            sum(g.count for g in own) * success * (origin != "natural")
        )
    eggs = [(count * _eggs_each(v, t), trait) for count, trait in parents]
    eggs.append((r["egg"] * v["releases.egg_fitness"], start))
    y["eggs"] = sum(count for count, _ in eggs)
    brood = [
        (y["natural_brood"], of_wild), (y["hatchery_brood"], of_program),
        (y["imported_brood"], start),
    ]  # fmt: skip
    y["natural_trait"] = hatchery.selected(v, "natural", eggs, last_year["natural_trait"])
    y["hatchery_trait"] = hatchery.selected(v, "hatchery", brood, last_year["hatchery_trait"])


def _again(v, t, r):
    """The share of wild spawners that spawn once more, at this year's rates."""
    _kelts(v, t, [Group("natural", False, 0, 0, 1)], due := defaultdict(list))
    return (
        _fished(v, r, due[t + 1][0], defaultdict(float)).count * r["adult_passage"] * r["prespawn"]
    )


def simulate(v, draws=None):
    """A dictionary for each year. Without `draws`, every rate is its mean."""
    broods, due = defaultdict(lambda: defaultdict(float)), defaultdict(list)
    start, room = v["competition.trout_parr"], v["reproduction.capacity"]
    k = room * v["competition.strength_pct"] / 100 / start if start else 0
    for t in range(-5, v["setup.years"] + 1):
        r, y = rates(v, t, draws if t >= first_random_year(v) else None), broods[t]
        _leave(v, t, r, broods, due)
        if t < 1:
            _before_the_run(v, t, y, due)
            y["trout_parr"], change = start, 0
        else:
            arrivals = [_fished(v, r, group, y) for group in due[t] if group.count]
            _spawn(v, t, r, arrivals, y, broods[t - 1], due)
            for group in arrivals:
                if group.origin == "natural" and group.kind != "repeat":
                    spawning = group.count * r["adult_passage"] * r["prespawn"]
                    broods[t - group.age]["produced"] += spawning / (1 - _again(v, t, r))
            y["trout_parr"] = max(0, start - k * broods[t - 1]["parr"])
            reach = v["habitat.years_to_reach"]
            change = (v["habitat.condition_pct"] / 100 - 1) * (min(t / reach, 1) if reach else 1)
        y["trout_adults"] = y["trout_parr"] * v["competition.trout_adults"] / start if start else 0
        habitat = value(v, "reproduction.capacity", t) * (1 + change)
        y["capacity"] = max(0, habitat - k * y["trout_parr"])
        y["fitness"] = hatchery.fitness(v, y["natural_trait"])
        y |= _young(v, t, r, y)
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
