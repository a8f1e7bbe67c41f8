"""Has the curve changed between two periods?"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from popcycle_app.common.errors import InputError
from popcycle_app.common.views import Array, Chart, Table, Trace, View
from popcycle_app.estimation.correlated import NO_SQUARES
from popcycle_app.estimation.draws import weighted_grid
from popcycle_app.estimation.observations import Observations
from popcycle_app.estimation.search import search
from popcycle_app.models.curves import CURVES

CURVES_TRIED = ("ricker", "beverton_holt")
_BENDS = 100


class Change(NamedTuple):
    """P values: for any change, for the curve's height, and for its density dependence."""

    either: float
    level: float
    shape: float


def _tests(curve: str, data: Observations, later: Array) -> Change:
    """F tests with AR(1) errors, averaged over the bends and autocorrelations that fit."""
    from scipy.special import fdtrc

    relative = data.spawners / np.median(data.spawners)
    crowding = relative if curve == "ricker" else relative / (1 + relative)
    x = np.column_stack([np.ones(len(later)), later, later * (crowding - crowding.mean())])
    _, rho, found, weight = weighted_grid(curve, data, x, _BENDS)
    # A negative autocorrelation is mostly chance, and would make a small change look real.
    weight = (weight + 1e-300) * (rho > -1e-9)[:, None]
    weight /= weight.sum()
    degrees_of_freedom = len(later) - 4

    def p_value(terms: list[int]) -> float:
        precision = np.linalg.pinv(found.inverse[:, terms][:, :, terms], hermitian=True)
        change = found.terms[:, :, terms]
        explained = np.einsum("rbt,rtu,rbu->rb", change, precision, change) / len(terms)
        f = np.maximum(explained, 0) / (found.squares / degrees_of_freedom)
        return float((weight * fdtrc(len(terms), degrees_of_freedom, f)).sum())

    return Change(p_value([1, 2]), p_value([1]), p_value([2]))


def change_between(data: Observations, second_starts: int) -> dict[str, tuple[float, Change]]:
    """For each curve and for their average: its weight, and its tests."""
    data, later = replace(data, correlated=True), (data.years >= second_starts).astype(float)
    shifted = replace(data, covariates=later[:, None], centre=np.array([later.mean()]))
    sse = np.array([max(search(c, shifted, 40)[1].sse[0], NO_SQUARES) for c in CURVES_TRIED])
    weights = (sse.min() / sse) ** (len(later) / 2)
    weights /= weights.sum()
    tests = [_tests(curve, data, later) for curve in CURVES_TRIED]
    found = {CURVES[c]: (float(w), t) for c, w, t in zip(CURVES_TRIED, weights, tests, strict=True)}
    return {**found, "Averaged": (1.0, Change(*(weights @ np.array(tests)).tolist()))}


def periods_view(data: Observations, second_starts: int) -> View:
    start = second_starts or int(data.years[len(data.years) // 2])
    later, spawners = data.years >= start, data.spawners
    if min(later.sum(), (~later).sum()) < 3:
        raise InputError("must leave at least 3 broods in each period", "periods.second_starts")
    growth = np.log(data.observed / spawners)
    traces = []
    for colour, (name, part) in enumerate(((f"Before {start}", ~later), (f"From {start}", later))):
        design = np.column_stack([np.ones(part.sum()), spawners[part]])
        line = design @ np.linalg.lstsq(design, growth[part])[0]
        order = spawners[part].argsort()
        traces += [
            Trace(
                name,
                spawners[part],
                growth[part],
                "points",
                colour,
                tags=data.years[part].astype(int).tolist(),
            ),
            Trace(name, spawners[part][order], line[order], colour=colour),
        ]
    found = change_between(data, start)
    change = found["Averaged"][1]
    text = f"The data show no clear change in the curve from {start} on (P = {change.either:.3f})."
    if change.either < 0.05:
        what = "density dependence" if change.shape < change.level else "height"
        text = f"The curve differs from {start} on (P = {change.either:.3f})"
        text += f", most clearly in its {what}."
    return View(
        "Two periods",
        Chart("Spawners", "ln(recruits per spawner)", traces),
        Table.from_rows(
            ("Curve", "Weight", "P, any change", "P, height", "P, density dependence"),
            [(name, weight, *tests) for name, (weight, tests) in found.items()],
        ),
        f"{text} The test allows for runs of good and bad years, which can look like a change.",
        is_answer=True,
    )
