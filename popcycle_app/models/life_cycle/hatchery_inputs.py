"""The inputs of a broodstock hatchery, of mark-selective fishing and of inherited fitness."""

from collections.abc import Iterator
from dataclasses import replace

from popcycle_app.common.errors import InputError
from popcycle_app.scenario.inputs import (
    Choice,
    Condition,
    Input,
    Number,
    Numbers,
    Override,
    Switch,
    Values,
    when,
)

NO_PROGRAM, INTEGRATED, SEGREGATED = range(3)
ABOVE_THE_PROJECTS = SHRINK = FORD = 1
FISHERIES = {
    "ocean": "Ocean", "lower_river": "Lower river", "zone6_sport": "Zone 6 sport",
    "zone6_treaty": "Zone 6 treaty", "terminal": "Terminal",
}  # fmt: skip
HAS_PROGRAM = when("hatchery.program", "integrated", "segregated")
HAS_FITNESS = when("fitness.model", "ford")
_IS_INTEGRATED = when("hatchery.program", "integrated")
_PLACEHOLDER = "The default is a placeholder: use your own hatchery's records."


def is_selective(v: Values) -> bool:
    return any(v[f"harvest.{name}_selective"] for name in FISHERIES)


def follows_hatchery(v: Values) -> bool:
    """Whether pHOS, pNOB, PNI and fitness are followed in each iteration."""
    return HAS_PROGRAM(v) or HAS_FITNESS(v)


def follows_origin(v: Values) -> bool:
    """Whether any of the three features is on."""
    return follows_hatchery(v) or is_selective(v)


def has_weir(v: Values) -> bool:
    return HAS_PROGRAM(v) and bool(v["hatchery.weir_pct"] or v["schedule.hatchery.weir_pct"])


def _only_with(condition: Condition | None, inputs: list[Input]) -> list[Input]:
    return [replace(item, extra=True, used=item.used or condition) for item in inputs]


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
_FITNESS: list[Input] = [
    Number(
        "fitness.natural_optimum", "Best trait in the river", 100,
        "Only differences between these four trait values matter.", low=-1e6, high=1e6,
    ),
    Number(
        "fitness.hatchery_optimum", "Best trait in the hatchery", 80,
        "Selection in the hatchery pulls its fish towards this.", low=-1e6, high=1e6,
    ),
    Number(
        "fitness.natural_start", "Starting trait of wild fish", 100,
        "That of the prior natural broods.", low=-1e6, high=1e6,
    ),
    Number(
        "fitness.hatchery_start", "Starting trait of hatchery fish", 92,
        "That of prior hatchery broods, imported broodstock and the fixed releases.",
        low=-1e6, high=1e6,
    ),
    Number("fitness.trait_variance", "Variance of the trait", 10, "Among fish.", high=1e9),
    Number(
        "fitness.selection_variance", "Variance of selection", 100,
        "Larger is weaker selection. The All-H Analyzer's strength of 3 is 90 here.", high=1e9,
    ),
    Number("fitness.heritability", "Heritability", 0.5, "Of the trait.", high=1, fraction=True),
    Number(
        "fitness.floor", "Lowest fitness", 0.5, "Fitness never falls below this.",
        high=1, fraction=True,
    ),
    Numbers(
        "fitness.loss_pct", "Fitness is lost as", (50, 40, 10),
        "How the loss is shared among the stages.", captions=("Eggs", "Parr", "At sea"),
        shares=True,
    ),
]  # fmt: skip
_SWITCHES: list[Input] = [
    Choice(
        "hatchery.program", "Broodstock programme", "none",
        "A hatchery that breeds from returning adults. An integrated one uses natural-origin fish "
        "too, and a segregated one only its own.",
        options={"none": "None", "integrated": "Integrated", "segregated": "Segregated"},
    ),
    Choice(
        "fitness.model", "Inherited fitness", "none",
        "Hatchery fish that spawn in the river lower the wild run's fitness (Ford 2002). Enter the "
        "egg-to-parr and ocean survival of a fully fit run, or the loss is counted twice.",
        options={"none": "None", "ford": "Ford's model"},
    ),
    *(
        Switch(
            f"harvest.{key}_selective", f"{name} fishery is mark-selective", False,
            "It keeps only marked fish, and some of those that it releases die.",
        )
        for key, name in FISHERIES.items()
    ),
]  # fmt: skip
_MARKING: list[Input] = [
    Number(
        "harvest.marked_pct", "Hatchery smolts marked", 100,
        "Of the programme's smolts and the fixed smolt releases.",
        used=lambda v: is_selective(v) or has_weir(v), likely_fraction=1,
    ),
    Number(
        "harvest.release_mortality_pct", "Release mortality", 10,
        "Unmarked fish that die after a selective fishery lets them go.",
        used=is_selective, likely_fraction=0.5, effect="harms",
    ),
    Switch(
        "setup.natural_only", "Thresholds count natural-origin spawners only", False,
        "Otherwise hatchery spawners count too, and can hide the loss of the wild run.",
        used=lambda v: HAS_PROGRAM(v) or v["setup.natural_only"],
    ),
]  # fmt: skip
HATCHERY_INPUTS = [
    *_only_with(None, _SWITCHES),
    *_only_with(HAS_PROGRAM, _PROGRAM),
    *_only_with(HAS_FITNESS, _FITNESS),
    *_only_with(None, _MARKING),
]
GUIDELINE_INPUTS = _only_with(HAS_PROGRAM, [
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


def hatchery_conflicts(v: Values) -> Iterator[InputError]:
    if HAS_FITNESS(v) and v["fitness.trait_variance"] + v["fitness.selection_variance"] < 1e-9:
        reason = "and the variance of the trait cannot both be 0"
        yield InputError(reason, "fitness.selection_variance")
