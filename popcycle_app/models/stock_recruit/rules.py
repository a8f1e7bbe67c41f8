"""Harvest rules, all reduced to one form.

A rule is a list of tiers. In each, the rate at forecast N is level + slope x N + inverse / N.
The matrix rule finds its tier from two other numbers, but is otherwise the same.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from popcycle_app.common.errors import InputError
from popcycle_app.common.numbers import brief, counted
from popcycle_app.common.views import Array
from popcycle_app.scenario.inputs import Choice, Grid, Input, Number, Numbers, Values, when

RULES = {
    "fixed": "Fixed rate",
    "tiers": "Tiers",
    "sloped": "Sloped",
    "puget_sound": "Puget Sound coho",
    "klamath": "Klamath, Sacramento",
    "matrix": "Coho matrix",
}
FORECASTS = when("harvest.rule", "tiers", "sloped", "puget_sound", "klamath")
_STEPPED = when("harvest.rule", "tiers", "sloped")
_REFERENCED = when("harvest.rule", "puget_sound", "klamath")
_PUGET, _MATRIX = when("harvest.rule", "puget_sound"), when("harvest.rule", "matrix")

RULE_INPUTS: list[Input] = [
    Choice(
        "harvest.rule", "Harvest rule", "fixed", "The rule sets each year's harvest rate.",
        options=RULES,
    ),
    Number(
        "harvest.rate_pct", "Harvest rate", 37, "This is the share of both runs taken every year.",
        used=when("harvest.rule", "fixed"), likely_fraction=0.99, effect="harms",
        also_called=("Exploitation rate",),
    ),
    Numbers(
        "harvest.breaks", "Forecast breaks", (40_000, 100_000),
        "These are the forecasts at which a new tier starts, or the points of a sloped rule.",
        unit="fish", increasing=True, fewest=0, most=100, used=_STEPPED,
    ),
    Numbers(
        "harvest.rates_pct", "Rates", (27, 37, 47),
        "Tiers have one more rate than breaks; a sloped rule has one for each.",
        most=101, used=_STEPPED, likely_fraction=0.99, effect="harms",
    ),
    Number(
        "harvest.minimum_stock", "Minimum stock size (MSST)", 300,
        "The stock counts as overfished below this many spawners.", unit="fish", used=_REFERENCED,
    ),
    Number(
        "harvest.msy_spawners", "Spawners at MSY", 415,
        "This many spawners give the maximum sustainable yield.", unit="fish", used=_REFERENCED,
    ),
    Number(
        "harvest.critical_rate_pct", "Critical rate", 10,
        "This is the rate at forecasts below MSST / (1 - low rate).",
        used=_PUGET, likely_fraction=0.99,
    ),
    Number(
        "harvest.low_rate_pct", "Low rate", 20,
        "This is the rate from there up to spawners at MSY / (1 - normal "
        "rate).", high=99, used=_PUGET,
        likely_fraction=0.99,
    ),
    Number(
        "harvest.normal_rate_pct", "Normal rate", 35,
        "This is the rate at high abundance: MFMT for Puget Sound, F(ABC) for Klamath.",
        high=99, used=_REFERENCED, likely_fraction=0.99, effect="harms",
    ),
    Numbers(
        "harvest.seeding_breaks_pct", "Parent spawners", (19, 50, 75),
        "These are breaks in the spawners of three years before, as a share of equilibrium.",
        high=1000, increasing=True, most=7, used=_MATRIX, likely_fraction=1,
    ),
    Numbers(
        "harvest.residual_breaks", "Brood survival classes", (-0.7, 0, 1.3),
        "These breaks divide that brood's residual, which stands for its marine survival. They are "
        "multiples of the variance.",
        low=-100, high=100, increasing=True, most=7, used=_MATRIX,
    ),
    Grid(
        "harvest.matrix_rates_pct", "Matrix rates",
        ((8, 11, 11, 11), (8, 15, 15, 25), (8, 15, 20, 38), (8, 15, 30, 45)),
        "There is a row for each class of parent spawners and a column for each class of residual, "
        "lowest first.",
        used=_MATRIX, likely_fraction=0.99, effect="harms",
    ),
]  # fmt: skip


class Tier(NamedTuple):
    level: float
    slope: float = 0.0
    inverse: float = 0.0


def _line(x0: float, y0: float, x1: float, y1: float) -> Tier:
    slope = (y1 - y0) / max(x1 - x0, 1e-100)
    return Tier(y0 - slope * x0, slope)


def tiers_of(v: Values) -> tuple[Sequence[float], list[Tier]]:
    """The forecasts at which tiers start, and the tiers. A forecast on a break is in the upper."""
    rule = v["harvest.rule"]
    if rule == "fixed":
        return (), [Tier(v["harvest.rate_pct"] / 100)]
    if rule == "matrix":
        return (), [Tier(rate / 100) for row in v["harvest.matrix_rates_pct"] for rate in row]
    if rule in ("tiers", "sloped"):
        breaks, rates = v["harvest.breaks"], [rate / 100 for rate in v["harvest.rates_pct"]]
        if rule == "tiers":
            return breaks, [Tier(rate) for rate in rates]
        slopes = [_line(*a, *b) for a, b in pairwise(zip(breaks, rates, strict=True))]
        return breaks, [Tier(rates[0]), *slopes, Tier(rates[-1])]
    msst, smsy = v["harvest.minimum_stock"], v["harvest.msy_spawners"]
    low, normal = v["harvest.low_rate_pct"] / 100, v["harvest.normal_rate_pct"] / 100
    if rule == "puget_sound":
        critical = v["harvest.critical_rate_pct"] / 100
        return (msst / (1 - low), smsy / (1 - normal)), [Tier(critical), Tier(low), Tier(normal)]
    middle = (msst + smsy) / 2
    return (msst / 2, msst, middle, smsy / 0.75, smsy / (1 - normal)), [
        _line(0, 0, msst / 2, 0.10),
        Tier(0.10),
        _line(msst, 0.10, middle, 0.25),
        Tier(0.25),
        Tier(1, inverse=-smsy),  # whatever leaves the MSY spawners
        Tier(normal),
    ]


def rule_table(v: Values) -> Array:
    """For the kernel: the two counts of breaks, both sets of breaks, then each tier's terms."""
    breaks, tiers = tiers_of(v)
    second: Sequence[float] = ()
    if v["harvest.rule"] == "matrix":
        variance = max(v["variation.variance"], 1e-12)  # keeps the breaks apart
        breaks = [
            share / 100 * v["recruitment.equilibrium"] for share in v["harvest.seeding_breaks_pct"]
        ]
        second = [multiple * variance for multiple in v["harvest.residual_breaks"]]
    terms = [term for tier in tiers for term in tier]
    return np.array([len(breaks), len(second), *breaks, *second, *terms], dtype=np.float64)


