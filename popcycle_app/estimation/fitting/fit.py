"""A fitted spawner-recruit curve, with its intervals and reference points."""

import math
from dataclasses import dataclass

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.estimation.fitting import profiles
from popcycle_app.estimation.fitting.draws import draw_parameters
from popcycle_app.estimation.fitting.observations import Observations
from popcycle_app.estimation.fitting.profiles import Direction
from popcycle_app.estimation.fitting.search import (
    ProfileFits,
    bounded_exp,
    search,
    typical_parameters,
)
from popcycle_app.estimation.regression.ar1 import NO_SQUARES, autocorrelation
from popcycle_app.models import curves

ORDER = ("ricker", "beverton_holt", "hockey_stick", "density_independent")
SYMBOLS = {"productivity": "a", "capacity": "b"}
Interval = tuple[float | None, float | None]  # None: open
Profile = tuple[Array, Array]  # a parameter's values, and their support beside the best's
SOME_SUPPORT, GOOD_SUPPORT = 10, 4  # AIC differences (Burnham and Anderson 2002)


@dataclass(frozen=True, eq=False)
class Fit:
    curve: str
    data: Observations
    productivity: float | None  # None: the data do not determine it
    capacity: float | None
    coefficients: list[float]
    typical: tuple[float, float]  # a and b in an average year, finite even where undetermined
    residuals: Array
    sse: float
    variance: float
    autocorrelation: float | None  # fitted, or else that of the residuals
    intervals: dict[str, Interval]  # by productivity, capacity and covariate name
    open_ended: list[str]  # the parameters on which the data set no upper limit
    profiles: dict[str, Profile]

    @property
    def parameters(self) -> int:
        return 1 + (self.curve != "density_independent") + len(self.coefficients)

    @property
    def aic(self) -> float:
        n, counted = len(self.residuals), self.parameters + 1 + self.data.correlated
        return n * math.log(max(self.sse / n, NO_SQUARES)) + 2 * counted

    @property
    def undetermined(self) -> list[str]:
        lacking = ["productivity"] if self.productivity is None else []
        if self.capacity is None and self.curve != "density_independent":
            lacking.append("capacity")
        return lacking

    @property
    def formula(self) -> str:
        factors = [
            f" x {name}^c" if role == "power" else f" x exp(d {name})"
            for name, role in self.data.covariate_names
        ]
        return f"R = {curves.FORMULAS[self.curve]}{''.join(factors)}"

    def recruits(self, spawners: Array) -> Array:
        """In an average year."""
        return curves.recruits(self.curve, *self.typical, spawners)

    def covariate_effect(self) -> Array:
        """On the logarithm of each fitted brood's recruits, beside an average year."""
        return (self.data.covariates - self.data.center) @ np.array(self.coefficients)

    def reference_points(self) -> dict[str, float | None]:
        """In an average year. None where a parameter is undetermined, or the recruits unsuited."""
        a, b = self.typical
        if self.capacity is None or self.data.counted == "juveniles":
            return dict.fromkeys(("msy_spawners", "msy_rate_pct", "equilibrium"))
        spawners = curves.msy_spawners(self.curve, a, b)
        rate = 100 * (1 - spawners / self.recruits(np.array([spawners]))[0]) if spawners else 0.0
        known = self.productivity is not None and self.data.counted == "before_harvest"
        return {
            "msy_spawners": spawners if known else None,
            "msy_rate_pct": float(rate) if known else None,
            "equilibrium": curves.equilibrium(self.curve, a, b),
        }


