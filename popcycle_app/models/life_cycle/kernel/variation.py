"""This year's releases, survivals and harvest rates, with their random variation."""

import math
from typing import Any, NamedTuple

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.engine.counts import normal_quantile
from popcycle_app.engine.draws import Stream, branch, fill_normal, fill_uniform
from popcycle_app.engine.jit import Record, step
from popcycle_app.engine.parameters import CEILING
from popcycle_app.engine.scores import copy, fill
from popcycle_app.engine.vector_math import exp
from popcycle_app.models.life_cycle.inputs.yearly import PRIOR_YEARS
from popcycle_app.models.life_cycle.kernel.uncertainty import largest
from popcycle_app.models.life_cycle.kernel.warm_water import survive_warm_water

_UNSPECIALIZED: list[Any] = list(np.arange(18))  # for each plain int, numba would compile again
# Each source of variation has its own random stream. Renumbering would change users' results.
(
    ADULT_RELEASE, EGG_RELEASE, SMOLT_RELEASE, PARR_TO_SMOLT, SMOLT_PASSAGE, MAINSTEM, PER_DAM,
    ADULT_PASSAGE, PRESPAWN, OCEAN_HARVEST, LOWER_RIVER, OCEAN_SURVIVAL, BAD_REARING, BAD_OCEAN,
    BAD_PRESPAWN, DEMOGRAPHIC, REARING, TEMPERATURE,
) = _UNSPECIALIZED  # fmt: skip


class Draws(NamedTuple):
    """Which random draws a step takes."""

    stream: Stream  # of the seed, for this block of iterations
    t: int  # the year
    n: int  # iterations
    vary: bool  # False in a deterministic run, and in the prior years unless they vary too
    population: int


_SHARED = (OCEAN_HARVEST, LOWER_RIVER, OCEAN_SURVIVAL, BAD_OCEAN)  # by every population


@step
def _draw(p: Record, source: int, draws: Draws, rates: Record) -> None:
    """Puts a standard normal draw for each iteration in `rates.draw`.

    Later populations mix the first's draw with one that they share and one of their own, which
    gives any two of them the same correlation and leaves the first as it would be alone.
    """
    stream, t, n, population = draws.stream, draws.t, draws.n, draws.population
    this_year = branch(stream, source, t)
    fill_normal(rates.draw[:n], this_year)
    if population > 0 and source not in _SHARED:
        for i in range(n):
            rates.draw[i] *= p.basin_correlation[i]
        for whose, weight in ((0, rates.shared_weight), (population, rates.own_weight)):
            fill_normal(rates.other_draw[:n], branch(this_year, whose, 0))
            for i in range(n):
                rates.draw[i] += weight[i] * rates.other_draw[i]


@step
def _vary(
    p: Record, rate: Array, mean: Array, cv: Array, source: int, draws: Draws, rates: Record
) -> None:
    """Normal about its mean, and held to its range."""
    n, vary = draws.n, draws.vary
    if vary and largest(mean) * largest(cv) > 0:
        _draw(p, source, draws, rates)
        z, most = rates.draw, CEILING if source <= SMOLT_RELEASE else 1.0
        for i in range(n):
            rate[i] = min(max(mean[i] * (1 + cv[i] * z[i]), 0.0), most)
    else:
        copy(mean, rate[:n])


