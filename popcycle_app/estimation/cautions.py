"""When a table or a fit would mislead."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from popcycle_app.common.cautions import Caution, Remedy
from popcycle_app.common.errors import InputError
from popcycle_app.estimation.broods import Broods, Counted
from popcycle_app.estimation.fitting import SYMBOLS, Fit
from popcycle_app.models.curves import CURVES
from popcycle_app.models.input_cautions import implausible_productivity, typed_as_fractions
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.settings import WILD_ONLY

_Z_ONE_SIDED, _FEW_BROODS = 1.645, 10
_NO_YIELD = {
    "after_harvest": "These recruits are counted after harvest, so they understate productivity, "
    "and maximum sustainable yield is withheld. Add a column of catch, run size or harvest rate; a "
    "catch of 0 says that the stock was not fished.",
    "juveniles": "These recruits are juveniles, not adults, so maximum sustainable yield and the "
    "equilibrium are withheld. Give that column the role Smolts, and give their survival to adult.",
}


def require_adults(counted: Counted, *, before_harvest: bool) -> None:
    """For a result that is withheld altogether."""
    if counted == "juveniles" or (before_harvest and counted == "after_harvest"):
        raise InputError(_NO_YIELD[counted])


def table_cautions(study: Scenario, broods: Broods) -> Iterator[Caution]:
    yield from typed_as_fractions(study.schema.model_inputs, study.values)
    if what := broods.with_hatchery_fish:
        yield Caution(
            f"The {what} is taken to hold the same share of hatchery fish as the spawners, and "
            "they are taken out. If it is of wild fish only, recruits and the harvest rate are "
            "understated.",
            Remedy(f"The {what} is wild", {WILD_ONLY: True}),
        )
    if broods.counted in _NO_YIELD:
        yield Caution(_NO_YIELD[broods.counted], topic=broods.counted)
    elif _only_replace_the_spawners(broods):
        yield Caution(
            "These recruits add up to about the spawners of later years, and the table gives no "
            "harvest. If the stock was fished, they are counted after harvest, and productivity "
            "and yield are understated."
        )


def _only_replace_the_spawners(broods: Broods) -> bool:
    later = broods.counts.natural_spawners()[broods.generation :]
    recruits, rates = (
        broods.recruits[: len(later)],
        (broods.exploitation, broods.counts.harvest_rates()),
    )
    known = np.isfinite(recruits) & np.isfinite(later)
    if known.sum() < _FEW_BROODS or not np.isnan(rates).all():
        return False
    return bool(abs(recruits[known].sum() - later[known].sum()) < 0.05 * later[known].sum())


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
    if (count := len(fit.data.years)) < _FEW_BROODS:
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
                f"might be{', so the top of its interval is assumed' * correlated}."
            )
    return sentences
