"""The forecasts at which tiers must start, for each to occur in a wanted share of years."""

from collections.abc import Sequence

import numpy as np

from popcycle_app.common.errors import InputError
from popcycle_app.common.views import Array
from popcycle_app.engine.runner import run
from popcycle_app.engine.threads import Control
from popcycle_app.models.registry import model_of
from popcycle_app.models.stock_recruit.rows import FIRST_TIER
from popcycle_app.scenario.scenario import Scenario

_STEPS, _MOST_ROUNDS, _MOST_ITERATIONS = 60, 25, 2000
_CLOSE, _ALLOWED = 0.002, 0.02  # shares of years


def tier_shares(scenario: Scenario, control: Control) -> Array:
    return run(model_of(scenario).simulation(scenario.values), control).mean[FIRST_TIER:]


def breaks_for(
    scenario: Scenario, shares_pct: Sequence[float], rates: Sequence[float], control: Control
) -> list[float]:
    """Splits the rule into many small tiers and reads off their shares.

    A wild run depends on the rule itself, so this is repeated with the breaks that were found.
    A break that overshoots takes shorter strides from then on.
    """
    if len(shares_pct) != len(rates) or abs(sum(shares_pct) - 100) > 1 or min(shares_pct) <= 0:
        raise InputError(
            "must, as shares of years, have one share for each rate and add up to 100%",
            "harvest.breaks",
        )
    wanted = np.cumsum(shares_pct)[:-1] / sum(shares_pct)
    trial = scenario.replace(
        {"setup.iterations": min(scenario["setup.iterations"], _MOST_ITERATIONS)}
    )
    steps, breaks = np.geomspace(0.1, 1e10, _STEPS), np.zeros(len(wanted))
    stride, move = np.ones(len(wanted)), np.zeros(len(wanted))
    for _ in range(_MOST_ROUNDS):
        split = np.array(rates)[np.searchsorted(breaks, [0, *steps], side="right")]
        if not breaks.any():  # start gently, or the run may die out before it is measured
            split[:] = min(rates)
        rule = {"harvest.rule": "tiers", "harvest.breaks": steps, "harvest.rates_pct": split}
        below = tier_shares(trial.replace(rule), control).cumsum()[:-1]
        aim = np.exp(np.interp(wanted, below + 1e-12 * np.arange(len(below)), np.log(steps)))
        if not breaks.any():
            breaks = aim
        elif abs(np.interp(breaks, steps, below) - wanted).max() < _CLOSE:
            break
        else:
            before, move = move, np.log(aim / breaks)
            stride = np.where(before * move < 0, stride / 2, np.minimum(1.2 * stride, 1))
            breaks = np.sort(breaks * np.exp(stride * move))
        steps = np.unique([*np.geomspace(breaks[0] / 2, breaks[-1] * 2, _STEPS), *breaks])
    found = [float(f"{each:.3g}") for each in breaks]
    rule = {"harvest.rule": "tiers", "harvest.breaks": found, "harvest.rates_pct": rates}
    if (
        len(set(found)) < len(found)
        or abs(tier_shares(trial.replace(rule), control).cumsum()[:-1] - wanted).max() > _ALLOWED
    ):
        raise InputError(
            "cannot be found for these shares, because the forecasts hardly vary or the run dies "
            "out",
            "harvest.breaks",
        )
    return found
