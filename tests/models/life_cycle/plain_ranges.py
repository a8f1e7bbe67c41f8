"""The inputs that one iteration draws, as docs/ranges.md words it."""

import math

from popcycle_app.models.life_cycle.inputs.schema import SCHEMA
from popcycle_app.models.life_cycle.inputs.yearly import YEARS_OF_RELEASE
from tests.models.life_cycle.plain_rates import scheduled


def drawn(key, median, ends, z, value=None):
    """`value` is another year's, which moves as the median does."""
    item, value = SCHEMA.by_key[key], median if value is None else value
    end, part = ends[z > 0], abs(z) / 1.6448536269514722
    if item.low < 0 or item.low in ends or item.top in ends:
        return min(max(value + part * (end - median), item.low), item.top)
    if not (key.endswith("_pct") and item.top == 100):
        return min(max(value * (end / median) ** part, item.low), item.top)
    if value in (0, 100):
        return value

    def logit(pct):
        return math.log(pct / (100 - pct))

    return 100 / (1 + math.exp(-logit(value) - part * (logit(end) - logit(median))))


def as_drawn(scenario, normals):
    """A scenario without ranges. `normals` has a standard normal draw for each input with one."""
    v, changes = scenario.values, {}
    for key, z in normals.items():
        spread = key, v[key], v[f"range.{key}"], z
        changes |= {key: drawn(*spread), f"range.{key}": []}
        if v.get(f"schedule.{key}"):
            listed = {t: scheduled(v, key, t) for t in range(-5, v["setup.years"] + 1)}
            changes[f"schedule.{key}"] = [
                [
                    t + v["setup.first_year"] - 1,
                    drawn(*spread, value) if value or key not in YEARS_OF_RELEASE else 0,
                ]
                for t, value in listed.items()
                if value is not None
            ]
    return scenario.replace(changes)
