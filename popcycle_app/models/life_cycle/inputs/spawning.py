"""Steps 4 and 5: adults survive to spawn, and lay eggs."""

from popcycle_app.models.life_cycle.inputs.step import Step, survival_inputs
from popcycle_app.models.life_cycle.inputs.warm_water import IS_FIXED, prespawn_survival
from popcycle_app.scenario.inputs import Input, Number, StandIn

_INPUTS: list[Input] = [
    Number(
        "reproduction.female_pct", "Females", 50,
        "This is the percentage of spawners that are female.",
        manual="15", likely_fraction=1,
        also_called=("Sex ratio",),
    ),
    Number(
        "reproduction.fecundity", "Eggs per female", 4200, "This is the average fecundity.",
        unit="eggs", high=1_000_000, manual="16",
        also_called=("Fecundity",),
    ),
    *survival_inputs(
        "prespawn", "Prespawn survival", 95, "This share of the adults in the upper basin lives to "
        "spawn.", "28", IS_FIXED,
        also_called=("Prespawn mortality",),
        replaced=(IS_FIXED, StandIn(lambda v: 100 * prespawn_survival(v), "from the temperature")),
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
        "program_spawners": "Program strays",
        "hatchery_spawners": "Hatchery-origin spawners",
        "effective_hatchery_spawners": "Effective hatchery spawners",
    },
)
