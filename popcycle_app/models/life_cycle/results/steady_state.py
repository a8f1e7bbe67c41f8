"""What the life-cycle model settles to, in closed form.

These take mean rates, the final habitat and a fully fit run, with no releases and no hatchery.
An input may be an array, with a value for each iteration, and the result is then one too.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from popcycle_app.models.life_cycle.inputs.early_migrants import EARLY, PARR, early_kinds
from popcycle_app.models.life_cycle.inputs.kelts import has_kelts
from popcycle_app.models.life_cycle.inputs.options import FISHERIES
from popcycle_app.models.life_cycle.inputs.passage import NO_DAMS, adult_passage, smolt_passage
from popcycle_app.models.life_cycle.inputs.warm_water import prespawn_survival
from popcycle_app.models.life_cycle.kernel.equations import (
    beverton_holt_survival,
)
from popcycle_app.scenario.inputs import Values

DEPENSATION_LEVELS = ("none", "low", "high")
_MOST_REPEATING = 1 - 1e-9  # kelts that never die would have no finite number of spawnings


def eggs_per_spawner(v: Values) -> Any:
    return v["reproduction.female_pct"] / 100 * v["reproduction.fecundity"]


def bad_year_survival(v: Values, stage: str) -> Any:
    """On average."""
    return 1 - v[f"bad_years.{stage}_chance_pct"] * v[f"bad_years.{stage}_loss_pct"] / 1e4


def _escaping(v: Values, fishery: str, scalar: float = 1) -> Any:
    """Natural fish are unmarked."""
    harvest = np.minimum(v[f"harvest.{fishery}_pct"] / 100 * scalar, 1)
    if v[f"harvest.{fishery}_selective"]:
        return (1 - harvest) ** (v["harvest.release_mortality_pct"] / 100)
    return 1 - harvest


def ages(v: Values, kind: str = PARR) -> list[tuple[int, int, float]]:
    """Each smolt age and number of years at sea, with its share of one kind of young fish."""
    smolts, adults = v["ages.smolt_age_pct"], v["ages.ocean_age_pct"]
    if kind != PARR:
        smolts = [age == v[f"{kind}.smolt_age"] for age in (1, 2)]
    return [
        (age, at_sea, smolt_share * adult_share / (sum(smolts) * sum(adults)))
        for age, smolt_share in enumerate(smolts, 1)
        for at_sea, adult_share in enumerate(adults)
        if smolt_share and adult_share
    ]


def escaping_the_ocean(v: Values, total_age: int) -> Any:
    return _escaping(v, "ocean", v["harvest.ocean_age_scalars"][min(max(total_age, 2), 6) - 2])


def _escaping_at_all_ages(v: Values, kind: str = PARR) -> Any:
    escaping = sum(share * escaping_the_ocean(v, a + s) for a, s, share in ages(v, kind))
    return np.minimum(escaping, 1.0)


def harvest_rate(v: Values) -> float:
    river = math.prod(_escaping(v, name) for name in FISHERIES if name != "ocean")
    return float(1 - _escaping_at_all_ages(v) * river)


class Survival(NamedTuple):
    stage: str
    step: str  # that follows the stage
    share: Any  # that survives it: a number, or an array by year
    at_sea: bool = False  # where lost fitness takes its part


def d_factor(v: Values) -> Any:
    """Of all the smolts that get past the dams, by whatever route."""
    if NO_DAMS(v):
        return 1.0
    return smolt_passage(v) / np.maximum(smolt_passage(v, with_d=False), 1e-300)


def going_out(v: Values, kind: str = PARR) -> list[Survival]:
    ocean = v["ocean.survival_pct"] / 100 * bad_year_survival(v, "ocean")
    if kind == PARR:
        ocean = ocean * d_factor(v)
        past_the_projects = [
            Survival("Parr", "Parr to smolt", v["freshwater.parr_to_smolt_pct"] / 100),
            Survival("Smolts", "Smolt passage", smolt_passage(v, with_d=False)),
        ]
    else:
        past_the_projects = [
            Survival("Early migrants", "Passage", v[f"{kind}.passage_pct"] / 100),
            Survival("Below the dams", "To smolt", v[f"{kind}.survival_pct"] / 100),
        ]
    return [
        *past_the_projects,
        Survival("Past the projects", "Mainstem", v["freshwater.smolt_mainstem_pct"] / 100),
        Survival("Reach the ocean", "Ocean", ocean, at_sea=True),
    ]


def coming_home(v: Values) -> list[Survival]:
    river = math.prod(_escaping(v, name) for name in ("lower_river", "zone6_sport", "zone6_treaty"))
    dams = (v["freshwater.per_dam_pct"] / 100) ** v["freshwater.mainstem_dams"]
    prespawn = prespawn_survival(v) * bad_year_survival(v, "prespawn")
    return [
        Survival("River mouth", "River fishing", river),
        Survival("Past fisheries", "Mainstem dams", dams),
        Survival("Home river", "Terminal fishing", _escaping(v, "terminal")),
        Survival("At the projects", "Adult passage", adult_passage(v)),
        Survival("Upper basin", "Prespawn", prespawn),
    ]


def survivals(v: Values, kind: str = PARR) -> list[Survival]:
    """From parr, or early migrants, to first-time spawners."""
    return [
        *going_out(v, kind),
        Survival("Ocean adults", "Ocean fishing", _escaping_at_all_ages(v, kind)),
        *coming_home(v),
    ]


def through(steps: list[Survival]) -> Any:
    return math.prod(step.share for step in steps)


def kelts_returning(v: Values) -> Any:
    """The share of spawners that is at the river mouth a year later."""
    return v["kelts.survival_pct"] / 100 * v["kelts.passage_pct"] / 100


def repeating(v: Values) -> Any:
    """The share of spawners that spawns again. In a steady run, that many have spawned before."""
    if not has_kelts(v):
        return 0.0
    return np.minimum(kelts_returning(v) * through(coming_home(v)), _MOST_REPEATING)


def _relative_fecundity(v: Values) -> Any:
    """Of the average spawner in a steady run, beside a first-time spawner's."""
    return 1 + repeating(v) * (v["kelts.fecundity_ratio"] - 1)


