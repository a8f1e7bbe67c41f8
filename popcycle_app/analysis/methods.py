"""How each of Explore's analyses is made, in sentences that can be cited."""

from popcycle_app.common.numbers import brief
from popcycle_app.scenario.scenario import Scenario

_SAME_DRAWS = "Where anything is random, every run used the same random draws."
_METHODS = {
    "Sweep": "The model was solved at each value of the swept inputs, with all others unchanged. "
    + _SAME_DRAWS,
    "Break-even": "The input's range was scanned at even steps, and each value at which the goal "
    "is gained or lost was then narrowed by bisection. " + _SAME_DRAWS,
    "What matters most": "Each input in use was moved down and up by {swing}% of its value, one at "
    "a time and no further than its limits. " + _SAME_DRAWS,
    "Comparison": "Each scenario was solved with its own inputs. Differences from the first are "
    "paired by iteration where both have as many, with Tango's score intervals for chances.",
    "Harvest rules": "The model was solved under each harvest rule with the same random draws. "
    "Rules were classed by their change in risk and catch from the first, as by the Pacific "
    "Fishery Management Council (2011).",
}


def explore_methods(scenario: Scenario, kind: str) -> str:
    return _METHODS.get(kind, "").format(swing=brief(scenario["explore.swing_pct"]))
