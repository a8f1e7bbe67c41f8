"""Step 3: adults return through the fisheries and the mainstem dams, as far as the trap."""

from popcycle_app.common.views import Array
from popcycle_app.engine.jit import Record, formula, step
from popcycle_app.engine.scores import fill
from popcycle_app.models.life_cycle.kernel import kelts
from popcycle_app.models.life_cycle.kernel.formulas import power
from popcycle_app.models.life_cycle.kernel.ocean import has_fish, smolt_age
from popcycle_app.models.life_cycle.kernel.state import (
    FRY_GROUP,
    GROUPS,
    MARKED,
    NATURAL,
    NUMBER,
    PROGRAM,
    PROGRAM_GROUP,
    RELEASED,
    RELEASED_GROUP,
    REPEATING,
    SUBYEARLING_GROUP,
    TIMES_TRAIT,
    UNMARKED,
    YEARS_AT_SEA,
)
from popcycle_app.models.life_cycle.kernel.uncertainty import largest, note_largest

Stages = tuple[float, float, float, float, float]


@formula
def _is_let_go(mark: int, selective: float) -> bool:
    return mark == UNMARKED and selective > 0


@formula
def _escaping(harvest: float, let_go: bool, release_mortality: float) -> float:
    """A fish that is let go can be hooked again, hence the power."""
    left = 1 - min(harvest, 1.0)
    return power(left, release_mortality) if let_go else left


@formula
def _origin_of(group: int) -> int:
    return PROGRAM if group == PROGRAM_GROUP else RELEASED if group == RELEASED_GROUP else NATURAL


@step
def _tally_by_kind(group: int, adults: float, year: Record) -> None:
    """The first iteration's natural-origin adults at the river mouth."""
    if group == FRY_GROUP:
        year.adults_from_fry[0] += adults
    elif group == SUBYEARLING_GROUP:
        year.adults_from_subyearlings[0] += adults
    else:
        year.adults_from_parr[0] += adults


@step
def follow_inputs(p: Record, n: int, rates: Record) -> None:
    """What changes only when an input does."""
    for mark in (UNMARKED, MARKED):
        for fishery, harvest, selective in (
            (0, p.harvest_zone6_sport, p.harvest_zone6_sport_selective),
            (1, p.harvest_zone6_treaty, p.harvest_zone6_treaty_selective),
            (2, p.harvest_terminal, p.harvest_terminal_selective),
        ):
            let_go, escaping = _is_let_go(mark, selective), rates.escaping[mark, fishery]
            for i in range(n):
                escaping[i] = _escaping(harvest[i], let_go, p.harvest_release_mortality[i])
        wild, hatchery = rates.marks[0, mark], rates.marks[1, mark]
        fill(wild, 1.0 if mark == UNMARKED else 0.0)
        for i in range(n):
            hatchery[i] = p.harvest_marked[i] if mark == MARKED else 1 - p.harvest_marked[i]
        note_largest(hatchery, n)


@step
def _leave_the_ocean(
    p: Record,
    t: int,
    n: int,
    origin: int,
    mark: int,
    share: Array,
    rates: Record,
    sea: Record,
    run: Record,
    year: Record,
) -> float:
    """Brings one origin and mark to the river. Gives the first iteration's unfished number."""
    fish, traits = run.at_trap[NUMBER, origin, mark], run.at_trap[TIMES_TRAIT, origin, mark]
    let_go, mortality = _is_let_go(mark, p.harvest_ocean_selective), p.harvest_release_mortality
    due, inherits = 0.0, p.fitness_model.ford > 0
    fill(fish[:n], 0.0)
    if inherits:
        fill(traits[:n], 0.0)
    for group in range(GROUPS):
        if _origin_of(group) != origin or not has_fish(p, group):
            continue
        for years in range(YEARS_AT_SEA):
            maturing, entered = p.ages_ocean_age[years], (t - years) % YEARS_AT_SEA
            if maturing == 0:
                continue
            age = min(max(smolt_age(p, group) + years, 2), 6)
            scalar = p.harvest_ocean_age_scalars[age - 2]
            adults, times_trait = (
                sea.adults[NUMBER, group, entered],
                sea.adults[TIMES_TRAIT, group, entered],
            )
            due, so_far = due + adults[0] * (share[0] * maturing), fish[0]
            for i in range(n):
                escaping = _escaping(rates.ocean_harvest[i] * scalar, let_go, mortality[i])
                left = share[i] * maturing * escaping
                fish[i] += adults[i] * left
                if inherits:
                    traits[i] += times_trait[i] * left
            if origin == NATURAL:
                _tally_by_kind(group, fish[0] - so_far, year)
    return due


