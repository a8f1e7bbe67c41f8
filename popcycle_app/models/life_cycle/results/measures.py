"""What is worked out from the traced series: ratios by year, and the run's summary."""

import math
from functools import cache

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.models import shared
from popcycle_app.models.life_cycle.inputs.early_migrants import PARR, early_kinds
from popcycle_app.models.life_cycle.inputs.options import HAS_FITNESS
from popcycle_app.models.life_cycle.inputs.steps import (
    HATCHERY_SERIES,
    LIFE_HISTORY_SERIES,
    SERIES,
    TRACED,
)
from popcycle_app.models.life_cycle.inputs.yearly import by_year, changing_keys
from popcycle_app.models.life_cycle.results import steady_state
from popcycle_app.models.life_cycle.results.closed_forms import closed_forms
from popcycle_app.models.life_cycle.results.life_histories import shares_of_adults
from popcycle_app.models.outputs import Series
from popcycle_app.models.populations import populations, shown_population
from popcycle_app.scenario.inputs import Values, changed

RATIOS = {"phos": "pHOS", "phos_effective": "Effective pHOS", "pnob": "pNOB", "pni": "PNI"}


def _ratio(part: Array, whole: Array, otherwise: float = np.nan) -> Array:
    return np.divide(part, whole, out=np.full(len(part), otherwise), where=whole > 1e-100)


def _spawners_for_each(v: Values, kind: str) -> Array | float:
    """For each brood, with the rates of the years in which it meets them."""
    if not (changing := {key: by_year(v, key) for key in changing_keys(v)}):
        return steady_state.spawners_for_each(v, kind)

    @cache
    def later(years: int) -> Values:
        then = np.minimum(np.arange(v["setup.years"]) + years, v["setup.years"] - 1)
        return changed(v, {key: values[then] for key, values in changing.items()})

    return sum(
        share
        * steady_state.through(steady_state.going_out(later(age), kind))
        * steady_state.escaping_the_ocean(back := later(age + at_sea), age + at_sea)
        * steady_state.through(steady_state.coming_home(back))
        / (1 - steady_state.repeating(back))
        for age, at_sea, share in steady_state.ages(v, kind)
    )


def sea_fitness(v: Values, fitness: Array) -> Array:
    losses = v["fitness.loss_pct"]
    return np.asarray(
        fitness ** (losses[2] / sum(losses)) if HAS_FITNESS(v) else np.ones(len(fitness))
    )


def with_ratios(traced: Series, produced: Array) -> Series:
    """`produced` are the spawners that each year's brood gives, before any are taken as brood."""
    natural, effective = traced["natural_spawners"], traced["effective_hatchery_spawners"]
    brood = traced["natural_brood"] + traced["hatchery_brood"] + traced["imported_brood"]
    q, pnob = _ratio(effective, natural + effective), _ratio(traced["natural_brood"], brood)
    return {
        **{key: traced[key] for key in SERIES},
        "spawners_per_spawner": _ratio(produced, traced["spawners"], 0.0),
        "phos": _ratio(traced["hatchery_spawners"], traced["spawners"]),
        "phos_effective": q,
        "pnob": pnob,
        "pni": _ratio(pnob, pnob + q),
        **{key: traced[key] for key in (*HATCHERY_SERIES, *LIFE_HISTORY_SERIES)},
    }


def read_trace(v: Values, trace: Array) -> Series:
    """The trace has each population's series in turn."""
    each, shown = [population.values for population in populations(v)] or [v], shown_population(v)
    tables = trace.reshape(len(trace), len(each), -1).transpose(1, 2, 0)
    kept = [
        (own, dict(zip(TRACED, table, strict=True)))
        for own, table in zip(each, tables, strict=True)
        if shown is None or own is shown.values
    ]
    produced = [
        t[kind] * _spawners_for_each(own, kind) * sea_fitness(own, t["fitness"])
        for own, t in kept
        for kind in (PARR, *early_kinds(own))
    ]
    traced = kept[0][1] if len(kept) == 1 else _added_up([t for _, t in kept])
    return with_ratios(traced, np.sum(produced, axis=0))


def _added_up(each: list[dict[str, Array]]) -> Series:
    """Traits and fitness are averaged over the young that have them."""
    total = {key: np.sum([own[key] for own in each], axis=0) for key in TRACED}
    for key, young in (
        ("natural_trait", "eggs"),
        ("fitness", "eggs"),
        ("hatchery_trait", "program_smolts"),
    ):
        total[key] = _ratio(np.sum([own[key] * own[young] for own in each], axis=0), total[young])
    return total


def _ending_mean(v: Values, yearly: Array) -> float | None:
    known = [x for x in yearly[-v["setup.ending_years"] :].tolist() if not math.isnan(x)]
    return sum(known) / len(known) if known else None


def summarize(v: Values, series: Series) -> dict[str, float | None]:
    parents = series["spawners"].sum()
    produced = series["spawners"] @ series["spawners_per_spawner"]
    return {
        **shared.describe("spawners", series["spawners"]),
        **shared.describe("trout", series["trout_adults"]),
        **closed_forms(v),
        **shares_of_adults(v, series),
        "realised_spawners_per_spawner": float(produced / parents) if parents > 1e-100 else None,
        **{
            key: _ending_mean(v, series[key])
            for key in (*RATIOS, "natural_spawners", *HATCHERY_SERIES)
        },
    }
