"""What the life-cycle model settles to, in closed form.

These take mean rates, the final habitat and a fully fit run, with no releases and no hatchery.
An input may be an array, with a value for each iteration, and the result is then one too.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from popcycle_app.models.life_cycle.inputs.options import FISHERIES
from popcycle_app.models.life_cycle.kernel.equations import (
    beverton_holt_survival,
)
from popcycle_app.scenario.inputs import Values

DEPENSATION_LEVELS = ("none", "low", "high")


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


def ages(v: Values) -> list[tuple[int, int, float]]:
    """Each smolt age and number of years at sea, with its share of a natural brood."""
    smolts, adults = v["ages.smolt_age_pct"], v["ages.ocean_age_pct"]
    return [
        (age, at_sea, smolt_share * adult_share / (sum(smolts) * sum(adults)))
        for age, smolt_share in enumerate(smolts, 1)
        for at_sea, adult_share in enumerate(adults)
        if smolt_share and adult_share
    ]


def escaping_the_ocean(v: Values, total_age: int) -> Any:
    return _escaping(v, "ocean", v["harvest.ocean_age_scalars"][min(max(total_age, 2), 6) - 2])


def _escaping_at_all_ages(v: Values) -> Any:
    return np.minimum(sum(share * escaping_the_ocean(v, a + s) for a, s, share in ages(v)), 1.0)


def harvest_rate(v: Values) -> float:
    river = math.prod(_escaping(v, name) for name in FISHERIES if name != "ocean")
    return float(1 - _escaping_at_all_ages(v) * river)


class Survival(NamedTuple):
    stage: str
    step: str  # that follows the stage
    share: Any  # that survives it: a number, or an array by year
    at_sea: bool = False  # where lost fitness takes its part


def going_out(v: Values) -> list[Survival]:
    return [
        Survival("Parr", "Parr to smolt", v["freshwater.parr_to_smolt_pct"] / 100),
        Survival("Smolts", "Smolt passage", v["freshwater.smolt_passage_pct"] / 100),
        Survival("Past the projects", "Mainstem", v["freshwater.smolt_mainstem_pct"] / 100),
        Survival(
            "Reach the ocean",
            "Ocean",
            v["ocean.survival_pct"] / 100 * bad_year_survival(v, "ocean"),
            at_sea=True,
        ),
    ]


def coming_home(v: Values) -> list[Survival]:
    river = math.prod(_escaping(v, name) for name in ("lower_river", "zone6_sport", "zone6_treaty"))
    dams = (v["freshwater.per_dam_pct"] / 100) ** v["freshwater.mainstem_dams"]
    prespawn = v["freshwater.prespawn_pct"] / 100 * bad_year_survival(v, "prespawn")
    return [
        Survival("River mouth", "River fishing", river),
        Survival("Past fisheries", "Mainstem dams", dams),
        Survival("Home river", "Terminal fishing", _escaping(v, "terminal")),
        Survival("At the projects", "Adult passage", v["freshwater.adult_passage_pct"] / 100),
        Survival("Upper basin", "Prespawn", prespawn),
    ]


def survivals(v: Values) -> list[Survival]:
    """From parr to spawners."""
    return [
        *going_out(v),
        Survival("Ocean adults", "Ocean fishing", _escaping_at_all_ages(v)),
        *coming_home(v),
    ]


def through(steps: list[Survival]) -> Any:
    return math.prod(step.share for step in steps)


def spawners_per_parr(v: Values) -> Any:
    return through(survivals(v))


def parr_from(v: Values, spawners: Any, capacity: Any, level: str) -> Any:
    eggs = spawners * eggs_per_spawner(v)
    threshold = 0.0 if level == "none" else v["depensation.threshold"] * eggs_per_spawner(v)
    survival = v["reproduction.average_survival_pct"] / 100
    if v["reproduction.curve"] == "beverton_holt":
        most = v["reproduction.max_survival_pct"] / 100
        survival = beverton_holt_survival(np.maximum(eggs, threshold), most, capacity)
    if level == "high":
        survival = survival * np.minimum(eggs / np.maximum(threshold, 1e-100), 1.0)
    return eggs * survival * bad_year_survival(v, "parr")


def _habitat(v: Values) -> Any:
    return v["reproduction.capacity"] * v["habitat.condition_pct"] / 100


def recruits_per_spawner(v: Values) -> Any:
    """Spawners per spawner in empty habitat, before depensation."""
    survival = v["reproduction.average_survival_pct"]
    if v["reproduction.curve"] == "beverton_holt":
        survival = v["reproduction.max_survival_pct"] * (_habitat(v) > 0)
    egg_to_parr = eggs_per_spawner(v) * survival / 100 * bad_year_survival(v, "parr")
    return egg_to_parr * spawners_per_parr(v)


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
    growth = recruits_per_spawner(v)
    if v["reproduction.curve"] != "beverton_holt":
        return np.where(growth > 1, np.inf, 0.0)
    filled = (1 - 1 / growth) * bad_year_survival(v, "parr")
    spawners = _parr_beside_trout(v, filled) * spawners_per_parr(v)
    least = 0 if v["depensation.level"] == "none" else v["depensation.threshold"]
    return np.where((growth > 1) & (spawners >= least), spawners, 0.0)