@formula
def _past_each_stage(lower_river: float, mark: int, rates: Record, i: int) -> Stages:
    """The share of the fish at the mouth that is left after each."""
    sport, treaty, terminal = (
        rates.escaping[mark, 0, i],
        rates.escaping[mark, 1, i],
        rates.escaping[mark, 2, i],
    )
    past_sport = lower_river * sport
    past_treaty = past_sport * treaty
    past_dams = past_treaty * rates.all_dams[i]
    return lower_river, past_sport, past_treaty, past_dams, past_dams * terminal


@step
def _go_up_the_river(
    p: Record, n: int, origin: int, mark: int, rates: Record, run: Record
) -> Stages:
    """Gives the first iteration's shares."""
    fish, traits = run.at_trap[NUMBER, origin, mark], run.at_trap[TIMES_TRAIT, origin, mark]
    repeating, follows_kelts = run.at_trap[REPEATING, origin, mark], p.follows_kelts > 0
    mortality, inherits = p.harvest_release_mortality, p.fitness_model.ford > 0
    harvest, let_go = rates.lower_river_harvest, _is_let_go(mark, p.harvest_lower_river_selective)
    for i in range(n):
        lower_river = _escaping(harvest[i], let_go, mortality[i])
        home = _past_each_stage(lower_river, mark, rates, i)[-1]
        fish[i] *= home
        if inherits:
            traits[i] *= home
        if follows_kelts:
            repeating[i] *= home
    return _past_each_stage(_escaping(harvest[0], let_go, mortality[0]), mark, rates, 0)


@step
def _tally(
    p: Record, origin: int, mark: int, due: float, at_mouth: float, shares: Stages, year: Record
) -> None:
    """Where the first iteration's fish went. Those that die after they are let go are not catch."""
    past_lower, past_sport, past_treaty, past_dams, home = shares
    year.ocean_adults[0] += due
    year.river_mouth_adults[0] += at_mouth
    year.adults_past_dams[0] += at_mouth * past_dams
    catch = year.natural_catch if origin == NATURAL else year.hatchery_catch
    for landed, died, selective in (
        (year.ocean_catch, due - at_mouth, p.harvest_ocean_selective),
        (year.lower_river_catch, at_mouth * (1 - past_lower), p.harvest_lower_river_selective),
        (
            year.zone6_sport_catch,
            at_mouth * (past_lower - past_sport),
            p.harvest_zone6_sport_selective,
        ),
        (
            year.zone6_treaty_catch,
            at_mouth * (past_sport - past_treaty),
            p.harvest_zone6_treaty_selective,
        ),
        (year.terminal_catch, at_mouth * (past_dams - home), p.harvest_terminal_selective),
    ):
        if _is_let_go(mark, selective):
            year.release_deaths[0] += died
        else:
            landed[0] += died
            catch[0] += died


@step
def return_through_fisheries(
    p: Record, t: int, n: int, rates: Record, sea: Record, run: Record, year: Record
) -> None:
    for total in (
        year.ocean_adults, year.ocean_catch, year.river_mouth_adults, year.lower_river_catch,
        year.zone6_sport_catch, year.zone6_treaty_catch, year.adults_past_dams, year.terminal_catch,
        year.natural_catch, year.hatchery_catch, year.release_deaths, year.adults_from_parr,
        year.adults_from_fry, year.adults_from_subyearlings,
    ):  # fmt: skip
        total[0] = 0.0
    year.repeat_adults[0] = run.kelts[NUMBER, NATURAL, UNMARKED, 0]
    fill(rates.all_dams[:n], 1.0)
    for _ in range(int(p.freshwater_mainstem_dams)):
        for i in range(n):
            rates.all_dams[i] *= rates.per_dam[i]
    for origin, present in (
        (NATURAL, True),
        (RELEASED, has_fish(p, RELEASED_GROUP)),
        (PROGRAM, has_fish(p, PROGRAM_GROUP)),
    ):
        for mark in (UNMARKED, MARKED):
            share = rates.marks[int(origin != NATURAL), mark]
            if present and largest(share) > 0:
                due = _leave_the_ocean(p, t, n, origin, mark, share, rates, sea, run, year)
                if p.follows_kelts:
                    due += run.kelts[NUMBER, origin, mark, 0]
                    kelts.rejoin(p, n, origin, mark, run)
                at_mouth = run.at_trap[NUMBER, origin, mark, 0]
                shares = _go_up_the_river(p, n, origin, mark, rates, run)
                _tally(p, origin, mark, due, at_mouth, shares, year)
