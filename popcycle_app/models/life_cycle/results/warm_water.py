"""The curve of prespawn survival against temperature, with the scenario's years on it."""

import numpy as np

from popcycle_app.common.numbers import brief, percent
from popcycle_app.common.views import Chart, Column, Table, Trace, View
from popcycle_app.models.life_cycle.inputs.warm_water import (
    FOR_SPRING_CHINOOK,
    IS_FIXED,
    has_the_default_curve,
    survival_at,
)
from popcycle_app.models.life_cycle.inputs.yearly import by_year
from popcycle_app.scenario.inputs import Values

WARM_WATER = "warm_water"  # the id of its view
_LABELS = "Water temperature (\u00b0C)", "Prespawn survival (%)"


def warm_water_views(v: Values) -> list[View]:
    if IS_FIXED(v):
        return []
    first, last = by_year(v, "prespawn.temperature_c")[[0, -1]].tolist()
    own = np.array([*dict.fromkeys((first, last))])
    drawn = np.arange(np.floor(min(own.min() - 2, 10)), max(own.max() + 2, 28) + 0.1, 0.5)
    curve = 100 * survival_at(v, drawn)
    name = "This scenario" if len(own) == 1 else "The first and last years"
    traces = [
        Trace("The curve", drawn, curve),
        Trace(name, own, 100 * survival_at(v, own), "points", 1),
    ]
    at = [f"{percent(survival_at(v, x))} at {brief(round(x, 2))} \u00b0C" for x in own.tolist()]
    text = f"Prespawn survival is {' in the first year, and '.join(at)}"
    text += "." if len(own) == 1 else " in the last."
    if has_the_default_curve(v):
        text += f" {FOR_SPRING_CHINOOK}"
    table = Table([Column(_LABELS[0], drawn, plain=True), Column(_LABELS[1], curve)])
    return [View("Warm water", Chart(*_LABELS, traces, y_top=103), table, text, id=WARM_WATER)]
