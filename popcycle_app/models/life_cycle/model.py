"""The life-cycle model's declaration."""

from popcycle_app.common.views import Mark
from popcycle_app.models.basin import as_shown, each_population, is_total
from popcycle_app.models.life_cycle import panels
from popcycle_app.models.life_cycle.basin.results import (
    basin_answer,
    basin_views,
    for_each_population,
)
from popcycle_app.models.life_cycle.inputs.options import FISHERIES
from popcycle_app.models.life_cycle.inputs.schema import SCHEDULES, SCHEMA, uncertain
from popcycle_app.models.life_cycle.inputs.steps import (
    HATCHERY_SERIES,
    INPUTS,
    LIFE_HISTORY_SERIES,
    SERIES,
)
from popcycle_app.models.life_cycle.inputs.variation import BAD_YEARS
from popcycle_app.models.life_cycle.inputs.yearly import by_year
from popcycle_app.models.life_cycle.kernel.packing import simulation
from popcycle_app.models.life_cycle.results import words
from popcycle_app.models.life_cycle.results.cautions import cautions
from popcycle_app.models.life_cycle.results.closed_forms import closed_forms_by_iteration
from popcycle_app.models.life_cycle.results.hatchery import (
    BROODSTOCK,
    CATCH_BY_ORIGIN,
    HATCHERY_RESULTS,
)
from popcycle_app.models.life_cycle.results.hatchery_cautions import hatchery_trial_cautions
from popcycle_app.models.life_cycle.results.life_histories import (
    LIFE_HISTORIES,
    series_of_absent_kinds,
)
from popcycle_app.models.life_cycle.results.measures import RATIOS, read_trace, summarize
from popcycle_app.models.life_cycle.results.passage import why_reversed
from popcycle_app.models.life_cycle.results.statistics import DETERMINISTIC, STOCHASTIC
from popcycle_app.models.life_cycle.results.views import views
from popcycle_app.models.life_cycle.results.warm_water import WARM_WATER
from popcycle_app.models.model import Model
from popcycle_app.models.outputs import Threshold
from popcycle_app.models.populations import is_basin, populations, shown_population, with_names
from popcycle_app.scenario.inputs import Values

_CVS = [item for item in INPUTS if item.key.endswith(("cv_pct", "_sd_c"))]
_NOT_ON_SUMMARY = ("harvest_rate_pct", "pnob")


def _idle_series(v: Values) -> list[str]:
    needs_a_program = next(item for item in HATCHERY_RESULTS if item.key == "pnob")
    idle = [item.key for item in HATCHERY_RESULTS if not (item.key in SERIES or item.exists(v))]
    idle += series_of_absent_kinds(v)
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
        Mark(
            f"{with_names(item.of.label, v)} changes" if len(changing) < 3 else "Inputs change",
            year,
            "x",
            7,
        )
        for item in changing
        for year, _ in (v[item.key] if len(v[item.key]) < 6 else (v[item.key][0], v[item.key][-1]))
        if 0 < year - v["setup.first_year"] < v["setup.years"]
    ]


def _usual_variable(v: Values) -> str:
    """Smolt passage, or the uppermost collector's. With a schedule, the value that it ends at."""
    dams = (as_shown(v) if shown_population(v) else v)["passage.dams"]
    key = f"dam{dams}.collection_pct" if dams else "freshwater.smolt_passage_pct"
    return f"schedule.{key}[{len(pairs)}][2]" if (pairs := v[f"schedule.{key}"]) else key


def _varies_by_year(v: Values) -> bool:
    if is_basin(v):
        return any(_varies_by_year(each.values) for each in populations(v))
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
        **LIFE_HISTORY_SERIES,
    },
    percent_series=("phos", "phos_effective", "pnob"),
    deterministic=DETERMINISTIC,
    stochastic=STOCHASTIC,
    headline=(
        *(item.key for item in DETERMINISTIC if item.key not in _NOT_ON_SUMMARY and not item.minor),
        "years_below_concern",
        "quasi_extinction_risk",
        "replacement_chance",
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
    summarize=summarize,
    views=lambda result: basin_views(result) if result.populations else views(result),
    varies_by_year=_varies_by_year,
    uncertain=uncertain,
    closed_forms_by_iteration=closed_forms_by_iteration,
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
        "setup.prior_broods_vary",
        *(item.key for item in _CVS),
    ),
    cautions=for_each_population(cautions),
    trial_cautions=for_each_population(hatchery_trial_cautions),
    over_time=by_year,
    parts=each_population,
    why_reversed=why_reversed,
    also_printed=(BROODSTOCK, CATCH_BY_ORIGIN, LIFE_HISTORIES, WARM_WATER),
    key_options=(
        "hatchery.program",
        "hatchery.weir_pct",
        "fitness.model",
        "passage.dams",
        "fry.share_pct",
        "subyearlings.share_pct",
        "prespawn.model",
        "kelts.survival_pct",
        *(f"harvest.{name}_selective" for name in FISHERIES),
    ),
    idle_series=_idle_series,
    year_marks=_year_marks,
    counted_label=lambda v: "Natural-origin spawners" if v["setup.natural_only"] else "Spawners",
    context=lambda v: (
        "Thresholds and risks count natural-origin spawners only."
        if v["setup.natural_only"]
        else ""
    ),
)
