"""Results that move the wrong way, such as a risk that falls as harvest rises."""

from collections.abc import Iterator, Sequence

import numpy as np

from popcycle_app.analysis.variables import Variable
from popcycle_app.common.cautions import Caution
from popcycle_app.common.labels import inside_sentence
from popcycle_app.common.views import Array
from popcycle_app.models.outputs import Statistic
from popcycle_app.models.registry import model_of
from popcycle_app.scenario.scenario import Scenario

_SLIGHT = 0.01  # of the larger result; a smaller change is not worth a caution


def reversal(
    scenario: Scenario,
    variable: Variable,
    statistic: Statistic,
    values: Sequence[float],
    found: Array,
) -> Iterator[Caution]:
    """`found` is [value, line, (estimate, low, high)]. Intervals that overlap prove nothing."""
    counts_fish = statistic.key.endswith("spawners")
    if not variable.input.effect or not (statistic.is_risk or counts_fish):
        return
    should_rise = statistic.is_risk == (variable.input.effect == "harms")
    order = np.argsort(values)
    found = np.nan_to_num(np.where(np.isnan(found), found[:, :, :1], found))[order]
    # With the sign turned where need be, the wrong way is always down.
    signed = found if should_rise else -found[:, :, [0, 2, 1]]
    drop = np.maximum.accumulate(signed[:, :, 1]) - signed[:, :, 2]
    end, line = np.unravel_index(drop.argmax(), drop.shape)
    start = signed[: end + 1, line, 1].argmax()
    before, after = found[[start, end], line, 0].tolist()
    if drop[end, line] <= 0 or abs(after - before) <= _SLIGHT * max(before, after, counts_fish):
        return
    why = model_of(scenario).why_reversed(scenario.values, variable.input.key)
    yield Caution(
        f"\u201c{statistic.label(scenario.values)}\u201d {'falls' if should_rise else 'rises'} "
        f"from {statistic.shown(before)} to {statistic.shown(after)} as "
        f"{inside_sentence(variable.label)} rises from {variable.shown(values[order[start]])} to "
        f"{variable.shown(values[order[end]])}, which is the wrong way round. "
        + (why or "Find out why before you rely on it.")
    )
