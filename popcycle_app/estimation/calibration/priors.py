"""The ranges that a calibration starts from: the scenario's own, and wide ones for the rest."""

import math
from typing import Any

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.models.calibrated import NOT_CALIBRATED
from popcycle_app.models.life_cycle.inputs.schema import SCHEMA
from popcycle_app.models.life_cycle.inputs.species import SPECIES
from popcycle_app.scenario.inputs import Values
from popcycle_app.scenario.ranges import PLAIN, RANGE, Z90, distribution_of
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.scenario.schedules import SECTION

FRESHWATER_CV, OCEAN_SURVIVAL = "reproduction.cv_pct", "ocean.survival_pct"
IN_FRESH_WATER = (
    "reproduction.max_survival_pct", "reproduction.average_survival_pct", "reproduction.capacity",
    FRESHWATER_CV,
)  # fmt: skip
OCEAN_VARIATION = ("ocean.cv_pct", "ocean.autocorrelation")
# Times the mean count of smolts, and times the largest. A river that is barely seeded shows little
# of its capacity, so a narrower range misses it in young reintroductions.
_CAPACITY = (0.1, 40)
# Of standard deviations of logarithms, but for the autocorrelation.
_SMOLTS_SD, _OCEAN_SD, _COUNTING_SD = (0.2, 0.9), (0.3, 1.1), (0.1, 0.4)
_AUTOCORRELATION = (-0.04, 0.375, 0.79)


def figures(value: float, count: int = 4) -> float:
    return float(f"{value:.{count}g}")


def moving(v: Values, key: str, value: float) -> dict[str, Any]:
    """The changes that give an input a new base value, and move any schedule along with it."""
    if not (pairs := v.get(SECTION + key)) or value == v[key]:
        return {key: value}
    item: Any = SCHEMA.by_key[key]
    spread = distribution_of(item, value, tuple(sorted((v[key], value))))
    shift = spread.on_scale(value) - spread.on_scale(v[key])
    moved = [(year, figures(spread.shifted(number, shift), 8)) for year, number in pairs]
    return {key: value, SECTION + key: moved}


def uncalibrated(scenario: Scenario) -> Scenario:
    """With the values and ranges that it had before. A range that was given since then stays."""
    v, changes = scenario.values, dict[str, Any](NOT_CALIBRATED)
    for key, (value, *ends) in zip(v["calibration.inputs"], v["calibration.priors"], strict=True):
        if not v[RANGE + key]:
            changes |= {**moving(v, key, value), RANGE + key: ends}
    if v["calibration.jacks_pct"] and not v["ages.ocean_age_pct"][0]:
        (jacks,), (_, *older) = v["calibration.jacks_pct"], v["ages.ocean_age_pct"]
        changes["ages.ocean_age_pct"] = [jacks, *(figures(x * (1 - jacks / 100), 6) for x in older)]
    return scenario.replace(changes)


def counting_error(z: Array) -> Array:
    """The standard deviation of its logarithm, at these standard normal draws from its prior."""
    low, high = np.log(_COUNTING_SD)
    return np.asarray(np.exp((low + high) / 2 + z * (high - low) / 2 / Z90))


def about_the_middle(key: str, low: float, high: float) -> tuple[float, float, float]:
    item: Any = SCHEMA.by_key[key]
    spread = distribution_of(item, low, (low, high))
    middle = spread.value_at(Z90 / 2, low) if spread.scale != PLAIN else (low + high) / 2
    return figures(low, 3), figures(middle, 3), figures(high, 3)


def _as_cvs(deviations: tuple[float, float]) -> tuple[float, ...]:
    low, high = deviations
    spreads = low, math.sqrt(low * high), high
    return tuple(figures(100 * math.sqrt(math.expm1(sd**2)), 3) for sd in spreads)


def wide_ranges(v: Values, parr_seen: Array) -> dict[str, tuple[float, ...]]:
    """The low end, median and high end. Without a species, they take in every one's."""
    each = [SPECIES[k] for k in SPECIES if k == v["monitoring.species"]] or [*SPECIES.values()]

    def widest(name: str) -> Array:
        ends = np.array([getattr(species, name) for species in each])
        return np.array([ends.min(), ends.max()])

    to_parr = widest("egg_to_smolt_pct") * 100 / max(v["freshwater.parr_to_smolt_pct"], 1e-6)
    ends = {OCEAN_SURVIVAL: widest("ocean_survival_pct")}
    if v["reproduction.curve"] == "beverton_holt":
        ends["reproduction.max_survival_pct"] = np.minimum(to_parr, (50, 95))
        seen = np.array([parr_seen.mean(), parr_seen.max()])
        ends["reproduction.capacity"] = np.clip(_CAPACITY * seen, 1, (1e10, 1e11))
    else:  # an average is below the maximum, by an amount that is not known
        ends["reproduction.average_survival_pct"] = np.minimum(to_parr / (4, 1), (50, 95))
    return {key: about_the_middle(key, *both) for key, both in ends.items()} | {
        FRESHWATER_CV: _as_cvs(_SMOLTS_SD),
        OCEAN_VARIATION[0]: _as_cvs(_OCEAN_SD),
        OCEAN_VARIATION[1]: _AUTOCORRELATION,
    }


def with_priors(scenario: Scenario, parr_seen: Array, *, has_returns: bool) -> Scenario:
    """With no returns to go by, ocean survival stays about the scenario's own value."""
    v, changes = scenario.values, dict[str, Any]({"ocean.variation": "lognormal"})
    for key, (low, median, high) in wide_ranges(v, parr_seen).items():
        if key == OCEAN_SURVIVAL and not has_returns and 0 < v[key] < 100:
            low, median, high = min(low, v[key] / 2), v[key], max(high, min(2 * v[key], 100))
        if not v[RANGE + key]:
            changes |= {**moving(v, key, median), RANGE + key: (low, high)}
    return scenario.replace(changes)
