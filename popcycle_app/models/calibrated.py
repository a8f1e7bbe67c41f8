"""What a calibration leaves in a scenario: joint draws of some inputs, and their priors.

An input's own value is set to the median of its draws. If the value is then changed, the draws move
with it, as a range's do.
"""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from popcycle_app.common.errors import InputError, quoted
from popcycle_app.common.views import Array
from popcycle_app.scenario.inputs import (
    MOST_FISH,
    Input,
    Number,
    Recorded,
    RecordedRows,
    Texts,
    Values,
)
from popcycle_app.scenario.ranges import Distribution, distribution_of

CALIBRATION = "calibration."


class _Years(Recorded):
    def shown(self, value: Any) -> str:
        return " to ".join(map(str, value))


CALIBRATION_INPUTS: list[Input] = [
    Texts(
        "calibration.inputs", "Calibrated inputs", (), "These are the keys of the inputs.",
        extra=True,
    ),
    _Years(
        "calibration.years", "Calibrated years", (),
        "These are the first and the last year of the counts.", high=9999, whole=True, most=2,
    ),
    RecordedRows(
        "calibration.priors", "Inputs before calibration", (),
        "Each row has an input's value and, if it had a range, the low and high ends.",
        low=-MOST_FISH, lengths=range(1, 4), most=100,
    ),
    Recorded(
        "calibration.jacks_pct", "Jacks before calibration", (),
        "This share of adults was taken out of the ages, because the counts leave jacks out.",
        high=99.99, most=1,
    ),
    Recorded(
        "calibration.survivals_pct", "Survivals at calibration", (),
        "These are the base survivals from parr to the ocean, and from the ocean to spawning.",
        most=2,
    ),
    RecordedRows(
        "calibration.draws", "Calibrated draws", (),
        "Each row has an input's posterior draws. An iteration takes the same place in every row.",
        low=-MOST_FISH, most=100,
    ),
]  # fmt: skip
NOT_CALIBRATED = {item.key: () for item in CALIBRATION_INPUTS}


class Saved(NamedTuple):
    median: float
    distribution: Distribution  # which turns a shift into a value
    shifts: Array  # of each draw from the median, on the input's scale
    ends: Array  # the 5th and 95th percentiles of the shifts


def middle_draw(draws: tuple[float, ...]) -> float:
    return sorted(draws)[len(draws) // 2]


@lru_cache(maxsize=200)
def _saved_shifts(spread: Distribution, draws: tuple[float, ...]) -> Saved:
    median = middle_draw(draws)
    shifts = np.array([*map(spread.on_scale, draws)]) - spread.on_scale(median)
    return Saved(median, spread, shifts, np.percentile(shifts, [5, 95]))


def saved_shifts(item: Number, draws: tuple[float, ...]) -> Saved:
    spread = distribution_of(item, draws[0], (min(draws), max(draws)))
    return _saved_shifts(spread._replace(below=1.0, above=1.0), draws)


def saved_draws(v: Values) -> dict[str, tuple[float, ...]]:
    return dict(zip(v["calibration.inputs"], v["calibration.draws"], strict=True))


def calibration_conflicts(v: Values, known: Mapping[str, Number]) -> Iterator[InputError]:
    keys, draws, priors = (v[CALIBRATION + name] for name in ("inputs", "draws", "priors"))
    if wrong := [key for key in keys if key not in known or keys.count(key) > 1]:
        reason = f"must name inputs that may have a range, once each, not {quoted(wrong[0])}"
        yield InputError(reason, "calibration.inputs")
    if len(draws) != len(keys) or len({*map(len, draws)}) > 1:
        reason = "needs a row for each calibrated input, and as many draws in every row"
        yield InputError(reason, "calibration.draws")
    if len(priors) != len(keys) or any(len(row) == 2 for row in priors):
        reason = "needs a row for each calibrated input: its value, and both ends of any range"
        yield InputError(reason, "calibration.priors")
    if keys and len(v["calibration.years"]) != 2:
        yield InputError("needs the first and the last year of the counts", "calibration.years")
    for name, rows in (("draws", draws), ("priors", priors)):
        for item, row in zip(map(known.__getitem__, keys), rows, strict=True):
            if min(row) < item.low or max(row) > item.top:
                yield InputError(
                    f"must each be {item.allowed()} for {item.key}", CALIBRATION + name
                )
