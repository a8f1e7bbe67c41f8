"""When a table's smolts return, and what the fisheries leave of them."""

import math
from dataclasses import replace
from enum import Enum

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.estimation.reconstruction.broods import Broods
from popcycle_app.estimation.reconstruction.settings import SmoltSettings
from popcycle_app.models.life_cycle.inputs.species import SPECIES, Species, species_named
from popcycle_app.scenario.inputs import AUTO

FEWEST = 4
ALL_ACCOUNTED_FOR = 0.85
_TOLD_APART_BY_AGE = ("spring_chinook", "fall_chinook", "coho", "steelhead")


class SpeciesSource(Enum):
    CHOSEN = "Chosen by you"
    NAMED = "From the table's name"
    FITTED = "Assumed: its ages fit the counts best"
    UNKNOWN = "Not known"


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


def species_of(
    settings: SmoltSettings, broods: Broods, survival: Array | None
) -> tuple[str, Species, SpeciesSource]:
    """Its key, its fecundity and ages, and how it was chosen."""

    spawners = natural_spawners(broods)
    before_fishing = spawners / escaping_harvest(broods.counts.harvest_rates(), 0, 0)

    def deviations(errors: Array) -> float:
        known = errors[np.isfinite(errors)]
        return float(known.var(ddof=1)) if len(known) >= FEWEST else math.inf

    def misfit(key: str) -> float:
        """The survival may or may not include the harvest."""
        adults = broods.recruits * (1 if survival is None else survival)
        due = by_return_year(adults, SPECIES[key])
        return min(deviations(np.log(fish / due)) for fish in (spawners, before_fishing))

    key, source = settings.species, SpeciesSource.CHOSEN
    if key == AUTO and len(named := species_named(settings.stock_name)) == 1:
        key, source = named[0], SpeciesSource.NAMED
    elif key == AUTO:
        key = min(named or _TOLD_APART_BY_AGE, key=misfit)
        source = SpeciesSource.FITTED if misfit(key) < math.inf else SpeciesSource.UNKNOWN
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


def share_that_spawned(broods: Broods, adults: Array) -> float:
    """The share of these adults, by return year, that were later counted as spawners."""
    spawners = natural_spawners(broods)
    both = np.isfinite(spawners) & np.isfinite(adults)
    return float(spawners[both].sum() / adults[both].sum()) if both.sum() >= FEWEST else math.nan


def survival_span(settings: SmoltSettings, reaching: float, fished: float) -> tuple[str, str]:
    """If smolts x survival already match the later spawners, that survival includes the harvest."""
    if settings.survival_span != AUTO:
        return settings.survival_span, "Chosen by you"
    if math.isnan(reaching):
        return "before_fishing", "Assumed"
    least = ALL_ACCOUNTED_FOR if math.isnan(fished) else 1 - fished / 2
    why = f"Later spawners are {reaching:.0%} of smolts times survival"
    return "spawners" if reaching > least else "before_fishing", why


def brood_escaping(rates: Array, species: Species, usual_rate: float) -> Array:
    shares = enumerate(total_ages(species))
    return np.asarray(
        sum(share * escaping_harvest(rates, age, usual_rate) for age, share in shares)
    )


def with_harvest_put_back(settings: SmoltSettings, broods: Broods) -> Broods:
    """Recruits from a table's smolts and survival, if that survival is measured to spawners."""
    rates, survival = broods.counts.harvest_rates(), broods.counts.by_role.get("smolt_survival")
    if survival is None or settings.survival_pct or not (rates > 0).any():
        return broods
    as_smolts, fished = replace(broods, recruits=broods.counts.by_role["smolts"]), np.nanmean(rates)
    species = species_of(settings, as_smolts, survival)[1]
    reaching = share_that_spawned(as_smolts, by_return_year(broods.recruits, species))
    span, why = survival_span(settings, reaching, float(fished))
    if span != "spawners":
        return broods
    method = (
        "Recruits are smolts times the table's smolt-to-adult survival, with the harvest put back. "
        f"That survival is taken to be measured to spawners ({why[0].lower()}{why[1:]})."
    )
    escaping = brood_escaping(rates, species, float(fished))
    recruits = broods.recruits / np.where(escaping > 0, escaping, np.nan)
    return replace(broods, recruits=recruits, method=method)
