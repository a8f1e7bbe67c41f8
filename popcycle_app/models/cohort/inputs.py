"""The cohort model's inputs."""

from collections.abc import Iterator

from popcycle_app.common.errors import InputError
from popcycle_app.models.curves import CURVES
from popcycle_app.models.explore_inputs import SETTINGS
from popcycle_app.models.observed import OBSERVED_INPUTS, observed_conflicts
from popcycle_app.models.shared import run_conflicts, run_inputs
from popcycle_app.scenario.inputs import (
    MOST_FISH,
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
from popcycle_app.scenario.scenario import Schema

MOST_STEPS = 1001
AGES = ("2", "3", "4", "5")
COVARIATES = ("marine", "flow")
_PATTERNS = {
    "none": "Not used",
    "autocorrelated": "Autocorrelated",
    "compound_trend": "Compound trend",
    "linear_trend": "Linear trend",
    "cycle": "Cycle",
}
_DEPENSATION = when("recruitment.depensation", "fraction", "replacement")
_BREAKPOINT = when("harvest.use_breakpoint")
_BY_RATE, _BY_CAPACITY = when("rebuilding.search", "rate"), when("rebuilding.search", "capacity")


def _covariate(name: str, effect: str, mean: float) -> list[Input]:
    def number(
        key: str, label: str, default: float, meaning: str, *patterns: str, **limits: float
    ) -> Number:
        used = when(f"{name}.pattern", *(patterns or list(_PATTERNS)[1:]))
        low, high = limits.get("low", 0), limits.get("high")
        return Number(
            f"{name}.{key}", f"{name.capitalize()} {label}", default, meaning,
            low=low, high=high, used=used,
        )  # fmt: skip

    center = "ln(index)" if name == "marine" else "the index"
    return [
        Choice(
            f"{name}.pattern", f"{name.capitalize()} index", "none",
            f"This is how the index changes over the years. It multiplies recruits by {effect}.",
            options=_PATTERNS,
        ),
        number("coefficient", "coefficient", 0, f"As in {effect}.", low=-1000, high=1000),
        number(
            "centre", "center", 0, f"This is the mean of {center} if the fit was centered, else 0.",
            low=-MOST_FISH,
        ),
        number("mean", "mean", mean, "This is the index's mean. Draws are gamma."),
        number("cv_pct", "CV", 0, "This is the index's variation between years.", high=1000),
        number(
            "autocorrelation", "autocorrelation", 0, "This is the weight of last year's index.",
            "autocorrelated", low=-1, high=1,
        ),
        number("start", "start", 0, "This is the index before year 1. 0 draws "
        "it.", "autocorrelated"),
        number(
            "trend_pct", "trend a year", 0, "This is a compounding change in the "
            "mean.", "compound_trend",
            low=-100,
        ),
        number(
            "step", "step a year", 0, "This is added to the mean each year.", "linear_trend",
            low=-MOST_FISH,
        ),
        number(
            "amplitude", "amplitude", 2, "The cycle runs from 1 / amplitude to amplitude.", "cycle",
            low=0.001, high=1000,
        ),
        number(
            "period", "period", 20, "This is the cycle's length in years.", "cycle",
            low=0.01, high=10_000,
        ),
        number(
            "phase", "phase", 0, "The run starts this many years into the "
            "cycle.", "cycle", low=-10_000,
            high=10_000,
        ),
    ]  # fmt: skip


def _gamma(prefix: str, of: str, shape: float, scale: float, used: Condition) -> list[Input]:
    meaning = "The draw's mean is shape x scale, which is not forced to 1."
    return [
        Number(
            f"{prefix}_shape", f"{of}, gamma shape", shape, meaning, low=0.001, high=1e9, used=used
        ),
        Number(
            f"{prefix}_scale", f"{of}, gamma scale", scale, meaning, low=1e-9, high=1e6, used=used
        ),
    ]


def _by_age(key: str, label: str, default: tuple[float, ...], meaning: str) -> Numbers:
    # Base rates of fishing are rescaled, so it does no harm to give them as fractions.
    fraction = 0 if key.startswith("harvest.") else 1
    captions = ("1", *AGES)[-len(default) :]
    return Numbers(key, label, default, meaning, captions=captions, likely_fraction=fraction)


INPUTS: list[Input] = [
    *run_inputs(25, 1000),
    Choice(
        "setup.method", "Method", "usual",
        "VRAP has some surprises: autocorrelation shrinks the variance (to a third at 0.5), a "
        "cycle ignores the index's mean, and a trend needs a CV above 0. Imported .rav files keep "
        "them so as to give VRAP's answers. The usual form has none of them.",
        options={"usual": "Usual form", "vrap": "As VRAP"},
    ),
    Number(
        "setup.lower_threshold", "Lower threshold", 200,
        "Years with a smaller escapement, ages 2 to 5, are counted.", unit="fish",
        also_called=("Critical escapement",),
    ),
    Number(
        "setup.upper_threshold", "Upper threshold", 750,
        "Iterations whose geometric mean over the ending years is larger are counted.", unit="fish",
        also_called=("Rebuilding escapement",),
    ),
    Number(
        "setup.ending_years", "Ending years", 5,
        "Rebuilding is judged over this many years at the end of the run.",
        low=1, high=1000, whole=True,
    ),
    Number(
        "setup.quasi_extinction_threshold", "Quasi-extinction threshold", 50,
        "An iteration is extinct if any ending year has fewer than this plus one. It also anchors "
        "depensation.",
        unit="fish",
        also_called=("QET",),
    ),
    Number(
        "setup.tolerance_pct", "Tolerance of the rate", 0.1,
        "Fishing is scaled until the rate is within this share of its target.",
    ),
    Numbers(
        "population.start", "Starting fish at age", (8000, 4000, 2000, 700, 250),
        "These fish are at sea in year 1, before natural mortality.",
        unit="fish", captions=("1", *AGES),
    ),
    _by_age(
        "population.natural_mortality_pct", "Natural mortality at age", (50, 40, 30, 20, 10),
        "This is the share that dies in a year, before fishing.",
    ),
    _by_age(
        "population.maturation_pct", "Maturation at age", (1, 15, 70, 100),
        "This share of the fish still at sea matures at each age.",
    ),
    Choice(
        "recruitment.curve", "Curve", "beverton_holt", "This is how recruits depend on spawners.",
        options=dict(list(CURVES.items())[:3]),
    ),
    Number(
        "recruitment.productivity", "Productivity, a", 4,
        "This is intrinsic productivity: adult-equivalent recruits per spawner at low abundance.",
        low=1e-9, effect="helps",
        also_called=("Alpha", "Intrinsic productivity"),
    ),
    Number(
        "recruitment.capacity", "Capacity, b", 2000,
        "This is the maximum recruitment or, for a Ricker curve, the spawners that give it.",
        unit="fish", low=1e-9,
    ),
    Choice(
        "recruitment.spawners", "Spawners are ages", "adults", "Choose the ages that produce "
        "recruits.",
        options={"adults": "3 to 5", "all": "2 to 5"},
    ),
    Choice(
        "recruitment.depensation", "Depensation", "none",
        "Recruitment falls in a straight line below the depensation threshold, to a fraction of "
        "the curve or to one recruit per spawner at the quasi-extinction threshold.",
        options={"none": "None", "fraction": "To a fraction", "replacement": "To replacement"},
    ),
    Number(
        "recruitment.depensation_threshold", "Depensation threshold", 300,
        "Depensation acts below this many spawners.", unit="fish", used=_DEPENSATION,
    ),
    Number(
        "recruitment.depensation_share_pct", "Recruits left at quasi-extinction", 0,
        "This is the share of the curve's recruits that is left at the quasi-extinction threshold.",
        used=when("recruitment.depensation", "fraction"),
    ),
    Choice(
        "variation.error", "Recruitment error", "gamma",
        "This is the distribution of the process error about the curve.",
        options={"none": "None", "gamma": "Gamma", "lognormal": "Lognormal"},
        also_called=("Process error",),
    ),
    *_gamma("variation.error", "Recruitment error", 2, 0.5, when("variation.error", "gamma")),
    Number(
        "variation.variance", "Variance", 0.5,
        "This is the variance of the process error in ln(recruits), without bias correction.",
        high=100, used=when("variation.error", "lognormal"),
    ),
    Number(
        "variation.autocorrelation", "Autocorrelation", 0,
        "This is the lag-1 autocorrelation of the process error. Its effect on the variance "
        "depends on Method.",
        low=-1, high=1, used=when("variation.error", "lognormal"),
    ),
    Switch(
        "variation.smolt_survival", "Extra smolt survival", False,
        "This multiplies each brood by a further beta draw, whose mean is alpha / (alpha + beta).",
    ),
    *(
        Number(
            f"variation.smolt_{name}", f"Smolt survival, {name}", 1,
            "This is a shape parameter of the beta distribution.",
            low=0.01, high=1e9, used=when("variation.smolt_survival"),
        )
        for name in ("alpha", "beta")
    ),
    *_covariate("marine", "exp(coefficient x (ln index - center))", 1),
    *_covariate("flow", "exp(coefficient x (index - center))", 1),
    Number(
        "harvest.rate_pct", "Exploitation rate", 37,
        "This is the target for each calendar year, in adult equivalents. With a breakpoint, the "
        "rate above it.",
        likely_fraction=0.99, effect="harms",
        also_called=("Harvest rate", "RER"),
    ),
    _by_age(
        "harvest.preterminal_pct", "Pre-terminal fishing at age", (3, 20, 30, 20),
        "These are base rates on fish at sea. Both sets are scaled together to reach the target.",
    ),
    _by_age(
        "harvest.terminal_pct", "Terminal fishing at age", (5, 20, 40, 10),
        "These are base rates on the mature run.",
    ),
    Switch(
        "harvest.management_error", "Management error", True,
        "This multiplies each year's target by a gamma draw.",
        also_called=("Implementation error",),
    ),
    *_gamma("harvest.error", "Management error", 9.137, 0.104, when("harvest.management_error")),
    Switch("harvest.use_breakpoint", "Fish less when escapement is low", False,
        "Fish at another rate in poor years."),
    Number(
        "harvest.breakpoint", "Breakpoint escapement", 500,
        "At or below this escapement of ages 3 to 5, the low rate applies.",
        unit="fish", used=_BREAKPOINT,
    ),
    Number(
        "harvest.low_rate_pct", "Rate when escapement is low", 15,
        "The search for a rebuilding rate keeps this in proportion to the other.", used=_BREAKPOINT,
        likely_fraction=0.99,
    ),
    Choice(
        "harvest.first_regime", "Rate tried first", "above",
        "The escapement left by this rate is what is compared with the breakpoint.",
        options={"below": "Low rate", "above": "Usual rate"}, used=_BREAKPOINT,
    ),
    Choice(
        "rebuilding.search", "Search for", "rate",
        "This is the highest exploitation rate that rebuilds the stock, or the smallest capacity "
        "that does so at the rate given.",
        options={"rate": "Highest rate", "capacity": "Smallest capacity"},
    ),
    Number(
        "rebuilding.first_rate_pct", "Lowest rate", 0,
        "The search starts at this rate.",
        used=_BY_RATE,
    ),
    Number(
        "rebuilding.last_rate_pct", "Highest rate", 80,
        "The search ends at this rate.",
        used=_BY_RATE,
    ),
    Number(
        "rebuilding.rate_step_pct", "Rate step", 1,
        "The rates that are tried are this far apart.",
        low=0.001,
        used=_BY_RATE,
    ),
    *(
        Number(
            f"rebuilding.{key}_pct", label, default, "Give this as a share of the capacity that "
            "you entered.",
            low=0.001, high=1e6, used=_BY_CAPACITY,
        )
        for key, label, default in (
            ("first_capacity", "Lowest capacity", 5),
            ("last_capacity", "Highest capacity", 300),
            ("capacity_step", "Capacity step", 5),
        )
    ),
    Choice(
        "rebuilding.criteria", "Criteria", "absolute",
        "Absolute: both limits as they stand (Ford et al. 2007). Relative, as NOAA words it: years "
        "below may exceed those with no harvest by the limit, and runs above may instead be within "
        "10 points of those with no harvest.",
        options={"absolute": "Absolute", "relative": "Relative to no harvest"},
    ),
    Number(
        "rebuilding.years_below_pct", "Years allowed below it", 5,
        "The lower criterion: fewer years than this may fall below the lower threshold.",
        likely_fraction=0.2,
    ),
    Number(
        "rebuilding.runs_above_pct", "Runs that must end above it", 80,
        "The upper criterion: more iterations than this must end above the upper threshold.",
        likely_fraction=1,
    ),
    *OBSERVED_INPUTS,
]  # fmt: skip


def search_range(v: Values) -> tuple[float, float, int]:
    """The first value, the step and the number of values in the rebuilding search."""
    name = v["rebuilding.search"]
    first, last = v[f"rebuilding.first_{name}_pct"], v[f"rebuilding.last_{name}_pct"]
    step = v[f"rebuilding.{name}_step_pct"]
    return first, step, int((last - first) / step + 1e-6) + 1 if last >= first else 0


def _conflicts(v: Values) -> Iterator[InputError]:
    yield from run_conflicts(v)
    yield from observed_conflicts(v)
    mortality, maturation = v["population.natural_mortality_pct"], v["population.maturation_pct"]
    if max(mortality) > 99.9:
        yield InputError("must be at most 99.9 at every age", "population.natural_mortality_pct")
    if max(maturation) < 0.001:
        yield InputError("must be above 0 at some age", "population.maturation_pct")
    if not any(v["harvest.preterminal_pct"] + v["harvest.terminal_pct"]):
        yield InputError(
            "must be above 0 at some age, here or in the other fishery, or no target could be "
            "reached",
            "harvest.terminal_pct",
        )
    if _DEPENSATION(v):
        if v["setup.quasi_extinction_threshold"] < 1:
            yield InputError(
                "must be at least 1 with depensation", "setup.quasi_extinction_threshold"
            )
        if v["recruitment.depensation_threshold"] < v["setup.quasi_extinction_threshold"] + 1:
            yield InputError(
                "must be above the quasi-extinction threshold", "recruitment.depensation_threshold"
            )
    name, count = v["rebuilding.search"], search_range(v)[2]
    if count < 1:
        yield InputError(f"must not be below the lowest {name}", f"rebuilding.last_{name}_pct")
    if count > MOST_STEPS:
        yield InputError(
            f"gives {count:,} steps; at most {MOST_STEPS:,} are allowed",
            f"rebuilding.{name}_step_pct",
        )


SCHEMA = Schema("cohort", (TITLE, NOTES, *INPUTS, *SETTINGS), _conflicts)
