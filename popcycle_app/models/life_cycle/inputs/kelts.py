"""Kelts go back to sea after spawning, and some return a year later as repeat spawners."""

from popcycle_app.models.life_cycle.inputs.options import may_be_above_zero
from popcycle_app.models.life_cycle.inputs.step import Step
from popcycle_app.scenario.inputs import Input, Number, Values

COUNTED_TWICE = (
    "Many measured SARs already count repeat spawners, so ocean survival must be that of "
    "first-time spawners only."
)


def has_kelts(v: Values) -> bool:
    return may_be_above_zero(v, "kelts.survival_pct")


_INPUTS: list[Input] = [
    Number(
        "kelts.survival_pct", "Kelt survival", 0,
        "This share of spawners lives to return to the river a year later, apart from losses at "
        f"the dams. {COUNTED_TWICE}",
        extra=True, likely_fraction=0.5, effect="helps",
        also_called=("Repeat spawners", "Iteroparity"),
    ),
    Number(
        "kelts.passage_pct", "Kelt passage", 100,
        "This share of kelts gets past all the dams on the way down.",
        extra=True, used=has_kelts, likely_fraction=1, effect="helps",
    ),
    Number(
        "kelts.fecundity_ratio", "Relative fecundity of repeat spawners", 1,
        "A repeat spawner lays this many times the eggs of a first-time spawner.",
        high=5, fraction=True, extra=True, used=has_kelts, effect="helps",
    ),
]  # fmt: skip

KELTS = Step(
    _INPUTS,
    life_history_series={
        "repeat_adults": "Natural-origin adults that have spawned before",
        "repeat_spawners": "Repeat spawners, of any origin",
    },
)
