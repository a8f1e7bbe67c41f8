"""Recruits in adult equivalents, from fishing rates by age."""

import numpy as np

from popcycle_app.common.errors import InputError
from popcycle_app.common.views import Array
from popcycle_app.estimation.reconstruction.age_samples import (
    completed,
    into_broods,
    returns_by_age,
)
from popcycle_app.estimation.reconstruction.broods import Broods, Cohorts, typical_shares
from popcycle_app.estimation.reconstruction.settings import AgeSettings
from popcycle_app.tables.counts.counts import Counts
from popcycle_app.tables.reading.roles import FISHED_AGES, ROLES


def _rates(counts: Counts, kind: str) -> Array:
    columns, none = counts.ages(kind), np.zeros(len(counts.years))
    if columns and (absent := [age for age in FISHED_AGES if age not in columns]):
        raise InputError(f"no column has the role \u201c{ROLES[f'{kind}_{absent[0]}']}\u201d")
    return np.column_stack([columns.get(age, none) for age in FISHED_AGES])


def _adult_equivalents(maturation: Array, survival: Array) -> Array:
    equivalents = np.ones(maturation.shape)
    for k in (2, 1, 0):
        equivalents[:, k] = (
            maturation[:, k] + (1 - maturation[:, k]) * survival[k + 1] * equivalents[:, k + 1]
        )
    return equivalents


def from_fishing_rates(
    counts: Counts, survival: Array, settings: AgeSettings, notices: list[str]
) -> Broods:
    """Ford et al. (2007), equations 4 to 10, from the oldest age back."""
    mixed, mature = _rates(counts, "mixed"), _rates(counts, "mature")
    if (total := (np.maximum(mixed, mature) >= 1).any(axis=1)).any():
        raise InputError(f"{counts.row_of(int(total.argmax()))}: a fishing rate must be below 100%")
    if counts.ages("prespawn"):
        notices.append(
            "Prespawn mortality is not used: cohorts are rebuilt as if the spawners counted were "
            "all that escaped the fisheries."
        )
    returns, natural = returns_by_age(counts, counts.natural_spawners(), settings, notices)
    by_year = np.zeros((len(natural), 4))
    for k, age in enumerate(returns.ages):  # age 6 joins age 5 of the same return year
        by_year[:, min(max(age, 2), 5) - 2] += natural * returns.shares[:, k]
    ages = list(FISHED_AGES)
    spawners, estimated = completed(into_broods(by_year, ages), ages)
    mature_run, at_sea = spawners / (1 - mature), np.zeros(spawners.shape)
    for k in (3, 2, 1, 0):
        staying = at_sea[:, k + 1] / survival[k + 1] if k < 3 else 0.0
        at_sea[:, k] = (mature_run[:, k] + staying) / (1 - mixed[:, k])
    maturation = np.where(at_sea == 0, 1.0, mature_run / (at_sea * (1 - mixed)))
    equivalents = _adult_equivalents(maturation, survival)
    recruits = (equivalents * at_sea * mixed + mature_run).sum(axis=1)
    cohorts = Cohorts(
        at_sea, maturation, equivalents, mixed, mature, spawners / recruits[:, None], natural,
        youngest=2 if settings.counted == "total" else 3,
    )  # fmt: skip
    return Broods(
        counts, "Cohorts are rebuilt from spawners, ages and fishing rates, in adult equivalents.",
        recruits, 1 - spawners.sum(axis=1) / recruits, estimated & np.isfinite(recruits),
        typical_shares(_unfished(maturation, survival)[~estimated], ages), returns, cohorts,
    )  # fmt: skip


def _unfished(maturation: Array, survival: Array) -> Array:
    """Adults at each age for each fish of age 2, if no one fished."""
    staying = np.cumprod((1 - maturation[:, :3]) * survival[1:], axis=1)
    return maturation * np.column_stack([np.ones(len(staying)), staying])


def from_maturation(counts: Counts, survival: Array) -> Broods:
    """An A & P sheet brings its own recruits and maturation; run them forward, as DM does."""
    mixed, mature, maturation, prespawn = (
        _rates(counts, kind) for kind in ("mixed", "mature", "maturation", "prespawn")
    )
    equivalents, recruits = _adult_equivalents(maturation, survival), counts.by_role["recruits"]
    at_sea = np.empty(maturation.shape)  # for each recruit
    at_sea[:, 0] = 1 / equivalents[:, 0]
    for k in range(3):
        at_sea[:, k + 1] = (
            at_sea[:, k] * (1 - mixed[:, k]) * (1 - maturation[:, k]) * survival[k + 1]
        )
    past_fisheries = at_sea * (1 - mixed) * maturation * (1 - mature)
    cohorts = Cohorts(
        at_sea * recruits[:, None], maturation, equivalents, mixed, mature,
        past_fisheries * (1 - prespawn), counts.natural_spawners(),
        youngest=3,
    )  # fmt: skip
    return Broods(
        counts, "Recruits and maturation are the sheet's own; exploitation follows from its rates.",
        recruits, 1 - past_fisheries.sum(axis=1), np.zeros(len(recruits), bool),
        typical_shares(_unfished(maturation, survival), list(FISHED_AGES)), None, cohorts,
    )  # fmt: skip
