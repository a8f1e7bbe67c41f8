"""What the life-cycle model settles to, in closed form: mean rates, final habitat, no releases."""

import math

from popcycle_app.models.life_cycle.equations import beverton_holt_survival, depensation_factor
from popcycle_app.scenario.inputs import Values

DEPENSATION_LEVELS = ("none", "low", "high")


def eggs_per_spawner(v: Values) -> float:
    return float(v["reproduction.female_pct"] / 100 * v["reproduction.fecundity"])


def ocean_harvest(v: Values) -> float:
    """The share of a natural brood that ocean fisheries take, over all its ages."""
    smolts, adults = v["ages.smolt_age_pct"], v["ages.ocean_age_pct"]
    rates = [min(v["harvest.ocean_pct"] / 100 * s, 1.0) for s in v["harvest.ocean_age_scalars"]]
    taken = sum(
        smolt_share * adult_share * rates[min(max(age + at_sea, 2), 6) - 2]
        for age, smolt_share in enumerate(smolts, 1)
        if smolt_share
        for at_sea, adult_share in enumerate(adults)
    )
    return min(float(taken / (sum(smolts) * sum(adults))), 1.0)


def _escaping(v: Values, *fisheries: str) -> float:
    return math.prod(1 - v[f"harvest.{name}_pct"] / 100 for name in fisheries)


def harvest_rate(v: Values) -> float:
    river = _escaping(v, "lower_river", "zone6_sport", "zone6_treaty", "terminal")
    return 1 - (1 - ocean_harvest(v)) * river


def survivals(v: Values) -> list[tuple[str, str, float]]:
    """From parr to spawners: each stage, the step that follows it, and the share that survives."""

    def rate(name: str) -> float:
        return float(v[f"freshwater.{name}_pct"] / 100)

    return [
        ("Parr", "Parr to smolt", rate("parr_to_smolt")),
        ("Smolts", "Smolt passage", rate("smolt_passage")),
        ("Past the projects", "Mainstem", rate("smolt_mainstem")),
        ("Reach the ocean", "Ocean", v["ocean.survival_pct"] / 100),
        ("Ocean adults", "Ocean fishing", 1 - ocean_harvest(v)),
        (
            "River mouth",
            "River fishing",
            _escaping(v, "lower_river", "zone6_sport", "zone6_treaty"),
        ),
        ("Past fisheries", "Mainstem dams", rate("per_dam") ** v["freshwater.mainstem_dams"]),
        ("Home river", "Terminal fishing", _escaping(v, "terminal")),
        ("At the projects", "Adult passage", rate("adult_passage")),
        ("Upper basin", "Prespawn", rate("prespawn")),
    ]


def spawners_per_parr(v: Values) -> float:
    return math.prod(survival for _, _, survival in survivals(v))


def parr_from(v: Values, spawners: float, capacity: float, level: str) -> float:
    eggs = spawners * eggs_per_spawner(v)
    threshold = 0.0 if level == "none" else v["depensation.threshold"] * eggs_per_spawner(v)
    survival = v["reproduction.average_survival_pct"] / 100
    if v["reproduction.curve"] == "beverton_holt":
        most = v["reproduction.max_survival_pct"] / 100
        survival = beverton_holt_survival(max(eggs, threshold), most, capacity)
    return float(
        eggs * survival * depensation_factor(eggs, DEPENSATION_LEVELS.index(level), threshold)
    )


def _habitat(v: Values) -> float:
    return float(v["reproduction.capacity"] * v["habitat.condition_pct"] / 100)


def recruits_per_spawner(v: Values) -> float:
    """Spawners per spawner in empty habitat, before depensation."""
    survival = v["reproduction.average_survival_pct"]
    if v["reproduction.curve"] == "beverton_holt":
        survival = v["reproduction.max_survival_pct"] if _habitat(v) > 0 else 0
    return float(eggs_per_spawner(v) * survival / 100 * spawners_per_parr(v))


def equilibrium(v: Values) -> float | None:
    """The largest number of spawners that replaces itself; None if growth has no limit."""
    growth = recruits_per_spawner(v)
    if growth <= 1:
        return 0.0
    if v["reproduction.curve"] != "beverton_holt":
        return None
    filled, trout = 1 - 1 / growth, v["competition.trout_parr"]
    taken = v["reproduction.capacity"] * v["competition.strength_pct"] / 100 if trout else 0.0
    parr = _habitat(v) * filled
    if taken and taken * parr < trout * trout:  # too few parr to displace all the trout
        left = _habitat(v) - taken
        parr = filled * left / (1 - filled * (taken / trout) ** 2) if left > 0 else 0.0
    spawners = parr * spawners_per_parr(v)
    depensed = v["depensation.level"] != "none" and spawners < v["depensation.threshold"]
    return 0.0 if depensed else spawners
