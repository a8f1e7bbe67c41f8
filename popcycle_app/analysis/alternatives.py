"""Named sets of inputs that a scenario holds beside its own: its alternatives and its baseline."""

from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache

from popcycle_app.common.errors import InputError, quoted
from popcycle_app.models.populations import SHOWN, is_basin, populations, shown_population
from popcycle_app.models.registry import SCHEMAS
from popcycle_app.scenario.inputs import Values
from popcycle_app.scenario.reading import read_scenario
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.scenario.writing import fresh_text

ALTERNATIVES = "explore.compared"


def embedded(scenario: Scenario, title: str) -> str:
    """A scenario as text that another can hold, without Explore settings of its own."""
    blank = scenario.schema.new({"title": title})
    return fresh_text(blank.replace(blank.changes_to(scenario)), labels=False)


@lru_cache(maxsize=1000)  # more than a file of the largest size usually holds
def _read(text: str) -> Scenario:
    return read_scenario(text, SCHEMAS)


def held_scenarios(scenario: Scenario, key: str = ALTERNATIVES) -> list[Scenario]:
    try:
        return [_read(text) for text in scenario[key]]
    except InputError as error:
        raise InputError(f"holds a scenario that cannot be read: {error}", key) from None


def alternative_names(scenario: Scenario) -> list[str]:
    try:
        return [each["title"] for each in held_scenarios(scenario)]
    except InputError:  # Compare says why, and they can still be removed
        return [f"Scenario {number}" for number, _ in enumerate(scenario[ALTERNATIVES], 1)]


def alternative_in_use(scenario: Scenario) -> Scenario | None:
    """The first whose inputs are the scenario's own."""
    with suppress(InputError):
        for each in held_scenarios(scenario) if ALTERNATIVES in scenario.values else ():
            if each.has_the_inputs_of(scenario):
                return each
    return None


def full_name(scenario: Scenario) -> str:
    alternative = alternative_in_use(scenario)
    shown = scenario.values.get(SHOWN) if is_basin(scenario.values) else ""
    return ": ".join(
        filter(None, [scenario["title"], alternative["title"] if alternative else "", shown])
    )


def showing_the_same(other: Scenario, scenario: Scenario) -> Scenario:
    """Another scenario, with its results turned to the population that this one shows."""
    if not (shown := shown_population(scenario.values)) or other.schema is not scenario.schema:
        return other
    if shown.name.lower() not in (each.name.lower() for each in populations(other.values)):
        raise InputError(
            f"{quoted(other['title'])} has no population {quoted(shown.name)}, so only the whole "
            "basin can be compared"
        )
    return other.replace({SHOWN: shown.name})


def keeping(scenario: Scenario, inputs: Scenario, name: str, place: int | None = None) -> Values:
    """The changes that add an alternative, or put it in another's place."""
    held = list(scenario[ALTERNATIVES])
    place = len(held) if place is None else place
    if any(other == name for k, other in enumerate(alternative_names(scenario)) if k != place):
        raise InputError(f"There is already an alternative called {quoted(name)}.")
    return {ALTERNATIVES: [*held[:place], embedded(inputs, name), *held[place + 1 :]]}


def told_apart(
    titles: Sequence[str], file_names: Sequence[str], taken: Sequence[str] = ()
) -> list[str]:
    """Files that share a title go by their file names."""
    names: list[str] = []
    for title, file_name in zip(titles, file_names, strict=True):
        name = first = title if [*titles, *taken].count(title) == 1 else file_name
        number = 1
        while name in (*names, *taken):
            name = f"{first} ({(number := number + 1)})"
        names.append(name)
    return names
