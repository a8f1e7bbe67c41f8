"""Growth and extinction risk from counts alone."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from popcycle_app.common.errors import InputError
from popcycle_app.common.views import Array
from popcycle_app.estimation.draws import DRAWS, midpoints
from popcycle_app.estimation.walks import WalkingRegression
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.counts import Counts
from popcycle_app.tables.reading import read_counts

FEWEST_COUNTS, _SUMMED = 6, 4


class Diffusion(NamedTuple):
    """ln(count) drifts by `growth` a year, with this variance, from `start`."""

    growth: float
    process_variance: float
    start: float
    risk: float | None


@dataclass(frozen=True)
class Trend:
    counts: Counts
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


def risk_by(years: Array | int, growth: Array, variance: Array, distance: Array) -> Array:
    """Of ever falling `distance` on the log scale (Dennis et al. 1991)."""
    from scipy.special import log_ndtr, ndtr

    q = np.maximum(variance, 1e-12)
    spread, drift = np.sqrt(q * years), growth * years
    returning = -2 * growth * distance / q + log_ndtr((drift - distance) / spread)
    risk = ndtr((-distance - drift) / spread) + np.exp(np.minimum(returning, 0))
    return np.where(distance <= 0, 1.0, np.minimum(risk, 1))


def _diffusion(study: Scenario, growth: float, variance: float, start: float) -> Diffusion:
    distance = np.log(start / study["trend.threshold"])
    risk = float(risk_by(study["trend.years"], *np.array([growth, variance, distance])))
    return Diffusion(float(growth), float(variance), float(start), risk)


def _dennis(study: Scenario, years: Array, counts: Array) -> Diffusion:
    root = np.sqrt(np.diff(years))
    change = np.diff(np.log(counts)) / root
    growth = change @ root / (root @ root)
    variance = ((change - growth * root) ** 2).sum() / (len(root) - 1)
    return _diffusion(study, growth, variance, counts[-1])


def _running_sum(study: Scenario, spawners: Array) -> Diffusion | None:
    """Holmes (2001). None if too few runs of four years are complete."""
    sums = np.lib.stride_tricks.sliding_window_view(spawners, _SUMMED).sum(axis=1)
    logs, lags = np.log(np.where(sums > 0, sums, np.nan)), np.arange(1, _SUMMED + 1)
    changes = [(change := logs[lag:] - logs[:-lag])[np.isfinite(change)] for lag in lags]
    if min(map(len, changes)) < 3:
        return None
    variance = np.polyfit(lags, [change.var(ddof=1) for change in changes], 1)[0]
    found = _diffusion(study, changes[0].mean(), variance, sums[sums > 0][-1] / _SUMMED)
    return found if variance > 0 else found._replace(risk=None)


def _draws(model: WalkingRegression, last: Array, row: Array) -> tuple[Array, Array, Array]:
    """Of the growth, the process variance and the last year's ln(count)."""
    rng, walks = np.random.default_rng(1), model.at(midpoints(200))
    weight = np.exp(walks.log_likelihood - walks.log_likelihood.max())
    k = rng.choice(len(weight), DRAWS, p=weight / weight.sum())
    variance = walks.squares[k] / rng.chisquare(walks.degrees_of_freedom, DRAWS)
    scatter = np.einsum(
        "dtu,du->dt", np.linalg.cholesky(walks.inverse)[k], rng.standard_normal((DRAWS, 2))
    )
    scatter *= np.sqrt(variance)[:, None]
    level, walk_variance, sensitivity = (each[:, 0][k] for each in model.smoothed(walks, last, row))
    start = (
        level
        + (sensitivity * scatter).sum(axis=1)
        + np.sqrt(variance * walk_variance) * rng.standard_normal(DRAWS)
    )
    return walks.terms[k, 1] + scatter[:, 1], walks.w[k] * variance, start


def trend_of(study: Scenario, *, by_year: bool = True) -> Trend:
    counts = read_counts(study).in_fish()
    if study["trend.natural_only"] and not counts.gives_origin:
        raise InputError("needs a column that gives the hatchery share", "trend.natural_only")
    counts.notices.extend(counts.flag_notices())
    spawners = counts.by_role["spawners"] * (
        counts.natural_share() if study["trend.natural_only"] else 1
    )
    chosen = (counts.years >= study["trend.first_year"]) & (
        counts.years <= (study["trend.last_year"] or np.inf)
    )
    spawners = np.where(chosen & ~counts.flagged, spawners, np.nan)
    if (positive := spawners > 0).sum() < FEWEST_COUNTS:
        raise InputError(
            f"a trend needs {FEWEST_COUNTS} years with "
            f"{'natural-origin ' * study['trend.natural_only']}spawners above 0, and this table "
            f"has {positive.sum()}{' in the years chosen' * (not chosen.all())}"
            f"{' that it does not flag' * bool(counts.flagged.any())}"
        )
    first, last = np.flatnonzero(positive)[0], np.flatnonzero(np.isfinite(spawners))[-1]
    years, spawners = counts.years[first : last + 1], spawners[first : last + 1]
    known = spawners > 0
    rows = np.column_stack([np.ones(len(years)), years - years[0]])
    model = WalkingRegression(years[known], rows[known], np.log(spawners[known]))
    best = model.best()
    level, walk_variance, sensitivity = model.smoothed(best, years, rows)
    end = np.flatnonzero(known)[-1:]
    growth, variance, start = _draws(model, years[end], rows[end])
    distance, span = start - np.log(study["trend.threshold"]), study["trend.years"]
    shown = np.linspace(0, span, 21)[1:, None] if by_year else np.zeros((0, 1))
    return Trend(
        counts, years, spawners, np.exp(level[0]),
        model.standard_errors(best, walk_variance, sensitivity)[0],
        _diffusion(study, best.terms[0, 1], (best.w * best.variance)[0], np.exp(level[0, end[0]])),
        float(((1 - best.w) * best.variance)[0]),
        _running_sum(study, spawners),
        _dennis(study, years[known], spawners[known]),
        growth, risk_by(span, growth, variance, distance),
        risk_by(shown, growth, variance, distance).mean(axis=1),
    )  # fmt: skip


def geometric_mean(spawners: Array) -> float | None:
    """Of the counts there are. A count of 0 is taken as 1."""
    known = spawners[np.isfinite(spawners)]
    return float(np.exp(np.log(np.where(known > 0, known, 1)).mean())) if len(known) else None


def recent_spawners(study: Scenario, trend: Trend) -> float | None:
    return geometric_mean(trend.spawners[-study["trend.recent_years"] :])


def recent_hatchery_pct(study: Scenario, trend: Trend) -> float | None:
    counts = trend.counts
    if not counts.gives_origin:
        return None
    recent = np.isin(counts.years, trend.years[-study["trend.recent_years"] :])
    shares = 1 - counts.natural_share()[recent & np.isfinite(counts.natural_share())]
    return float(100 * shares.mean()) if len(shares) else None
