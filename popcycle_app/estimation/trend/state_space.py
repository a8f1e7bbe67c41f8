"""A trend in counts, by a state-space model that allows for counting error."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from popcycle_app.common.errors import InputError
from popcycle_app.common.views import Array
from popcycle_app.estimation.fitting.draws import DRAWS, midpoints
from popcycle_app.estimation.regression.random_walk import RandomWalkRegression
from popcycle_app.estimation.trend.diffusion import (
    Diffusion,
    TrendSettings,
    dennis,
    diffusion,
    risk_by,
    running_sum,
)
from popcycle_app.tables.counts.counts import Counts

FEWEST_COUNTS = 6
FAN_LEVELS, _FAN_YEARS = (5, 25, 50, 75, 95), 15


@dataclass(frozen=True)
class Trend:
    counts: Counts
    settings: TrendSettings
    years: Array
    spawners: Array  # NaN where missing
    smoothed: Array
    smoothed_error: Array  # of its logarithm
    state_space: Diffusion
    observation_variance: float
    running_sum: Diffusion | None
    dennis: Diffusion
    growth_draws: Array
    risk_draws: Array
    mean_risk_by_year: Array
    fan: Array  # [FAN_LEVELS, year ahead] of the counts to come


class _Draws(NamedTuple):
    growth: Array
    process_variance: Array
    counting_variance: Array
    start: Array  # the underlying ln(count) of the last year with fish


def _fan(draws: _Draws, ahead: Array) -> Array:
    """Each year's percentiles are found apart, so one normal draw serves all of the years."""
    z, years = np.random.default_rng(2).standard_normal(DRAWS), ahead[:, None]
    spread = np.sqrt(draws.process_variance * years + draws.counting_variance)
    logs = np.percentile(draws.start + draws.growth * years + spread * z, FAN_LEVELS, axis=1)
    return np.asarray(np.exp(np.minimum(logs, 100)))


def _draws(model: RandomWalkRegression, last: Array, row: Array) -> _Draws:
    rng, walks = np.random.default_rng(1), model.at(midpoints(200))
    weight = np.exp(walks.log_likelihood - walks.log_likelihood.max())
    k = rng.choice(len(weight), DRAWS, p=weight / weight.sum())
    variance = walks.squares[k] / rng.chisquare(walks.degrees_of_freedom, DRAWS)
    deviations = np.einsum(
        "dtu,du->dt", np.linalg.cholesky(walks.inverse)[k], rng.standard_normal((DRAWS, 2))
    )
    deviations *= np.sqrt(variance)[:, None]
    level, walk_variance, sensitivity = (each[:, 0][k] for each in model.smoothed(walks, last, row))
    start = (
        level
        + (sensitivity * deviations).sum(axis=1)
        + np.sqrt(variance * walk_variance) * rng.standard_normal(DRAWS)
    )
    growth, process = walks.terms[k, 1] + deviations[:, 1], walks.w[k] * variance
    return _Draws(growth, process, variance - process, start)


def estimate_trend(counts: Counts, settings: TrendSettings, *, by_year: bool = True) -> Trend:
    if settings.natural_only and not counts.gives_origin:
        raise InputError("needs a column that gives the hatchery share", "trend.natural_only")
    spawners = counts.by_role["spawners"] * (counts.natural_share() if settings.natural_only else 1)
    chosen = (counts.years >= settings.first_year) & (
        counts.years <= (settings.last_year or np.inf)
    )
    spawners = np.where(chosen & ~counts.flagged, spawners, np.nan)
    if (positive := spawners > 0).sum() < FEWEST_COUNTS:
        what = "natural-origin spawners" if settings.natural_only else "spawners"
        among = "" if chosen.all() else " in the years chosen"
        among += " that it does not flag" if counts.flagged.any() else ""
        raise InputError(
            f"a trend needs {FEWEST_COUNTS} years with {what} above 0, and this table has "
            f"{positive.sum()}{among}"
        )
    first, last = np.flatnonzero(positive)[0], np.flatnonzero(np.isfinite(spawners))[-1]
    years, spawners = counts.years[first : last + 1], spawners[first : last + 1]
    known = spawners > 0
    rows = np.column_stack([np.ones(len(years)), years - years[0]])
    model = RandomWalkRegression(years[known], rows[known], np.log(spawners[known]))
    best = model.best()
    level, walk_variance, sensitivity = model.smoothed(best, years, rows)
    end = np.flatnonzero(known)[-1:]
    growth, variance, _, start = draws = _draws(model, years[end], rows[end])
    ahead = years[-1] - years[end] + np.arange(1.0, _FAN_YEARS + 1)
    distance, span = start - np.log(settings.threshold), settings.years
    shown = np.linspace(0, span, 21)[1:, None] if by_year else np.zeros((0, 1))
    latest = np.exp(level[0, end[0]])
    return Trend(
        counts, settings, years, spawners, np.exp(level[0]),
        model.standard_errors(best, walk_variance, sensitivity)[0],
        diffusion(settings, best.terms[0, 1], (best.w * best.variance)[0], latest),
        float(((1 - best.w) * best.variance)[0]),
        running_sum(settings, spawners),
        dennis(settings, years[known], spawners[known]),
        growth, risk_by(span, growth, variance, distance),
        risk_by(shown, growth, variance, distance).mean(axis=1),
        _fan(draws, ahead) if by_year else np.zeros((len(FAN_LEVELS), 0)),
    )  # fmt: skip


def geometric_mean(spawners: Array) -> float | None:
    """Of the counts there are. A count of 0 is taken as 1."""
    known = spawners[np.isfinite(spawners)]
    return float(np.exp(np.log(np.where(known > 0, known, 1)).mean())) if len(known) else None


def recent_spawners(trend: Trend) -> float | None:
    return geometric_mean(trend.spawners[-trend.settings.recent_years :])


def recent_hatchery_pct(trend: Trend) -> float | None:
    counts = trend.counts
    if not counts.gives_origin:
        return None
    recent = np.isin(counts.years, trend.years[-trend.settings.recent_years :])
    shares = 1 - counts.natural_share()[recent & np.isfinite(counts.natural_share())]
    return float(100 * shares.mean()) if len(shares) else None
