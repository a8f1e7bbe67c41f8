"""The settings of a study: a table of counts with every choice made about it (a .popdata file)."""

from collections.abc import Iterator

from popcycle_app.common.errors import InputError
from popcycle_app.models.curves import CURVES
from popcycle_app.models.life_cycle.own_river import SPECIES, SURVIVAL_SPANS
from popcycle_app.scenario.inputs import (
    AUTO,
    MOST_FISH,
    NOTES,
    TITLE,
    Choice,
    Input,
    Number,
    Numbers,
    Override,
    Recorded,
    Switch,
    Text,
    Texts,
    Values,
    when,
)
from popcycle_app.scenario.report_inputs import REPORT_INPUTS
from popcycle_app.scenario.scenario import Schema
from popcycle_app.tables.question_settings import QUESTION_INPUTS
from popcycle_app.tables.roles import ORIGINS, kind_of

SUFFIX = ".popdata"
WILD_ONLY = "reconstruction.wild_run"


def _has_origin_and_run(v: Values) -> bool:
    kinds = set(map(kind_of, v["table.roles"]))
    return bool(kinds & ORIGINS and kinds & {"catch", "run", "run_age"})


def _year(key: str, label: str, meaning: str, blank: str) -> Number:
    return Number(key, label, 0, meaning, high=9999, whole=True, blank=blank)


def _years(key: str, label: str, meaning: str) -> Numbers:
    return Numbers(key, label, (), meaning, high=9999, whole=True, fewest=0, blank="none")


