"""The life-cycle model's results, and its declaration."""

from popcycle_app.common.views import Mark
from popcycle_app.models import shared
from popcycle_app.models.basin import as_shown, is_total
from popcycle_app.models.life_cycle import panels, rows, words
from popcycle_app.models.life_cycle.basin_results import (
    basin_answer,
    basin_views,
    for_each_population,
)
from popcycle_app.models.life_cycle.cautions import cautions
from popcycle_app.models.life_cycle.hatchery_cautions import hatchery_trial_cautions
from popcycle_app.models.life_cycle.hatchery_inputs import FISHERIES, HAS_PROGRAM
from popcycle_app.models.life_cycle.hatchery_results import (
    BROODSTOCK,
    CATCH_BY_ORIGIN,
    HATCHERY_RESULTS,
)
from popcycle_app.models.life_cycle.inputs import BAD_YEARS, INPUTS, SCHEDULES, SCHEMA
from popcycle_app.models.life_cycle.measures import RATIOS, read_trace, summarise
from popcycle_app.models.life_cycle.series import HATCHERY_SERIES, SERIES
from popcycle_app.models.life_cycle.simulation import simulation
from popcycle_app.models.life_cycle.views import views
from popcycle_app.models.life_cycle.yearly import by_year
from popcycle_app.models.model import Model
from popcycle_app.models.outputs import Statistic, Threshold
from popcycle_app.scenario.inputs import Values, when
from popcycle_app.scenario.populations import is_basin, populations

_CVS = [item for item in INPUTS if item.key.endswith("cv_pct")]
_TROUT = when("competition.trout_parr")
DETERMINISTIC = (
    *shared.SPAWNER_STATISTICS,
    Statistic(
        "equilibrium", "Equilibrium spawners", "fish",
        "The largest run that replaces itself, with the final habitat, full fitness and no "
        "releases.",
        absent="No limit", closed_form=True,
    ),
    Statistic(
        "recruits_per_spawner", "Recruits per spawner when few", "ratio",
        "Spawners produced by each spawner in empty habitat, after harvest and passage and before "
        "depensation. Below 1, the run cannot sustain itself.",
        closed_form=True, of_basin=False,
    ),
    Statistic(
        "realised_spawners_per_spawner", "Spawners per spawner, realised", "ratio",
        "All the spawners that the run's broods produce, divided by all of their parents.",
    ),
    Statistic(
        "harvest_rate_pct", "Combined harvest rate", "percent",
        "The share by which all fisheries together reduce the spawners of wild, unmarked fish.",
    ),
    *(
        Statistic(f"{word}_trout", f"{word.capitalize()} trout", "fish", "Adults.", used=_TROUT)
        for word in ("average", "maximum", "starting", "ending")
    ),
    *HATCHERY_RESULTS,
)  # fmt: skip
STOCHASTIC = (
    shared.MEAN_SPAWNERS,
    Statistic(
        "years_below_concern", "Years below {concern_threshold} (concern)", "share",
        "The share of years below the concern threshold.", rows.BELOW_CONCERN, is_risk=True,
    ),
    Statistic(
        "years_above_large_run", "Years above {large_run_threshold} (large run)", "share",
        "The share of years above the large-run threshold.", rows.ABOVE_LARGE_RUN,
    ),
    Statistic(
        "ending_above_recovery", "Ends above {recovery_threshold} (recovery)", "chance",
        "The share of iterations whose ending years average above the recovery threshold.",
        rows.RECOVERED,
    ),
    Statistic(
        "quasi_extinction_risk", "Quasi-extinction risk", "chance",
        "The share of iterations in which a generation averages below the quasi-extinction "
        "threshold, from the year that risk starts to count.",
        rows.EXTINCT, is_risk=True,
    ),
    Statistic(
        "any_population_risk", "Risk of losing any population", "chance",
        "The share of iterations in which at least one falls below its quasi-extinction threshold.",
        rows.ANY_EXTINCT, is_risk=True, extra=True, of_basin=True,
    ),
    Statistic(
        "every_population_risk", "Risk of losing them all", "chance",
        "The share of iterations in which every one falls below its quasi-extinction threshold.",
        rows.ALL_EXTINCT, is_risk=True, extra=True, of_basin=True,
    ),
    Statistic(
        "true_extinction_risk", "True extinction risk", "chance",
        "The share of iterations that end with no spawners for as many years as the oldest age.",
        rows.NONE_LEFT, when("setup.whole_fish"), is_risk=True, extra=True,
    ),
    Statistic(
        "meets_guideline", "Meets the hatchery guideline", "chance",
        "The share of iterations whose ending years meet the guideline for the population's class.",
        rows.MEETS_GUIDELINE, HAS_PROGRAM, extra=True, goal=("at_least", 80),
    ),
    Statistic(
        "years_short_of_brood", "Years short of broodstock", "share",
        "The share of years in which the programme finds less broodstock than it needs.",
        rows.SHORT_OF_BROOD, HAS_PROGRAM, extra=True,
    ),
)  # fmt: skip
_NOT_ON_SUMMARY = ("harvest_rate_pct", "pnob")


