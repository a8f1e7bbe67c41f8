"""A scenario's equilibrium and productivity: at its inputs' own values, and in each iteration."""

import math

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.models.basin import is_total
from popcycle_app.models.life_cycle.inputs.passage import adult_passage, smolt_passage
from popcycle_app.models.life_cycle.inputs.schema import ranges_in_use
from popcycle_app.models.life_cycle.inputs.yearly import in_year
from popcycle_app.models.life_cycle.results import steady_state
from popcycle_app.models.populations import Population, populations, shown_population
from popcycle_app.models.uncertain import Uncertain
from popcycle_app.scenario.inputs import Values, changed


def _shown_populations(v: Values) -> list[Population]:
    return populations(v) if is_total(v) else [shown_population(v) or Population("", "", v)]


def closed_forms(v: Values) -> dict[str, float | None]:
    """A basin settles at the sum of its populations, and has no one productivity."""
    last = [in_year(each.values, -1) for each in _shown_populations(v)]
    settled = sum(float(steady_state.equilibrium(own)) for own in last)
    growth = float(steady_state.recruits_per_spawner(last[0]))
    return {
        "equilibrium": settled if math.isfinite(settled) else None,
        "recruits_per_spawner": growth if len(last) == 1 else None,
        "harvest_rate_pct": 100 * sum(map(steady_state.harvest_rate, last)) / len(last),
        "smolt_passage_pct": 100 * smolt_passage(last[0]),
        "adult_passage_pct": 100 * adult_passage(last[0]),
    }


def _last_year_as_drawn(own: Population, draws: dict[Uncertain, Array]) -> Values:
    last, changes = in_year(own.values, -1), {}
    for each, z in draws.items():
        if own.prefix in each.populations:
            key, value_at = each.item.key, each.distribution.value_at
            changes[key] = value_at(z, last[key])
            if key == "reproduction.capacity":
                changes["base_capacity"] = value_at(z, each.median)
    return changed(last, changes)


def closed_forms_by_iteration(v: Values) -> dict[str, Array]:
    """Empty without ranges. A basin replaces itself only if each of its populations does."""
    shown = {own.prefix for own in _shown_populations(v)}
    draws = {each: each.draws(v) for each in ranges_in_use(v) if shown & {*each.populations}}
    if not draws:
        return {}
    settled, all_last = np.zeros(v["setup.iterations"]), np.ones(v["setup.iterations"])
    for own in _shown_populations(v):
        last = _last_year_as_drawn(own, draws)
        level = steady_state.equilibrium(last)
        settled, all_last = settled + level, all_last * (level > 0)
    found = {"equilibrium": settled, "replacement_chance": all_last}
    if not is_total(v):
        growth = steady_state.recruits_per_spawner(last)
        found["recruits_per_spawner"] = np.broadcast_to(growth, settled.shape)
    return found
