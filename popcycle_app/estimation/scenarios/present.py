"""From the last brood that was fitted to the present: the broods that a scenario starts with."""

from typing import NamedTuple

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.estimation.fitting.averaged import SLOW_AUTOCORRELATION, AveragedDraws
from popcycle_app.estimation.fitting.observations import Observations
from popcycle_app.estimation.reconstruction.broods import Broods
from popcycle_app.models.stock_recruit.rows import PRIOR_YEARS

_YOUNGEST, _NEARLY_ALL = 2, 0.9  # an age; and the share of a run's ages that must be known
_FEWEST_YEARS, _RECENT_YEARS, _PAST_YEARS = 5, 10, 30
# A count tells of its run as Student's t, this many times as wide as past counts lay about theirs.
_DEGREES, _WIDER, _LEAST_SD = 4, 1.5, 0.2


class Present(NamedTuple):
    draws: AveragedDraws  # whose `slow` is now that of the last year's brood
    residuals: Array  # [prior brood, draw], the oldest first


def last_counted(broods: Broods) -> int:
    return int(np.flatnonzero(np.isfinite(broods.spawners))[-1])


def prior_spawners(broods: Broods) -> Array:
    """The last six years', the latest first, with NaN for a gap."""
    return np.append(broods.spawners[last_counted(broods) :: -1], [np.nan] * 6)[:6]


def known_recruits(broods: Broods) -> Array:
    known = (broods.recruits > 0) & ~broods.estimated & ~broods.counts.flagged
    return np.where(known, broods.recruits, np.nan)


def runs_of(recruits: Array, age_pct: Array) -> Array:
    """By [..., return year]. A year is NaN unless nearly all of its broods' recruits are known."""
    fish, known = np.zeros(recruits.shape), np.zeros(recruits.shape)
    for age, share in enumerate(age_pct / age_pct.sum(), _YOUNGEST):
        parents = recruits[..., : max(recruits.shape[-1] - age, 0)]
        fish[..., age:] += share * np.nan_to_num(parents)
        known[..., age:] += share * np.isfinite(parents)
    return fish / np.where(known >= _NEARLY_ALL, known, np.nan)


def _log_shares(fish: Array, runs: Array) -> Array:
    """ln(fish / run), in the recent years that have both."""
    both = np.flatnonzero((fish > 0) & (runs > 0))
    both = both[both > both.max(initial=0) - _PAST_YEARS]
    return np.asarray(np.log(fish[both] / runs[both]))


def _fitted_recruits(broods: Broods, data: Observations) -> Array:
    return np.where(data.broods, broods.recruits, np.nan)


def escapement_sd(broods: Broods, data: Observations, age_pct: Array) -> float | None:
    """Of ln(natural-origin spawners / run). None if too few years have both."""
    past = _log_shares(
        broods.counts.natural_spawners(), runs_of(_fitted_recruits(broods, data), age_pct)
    )
    return float(past.std(ddof=1)) if len(past) >= _FEWEST_YEARS else None


def _weights(broods: Broods, known: Array, recruits: Array, age_pct: Array) -> Array:
    """The latest counts are partly of broods that are still returning, and so tell of them."""
    fish, known_runs = broods.counts.natural_spawners(), runs_of(known, age_pct)
    drawn_runs = runs_of(recruits, age_pct)
    telling = (fish > 0) & np.isnan(known_runs) & (drawn_runs[0] > 0) & ~broods.counts.flagged
    telling[: max(last_counted(broods) + 1 - PRIOR_YEARS, 0)] = False
    before_fishing = fish / np.maximum(1 - broods.counts.harvest_rates(), 0.01)
    if (before_fishing[telling] > 0).all() and (
        before_fishing * known_runs > 0
    ).sum() >= _FEWEST_YEARS:
        fish = before_fishing  # so that a change in harvest is not taken for one in productivity
    if len(past := _log_shares(fish, known_runs)) < _FEWEST_YEARS:
        return np.ones(len(recruits))
    misses = np.log(fish[telling] / drawn_runs[:, telling]) - past[-_RECENT_YEARS:].mean()
    t = misses / (_WIDER * max(past.std(ddof=1), _LEAST_SD))
    logs = -(_DEGREES + 1) / 2 * np.log1p(t * t / _DEGREES).sum(axis=1)
    return np.asarray(np.exp(logs - logs.max()))


def _stepped(state: Array, rho: Array | float, variance: Array, rng: np.random.Generator) -> Array:
    return rho * state + np.sqrt(variance * (1 - rho**2)) * rng.standard_normal(len(state))


def up_to_the_present(
    draws: AveragedDraws,
    data: Observations,
    broods: Broods,
    age_pct: Array,
    kept: int,
    rng: np.random.Generator,
) -> Present:
    """A brood that was fitted keeps its own recruits, and the others' residuals step on."""
    last, fitted = last_counted(broods), np.flatnonzero(data.broods)[-1]
    known = _fitted_recruits(broods, data)
    prior = np.nan_to_num(each := prior_spawners(broods), nan=float(np.nanmean(each)))
    fast, slow, count = draws.fast, draws.slow, len(draws.k)
    recruits, residuals = np.tile(known, (count, 1)), np.zeros((PRIOR_YEARS, count))
    for brood in range(min(fitted + 1, last + 1 - PRIOR_YEARS), last + 1):
        if brood > fitted:
            fast = _stepped(fast, draws.rho, draws.variance, rng)
            slow = _stepped(slow, SLOW_AUTOCORRELATION, draws.slow_variance, rng)
        if (ago := last - brood) >= PRIOR_YEARS:
            continue
        # These are the spawners that the scenario gives this brood.
        spawners, residual = prior[min(ago, len(prior) - 1)], fast + slow
        if brood >= 0 and spawners > 0:
            log_median = np.log(spawners) + draws.log_growth(spawners)
            residual = np.log(known[brood]) - log_median if known[brood] > 0 else residual
            if broods.spawners[brood] > 0:
                recruits[:, brood] = np.exp(np.clip(log_median + residual, -200, 200))
        residuals[-1 - ago] = residual
    weights = _weights(broods, known, recruits, age_pct)
    order = draws.log_a.argsort(kind="stable")  # evenly spaced picks then follow productivity
    places = np.searchsorted(
        weights[order].cumsum() / weights.sum(), (np.arange(kept) + 0.5) / kept
    )
    picks = rng.permutation(order[places])  # a short run takes only the first
    now = draws._replace(fast=fast, slow=slow)
    return Present(AveragedDraws(*(each[picks] for each in now)), residuals[:, picks])