_INPUTS: list[Input] = [
    Choice(
        "table.decimal", "Decimal mark", "auto", "Whether 1.013 is about one or about a thousand.",
        options={"auto": "From the table", "point": "Point: 1,013.5", "comma": "Comma: 1.013,5"},
    ),
    Text("table.stock", "Stock", "", "Which of the table's stocks to use."),
    Numbers(
        "table.missing_codes", "Codes for no data", (),
        "Numbers that stand for a missing value. Evident ones, such as -99, need not be listed.",
        low=-MOST_FISH, fewest=0, most=20, blank="automatic", extra=True,
    ),
    Texts(
        "table.remarks", "How it was opened", (),
        "What was done to the file's cells, such as joining sheets.", extra=True,
    ),
    Texts(
        "table.edits", "Edited cells", (), "For each: its row, its column and what the file had.",
        extra=True,
    ),
    Recorded(
        "table.header_rows", "Header rows", (),
        "The rows above the header, and above the first data. Kept once cells are edited.",
        whole=True, most=2,
    ),
    Texts("table.roles", "Column roles", (), "One for each column."),
    Numbers(
        "reconstruction.natural_mortality_pct", "Natural mortality at age", (50, 40, 30, 20, 10),
        "The share of fish at sea that dies in a year. Used with fishing rates by age.",
        captions=("1", "2", "3", "4", "5"), high=99,
        used=lambda v: any(role.startswith(("mixed_", "mature_")) for role in v["table.roles"]),
    ),
    Number(
        "reconstruction.smolt_survival_pct", "Smolt-to-adult survival", 0,
        "Before harvest. Turns smolts into recruits, in a table that has no recruits. Empty takes "
        "the table's own column.",
        blank="table's", used=lambda v: "smolts" in v["table.roles"], extra=True,
        likely_fraction=0.1,
    ),
    Switch(
        WILD_ONLY, "Catch or run is of wild fish", False,
        "Otherwise it is taken to hold the same share of hatchery fish as the spawners, unless "
        "its heading says that it is wild.",
        used=_has_origin_and_run, extra=True,
    ),
    Choice(
        "ages.method", "Assumed ages", "mixed",
        "Years without age samples are filled as if every brood had the same ages, as if every "
        "year had, or half way between.",
        options={
            "mixed": "Half way between", "brood": "Same in each brood",
            "calendar": "Same in each year",
        },
    ),
    Choice(
        "ages.counted", "Counts include", "total",
        "Whether the yearly counts include fish of age 2 and younger.",
        options={"total": "All ages", "adults": "Ages 3 and up"},
    ),
    _years("ages.distrusted", "Ignore age samples from", "Their ages are filled in instead."),
    Numbers(
        "ages.start_pct", "Typical ages 2 to 8", (0,) * 7,
        "The ages of a typical brood. All 0 takes the mean of the samples.",
        captions=tuple("2345678"),
    ),
    Number(
        "ages.river_years", "Smolt age, for sea ages", 0,
        "Years in the river of most smolts. It turns ages such as 1SW into total ages; MSW is "
        "taken as two winters.",
        high=6, whole=True, blank="not given", extra=True,
        used=lambda v: any(role.startswith("sea_age") for role in v["table.roles"]),
    ),
    Number(
        "ages.power", "Power of the errors (1 or 2)", 2,
        "2 minimises squared errors, 1 absolute ones.",
        low=1, high=4,
    ),
    Choice(
        "fit.target", "Fit to", "recruits",
        "Each brood's recruits, or each return year's natural-origin escapement, as NOAA's Dynamic "
        "Model does. That needs fishing rates by age.",
        options={"recruits": "Recruits", "escapement": "Escapement"},
    ),
    Choice(
        "fit.errors", "Errors are", "independent",
        "With AR(1) errors one brood's luck carries over to the next. If good and bad broods come "
        "in runs, independent errors give intervals that are too narrow. For a fit to recruits.",
        options={"independent": "Independent", "ar1": "Correlated, AR(1)"}, extra=True,
    ),
    _year(
        "fit.first_year", "From year",
        "Brood years, or return years for escapement. Empty is the first, or an A & P sheet's own.",
        "first",
    ),
    _year("fit.last_year", "To year", "Empty is the last, or an A & P sheet's own.", "last"),
    _years("fit.excluded", "Leave out", "Years to leave out. Clicking a point adds or removes it."),
    Switch(
        "fit.use_estimated", "Use incomplete broods", False,
        "Include broods whose older ages have not yet returned and were estimated.",
        used=when("fit.target", "recruits"),
    ),
    Texts("fit.covariates", "Covariates", (), "The covariate columns in the fit."),
    Switch(
        "fit.centre", "Centre covariates", False,
        "Makes a and b those of an average year, not of M = 1 and F = 0.",
        used=when("fit.covariates"),
    ),
    Choice(
        "fit.curve", "Chosen curve", "best", "For profiles, benchmarks and a new scenario.",
        options={"best": "Best supported", **CURVES},
    ),
    Switch(
        "fit.carry_uncertainty", "Carry the fit's uncertainty", False,
        "Each iteration of a stock-recruit scenario then has its own curve, variance and "
        "autocorrelation, drawn from the fit. Without this, risk is usually understated. It is on "
        "for a newly opened table.",
    ),
    *(
        Override(
            f"create.{key}", label, AUTO, f"For a new scenario. Empty takes {source}.",
            low=low, high=high, blank="automatic", extra=True, likely_fraction=fraction,
        )
        for key, label, source, low, high, fraction in (
            ("variance", "Variance", "the fit's", 0, 25, 0),
            ("autocorrelation", "Autocorrelation", "the fit's", -1, 1, 0),
            ("harvest_pct", "Harvest rate", "the table's recent rate, or 0", 0, 100, 0.99),
        )
    ),
    Numbers(
        "create.return_age_pct", "Adults at ages 2 to 7", (),
        "Six shares that add up to 100, for a new stock-recruit scenario. Empty takes the table's "
        "ages, or those of tule Chinook.",
        fewest=0, most=6, blank="automatic", extra=True,
    ),
    Choice(
        "create.species", "Species", "auto",
        "For a new life-cycle scenario: it gives the fecundity, and the ages that the table lacks.",
        options={"auto": "From the table", **{key: each.name for key, each in SPECIES.items()}},
        extra=True,
    ),
    Choice(
        "create.survival_span", "Survival is measured", "auto",
        "A survival to spawners already includes harvest, which must not be counted twice.",
        options={"auto": "From the table", **dict(list(SURVIVAL_SPANS.items())[:2])}, extra=True,
    ),
    Switch(
        "create.add_smolt_scatter", "Add the smolts' scatter", False,
        "The life-cycle model's variation is at sea. This adds to it the scatter of smolts about "
        "their curve, which gives a fairer risk but overstates the ocean's own variation.",
        extra=True,
    ),
    Switch(
        "create.keep_hatchery", "Keep the hatchery spawners", False,
        "A new stock-recruit scenario then gets as many hatchery spawners as the river had lately. "
        "Otherwise it shows the river without them.",
        extra=True,
    ),
    _year(
        "periods.second_starts", "Second period starts", "Its first brood year.", "middle",
    ),
    Choice(
        "goal.source", "Recruits are", "adults", "Adult recruits, or smolts times a survival rate.",
        options={"adults": "Adults", "smolts": "Smolts x survival"},
    ),
    Number(
        "goal.survival_pct", "Smolt-to-adult survival", 3.6, "Turns smolts into adults.",
        low=0.001, used=when("goal.source", "smolts"),
    ),
    Number(
        "goal.most_productivity", "Highest productivity allowed", 30,
        "The prior is uniform from 0.", low=1.1,
        high=1e6,
    ),
    Number(
        "goal.most_capacity", "Highest capacity allowed", 0,
        "The prior is uniform from 0. Empty takes about ten times the largest count. For a table "
        "in thousands, give it in thousands.",
        unit="fish", blank="automatic",
    ),
    Number(
        "hatchery.most_pct", "Hatchery share up to", 60,
        "The largest share of spawners that may have been uncounted hatchery fish.", low=1, high=95,
    ),
    Numbers(
        "viability.rates_pct", "Harvest rates", (0, 25, 50), "A curve for each.", high=95, most=6,
    ),
    Numbers(
        "viability.thresholds", "Thresholds", (50, 150),
        "Four years in a row below this is quasi-extinction. A plot for each.",
        unit="fish", low=1, most=4, increasing=True,
    ),
    Number("viability.risk_pct", "Risk allowed", 5, "The risk along each curve.", low=0.1, high=50),
    Number("viability.years", "Years", 100, "The span of that risk.", low=4, high=1000, whole=True),
    Number("viability.variance", "Variance", 0.5, "Of ln(recruits).", high=25),
    Number("viability.autocorrelation", "Autocorrelation", 0.5, "Of that error.", low=-1, high=1),
    Number(
        "viability.measurement_cv_pct", "Measurement error, CV", 0,
        "Error in each count of spawners and recruits, which widens the cloud.", high=300,
    ),
    Number(
        "viability.iterations", "Iterations", 10_000, "For each point.", low=200, high=100_000,
        whole=True,
    ),
    Number(
        "viability.seed", "Random seed", 1, "For the curves and the cloud.", high=2**53 - 1,
        whole=True,
    ),
    Texts("table.rows", "Table", (), "Every row of the file, its cells set apart by tabs."),
]  # fmt: skip


def _conflicts(v: Values) -> Iterator[InputError]:
    if 0 < v["fit.last_year"] < v["fit.first_year"]:
        yield InputError("must not be before the first year", "fit.last_year")
    total = sum(v["ages.start_pct"])
    if total and abs(total - 100) > 0.5:
        yield InputError(f"must add up to 100, or all be 0; they make {total:g}", "ages.start_pct")
    header = v["table.header_rows"]
    if header and (len(header) != 2 or not 0 <= header[1] - header[0] <= 2):
        yield InputError("needs two row numbers, at most 2 apart", "table.header_rows")
    ages = v["create.return_age_pct"]
    if ages and (len(ages) != 6 or abs(sum(ages) - 100) > 0.5):
        yield InputError(
            "needs six shares that add up to 100, such as 0 20 60 20 0 0", "create.return_age_pct"
        )


SCHEMA = Schema(
    "data", (TITLE, NOTES, *_INPUTS, *QUESTION_INPUTS, *REPORT_INPUTS), _conflicts, megabytes=60
)
