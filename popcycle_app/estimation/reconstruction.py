"""From counts by return year to recruits by brood year."""

from dataclasses import replace

import numpy as np

from popcycle_app.common.cautions import Question, Remedy
from popcycle_app.common.errors import InputError, quoted
from popcycle_app.common.numbers import brief
from popcycle_app.common.views import Array
from popcycle_app.estimation.age_engine import fill_ages
from popcycle_app.estimation.brood_tables import (
    SMOLT_SURVIVAL,
    as_given,
    counted_as,
    from_smolts,
)
from popcycle_app.estimation.broods import Broods, Cohorts, Flags, Returns, typical_shares
from popcycle_app.estimation.smolt_survival import with_harvest_put_back
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.blanks import settle_blanks
from popcycle_app.tables.counts import Counts
from popcycle_app.tables.questions import unused_counts
from popcycle_app.tables.reading import read_counts
from popcycle_app.tables.roles import FISHED_AGES, ROLES
from popcycle_app.tables.study import roles_of, sheet_of

_LEAST_SEEN = 0.1  # of a typical brood, before the rest is estimated
_TYPICAL_AGES = {
    "All at age 2": (100, 0, 0, 0, 0, 0, 0),
    "All at age 3": (0, 100, 0, 0, 0, 0, 0),
    "Ages 3 to 5: 20, 60, 20%": (0, 20, 60, 20, 0, 0, 0),
    "Ages 4 to 6: 20, 60, 20%": (0, 0, 20, 60, 20, 0, 0),
}
_ALL_FLAGGED = (
    "the table flags every brood of this stock as not to be used. To use them anyway, leave the "
    "flag's column unused (--role COLUMN=ignore)"
)
_STUNTED = 0.05  # of the median brood: one this small from filled ages is suspect


@np.errstate(invalid="ignore", divide="ignore")
def reconstruct(study: Scenario, *, in_fish: bool = False) -> Broods:
    counts = _with_total_ages(study, read_counts(study))
    if counts.flagged.any() and (np.isfinite(counts.by_role["spawners"]) <= counts.flagged).all():
        raise InputError(_ALL_FLAGGED)
    broods = _by_best_method(study, counts.in_fish() if in_fish else counts)
    if counts.flagged.any():
        counts.notices.extend(counts.flag_notices())
        if (np.isfinite(broods.recruits) <= counts.flagged).all():
            raise InputError(_ALL_FLAGGED)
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
                "to assign fish to broods (--set ages.river_years=2)",
                [Remedy(f"Smolts are {age}", {"ages.river_years": age}) for age in range(1, 5)],
            )
        by_age = {f"age_{min(in_river + n + 1, 9)}": fish for n, fish in at_sea.items()}
        counts.by_role.update(by_age)
    return counts


def _filling_notices(study: Scenario, broods: Broods, returns: Returns) -> list[str]:
    filled = np.repeat(returns.filled[:, None], len(returns.ages), axis=1).astype(float)
    touched = (_by_brood(filled, returns.ages) > 0).any(axis=1)
    stunted = touched & (broods.recruits < _STUNTED * np.nanmedian(broods.recruits))
    sampled = ~returns.filled & np.isfinite(returns.shares).all(axis=1)
    years = (
        broods.counts.listed(returns.filled) if sampled.any() else "every year, from typical ages"
    )
    notices = [f"Ages were filled for {years}."]
    if not sampled.any() and study["ages.method"] != "calendar" and len(returns.ages) > 1:
        notices.append(
            "With no age samples, a small error in a count can change a brood greatly. It is safer "
            "to assume that ages are the same in each year (--set ages.method=calendar)."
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
        return _from_maturation(counts, survival)
    if "recruits" in by_role or counts.ages("recruits_age"):
        return as_given(counts)
    has_ages = counts.ages("age") or counts.ages("run_age") or any(study["ages.start_pct"])
    has_survival = "smolt_survival" in by_role or study[SMOLT_SURVIVAL]
    by_return_year = bool({"run", "catch"} & set(by_role) or fished)
    if "smolts" in by_role and (has_survival or not (has_ages or by_return_year)):
        return with_harvest_put_back(study, from_smolts(study, counts))
    if has_ages:
        return _from_fishing_rates(study, counts, survival) if fished else _from_runs(study, counts)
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
        "typical percentages at ages 2 to 8 (--set ages.start_pct=[0,20,60,20,0,0,0] "
        "--set ages.method=calendar)"
        + ". If a column holds each brood's recruits, give it that role (--recruits)"
        * bool(others),
        [
            Remedy(label, {"ages.start_pct": ages, "ages.method": "calendar"})
            for label, ages in _TYPICAL_AGES.items()
        ],
    )


