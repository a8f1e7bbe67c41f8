"""When a table's recruits would mislead, whatever is asked of them."""

from collections.abc import Iterator

import numpy as np

from popcycle_app.common.cautions import Caution, Remedy
from popcycle_app.common.errors import InputError
from popcycle_app.estimation.fitting.cautions import FEW_BROODS
from popcycle_app.estimation.reconstruction.broods import Broods
from popcycle_app.models.input_cautions import typed_as_fractions
from popcycle_app.questions.study.settings import WILD_ONLY
from popcycle_app.questions.study.state_space import is_by_state_space
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.reading.reading import Counted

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
    if is_by_state_space(study):
        yield Caution(
            "This is from the brood table. Only Fit and Benchmarks use the state-space fit."
        )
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
    if known.sum() < FEW_BROODS or not np.isnan(rates).all():
        return False
    return bool(abs(recruits[known].sum() - later[known].sum()) < 0.05 * later[known].sum())
