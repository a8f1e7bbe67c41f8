"""From counts by return year to recruits by brood year."""

import numpy as np

from popcycle_app.common.errors import InputError
from popcycle_app.common.views import Array
from popcycle_app.data.age_engine import fill_ages
from popcycle_app.data.broods import Broods, Cohorts, Flags, Returns
from popcycle_app.data.counts import Counts, read_counts
from popcycle_app.data.roles import FISHED_AGES, ROLES
from popcycle_app.scenario.scenario import Scenario

_LEAST_SEEN = 0.1  # of a typical brood, before the rest is estimated


@np.errstate(invalid="ignore", divide="ignore")
def reconstruct(study: Scenario) -> Broods:
    counts = read_counts(study)
    survival = 1 - np.array(study["reconstruction.natural_mortality_pct"][1:]) / 100  # ages 2 to 5
    by_role, fished = counts.by_role, counts.ages("mixed") or counts.ages("mature")
    if fished and "recruits" in by_role and counts.ages("maturation"):
        return _from_maturation(counts, survival)
    if "recruits" in by_role or counts.ages("recruits_age"):
        return _as_given(counts)
    has_ages = counts.ages("age") or counts.ages("run_age") or any(study["ages.start_pct"])
    if has_ages:
        return _from_fishing_rates(study, counts, survival) if fished else _from_runs(study, counts)
    if "run" in by_role or "catch" in by_role or fished:
        raise InputError(
            "these counts are by return year, so ages are needed to assign them to broods: add "
            "columns such as age3, age4, or give starting ages. If a column already holds each "
            "brood's recruits, choose it (--recruits)"
        )
    raise InputError(
        "no column looks like recruits, run size or ages; choose the recruits (--recruits)"
    )


def _typical(by_age: Array, ages: list[int]) -> dict[int, float]:
    """The mean shares of the rows that are complete."""
    totals = by_age.sum(axis=1, keepdims=True)
    complete = totals[:, 0] > 0
    if not complete.any():
        return {}
    return dict(zip(ages, (by_age[complete] / totals[complete]).mean(axis=0).tolist(), strict=True))


def _as_given(counts: Counts) -> Broods:
    by_age = counts.ages("recruits_age") or counts.ages("age")
    table = np.column_stack(list(by_age.values())) if by_age else np.zeros((0, 0))
    recruits = counts.by_role.get("recruits")
    if recruits is None:
        recruits = table[:, np.nansum(table, axis=0) > 0].sum(axis=1)
        table = np.where(np.nansum(table, axis=0) > 0, table, 0.0)
    nothing = np.full(len(recruits), np.nan)
    return Broods(
        counts, "Recruits are as given in the table.", recruits, nothing,
        np.zeros(len(recruits), bool), _typical(table, list(by_age)),
    )  # fmt: skip


def _natural_share(counts: Counts) -> Array:
    if "natural_spawners" in counts.by_role:
        return np.nan_to_num(
            counts.by_role["natural_spawners"] / counts.by_role["spawners"],
            nan=np.nan,
            posinf=np.nan,
        )
    return 1 - counts.by_role.get("hatchery_share", np.zeros(len(counts.years)))


def _returns(study: Scenario, counts: Counts, totals: Array) -> tuple[Returns, Array]:
    """Age shares for every year, and the totals at all ages where counts leave out the young."""
    columns = counts.ages("run_age") or counts.ages("age")
    given = {age: share for age, share in enumerate(study["ages.start_pct"], 2) if share}
    ages = sorted({age for age, values in columns.items() if np.nansum(values) > 0} | set(given))
    if not ages:
        raise InputError("every age column is empty or 0; give starting ages instead")
    samples = np.nan_to_num(np.column_stack([columns.get(age, totals * 0) for age in ages]))
    sums = samples.sum(axis=1)
    for whole in (1, 100):
        off = (sums > 0) & (np.abs(sums / whole - 1) > 0.03)
        if 0 < off.sum() < (sums > 0).sum() / 4:
            index = int(off.argmax())
            raise InputError(
                f"{counts.row_of(index)}: the age shares add up to {sums[index]:g}, not {whole}"
            )
    shares = samples / sums[:, None]
    shares[np.isin(counts.years, study["ages.distrusted"])] = np.nan
    start = np.array([(given or _typical(shares, ages)).get(age, 0.0) for age in ages])
    if not start.any():
        raise InputError("no year has an age sample; give starting ages")
    start, unsampled = start / start.sum(), np.isnan(shares[:, 0])
    counted = np.array([age >= 3 or study["ages.counted"] == "total" for age in ages])
    in_counts = shares[:, counted].sum(axis=1)
    if not start[counted].any():
        raise InputError("no sampled fish is 3 or older", "ages.counted")
    # Unsampled years are matched on the counted ages alone; their young follow the starting ages.
    older = np.flatnonzero(counted)
    filled = fill_ages(
        totals, shares[:, older] / in_counts[:, None], [ages[k] for k in older],
        start[older] / start[older].sum(), study["ages.method"], study["ages.power"],
    )  # fmt: skip
    unsampled |= in_counts == 0
    shares[unsampled] = start
    shares[np.ix_(unsampled, older)] = filled[unsampled] * start[older].sum()
    returns = Returns(ages, shares, unsampled & np.isfinite(totals))
    return returns, totals / shares[:, counted].sum(axis=1)


