"""The cohort model's results, and its declaration."""

from collections.abc import Iterator

from popcycle_app.common.cautions import Caution
from popcycle_app.common.references import FORD_2007
from popcycle_app.engine.parameters import Packer
from popcycle_app.engine.runner import NO_TABLE, Simulation
from popcycle_app.models import shared
from popcycle_app.models.cohort import panels, rows, words
from popcycle_app.models.cohort.cautions import cautions
from popcycle_app.models.cohort.inputs import COVARIATES, INPUTS, SCHEMA
from popcycle_app.models.cohort.views import views
from popcycle_app.models.input_cautions import why_ricker_reverses
from popcycle_app.models.model import Model
from popcycle_app.models.observed import unlike_the_river
from popcycle_app.models.outputs import Statistic, Threshold
from popcycle_app.scenario.inputs import Values

_PACKER = Packer(INPUTS)
STOCHASTIC = (
    Statistic(
        "years_below_lower", "Years below {lower_threshold}", "share",
        "The share of years below the lower threshold.", rows.YEARS_BELOW, is_risk=True,
    ),
    Statistic(
        "runs_above_upper", "Runs ending above {upper_threshold}", "chance",
        "The share of iterations whose geometric mean over the ending years is above the upper "
        "threshold.",
        rows.REBUILT,
    ),
    Statistic(
        "runs_extinct", "Runs ending quasi-extinct", "chance",
        "The share of iterations with any ending year below the quasi-extinction threshold "
        "plus one.",
        rows.EXTINCT, is_risk=True,
    ),
    shared.MEAN_SPAWNERS,
    Statistic(
        "last_year_spawners", "Mean spawners in year {years}", "fish",
        "Escapement in the last year, over iterations.", rows.LAST_YEAR,
    ),
    Statistic("mean_catch", "Catch a year", "fish", "In adult equivalents.", rows.CATCH),
    Statistic(
        "calendar_rate_pct", "Rate achieved, by year", "percent",
        "The mean exploitation rate of calendar years.", rows.CALENDAR_RATE,
    ),
    Statistic(
        "brood_rate_pct", "Rate achieved, by brood", "percent",
        "The mean exploitation rate of complete broods.", rows.BROOD_RATE,
        used=lambda v: v["setup.years"] >= 4,
    ),
)  # fmt: skip


def _simulation(v: Values) -> Simulation:
    from popcycle_app.models.cohort.kernel import simulate

    return Simulation(
        simulate, _PACKER.pack(v), NO_TABLE, v["setup.years"], v["setup.iterations"], rows.SCORES
    )


def _varies(v: Values) -> bool:
    return (
        v["variation.error"] != "none"
        or v["harvest.management_error"]
        or v["variation.smolt_survival"]
        or any(v[f"{name}.pattern"] != "none" and v[f"{name}.cv_pct"] for name in COVARIATES)
    )


def _trial_cautions(v: Values) -> Iterator[Caution]:
    if not v["harvest.use_breakpoint"]:
        yield from unlike_the_river(v, _simulation)


COHORT = Model(
    title="Cohort",
    question="What is the highest exploitation rate that still rebuilds the stock?",
    schema=SCHEMA,
    summary_panels=panels.SUMMARY,
    detail_panels=panels.DETAILS,
    starts_from=words.STARTS_FROM,
    usual_variable=lambda _: "harvest.rate_pct",
    answer=words.answer,
    methods=words.methods,
    references=lambda _: [FORD_2007],
    series=rows.SERIES,
    deterministic=shared.SPAWNER_STATISTICS,
    stochastic=STOCHASTIC,
    headline=("runs_above_upper", "years_below_lower", "mean_spawners", "ending_spawners"),
    thresholds=(
        Threshold("lower threshold", "setup.lower_threshold", "below"),
        Threshold("upper threshold", "setup.upper_threshold", "above"),
    ),
    ending_label="Geometric mean escapement in the ending years",
    simulation=_simulation,
    read_trace=lambda _, trace: dict(zip(rows.SERIES, trace.T, strict=True)),
    summarize=lambda _, series: shared.describe("spawners", series["spawners"]),
    views=views,
    varies_by_year=_varies,
    variation_name="recruitment error",
    variation=lambda v: {
        "variation.error": "gamma" if v["variation.error"] == "none" else v["variation.error"]
    },
    context=lambda v: f"At this scenario's own exploitation rate of {v['harvest.rate_pct']:g}%.",
    variation_inputs=tuple(
        item.key
        for item in INPUTS
        if item.key.startswith(("variation.", "harvest.error_", "harvest.management_error"))
    ),
    cautions=cautions,
    trial_cautions=_trial_cautions,
    why_reversed=why_ricker_reverses,
)
