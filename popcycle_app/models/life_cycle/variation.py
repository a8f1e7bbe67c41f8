"""Each year's releases, survivals and harvest rates, indexed [source, iteration]."""

import math

from popcycle_app.common.views import Array
from popcycle_app.engine import scores
from popcycle_app.engine.draws import Stream, branch, fill_normal, fill_uniform
from popcycle_app.engine.jit import Record, step
from popcycle_app.engine.parameters import CEILING
from popcycle_app.engine.vector_math import exp
from popcycle_app.models.life_cycle.inputs import AUTOCORRELATED, NORMAL

# Sources of variation: each is a row of `rate` and has its own random stream.
(
    ADULT_RELEASE, EGG_RELEASE, SMOLT_RELEASE, PARR_TO_SMOLT, SMOLT_PASSAGE, MAINSTEM, PER_DAM,
    ADULT_PASSAGE, PRESPAWN, OCEAN_HARVEST, LOWER_RIVER, OCEAN_SURVIVAL, SOURCES,
) = range(13)  # fmt: skip


@step
def set_rates(p: Record, t: int, vary: bool, stream: Stream, rate: Array) -> None:
    """This year's releases and rates: normal about their means, and held to their ranges."""
    means_and_cvs = (
        (p.releases_adults * (1 <= t <= p.releases_adult_years), p.releases_adult_cv),
        (p.releases_eggs * (1 <= t <= p.releases_egg_years), p.releases_egg_cv),
        (p.releases_smolts * (1 <= t <= p.releases_smolt_years), p.releases_smolt_cv),
        (p.freshwater_parr_to_smolt, p.freshwater_parr_to_smolt_cv),
        (p.freshwater_smolt_passage, p.freshwater_smolt_passage_cv),
        (p.freshwater_smolt_mainstem, p.freshwater_smolt_mainstem_cv),
        (p.freshwater_per_dam, p.freshwater_per_dam_cv),
        (p.freshwater_adult_passage, p.freshwater_adult_passage_cv),
        (p.freshwater_prespawn, p.freshwater_prespawn_cv),
        (p.harvest_ocean, p.harvest_ocean_cv),
        (p.harvest_lower_river, p.harvest_lower_river_cv),
        (p.ocean_survival, p.ocean_cv * (p.ocean_variation == NORMAL)),
    )
    for source in range(SOURCES):
        mean, cv = means_and_cvs[source]
        values = rate[source]
        if vary and mean * cv > 0:
            most = CEILING if source <= SMOLT_RELEASE else 1.0
            fill_normal(values, branch(stream, source, t))
            for i in range(len(values)):
                values[i] = min(max(mean * (1 + cv * values[i]), 0.0), most)
        elif t <= 1 or (source <= SMOLT_RELEASE and (cv > 0 or values[0] != mean)):
            scores.fill(values, mean)  # otherwise last year's mean still stands


@step
def draw_ocean_survival(
    p: Record, t: int, series: Array, stream: Stream, start: Array, survival: Array
) -> None:
    mean, this_year = p.ocean_survival, branch(stream, OCEAN_SURVIVAL, t)
    if p.ocean_variation == AUTOCORRELATED:  # `series` is already divided by its mean
        steps = (t - 1) % len(series)
        if steps == 0:
            fill_uniform(start, this_year)
        for i in range(len(survival)):
            place = int(start[i] * len(series)) + steps
            survival[i] = min(mean * series[place - len(series) * (place >= len(series))], 1.0)
    else:
        sigma = math.sqrt(math.log(1 + p.ocean_cv**2))
        fill_normal(survival, this_year)
        for i in range(len(survival)):
            survival[i] = min(mean * exp(sigma * survival[i] - sigma * sigma / 2), 1.0)
