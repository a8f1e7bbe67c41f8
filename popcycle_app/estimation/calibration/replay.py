"""A scenario beside its counts, year by year."""

from dataclasses import dataclass

from popcycle_app.common.errors import InputError
from popcycle_app.common.views import Array
from popcycle_app.estimation.calibration import predictions
from popcycle_app.estimation.calibration.likelihoods import (
    Compared,
)
from popcycle_app.estimation.calibration.monitored import Monitored, monitored
from popcycle_app.estimation.calibration.priors import figures
from popcycle_app.estimation.calibration.timing import in_calendar_years
from popcycle_app.models.life_cycle.inputs.monitoring import has_counts, has_jacks
from popcycle_app.models.populations import is_basin
from popcycle_app.scenario.scenario import Scenario


@dataclass(frozen=True)
class Replay:
    scenario: Scenario  # in the counts' years, and without jacks if they leave them out
    counts: Monitored
    hatchery_share: Array
    source: predictions.Adults
    smolts: Compared
    adults: Compared


def _without_jacks(scenario: Scenario, m: Monitored) -> Scenario:
    jacks, *older = scenario["ages.ocean_age_pct"]
    if not (jacks and has_jacks(scenario.values) and m.jacks == "left_out"):
        return scenario
    ages = [0, *(figures(100 * share / sum(older), 6) for share in older)]
    return scenario.replace({"ages.ocean_age_pct": ages, "calibration.jacks_pct": [jacks]})


def replay_of(scenario: Scenario) -> Replay:
    if not has_counts(scenario.values):
        raise InputError("attach a table of this river's counts: spawners, smolts and returns")
    if is_basin(scenario.values):
        raise InputError(
            "counts are of one population, and this scenario has several. Replay and calibrate "
            "each in a scenario of its own"
        )
    m = monitored(scenario.values)
    scenario = _without_jacks(in_calendar_years(scenario, m), m)
    v, r = scenario.values, predictions.rates_by_year(scenario.values, m.years)
    hatchery = (source := predictions.counted_adults(v, m)).hatchery_share
    young, grown = predictions.smolt_parts(r, m, hatchery), predictions.adult_parts(r, m, source)
    smolts = Compared(m.smolts, young, (m.smolts > 0) & (predictions.predicted(young) > 0))
    adults = Compared(
        source.counted, grown, (source.counted >= 0) & (predictions.predicted(grown) > 0)
    )
    return Replay(scenario, m, hatchery, source, smolts, adults)