def _idle_series(v: Values) -> list[str]:
    needs_a_program = next(item for item in HATCHERY_RESULTS if item.key == "pnob")
    idle = [item.key for item in HATCHERY_RESULTS if not (item.key in SERIES or item.exists(v))]
    return idle + [
        key
        for key in ("program_spawners", "effective_hatchery_spawners")
        if not needs_a_program.exists(v)
    ]


def _year_marks(v: Values) -> list[Mark]:
    """Of a long schedule, only where it starts and ends."""
    if is_total(v):
        marks = (mark for each in populations(v) for mark in _year_marks(each.values))
        return list(dict.fromkeys(marks))
    v = as_shown(v)
    changing = [item for item in SCHEDULES if item.in_use(v)]
    return [
        Mark(f"{item.of.label} changes" if len(changing) < 3 else "Inputs change", year, "x", 7)
        for item in changing
        for year, _ in (v[item.key] if len(v[item.key]) < 6 else (v[item.key][0], v[item.key][-1]))
        if 0 < year - v["setup.first_year"] < v["setup.years"]
    ]


def _usual_variable(v: Values) -> str:
    """Smolt passage or, if it has a schedule, the value that it ends at."""
    key = "freshwater.smolt_passage_pct"
    return f"schedule.{key}[{len(pairs)}][2]" if (pairs := v[f"schedule.{key}"]) else key


def _varies(v: Values) -> bool:
    if is_basin(v):
        return any(_varies(each.values) for each in populations(v))
    return bool(
        v["ocean.variation"] == "autocorrelated"
        or v["setup.whole_fish"]
        or any(v[item.key] and item.in_use(v) for item in _CVS)
        or any(
            v[f"bad_years.{stage}_chance_pct"] * v[f"bad_years.{stage}_loss_pct"]
            for stage in BAD_YEARS
        )
    )


LIFE_CYCLE = Model(
    title="Life cycle",
    question="Will a reintroduction hold, and what passage survival does it need?",
    schema=SCHEMA,
    summary_panels=panels.SUMMARY,
    detail_panels=panels.DETAILS,
    starts_from=words.STARTS_FROM,
    usual_variable=_usual_variable,
    answer=lambda result: basin_answer(result) if result.populations else words.answer(result),
    methods=words.methods,
    references=words.references,
    series={
        **SERIES,
        "spawners_per_spawner": "Spawners produced per spawner",
        **RATIOS,
        **HATCHERY_SERIES,
    },
    percent_series=("phos", "phos_effective", "pnob"),
    deterministic=DETERMINISTIC,
    stochastic=STOCHASTIC,
    headline=(
        *(item.key for item in DETERMINISTIC if item.key not in _NOT_ON_SUMMARY and not item.minor),
        "years_below_concern",
        "quasi_extinction_risk",
        "any_population_risk",
        "every_population_risk",
        "true_extinction_risk",
        "meets_guideline",
    ),
    thresholds=(
        Threshold("concern", "setup.concern_threshold", "below"),
        Threshold("recovery", "setup.recovery_threshold", "above"),
        Threshold("large run", "setup.large_run_threshold", "above"),
    ),
    ending_label="Average spawners in the ending years",
    simulation=simulation,
    read_trace=read_trace,
    summarise=summarise,
    views=lambda result: basin_views(result) if result.populations else views(result),
    varies=_varies,
    variation_name="ocean variation",
    variation=lambda v: {
        "ocean.variation": "normal" if v["ocean.variation"] == "none" else v["ocean.variation"],
        "ocean.cv_pct": v["ocean.cv_pct"] or 29,
    },
    variation_inputs=(
        "ocean.variation",
        "ocean.series_pct",
        "ocean.autocorrelation",
        "setup.whole_fish",
        *(item.key for item in _CVS),
    ),
    cautions=for_each_population(cautions),
    trial_cautions=for_each_population(hatchery_trial_cautions),
    over_time=by_year,
    also_printed=(BROODSTOCK, CATCH_BY_ORIGIN),
    key_options=(
        "hatchery.program",
        "hatchery.weir_pct",
        "fitness.model",
        *(f"harvest.{name}_selective" for name in FISHERIES),
    ),
    idle_series=_idle_series,
    year_marks=_year_marks,
    counted_label=lambda v: "Natural-origin spawners" if v["setup.natural_only"] else "Spawners",
    context=lambda v: (
        "Thresholds and risks count natural-origin spawners only." * v["setup.natural_only"]
    ),
)
