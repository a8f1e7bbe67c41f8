"""From a study to its state-space fit, which the Fit and Benchmarks tabs share."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from popcycle_app.common.cautions import Caution, Remedy
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.fitting.observations import Selection
from popcycle_app.estimation.state_space.fit import Posterior, fit_state_space
from popcycle_app.estimation.state_space.observed import (
    Assumed,
    Observed,
    observed_from,
)
from popcycle_app.estimation.state_space.precision import CATCH_CV, SPAWNER_CV
from popcycle_app.questions.study.reading import read_counts, reading_of, settings_of
from popcycle_app.scenario.inputs import Values
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.checks.inspection import in_a_list
from popcycle_app.tables.counts.counts import Counts
from popcycle_app.tables.reading.needs import Need
from popcycle_app.tables.reading.roles import CATCH_KINDS, INDICES, PRECISION_ROLES, RUN_KINDS

BY_BROOD_TABLE, BY_STATE_SPACE = "brood_table", "state_space"  # the choices of fit.method
_latest: dict[object, Posterior] = {}


def is_by_state_space(values: Values | Scenario) -> bool:
    return bool(values["fit.method"] == BY_STATE_SPACE)


def has_ages_by_year(study: Scenario) -> bool:
    return not reading_of(study).kinds.isdisjoint({"age", "run_age", "spawners_age"})


def observed_of(study: Scenario) -> Observed:
    counts = read_counts(study, Need.PRECISION)
    assumed = Assumed(study[SPAWNER_CV], study[CATCH_CV], study["fit.fish_aged"])
    selection = settings_of(study, "fit", Selection)
    return observed_from(counts.in_fish(), selection, assumed)


def posterior_of(study: Scenario, control: Control) -> Posterior:
    """The latest is kept, so that a change of tab or of basis does not sample again."""
    seen, run = observed_of(study), (study["fit.draws"], study["fit.seed"])
    key = (
        *(x.tobytes() for x in (seen.years, seen.series, seen.cvs, seen.aged)),
        *seen.indices,
        run,
        *seen.ages,
    )
    if (found := _latest.get(key)) is None:
        found = fit_state_space(seen, *run, control)
        _latest.clear()
        _latest[key] = found
    return replace(found, seen=seen)


def offer_of_state_space(study: Scenario, counts: Counts) -> Iterator[Caution]:
    """For a fit to the brood table, where the table holds what that cannot use."""
    kinds = reading_of(study).kinds
    if not has_ages_by_year(study) or kinds.isdisjoint({*CATCH_KINDS, *RUN_KINDS, "harvest_rate"}):
        return
    ages = counts.ages("run_age") or counts.ages("age")
    columns = [counts.by_role["spawners"], counts.by_role.get("catch", counts.years)]
    known = np.isfinite(columns).all(axis=0) & (np.nansum([*ages.values()], axis=0) > 0)
    has = {
        "an index": not kinds.isdisjoint(INDICES),
        "the counts' errors": not kinds.isdisjoint({*PRECISION_ROLES} - {*INDICES, "fish_aged"}),
        "gaps": not known.all(),
    }
    if found := [what for what, holds in has.items() if holds]:
        yield Caution(
            f"This table has {in_a_list(found)}. A fit to its brood table takes every count as "
            "exact, and drops broods that are not whole. A state-space fit does neither.",
            Remedy("Use the state-space fit", {"fit.method": BY_STATE_SPACE}),
        )
