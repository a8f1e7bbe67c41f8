"""The inputs by which a basin's results are read: the total's, or one population's."""

from popcycle_app.common.errors import InputError, quoted
from popcycle_app.models.populations import SHOWN, is_basin, populations, shown_population
from popcycle_app.scenario.inputs import AUTO, Values
from popcycle_app.scenario.scenario import Scenario

_UNCOUNTED = {"observed.years": (), "observed.spawners": ()}  # counts are the first population's


def is_total(v: Values) -> bool:
    return is_basin(v) and shown_population(v) is None


def total_values(v: Values) -> Values:
    """The first population's inputs, with the basin's thresholds and all the prior spawners."""
    each = [population.values for population in populations(v)]
    thresholds = {
        key: sum(own[key] for own in each) if v[basins] == AUTO else v[basins]
        for key in each[0]
        if key.startswith("setup.") and (basins := key.replace("setup.", "basin.")) in v
    }
    priors = tuple(map(sum, zip(*(own["ages.prior_spawners"] for own in each), strict=True)))
    return {**each[0], **thresholds, **_UNCOUNTED, "ages.prior_spawners": priors}


def as_shown(v: Values) -> Values:
    if not is_basin(v):
        return v
    if (population := shown_population(v)) is None:
        return total_values(v)
    return {**population.values, **_UNCOUNTED} if population.prefix else population.values


def showing(scenario: Scenario, name: str | None) -> Scenario:
    """With its results turned to one population or, without a name, to the whole."""
    if name and not is_basin(scenario.values):
        raise InputError(f"there is no population {quoted(name)}: this scenario has only one")
    if scenario.values.get(SHOWN, "") == (name or ""):
        return scenario
    turned = scenario.replace({SHOWN: name or ""})
    shown_population(turned.values)
    return turned


def each_population(scenario: Scenario) -> dict[str, Scenario]:
    """Of a basin's total: the same scenario, turned to each population."""
    each = populations(scenario.values) if is_total(scenario.values) else []
    return {own.name: scenario.replace({SHOWN: own.name}) for own in each}