def _check_sums(counts: Counts, sums: Array) -> None:
    """Where most years add up to 1 or to 100, they are shares, and the rest should too."""
    for whole in (1, 100):
        error = np.where(sums > 0, np.abs(sums / whole - 1), 0)
        if 0 < (error > 0.03).sum() < (sums > 0).sum() / 4:
            index = int(error.argmax())
            fault = f"{counts.row_of(index)}: the age shares add up to {sums[index]:g}, not {whole}"
            if error[index] > 0.08:
                year = int(counts.years[index])
                raise InputError(
                    f"{fault}. Mend them, or ignore that year's samples "
                    f"(--set ages.distrusted=[{year}])"
                )
            counts.notices.append(f"In {fault}. Each year's are rescaled.")
        elif error.max() > 0.03 and 0.3 < sums.max() / whole < 1.03 and (sums % 1 > 1e-6).any():
            counts.notices.append(
                f"The age shares add up to as little as {sums[sums > 0].min():g}, not {whole}, and "
                "are rescaled. Check that no age is missing."
            )


def _returns(study: Scenario, counts: Counts, totals: Array) -> tuple[Returns, Array]:
    """Age shares for every year, and the totals at all ages where counts leave out the young."""
    columns = counts.ages("run_age") or counts.ages("age")
    given = {age: share for age, share in enumerate(study["ages.start_pct"], 2) if share}
    ages = sorted({age for age, values in columns.items() if np.nansum(values) > 0} | set(given))
    if not ages:
        raise InputError("every age column is empty or 0; give starting ages instead")
    samples = np.nan_to_num(np.column_stack([columns.get(age, totals * 0) for age in ages]))
    sums = samples.sum(axis=1)
    distrusted = np.isin(counts.years, study["ages.distrusted"]) | counts.flagged
    totals = np.where(counts.flagged, np.nan, totals)
    _check_sums(counts, np.where(distrusted, 0, sums))
    shares = samples / sums[:, None]
    shares[distrusted] = np.nan
    typical = given or typical_shares(shares, ages)
    start = np.array([typical.get(age, 0.0) for age in ages])
    if not start.any():
        raise InputError("no year has an age sample; give starting ages")
    counted = np.array([age >= 3 or study["ages.counted"] == "total" for age in ages])
    if not start[counted].any():
        raise InputError("no sampled fish is 3 or older", "ages.counted")
    unsampled = ~(shares @ counted > 0)
    shares[unsampled] = np.nan
    shares = fill_ages(
        totals,
        shares,
        ages,
        counted,
        start / start.sum(),
        study["ages.method"],
        study["ages.power"],
    )
    shares[unsampled & np.isnan(totals)] = np.nan
    return Returns(ages, shares, unsampled & np.isfinite(totals)), totals / (shares @ counted)


def _by_brood(by_year: Array, ages: list[int]) -> Array:
    """[return year, age] to [brood year, age]."""
    by_brood = np.full(by_year.shape, np.nan)
    for k, age in enumerate(ages):
        by_brood[: max(len(by_year) - age, 0), k] = by_year[age:, k]
    return by_brood


