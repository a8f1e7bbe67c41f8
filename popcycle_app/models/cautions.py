"""Every caution about a scenario, whatever its model."""

from collections.abc import Iterator

import numpy as np

from popcycle_app.common.cautions import Caution, Remedy
from popcycle_app.common.views import Array
from popcycle_app.models.input_cautions import FEW_ITERATIONS, few_iterations, typed_as_fractions
from popcycle_app.models.model import Model
from popcycle_app.models.registry import model_of
from popcycle_app.models.shared import USUAL_ITERATIONS
from popcycle_app.scenario.inputs import Values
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
    if not model.ranges(v):
        return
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
