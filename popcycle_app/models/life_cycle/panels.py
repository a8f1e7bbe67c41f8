"""Where the life-cycle inputs are, as in the original's Figures B-3 and B-4."""

from popcycle_app.models.life_cycle.basin.inputs import THRESHOLDS
from popcycle_app.models.life_cycle.inputs.early_migrants import FRY, SUBYEARLINGS
from popcycle_app.models.life_cycle.inputs.kelts import COUNTED_TWICE, has_kelts
from popcycle_app.models.life_cycle.inputs.options import FISHERIES
from popcycle_app.models.life_cycle.inputs.passage import DAM_NUMBERS, DAM_RATES
from popcycle_app.models.life_cycle.inputs.schema import RANGES, SCHEDULES, SCHEMA
from popcycle_app.models.life_cycle.inputs.variation import BAD_YEARS
from popcycle_app.models.life_cycle.inputs.warm_water import BY_TEMPERATURE, FOR_SPRING_CHINOOK
from popcycle_app.models.life_cycle.results.life_histories import migrants_in_words
from popcycle_app.models.life_cycle.results.passage import river_picture
from popcycle_app.models.shared import DESCRIPTION_PANEL
from popcycle_app.models.uncertain import DRAWN_TOGETHER
from popcycle_app.scenario.layout import Entry, Panel, Picture, RangeList, Remark, Row


def _release(stage: str) -> Row:
    endings = ("s", "_years", "_cv_pct", "_fitness")
    return Row(f"{stage.capitalize()}s", tuple(f"releases.{stage}{end}" for end in endings))


def _section(name: str) -> tuple[str, ...]:
    return tuple(item.key for item in SCHEMA.inputs if item.key.startswith(f"{name}."))


def _with_cv(label: str, key: str) -> Row:
    return Row(label, (f"{key}_pct", f"{key}_cv_pct"))


def _for_each_dam(label: str, name: str) -> Row:
    return Row(label, tuple(f"dam{number}.{name}" for number in DAM_NUMBERS))


def _early_migrants(kind: str) -> tuple[Entry, ...]:
    share, *others = _section(kind)
    return share, Remark(lambda v: migrants_in_words(v, kind)), *others