def _completed(by_brood: Array, ages: list[int]) -> tuple[Array, Flags]:
    """Ages not yet seen, in the proportions of the complete broods."""
    typical = np.array(list(typical_shares(by_brood, ages).values()))
    if not len(typical):
        raise InputError(f"too few years: no brood has returned at every age up to {max(ages)}")
    missing = np.isnan(by_brood)
    seen = (typical * ~missing).sum(axis=1)
    size = np.where(seen >= _LEAST_SEEN, np.nansum(by_brood, axis=1) / seen, np.nan)
    estimated = np.asarray((missing & (typical > 0)).any(axis=1))
    return np.where(missing, size[:, None] * typical, by_brood), estimated


def _from_runs(study: Scenario, counts: Counts) -> Broods:
    settle_blanks(counts, "run_age", counts.by_role.get("run"))
    by_role, run_by_age = counts.by_role, counts.ages("run_age")
    spawners, how = by_role["spawners"], "run size"
    if run_by_age:
        table = np.column_stack(list(run_by_age.values()))
        run = np.where(np.isnan(table).all(axis=1), by_role.get("run", np.nan), np.nansum(table, 1))
    elif "run" in by_role:
        run = by_role["run"]
    elif "catch" in by_role:
        run, how = spawners + by_role["catch"], "spawners plus catch"
    elif "harvest_rate" in by_role:
        kept = np.where(by_role["harvest_rate"] < 1, 1 - by_role["harvest_rate"], np.nan)
        run, how = spawners / kept, "spawners, harvest rates"
    else:
        run, how = spawners, "spawners alone"
    share = counts.natural_share()
    if (share < 1).any() and (run_by_age or "run" in by_role):
        if counts.is_natural_only(run):
            spawners, share, how = spawners * share, np.ones(len(run)), "the natural-origin run"
        else:
            counts.notices.append(
                "The run is taken to hold the same share of hatchery fish as the spawners, and "
                "they are taken out. If it holds none, put 'wild' in its heading."
            )
    if (short := run < 0.99 * spawners).any():
        fault = f"{counts.row_of(int(short.argmax()))}: the run is smaller than its spawners"
        if short.sum() > np.isfinite(run).sum() / 4:
            raise InputError(
                f"{fault}. If that column holds recruits, give it that role (--recruits)"
            )
        counts.notices.append(f"The run is smaller than its spawners in {counts.listed(short)}.")
    returns, natural = _returns(study, counts, run * share)
    by_year = natural[:, None] * returns.shares
    recruits, estimated = _completed(_by_brood(by_year, returns.ages), returns.ages)
    escaping = np.where(run > 0, spawners / run, 1.0)
    escaped = _by_brood(by_year * escaping[:, None], returns.ages).sum(axis=1)
    total = recruits.sum(axis=1)
    exploitation = 1 - escaped / total if run is not spawners else np.full(len(total), np.nan)
    after = ", so they are after harvest" * (run is spawners)
    return Broods(
        counts, f"Recruits come from {how} and ages by return year{after}.", total, exploitation,
        estimated & np.isfinite(total), typical_shares(recruits[~estimated], returns.ages), returns,
        counted="after_harvest" if run is spawners else "before_harvest",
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
    if counts.ages("prespawn"):
        counts.notices.append(
            "Prespawn mortality is not used: cohorts are rebuilt as if the spawners counted were "
            "all that escaped the fisheries."
        )
    returns, natural = _returns(study, counts, counts.natural_spawners())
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
        typical_shares(_unfished(maturation, survival)[~estimated], ages), returns, cohorts,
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
        past_fisheries * (1 - prespawn), counts.natural_spawners(),
        youngest=3,
    )  # fmt: skip
    return Broods(
        counts, "Recruits and maturation are the sheet's own; exploitation follows from its rates.",
        recruits, 1 - past_fisheries.sum(axis=1), np.zeros(len(recruits), bool),
        typical_shares(_unfished(maturation, survival), list(FISHED_AGES)), None, cohorts,
    )  # fmt: skip
