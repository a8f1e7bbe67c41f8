"""Prespawn survival that falls as the water warms."""

from typing import Any

import numpy as np

from popcycle_app.models.life_cycle.inputs.step import Step
from popcycle_app.scenario.inputs import Choice, Input, Number, Values, when

BY_TEMPERATURE, IS_FIXED = when("prespawn.model", "temperature"), when("prespawn.model", "fixed")
FOR_SPRING_CHINOOK = (
    "The default curve of prespawn mortality is that for wild spring Chinook in NOAA's HARP model, "
    "and is not for other species."
)
_CURVE = [
    Number(
        "prespawn.intercept", "Intercept of prespawn mortality", -9.053,
        f"This is the logit of prespawn mortality at 0 \u00b0C. {FOR_SPRING_CHINOOK}",
        low=-100, high=100, extra=True, used=BY_TEMPERATURE,
    ),
    Number(
        "prespawn.slope", "Slope of prespawn mortality", 0.387,
        f"The logit of prespawn mortality rises this much for each degree. {FOR_SPRING_CHINOOK}",
        high=10, extra=True, used=BY_TEMPERATURE, effect="harms",
    ),
]  # fmt: skip
_INPUTS: list[Input] = [
    Choice(
        "prespawn.model", "Prespawn survival is", "fixed",
        "Survival is either the number in its box, or a logistic curve of water temperature.",
        options={"fixed": "A fixed rate", "temperature": "Set by temperature"}, extra=True,
    ),
    Number(
        "prespawn.temperature_c", "Water temperature", 16,
        "This is the year's highest 7-day mean of daily maxima (7DADM) where the adults hold, in "
        "degrees Celsius.",
        unit="\u00b0C", low=-2, high=40, extra=True, used=BY_TEMPERATURE, effect="harms",
        also_called=("7DADM", "Climate change", "Warming"),
    ),
    Number(
        "prespawn.temperature_sd_c", "Water temperature, standard deviation", 0,
        "This is the variation between years. Draws are normal. Where most adults survive, a warm "
        "year costs more than a cool one gives back. It needs more than one iteration.",
        unit="\u00b0C", high=10, extra=True, used=BY_TEMPERATURE,
    ),
    *_CURVE,
]  # fmt: skip

WARM_WATER = Step(_INPUTS)


def has_the_default_curve(v: Values) -> bool:
    return BY_TEMPERATURE(v) and all(v[item.key] == item.default for item in _CURVE)


def survival_at(v: Values, temperature: Any) -> Any:
    return 1 / (1 + np.exp(v["prespawn.intercept"] + v["prespawn.slope"] * temperature))


def prespawn_survival(v: Values) -> Any:
    """As a fraction, at the mean temperature and apart from bad years."""
    if IS_FIXED(v):
        return v["freshwater.prespawn_pct"] / 100
    return survival_at(v, v["prespawn.temperature_c"])
