"""Steps 3a and 3b: broodstock is taken at the trap, and the other adults pass the projects."""

from popcycle_app.models.life_cycle.inputs.options import HAS_PROGRAM, has_weir
from popcycle_app.models.life_cycle.inputs.passage import FROM_THE_DAMS, NO_DAMS, adult_passage
from popcycle_app.models.life_cycle.inputs.step import Step, only_with, survival_inputs
from popcycle_app.scenario.inputs import Choice, Input, Number, Override, StandIn, Switch, when

_IS_INTEGRATED = when("hatchery.program", "integrated")
_PLACEHOLDER = "The default is a placeholder: use your own hatchery's records."


_PROGRAM: list[Input] = [
    Number(
        "hatchery.smolts", "Release target", 100_000,
        "The program aims to release this many smolts from each brood.", unit="fish",
    ),
    Number(
        "hatchery.years", "Years of broodstock", 1000,
        "Broodstock is taken for this many years from the start.", high=1000, whole=True,
    ),
    Number(
        "hatchery.prior_smolts", "Smolts from each prior brood", 0,
        "For a program that is already running, enter its smolts from each of the six broods "
        "before the first year.",
        unit="fish",
    ),
    Number(
        "hatchery.import_years", "Years of imported broodstock", 5,
        "For this many years, fish from elsewhere make up any shortfall.", high=1000, whole=True,
    ),
    Number(
        "hatchery.holding_pct", "Broodstock holding survival", 90,
        f"This share of the broodstock lives to be spawned. {_PLACEHOLDER}", likely_fraction=1,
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
        "Age is counted in years from spawning: 1 for subyearlings and 2 for "
        "yearlings.", low=1, high=2, whole=True,
    ),
    Choice(
        "hatchery.release_site", "Smolts are released", "below",
        "Only smolts released above the projects meet smolt passage.",
        options={"below": "Below the projects", "above": "Above the projects"},
    ),
    Number(
        "hatchery.relative_survival", "Relative SAR", 0.5,
        "This is the smolt-to-adult return of the program's smolts divided by that of wild smolts. "
        "At 1, they survive the ocean equally well.",
        high=10, fraction=True,
    ),
    Number(
        "hatchery.pnob_pct", "Natural-origin broodstock, pNOB", 50,
        "This is the target share of broodstock that is of natural origin.",
        used=_IS_INTEGRATED, likely_fraction=1,
    ),
    Number(
        "hatchery.max_take_pct", "Maximum take of the wild run", 30,
        "No more than this share of natural-origin returns may be taken as broodstock.",
        used=_IS_INTEGRATED, likely_fraction=1,
    ),
    Choice(
        "hatchery.shortfall", "If wild broodstock is short", "fill",
        "Fill the gap with hatchery fish, or shrink the program so that pNOB holds.",
        options={"fill": "Use hatchery fish", "shrink": "Release fewer"}, used=_IS_INTEGRATED,
    ),
    Number(
        "hatchery.homing_pct", "Adults entering the hatchery", 80,
        "The program's other adults stray to the spawning grounds.", likely_fraction=1,
    ),
    Number(
        "hatchery.relative_success", "Relative reproductive success", 0.8,
        "This is the reproductive success of a program fish that spawns in the river, divided by "
        "that of a natural-origin spawner.",
        high=2, fraction=True,
        also_called=("RRS",),
    ),
    Number(
        "hatchery.weir_pct", "Strays that a weir can remove", 0,
        "The weir can remove this share of marked strays. Enter 0 if there is no weir.",
        likely_fraction=1,
    ),
    Number(
        "hatchery.phos_goal_pct", "Stop removing at a pHOS of", 0,
        "The weir removes no more than is needed to bring pHOS down to this.",
        used=has_weir, likely_fraction=0.99,
    ),
    Number(
        "hatchery.minimum_spawners", "Minimum spawners", 0,
        "The weir never leaves fewer spawners than this.", unit="fish", used=has_weir,
    ),
]  # fmt: skip
GUIDELINE_INPUTS = only_with(HAS_PROGRAM, [
    Choice(
        "hatchery.population_class", "Class of the population", "primary",
        "The population's role in recovery sets the Hatchery Scientific Review Group's guideline "
        "for it.",
        options={"primary": "Primary", "contributing": "Contributing",
                 "stabilizing": "Stabilizing"},
    ),
    Override(
        "hatchery.least_pni", "Guideline: PNI above", "auto",
        "Leave this empty to use the guideline for the population's class.",
        high=1, blank="by class", used=_IS_INTEGRATED,
    ),
    Override(
        "hatchery.most_phos_pct", "Guideline: pHOS below", "auto",
        "Leave this empty to use the guideline for the population's class. For a stabilizing "
        "population, that is the pHOS of the first year.",
        blank="by class", likely_fraction=0.99,
    ),
])  # fmt: skip


_SWITCHES: list[Input] = [
    Choice(
        "hatchery.program", "Broodstock program", "none",
        "This is a hatchery that takes its broodstock from returning adults. An integrated program "
        "uses natural-origin fish too, and a segregated one uses only its own returns.",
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
    "This share of adults is collected and survives the projects on the way up.", "27 (G)",
    also_called=("Trap and haul", "Upstream passage", "Adult collection"),
    replaced=(NO_DAMS, StandIn(lambda v: 100 * adult_passage(v), FROM_THE_DAMS)),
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
        "program_at_trap": "Program adults at the trap",
        "brood_needed": "Broodstock needed",
        "natural_brood": "Natural-origin broodstock",
        "hatchery_brood": "Hatchery-origin broodstock",
        "imported_brood": "Imported broodstock",
        "program_smolts": "Program smolts from this brood",
        "hatchery_surplus": "Surplus at the hatchery",
        "weir_removed": "Removed at the weir",
    },
)
