"""Steps 3a and 3b: broodstock is taken at the trap, and the other adults pass the projects."""

from popcycle_app.models.life_cycle.inputs.options import HAS_PROGRAM, has_weir
from popcycle_app.models.life_cycle.inputs.step import Step, only_with, survival_inputs
from popcycle_app.scenario.inputs import (
    Choice,
    Input,
    Number,
    Override,
    Switch,
    when,
)

_IS_INTEGRATED = when("hatchery.program", "integrated")
_PLACEHOLDER = "The default is a placeholder: use your own hatchery's records."


_PROGRAM: list[Input] = [
    Number(
        "hatchery.smolts", "Release target", 100_000,
        "The smolts that the programme aims to release from each brood.", unit="fish",
    ),
    Number(
        "hatchery.years", "Years of broodstock", 1000,
        "Broodstock is taken for this many years from the start.", high=1000, whole=True,
    ),
    Number(
        "hatchery.prior_smolts", "Smolts from each prior brood", 0,
        "For a programme that is already running: its smolts from each of the six broods before "
        "the first year.", unit="fish",
    ),
    Number(
        "hatchery.import_years", "Years of imported broodstock", 5,
        "For this many years, fish from elsewhere make up any shortfall.", high=1000, whole=True,
    ),
    Number(
        "hatchery.holding_pct", "Broodstock holding survival", 90,
        f"Broodstock that live to be spawned. {_PLACEHOLDER}", likely_fraction=1,
    ),
    Number(
        "hatchery.fecundity", "Eggs per hatchery female", 4200, _PLACEHOLDER,
        unit="eggs", high=1_000_000,
    ),
    Number(
        "hatchery.egg_to_smolt_pct", "Hatchery egg-to-smolt survival", 80, _PLACEHOLDER,
        likely_fraction=1,
    ),
    Number(
        "hatchery.smolt_age", "Age at release", 2,
        "Years from spawning: 1 for subyearlings and 2 for yearlings.", low=1, high=2, whole=True,
    ),
    Choice(
        "hatchery.release_site", "Smolts are released", "below",
        "Only smolts released above the projects meet smolt passage.",
        options={"below": "Below the projects", "above": "Above the projects"},
    ),
    Number(
        "hatchery.relative_survival", "Ocean survival beside wild", 0.5,
        "How well the programme's smolts survive at sea: 1 is as well as wild smolts.",
        high=10, fraction=True,
    ),
    Number(
        "hatchery.pnob_pct", "Natural-origin broodstock, pNOB", 50,
        "The share of broodstock that should be of natural origin.",
        used=_IS_INTEGRATED, likely_fraction=1,
    ),
    Number(
        "hatchery.max_take_pct", "Most of the wild run taken", 30,
        "The largest share of natural-origin returns that may be taken as broodstock.",
        used=_IS_INTEGRATED, likely_fraction=1,
    ),
    Choice(
        "hatchery.shortfall", "If wild broodstock is short", "fill",
        "Fill the gap with hatchery fish, or shrink the programme so that pNOB holds.",
        options={"fill": "Use hatchery fish", "shrink": "Release fewer"}, used=_IS_INTEGRATED,
    ),
    Number(
        "hatchery.homing_pct", "Adults entering the hatchery", 80,
        "The programme's other adults stray to the spawning grounds.", likely_fraction=1,
    ),
    Number(
        "hatchery.relative_success", "Spawning success of strays", 0.8,
        "Beside a natural-origin spawner's: 1 is as good.", high=2, fraction=True,
    ),
    Number(
        "hatchery.weir_pct", "Strays that a weir can remove", 0,
        "The share of marked strays. 0 is no weir.", likely_fraction=1,
    ),
    Number(
        "hatchery.phos_goal_pct", "Stop removing at a pHOS of", 0,
        "The weir removes no more than is needed to bring pHOS down to this.",
        used=has_weir, likely_fraction=0.99,
    ),
    Number(
        "hatchery.minimum_spawners", "Always leave", 0,
        "The weir never takes the spawners below this.", unit="fish", used=has_weir,
    ),
]  # fmt: skip
GUIDELINE_INPUTS = only_with(HAS_PROGRAM, [
    Choice(
        "hatchery.population_class", "Class of the population", "primary",
        "Its role in recovery, which sets the Hatchery Scientific Review Group's guideline.",
        options={"primary": "Primary", "contributing": "Contributing",
                 "stabilizing": "Stabilizing"},
    ),
    Override(
        "hatchery.least_pni", "Guideline: PNI above", "auto",
        "Empty takes the guideline of the class.", high=1, blank="by class", used=_IS_INTEGRATED,
    ),
    Override(
        "hatchery.most_phos_pct", "Guideline: pHOS below", "auto",
        "Empty takes the guideline of the class. For a stabilizing population, that is the pHOS "
        "of the first year.", blank="by class", likely_fraction=0.99,
    ),
])  # fmt: skip


_SWITCHES: list[Input] = [
    Choice(
        "hatchery.program", "Broodstock programme", "none",
        "A hatchery that breeds from returning adults. An integrated one uses natural-origin fish "
        "too, and a segregated one only its own.",
        options={"none": "None", "integrated": "Integrated", "segregated": "Segregated"},
    ),
    Switch(
        "setup.natural_only", "Thresholds count natural-origin spawners only", False,
        "Otherwise hatchery spawners count too, and can hide the loss of the wild run.",
        used=lambda v: HAS_PROGRAM(v) or v["setup.natural_only"],
    ),
]  # fmt: skip
_PASSAGE = survival_inputs(
    "adult_passage", "Adult passage", 80,
    "Adults that are collected and survive the projects on their way up.", "27 (G)",
)  # fmt: skip

HATCHERY = Step(
    [*_PASSAGE, *only_with(None, _SWITCHES), *only_with(HAS_PROGRAM, _PROGRAM)],
    rates=("adult_passage",),
    run=("wild", "strays", "from_smolts"),
    broods=("program_smolts",),
    series={
        "adults_past_project": "Adults past the projects",
    },
    origin_series={
        "natural_at_trap": "Natural-origin adults at the trap",
        "program_at_trap": "Programme adults at the trap",
        "brood_needed": "Broodstock needed",
        "natural_brood": "Natural-origin broodstock",
        "hatchery_brood": "Hatchery-origin broodstock",
        "imported_brood": "Imported broodstock",
        "program_smolts": "Programme smolts from this brood",
        "hatchery_surplus": "Surplus at the hatchery",
        "weir_removed": "Removed at the weir",
    },
)
