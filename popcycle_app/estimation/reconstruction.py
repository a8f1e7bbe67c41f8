"""From counts by return year to recruits by brood year."""

from dataclasses import replace

import numpy as np

from popcycle_app.common.cautions import Question, Remedy
from popcycle_app.common.errors import ColumnRole, InputError, Notice, Setting, quoted
from popcycle_app.common.numbers import brief
from popcycle_app.estimation.age_samples import (
    into_broods,
)
from popcycle_app.estimation.brood_tables import (
    SMOLT_SURVIVAL,
    as_given,
    counted_as,
    from_smolts,
)
from popcycle_app.estimation.broods import Broods, Returns
from popcycle_app.estimation.cohorts import (
    from_fishing_rates,
    from_maturation,
)
from popcycle_app.estimation.run_tables import from_runs
from popcycle_app.estimation.smolt_survival import with_harvest_put_back
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.counts import Counts
from popcycle_app.tables.questions import unused_counts
from popcycle_app.tables.reading import read_counts
from popcycle_app.tables.study import roles_of, sheet_of

_TYPICAL_AGES = {
    "All at age 2": (100, 0, 0, 0, 0, 0, 0),
    "All at age 3": (0, 100, 0, 0, 0, 0, 0),
    "Ages 3 to 5: 20, 60, 20%": (0, 20, 60, 20, 0, 0, 0),
    "Ages 4 to 6: 20, 60, 20%": (0, 0, 20, 60, 20, 0, 0),
}
_ALL_FLAGGED = (
    "the table flags every brood of this stock as not to be used. To use them anyway, leave the "
    "flag's column unused"
)
_STUNTED = 0.05  # of the median brood: one this small from filled ages is suspect


@np.errstate(invalid="ignore", divide="ignore")
def reconstruct(study: Scenario, *, in_fish: bool = False) -> Broods:
    counts = _with_total_ages(study, read_counts(study))
    if counts.flagged.any() and (np.isfinite(counts.by_role["spawners"]) <= counts.flagged).all():
        raise InputError(_ALL_FLAGGED, advice=[ColumnRole("ignore")])
    broods = _by_best_method(study, counts.in_fish() if in_fish else counts)
    if counts.flagged.any():
        counts.notices.extend(counts.flag_notices())
        if (np.isfinite(broods.recruits) <= counts.flagged).all():
            raise InputError(_ALL_FLAGGED, advice=[ColumnRole("ignore")])
        broods = replace(broods, recruits=np.where(counts.flagged, np.nan, broods.recruits))
    if not np.isfinite(broods.recruits).any():
        raise InputError("no brood has its recruits at every age")
    broods = replace(broods, counted=counted_as(study, broods))
    counts.notices.extend(_doubts_about_size(broods))
    if broods.returns and broods.returns.filled.any():
        broods.counts.notices.extend(_filling_notices(study, broods, broods.returns))
    return broods


def _doubts_about_size(broods: Broods) -> list[str]:
    """Whatever the columns are called, no stock lasts at a twentieth of replacement."""
    growth = (broods.recruits / broods.spawners)[(broods.spawners > 0) & (broods.recruits > 0)]
    usual = float(np.median(growth)) if len(growth) else 1.0
    if broods.counted == "juveniles" or 1 / 20 < usual < 50:
        return []
    return [
        f"A usual brood has {brief(round(usual, 3))} recruits for each spawner, which is hard to "
        "believe. Check that both columns count adults, in the same unit."
    ]


def _with_total_ages(study: Scenario, counts: Counts) -> Counts:
    """Winters at sea, with the smolts' age and the winter as eggs, give years since spawning."""
    at_sea = counts.ages("sea_age_run") or counts.ages("sea_age")
    in_river = study["ages.river_years"]
    if at_sea and not (counts.ages("age") or "recruits" in counts.by_role):
        if not in_river:
            raise Question(
                "ages such as 1SW count only winters at sea, so the age of most smolts is needed "
                "to assign fish to broods",
                [Remedy(f"Smolts are {age}", {"ages.river_years": age}) for age in range(1, 5)],
                advice=[Setting("ages.river_years", 2)],
            )
        by_age = {f"age_{min(in_river + n + 1, 9)}": fish for n, fish in at_sea.items()}
        counts.by_role.update(by_age)
    return counts


def _filling_notices(study: Scenario, broods: Broods, returns: Returns) -> list[str]:
    filled = np.repeat(returns.filled[:, None], len(returns.ages), axis=1).astype(float)
    touched = (into_broods(filled, returns.ages) > 0).any(axis=1)
    stunted = touched & (broods.recruits < _STUNTED * np.nanmedian(broods.recruits))
    sampled = ~returns.filled & np.isfinite(returns.shares).all(axis=1)
    years = (
        broods.counts.listed(returns.filled) if sampled.any() else "every year, from typical ages"
    )
    notices = [f"Ages were filled for {years}."]
    if not sampled.any() and study["ages.method"] != "calendar" and len(returns.ages) > 1:
        notices.append(
            Notice(
                "With no age samples, a small error in a count can change a brood greatly. It "
                "is safer to assume that ages are the same in each year.",
                Setting("ages.method", "calendar"),
            )
        )
    if stunted.any():
        notices.append(
            f"Filling leaves almost no recruits for {broods.counts.listed(stunted)}, which can "
            "sway a fit. Compare with ages constant by year, or leave those broods out."
        )
    return notices


def _by_best_method(study: Scenario, counts: Counts) -> Broods:
    survival = 1 - np.array(study["reconstruction.natural_mortality_pct"][1:]) / 100  # ages 2 to 5
    by_role, fished = counts.by_role, counts.ages("mixed") or counts.ages("mature")
    if fished and "recruits" in by_role and counts.ages("maturation"):
        return from_maturation(counts, survival)
    if "recruits" in by_role or counts.ages("recruits_age"):
        return as_given(counts)
    has_ages = counts.ages("age") or counts.ages("run_age") or any(study["ages.start_pct"])
    has_survival = "smolt_survival" in by_role or study[SMOLT_SURVIVAL]
    by_return_year = bool({"run", "catch"} & set(by_role) or fished)
    if "smolts" in by_role and (has_survival or not (has_ages or by_return_year)):
        return with_harvest_put_back(study, from_smolts(study, counts))
    if has_ages:
        return from_fishing_rates(study, counts, survival) if fished else from_runs(study, counts)
    raise _ages_are_needed(study, by_return_year=by_return_year)


def _ages_are_needed(study: Scenario, *, by_return_year: bool) -> Question:
    what = "these counts are by return year" if by_return_year else "the table has no recruits"
    roles = roles_of(study)
    others = not by_return_year and unused_counts(study, roles)
    if "run" in roles and sheet_of(study).named_roles[column := roles.index("run")].startswith(
        "rec"
    ):
        what = f"{quoted(sheet_of(study).names[column])} seems to be each year's run"
        others = [column]
    return Question(
        f"{what}, so ages are needed to assign fish to broods. Add a table of ages, or give the "
        "typical percentages at ages 2 to 8"
        + ". If a column holds each brood's recruits, give it that role"
        * bool(others),
        [
            Remedy(label, {"ages.start_pct": ages, "ages.method": "calendar"})
            for label, ages in _TYPICAL_AGES.items()
        ],
        advice=[
            Setting("ages.start_pct", [0, 20, 60, 20, 0, 0, 0]),
            Setting("ages.method", "calendar"),
            *([ColumnRole("recruits")] if others else []),
        ],
    )