@step
def _ocean_survival(p: Record, series: Array, draws: Draws, rates: Record) -> None:
    stream, t, n, vary = draws.stream, draws.t, draws.n, draws.vary
    since_first = t - 1 + PRIOR_YEARS * int(p.setup_prior_broods_vary)
    mean, survival, state = p.ocean_survival, rates.ocean_survival, rates.ocean_state
    if vary and p.ocean_variation.autocorrelated:  # `series` is already divided by its mean
        steps = since_first % len(series)
        if steps == 0:
            fill_uniform(state[:n], branch(stream, OCEAN_SURVIVAL, t))
        for i in range(n):
            place = int(state[i] * len(series)) + steps
            survival[i] = min(mean[i] * series[place - len(series) * (place >= len(series))], 1.0)
    elif vary and p.ocean_variation.lognormal:
        _draw(p, OCEAN_SURVIVAL, draws, rates)
        z, sigma, rho = rates.draw, rates.ocean_sigma, p.ocean_autocorrelation
        for i in range(n):
            state[i] = rho[i] * state[i] + rates.ocean_fresh[i] * z[i] if since_first else z[i]
        for i in range(n):
            survival[i] = min(mean[i] * exp(sigma[i] * state[i] - sigma[i] * sigma[i] / 2), 1.0)
    elif p.ocean_variation.normal:
        _vary(p, survival, mean, p.ocean_cv, OCEAN_SURVIVAL, draws, rates)
    else:
        copy(mean, survival[:n])


@step
def _about_the_curve(p: Record, draws: Draws, rates: Record) -> None:
    if draws.vary and largest(p.reproduction_cv) > 0:
        _draw(p, REARING, draws, rates)
        for i in range(draws.n):
            rates.rearing_factor[i] = exp(rates.rearing_sigma[i] * rates.draw[i])
    else:
        fill(rates.rearing_factor[: draws.n], 1.0)


@step
def _warm_water(p: Record, draws: Draws, rates: Record) -> None:
    if draws.vary and largest(p.prespawn_temperature_sd_c) > 0:
        _draw(p, TEMPERATURE, draws, rates)
    else:
        fill(rates.draw[: draws.n], 0.0)
    survive_warm_water(p, draws.n, rates.draw, rates)


@step
def _bad_years(
    p: Record,
    survival: Array,
    chance: Array,
    loss: Array,
    below: Array,
    source: int,
    draws: Draws,
    rates: Record,
) -> None:
    """A year is bad when its draw is `below`. A deterministic year takes the average loss."""
    n, vary = draws.n, draws.vary
    if largest(chance) * largest(loss) > 0:
        _draw(p, source, draws, rates)
        for i in range(n):
            survival[i] *= 1 - loss[i] * ((rates.draw[i] < below[i]) if vary else chance[i])


@step
def prepare_variation(p: Record, n: int, r: Record) -> None:
    for i in range(n if p.ocean_variation.lognormal else 0):
        r.ocean_sigma[i] = math.sqrt(math.log(1 + p.ocean_cv[i] ** 2))
        r.ocean_fresh[i] = math.sqrt(1 - p.ocean_autocorrelation[i] * p.ocean_autocorrelation[i])
    for i in range(n if largest(p.reproduction_cv) > 0 else 0):
        r.rearing_sigma[i] = math.sqrt(math.log(1 + p.reproduction_cv[i] ** 2))
    for i in range(n):
        rho = p.basin_correlation[i]
        r.shared_weight[i], r.own_weight[i] = math.sqrt(rho * (1 - rho)), math.sqrt(1 - rho)
    for chance, below in (
        (p.bad_years_parr_chance, r.bad_parr_below),
        (p.bad_years_ocean_chance, r.bad_ocean_below),
        (p.bad_years_prespawn_chance, r.bad_prespawn_below),
    ):
        for i in range(n if largest(chance) > 0 else 0):
            is_as_before = i > 0 and chance[i] == chance[i - 1]
            below[i] = below[i - 1] if is_as_before else normal_quantile(chance[i])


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
    _about_the_curve(p, draws, r)
    if p.prespawn_model.temperature:
        _warm_water(p, draws, r)
    for survival, source, chance, loss, below in (
        (r.rearing_factor, BAD_REARING,
         p.bad_years_parr_chance, p.bad_years_parr_loss, r.bad_parr_below),
        (r.ocean_survival, BAD_OCEAN,
         p.bad_years_ocean_chance, p.bad_years_ocean_loss, r.bad_ocean_below),
        (r.prespawn, BAD_PRESPAWN,
         p.bad_years_prespawn_chance, p.bad_years_prespawn_loss, r.bad_prespawn_below),
    ):  # fmt: skip
        _bad_years(p, survival, chance, loss, below, source, draws, r)
