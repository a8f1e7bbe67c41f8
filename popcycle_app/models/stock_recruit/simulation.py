"""From a stock-recruit scenario's inputs to what its kernel takes."""

from functools import lru_cache
from typing import Any

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.engine.parameters import Packer
from popcycle_app.engine.runner import Simulation
from popcycle_app.models.stock_recruit import rows, rules
from popcycle_app.models.stock_recruit.inputs import (
    INPUTS,
    averages_curves,
    changes_slowly,
    starts_from_present,
    uses_draws,
)
from popcycle_app.scenario.inputs import Values, changed

_PACKER = Packer(INPUTS, ("averages_curves", "starts_from_present", "changes_slowly"))
_DRAWN = [f"draws.{name}" for name in rows.DRAW.names or ()]


@lru_cache(maxsize=4)
def _draws_table(*columns: tuple[Any, ...]) -> Array:
    """Their count, and then a record for each."""
    draws = np.zeros(len(columns[0]), rows.DRAW)
    draws["slow_variance"] = 1
    for name, values in zip(rows.DRAW.names or (), columns, strict=True):
        if values:
            draws[name] = np.transpose(values)
    return np.append(len(draws), draws.view(np.float64))


def simulation(v: Values) -> Simulation:
    from popcycle_app.models.stock_recruit.kernel import simulate

    draws = _draws_table(*(v[key] if uses_draws(v) else () for key in _DRAWN))
    flags = {
        "averages_curves": averages_curves(v),
        "starts_from_present": starts_from_present(v),
        "changes_slowly": changes_slowly(v),
    }
    table = np.concatenate([draws, rules.rule_table(v)])
    scores = rows.FIRST_TIER + len(rules.tiers_of(v)[1])
    return Simulation(
        simulate,
        _PACKER.pack(changed(v, flags)),
        table,
        v["setup.years"],
        v["setup.iterations"],
        scores,
    )
