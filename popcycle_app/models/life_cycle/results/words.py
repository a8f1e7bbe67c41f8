"""The life-cycle model's answer and methods, in sentences."""

from collections.abc import Sequence

from popcycle_app.common.numbers import brief, rounded
from popcycle_app.common.references import CRAMER, FORD_2002, MOUSSALLI_HILBORN_1986
from popcycle_app.models.life_cycle.inputs.early_migrants import has_early_migrants
from popcycle_app.models.life_cycle.inputs.kelts import COUNTED_TWICE, has_kelts
from popcycle_app.models.life_cycle.inputs.options import HAS_FITNESS, HAS_PROGRAM, is_selective
from popcycle_app.models.life_cycle.inputs.passage import HAS_DAMS
from popcycle_app.models.life_cycle.inputs.variation import BAD_YEARS
from popcycle_app.models.life_cycle.inputs.warm_water import (
    BY_TEMPERATURE,
    FOR_SPRING_CHINOOK,
    has_the_default_curve,
)
from popcycle_app.models.life_cycle.inputs.yearly import changing_keys
from popcycle_app.models.life_cycle.results.hatchery import guideline_sentence
from popcycle_app.models.populations import is_basin, populations
from popcycle_app.models.results import Result
from popcycle_app.models.wording import (
    deterministic_trend,
    in_simulations,
    uncertainty_included,
    value_of,
)
from popcycle_app.scenario.inputs import Condition, Values, when

STARTS_FROM = "Swift spring Chinook, as in the original manual's Table B-1"
_NEARLY_FIT = 0.99
_OCEAN = {
    "normal": "was drawn each year from a normal distribution with a CV of {cv}%",
    "lognormal": "was drawn each year from a lognormal distribution with a CV of {cv}%",
    "autocorrelated": "followed the pattern of an observed series from a random start",
}
_OPTIONS: list[tuple[Condition, str]] = [
    (
        lambda v: v["ocean.variation"] == "lognormal" and v["ocean.autocorrelation"],
        "Its logarithm was a first-order autoregression.",
    ),
    (lambda v: bool(changing_keys(v)), "Some inputs followed schedules, which are listed."),
    (
        lambda v: any(v[f"bad_years.{stage}_chance_pct"] for stage in BAD_YEARS),
        "Bad years struck independently, each with a fixed loss.",
    ),
    (when("reproduction.cv_pct"), "Each brood's parr were lognormal about that curve."),
    (when("setup.prior_broods_vary"), "The young of the prior spawners met the same variation."),
    (when("setup.whole_fish"), "Spawners were Poisson, and their sexes binomial."),
    (HAS_DAMS, "Smolt and adult passage were worked out from the steps at each dam."),
    (has_early_migrants, "A fixed share of the young left early, and escaped the habitat's limit."),
    (BY_TEMPERATURE, "Prespawn mortality was a logistic function of water temperature."),
    (has_the_default_curve, FOR_SPRING_CHINOOK),
    (has_kelts, "Some spawners survived as kelts, and returned a year later."),
    (is_basin, "Its populations shared one ocean and its fisheries, and could exchange strays."),
    (HAS_PROGRAM, "A hatchery program took its broodstock from returning adults."),
    (HAS_FITNESS, "The wild run's fitness followed the model of Ford (2002)."),
    (is_selective, "Mark-selective fisheries killed a share of the fish that they released."),
]


def _outlook(result: Result) -> str:
    settled, growth = (
        result.estimates["equilibrium"].value,
        value_of(result, "recruits_per_spawner"),
    )
    v = result.values
    lead = "At the last year's rates and at" if changing_keys(v) else "At"
    start = (
        f"{lead} low abundance{' and full fitness' if HAS_FITNESS(v) else ''}, each spawner "
        f"produces {growth} spawners"
    )
    if v["basin.stray_pct"] and is_basin(result.scenario.values):
        start = f"On its own, {start[0].lower()}{start[1:]}"
    if settled is None:
        return f"{start}, and nothing in this scenario limits the run's growth."
    if settled > 0:
        level = value_of(result, "equilibrium")
        run = "a fully fit run" if HAS_FITNESS(v) else "the run"
        return f"{start}, so without releases {run} can sustain itself, at about {level}."
    if (result.estimates["recruits_per_spawner"].value or 0) > 1:
        return f"{start}, but depensation or trout keep the run from sustaining itself."
    return f"{start}, so the run cannot sustain itself without releases."


