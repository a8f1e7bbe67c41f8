"""What a blank means, in a year whose other ages have fish."""

import numpy as np
from numpy.typing import NDArray

from popcycle_app.common.views import Array
from popcycle_app.tables.counts.counts import Counts

RARE, _MAIN = 0.02, 0.1  # an age's share of all the fish
_FEW = 3  # where fewer than this are to be expected, none is no surprise


def with_blanks_settled(counts: Counts, kind: str, total: Array | None) -> Counts:
    """A blank is 0 if the other ages make up the whole, or if few fish of that age are expected.

    Otherwise the year's ages are missing, since the rest would be taken for all of its fish.
    """
    by_age = counts.ages(kind)
    if not (by_age and (table := np.column_stack(list(by_age.values()))).any()):
        return counts
    sums = np.nansum(table, axis=1)
    blank = np.isnan(table) & np.isfinite(table).any(axis=1, keepdims=True)
    usual = np.nansum(table, axis=0) / max(sums.sum(), 1e-100)
    is_whole, are_shares = _wholes(sums, total)
    doubtful = blank & ~is_whole[:, None] & (sums > 0)[:, None]
    expected = np.outer(sums, usual / np.maximum(1 - usual, 1e-9))
    missing = (doubtful & (usual >= _MAIN) & (are_shares | (expected >= _FEW))).any(axis=1)
    notices = []
    if missing.any():
        notices.append(
            f"A main age is blank in {counts.listed(missing)}, so the other ages there are not "
            "used. If it had no fish, type 0."
        )
    if (zeroed := (doubtful & (usual >= RARE)).any(axis=1) & ~missing).any():
        notices.append(f"Blank ages are taken as 0 in {counts.listed(zeroed)}.")
    table[blank & (sums > 0)[:, None]] = 0.0
    table[missing] = np.nan
    settled = {f"{kind}_{age}": table[:, k] for k, age in enumerate(by_age)}
    return counts.with_columns(settled, *notices)


def _wholes(sums: Array, total: Array | None) -> tuple[NDArray[np.bool_], bool]:
    """Which years' ages add up to their whole, and whether the ages are shares."""
    for whole in (1, 100):
        if (adds_up := np.abs(sums / whole - 1) <= 0.03).sum() > (sums > 0).sum() / 2:
            return adds_up, True
    if total is None:
        return np.zeros(len(sums), bool), False
    return np.abs(sums - total) <= 0.01 * total, False
