"""Recruits by brood year, by the best method that the counts allow."""

from dataclasses import replace

import numpy as np

from popcycle_app.common.cautions import ChoiceNeededError, Remedy
from popcycle_app.common.errors import ColumnRole, InputError, Notice, Setting
from popcycle_app.common.numbers import brief
from popcycle_app.estimation.reconstruction.age_samples import into_broods
from popcycle_app.estimation.reconstruction.brood_tables import as_given, counted_as, from_smolts
from popcycle_app.estimation.reconstruction.broods import Broods, Returns
from popcycle_app.estimation.reconstruction.cohorts import from_fishing_rates, from_maturation
from popcycle_app.estimation.reconstruction.run_tables import from_runs
from popcycle_app.estimation.reconstruction.settings import AgeSettings, ReconstructionSettings
from popcycle_app.estimation.reconstruction.smolt_returns import with_harvest_put_back
from popcycle_app.tables.counts.counts import Counts

_ALL_FLAGGED = (
    "the table flags every brood of this stock as not to be used. To use them anyway, leave the "
    "flag's column unused"
)
_STUNTED = 0.05  # of the median brood: one this small from filled ages is suspect


class AgesNeededError(InputError):
    def __init__(self, *, by_return_year: bool) -> None:
        super().__init__("ages are needed to assign fish to broods")
        self.by_return_year = by_return_year


@np.errstate(invalid="ignore", divide="ignore")
def reconstruct_broods(counts: Counts, settings: ReconstructionSettings) -> Broods:
    counts, notices = _with_total_ages(counts, settings.ages.river_years), list[str]()
    if counts.flagged.any() and (np.isfinite(counts.by_role["spawners"]) <= counts.flagged).all():
        raise InputError(_ALL_FLAGGED, advice=[ColumnRole("ignore")])
    broods = _by_best_method(counts, settings, notices)
    if counts.flagged.any():
        if (np.isfinite(broods.recruits) <= counts.flagged).all():
            raise InputError(_ALL_FLAGGED, advice=[ColumnRole("ignore")])
        broods = replace(broods, recruits=np.where(counts.flagged, np.nan, broods.recruits))
    if not np.isfinite(broods.recruits).any():
        raise InputError("no brood has its recruits at every age")
    broods = replace(broods, counted=counted_as(broods))
    notices += [*counts.flag_notices(), *_doubts_about_size(broods)]
    if broods.returns and broods.returns.filled.any():
        notices += _filling_notices(broods, broods.returns, settings.ages)
    return replace(broods, notices=(*broods.counts.notices, *notices))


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


def _with_total_ages(counts: Counts, in_river: int) -> Counts:
    """Winters at sea, with the smolts' age and the winter as eggs, give years since spawning."""
    at_sea = counts.ages("sea_age_run") or counts.ages("sea_age")
    if at_sea and not (counts.ages("age") or "recruits" in counts.by_role):
        if not in_river:
            raise ChoiceNeededError(
                "ages such as 1SW count only winters at sea, so the age of most smolts is needed "
                "to assign fish to broods",
                [Remedy(f"Smolts are {age}", {"ages.river_years": age}) for age in range(1, 5)],
                advice=[Setting("ages.river_years", 2)],
            )
        by_age = {f"age_{min(in_river + n + 1, 9)}": fish for n, fish in at_sea.items()}
        return counts.with_columns(by_age)
    return counts


def _filling_notices(broods: Broods, returns: Returns, ages: AgeSettings) -> list[str]:
    filled = np.repeat(returns.filled[:, None], len(returns.ages), axis=1).astype(float)
    touched = (into_broods(filled, returns.ages) > 0).any(axis=1)
    stunted = touched & (broods.recruits < _STUNTED * np.nanmedian(broods.recruits))
    sampled = ~returns.filled & np.isfinite(returns.shares).all(axis=1)
    years = (
        broods.counts.listed(returns.filled) if sampled.any() else "every year, from typical ages"
    )
    notices = [f"Ages were filled for {years}."]
    if not sampled.any() and ages.method != "calendar" and len(returns.ages) > 1:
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


def _by_best_method(counts: Counts, settings: ReconstructionSettings, notices: list[str]) -> Broods:
    survival = 1 - np.array(settings.natural_mortality_pct[1:]) / 100  # ages 2 to 5
    by_role, fished = counts.by_role, counts.ages("mixed") or counts.ages("mature")
    if fished and "recruits" in by_role and counts.ages("maturation"):
        return from_maturation(counts, survival)
    if "recruits" in by_role or counts.ages("recruits_age"):
        return as_given(counts, notices)
    has_ages = counts.ages("age") or counts.ages("run_age") or any(settings.ages.start_pct)
    has_survival = "smolt_survival" in by_role or settings.smolts.survival_pct
    by_return_year = bool({"run", "catch"} & set(by_role) or fished)
    if "smolts" in by_role and (has_survival or not (has_ages or by_return_year)):
        broods = from_smolts(counts, settings.smolts.survival_pct, notices)
        return with_harvest_put_back(settings.smolts, broods)
    if not has_ages:
        raise AgesNeededError(by_return_year=by_return_year)
    if fished:
        return from_fishing_rates(counts, survival, settings.ages, notices)
    return from_runs(counts, settings.ages, notices)
