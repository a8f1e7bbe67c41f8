"""Made-up reintroductions, whose truth is known. They are simulated without PopCycle's model."""

from typing import Any, NamedTuple

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.models.life_cycle.inputs.schema import SCHEMA
from popcycle_app.models.life_cycle.inputs.species import SPECIES
from popcycle_app.scenario.scenario import Scenario

FIRST_YEAR, LATER_YEARS = 2001, 10
_ADULT_PASSAGE, _PRESPAWN, _HARVEST, _FITNESS = 0.9, 0.9, 0.2, 0.7
_AT_SEA = {"coho": {1: 1.0}, "spring_chinook": {1: 0.1, 2: 0.6, 3: 0.3}}  # all are yearling smolts


class Reintroduction(NamedTuple):
    scenario: Scenario  # with the counts attached, and no ranges
    truth: dict[str, float]  # by key
    later_spawners: Array


def _cv_pct(deviation: float) -> float:
    return float(100 * np.sqrt(np.expm1(deviation**2)))


def reintroduction(seed: int, years: int, *, collector: bool) -> Reintroduction:
    """Hatchery adults are hauled in every year, along with whatever natural fish return."""
    rng, species = np.random.default_rng([seed, years, collector]), [*_AT_SEA][seed % 2]

    def between(low: float, high: float) -> float:
        """Lognormal, with these 5th and 95th percentiles."""
        return float(np.sqrt(low * high) * (high / low) ** (rng.normal() / 3.29))

    typical, passage = SPECIES[species], 0.5 if collector else 1.0
    most = min(between(*typical.egg_to_smolt_pct), 60) / 100
    sar = min(between(*typical.ocean_survival_pct), 25) / 100
    capacity, released = between(20_000, 300_000), round(between(100, 1000))
    sm, s, tau = between(0.2, 0.9), between(0.3, 1.1), between(0.1, 0.4)
    rho, span = -0.2 + 1.15 * rng.beta(2, 2), years + LATER_YEARS
    smolts, returns = np.zeros(span + 2), np.zeros(span + 4)
    hauled, anomaly = np.zeros(span), rng.normal()
    for t in range(span):
        anomaly = rho * anomaly + np.sqrt(1 - rho**2) * rng.normal()
        survival = min(sar * np.exp(s * anomaly - s**2 / 2), 1)
        for at_sea, share in _AT_SEA[species].items():
            returns[t + at_sea] += smolts[t] * survival * share
        wild = returns[t] * (1 - _HARVEST) * _ADULT_PASSAGE
        hauled[t] = wild + released
        eggs = (wild + _FITNESS * released) * _PRESPAWN * typical.fecundity / 2
        smolts[t + 2] = (
            eggs * most / (1 + eggs * most / capacity) * np.exp(sm * rng.normal()) * passage
        )
    counted = returns[:years] * (1 - _HARVEST) * np.exp(tau * rng.normal(size=years) - tau**2 / 2)

    def rows(values: Array, start: int = 0) -> Any:
        return [(FIRST_YEAR + t, values[t]) for t in range(start, years)]

    scenario = SCHEMA.new({
        "setup.first_year": FIRST_YEAR, "setup.years": LATER_YEARS, "setup.seed": seed,
        "releases.adults": released, "releases.adult_years": span, "releases.smolts": 0,
        "releases.adult_fitness": _FITNESS, "reproduction.fecundity": typical.fecundity,
        "ages.smolt_age_pct": [0, 100, 0, 0],
        "ages.ocean_age_pct": [100 * _AT_SEA[species].get(k, 0) for k in range(4)],
        "freshwater.smolt_passage_pct": 100 * passage, "freshwater.prespawn_pct": 100 * _PRESPAWN,
        "freshwater.adult_passage_pct": 100 * _ADULT_PASSAGE, "harvest.ocean_pct": 100 * _HARVEST,
        "harvest.lower_river_pct": 0, "harvest.terminal_pct": 0, "monitoring.species": species,
        "monitoring.adults_at": "hauled", "monitoring.returns_at": "trap",
        "monitoring.smolts_at": "collected" if collector else "leaving",
        "monitoring.spawners": rows(hauled),
        "monitoring.hatchery_pct": rows(100 * released / hauled),
        "monitoring.smolts_by_year": rows(smolts.round()),
        "monitoring.returns": rows(counted.round()),
    })  # fmt: skip
    truth = {
        "reproduction.max_survival_pct": 100 * most, "reproduction.capacity": capacity,
        "reproduction.cv_pct": _cv_pct(sm), "ocean.survival_pct": 100 * sar,
        "ocean.cv_pct": _cv_pct(s), "ocean.autocorrelation": rho,
    }  # fmt: skip
    return Reintroduction(scenario, truth, hauled[years:] * _PRESPAWN)
