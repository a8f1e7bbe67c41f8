"""Before step 8, the young from some of the eggs leave as fry or as subyearlings."""

from popcycle_app.engine.jit import Record, step
from popcycle_app.engine.parameters import CEILING
from popcycle_app.models.life_cycle.kernel.formulas import depensation_factor
from popcycle_app.models.life_cycle.kernel.state import BROODS


@step
def leave_early(p: Record, t: int, n: int, rates: Record, broods: Record, year: Record) -> None:
    """Early migrants = eggs x survival in empty habitat x share."""
    fry, subyearlings = broods.fry[t % BROODS], broods.subyearlings[t % BROODS]
    is_high, limited = p.depensation_level.high > 0, p.reproduction_curve.beverton_holt > 0
    survival = p.reproduction_max_survival if limited else p.reproduction_average_survival
    for i in range(n):
        eggs = year.eggs[i]
        eggs_each = p.reproduction_female[i] * p.reproduction_fecundity[i]
        few_eggs = p.depensation_threshold[i] * eggs_each  # E
        young = min(eggs * survival[i] * rates.egg_fitness[i], CEILING)
        young *= depensation_factor(eggs, is_high, few_eggs) * rates.rearing_factor[i]
        leaving = p.fry_share[i] + p.subyearlings_share[i]  # draws from two ranges can pass 100%
        fry[i] = young * p.fry_share[i] / max(leaving, 1.0)
        subyearlings[i] = young * p.subyearlings_share[i] / max(leaving, 1.0)
        rates.staying[i] = max(1 - leaving, 0.0)
    year.fry[0], year.subyearlings[0] = fry[0], subyearlings[0]
