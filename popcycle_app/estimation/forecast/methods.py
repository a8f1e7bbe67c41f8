"""Each way of forecasting one age, from what is known before its year.

y is that age's count in each past year, and x is the same brood's count a year earlier. x has one
more value than y: the one that the forecast is made from. A method that cannot be fitted gives NaN.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from popcycle_app.common.views import Array
from popcycle_app.estimation.regression.random_walk import RandomWalkRegression
from popcycle_app.tables.counts.runs import Runs, in_years

_YOUNGEST_MEAN_YEARS, _FEWEST = 5, 3


@dataclass(frozen=True)
class ForecastSettings:
    method: str  # the key of the one to report, or "best"
    latest: int  # how many broods to fit, or 0 for all
    mean_years: int
    first_years: int  # before the first hindcast, or 0 for half the table
    covariates: tuple[str, ...]
    lag: int
    completed_broods: bool
    network: bool
    center_interval: bool


class Needs(Enum):
    """What a method forecasts an age from, beyond that age's own past counts."""

    NOTHING = auto()
    SIBLINGS = auto()
    RELEASES = auto()
    LAST_YEAR = auto()


class Known(NamedTuple):
    y: Array
    x: Array
    covariates: Array  # [year, covariate], as long as x
    latest: int  # how many of the usable years to fit, or 0 for all

    def pairs(self, *, positive: bool = False) -> NDArray[np.intp]:
        """The places of the years to fit."""
        x, y = self.x[:-1], self.y
        usable = (x > 0) & (y > 0) if positive else np.isfinite(x + y)
        return np.flatnonzero(usable)[-self.latest :]


def recent_mean(y: Array, years: int) -> float:
    recent = y[np.isfinite(y)][-years:]
    return float(recent.mean()) if len(recent) else math.nan


def ratio(known: Known) -> float:
    k = known.pairs()
    total = known.x[k].sum()
    return (
        float(known.x[-1] * known.y[k].sum() / total) if len(k) >= _FEWEST and total else math.nan
    )


def sibling(known: Known) -> float:
    x, y = known.x[k := known.pairs()], known.y[k]
    return float(known.x[-1] * (x @ y) / (x @ x)) if len(k) >= _FEWEST and x.any() else math.nan


def _regression(x: Array, y: Array, now: Array) -> tuple[float, float]:
    """With an intercept: the prediction at `now`, and the mean squared residual."""
    known = np.isfinite(x).all(axis=1)
    x, y = x[known], y[known]
    if len(y) < _FEWEST + x.shape[1] or not np.ptp(x[:, 0]):
        return math.nan, math.nan
    center, spread = x.mean(axis=0), np.maximum(x.std(axis=0), 1e-100)
    slopes = np.linalg.lstsq((x - center) / spread, y - y.mean())[0] / spread
    residuals = y - y.mean() - (x - center) @ slopes
    return float(y.mean() + (now - center) @ slopes), float((residuals**2).mean())


def line(known: Known) -> float:
    return _regression(known.x[k := known.pairs(), None], known.y[k], known.x[-1:])[0]


def log_power(known: Known, *, to_the_mean: bool = True) -> float:
    k = known.pairs(positive=True)
    x = np.column_stack([np.log(np.where(known.x > 0, known.x, np.nan)), known.covariates])
    log, variance = _regression(x[k], np.log(known.y[k]), x[-1])
    return math.exp(min(log + variance / 2 * to_the_mean, 200)) if math.isfinite(log) else math.nan


def time_varying_intercept(known: Known) -> float:
    x, y = known.x[k := known.pairs()], known.y[k]
    if len(k) < 2 * _FEWEST or not np.ptp(x) or np.isnan(known.x[-1]):
        return math.nan
    model = RandomWalkRegression(k.astype(float), np.column_stack([np.ones(len(k)), x]), y)
    now, row = np.array([len(known.y)]), np.array([[1, known.x[-1]]])
    return float(model.smoothed(model.best(refinements=0), now, row)[0][0, 0])


def smoothing(known: Known) -> float:
    """With the weight that would have given the least squared error, a year ahead."""
    y = known.y[np.isfinite(known.y)][-known.latest :]
    if len(y) < _FEWEST:
        return math.nan
    weights = np.linspace(0.05, 1, 20)
    level, squares = np.full(20, y[0]), np.zeros(20)
    for count in y[1:]:
        squares += (miss := count - level) ** 2
        level += weights * miss
    return float(level[squares.argmin()])


