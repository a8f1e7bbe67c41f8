"""The river diagram: where 100 smolts and 100 adults are lost, dam by dam."""

from collections.abc import Sequence

from popcycle_app.common.numbers import percent, rounded
from popcycle_app.common.views import Column, Dam, Reach, River, Table, View
from popcycle_app.models.life_cycle.inputs.passage import (
    DAM_NUMBERS,
    HAS_DAMS,
    adult_passage,
    dam_name,
    dam_rate,
    releases_to_next_reservoir,
    smolt_passage,
)
from popcycle_app.models.life_cycle.inputs.yearly import changing_keys, in_year
from popcycle_app.models.outputs import Statistic
from popcycle_app.models.populations import Population, populations
from popcycle_app.scenario.inputs import Values

PASSAGE_RESULTS = tuple(
    Statistic(
        key, f"{fish} passage, all dams", "percent", f"{meaning}, at the last year's rates.",
        used=HAS_DAMS, extra=True, minor=True, of_basin=False, goal=("at_least", 75),
    )
    for key, fish, meaning in (
        ("smolt_passage_pct", "Smolt", "The share of smolts that gets past, times the D factor"),
        ("adult_passage_pct", "Adult", "The share of adults that gets past"),
    )
)  # fmt: skip


def _smolts_at(v: Values, k: int, arriving: Reach) -> tuple[Reach, Reach, Reach, Reach]:
    """Through one reservoir and dam. Those that are trucked below all the dams go around both."""
    trucked, entering = arriving.collected, arriving.left - arriving.collected
    at_the_dam = entering * dam_rate(v, k, "reservoir")
    collected = at_the_dam * dam_rate(v, k, "collection")
    spilled = (at_the_dam - collected) * dam_rate(v, k, "other_routes")
    released = collected * dam_rate(v, k, "transport")
    to_next = releases_to_next_reservoir(v, k)
    where = "in the next reservoir" if to_next else "below the dams" if k > 1 else "below it"
    return (
        Reach("die in the reservoir", entering - at_the_dam, trucked + at_the_dam, trucked),
        Reach(
            f"{rounded(collected, 1)} smolts are collected, for release {where}",
            0, trucked + at_the_dam, trucked + collected,
        ),
        Reach(
            "die at the dam", at_the_dam - collected - spilled,
            trucked + collected + spilled, trucked + collected,
        ),
        Reach(
            "die in transport", collected - released,
            trucked + released + spilled, trucked if to_next else trucked + released,
        ),
    )  # fmt: skip


def river_of(v: Values, start: str) -> River:
    numbers, adults, arriving = DAM_NUMBERS[: v["passage.dams"]], {}, 100.0
    for k in numbers:
        trapped = arriving * dam_rate(v, k, "adult_trap")
        passed = trapped * dam_rate(v, k, "adult_transport")
        adults[k] = (
            Reach("miss the trap", arriving - trapped, trapped),
            Reach("die in transport", trapped - passed, passed),
        )
        arriving = passed
    dams, smolts = [], Reach("", 0, 100)
    for k in reversed(numbers):
        dams.append(Dam(dam_name(v, k), *_smolts_at(v, k, smolts), *adults[k]))
        smolts = dams[-1].transport
    return River(dams, 100 * smolt_passage(v), start)


def _table(river: River) -> Table:
    steps = [
        *(
            (f"Smolts, {dam.name}: {step}", reach)
            for dam in river.dams
            for step, reach in (
                ("reservoir", dam.reservoir),
                ("not collected", dam.other_routes),
                ("transport", dam.transport),
            )
        ),
        (
            "Smolts: D factor",
            Reach("", river.dams[-1].transport.left - river.after_d, river.after_d),
        ),
        *(
            (f"Adults, {dam.name}: {step}", reach)
            for dam in reversed(river.dams)
            for step, reach in (
                ("trap or ladder", dam.adult_trap),
                ("transport", dam.adult_transport),
            )
        ),
    ]
    tenths = [1] * len(steps)
    return Table(
        [
            Column("Step", [name for name, _ in steps]),
            Column("Lost", [round(reach.lost, 10) for _, reach in steps], decimals=tenths),
            Column("Left of 100", [reach.left for _, reach in steps], decimals=tenths),
        ]
    )


def _both_ways(v: Values) -> str:
    return f"{percent(smolt_passage(v))} for smolts and {percent(adult_passage(v))} for adults"


def _dams_change(v: Values) -> bool:
    return any(key.startswith("dam") for key in changing_keys(v))


def _in_words(drawn: Population, each: Sequence[Population]) -> str:
    if len(each) == 1:
        text = f"Passage is {_both_ways(in_year(drawn.values, -1))}."
    else:
        text = " ".join(
            f"For {own.name}, passage is {_both_ways(in_year(own.values, -1))}." for own in each
        )
    if _dams_change(drawn.values):
        text += " These are the last year's rates."
    return f"{text} Blue fish are in the river, green ones are collected, and orange ones are lost."


def passage_views(each: Sequence[Population]) -> list[View]:
    """Of the population that is farthest upstream. It is empty if there are no dams."""
    drawn = max(each, key=lambda own: own.values["passage.dams"])
    if not HAS_DAMS(drawn.values):
        return []
    start = f"100 leave {drawn.name or 'the upper basin'}"
    start += " in the last year" if _dams_change(drawn.values) else ""
    river = river_of(in_year(drawn.values, -1), start)
    return [View("Passage", table=_table(river), text=_in_words(drawn, each), river=river)]


def river_picture(v: Values) -> View | None:
    return next(iter(passage_views(populations(v) or [Population("", "", v)])), None)


def why_reversed(_: Values, key: str) -> str:
    if not key.endswith(".collection_pct"):
        return ""
    return (
        "At this dam, smolts that go through the turbines and spill do better than collected ones, "
        "once transport and the D factor are allowed for."
    )