def _by_brood(by_year: Array, ages: list[int]) -> Array:
    """[return year, age] to [brood year, age]."""
    by_brood = np.full(by_year.shape, np.nan)
    for k, age in enumerate(ages):
        by_brood[: max(len(by_year) - age, 0), k] = by_year[age:, k]
    return by_brood


def _completed(by_brood: Array, ages: list[int]) -> tuple[Array, Flags]:
    """Ages not yet seen, in the proportions of the complete broods."""
    typical = np.array(list(_typical(by_brood, ages).values()))
    if not len(typical):
        raise InputError(f"too few years: no brood has returned at every age up to {max(ages)}")
    missing = np.isnan(by_brood)
    seen = (typical * ~missing).sum(axis=1)
    size = np.where(seen >= _LEAST_SEEN, np.nansum(by_brood, axis=1) / seen, np.nan)
    estimated = np.asarray((missing & (typical > 0)).any(axis=1))
    return np.where(missing, size[:, None] * typical, by_brood), estimated


def _from_runs(study: Scenario, counts: Counts) -> Broods:
    by_role, run_by_age = counts.by_role, counts.ages("run_age")
    spawners, how = by_role["spawners"], "run size"
    if run_by_age:
        table = np.column_stack(list(run_by_age.values()))
        run = np.where(np.isnan(table).all(axis=1), np.nan, np.nansum(table, axis=1))
    elif "run" in by_role:
        run = by_role["run"]
    elif "catch" in by_role:
        run, how = spawners + by_role["catch"], "spawners plus catch"
    else:
        run, how = spawners, "spawners alone, so recruits are after harvest,"
    returns, natural = _returns(study, counts, run * _natural_share(counts))
    by_year = natural[:, None] * returns.shares
    recruits, estimated = _completed(_by_brood(by_year, returns.ages), returns.ages)
    escaping = np.where(run > 0, spawners / run, 1.0)
    escaped = _by_brood(by_year * escaping[:, None], returns.ages).sum(axis=1)
    total = recruits.sum(axis=1)
    exploitation = 1 - escaped / total if run is not spawners else np.full(len(total), np.nan)
    return Broods(
        counts, f"Recruits come from {how} and ages by return year.", total, exploitation,
        estimated & np.isfinite(total), _typical(recruits[~estimated], returns.ages), returns,
    )  # fmt: skip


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


def _from_fishing_rates(study: Scenario, counts: Counts, survival: Array) -> Broods:
    """Ford et al. (2007), equations 4 to 10, from the oldest age back."""
    mixed, mature = _rates(counts, "mixed"), _rates(counts, "mature")
    if (total := (np.maximum(mixed, mature) >= 1).any(axis=1)).any():
        raise InputError(f"{counts.row_of(int(total.argmax()))}: a fishing rate must be below 100%")
    returns, natural = _returns(study, counts, counts.by_role["spawners"] * _natural_share(counts))
    by_year = np.zeros((len(natural), 4))
    for k, age in enumerate(returns.ages):  # age 6 joins age 5 of the same return year
        by_year[:, min(max(age, 2), 5) - 2] += natural * returns.shares[:, k]
    ages = list(FISHED_AGES)
    spawners, estimated = _completed(_by_brood(by_year, ages), ages)
    mature_run, at_sea = spawners / (1 - mature), np.zeros(spawners.shape)
    for k in (3, 2, 1, 0):
        staying = at_sea[:, k + 1] / survival[k + 1] if k < 3 else 0.0
        at_sea[:, k] = (mature_run[:, k] + staying) / (1 - mixed[:, k])
    maturation = np.where(at_sea == 0, 1.0, mature_run / (at_sea * (1 - mixed)))
    equivalents = _adult_equivalents(maturation, survival)
    recruits = (equivalents * at_sea * mixed + mature_run).sum(axis=1)
    cohorts = Cohorts(
        at_sea, maturation, equivalents, mixed, mature, spawners / recruits[:, None], natural,
        youngest=2 if study["ages.counted"] == "total" else 3,
    )  # fmt: skip
    return Broods(
        counts, "Cohorts are rebuilt from spawners, ages and fishing rates, in adult equivalents.",
        recruits, 1 - spawners.sum(axis=1) / recruits, estimated & np.isfinite(recruits),
        _typical(_unfished(maturation, survival)[~estimated], ages), returns, cohorts,
    )  # fmt: skip


def _unfished(maturation: Array, survival: Array) -> Array:
    """Adults at each age for each fish of age 2, if no one fished."""
    staying = np.cumprod((1 - maturation[:, :3]) * survival[1:], axis=1)
    return maturation * np.column_stack([np.ones(len(staying)), staying])


def _from_maturation(counts: Counts, survival: Array) -> Broods:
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
        past_fisheries * (1 - prespawn), counts.by_role["spawners"] * _natural_share(counts),
        youngest=3,
    )  # fmt: skip
    return Broods(
        counts, "Recruits and maturation are the sheet's own; exploitation follows from its rates.",
        recruits, 1 - past_fisheries.sum(axis=1), np.zeros(len(recruits), bool),
        _typical(_unfished(maturation, survival), list(FISHED_AGES)), None, cohorts,
    )  # fmt: skip