def _younger(runs: Runs, column: int, *, pooled: bool) -> Array:
    """For each year and the next: its brood at the age before, or at all younger ages."""
    age, total = runs.ages[column], np.zeros(len(runs.years) + 1)
    younger = runs.ages[:column] if pooled else runs.ages[column - 1 : column]
    for other in younger:
        earlier = np.append(np.full(age - other, np.nan), runs.fish[:, runs.ages.index(other)])
        total += earlier[: len(total)]
    return total


class Method(NamedTuple):
    name: str
    needs: Needs
    forecast: Callable[[Known], float]
    pooled: bool = False


_BY_SIBLINGS = {
    "ratio": ("Sibling ratio", ratio),
    "sibling": ("Zero-intercept sibling regression", sibling),
    "line": ("Linear sibling regression", line),
    "log_power": ("Log-power sibling regression", log_power),
}
METHODS = {
    "recent_mean": Method(
        "Recent mean", Needs.NOTHING, lambda known: recent_mean(known.y, known.latest)
    ),
    **{key: Method(name, Needs.SIBLINGS, f) for key, (name, f) in _BY_SIBLINGS.items()},
    "drifting_line": Method(
        "Sibling regression with a time-varying intercept", Needs.SIBLINGS, time_varying_intercept
    ),
    **{
        f"pooled_{key}": Method(f"Pooled {name.lower()}", Needs.SIBLINGS, f, pooled=True)
        for key, (name, f) in _BY_SIBLINGS.items()
    },
    "return_rate": Method("Return rate", Needs.RELEASES, ratio),
    "smoothing": Method("Exponential smoothing", Needs.NOTHING, smoothing),
    "lagged": Method(
        "Regression on last year's count", Needs.LAST_YEAR, partial(log_power, to_the_mean=False)
    ),
}


def covariates_of(runs: Runs, settings: ForecastSettings) -> Array:
    """[year and the next, covariate], each from the chosen number of years before."""
    years = np.append(runs.years, runs.years[-1] + 1) - settings.lag
    columns = [in_years(runs.covariates[name], years) for name in settings.covariates]
    return np.array(columns).reshape(len(columns), len(years)).T


def _cause(method: Method, known: Known, brood: float) -> str:
    """Of a method's giving no forecast."""
    source = {
        Needs.SIBLINGS: f"the count of brood {brood:.0f} at a younger age",
        Needs.RELEASES: f"the release of brood {brood:.0f}",
        Needs.LAST_YEAR: "the last count",
    }.get(method.needs)
    if source and not known.x[-1] > 0:
        return f"{source} is {'0' if known.x[-1] == 0 else 'missing'}"
    if np.isnan(known.covariates[-1]).any():
        return "a covariate is missing for the year that the forecast needs"
    return "too few years have the counts that it needs, or those counts are all alike"


def by_age(key: str, runs: Runs, settings: ForecastSettings) -> tuple[Array, dict[int, str]]:
    """The next year's fish, and for each age at which the five-year mean stands in, the cause."""
    method, found, stood_in = METHODS[key], [], {}
    years = np.append(runs.years, runs.years[-1] + 1)
    covariates = (
        covariates_of(runs, settings) if key.endswith("log_power") else np.zeros((len(years), 0))
    )
    latest = settings.mean_years if key == "recent_mean" else settings.latest
    for column, age in enumerate(runs.ages):
        y = x = runs.fish[:, column]
        usual = recent_mean(y, _YOUNGEST_MEAN_YEARS)
        if method.needs == Needs.SIBLINGS and not column:
            found.append(usual)
            continue
        if method.needs == Needs.SIBLINGS:
            x = _younger(runs, column, pooled=method.pooled)
            if settings.completed_broods:
                y = np.where(runs.years - age < years[-1] - runs.ages[-1], y, np.nan)
        else:
            x = (
                in_years(runs.releases, years - age)
                if method.needs == Needs.RELEASES
                else np.append(np.nan, y)
            )
        fish = method.forecast(known := Known(y, x, covariates, latest))
        if math.isnan(fish):
            stood_in[age] = _cause(method, known, years[-1] - age)
        found.append(usual if math.isnan(fish) else max(fish, 0.0))
    return np.array(found), stood_in
