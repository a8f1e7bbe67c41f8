"""Tables that give each brood's recruits, or its smolts and their survival."""

import numpy as np

from popcycle_app.common.errors import InputError, Notice, Setting
from popcycle_app.common.numbers import brief
from popcycle_app.common.views import Array, Flags
from popcycle_app.estimation.reconstruction.broods import Broods, typical_shares
from popcycle_app.estimation.reconstruction.settings import SMOLT_SURVIVAL
from popcycle_app.tables.counts.blanks import RARE
from popcycle_app.tables.counts.counts import Counts
from popcycle_app.tables.reading.reading import Counted

_YOUNGEST_USUAL_AGE, _OLDEST_USUAL_AGE = 3, 6


def counted_as(broods: Broods) -> Counted:
    """What the recruits are, by the user's word, their heading, or else by their numbers."""
    if broods.counts.recruits_are == "juveniles" or broods.counts.recruits_are_stated:
        return broods.counts.recruits_are
    by_role, spawners = broods.counts.by_role, broods.spawners
    if np.nansum(by_role.get("catch", 1)) == 0 or np.nansum(by_role.get("harvest_rate", 1)) == 0:
        return "before_harvest"  # the table says that nothing was caught
    only_spawners = "run" in by_role and _same(by_role["run"], spawners)
    later_spawners = any(_same(broods.recruits[:-age], spawners[age:]) for age in range(2, 8))
    if broods.counts.recruits_are == "after_harvest" or only_spawners or later_spawners:
        return "after_harvest"
    return broods.counted


def _same(fish: Array, spawners: Array) -> bool:
    known = np.isfinite(fish) & (spawners > 0)
    same = np.abs(fish - spawners)[known] <= 0.02 * spawners[known]
    return bool(same.sum() > max(3, 0.9 * known.sum()))


def from_smolts(counts: Counts, stated_pct: float, notices: list[str]) -> Broods:
    survival, source = counts.by_role.get("smolt_survival"), "the table's smolt-to-adult survival"
    if stated_pct:
        survival = np.full(len(counts.years), stated_pct / 100)
        source = f"a survival of {brief(stated_pct)}%, the same every year"
    if survival is None:
        raise InputError(
            "smolts are not adults, so their survival is needed. Give a column the role of "
            "smolt-to-adult survival, or give a typical survival among the settings of the "
            "Reconstruct tab",
            advice=[Setting(SMOLT_SURVIVAL, 2.5)],
        )
    return Broods(
        counts, f"Recruits are smolts times {source}. It is taken to be before harvest.",
        counts.by_role["smolts"] * survival, _given_rates(counts),
        unfinished_smolts(counts, notices), _sampled_ages(counts),
    )  # fmt: skip


def unfinished_smolts(counts: Counts, notices: list[str]) -> Flags:
    """Where smolts leave at several ages, the last broods may lack their older ones."""
    return _still_returning(counts, counts.by_role["smolts"], notices, "Smolts", "been counted")


def _given_rates(counts: Counts) -> Array:
    return counts.by_role.get("harvest_rate", np.full(len(counts.years), np.nan))


def _sampled_ages(counts: Counts) -> dict[int, float]:
    by_age = counts.ages("age")
    return typical_shares(np.column_stack(list(by_age.values())), list(by_age)) if by_age else {}


def _are_the_spawners(counts: Counts, table: Array, ages: list[int]) -> bool:
    """Do recruits [brood, age], put back into their return years, just make up the spawners?"""
    runs = sum(
        np.concatenate([np.full(age, np.nan), fish])[: len(fish)]
        for age, fish in zip(ages, table.T, strict=True)
    )
    return _same(np.asarray(runs), counts.natural_spawners())


def as_given(counts: Counts, notices: list[str]) -> Broods:
    recruits = counts.by_role.get("recruits", np.full(len(counts.years), np.nan))
    by_age = {age: fish for age, fish in counts.ages("recruits_age").items() if np.nansum(fish)}
    estimated, ages, after_harvest = np.zeros(len(recruits), bool), _sampled_ages(counts), False
    if by_age:
        table = _without_blanks(counts, by_age, notices)
        ages = typical_shares(table, list(by_age))
        after_harvest = _are_the_spawners(counts, table, list(by_age))
        if "recruits" not in counts.by_role:
            recruits = table.sum(axis=1)
        else:  # a spreadsheet's total also adds up the broods that are still returning
            partial = np.isnan(table[:, ~_rare(table)]).any(axis=1)
            partial &= (np.nansum(table, axis=1) > 0) | (recruits == 0)
            so_far = partial & (recruits <= 1.01 * np.nansum(table, axis=1) + 1)
            if (named := so_far & (recruits > 0)).any():
                notices.append(
                    f"The total is not used for {counts.listed(named)}, where it lacks an age."
                )
            recruits = np.where(so_far, np.nan, recruits)
            estimated = partial & np.isfinite(recruits)
            if (np.isnan(table).all(axis=1) & (recruits > 0))[-_OLDEST_USUAL_AGE:].any():
                estimated |= _still_returning(
                    counts, recruits, notices
                )  # the last totals have no ages
    else:
        estimated = _still_returning(counts, recruits, notices) | _too_soon(
            counts, recruits, notices
        )
    return Broods(
        counts, "Recruits are as given in the table.", recruits, _given_rates(counts), estimated,
        ages, counted="after_harvest" if after_harvest else "before_harvest",
    )  # fmt: skip


