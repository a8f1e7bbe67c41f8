"""A life-cycle scenario, ready for the kernel."""

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.engine.runner import NO_TABLE, Simulation
from popcycle_app.models.basin import is_total, total_values
from popcycle_app.models.calibrated import saved_shifts
from popcycle_app.models.life_cycle.inputs.kelts import has_kelts
from popcycle_app.models.life_cycle.inputs.options import follows_hatchery
from popcycle_app.models.life_cycle.inputs.reintroduction import first_years_at_risk
from popcycle_app.models.life_cycle.inputs.schema import uncertain
from popcycle_app.models.life_cycle.inputs.yearly import BY_ITERATION, oldest_age, packed_by_year
from popcycle_app.models.life_cycle.kernel import rows
from popcycle_app.models.life_cycle.kernel.state import UNCERTAIN
from popcycle_app.models.populations import populations, shown_population
from popcycle_app.scenario.inputs import Values
from popcycle_app.scenario.ranges import PLAIN


def _ranges(v: Values) -> tuple[Array, Array]:
    """A record of `UNCERTAIN` for each range in each population, and the saved draws."""
    prefixes, records, saved = [each.prefix for each in populations(v)] or [""], [], NO_TABLE
    for each in uncertain(v):
        scale, below, above, least, most = each.distribution
        unit = 100 if each.item.is_percent else 1  # the kernel's rates are fractions
        if scale == PLAIN:
            below, above = below / unit, above / unit
        spread = each.source, scale, below, above, least / unit, most / unit
        keys = [each.item.key]
        keys += ["base_capacity"] if each.item.key == "reproduction.capacity" else []
        records += [
            (prefixes.index(prefix), BY_ITERATION.index(key), *spread, len(saved), len(each.saved))
            for prefix in each.populations
            for key in keys
        ]
        if each.saved:
            saved = np.append(saved, saved_shifts(each.item, each.saved).shifts)
    return np.array(records, dtype=UNCERTAIN).view(np.float64), saved


def simulation(v: Values) -> Simulation:
    from popcycle_app.models.life_cycle.kernel.simulate import simulate

    series = NO_TABLE
    if v["ocean.variation"] == "autocorrelated":
        series = np.array(v["ocean.series_pct"]) / np.mean(v["ocean.series_pct"])
    each = [population.values for population in populations(v)] or [v]
    shown, starts = shown_population(v), first_years_at_risk(each)
    parts = [*each, total_values(v)] if len(each) > 1 else each
    ranges, saved = _ranges(v)
    common = {
        "quantities": rows.FOLLOWED if any(map(follows_hatchery, each)) else 1,
        "follows_kelts": any(map(has_kelts, each)),  # they may stray to any population
        "series_length": len(series),
        "saved_length": len(saved),
        "shown_part": populations(v).index(shown) if shown else len(parts) - 1,
    }
    ages = list(map(oldest_age, each))
    packed = [
        packed_by_year(own, {**common, "setup.risk_start_year": start, "oldest_age": age})
        for own, start, age in zip(parts, starts, [*ages, max(ages)], strict=False)
    ]
    numbers = np.hstack([records.view(np.float64).reshape(len(records), -1) for records in packed])
    inputs = numbers.view(packed[0].dtype)[None]
    has_measures = not is_total(v) and follows_hatchery(parts[common["shown_part"]])
    return Simulation(
        simulate,
        inputs,
        np.concatenate([series, ranges, saved]),
        v["setup.years"],
        v["setup.iterations"],
        rows.SCORES,
        others=(rows.FOLLOWED - 1) * has_measures,
    )
