"""This year's releases, survivals and harvest rates, with their random variation."""

import math
from typing import Any, NamedTuple

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.engine.draws import Stream, branch, fill_normal, fill_uniform
from popcycle_app.engine.jit import Record, step
from popcycle_app.engine.parameters import CEILING
from popcycle_app.engine.scores import fill, multiply
from popcycle_app.engine.vector_math import exp

_UNSPECIALIZED: list[Any] = list(np.arange(16))  # for each plain int, numba would compile again
# Each source of variation has its own random stream. Renumbering would change users' results.
(
    ADULT_RELEASE, EGG_RELEASE, SMOLT_RELEASE, PARR_TO_SMOLT, SMOLT_PASSAGE, MAINSTEM, PER_DAM,
    ADULT_PASSAGE, PRESPAWN, OCEAN_HARVEST, LOWER_RIVER, OCEAN_SURVIVAL, BAD_REARING, BAD_OCEAN,
    BAD_PRESPAWN, DEMOGRAPHIC,
) = _UNSPECIALIZED  # fmt: skip


class Draws(NamedTuple):
    """Which random draws a step takes."""

    stream: Stream  # of the seed, for this block of iterations
    t: int  # the year
    n: int  # iterations
    vary: bool  # False in a deterministic run, and in the prior years
    population: int


_SHARED = (OCEAN_HARVEST, LOWER_RIVER, OCEAN_SURVIVAL, BAD_OCEAN)  # by every population


@step
def _draw(p: Record, source: int, draws: Draws, rates: Record) -> None:
    """Puts a standard normal draw for each iteration in `rates.draw`.

    Later populations mix the first's draw with one that they share and one of their own, which
    gives any two of them the same correlation and leaves the first as it would be alone.
    """
    stream, t, n, population = draws.stream, draws.t, draws.n, draws.population
    this_year, rho = branch(stream, source, t), p.basin_correlation
    fill_normal(rates.draw[:n], this_year)
    if population > 0 and source not in _SHARED:
        multiply(rates.draw[:n], rho)
        for whose, share in ((0, rho * (1 - rho)), (population, 1 - rho)):
            fill_normal(rates.other_draw[:n], branch(this_year, whose, 0))
            for i in range(n):
                rates.draw[i] += math.sqrt(share) * rates.other_draw[i]


@step
def _vary(
    p: Record, rate: Array, mean: float, cv: float, source: int, draws: Draws, rates: Record
) -> None:
    """Normal about its mean, and held to its range."""
    n, vary = draws.n, draws.vary
    if vary and mean * cv > 0:
        _draw(p, source, draws, rates)
        z, most = rates.draw, CEILING if source <= SMOLT_RELEASE else 1.0
        for i in range(n):
            rate[i] = min(max(mean * (1 + cv * z[i]), 0.0), most)
    else:
        fill(rate[:n], mean)


@step
def _ocean_survival(p: Record, series: Array, draws: Draws, rates: Record) -> None:
    stream, t, n, vary = draws.stream, draws.t, draws.n, draws.vary
    mean, survival, state = p.ocean_survival, rates.ocean_survival, rates.ocean_state
    if vary and p.ocean_variation.autocorrelated:  # `series` is already divided by its mean
        steps = (t - 1) % len(series)
        if steps == 0:
            fill_uniform(state[:n], branch(stream, OCEAN_SURVIVAL, t))
        for i in range(n):
            place = int(state[i] * len(series)) + steps
            survival[i] = min(mean * series[place - len(series) * (place >= len(series))], 1.0)
    elif vary and p.ocean_variation.lognormal:
        sigma, rho = math.sqrt(math.log(1 + p.ocean_cv**2)), p.ocean_autocorrelation * (t > 1)
        _draw(p, OCEAN_SURVIVAL, draws, rates)
        z, fresh = rates.draw, math.sqrt(1 - rho * rho)
        for i in range(n):
            state[i] = rho * state[i] + fresh * z[i]
            survival[i] = min(mean * exp(sigma * state[i] - sigma * sigma / 2), 1.0)
    else:
        cv = p.ocean_cv if p.ocean_variation.normal else 0.0
        _vary(p, survival, mean, cv, OCEAN_SURVIVAL, draws, rates)


@step
def _bad_years(
    p: Record,
    survival: Array,
    chance: float,
    loss: float,
    below: float,
    source: int,
    draws: Draws,
    rates: Record,
) -> None:
    """A year is bad when its draw is `below`. A deterministic year takes the average loss."""
    n, vary = draws.n, draws.vary
    if chance * loss > 0:
        _draw(p, source, draws, rates)
        for i in range(n):
            survival[i] *= 1 - loss * ((rates.draw[i] < below) if vary else chance)


@step
def set_rates(p: Record, series: Array, draws: Draws, r: Record) -> None:
    for rate, mean, cv, source in (
        (r.adults_released, p.releases_adults, p.releases_adult_cv, ADULT_RELEASE),
        (r.eggs_released, p.releases_eggs, p.releases_egg_cv, EGG_RELEASE),
        (r.smolts_released, p.releases_smolts, p.releases_smolt_cv, SMOLT_RELEASE),
        (r.parr_to_smolt, p.freshwater_parr_to_smolt, p.freshwater_parr_to_smolt_cv, PARR_TO_SMOLT),
        (r.smolt_passage, p.freshwater_smolt_passage, p.freshwater_smolt_passage_cv, SMOLT_PASSAGE),
        (r.mainstem, p.freshwater_smolt_mainstem, p.freshwater_smolt_mainstem_cv, MAINSTEM),
        (r.per_dam, p.freshwater_per_dam, p.freshwater_per_dam_cv, PER_DAM),
        (r.adult_passage, p.freshwater_adult_passage, p.freshwater_adult_passage_cv, ADULT_PASSAGE),
        (r.prespawn, p.freshwater_prespawn, p.freshwater_prespawn_cv, PRESPAWN),
        (r.ocean_harvest, p.harvest_ocean, p.harvest_ocean_cv, OCEAN_HARVEST),
        (r.lower_river_harvest, p.harvest_lower_river, p.harvest_lower_river_cv, LOWER_RIVER),
    ):
        _vary(p, rate, mean, cv, source, draws, r)
    _ocean_survival(p, series, draws, r)
    fill(r.rearing_factor[: draws.n], 1.0)
    for survival, source, chance, loss, below in (
        (r.rearing_factor, BAD_REARING,
         p.bad_years_parr_chance, p.bad_years_parr_loss, p.bad_years_parr_below),
        (r.ocean_survival, BAD_OCEAN,
         p.bad_years_ocean_chance, p.bad_years_ocean_loss, p.bad_years_ocean_below),
        (r.prespawn, BAD_PRESPAWN,
         p.bad_years_prespawn_chance, p.bad_years_prespawn_loss, p.bad_years_prespawn_below),
    ):  # fmt: skip
        _bad_years(p, survival, chance, loss, below, source, draws, r)
