"""The life-cycle model's inputs. Defaults are Swift spring Chinook, as in Table B-1."""

import csv
from collections.abc import Iterator
from functools import cache, partial
from operator import itemgetter

from popcycle_app.common.errors import InputError
from popcycle_app.common.paths import bundled
from popcycle_app.models.explore_inputs import SETTINGS
from popcycle_app.models.life_cycle.basin_inputs import (
    BASIN_INPUTS,
    STRAYING_INPUTS,
    basin_conflicts,
    kept_apart,
    may_differ,
    why_unknown,
)
from popcycle_app.models.life_cycle.hatchery_inputs import (
    FISHERIES,
    GUIDELINE_INPUTS,
    HATCHERY_INPUTS,
    hatchery_conflicts,
)
from popcycle_app.models.observed import OBSERVED_INPUTS, observed_conflicts
from popcycle_app.models.shared import prior_spawners, run_conflicts, run_inputs
from popcycle_app.scenario.inputs import (
    NOTES,
    TITLE,
    Choice,
    Condition,
    Input,
    Number,
    Numbers,
    Switch,
    Values,
    when,
)
from popcycle_app.scenario.populations import (
    NAME_KEYS,
    PREFIXES,
    SAME,
    SHOWN,
    for_any_population,
    is_basin,
    population_inputs,
    populations,
)
from popcycle_app.scenario.scenario import Schema
from popcycle_app.scenario.schedules import schedule_for, shifted

NO_DEPENSATION, LOW_DEPENSATION, HIGH_DEPENSATION = range(3)
CONSTANT, NORMAL, LOGNORMAL, AUTOCORRELATED = range(4)
BEVERTON_HOLT = 0
SURVIVALS = (
    "parr_to_smolt", "smolt_passage", "smolt_mainstem", "per_dam", "adult_passage", "prespawn",
)  # fmt: skip
BAD_YEARS = ("parr", "ocean", "prespawn")


@cache
def steelhead_series() -> dict[str, tuple[float, ...]]:
    """The nine series of smolt-to-adult survival in the manual's Table B-2."""
    text = bundled("resources", "steelhead_ocean_survival_pct.csv").read_text(encoding="utf-8")
    _, *columns = zip(*csv.reader(text.splitlines()), strict=True)
    return {
        name.replace("_", " ").title(): tuple(float(cell) for cell in cells if cell)
        for name, *cells in columns
    }


def _cv(key: str, of: str, manual: str, used: Condition | None = None) -> Number:
    return Number(
        key, f"{of}, CV", 0,
        "Variation between years, as a percentage of the mean: drawn normal and held to its range. "
        "Needs more than one iteration.",
        high=1000, manual=manual, used=used, likely_fraction=0.99,
    )  # fmt: skip


def released_at_all(key: str) -> Condition:
    return lambda v: bool(v[key] or v[f"schedule.{key}"])


def released_unscheduled(key: str) -> Condition:
    """The years of release count only until a schedule takes over."""

    def holds(v: Values) -> bool:
        pairs = v[f"schedule.{key}"]
        return bool(v[key]) and not (pairs and pairs[0][0] <= v["setup.first_year"])

    return holds


def _release(stage: str, number: float, years: int, labels: tuple[str, str]) -> list[Input]:
    key, name = f"releases.{stage}", stage.capitalize()
    released = released_at_all(f"{key}s")
    return [
        Number(
            f"{key}s", f"{name}s released a year", number,
            f"Hatchery {stage}s put into the upper basin each year.",
            unit="eggs" if stage == "egg" else "fish", manual=labels[0],
        ),
        Number(
            f"{key}_years", f"Years of {stage} releases", years, "Releases start in year 1.",
            high=1000, whole=True, manual=labels[1], used=released_unscheduled(f"{key}s"),
        ),
        Number(
            f"{key}_fitness", f"{name} fitness", 0.7,
            f"How well a released {stage} does beside a wild one: 1 is as well, 0.5 half as well.",
            high=2, fraction=True, manual=labels[0][0], used=released,
        ),
        _cv(f"{key}_cv_pct", f"{name} releases", labels[0][0], released),
    ]  # fmt: skip


def _survival(
    name: str, label: str, default: float, meaning: str, manual: str, used: Condition | None = None
) -> list[Input]:
    return [
        Number(
            f"freshwater.{name}_pct", label, default, meaning,
            manual=manual, used=used, likely_fraction=1, effect="helps",
        ),
        _cv(f"freshwater.{name}_cv_pct", label, "29", used),
    ]  # fmt: skip


