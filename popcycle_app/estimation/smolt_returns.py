"""When a table's smolts return, and what the fisheries leave of them."""

import math

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.estimation.broods import Broods
from popcycle_app.models.life_cycle.own_river import SPECIES, Species
from popcycle_app.scenario.inputs import AUTO
from popcycle_app.scenario.scenario import Scenario

FEWEST = 4


def total_ages(species: Species) -> Array:
    """Shares by age, from 0."""
    return np.convolve([0, *species.smolt_ages], species.years_at_sea) / 1e4


def by_return_year(by_brood: Array, species: Species) -> Array:
    """By return year. NaN until every brood that contributes is known."""
    shares, padded = total_ages(species), np.concatenate([np.full(9, np.nan), by_brood])
    return np.asarray(
        sum(s * padded[9 - age : len(padded) - age] for age, s in enumerate(shares) if s)
    )


def natural_spawners(broods: Broods) -> Array:
    return np.where(broods.spawners > 0, broods.counts.natural_spawners(), np.nan)


def escaping_harvest(rates: Array, later: int, otherwise: float) -> Array:
    """The share that the fisheries left, this many years after each of the table's."""
    years, known = np.arange(len(rates)) + later, np.flatnonzero(np.isfinite(rates))
    if not len(known):
        return np.full(len(rates), 1 - otherwise)
    return 1 - np.interp(years, known, rates[known])


def species_of(study: Scenario, broods: Broods, survival: Array | None) -> tuple[str, Species, str]:
    """Its key, its fecundity and ages, and how it was chosen."""

    spawners = natural_spawners(broods)
    before_fishing = spawners / escaping_harvest(broods.counts.harvest_rates(), 0, 0)

    def scatter(errors: Array) -> float:
        known = errors[np.isfinite(errors)]
        return float(known.var(ddof=1)) if len(known) >= FEWEST else math.inf

    def misfit(key: str) -> float:
        """The survival may or may not include the harvest."""
        adults = broods.recruits * (1 if survival is None else survival)
        due = by_return_year(adults, SPECIES[key])
        return min(scatter(np.log(fish / due)) for fish in (spawners, before_fishing))

    key, source = study["create.species"], "Chosen by you"
    if key == AUTO:
        name = f"{study['title']} {study['table.stock']}".lower()
        named = [each for each in SPECIES if each.rpartition("_")[2] in name]
        key, source = min(named or SPECIES, key=misfit), "Assumed: its ages fit the counts best"
        source = "From the table's name" if len(named) == 1 else source
    species = SPECIES[key]
    if broods.age_shares:  # the table's total ages, less the usual age of smolts
        in_river, at_sea = 1 + int(np.argmax(species.smolt_ages)), np.zeros(5)
        for age, share in broods.age_shares.items():
            at_sea[min(max(age - in_river, 0), 4)] += 100 * share
        ages = tuple(np.eye(4)[in_river - 1] * 100)
        species = species._replace(
            smolt_ages=ages, years_at_sea=tuple(at_sea.round(2)[: 4 + bool(at_sea[4])])
        )
    return key, species, source
