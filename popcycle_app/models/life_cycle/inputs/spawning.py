"""Steps 4 and 5: adults survive to spawn, and lay eggs."""

from popcycle_app.models.life_cycle.inputs.step import Step, survival_inputs
from popcycle_app.scenario.inputs import (
    Input,
    Number,
)

_INPUTS: list[Input] = [
    Number(
        "reproduction.female_pct", "Females", 50, "Their share of spawners.",
        manual="15", likely_fraction=1,
    ),
    Number(
        "reproduction.fecundity", "Eggs per female", 4200, "Average fecundity.",
        unit="eggs", high=1_000_000, manual="16",
    ),
    *survival_inputs(
        "prespawn", "Prespawn survival", 95, "Adults in the upper basin that live to spawn.", "28"
    ),
]  # fmt: skip

SPAWNING = Step(
    _INPUTS,
    rates=("prespawn",),
    run=("female_share", "hens"),
    series={
        "spawners": "All spawners",
        "natural_spawners": "Natural origin",
        "hatchery_smolt_spawners": "From released smolts",
        "released_spawners": "Released adults",
        "eggs": "Eggs",
    },
    origin_series={
        "program_spawners": "Programme strays",
        "hatchery_spawners": "Hatchery-origin spawners",
        "effective_hatchery_spawners": "Effective hatchery spawners",
    },
)
