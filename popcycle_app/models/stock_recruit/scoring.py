"""What is measured on each iteration."""

from popcycle_app.common.views import Array
from popcycle_app.engine import scores
from popcycle_app.engine.jit import Record, step
from popcycle_app.engine.parameters import CEILING
from popcycle_app.models.outputs import ENDING, LOWEST_GENERATION, MEAN, YEARS_SINCE_EXTINCTION
from popcycle_app.models.shared import STRAYS
from popcycle_app.models.stock_recruit import rows
from popcycle_app.models.stock_recruit.rows import PRIOR_YEARS


@step
def _years_with_fish(p: Record) -> int:
    """Before year 1. The empty years before a reintroduction do not count toward its risk."""
    prior, colonized = p.population_prior_spawners, p.hatchery_releases * p.hatchery_stray > 0
    for ago in range(6, 0, -1):
        if prior[ago - 1] > STRAYS * p.setup_quasi_extinction_threshold * colonized:
            return PRIOR_YEARS if ago == 6 else ago
    return 0 if colonized else PRIOR_YEARS


@step
def score_all(p: Record, with_priors: Array, spare: Array, score: Array) -> None:
    spawners, threshold = with_priors[PRIOR_YEARS:], p.setup_quasi_extinction_threshold
    scores.mean_of_years(spawners, score[MEAN])
    scores.years_outside(
        spawners, threshold, p.setup_recovery_threshold,
        score[rows.YEARS_BELOW], score[rows.YEARS_RECOVERED],
    )  # fmt: skip
    scores.is_above(score[rows.YEARS_BELOW], 0.0, score[rows.EVER_BELOW])
    for row in range(rows.WILD_HARVEST, len(score)):
        for i in range(len(spare)):
            score[row, i] /= len(spawners)
    if p.harvest_rule.fixed:
        scores.fill(score[rows.FIRST_TIER], 1.0)

    mean_age = 0.0
    for k in range(6):
        mean_age += (k + 2) * p.population_return_age[k]
    every_year = p.setup_risk_definition.four_years > 0
    generation = 4 if every_year else scores.generation_length(mean_age)
    scores.mean_of_years(with_priors[-generation:], score[ENDING])
    lowest, soon = score[LOWEST_GENERATION], int(min(p.setup_short_term_years, p.setup_years))
    scores.fill(lowest, CEILING)
    start = min(max(generation - 1 - _years_with_fish(p), 0), len(spawners) - 1)
    for first, last, extinct, critical in (
        (start, soon, rows.EXTINCT_SOON, rows.CRITICAL_SOON),
        (max(start, soon), len(spawners), rows.EXTINCT, rows.CRITICAL),
    ):
        scores.follow_lowest_generation(
            with_priors, (PRIOR_YEARS + first, PRIOR_YEARS + last), generation, every_year,
            threshold, spare, lowest, score[YEARS_SINCE_EXTINCTION],
        )  # fmt: skip
        scores.is_below(lowest, threshold, score[extinct])
        scores.is_below(lowest, p.setup_critical_threshold, score[critical])
