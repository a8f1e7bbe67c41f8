"""Biological benchmarks of a fitted curve, with their intervals and yield profiles."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.estimation.fitting.draws import draw_parameters
from popcycle_app.estimation.fitting.fit import Fit, Interval
from popcycle_app.models import curves

NAMES = {
    "msy_spawners": "Spawners at MSY, Smsy",
    "msy_rate_pct": "Harvest rate at MSY, Umsy (%)",
    "generation_spawners": "Spawners that reach Smsy in a generation, Sgen",
    "equilibrium": "Equilibrium, Seq",
    "most_recruits_spawners": "Spawners that give the most recruits, Smax",
}
BASES = {"median": "without bias correction", "mean": "with lognormal bias correction"}
_NEED_HARVEST = ("msy_spawners", "msy_rate_pct", "generation_spawners")


def on_basis(curve: str, a: Array, b: Array, variance: Array, basis: str) -> tuple[Array, Array]:
    """The mean curve is the fitted, median one times exp(variance / 2)."""
    lift = np.exp(np.minimum(variance / 2, 50)) if basis == "mean" else 1.0
    return a * lift, b * (1 if curve == "ricker" else lift)


@np.errstate(all="ignore")
def benchmarks_of(curve: str, a: Array, b: Array) -> dict[str, Array]:
    """With no surplus, MSY and the equilibrium are 0. NaN is a benchmark that does not exist."""
    from scipy.special import lambertw

    grows, none = a > 1, np.full(len(a), np.nan)
    smsy, rate = curves.at_msy(curve, a, b)
    if curve == "ricker":
        sgen, settled, smax = -b * lambertw(-rate / a).real, b * np.log(a), b
    elif curve == "beverton_holt":
        sgen, settled, smax = smsy / (a * (1 - smsy / b)), b * (1 - 1 / a), none
    else:
        sgen, settled, smax = smsy / a, b, none
    values = smsy * grows, 100 * rate * grows, np.where(grows, sgen, np.nan), settled * grows, smax
    return {key: each + 0.0 for key, each in zip(NAMES, values, strict=True)}


class Benchmark(NamedTuple):
    value: float | None
    interval: Interval


@dataclass(frozen=True)
class Benchmarks:
    curve: str
    found: dict[str, Benchmark]
    a: Array  # draws, on the chosen basis
    b: Array
    are_medians: bool = False  # of the draws; otherwise they are of the best fit

    def as_record(self) -> dict[str, object]:
        intervals = {key: each.interval for key, each in self.found.items()}
        return {**{key: each.value for key, each in self.found.items()}, "intervals": intervals}

    @property
    def no_surplus(self) -> float:
        return float((self.a <= 1).mean()) if len(self.a) else 0.0


def _interval(draws: Array) -> Interval:
    known = draws[np.isfinite(draws)]
    low, high = np.quantile(known, [0.025, 0.975]).tolist() if len(known) else (None, None)
    return low, high


def fit_benchmarks(fit: Fit, wanted: Sequence[str] = ("median", "mean")) -> dict[str, Benchmarks]:
    """On each basis. A fit to escapement has no draws, and so no intervals."""
    curve, bases = fit.curve, dict[str, Benchmarks]()
    limited, drawn = curve != "density_independent", np.zeros((3, 0))
    if limited and fit.data.spread is None:
        draws = draw_parameters(curve, fit.data)
        drawn = np.array([*np.exp(np.clip([draws.log_a, draws.log_b], -200, 200)), draws.variance])
    withheld = {"before_harvest": (), "after_harvest": _NEED_HARVEST}.get(
        fit.data.counted, tuple(NAMES)
    )
    withheld = withheld if limited else tuple(NAMES)
    unknown = NAMES if fit.capacity is None else (_NEED_HARVEST if fit.productivity is None else ())
    for basis in wanted:
        best = np.array([[*fit.typical, fit.variance]]).T
        values = benchmarks_of(curve, *on_basis(curve, best[0], best[1], best[2], basis))
        a, b = on_basis(curve, drawn[0], drawn[1], drawn[2], basis)
        found = {
            key: Benchmark(None, (None, None))
            if key in withheld
            else Benchmark(
                None if key in unknown or np.isnan(values[key][0]) else float(values[key][0]),
                _interval(each),
            )
            for key, each in benchmarks_of(curve, a, b).items()
        }
        bases[basis] = Benchmarks(curve, found, a, b)
    return bases


def drawn_benchmarks(curve: str, a: Array, b: Array, variance: Array, basis: str) -> Benchmarks:
    """Sgen is of the draws that have a surplus, and is withheld if most have none."""
    a, b = on_basis(curve, a, b, variance, basis)
    found = {
        key: Benchmark(float(np.nanmedian(each)), _interval(each))
        if np.isfinite(each).mean() > 0.5
        else Benchmark(None, (None, None))
        for key, each in benchmarks_of(curve, a, b).items()
    }
    return Benchmarks(curve, found, a, b, are_medians=True)


def profiles_of(marks: Benchmarks, spawners: Array, share: float) -> dict[str, Array]:
    """At each escapement, the share of draws that give this share of the best yield or recruits."""
    curve, a, b = marks.curve, marks.a[:, None], marks.b[:, None]
    smsy = benchmarks_of(curve, marks.a, marks.b)["msy_spawners"][:, None]
    recruits = curves.recruits(curve, a, b, spawners)
    enough = recruits - spawners >= share * (curves.recruits(curve, a, b, smsy) - smsy)
    found = {
        "optimal_yield": (a > 1) & enough,
        "overfishing": (a <= 1) | ((spawners < smsy) & ~enough),
    }
    if curve == "ricker":
        found["optimal_recruitment"] = recruits >= share * a * b / math.e
    return {name: each.mean(axis=0) for name, each in found.items()}


def reliability(spawners: Array, cv_pct: float) -> float:
    """The share of the variation in ln(spawners) that is not counting error."""
    return float(1 - math.log1p((cv_pct / 100) ** 2) / np.log(spawners).var(ddof=1))
