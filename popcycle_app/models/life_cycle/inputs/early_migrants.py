"""Fry and subyearlings that leave early, and so escape the limit of the rearing habitat."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from popcycle_app.common.errors import InputError
from popcycle_app.common.numbers import brief
from popcycle_app.models.life_cycle.inputs.options import may_be_above_zero
from popcycle_app.models.life_cycle.inputs.step import Step
from popcycle_app.scenario.inputs import Input, Number, Values
from popcycle_app.scenario.schedules import SECTION, scheduled

# The kinds of young fish, as their yearly series are called. Parr stay and rear to smolts.
PARR, FRY, SUBYEARLINGS = "parr", "fry", "subyearlings"
EARLY = {FRY: "Fry", SUBYEARLINGS: "Subyearling"}
_ILLUSTRATIVE = "The default is only an illustration."


def leaves_early(v: Values, kind: str) -> bool:
    return may_be_above_zero(v, f"{kind}.share_pct")


def early_kinds(v: Values) -> list[str]:
    return [kind for kind in EARLY if leaves_early(v, kind)]


def has_early_migrants(v: Values) -> bool:
    return bool(early_kinds(v))


def _inputs(kind: str, passage: float, survival: float, smolt_age: int) -> list[Input]:
    name, used = EARLY[kind], partial(leaves_early, kind=kind)
    return [
        Number(
            f"{kind}.share_pct", f"Share leaving as {kind}", 0,
            f"The young from this share of the eggs leave as {kind}. They survive as in empty "
            "habitat until then, and the rest rear to smolts under the habitat's limit.",
            extra=True, likely_fraction=0.99, also_called=("Early migrants", "Life history"),
        ),
        Number(
            f"{kind}.passage_pct", f"{name} passage", passage,
            f"This share of the {kind} gets past all the dams, in place of smolt passage. "
            f"{_ILLUSTRATIVE}",
            extra=True, used=used, likely_fraction=0.99, effect="helps",
        ),
        Number(
            f"{kind}.survival_pct", f"{name} survival to smolt", survival,
            f"This share of the {kind} below the dams lives to become smolts, which then survive "
            f"at sea like any others. {_ILLUSTRATIVE}",
            extra=True, used=used, likely_fraction=0.99, effect="helps",
        ),
        Number(
            f"{kind}.smolt_age", f"{name} smolt age", smolt_age,
            "They go to sea this many years after their parents spawned: 1 in their first year of "
            "life, or 2 after a winter in the lower river.",
            low=1, high=2, whole=True, extra=True, used=used,
        ),
    ]  # fmt: skip


EARLY_MIGRANTS = Step(
    [*_inputs(FRY, 20, 30, 1), *_inputs(SUBYEARLINGS, 60, 50, 2)],
    rates=("staying",),  # the share of eggs whose young rear to smolts
    broods=(FRY, SUBYEARLINGS),
    life_history_series={
        FRY: "Fry leaving",
        SUBYEARLINGS: "Subyearlings leaving",
        "adults_from_parr": "First-time adults that reared above the dams",
        "adults_from_fry": "First-time adults that left as fry",
        "adults_from_subyearlings": "First-time adults that left as subyearlings",
    },
)


def early_migrant_conflicts(v: Values) -> Iterator[InputError]:
    keys = [f"{kind}.share_pct" for kind in EARLY]
    shares = [v[key] for key in keys]
    if listed := [year for key in keys for year, _ in v[SECTION + key]]:
        years = np.add.outer(listed, (-1.0, 0.0)).ravel()  # a schedule's first year is a step
        shares = [scheduled(v[k], v[SECTION + k], years) if v[SECTION + k] else v[k] for k in keys]
    if (together := np.max(shares[0] + shares[1])) > 100 + 1e-9:
        yield InputError(
            "and the share leaving as fry may add up to at most 100, but they reach "
            f"{brief(together)}",
            keys[1],
        )