def fit_curve(curve: str, data: Observations, *, centered: bool = False) -> Fit:
    whole, best = search(curve, data, 200)
    bent, terms = curve != "density_independent", best.terms.shape[1]
    degrees_of_freedom = len(data.observed) - terms - bent
    limit = max(float(best.sse[0]), NO_SQUARES) * profiles.cut_off(degrees_of_freedom)
    # A sharp bend lets a grow without limit, and a distant one b.
    ends = {"productivity": 0} if bent and curve != "ricker" else {}
    ends |= {"capacity": -1} if bent else {}
    open_ended = [name for name, end in ends.items() if whole.sse[end] <= limit]

    level = np.array([1.0, *data.center * (0 if centered else -1)])
    directions = {"productivity": (level, 0.0)}
    if bent:
        directions["capacity"] = (level * (curve != "ricker"), 1.0)
    values = {
        name: bounded_exp(float(best.along(*direction)[0][0]))
        for name, direction in directions.items()
        if name not in ends or best.log_bend[0] != whole.log_bend[ends[name]]
    }
    if data.correlated:
        intervals, shown = _from_draws(curve, data, directions)
    else:
        fine = profiles.finer_slices(curve, data, whole, best, limit) if bent else whole
        intervals, shown = _from_profiles(curve, data, directions, fine, limit, open_ended)
    residuals = best.residuals[0]
    return Fit(
        curve=curve,
        data=data,
        productivity=values.get("productivity"),
        capacity=values.get("capacity"),
        coefficients=best.terms[0, 1:].tolist(),
        typical=typical_parameters(curve, best),
        residuals=residuals,
        sse=float(best.sse[0]),
        variance=float(best.squares[0]) / degrees_of_freedom,
        autocorrelation=(
            float(best.rho[0]) if data.correlated else autocorrelation(data.years, residuals)
        ),
        intervals=intervals,
        open_ended=open_ended,
        profiles=shown,
    )


def _from_profiles(
    curve: str,
    data: Observations,
    directions: dict[str, Direction],
    fine: ProfileFits,
    limit: float,
    open_ended: list[str],
) -> tuple[dict[str, Interval], dict[str, Profile]]:
    intervals: dict[str, Interval] = {}
    shown, floor, count = {}, max(float(fine.sse.min()), NO_SQUARES), len(data.observed)
    for name, direction in directions.items():
        low, high = profiles.interval(fine, direction, limit)
        intervals[name] = (bounded_exp(low), None if name in open_ended else bounded_exp(high))
        top = low + 4 if name in open_ended else high
        margin = (top - low) / 2
        shown[name] = profiles.profile(fine, direction, low - margin, top + margin, floor, count)
        if name == "productivity" and curve == "hockey_stick":
            profiles.level_off(shown[name], fine, direction, floor, count)
    for weights, (name, _) in zip(
        np.eye(fine.terms.shape[1])[1:], data.covariate_names, strict=True
    ):
        intervals[name] = profiles.interval(fine, (weights, 0.0), limit)
    return intervals, shown


def _from_draws(
    curve: str, data: Observations, directions: dict[str, Direction]
) -> tuple[dict[str, Interval], dict[str, Profile]]:
    draws = draw_parameters(curve, data)
    intervals: dict[str, Interval] = {}
    shown = {}
    for name, (weights, _) in directions.items():
        logs = draws.log_a if name == "productivity" else draws.log_b
        logs = (logs + draws.coefficients @ weights[1:]).clip(-600, 600)
        first, low, high, last = np.quantile(logs, [0.002, 0.025, 0.975, 0.998])
        intervals[name] = (bounded_exp(low), bounded_exp(high))
        counts, edges = np.histogram(logs, 30, (first - 1e-6, last + 1e-6))
        shown[name] = np.exp((edges[1:] + edges[:-1]) / 2), counts / counts.max()
    for drawn, (name, _) in zip(draws.coefficients.T, data.covariate_names, strict=True):
        low, high = np.quantile(drawn, [0.025, 0.975]).tolist()
        intervals[name] = (low, high)
    return intervals, shown


def fit_all(data: Observations, *, centered: bool = False) -> list[Fit]:
    return [fit_curve(curve, data, centered=centered) for curve in ORDER]


def lowest_aic(fits: list[Fit]) -> Fit:
    """Among those that the data determine."""
    return min(fits, key=lambda fit: (bool(fit.undetermined), fit.aic))


def chosen_fit(fits: list[Fit], curve: str) -> Fit:
    """The named curve. The "best" is Ricker, unless another with a capacity is clearly better.

    The others often put Smsy far below every count, and density independence projects too high.
    """
    if curve != "best":
        return next(fit for fit in fits if fit.curve == curve)
    best = lowest_aic([fit for fit in fits if fit.curve != "density_independent"])
    ricker = chosen_fit(fits, "ricker")
    is_as_sure = best.undetermined or not ricker.undetermined
    return ricker if is_as_sure and ricker.aic - best.aic < GOOD_SUPPORT else best
