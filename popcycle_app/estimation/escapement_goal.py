"""A Bayesian escapement goal (Yuen and Sharma 2005)."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from popcycle_app.common.cautions import Caution
from popcycle_app.common.errors import InputError
from popcycle_app.common.numbers import brief, percent, rounded
from popcycle_app.common.views import INK, Array, Chart, Table, Trace, View
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.brood_tables import SMOLT_SURVIVAL
from popcycle_app.estimation.broods import Broods
from popcycle_app.estimation.cautions import is_autocorrelated, require_adults
from popcycle_app.estimation.draws import midpoints
from popcycle_app.estimation.fitting import GOOD_SUPPORT, fit_curve
from popcycle_app.estimation.observations import Observations
from popcycle_app.estimation.reconstruction import reconstruct
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.reading import read_counts

PAIR = ("ricker", "beverton_holt")
_GRID, _BINS, _POINTS_DRAWN = 700, 4000, 80
_NEGLIGIBLE = 1e-7  # of the best likelihood
_SLIGHT = 0.1  # a curve's weight
_SKEWED = 1.25  # a mean this far above its median misleads
_LINES = {  # name and colour, the most defensible first
    "average": ("Both averaged (the goal)", INK),
    "ricker": ("Ricker", 0),
    "beverton_holt": ("Beverton-Holt", 1),
    "product": ("Both multiplied (as published; too certain)", 2),
}


def adult_broods(study: Scenario) -> Broods:
    """In fish, with recruits that are adults before harvest."""
    if study["goal.source"] == "adults":
        broods = reconstruct(study, in_fish=True)
        require_adults(broods.counted, before_harvest=True)
        return broods
    broods = reconstruct(study.replace({SMOLT_SURVIVAL: study["goal.survival_pct"]}), in_fish=True)
    if "smolts" not in broods.counts.by_role:
        raise InputError("no column has the role Smolts", "goal.source")
    adults = broods.counts.by_role["smolts"] * study["goal.survival_pct"] / 100
    complete = np.zeros(len(adults), bool)
    return replace(broods, recruits=adults, estimated=complete, counted="before_harvest")


@dataclass(frozen=True)
class Posteriors:
    """Of spawners at MSY, given that there is a surplus."""

    edges: Array
    chances: dict[str, Array]  # of each bin: ricker, beverton_holt, product, average
    no_surplus: float  # the chance that a is 1 or less, averaged over the curves
    on_edge: bool  # the priors cut off likely values
    ricker_weight: float  # in the average

    def quantiles(self, name: str, shares: Array) -> Array:
        return np.interp(shares, np.append(0, self.chances[name].cumsum()), self.edges)

    def summary(self, name: str) -> tuple[float, float, float, float]:
        """The mean, the CV in percent, and the central 95%."""
        chances, spawners = self.chances[name], (self.edges[1:] + self.edges[:-1]) / 2
        mean = float(chances @ spawners)
        low, high = self.quantiles(name, np.array([0.025, 0.975])).tolist()
        return mean, 100 * math.sqrt(chances @ (spawners - mean) ** 2) / mean, low, high


class _Grid(NamedTuple):
    a: Array  # a column
    b: Array  # a row
    weight: Array  # adds up to 1
    log_evidence: float
    on_edge: bool


def _likelihood(curve: str, data: Observations, most: Array, control: Control) -> _Grid:
    """Uniform priors, with the error's variance profiled out.

    The grid is even in ln a and ln b, and closes in on the likely values: spread over the whole
    prior, its cells could be wider than the posterior.
    """
    ends = np.log(most)[:, None] + np.array([-math.log(1e6), 0])
    for points in (150, 150, _GRID):
        control.check()
        steps = np.diff(ends)[:, 0] / points
        logs = ends[:, :1] + np.diff(ends) * midpoints(points)
        a, b, sse = np.exp(logs[0])[:, None], np.exp(logs[1]), np.zeros((points, points))
        for s, r in zip(data.spawners, data.observed, strict=True):
            predicted = np.log(a * s) - s / b if curve == "ricker" else -np.log(1 / (a * s) + 1 / b)
            sse += (math.log(r) - predicted) ** 2
        log_likelihood = -len(data.observed) / 2 * np.log(np.maximum(sse, 1e-24))
        likelihood = np.exp(log_likelihood - log_likelihood.max())
        weight = likelihood * a * b  # each cell's size
        at_top = ends[:, 1] >= np.log(most)
        for axis in (0, 1):
            likely = logs[axis, weight.max(axis=1 - axis) > _NEGLIGIBLE * weight.max()]
            reach = np.array([likely[0], likely[-1]]) + np.array([-3, 3]) * steps[axis]
            ends[axis] = reach.clip(*ends[axis])
    edge = max(likelihood[-1].max() * at_top[0], likelihood[:, -1].max() * at_top[1])
    evidence = log_likelihood.max() + math.log(weight.sum() * steps.prod())
    return _Grid(a, b, weight / weight.sum(), evidence, bool(edge > 0.15))


def posteriors(data: Observations, most_a: float, most_b: float, control: Control) -> Posteriors:
    ricker, levelling = (_likelihood(c, data, np.array([most_a, most_b]), control) for c in PAIR)
    share = 1 / (1 + math.exp(min(levelling.log_evidence - ricker.log_evidence, 700)))
    surplus = [
        weight * float(grid.weight[grid.a[:, 0] > 1].sum())
        for weight, grid in ((share, ricker), (1 - share, levelling))
    ]
    if sum(surplus) < 0.5:
        raise InputError(
            "This stock has no surplus, so it has no escapement goal: the chance that it fails to "
            f"replace itself even at low abundance is {percent(1 - sum(surplus))}."
        )
    # Equations 2 (Hilborn's approximation) and 4.
    goals = (
        np.log(ricker.a) * (0.5 - 0.07 * np.log(ricker.a)) * ricker.b,
        (np.sqrt(levelling.a) - 1) / levelling.a * levelling.b,
    )
    edges = np.linspace(0, max(goal.max() for goal in goals), _BINS + 1)
    chances = {
        curve: np.histogram(goal, _BINS, (0, edges[-1]), weights=grid.weight)[0] + 1e-150
        for curve, goal, grid in zip(PAIR, goals, (ricker, levelling), strict=True)
    }
    chances = {curve: found / found.sum() for curve, found in chances.items()}
    product = chances["ricker"] * chances["beverton_holt"]
    if product.sum() < 1e-100:
        raise InputError("the two curves' goals do not overlap at all; check the priors")
    chances["product"] = product / product.sum()
    chances["average"] = np.average([chances[c] for c in PAIR], axis=0, weights=surplus)
    on_edge = (ricker.on_edge and share > 0.05) or (levelling.on_edge and share < 0.95)
    return Posteriors(edges, chances, max(1 - sum(surplus), 0), on_edge, surplus[0] / sum(surplus))


def _cautions(found: Posteriors, data: Observations, most_b: float, goal: float) -> list[Caution]:
    texts = []
    if goal < (fewest := data.spawners.min()):
        texts.append(
            f"The goal is below every brood that was fitted (the smallest had {rounded(fewest)} "
            "spawners), so no count shows that so few would do."
        )
    if found.no_surplus > 0.025:
        texts.append(
            f"There is a {percent(found.no_surplus)} chance that the stock has no surplus at all. "
            "The goal assumes that it has one."
        )
    if found.on_edge:
        texts.append(
            "The counts do not rule out going past the highest productivity or capacity "
            f"({brief(most_b)} fish) in the settings, so those limits shape the goal."
        )
    ricker, levelling = (fit_curve(curve, data) for curve in PAIR)
    if found.ricker_weight < _SLIGHT and ricker.aic - levelling.aic < GOOD_SUPPORT:
        texts.append(
            "The Ricker curve fits about as well but gets little weight, because the prior allows "
            "productivities that only Beverton-Holt can fit. Look at the Ricker row too."
        )
    if is_autocorrelated(min(ricker, levelling, key=lambda fit: fit.aic)):
        texts.append(
            "Good and bad years come in runs, which this method ignores, so its intervals are too "
            "narrow."
        )
    return [Caution(text) for text in texts]


def goal_view(study: Scenario, data: Observations, control: Control) -> View:
    largest = max(data.spawners.max(), data.observed.max())
    given = (
        study["goal.most_capacity"] and study["goal.most_capacity"] * read_counts(study).multiple
    )
    most_b = max(given or float(f"{10 * largest:.1g}"), 1e-6)
    found = posteriors(data, study["goal.most_productivity"], most_b, control)
    top = 1.5 * max(found.quantiles(name, np.array([0.9]))[0] for name in ("average", "product"))
    edges, traces = np.linspace(0, top, _POINTS_DRAWN + 1), []
    for key, (name, colour) in _LINES.items():
        below = np.interp(edges, found.edges, np.append(0, found.chances[key].cumsum()))
        traces.append(
            Trace(name, (edges[1:] + edges[:-1]) / 2, 100 * np.diff(below), colour=colour)
        )
    rows = [
        (name, float(found.quantiles(key, np.array([0.5]))[0]), *found.summary(key))
        for key, (name, _) in _LINES.items()
    ]
    _, median, _, _, low, high = rows[0]
    text = (
        f"The goal is about {rounded(median)} spawners (95% interval: {rounded(low)} to "
        f"{rounded(high)}). It averages the two curves by their support: "
        f"{found.ricker_weight:.0%} Ricker and {1 - found.ricker_weight:.0%} Beverton-Holt."
    )
    if any(row[2] > _SKEWED * row[1] for row in rows):
        text += " It is a median: a small chance of a huge capacity pulls the means up."
    return View(
        "Escapement goal",
        Chart(
            "Spawners at maximum sustainable yield (MSY)",
            f"Chance (% per {edges[1]:,.{0 if edges[1] >= 10 else 2}f} fish)",
            traces,
        ),
        Table.from_rows(
            ("Curve", "Median", "Mean", "CV (%)", "95% low", "95% high"), rows, alike=(1, 4, 5)
        ),
        text,
        is_answer=True,
        cautions=_cautions(found, data, most_b, median),
    )
