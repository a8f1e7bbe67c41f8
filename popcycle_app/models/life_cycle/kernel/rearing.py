"""Steps 6 to 8: trout give way, habitat is shared, and eggs become parr."""

from popcycle_app.engine.jit import Record, formula, step
from popcycle_app.engine.parameters import CEILING
from popcycle_app.engine.scores import fill
from popcycle_app.models.life_cycle.kernel.formulas import (
    beverton_holt_survival,
    depensation_factor,
    ratio,
)
from popcycle_app.models.life_cycle.kernel.state import BROODS


@formula
def _trout_parr(start: float, k: float, salmon_parr: float) -> float:
    return max(0.0, start - k * salmon_parr)


@step
def prepare_competition(p: Record, n: int, rates: Record) -> None:
    for i in range(n):
        taken = p.base_capacity[i] * p.competition_strength[i]
        rates.trout_competition[i] = min(ratio(taken, p.competition_trout_parr[i], 0.0), CEILING)


@step
def share_habitat(p: Record, t: int, n: int, rates: Record, broods: Record, year: Record) -> None:
    """Before year 1, habitat is today's and the trout are undisturbed."""
    start, k, begun = p.competition_trout_parr, rates.trout_competition, t >= 1
    progress = min(ratio(t, p.habitat_years_to_reach, 1.0), 1.0) * begun
    last_parr = broods.parr[(t - 1) % BROODS]
    for i in range(n):
        habitat = p.reproduction_capacity[i] * (1 + (p.habitat_condition[i] - 1) * progress)
        trout = _trout_parr(start[i], k[i], last_parr[i] * begun)
        year.capacity[i] = max(0.0, habitat - k[i] * trout)
    adults_for_each_parr = min(ratio(p.competition_trout_adults[0], start[0], 0.0), CEILING)
    year.trout_parr[0] = _trout_parr(start[0], k[0], last_parr[0] * begun)
    year.trout_adults[0] = year.trout_parr[0] * adults_for_each_parr


@step
def rear(p: Record, t: int, n: int, rates: Record, broods: Record, year: Record) -> None:
    is_high, parr = p.depensation_level.high > 0, broods.parr[t % BROODS]
    depenses = not p.depensation_level.none
    most, average = p.reproduction_max_survival, p.reproduction_average_survival
    limited = p.reproduction_curve.beverton_holt > 0
    for i in range(n):
        eggs, fitness = year.eggs[i] * rates.staying[i], rates.egg_fitness[i]
        threshold = p.depensation_threshold[i] * rates.staying[i] if depenses else 0.0
        few_eggs = threshold * p.reproduction_female[i] * p.reproduction_fecundity[i]  # E
        if limited:  # with depensation, survival stops improving below E eggs
            survival = beverton_holt_survival(
                max(eggs, few_eggs), most[i] * fitness, year.capacity[i]
            )
        else:
            survival = average[i] * fitness
        reared = min(eggs * survival, CEILING) * depensation_factor(eggs, is_high, few_eggs)
        parr[i] = reared * rates.rearing_factor[i]
    if t < 1 and p.setup_prior_broods_vary and p.ages_prior_parr[-t] > 0:  # they were counted
        fill(parr[:n], p.ages_prior_parr[-t])
    year.parr[0] = parr[0]
