"""Every caution about a scenario, whatever its model."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

import numpy as np

from popcycle_app.common.cautions import Caution, Remedy
from popcycle_app.common.views import Array
from popcycle_app.models.calibrated import middle_draw, saved_draws
from popcycle_app.models.input_cautions import FEW_ITERATIONS, few_iterations, typed_as_fractions
from popcycle_app.models.model import Model
from popcycle_app.models.registry import model_of
from popcycle_app.models.shared import USUAL_ITERATIONS
from popcycle_app.models.uncertain import DRAWN_TOGETHER, Uncertain
from popcycle_app.scenario.inputs import Values
from popcycle_app.scenario.ranges import RANGE
from popcycle_app.scenario.scenario import Scenario

LOOSE_MEANS = "loose means"  # a topic
_LOOSE = 0.2  # of a mean: an interval that reaches further rests on a few large iterations


def scenario_cautions(scenario: Scenario) -> list[Caution]:
    """Those that hold for any result of this scenario."""
    model, v = model_of(scenario), scenario.values
    return [
        *typed_as_fractions(scenario.model_inputs, v),
        *model.cautions(v),
        *model.trial_cautions(v),
        *few_iterations(v["setup.iterations"] if model.varies(v) else 1),
        *_about_ranges(model, v),
    ]


def _about_ranges(model: Model, v: Values) -> Iterator[Caution]:
    yield from _since_calibration(model, v)
    given = (each for each in model.uncertain(v) if not each.saved)
    if unused := [f"\u201c{each.label}\u201d" for each in given if not each.in_use]:
        yield Caution(
            f"The range of {' and '.join(unused)} has no effect, because the options chosen do not "
            "use it."
        )
    if not model.ranges(v):
        return
    yield from _drawn_apart(model.ranges(v))
    if v["setup.iterations"] == 1:
        yield Caution(
            "The ranges are not used, because they act only in simulations and this scenario has "
            "1 iteration.",
            Remedy(f"Run {USUAL_ITERATIONS:,} iterations", {"setup.iterations": USUAL_ITERATIONS}),
        )
    elif not model.varies_by_year(v):
        yield Caution(
            "The risks come from the ranges alone. Nothing varies from year to year, so they are "
            "likely to be too low.",
            Remedy(f"Turn on {model.variation_name}", model.variation(v)),
        )


def _since_calibration(model: Model, v: Values) -> Iterator[Caution]:
    for key, draws in saved_draws(v).items() if "calibration.draws" in v else ():
        item: Any = model.schema.by_key[key]
        name, median = f"\u201c{item.label}\u201d", middle_draw(draws)
        if not item.in_use(v):
            yield Caution(
                f"{name} was calibrated, but the options chosen do not use it. These results are "
                "no longer what the counts say."
            )
        elif v[RANGE + key]:
            yield Caution(f"{name} has a range, which takes the place of its calibrated draws.")
        elif v[key] != median:
            yield Caution(
                f"{name} was calibrated to {item.shown_one(median)}, and is now "
                f"{item.shown_one(v[key])}. Its saved draws have moved with it, so this is a "
                "what-if, and no longer what the counts say.",
                Remedy("Put it back", {key: median}),
            )


def _drawn_apart(ranges: Sequence[Uncertain]) -> Iterator[Caution]:
    """Rivers have capacities of their own, but one dam or one study often decides their rates."""
    for one, other in combinations(ranges, 2):
        alike = one.item.is_percent or one.ends == other.ends
        if one.item is other.item and one.source != other.source and alike:
            yield Caution(
                f"Populations draw their own \u201c{one.item.label}\u201d independently, so a low "
                "draw in one is offset by the others. If one unknown decides it everywhere, the "
                "basin's risk is understated.",
                Remedy("Draw them together", {DRAWN_TOGETHER: True}),
            )
            return


def loose_means(scenario: Scenario, means: Array) -> list[Caution]:
    """`means` are estimates of fish: the last index is value, low and high."""
    value, _, high = means.reshape(-1, 3).T
    loose = (high > np.maximum((1 + _LOOSE) * value, 1)).any()
    if not loose or scenario["setup.iterations"] < FEW_ITERATIONS:
        return []
    return [
        Caution(
            "A few iterations with very many fish dominate the means, so their 95% intervals "
            "cannot be trusted. Go by the median and the risks.",
            topic=LOOSE_MEANS,
        )
    ]
