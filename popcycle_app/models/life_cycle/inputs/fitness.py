"""Inherited fitness (Ford 2002), which hatchery fish that spawn in the river can lower."""

from collections.abc import Iterator

from popcycle_app.common.errors import InputError
from popcycle_app.models.life_cycle.inputs.options import HAS_FITNESS
from popcycle_app.models.life_cycle.inputs.step import Step, only_with
from popcycle_app.scenario.inputs import Choice, Input, Number, Numbers, Values

_MODEL = Choice(
    "fitness.model", "Inherited fitness", "none",
    "Hatchery fish that spawn in the river lower the wild run's fitness (Ford 2002). Enter the "
    "egg-to-parr and ocean survival of a fully fit run, or the loss is counted twice.",
    options={"none": "None", "ford": "Ford's model"},
)  # fmt: skip
_INPUTS: list[Input] = [
    Number(
        "fitness.natural_optimum", "Trait optimum in the river", 100,
        "Selection in the river pulls fish toward this value. Only the differences between the "
        "four trait values matter.",
        low=-1e6, high=1e6,
    ),
    Number(
        "fitness.hatchery_optimum", "Trait optimum in the hatchery", 80,
        "Selection in the hatchery pulls fish toward this value.", low=-1e6, high=1e6,
    ),
    Number(
        "fitness.natural_start", "Starting trait of wild fish", 100,
        "This is the mean trait value of the prior natural broods.", low=-1e6, high=1e6,
    ),
    Number(
        "fitness.hatchery_start", "Starting trait of hatchery fish", 92,
        "This is the mean trait value of prior hatchery broods, imported broodstock and the fixed "
        "releases.",
        low=-1e6, high=1e6,
    ),
    Number(
        "fitness.trait_variance", "Variance of the trait", 10,
        "This is the phenotypic variance of the trait among fish.",
        high=1e9,
    ),
    Number(
        "fitness.selection_variance", "Variance of selection", 100,
        "A larger variance means weaker selection. The All-H Analyzer's selection strength of 3 is "
        "90 here.",
        high=1e9,
    ),
    Number(
        "fitness.heritability", "Heritability", 0.5,
        "This is the heritability of the trait.",
        high=1, fraction=True,
    ),
    Number(
        "fitness.floor", "Lowest fitness", 0.5, "Fitness never falls below this.",
        high=1, fraction=True,
    ),
    Numbers(
        "fitness.loss_pct", "Fitness is lost as", (50, 40, 10),
        "The loss of fitness is divided among the life stages in these shares.",
        captions=("Eggs", "Parr", "At sea"),
        shares=True,
    ),
]  # fmt: skip

FITNESS = Step(
    [*only_with(None, [_MODEL]), *only_with(HAS_FITNESS, _INPUTS)],
    rates=("egg_fitness", "total_variance", "trait_kept"),
    run=("natural_trait", "program_trait", "stray_trait"),
    broods=("natural_trait", "hatchery_trait", "sea_fitness"),
    origin_series={
        "natural_trait": "Trait of the wild brood",
        "hatchery_trait": "Trait of the hatchery brood",
        "fitness": "Fitness",
    },
)


def fitness_conflicts(v: Values) -> Iterator[InputError]:
    if HAS_FITNESS(v) and v["fitness.trait_variance"] + v["fitness.selection_variance"] < 1e-9:
        reason = "and the variance of the trait cannot both be 0"
        yield InputError(reason, "fitness.selection_variance")