_EGG_SURVIVAL = (
    "reproduction.curve",
    "reproduction.max_survival_pct",
    "reproduction.average_survival_pct",
    "reproduction.capacity",
)
SUMMARY = (
    Panel("Things we might manage", (
        *(
            Row(f"{stage.capitalize()}s released, years", _release(stage).keys[:2])
            for stage in ("adult", "egg", "smolt")
        ),
        "hatchery.smolts", "hatchery.pnob_pct", "freshwater.smolt_passage_pct",
        "freshwater.smolt_mainstem_pct", "harvest.zone6_treaty_pct", "harvest.terminal_pct",
        "freshwater.adult_passage_pct", "habitat.condition_pct",
    )),
    Panel("Things beyond our control", (
        "competition.strength_pct", *_EGG_SURVIVAL, "ocean.survival_pct", "ocean.variation",
        "basin.stray_pct",
    )),
    Panel("Notes", ("notes",)),
)  # fmt: skip
DETAILS = (
    Panel(
        "Hatchery releases", (_release("adult"), _release("egg"), _release("smolt")),
        heads=("Each year", "Years", "CV (%)", "Fitness"),
    ),
    Panel("Hatchery program", (
        *_section("hatchery"), "setup.natural_only",
    )),
    Panel("Fitness of the wild run", _section("fitness")),
    Panel("Freshwater competition", (
        "competition.trout_parr", "competition.trout_adults", "competition.strength_pct",
    )),
    Panel("Habitat quality", ("habitat.condition_pct", "habitat.years_to_reach")),
    Panel(
        "Freshwater survival rates",
        (
            _with_cv("Parr to smolt", "freshwater.parr_to_smolt"),
            _with_cv("Smolt passage", "freshwater.smolt_passage"),
            _with_cv("Smolt mainstem survival", "freshwater.smolt_mainstem"),
            _with_cv("Adult survival per dam", "freshwater.per_dam"),
            _with_cv("Adult passage", "freshwater.adult_passage"),
            _with_cv("Prespawn survival", "freshwater.prespawn"),
            Row("Mainstem dams (number)", ("freshwater.mainstem_dams", "")),
        ),
        heads=("Mean (%)", "CV (%)"),
    ),
    Panel(
        "Passage dam by dam",
        (
            "passage.dams",
            _for_each_dam("Name (dam 1 is the lowest)", "name"),
            *(_for_each_dam(f"{rate[0]} (%)", name) for name, rate in DAM_RATES.items()),
            *(f"dam{number}.release" for number in DAM_NUMBERS),
            Picture(river_picture),
        ),
        heads=tuple(f"Dam {number}" for number in DAM_NUMBERS), folded=True,
    ),
    Panel("Early migrants", (*_early_migrants(FRY), *_early_migrants(SUBYEARLINGS)), folded=True),
    Panel(
        "Warm water",
        (*_section("prespawn"), Remark(lambda v: FOR_SPRING_CHINOOK if BY_TEMPERATURE(v) else "")),
        folded=True,
    ),
    Panel(
        "Kelts and repeat spawners",
        (*_section("kelts"), Remark(lambda v: COUNTED_TWICE if has_kelts(v) else "")), folded=True,
    ),
    Panel(
        "Reproduction", ("reproduction.female_pct", "reproduction.fecundity", *_EGG_SURVIVAL,
                         "reproduction.cv_pct"),
    ),
    Panel("Age schedule", (
        "ages.prior_spawners", "ages.prior_parr", "releases.prior_smolts", "ages.smolt_age_pct",
        "ages.ocean_age_pct",
    )),
    Panel("Model setup", (
        Row("Years, iterations, seed", ("setup.years", "setup.iterations", "setup.seed")),
        "setup.concern_threshold", "setup.recovery_threshold", "setup.large_run_threshold",
        "setup.quasi_extinction_threshold", "setup.ending_years", "setup.risk_start_year",
        "setup.first_year", "setup.whole_fish", "setup.prior_broods_vary",
    )),
    Panel("Ocean survival", (
        "ocean.variation",
        Row("Mean and CV (%)", ("ocean.survival_pct", "ocean.cv_pct")),
        "ocean.autocorrelation", "ocean.series_pct",
    )),
    Panel(
        "Bad years",
        tuple(
            Row(f"{name}: chance, loss (%)", (f"{key}_chance_pct", f"{key}_loss_pct"))
            for stage, name in zip(BAD_YEARS, ("Rearing", "Ocean", "Prespawn"), strict=True)
            for key in [f"bad_years.{stage}"]
        ),
        folded=True,
    ),
    Panel("Ocean exploitation", (
        _with_cv("Mean and CV (%)", "harvest.ocean"), "harvest.ocean_age_scalars",
    )),
    Panel("Depensation", ("depensation.level", "depensation.threshold")),
    Panel("Interception exploitation", (
        _with_cv("Lower river, mean and CV (%)", "harvest.lower_river"),
        "harvest.zone6_sport_pct", "harvest.zone6_treaty_pct",
    )),
    Panel("Terminal exploitation", ("harvest.terminal_pct",)),
    Panel(
        "Marking and mark-selective fishing",
        (
            *(f"harvest.{name}_selective" for name in FISHERIES),
            "harvest.marked_pct", "harvest.release_mortality_pct",
        ),
        folded=True,
    ),
    Panel("The basin", (
        "basin.stray_pct", "basin.correlation", DRAWN_TOGETHER,
        *(f"basin.{name}_threshold" for name in THRESHOLDS),
    )),
    Panel("Changes over time", (
        Remark("Right-click a release, survival or harvest rate."),
        *(item.key for item in SCHEDULES),
    )),
    Panel("Ranges", (RangeList(tuple(item.key for item in RANGES)),)),
    DESCRIPTION_PANEL,
)  # fmt: skip