def classes(breaks: Sequence[float], unit: str = "") -> list[str]:
    """Names for the ranges that breaks divide."""
    ends = [brief(float(f"{value:.5g}")) + unit for value in breaks]
    if not ends:
        return ["every year"]
    return [f"under {ends[0]}", *(f"{a} to {b}" for a, b in pairwise(ends)), f"{ends[-1]} or more"]


def tier_names(v: Values) -> list[str]:
    if v["harvest.rule"] != "matrix":
        return [name.capitalize() for name in classes([round(fish) for fish in tiers_of(v)[0]])]
    return [
        f"Parents {row}, residual {column}"
        for row in classes(v["harvest.seeding_breaks_pct"], "%")
        for column in classes(v["harvest.residual_breaks"])
    ]


def _rates_needed(v: Values) -> int:
    return len(v["harvest.breaks"]) + (v["harvest.rule"] == "tiers")


def fit_rates_to_rule(v: Values) -> Values:
    """Going between tiers and slopes drops or repeats the last rate."""
    rates, needed = v["harvest.rates_pct"], _rates_needed(v)
    if not _STEPPED(v) or len(rates) == needed or not needed:
        return {}
    return {"harvest.rates_pct": (*rates, *[rates[-1]] * needed)[:needed]}


def rule_conflicts(v: Values) -> Iterator[InputError]:
    rule = v["harvest.rule"]
    if _STEPPED(v) and len(v["harvest.rates_pct"]) != _rates_needed(v):
        count = "one more rate than" if rule == "tiers" else "as many rates as"
        yield InputError(
            f"do not fit the breaks, because a {rule} rule needs {count} breaks: "
            f"{_rates_needed(v)}, not {len(v['harvest.rates_pct'])}",
            "harvest.rates_pct",
        )
    if rule == "matrix":
        rows, columns = (
            len(v[f"harvest.{k}"]) + 1 for k in ("seeding_breaks_pct", "residual_breaks")
        )
        if [len(row) for row in v["harvest.matrix_rates_pct"]] != [columns] * rows:
            yield InputError(
                f"do not fit the breaks, which need {counted(rows, 'row')} of "
                f"{counted(columns, 'rate')}",
                "harvest.matrix_rates_pct",
            )
    if rule == "klamath" and v["harvest.normal_rate_pct"] < 25:
        yield InputError("must be at least 25, the rule's own plateau", "harvest.normal_rate_pct")
    if rule == "klamath" and not 0 < v["harvest.minimum_stock"] <= v["harvest.msy_spawners"]:
        yield InputError("must be above 0 and at most the spawners at MSY", "harvest.minimum_stock")
    if rule == "puget_sound" and (ends := tiers_of(v)[0])[0] > ends[1]:
        yield InputError(
            f"puts the critical break ({ends[0]:,.0f}) above the normal one ({ends[1]:,.0f}): "
            "lower it or the low rate",
            "harvest.minimum_stock",
        )