def _at_its_fitness(result: Result) -> str:
    fitness, growth = (result.estimates[k].value for k in ("fitness", "recruits_per_spawner"))
    if fitness is None or fitness > _NEARLY_FIT or not growth or growth <= 1:
        return ""
    return (
        f"At its ending fitness of {rounded(fitness)}, each produces {rounded(growth * fitness)}"
        f"{', which is too few' if growth * fitness <= 1 else ''}."
    )


def over_the_ranges(result: Result) -> str:
    if not result.over_ranges:
        return ""
    spans = f"{result.span_over_ranges('equilibrium')} for the equilibrium"
    if growth := result.span_over_ranges("recruits_per_spawner"):
        spans = f"intervals are {growth} for intrinsic productivity and {spans}"
    else:
        spans = f"interval is {spans}"
    return (
        "Over the uncertain inputs, the chance that "
        f"{'every population' if result.populations else 'the run'} replaces itself is "
        f"{value_of(result, 'replacement_chance')}, and the 90% {spans}."
    )


def counted_spawners(v: Values) -> str:
    return "natural-origin spawners" if v["setup.natural_only"] else "spawners"


def answer(result: Result) -> str:
    v = result.values
    sentences = [deterministic_trend(result), _outlook(result), _at_its_fitness(result)]
    sentences.append(over_the_ranges(result))
    if result.is_random:
        sentences.append(
            f"{in_simulations(result)} the risk that a generation averages fewer than "
            f"{brief(v['setup.quasi_extinction_threshold'])} "
            f"{counted_spawners(v)} is "
            f"{value_of(result, 'quasi_extinction_risk', interval=True)}, and "
            f"{value_of(result, 'years_below_concern')} of years have fewer than "
            f"{brief(v['setup.concern_threshold'])}."
        )
        if v["setup.whole_fish"]:
            left = f"no {counted_spawners(v)} are left"
            sentences.append(f"In {value_of(result, 'true_extinction_risk')}, {left}.")
        sentences.append(uncertainty_included(result.model, result.scenario.values))
    else:
        sentences.append("Nothing varies in this run, so it does not measure risk.")
    return " ".join(filter(None, [*sentences, guideline_sentence(result), *provisos([v])]))


def provisos(each: Sequence[Values]) -> list[str]:
    """What a reader must know of borrowed or overlapping inputs, in any of these populations."""
    both = (has_the_default_curve, FOR_SPRING_CHINOOK), (has_kelts, COUNTED_TWICE)
    return [sentence for holds, sentence in both if any(map(holds, each))]


def methods(v: Values) -> str:
    each = [v, *(population.values for population in populations(v)[1:])]
    rearing = " or, in some populations, ".join(
        dict.fromkeys(
            "followed a Beverton-Holt curve (Moussalli and Hilborn 1986)"
            if own["reproduction.curve"] == "beverton_holt"
            else "did not depend on density"
            for own in each
        )
    )
    ocean = _OCEAN.get(v["ocean.variation"]) if v["setup.iterations"] > 1 else None
    return (
        "Its age-structured life-cycle model, after that of S.P. Cramer & Associates, follows each "
        "brood from eggs through rearing, passage, the ocean and fisheries to spawning. "
        f"Egg-to-parr survival {rearing}. Ocean survival "
        f"{(ocean or 'did not vary at random').format(cv=brief(v['ocean.cv_pct']))}."
        + "".join(f" {sentence}" for used, sentence in _OPTIONS if any(map(used, each)))
    )


def references(v: Values) -> list[str]:
    each = [v, *(population.values for population in populations(v))]
    return [CRAMER, MOUSSALLI_HILBORN_1986, *([FORD_2002] if any(map(HAS_FITNESS, each)) else [])]
