"""From what biologists know of a river to the model's inputs."""

from collections.abc import Iterator
from typing import Any

from popcycle_app.common.errors import InputError
from popcycle_app.common.numbers import brief, rounded
from popcycle_app.models.life_cycle.inputs.schema import SCHEMA
from popcycle_app.models.life_cycle.inputs.species import SPECIES
from popcycle_app.models.life_cycle.results import steady_state
from popcycle_app.scenario.inputs import TITLE, Choice, Number, Values, when
from popcycle_app.scenario.scenario import Scenario, Schema

SURVIVAL_SPANS = {
    "spawners": "To spawners",
    "before_fishing": "To adults before fishing",
    "ocean": "At sea only",
}
_EXISTS, _IS_NEW = when("river.state", "exists"), when("river.state", "reintroduced")
_QUESTIONS = (
    TITLE,
    Choice(
        "river.species", "Species", "spring_chinook", "This sets typical ages and fecundity.",
        options={key: each.name for key, each in SPECIES.items()},
    ),
    Choice(
        "river.state", "The run", "exists", "A reintroduction starts from released adults.",
        options={"exists": "Exists now", "reintroduced": "Is being reintroduced"},
    ),
    Number("river.spawners", "Spawners in recent years", 500, "", unit="fish", used=_EXISTS),
    Number("river.released", "Adults released a year", 500, "", unit="fish", used=_IS_NEW),
    Number(
        "river.release_years", "Years of releases", 5, "", high=1000, whole=True, used=_IS_NEW
    ),
    Number(
        "river.productivity", "Maximum smolts per spawner", 140,
        "This is the slope of the Beverton-Holt curve at low abundance. An average of past years "
        "is lower than this.",
        high=100_000,
    ),
    Number(
        "river.capacity", "Smolt capacity", 70_000,
        "This is the most smolts that the river can rear.",
        unit="fish",
    ),
    Number(
        "river.survival_pct", "Smolt-to-adult survival", 2,
        "Enter the mean survival.",
        likely_fraction=0.1,
    ),
    Choice(
        "river.span", "That survival is measured", "spawners",
        "Whatever passage and harvest it already includes are taken out of it, so that they are "
        "not counted twice.", options=SURVIVAL_SPANS,
    ),
    Number(
        "river.cv_pct", "Its variation, CV", 50, "With 0, the run is deterministic.", high=1000,
    ),
    Number(
        "river.harvest_pct", "Harvest rate now", 0,
        "Enter the rate of all fisheries together.",
        high=99,
    ),
    Number(
        "river.smolt_passage_pct", "Smolt passage now", 100,
        "Enter 100 if there is no dam.",
        low=0.1,
    ),
    Number(
        "river.adult_passage_pct", "Adult passage now", 100,
        "Enter 100 if there is no dam.",
        low=0.1,
    ),
)  # fmt: skip


def _ocean_survival_pct(river: Values) -> float:
    down, up = river["river.smolt_passage_pct"] / 100, river["river.adult_passage_pct"] / 100
    included = {
        "spawners": down * (1 - river["river.harvest_pct"] / 100) * up,
        "before_fishing": down,
        "ocean": 1,
    }
    return float(f"{river['river.survival_pct'] / included[river['river.span']]:.6g}")


def _egg_to_smolt_pct(river: Values) -> float:
    eggs = SPECIES[river["river.species"]].fecundity / 2
    return float(f"{100 * river['river.productivity'] / eggs:.6g}")


def _conflicts(river: Values) -> Iterator[InputError]:
    if _egg_to_smolt_pct(river) > 100:
        yield InputError("is more than a spawner's share of the eggs", "river.productivity")
    if _ocean_survival_pct(river) > 100:
        reason = "would need an ocean survival above 100%, with that passage and harvest"
        yield InputError(reason, "river.survival_pct")


RIVER = Schema("river", _QUESTIONS, _conflicts)


def inputs_of_river(river: Values) -> dict[str, Any]:
    """The model's parr are then smolts, and all harvest is in the terminal fishery."""
    species, exists, cv = SPECIES[river["river.species"]], _EXISTS(river), river["river.cv_pct"]
    return {
        "title": river["title"],
        "setup.iterations": 1000 if cv else 1,
        "setup.risk_start_year": 1 if exists else 10,
        "releases.adults": 0 if exists else river["river.released"],
        "releases.adult_years": river["river.release_years"],
        "releases.smolts": 0,
        "ages.prior_spawners": [river["river.spawners"] * exists] * 6,
        "ages.smolt_age_pct": species.smolt_ages,
        "ages.ocean_age_pct": species.years_at_sea,
        "reproduction.fecundity": species.fecundity,
        "reproduction.max_survival_pct": _egg_to_smolt_pct(river),
        "reproduction.average_survival_pct": _egg_to_smolt_pct(river) / 2,
        "reproduction.capacity": river["river.capacity"],
        "freshwater.smolt_passage_pct": river["river.smolt_passage_pct"],
        "freshwater.adult_passage_pct": river["river.adult_passage_pct"],
        "freshwater.prespawn_pct": 100,
        "ocean.survival_pct": _ocean_survival_pct(river),
        "ocean.variation": "lognormal" if cv else "none",
        "ocean.cv_pct": cv or 29,
        "harvest.ocean_pct": 0,
        "harvest.lower_river_pct": 0,
        "harvest.terminal_pct": river["river.harvest_pct"],
    }


def conversion(river: Values) -> str:
    v = SCHEMA.new(inputs_of_river(river)).values
    given, ocean = river["river.survival_pct"], v["ocean.survival_pct"]
    taken_out = (
        f"Taking passage and harvest out of the {brief(given)}% survival leaves an ocean survival "
        "of"
        if abs(ocean - given) > 1e-4 * given
        else "Ocean survival is"
    )
    settled = float(steady_state.equilibrium(v))
    return (
        f"{brief(river['river.productivity'])} smolts from a spawner's "
        f"{brief(steady_state.eggs_per_spawner(v))} eggs is a maximum egg-to-parr survival of "
        f"{rounded(v['reproduction.max_survival_pct'])}%. Parr are counted as smolts, so rearing "
        f"capacity is {rounded(v['reproduction.capacity'])}. {taken_out} {rounded(ocean)}%. Each "
        f"spawner then gives {rounded(steady_state.recruits_per_spawner(v))} spawners at low "
        "abundance, and "
        + (
            f"the run settles near {rounded(settled)}."
            if settled
            else "the run cannot sustain itself."
        )
    )


def scenario_of_river(river: Values) -> Scenario:
    notes = (
        f"As first entered: {conversion(river)} Assumed: typical "
        f"{SPECIES[river['river.species']].name} ages and fecundity, half females, and the "
        "thresholds. All harvest is entered as terminal harvest."
    )
    return SCHEMA.new({**inputs_of_river(river), "notes": notes})
