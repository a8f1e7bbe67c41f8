"""Steps 6 to 8: trout give way, habitat is shared, and eggs become parr."""

from popcycle_app.models.life_cycle.inputs.step import Step
from popcycle_app.scenario.inputs import Choice, Input, Number, Numbers, when

_INPUTS: list[Input] = [
    Number(
        "competition.trout_parr", "Starting trout parr", 0,
        "This is the number of juvenile resident trout before the reintroduction. Enter 0 to leave "
        "trout out.",
        unit="fish", manual="4",
    ),
    Number(
        "competition.trout_adults", "Starting trout adults", 0,
        "This is the number of adult resident trout before the reintroduction. They keep this "
        "ratio to trout parr.",
        unit="fish", manual="5", used=when("competition.trout_parr"),
    ),
    Number(
        "competition.strength_pct", "Trout competition", 0,
        "This is the share of rearing capacity that the starting trout take. It needs trout parr.",
        manual="6 (I)", used=when("competition.trout_parr"),
    ),
    Number(
        "habitat.condition_pct", "Habitat, share of current", 100,
        "This is future rearing capacity as a percentage of today's, so 150 is a gain of one half.",
        high=10_000, manual="7 (H)", used=when("reproduction.curve", "beverton_holt"),
        likely_fraction=2, effect="helps",
    ),
    Number(
        "habitat.years_to_reach", "Years to reach it", 0,
        "Habitat changes in equal steps over this many years. With 0, it changes at once.",
        high=1000, whole=True, manual="8", used=when("reproduction.curve", "beverton_holt"),
    ),
    Choice(
        "depensation.level", "Depensation", "none",
        "Depensation is poorer survival when there are few spawners. If it is low, egg survival "
        "stops improving below the threshold. If it is high, egg survival falls to zero along with "
        "the spawners.",
        options={"none": "None", "low": "Low", "high": "High"}, manual="14",
        also_called=("Allee effect",),
    ),
    Number(
        "depensation.threshold", "Depensation threshold", 300,
        "Depensation acts when there are fewer spawners than this.",
        unit="fish", manual="14", used=when("depensation.level", "low", "high"),
    ),
    Choice(
        "reproduction.curve", "Egg-to-parr survival", "beverton_holt",
        "Beverton-Holt survival falls as the habitat fills. Density-independent survival is fixed.",
        options={"beverton_holt": "Beverton-Holt", "density_independent": "Density independent"},
        manual="17 (J)",
    ),
    Number(
        "reproduction.max_survival_pct", "Maximum egg-to-parr survival", 6.8,
        "This is survival at very low density, which sets the stock's intrinsic productivity.",
        manual="18 (K)", used=when("reproduction.curve", "beverton_holt"),
        likely_fraction=0.4, effect="helps",
        also_called=("Productivity", "Freshwater productivity"),
    ),
    Number(
        "reproduction.average_survival_pct", "Average egg-to-parr survival", 3.4,
        "This survival applies at every density.",
        manual="18 (K)", used=when("reproduction.curve", "density_independent"),
        likely_fraction=0.2, effect="helps",
    ),
    Number(
        "reproduction.capacity", "Rearing capacity", 68_172,
        "This is the most parr that today's habitat can hold.",
        unit="fish", manual="19 (L)",
        used=lambda v: v["reproduction.curve"] == "beverton_holt" or v["competition.trout_parr"],
        also_called=("Parr capacity", "Smolt capacity", "Carrying capacity"),
    ),
    Number(
        "reproduction.cv_pct", "Variation about the curve, CV", 0,
        "Each brood's parr, and so its smolts, are lognormal about the curve, which is their "
        "median. A larger CV therefore raises their mean, and mean spawners with it. It needs more "
        "than one iteration.",
        high=1000, extra=True, likely_fraction=0.99,
        also_called=("Freshwater process error", "Smolt variation"),
    ),
    Numbers(
        "ages.prior_parr", "Counted parr of prior broods", (0,) * 6,
        "A prior brood whose young were counted has this many parr, in place of what its spawners "
        "would give. Leave 0 for a brood that was not counted.",
        unit="fish", captions=tuple("123456"), extra=True, used=when("setup.prior_broods_vary"),
    ),
]  # fmt: skip

REARING = Step(
    _INPUTS,
    # What chance and lost fitness make of the parr, the capacity that a trout parr takes, and the
    # standard deviation of ln(parr) about the curve.
    rates=("rearing_factor", "trout_competition", "rearing_sigma"),
    broods=("parr",),
    series={
        "parr": "Parr",
        "capacity": "Rearing capacity",
        "trout_parr": "Trout parr",
        "trout_adults": "Trout adults",
    },
)
