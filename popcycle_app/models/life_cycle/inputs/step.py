"""What a step of the life cycle declares, and the kinds of input that several steps have."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from popcycle_app.scenario.inputs import Condition, Input, Number, StandIn


class Step(NamedTuple):
    """Its equations are in the file of the same name in `kernel`, which reads these by name."""

    inputs: Sequence[Input]  # p.ocean_survival[i] is ocean.survival_pct, as a fraction
    rates: Sequence[str] = ()  # rates.NAME[i]: this year's, after any random variation
    run: Sequence[str] = ()  # run.NAME[i]: adults on their way to spawn, kept from year to year
    broods: Sequence[str] = ()  # broods.NAME[brood % 4, i]: kept until the brood's smolts leave
    series: Mapping[str, str] = {}  # year.NAME[i], with its label in tables and plots
    origin_series: Mapping[str, str] = {}  # the same, shown only if hatchery fish are followed
    life_history_series: Mapping[str, str] = {}  # and these only if there are such fish


def cv_input(key: str, of: str, manual: str, used: Condition | None = None) -> Number:
    return Number(
        key, f"{of}, CV", 0,
        "This is the variation between years. Draws are normal, and are held to the input's range. "
        "It needs more than one iteration.",
        high=1000, manual=manual, used=used, likely_fraction=0.99,
    )  # fmt: skip


def survival_inputs(
    name: str,
    label: str,
    default: float,
    meaning: str,
    manual: str,
    used: Condition | None = None,
    also_called: tuple[str, ...] = (),
    replaced: tuple[Condition, StandIn] | None = None,
) -> list[Input]:
    """If the mean can be `replaced`, that gives when it is still in use, and what else stands."""
    mean_used, stand_in = replaced or (used, None)
    return [
        Number(
            f"freshwater.{name}_pct", label, default, meaning, manual=manual, used=mean_used,
            stand_in=stand_in, likely_fraction=1, effect="helps", also_called=also_called,
        ),
        cv_input(f"freshwater.{name}_cv_pct", label, "29", used),
    ]  # fmt: skip


def only_with(condition: Condition | None, inputs: list[Input]) -> list[Input]:
    return [replace(item, extra=True, used=item.used or condition) for item in inputs]