def _rare(by_age: Array) -> Flags:
    return np.nansum(by_age, axis=0) < RARE * np.nansum(by_age)


def _without_blanks(counts: Counts, by_age: dict[int, Array], notices: list[str]) -> Array:
    """Recruits [brood, age], where a blank may mean none and a 0 may mean not counted."""
    table, ages = np.column_stack(list(by_age.values())), np.array(list(by_age))
    rare, return_year = _rare(table), np.arange(len(table))[:, None] + ages
    seen = np.isin(return_year, return_year[table > 0])
    due = return_year <= return_year[table > 0].max()
    # A return year with no fish at any age was not counted, unless it had no spawners either.
    spawners = np.append(counts.by_role["spawners"], [np.nan] * ages.max())[return_year]
    zeros = (table == 0) & ~rare & ~seen & (spawners != 0)
    always = ~(due & seen & (table == 0)).any(axis=0)
    several = np.bincount(return_year[zeros], minlength=return_year.max() + 1)[return_year] > 1
    uncounted = zeros & (always | several | ~due)
    if (named := uncounted.any(axis=1) & (np.nansum(table, axis=1) > 0)).any():
        notices.append(
            f"Recruits are incomplete for {counts.listed(named)}: the zeros fall in return years "
            "in which no fish were counted at any age."
        )
    table[uncounted] = np.nan
    if (blank := due & rare & np.isnan(table) & (np.nansum(table, axis=1) > 0)[:, None]).any():
        listed = ", ".join(map(str, ages[np.flatnonzero(blank.any(axis=0))]))
        notices.append(f"Blanks at rare ages ({listed}) are taken as 0.")
    return np.where(blank, 0.0, table)


def _still_returning(
    counts: Counts,
    recruits: Array,
    notices: list[str],
    what: str = "Recruits",
    awaited: str = "returned",
) -> Flags:
    """The last broods, if their recruits fall far below those of any earlier one."""
    spawners, found = counts.by_role["spawners"], np.zeros(len(recruits), bool)
    known = np.flatnonzero((spawners > 0) & np.isfinite(recruits))
    last_count = np.flatnonzero(np.isfinite(spawners)).max(initial=0)
    recent = known[known > last_count - _OLDEST_USUAL_AGE]
    earlier = known[(known <= last_count - _OLDEST_USUAL_AGE) & (recruits[known] > 0)]
    if len(earlier) < 4:
        return found
    growth = recruits / np.fmax(spawners, 1e-100)
    for brood in recent[::-1]:
        if growth[brood] >= growth[earlier].min() / 2 or recruits[brood] >= recruits[earlier].min():
            break
        found[brood] = True
    if not found.any():
        return found
    falling = f"{what} fall away in the last broods ({counts.listed(found)})"
    if growth[found][-1] > np.median(growth[earlier]) / 20:  # a real collapse can be this deep
        notices.append(
            f"{falling}. If some of their ages have not yet {awaited}, they are incomplete: "
            "leave them out of the fit."
        )
        return np.zeros(len(recruits), bool)
    notices.append(
        Notice(
            f"{falling}, so they are taken as incomplete and are not fitted. The brood before "
            "them may be incomplete too. If they really failed, use incomplete broods in the fit.",
            Setting("fit.use_estimated", True),
        )
    )
    return found


def _too_soon(counts: Counts, recruits: Array, notices: list[str]) -> Flags:
    """Recruits that stop near a table's end, as they should, but resume for its last broods."""
    counted, known = np.isfinite(counts.by_role["spawners"]), np.isfinite(recruits)
    first = np.flatnonzero(counted).max(initial=0) - _YOUNGEST_USUAL_AGE + 1
    before = slice(first - _YOUNGEST_USUAL_AGE, first)
    stopped = known[: max(first, 0)].sum() > 3 and counted[before].all() and not known[before].any()
    found = known & (np.arange(len(known)) >= first) & stopped
    if found.any():
        notices.append(
            f"Recruits stop, and then resume for {counts.listed(found)}, whose fish would return "
            "after the last count. They are taken as incomplete and are not fitted."
        )
    return np.asarray(found)