def _bad_years(stage: str, name: str, example: str) -> list[Input]:
    chance = f"bad_years.{stage}_chance_pct"
    return [
        Number(
            chance, f"Chance of a bad {name} year", 0,
            f"{example} Each year has this chance, whatever the last year was like.",
            extra=True, effect="harms", likely_fraction=0.5,
        ),
        Number(
            f"bad_years.{stage}_loss_pct", f"Loss in a bad {name} year", 0,
            "The share of fish that such a year kills. The run without variation loses the "
            "average, chance times loss, every year.",
            extra=True, effect="harms", likely_fraction=0.99, used=when(chance),
        ),
    ]  # fmt: skip


def _threshold(name: str, label: str, default: float, meaning: str, manual: str = "") -> Number:
    return Number(f"setup.{name}_threshold", label, default, meaning, unit="fish", manual=manual)


INPUTS: list[Input] = [
    *run_inputs(50, 1, ("9", "10")),
    Number(
        "setup.first_year", "First year", 1,
        "What the first year is called on plots and tables, and in schedules.",
        high=9999, whole=True, extra=True,
    ),
    Switch(
        "setup.whole_fish", "Count whole fish", False,
        "In random runs, the number of spawners and their sexes are drawn by chance, and a year "
        "without a fish of each sex has no eggs. This matters for runs of a few dozen fish.",
        extra=True,
    ),
    _threshold("concern", "Concern threshold", 300, "Years with fewer spawners are counted.", "11"),
    _threshold(
        "recovery", "Recovery threshold", 1800,
        "Iterations that average more spawners over the ending years are counted.", "12",
    ),
    _threshold(
        "large_run", "Large-run threshold", 1800, "Years with more spawners are counted.", "13"
    ),
    Number(
        "setup.ending_years", "Ending years", 5, "The last years, averaged to judge recovery.",
        low=1, high=1000, whole=True,
    ),
    _threshold(
        "quasi_extinction", "Quasi-extinction threshold", 50,
        "An iteration is quasi-extinct once a generation averages fewer spawners.",
    ),
    Number(
        "setup.risk_start_year", "Risk counts from year", 10,
        "Counted from 1 at the start of the run. Earlier years are left out, so that a "
        "reintroduction has time to start. The empty years before its first spawners never count.",
        low=1, high=1000, whole=True,
    ),
    *_release("adult", 500, 2, ("1", "1")),
    *_release("egg", 0, 0, ("2 (A)", "2 (B)")),
    *_release("smolt", 100_000, 5, ("3", "3")),
    Number(
        "competition.trout_parr", "Starting trout parr", 0,
        "Juvenile resident trout before the reintroduction. 0 leaves trout out.",
        unit="fish", manual="4",
    ),
    Number(
        "competition.trout_adults", "Starting trout adults", 0,
        "Adult resident trout before the reintroduction. They keep this ratio to trout parr.",
        unit="fish", manual="5", used=when("competition.trout_parr"),
    ),
    Number(
        "competition.strength_pct", "Trout competition", 0,
        "The share of rearing capacity that the starting trout take. Needs trout parr.",
        manual="6 (I)", used=when("competition.trout_parr"),
    ),
    Number(
        "habitat.condition_pct", "Habitat, share of current", 100,
        "Future rearing capacity beside today's: 150 is half as much again.",
        high=10_000, manual="7 (H)", used=when("reproduction.curve", "beverton_holt"),
        likely_fraction=2, effect="helps",
    ),
    Number(
        "habitat.years_to_reach", "Years to reach it", 0,
        "Habitat changes in equal steps over these years. 0 is at once.",
        high=1000, whole=True, manual="8", used=when("reproduction.curve", "beverton_holt"),
    ),
    Choice(
        "depensation.level", "Depensation", "none",
        "Poorer survival with few spawners. Low: egg survival stops improving below the "
        "threshold. High: it falls to zero with the spawners.",
        options={"none": "None", "low": "Low", "high": "High"}, manual="14",
    ),
    Number(
        "depensation.threshold", "Depensation threshold", 300,
        "Spawners below which depensation acts.",
        unit="fish", manual="14", used=when("depensation.level", "low", "high"),
    ),
    Number(
        "reproduction.female_pct", "Females", 50, "Their share of spawners.",
        manual="15", likely_fraction=1,
    ),
    Number(
        "reproduction.fecundity", "Eggs per female", 4200, "Average fecundity.",
        unit="eggs", high=1_000_000, manual="16",
    ),
    Choice(
        "reproduction.curve", "Egg-to-parr survival", "beverton_holt",
        "Beverton-Holt survival falls as the habitat fills. Density-independent survival is fixed.",
        options={"beverton_holt": "Beverton-Holt", "density_independent": "Density independent"},
        manual="17 (J)",
    ),
    Number(
        "reproduction.max_survival_pct", "Maximum egg-to-parr survival", 6.8,
        "Survival in empty habitat: the stock's productivity.",
        manual="18 (K)", used=when("reproduction.curve", "beverton_holt"),
        likely_fraction=0.4, effect="helps",
    ),
    Number(
        "reproduction.average_survival_pct", "Average egg-to-parr survival", 3.4,
        "Survival at every density.",
        manual="18 (K)", used=when("reproduction.curve", "density_independent"),
        likely_fraction=0.2, effect="helps",
    ),
    Number(
        "reproduction.capacity", "Rearing capacity", 68_172,
        "The most parr that today's habitat can hold.",
        unit="fish", manual="19 (L)",
        used=lambda v: v["reproduction.curve"] == "beverton_holt" or v["competition.trout_parr"],
    ),
    prior_spawners("ages.prior_spawners", 0, "20"),
    Numbers(
        "ages.smolt_age_pct", "Smolts leaving at age", (10, 90, 0, 0),
        "How a brood's smolts are shared among ages, counted in years from spawning.",
        captions=("1", "2", "3", "4"), shares=True, manual="21",
    ),
    Numbers(
        "ages.ocean_age_pct", "Adults by years at sea", (0, 10, 60, 30),
        "How one year's surviving smolts are shared among years at sea.",
        captions=("0", "1", "2", "3", "4"), shares=True, last_is_optional=True, manual="22",
    ),
    *_survival(
        "parr_to_smolt", "Parr to smolt", 100,
        "Parr that live to migrate. Use 100 if the capacity is in smolts.", "23",
    ),
    *_survival(
        "smolt_passage", "Smolt passage", 75,
        "Smolts that are collected and survive the projects on their way down.", "24 (C)",
    ),
    *_survival(
        "smolt_mainstem", "Smolt mainstem survival", 100,
        "Smolts that survive from below the projects to the ocean.", "25 (D)",
    ),
    Number(
        "freshwater.mainstem_dams", "Mainstem dams", 0, "Dams that returning adults must pass.",
        high=20, whole=True, manual="26",
    ),
    *_survival(
        "per_dam", "Adult survival per dam", 95, "Adults that get past each mainstem dam.", "26",
        when("freshwater.mainstem_dams"),
    ),
    *_survival(
        "adult_passage", "Adult passage", 80,
        "Adults that are collected and survive the projects on their way up.", "27 (G)",
    ),
    *_survival(
        "prespawn", "Prespawn survival", 95, "Adults in the upper basin that live to spawn.", "28"
    ),
    Choice(
        "ocean.variation", "Ocean variation", "none",
        "How ocean survival differs between years. Autocorrelated follows an observed series from "
        "a random start, so that poor years come in runs. Needs more than one iteration.",
        options={
            "none": "Non-random", "normal": "Random normal", "lognormal": "Random lognormal",
            "autocorrelated": "Autocorrelated",
        },
        manual="30 (M)",
    ),
    Number(
        "ocean.survival_pct", "Ocean survival", 2.9,
        "Smolts reaching the ocean that become adults, before any fishing.", manual="31",
        likely_fraction=0.1, effect="helps",
    ),
    Number(
        "ocean.cv_pct", "Ocean survival, CV", 29,
        "Variation between years, as a percentage of the mean. The original manual's 29% is a CV "
        "of ln(survival); the Deschutes series itself has a CV of 71%. The original applied 29% "
        "as a plain CV, and so does PopCycle.",
        high=1000, manual="32", used=when("ocean.variation", "normal", "lognormal"),
        likely_fraction=0.99,
    ),
    Number(
        "ocean.autocorrelation", "Ocean autocorrelation", 0,
        "How much a year's ln(survival) resembles the last year's. Above 0, good and poor years "
        "come in runs. The mean and CV stay the same.",
        low=-1, high=1, used=when("ocean.variation", "lognormal"), extra=True,
    ),
    Numbers(
        "ocean.series_pct", "Survival series", steelhead_series()["Deschutes"],
        "Yearly survivals, of which only the pattern is used. Pick one of nine steelhead series "
        "or paste your own.",
        presets=steelhead_series, manual="30", used=when("ocean.variation", "autocorrelated"),
    ),
    Number(
        "harvest.ocean_pct", "Ocean harvest", 11, "Adults taken by ocean fisheries.",
        manual="33", likely_fraction=0.9, effect="harms",
    ),
    _cv("harvest.ocean_cv_pct", "Ocean harvest", "34"),
    Numbers(
        "harvest.ocean_age_scalars", "Ocean harvest multiplier at age", (1, 1, 1, 1, 1),
        "Multiplies ocean harvest at each total age. Younger and older fish use the nearest.",
        captions=("2", "3", "4", "5", "6"), high=100, fraction=True, manual="35",
    ),
    Number(
        "harvest.lower_river_pct", "Lower river harvest", 3,
        "Adults taken by lower Columbia sport and commercial fisheries.", manual="36",
        effect="harms",
    ),
    Number(
        "harvest.zone6_sport_pct", "Zone 6 sport harvest", 0,
        "Adults taken by sport fishing between Bonneville and McNary dams.", manual="37",
        effect="harms",
    ),
    Number(
        "harvest.zone6_treaty_pct", "Zone 6 treaty harvest", 0,
        "Adults taken by treaty fisheries between Bonneville and McNary dams.", manual="38 (E)",
        effect="harms",
    ),
    _cv("harvest.lower_river_cv_pct", "Lower river harvest", "39"),
    Number(
        "harvest.terminal_pct", "Terminal harvest", 2,
        "Adults taken by sport and tribal fisheries in the home river.", manual="40 (F)",
        effect="harms",
    ),
    *_bad_years("parr", "rearing", "A flood or drought, after density dependence."),
    *_bad_years("ocean", "ocean", "A marine heat wave, in the year that smolts go to sea."),
    *_bad_years("prespawn", "prespawn", "Warm water before spawning."),
    *HATCHERY_INPUTS,
    *STRAYING_INPUTS,
]  # fmt: skip
_MAY_CHANGE = (
    *(f"releases.{stage}s" for stage in ("adult", "egg", "smolt")),
    *(f"reproduction.{name}" for name in ("fecundity", "max_survival_pct", "average_survival_pct")),
    "reproduction.capacity",
    *(f"freshwater.{name}_pct" for name in SURVIVALS),
    "ocean.survival_pct",
    *(f"harvest.{name}_pct" for name in FISHERIES),
    "hatchery.smolts", "hatchery.pnob_pct", "hatchery.weir_pct",
)  # fmt: skip
SCHEDULES = [schedule_for(i) for i in INPUTS if isinstance(i, Number) and i.key in _MAY_CHANGE]
MAY_DIFFER = [
    item
    for item in (*INPUTS, *GUIDELINE_INPUTS, *SCHEDULES)
    if may_differ(item.key) and item not in STRAYING_INPUTS
]
OWN_KEYS = [item.key for item in MAY_DIFFER]
_OWN_VALUES = itemgetter(*(prefix + key for prefix in PREFIXES[1:] for key in OWN_KEYS))


