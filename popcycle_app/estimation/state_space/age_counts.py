"""A table's ages as effective numbers of fish aged."""

import numpy as np

from popcycle_app.common.errors import ColumnRole, InputError
from popcycle_app.common.numbers import brief
from popcycle_app.common.views import Array
from popcycle_app.tables.counts.blanks import with_blanks_settled
from popcycle_app.tables.counts.counts import Counts

_RARE = 0.01  # an age's mean share


def run_by_age(counts: Counts) -> dict[int, Array]:
    return with_blanks_settled(counts, "run_age", counts.by_role.get("run")).ages("run_age")


def _sample_sizes(counts: Counts, sums: Array, most: float, notices: list[str]) -> Array:
    """Shares, and numbers expanded to the run, say nothing of how many fish were aged."""
    are_shares = any((np.abs(sums[sums > 0] / whole - 1) <= 0.03).all() for whole in (1, 100))
    sizes = np.where(are_shares | (sums < 1.03), most, np.minimum(sums, most))
    given = counts.by_role.get("fish_aged", np.full(len(sums), np.nan))
    if (np.isnan(given) & (sums > 0)).any():
        notices.append(
            f"A year's ages are taken as a sample of {'' if are_shares else 'at most '}"
            f"{brief(most)} fish, where the table does not give the number aged."
        )
    return np.where(np.isnan(given), sizes, given)


def age_counts(counts: Counts, most: float) -> tuple[list[int], Array, list[str]]:
    """The ages, the fish by [year, age], and what to say of them."""
    by_age, notices = run_by_age(counts) or counts.ages("age"), list[str]()
    if not any((fish > 0).any() for fish in by_age.values()):
        raise InputError(
            "the state-space fit needs the ages of each year's fish, as total ages",
            advice=[ColumnRole("age_4")],
        )
    ages = list(range(min(by_age), max(by_age) + 1))
    table = np.column_stack([by_age.get(age, np.zeros(len(counts.years))) for age in ages])
    sums = np.nan_to_num(table.sum(axis=1))
    shares = np.nan_to_num(table) / np.where(sums > 0, sums, np.inf)[:, None]
    # A rare age at either end is hard to sample, and changes little.
    common = np.flatnonzero(shares.sum(axis=0) >= _RARE * (sums > 0).sum())
    first, last = common[0], common[-1]
    if rare := [
        str(age) for k, age in enumerate(ages) if not first <= k <= last and shares[:, k].any()
    ]:
        notices.append(f"Fish of age {' and '.join(rare)} are under 1%, and join the nearest age.")
    folded = np.add.reduceat(shares, [0, *range(first + 1, last + 1)], axis=1)
    sizes = _sample_sizes(counts, sums, most, notices)
    return ages[first : last + 1], folded * sizes[:, None], notices
