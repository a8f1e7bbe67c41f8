"""Several populations in step, with straying, as docs/basin.md words it."""

import math
from collections import defaultdict

import numpy as np
from numba import njit

from popcycle_app.engine import draws
from tests.engine.probes import Draws
from tests.models.life_cycle import plain_hatchery as hatchery
from tests.models.life_cycle import plain_life_cycle as alone
from tests.models.life_cycle.plain_rates import (
    STREAMS,
    first_random_year,
    rates,
    value,
)

_SHARED = [STREAMS.index(name) for name in ("ocean", "lower_river", "ocean_survival", "bad_ocean")]


@njit
def _further_normal(seed, iteration, source, year, whose):
    out, stream = np.empty(iteration + 2 - iteration % 2), draws.seeded(seed, 0)
    draws.fill_normal(out, draws.branch(draws.branch(stream, source, year), whose, 0))
    return out[iteration]


class PopulationDraws(Draws):
    """Later populations mix the first's freshwater draw with a shared one and their own."""

    def __init__(self, seed, iteration, place, correlation):
        super().__init__(seed, iteration)
        self._run, self._place, self._rho = (float(seed), iteration), place, correlation

    def normal(self, source, year):
        first, rho = super().normal(source, year), self._rho
        if not self._place or source in _SHARED:
            return first
        shared, own = (_further_normal(*self._run, source, year, k) for k in (0, self._place))
        return rho * first + math.sqrt(rho * (1 - rho)) * shared + math.sqrt(1 - rho) * own


def strayed(each, arrivals):
    """The groups that reach each population's trap."""
    rooms, after = [v["reproduction.capacity"] for v in each], [[] for _ in each]
    for home, (v, groups) in enumerate(zip(each, arrivals, strict=True)):
        elsewhere = sum(room for place, room in enumerate(rooms) if place != home)
        for group in groups:
            leaving = v["basin.stray_pct"] / 100 if elsewhere and group.origin == "natural" else 0
            for place, room in enumerate(rooms):
                share = 1 - leaving if place == home else leaving and leaving * room / elsewhere
                after[place].append(group._replace(count=group.count * share))
    return after


def _rear(v, t, r, y, last_year):
    """Steps 6 to 8."""
    start, reach = v["competition.trout_parr"], v["habitat.years_to_reach"]
    k = v["reproduction.capacity"] * v["competition.strength_pct"] / 100 / start if start else 0
    y["trout_parr"], change = start, 0
    if t >= 1:
        y["trout_parr"] = max(0, start - k * last_year["parr"])
        change = (v["habitat.condition_pct"] / 100 - 1) * (min(t / reach, 1) if reach else 1)
    y["trout_adults"] = y["trout_parr"] * v["competition.trout_adults"] / start if start else 0
    habitat = value(v, "reproduction.capacity", t) * (1 + change)
    y["capacity"] = max(0, habitat - k * y["trout_parr"])
    if v["fitness.model"] == "none":
        y["natural_trait"] = v["fitness.natural_start"]
    y["fitness"] = hatchery.fitness(v, y["natural_trait"])
    y |= alone._young(v, t, r, y)
    y |= hatchery.ratios(y)


def simulate(each, iteration=None):
    """For each population, a dictionary for each year. Without an iteration, rates are means."""
    years, seed, rho = (each[0][k] for k in ("setup.years", "setup.seed", "basin.correlation"))
    broods = [defaultdict(lambda: defaultdict(float)) for _ in each]
    due = [defaultdict(list) for _ in each]
    draws_of_each = [
        PopulationDraws(seed, iteration or 0, place, rho) for place, _ in enumerate(each)
    ]
    for t in range(-5, years + 1):
        random, these, arrivals = iteration is not None and t >= first_random_year(each[0]), [], []
        for v, own, coming, its_draws in zip(each, broods, due, draws_of_each, strict=True):
            these.append(r := rates(v, t, its_draws if random else None))
            alone._leave(v, t, r, own, coming)
            arrivals.append([alone._fished(v, r, g, own[t]) for g in coming[t] if g.count])
        at_traps = strayed(each, arrivals)
        for v, own, r, groups, coming in zip(each, broods, these, at_traps, due, strict=True):
            if t < 1:
                alone._before_the_run(v, t, own[t], coming)
            else:
                alone._spawn(v, t, r, groups, own[t], own[t - 1], coming)
            _rear(v, t, r, own[t], own[t - 1])
    return [[own[t] for t in range(1, years + 1)] for own in broods]