def spawners_for_each(v: Values, kind: str = PARR) -> Any:
    """Parr, fry or subyearling. A fish counts each time that it spawns."""
    return through(survivals(v, kind)) / (1 - repeating(v))


def share_of_eggs(v: Values, kind: str) -> Any:
    """Whose young are of this kind. Draws from two ranges are held to 100% together."""
    if not early_kinds(v):
        return float(kind == PARR)
    leaving = sum(v[f"{each}.share_pct"] for each in EARLY) / 100
    if kind == PARR:
        return np.maximum(1 - leaving, 0.0)
    return v[f"{kind}.share_pct"] / 100 / np.maximum(leaving, 1.0)


def _survival_in_empty_habitat(v: Values) -> Any:
    is_limited = v["reproduction.curve"] == "beverton_holt"
    return v[f"reproduction.{'max' if is_limited else 'average'}_survival_pct"] / 100


def young_from(v: Values, spawners: Any, capacity: Any, level: str, kind: str = PARR) -> Any:
    """Only parr meet the habitat's limit. `level` is that of depensation."""
    eggs, share = spawners * eggs_per_spawner(v) * _relative_fecundity(v), share_of_eggs(v, kind)
    threshold = 0.0 if level == "none" else v["depensation.threshold"] * eggs_per_spawner(v)
    survival = _survival_in_empty_habitat(v)
    if kind == PARR and v["reproduction.curve"] == "beverton_holt":
        survival = beverton_holt_survival(share * np.maximum(eggs, threshold), survival, capacity)
    if level == "high":
        survival = survival * np.minimum(eggs / np.maximum(threshold, 1e-100), 1.0)
    return share * eggs * survival * bad_year_survival(v, "parr")


def _habitat(v: Values) -> Any:
    return v["reproduction.capacity"] * v["habitat.condition_pct"] / 100


def young_per_spawner(v: Values, kind: str) -> Any:
    """In empty habitat, before depensation."""
    eggs = eggs_per_spawner(v) * _relative_fecundity(v) * share_of_eggs(v, kind)
    young = eggs * _survival_in_empty_habitat(v) * bad_year_survival(v, "parr")
    needs_room = kind == PARR and v["reproduction.curve"] == "beverton_holt"
    return young * (_habitat(v) > 0) if needs_room else young


def _recruits_by(v: Values, kind: str) -> Any:
    return young_per_spawner(v, kind) * spawners_for_each(v, kind)


def recruits_from_early_migrants(v: Values) -> Any:
    """For each spawner, however many spawners there are."""
    return sum(_recruits_by(v, kind) for kind in early_kinds(v))


def recruits_per_spawner(v: Values) -> Any:
    """Spawners per spawner in empty habitat, before depensation."""
    return _recruits_by(v, PARR) + recruits_from_early_migrants(v)


def _parr_beside_trout(v: Values, filled: Any) -> Any:
    """At equilibrium, where parr fill this share of the habitat that the trout leave them."""
    parr, trout = _habitat(v) * filled, v["competition.trout_parr"]
    if not np.any(trout):
        return parr
    taken = v.get("base_capacity", v["reproduction.capacity"]) * v["competition.strength_pct"] / 100
    left = np.maximum(_habitat(v) - taken, 0.0)
    some_trout_stay = taken * parr < trout * trout  # too few parr to displace them all
    fewer = filled * left / (1 - filled * np.divide(taken, trout) ** 2)
    return np.where(some_trout_stay, np.where(left > 0, fewer, 0.0), parr)


@np.errstate(all="ignore")
def equilibrium(v: Values) -> Any:
    """The largest number of spawners that replaces itself; infinite if growth has no limit."""
    by_parr, early = _recruits_by(v, PARR), recruits_from_early_migrants(v)
    grows = by_parr + early > 1
    if v["reproduction.curve"] != "beverton_holt":
        return np.where(grows, np.inf, 0.0)
    left_to_parr = 1 - early  # the share of the run that early migrants do not replace
    filled = (1 - np.divide(left_to_parr, by_parr)) * bad_year_survival(v, "parr")
    spawners = _parr_beside_trout(v, filled) * spawners_for_each(v) / left_to_parr
    spawners = np.where(early >= 1, np.inf, spawners)
    least = 0 if v["depensation.level"] == "none" else v["depensation.threshold"]
    return np.where(grows & (spawners * _relative_fecundity(v) >= least), spawners, 0.0)
