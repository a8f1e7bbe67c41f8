"""Which inputs are the basin's, which may differ between its populations, and their rules."""

from collections.abc import Iterator, Sequence

from popcycle_app.common.errors import InputError, quoted
from popcycle_app.models.populations import (
    MOST,
    NAME_KEYS,
    PREFIXES,
    SHOWN,
    differs,
    is_basin,
    populations,
)
from popcycle_app.models.uncertain import DRAWN_TOGETHER, has_own_ranges
from popcycle_app.scenario.inputs import Input, Number, Override, Switch, Text, Values
from popcycle_app.scenario.overrides import changes_under, split_key
from popcycle_app.scenario.ranges import RANGE
from popcycle_app.scenario.schedules import SECTION

THRESHOLDS = {
    "concern": "concern", "recovery": "recovery", "large_run": "large-run",
    "quasi_extinction": "quasi-extinction",
}  # fmt: skip
_THE_BASINS = ("setup.", "ocean.", "harvest.", "bad_years.ocean_", "dam")
STRAYING_INPUTS: list[Input] = [
    Number(
        "basin.stray_pct", "Straying between populations", 0,
        "This share of natural-origin adults leaves after the terminal fishery. The other "
        "populations receive them in proportion to their capacity.",
        extra=True, used=is_basin,
    ),
    Number(
        "basin.correlation", "Correlation in fresh water", 0.5,
        "This is the correlation between any two populations' random releases, survivals and bad "
        "years. They all share one ocean.",
        high=1, extra=True, used=is_basin,
    ),
]  # fmt: skip
BASIN_INPUTS: list[Input] = [
    Text(
        "basin.name", "Name of the first population", "", "Results are listed under this name.",
        extra=True, used=is_basin,
    ),
    *(
        Override(
            f"basin.{key}_threshold", f"The basin's {name} threshold", "auto",
            "This applies to the total. Leave it empty to use the sum of the populations' own.",
            unit="fish", blank="their sum", extra=True, used=is_basin,
        )
        for key, name in THRESHOLDS.items()
    ),
    Switch(
        DRAWN_TOGETHER, "Draw populations' own ranges together", False,
        "Turn this on if one unknown decides an input everywhere, so that it is high in all of "
        "the populations or low in all. Otherwise each one's own range is drawn independently.",
        extra=True, used=has_own_ranges,
    ),
    Text(SHOWN, "Population shown", "", "Choose a population, or leave this empty for the whole "
    "basin.", extra=True),
]  # fmt: skip


def may_differ(key: str) -> bool:
    plain = key.removeprefix(SECTION).removeprefix(RANGE)
    return not plain.startswith(_THE_BASINS) or plain.endswith(("_threshold", "risk_start_year"))


def why_unknown(known: Sequence[Input], key: str) -> str:
    prefix, plain = split_key(key)
    if prefix and prefix not in PREFIXES:
        return (
            f"a scenario holds at most {MOST} populations: itself, and population2 to "
            f"population{MOST}"
        )
    if prefix and any(item.key == plain for item in known):
        return (
            "is the whole basin's, so it cannot differ between populations. Thresholds, releases, "
            "habitat, reproduction, ages, freshwater rates, the number of dams and the hatchery can"
        )
    return ""


def basin_conflicts(v: Values) -> Iterator[InputError]:
    for prefix, name in zip(PREFIXES[1:], NAME_KEYS[1:], strict=True):
        if v[name] and not v[name].strip():
            yield InputError("cannot be blank", name)
        if not v[name] and changes_under(v, prefix):
            yield InputError("is needed, since this population has inputs of its own", name)
    seen = set()
    for each in populations(v):
        if (name := each.name.strip().lower()) in seen:
            reason = f"must differ from the others, but {quoted(each.name)} is already used"
            yield InputError(reason, f"{each.prefix}name")
        seen.add(name)


def with_its_range(v: Values, key: str) -> list[str]:
    """A population that is given a value of its own would otherwise lose the shared range."""
    return [key, RANGE + key] if v.get(RANGE + key) else [key]


def kept_apart(before: Values, changes: Values) -> Values:
    """Where an input differs, an edit to the first population must not reach the others."""
    return {
        each.prefix + kept: each.values[kept]
        for key in changes
        if differs(before, key) or differs(before, key.removeprefix(SECTION).removeprefix(RANGE))
        for each in populations(before)[1:]
        if each.prefix + key not in before and changes[key] != before[key]
        for kept in with_its_range(each.values, key)
    }
