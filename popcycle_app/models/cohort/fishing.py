"""The cohort model's fisheries: base rates by age, scaled together to reach a target rate."""

from popcycle_app.common.views import Array
from popcycle_app.engine.jit import Record, formula, step
from popcycle_app.engine.parameters import CEILING

# Base pre-terminal rate, base terminal rate, maturation and adult equivalent, at one age.
Age = tuple[float, float, float, float]
Ages = tuple[Age, Age, Age, Age]
_PASSES = 100  # as in VRAP, which then keeps the next pass whatever it gives
# Rows of the search's work: 1 to 4 are the fish aged 2 to 5.
_ITERATION, _TARGET, _SCALE, _LAST_CATCH, _UNSETTLED, WORK_ROWS = 0, 5, 6, 7, 8, 9


@formula
def ages_of(p: Record) -> Ages:
    """Ages 2 to 5. A fish's adult equivalent is its chance of maturing if no one fished."""
    m, dies = p.population_maturation, p.population_natural_mortality
    sea, river = p.harvest_preterminal, p.harvest_terminal
    aeq4 = m[2] + (1 - m[2]) * (1 - dies[4]) * m[3]
    aeq3 = m[1] + (1 - m[1]) * (1 - dies[3]) * aeq4
    aeq2 = m[0] + (1 - m[0]) * (1 - dies[2]) * aeq3
    return (
        (sea[0], river[0], m[0], aeq2),
        (sea[1], river[1], m[1], aeq3),
        (sea[2], river[2], m[2], aeq4),
        (sea[3], river[3], m[3], m[3]),
    )


@formula
def fish_one_age(fish: float, scale: float, age: Age) -> tuple[float, float, float, float]:
    """Pre-terminal catch in adult equivalents, terminal catch, escapement, and fish left at sea."""
    preterminal_rate, terminal_rate, maturation, adult_equivalent = age
    preterminal = fish * min(1.0, scale * preterminal_rate)
    mature = (fish - preterminal) * maturation
    terminal = mature * min(1.0, scale * terminal_rate)
    escapement = mature - terminal
    return (
        adult_equivalent * preterminal,
        terminal,
        escapement if escapement >= 1 else 0.0,
        fish - preterminal - mature,
    )


@formula
def fish_all_ages(fish: Array, i: int, scale: float, ages: Ages) -> tuple[float, float, float]:
    """The catch in adult equivalents, the escapement of age 2, and that of ages 3 to 5."""
    sea2, river2, jacks, _ = fish_one_age(fish[1, i], scale, ages[0])
    sea3, river3, age3, _ = fish_one_age(fish[2, i], scale, ages[1])
    sea4, river4, age4, _ = fish_one_age(fish[3, i], scale, ages[2])
    sea5, river5, age5, _ = fish_one_age(fish[4, i], scale, ages[3])
    catch = ((sea2 + river2) + (sea3 + river3)) + ((sea4 + river4) + (sea5 + river5))
    return catch, jacks, age3 + age4 + age5


@step
def scale_to_target(
    fish: Array, target: Array, ages: Ages, tolerance: float, work: Array, scale: Array
) -> None:
    """VRAP's search: multiply the scale by target / achieved until they agree.

    An iteration that is done keeps its scale, repeats its catch and so stays done. Once most
    are, the rest are packed together in `work`, so that a few slow ones cost little.
    """
    count = len(scale)
    which, goal, trial = work[_ITERATION], work[_TARGET], work[_SCALE]
    last_catch, unsettled = work[_LAST_CATCH], work[_UNSETTLED]
    for age in range(1, 5):
        for i in range(count):
            work[age, i] = fish[age, i]
    for i in range(count):
        which[i], goal[i], trial[i], last_catch[i] = i, target[i], 1.0 if target[i] > 0 else 0.0, 0
    for passes in range(1, _PASSES + 1):
        left = 0
        for i in range(count):
            catch, jacks, adults = fish_all_ages(work, i, trial[i], ages)
            total = catch + jacks + adults
            wanted = goal[i] * total
            done = (
                (abs(catch - wanted) <= tolerance * wanted)
                | (total < 1)
                | (catch == 0)
                | (catch == last_catch[i])
            )
            trial[i] = trial[i] if done else min(trial[i] * wanted / catch, CEILING)
            last_catch[i], unsettled[i] = catch, 0.0 if done else 1.0
            left += 0 if done else 1
        if left <= count // 3 or passes == _PASSES:
            count = _pack(work, count, scale)
            if left == 0:
                return


@step
def _pack(work: Array, count: int, scale: Array) -> int:
    """Hand back every scale so far, and move the unsettled iterations to the front."""
    kept = 0
    for i in range(count):
        scale[int(work[_ITERATION, i])] = work[_SCALE, i]
        if work[_UNSETTLED, i]:
            for row in range(_UNSETTLED):
                work[row, kept] = work[row, i]
            kept += 1
    while kept % 8 and kept < count:  # repeat the last, to fill a whole vector
        for row in range(_UNSETTLED):
            work[row, kept] = work[row, kept - 1]
        kept += 1
    return kept
