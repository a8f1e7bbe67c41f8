"""The fish of each kind, where some leave early or spawn again, and their shares of the adults."""

from functools import partial
from typing import NamedTuple

import numpy as np

from popcycle_app.common.numbers import percent, rounded, years_in_words
from popcycle_app.common.views import YEAR, Chart, Column, Table, Trace, View
from popcycle_app.models.life_cycle.inputs.early_migrants import (
    EARLY,
    FRY,
    PARR,
    SUBYEARLINGS,
    has_early_migrants,
    leaves_early,
)
from popcycle_app.models.life_cycle.inputs.kelts import COUNTED_TWICE, has_kelts
from popcycle_app.models.life_cycle.inputs.steps import LIFE_HISTORY_SERIES
from popcycle_app.models.life_cycle.inputs.yearly import in_year
from popcycle_app.models.life_cycle.results import steady_state
from popcycle_app.models.outputs import Series, Statistic
from popcycle_app.models.populations import populations
from popcycle_app.models.results import Result
from popcycle_app.scenario.inputs import Condition, Values

LIFE_HISTORIES = "life_histories"  # the id of their view


def has_several_kinds(v: Values) -> bool:
    return has_early_migrants(v) or has_kelts(v)


class _Kind(NamedTuple):
    adults: str  # its yearly series at the river mouth
    fish: str  # and that of its young, or of its spawners
    did: str
    used: Condition


_KINDS = {  # by the key of its share of the adults
    "share_from_parr": _Kind("adults_from_parr", PARR, "reared above the dams", has_several_kinds),
    "share_from_fry": _Kind("adults_from_fry", FRY, "left as fry", partial(leaves_early, kind=FRY)),
    "share_from_subyearlings": _Kind(
        "adults_from_subyearlings", SUBYEARLINGS, "left as subyearlings",
        partial(leaves_early, kind=SUBYEARLINGS),
    ),
    "share_repeating": _Kind("repeat_adults", "repeat_spawners", "have spawned before", has_kelts),
}  # fmt: skip
LIFE_HISTORY_RESULTS = tuple(
    Statistic(
        key, f"Share of adults that {did}", "share",
        "Of the natural-origin adults at the river mouth, over the ending years of the "
        "deterministic run. A fish that has spawned before counts only as that.",
        used=used, extra=True, minor=True, goal=("at_least", 10),
    )
    for key, (_, _, did, used) in _KINDS.items()
)  # fmt: skip


def series_of_absent_kinds(v: Values) -> list[str]:
    absent = (_KINDS[item.key] for item in LIFE_HISTORY_RESULTS if not item.exists(v))
    return [
        key for kind in absent for key in (kind.adults, kind.fish) if key in LIFE_HISTORY_SERIES
    ]


def shares_of_adults(v: Values, series: Series) -> dict[str, float | None]:
    ending = slice(-v["setup.ending_years"], None)
    adults = {key: float(series[kind.adults][ending].sum()) for key, kind in _KINDS.items()}
    total = sum(adults.values())
    return {key: fish / total if total > 1e-100 else None for key, fish in adults.items()}


def migrants_in_words(v: Values, kind: str) -> str:
    """Counts show only the product of the share and egg survival, which this gives."""
    if not leaves_early(v, kind):
        return ""
    each = rounded(float(steady_state.young_per_spawner(in_year(v, -1), kind)))
    whose = f" in {populations(v)[0].name}" if populations(v) else ""
    when = " in the last year" if v[f"schedule.{kind}.share_pct"] else ""
    return f"That is {each} {kind} per spawner{whose}{when}."


def _in_words(result: Result, keys: list[str]) -> str:
    v, shares = result.values, [result.estimates[key].value for key in keys]
    years = years_in_words(min(v["setup.ending_years"], v["setup.years"]))
    parts = [
        f"{percent(x)} {_KINDS[k].did}" for k, x in zip(keys, shares, strict=True) if x is not None
    ]
    if not parts:
        return f"No natural-origin adults return in the last {years}."
    text = (
        f"Of the natural-origin adults at the river mouth in the last {years}, "
        f"{', '.join(parts[:-1])} and {parts[-1]}."
    )
    if not result.populations:
        each = ((kind, steady_state.young_per_spawner(in_year(v, -1), kind)) for kind in EARLY)
        if migrants := " and ".join(f"{rounded(float(n))} {kind}" for kind, n in each if n):
            text += f" Each spawner produces {migrants}."
    return f"{text} {COUNTED_TWICE}" if "share_repeating" in keys else text


def life_history_views(result: Result) -> list[View]:
    statistics = [s for s in LIFE_HISTORY_RESULTS if s.in_use(result.scenario.values)]
    if not (keys := [statistic.key for statistic in statistics]):
        return []
    adults = result.columns(*(_KINDS[key].adults for key in keys))
    others = result.columns(*(_KINDS[key].fish for key in keys))
    years, traces, below = result.series["year"], [], np.zeros(len(result.series["year"]))
    for key, column in zip(keys, adults, strict=True):
        color = list(_KINDS).index(key)
        traces.append(Trace(column.name, years, below + column.values, "area", color, below))
        below = below + column.values
    shares = [
        Column(
            f"{column.name} (%)", 100 * np.divide(column.values, np.where(below > 0, below, np.nan))
        )
        for column in adults
    ]
    chart = Chart(YEAR, "Natural-origin adults", traces)
    table = Table([result.years, *others, *adults, *shares])
    return [View("Life histories", chart, table, _in_words(result, keys), id=LIFE_HISTORIES)]
