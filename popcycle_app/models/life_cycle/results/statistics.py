"""The life-cycle model's statistics."""

from popcycle_app.models import shared
from popcycle_app.models.life_cycle.inputs.options import HAS_PROGRAM
from popcycle_app.models.life_cycle.inputs.schema import ranges_in_use
from popcycle_app.models.life_cycle.kernel import rows
from popcycle_app.models.life_cycle.results.hatchery import HATCHERY_RESULTS
from popcycle_app.models.life_cycle.results.life_histories import LIFE_HISTORY_RESULTS
from popcycle_app.models.life_cycle.results.passage import PASSAGE_RESULTS
from popcycle_app.models.outputs import Statistic
from popcycle_app.scenario.inputs import when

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
        "recruits_per_spawner", "Intrinsic productivity (recruits per spawner)", "ratio",
        "Spawners produced by each spawner in empty habitat, after harvest and passage and before "
        "depensation. Below 1, the run cannot sustain itself.",
        closed_form=True, of_basin=False,
    ),
    Statistic(
        "realised_spawners_per_spawner", "Spawners per spawner, realized", "ratio",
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
    *PASSAGE_RESULTS,
    *LIFE_HISTORY_RESULTS,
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
        "replacement_chance", "Chance that the run replaces itself", "chance",
        "The share of iterations whose draws from the ranges give an equilibrium above 0, with no "
        "releases. In a basin, every population must have one.",
        used=lambda v: bool(ranges_in_use(v)), extra=True, closed_form=True, of_draws=True,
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
        "The share of years in which the program finds less broodstock than it needs.",
        rows.SHORT_OF_BROOD, HAS_PROGRAM, extra=True,
    ),
)  # fmt: skip
