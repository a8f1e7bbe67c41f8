"""When a fit would mislead."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from popcycle_app.common.cautions import Caution, Remedy
from popcycle_app.estimation.fitting.fit import SYMBOLS, Fit
from popcycle_app.models.curves import CURVES
from popcycle_app.models.input_cautions import implausible_productivity

_Z_ONE_SIDED, FEW_BROODS = 1.645, 10


def fit_cautions(fit: Fit) -> Iterator[Caution]:
    # An a with no upper limit is often huge by chance; its lower limit still tells.
    a, lowest = fit.typical[0], fit.intervals["productivity"][0] or 0
    if "productivity" in fit.open_ended:
        a = 0 if fit.coefficients else lowest
    if fit.data.counted != "juveniles" and (a > 1 or "productivity" not in fit.open_ended):
        yield from implausible_productivity(a, f"The {CURVES[fit.curve]}")
    if not fit.data.correlated and is_autocorrelated(fit):
        text = (
            f"Good and bad years come in runs (autocorrelation {fit.autocorrelation:.2f}), so "
            "these intervals are too narrow. "
        )
        if fit.data.spread is None:
            yield Caution(
                text + "AR(1) errors allow for that.",
                Remedy("Use AR(1) errors", {"fit.errors": "ar1"}),
            )
        else:
            yield Caution(
                text + "A fit to recruits can allow for that with AR(1) errors.",
                Remedy("Fit recruits with AR(1)", {"fit.errors": "ar1", "fit.target": "recruits"}),
            )


def short_series(fit: Fit) -> Iterator[Caution]:
    if (count := len(fit.data.years)) < FEW_BROODS:
        yield Caution(
            f"Only {count} years were fitted, which is too few to show how bad a run of years can "
            "be. Take this risk as a rough guide."
        )


def is_autocorrelated(fit: Fit) -> bool:
    """At the 5% level. Independent residuals have a mean autocorrelation of about -1 / n."""
    years = fit.data.years
    pairs = max(int((np.diff(years) == 1).sum()), 1)
    return (fit.autocorrelation or 0) > _Z_ONE_SIDED / math.sqrt(pairs) - 1 / len(years)


def limits_of(fits: Sequence[Fit]) -> list[str]:
    """Sentences on what the data leave open."""
    sentences, correlated = [], fits[0].data.correlated
    for name in SYMBOLS:
        unknown = [CURVES[fit.curve] for fit in fits if name in fit.undetermined]
        open_ended = [
            CURVES[fit.curve]
            for fit in fits
            if name in fit.open_ended and (correlated or name not in fit.undetermined)
        ]
        if unknown:
            sentences.append(
                f"With the {' or '.join(unknown)} curve, the counts do not determine {name}."
            )
        if open_ended:
            sentences.append(
                f"With the {' or '.join(open_ended)} curve, the counts cannot show how high {name} "
                f"might be{', so the top of its interval is assumed' if correlated else ''}."
            )
    return sentences
