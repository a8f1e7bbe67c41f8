"""From age samples by return year to each brood's fish at each age."""

import numpy as np

from popcycle_app.common.errors import InputError, Notice, Setting
from popcycle_app.common.views import Array, Flags
from popcycle_app.estimation.reconstruction.age_engine import fill_ages
from popcycle_app.estimation.reconstruction.broods import Returns, typical_shares
from popcycle_app.estimation.reconstruction.settings import AgeSettings
from popcycle_app.tables.counts.counts import Counts

_LEAST_SEEN = 0.1  # of a typical brood, before the rest is estimated
_FEW_AGED = 20


def _check_sums(counts: Counts, sums: Array, notices: list[str]) -> None:
    """Where most years add up to 1 or to 100, they are shares, and the rest should too."""
    for whole in (1, 100):
        error = np.where(sums > 0, np.abs(sums / whole - 1), 0)
        if 0 < (error > 0.03).sum() < (sums > 0).sum() / 4:
            index = int(error.argmax())
            fault = f"{counts.row_of(index)}: the age shares add up to {sums[index]:g}, not {whole}"
            if error[index] > 0.08:
                year = int(counts.years[index])
                raise InputError(
                    f"{fault}. Fix them, or ignore that year's samples",
                    advice=[Setting("ages.distrusted", [year])],
                )
            notices.append(f"In {fault}. Each year's are rescaled.")
        elif error.max() > 0.03 and 0.3 < sums.max() / whole < 1.03 and (sums % 1 > 1e-6).any():
            notices.append(
                f"The age shares add up to as little as {sums[sums > 0].min():g}, not {whole}, and "
                "are rescaled. Check that no age is missing."
            )


def _note_small_samples(counts: Counts, samples: Array, totals: Array, notices: list[str]) -> None:
    sums = samples.sum(axis=1)
    are_fish = not (samples % 1).any() and sums.max() >= _FEW_AGED
    if are_fish and (few := (sums > 0) & (sums < np.minimum(_FEW_AGED, totals / 2))).any():
        notices.append(
            Notice(
                f"Fewer than {_FEW_AGED} fish were aged in {counts.listed(few)}, so those ages are "
                "rough. You can ignore a year's samples.",
                Setting("ages.distrusted", "[YEAR]"),
            )
        )


def returns_by_age(
    counts: Counts, totals: Array, settings: AgeSettings, notices: list[str]
) -> tuple[Returns, Array]:
    """Age shares for every year, and the totals at all ages where counts leave out the young."""
    columns = counts.ages("run_age") or counts.ages("age")
    given = {age: share for age, share in enumerate(settings.start_pct, 2) if share}
    ages = sorted({age for age, values in columns.items() if np.nansum(values) > 0} | set(given))
    if not ages:
        raise InputError("every age column is empty or 0; give typical ages instead")
    samples = np.nan_to_num(np.column_stack([columns.get(age, totals * 0) for age in ages]))
    sums = samples.sum(axis=1)
    distrusted = np.isin(counts.years, settings.distrusted) | counts.flagged
    totals = np.where(counts.flagged, np.nan, totals)
    _check_sums(counts, np.where(distrusted, 0, sums), notices)
    _note_small_samples(counts, np.where(distrusted[:, None], 0, samples), totals, notices)
    shares = samples / sums[:, None]
    shares[distrusted] = np.nan
    typical = given or typical_shares(shares, ages)
    start = np.array([typical.get(age, 0.0) for age in ages])
    if not start.any():
        raise InputError("no year has an age sample, so give typical ages")
    counted = np.array([age >= 3 or settings.counted == "total" for age in ages])
    if not start[counted].any():
        raise InputError(
            "cannot be ages 3 and up, because no sampled fish is 3 or older", "ages.counted"
        )
    unsampled = ~(shares @ counted > 0)
    shares[unsampled] = np.nan
    shares = fill_ages(
        totals, shares, ages, counted, start / start.sum(), settings.method, settings.power
    )
    shares[unsampled & np.isnan(totals)] = np.nan
    return Returns(ages, shares, unsampled & np.isfinite(totals)), totals / (shares @ counted)


def into_broods(by_year: Array, ages: list[int]) -> Array:
    """[return year, age] to [brood year, age]."""
    by_brood = np.full(by_year.shape, np.nan)
    for k, age in enumerate(ages):
        by_brood[: max(len(by_year) - age, 0), k] = by_year[age:, k]
    return by_brood


def completed(by_brood: Array, ages: list[int]) -> tuple[Array, Flags]:
    """Ages not yet seen, in the proportions of the complete broods."""
    typical = np.array(list(typical_shares(by_brood, ages).values()))
    if not len(typical):
        raise InputError(
            f"there are too few years: no brood has returned at every age up to {max(ages)}"
        )
    missing = np.isnan(by_brood)
    seen = (typical * ~missing).sum(axis=1)
    size = np.where(seen >= _LEAST_SEEN, np.nansum(by_brood, axis=1) / seen, np.nan)
    estimated = np.asarray((missing & (typical > 0)).any(axis=1))
    return np.where(missing, size[:, None] * typical, by_brood), estimated
