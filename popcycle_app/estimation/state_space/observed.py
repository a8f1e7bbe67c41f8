"""What the model is told: each year's counts with their CVs, and the fish that were aged."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from popcycle_app.common.cautions import Caution
from popcycle_app.common.errors import ColumnRole, InputError
from popcycle_app.common.views import Array, Flags
from popcycle_app.estimation.fitting.observations import Selection
from popcycle_app.estimation.state_space.age_counts import age_counts, run_by_age
from popcycle_app.estimation.state_space.precision import (
    LEAST_CV,
    cvs_in_words,
    given_cvs,
    with_assumed_cv,
)
from popcycle_app.tables.counts.counts import Counts, is_one_line
from popcycle_app.tables.reading.roles import INDICES

FEWEST_YEARS, MOST_YEARS, _FEWEST_COUNTS, _FEWEST_SPAWNERS = 15, 120, 3, 10
_NO_CATCH, _MOST_HATCHERY = 0.001, 0.1


@dataclass(frozen=True)
class Assumed:
    """For the years in which the table does not say."""

    spawner_cv_pct: float
    catch_cv_pct: float
    fish_aged: float


@dataclass(frozen=True, eq=False)
class Observed:
    years: Array
    series: Array  # [spawners, harvest and each index, year], with NaN for a blank
    cvs: Array  # an index without one has NaN
    indices: list[int]  # the number of each, from 1 to 3
    ages: list[int]
    aged: Array  # [year, age], as effective numbers of fish
    cautions: tuple[Caution, ...] = ()
    notices: tuple[str, ...] = ()

    @property
    def scale(self) -> float:
        return float(np.nanmean(self.series[0]))


def _harvest(counts: Counts) -> Array:
    by_role, spawners = counts.by_role, counts.by_role["spawners"]
    if "catch" in by_role:
        return by_role["catch"]
    run = by_role.get("run", np.sum([*run_by_age(counts).values()] or np.nan, axis=0))
    if np.isfinite(run).any():
        if (short := run < 0.99 * spawners).any():
            row = counts.row_of(int(short.argmax()))
            raise InputError(f"{row}: the run is smaller than its spawners")
        return np.asarray(np.maximum(run - spawners, 0))
    if (rate := by_role.get("harvest_rate")) is not None:
        return np.asarray(spawners * rate / np.where(rate < 1, 1 - rate, np.nan))
    raise InputError(
        "the state-space fit needs each year's catch, run or harvest rate. A catch of 0 says that "
        "the stock was not fished",
        advice=[ColumnRole("catch")],
    )


def _chosen_years(counts: Counts, selection: Selection) -> Counts:
    """A year that is left out is blank, and blank years at either end are dropped."""
    years, spawners = counts.years, counts.by_role["spawners"]
    used = (years >= (selection.first_year or -np.inf)) & (years <= (selection.last_year or np.inf))
    used &= ~counts.flagged & ~np.isin(years, selection.excluded)
    told = [spawners, *(counts.by_role[k] for k in ("catch", *INDICES) if k in counts.by_role)]
    places = np.flatnonzero(used & np.isfinite(told).any(axis=0))
    kept = slice(places.min(initial=len(years)), places.max(initial=0) + 1)
    by_role = {role: np.where(used, x, np.nan)[kept] for role, x in counts.by_role.items()}
    return replace(counts, years=years[kept], by_role=by_role, flagged=counts.flagged[kept])


def _check_the_stock(counts: Counts) -> Iterator[Caution]:
    if not FEWEST_YEARS <= len(counts.years) <= MOST_YEARS:
        raise InputError(
            f"the state-space fit needs {FEWEST_YEARS} to {MOST_YEARS} years, and there are "
            f"{len(counts.years)}. Check From year and To year"
        )
    if is_one_line(counts.years[counts.by_role["spawners"] > 0]):
        raise InputError("the state-space fit needs fish every year, and not every second one")
    shares = 1 - counts.natural_share()
    hatchery = float(np.nanmean(shares)) if np.isfinite(shares).any() else 0
    if hatchery >= _MOST_HATCHERY:
        raise InputError(
            f"the state-space fit takes every fish to be wild, and {hatchery:.0%} of these "
            "spawners are hatchery fish. Fit the brood table instead, which allows for them"
        )
    if hatchery >= 0.005:
        yield Caution(
            f"Hatchery fish, {hatchery:.0%} of the spawners, are counted as recruits, which raises "
            "productivity a little."
        )


def _check_enough(counted: Flags, has_catch: Flags, aged: Array) -> None:
    for what, years, fewest in (
        ("a count of spawners, which an index cannot replace", counted[0], _FEWEST_COUNTS),
        ("a count or an index of spawners", counted[0] | counted[2:].any(axis=0), _FEWEST_SPAWNERS),
        ("a catch", has_catch, _FEWEST_COUNTS),
        ("ages", aged.any(axis=1), _FEWEST_COUNTS),
    ):
        if years.sum() < fewest:
            raise InputError(
                f"the state-space fit needs {fewest} years with {what}, and there are {years.sum()}"
            )


def _indices_without_a_scale(roles: list[str], counted: Flags) -> Iterator[Caution]:
    """An index is scaled by the counts that it overlaps, or by another index that is."""
    scaled = counted[0].copy()
    for index in [*counted[2:]] * len(roles):
        scaled |= index & (index & scaled).any()
    for role, index in zip(roles, counted[2:], strict=True):
        if not (index & scaled).any():
            yield Caution(
                f"The {role.replace('_', ' ')} shares no year with the counts of spawners, so its "
                "q is poorly known."
            )


def observed_from(counts: Counts, selection: Selection, assumed: Assumed) -> Observed:
    counts = _chosen_years(counts, selection)
    cautions, by_role = [*_check_the_stock(counts)], counts.by_role
    ages, aged, notices = age_counts(counts, assumed.fish_aged)
    roles = ["spawners", "catch", *(k for k in INDICES if k in by_role and (by_role[k] > 0).any())]
    series = np.array([by_role["spawners"], _harvest(counts), *(by_role[k] for k in roles[2:])])
    cvs = np.array([given_cvs(counts, *each) for each in zip(roles, series, strict=True)])
    notices += [text for each in zip(roles, cvs, strict=True) for text in cvs_in_words(*each)]
    no_catch, zeros = series[1] == 0, np.delete(series == 0, 1, axis=0).any(axis=0)
    has_catch = np.isfinite(series[1])
    series[series == 0] = np.nan
    _check_enough(np.isfinite(series), has_catch, aged)
    for k, pct in enumerate((assumed.spawner_cv_pct, assumed.catch_cv_pct)):
        cvs[k], said = with_assumed_cv(counts, roles[k], series[k], cvs[k], pct)
        cautions += said
    if no_catch.any():
        series[1, no_catch] = (
            _NO_CATCH * np.nan_to_num(series[0], nan=np.nanmean(series[0]))[no_catch]
        )
        notices.append("A catch of 0 has no logarithm, so it is a thousandth of the spawners.")
    if zeros.any():
        cautions.append(
            Caution(
                f"A count of 0 has no logarithm, so {counts.listed(zeros)} is taken as not "
                "counted. If no fish spawned then, this fit is too hopeful."
            )
        )
    if "catch" not in by_role:
        notices.append(
            "The catch is worked out from the spawners, but its error is treated as independent."
        )
    cautions += _indices_without_a_scale(roles[2:], np.isfinite(series))
    if selection.covariates:
        cautions.append(Caution("The state-space fit does not use the covariates."))
    return Observed(
        counts.years,
        series,
        cvs.clip(LEAST_CV),
        [INDICES.index(role) + 1 for role in roles[2:]],
        ages,
        aged,
        tuple(cautions),
        tuple(notices),
    )