def _conflicts(values: Values) -> Iterator[InputError]:
    yield from run_conflicts(values, len(populations(values)) or 1)
    yield from observed_conflicts(values)
    yield from hatchery_conflicts(values)
    if (own := _OWN_VALUES(values)).count(SAME) < len(own) or is_basin(values):
        yield from basin_conflicts(values, OWN_KEYS)
    for each in populations(values)[1:]:
        for error in hatchery_conflicts(each.values):
            yield InputError(error.reason, each.prefix + error.key)
    if values["ocean.variation"] == "autocorrelated" and max(values["ocean.series_pct"]) < 1e-6:
        yield InputError("needs at least one survival above 0", "ocean.series_pct")


def _moves_with(before: Values, changes: Values) -> Values:
    """Renaming the years leaves each change as far into the run as it was."""
    later = changes.get("setup.first_year", before["setup.first_year"]) - before["setup.first_year"]
    moved = {**kept_apart(before, changes), **(shifted(before, later) if later else {})}
    renamed = any(changes.get(key, before[key]) != before[key] for key in NAME_KEYS)
    return {**moved, SHOWN: ""} if renamed else moved


_ONE = (TITLE, NOTES, *INPUTS, *GUIDELINE_INPUTS, *SCHEDULES, *OBSERVED_INPUTS[:2], *BASIN_INPUTS)
SCHEMA = Schema(
    "life_cycle",
    (*map(for_any_population, _ONE), *population_inputs(MAY_DIFFER), *SETTINGS),
    _conflicts,
    moves_with=_moves_with,
    why_unknown=partial(why_unknown, _ONE),
)
