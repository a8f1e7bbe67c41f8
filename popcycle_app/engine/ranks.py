"""The k-th smallest of many numbers of fish, without sorting them.

A float's bits rise with its value, so their top bits sort numbers into bins. Only the bins that
hold a wanted rank are looked into. NumPy's sort takes ten times as long on some processors, and
its partition far longer when most of a population is extinct.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from popcycle_app.common.views import Array
from popcycle_app.engine.jit import formula, kernel, routine

Whole = NDArray[np.int64]
_MOST_BINS, _HIGHEST = 4096, 2**63 - 1


@formula
def _bin(bits: int, low: int, shift: int) -> Any:
    """Bin 0 holds the zeros."""
    return np.uint16(((bits - low) >> shift) + 1 if bits > 0 else 0)


@routine
def _select(bits: Whole, ranks: Whole, found: Whole) -> None:
    low, high = _HIGHEST, 0
    for i in range(len(bits)):
        low = min(low, bits[i] if bits[i] > 0 else _HIGHEST)
        high = max(high, bits[i])
    shift = 0
    while (high - low) >> shift >= min(len(bits), _MOST_BINS):
        shift += 1
    bins = np.empty(len(bits), np.uint16)
    for i in range(len(bits)):
        bins[i] = _bin(bits[i], low, shift)
    counts = np.zeros(max((high - low) >> shift, 0) + 2, np.int32)
    for i in range(len(bins)):
        counts[bins[i]] += 1

    # Each wanted bin gets a stretch of `gathered`; `place` is where its next value goes.
    place = np.full(len(counts), -1, np.int32)
    home, within = np.empty(len(ranks), np.int64), np.empty(len(ranks), np.int64)
    below = size = current = 0
    for k in range(len(ranks)):
        while below + counts[current] <= ranks[k]:
            below += counts[current]
            current += 1
        home[k], within[k] = current, ranks[k] - below
        if current and shift and place[current] < 0:
            place[current] = size
            size += counts[current]
    gathered = np.empty(size, np.int64)
    for i in range(len(bins) if size else 0):
        if place[bins[i]] >= 0:
            gathered[np.uint32(place[bins[i]])] = bits[i]
            place[bins[i]] += 1

    first = 0
    while first < len(ranks):
        current, end = home[first], first + 1
        while end < len(ranks) and home[end] == current:
            end += 1
        if current and shift:
            part = gathered[place[current] - counts[current] : place[current]]
            _select(part, within[first:end], found[first:end])
        else:  # the bin holds one value only
            for k in range(first, end):
                found[k] = low + current - 1 if current else 0
        first = end


@kernel
def at_ranks(rows: Array, ranks: Whole, found: Array) -> None:
    """found = np.sort(rows)[:, ranks], for numbers that are not negative and ranks in order."""
    for row in range(len(rows)):
        _select(rows[row].view(np.int64), ranks, found[row].view(np.int64))


@kernel
def share_beyond(rows: Array, threshold: float, above: bool) -> Array:
    """The share of each row that is strictly above, or strictly below, the threshold."""
    shares = np.empty(len(rows))
    for row in range(len(rows)):
        count = 0
        for i in range(rows.shape[1]):
            count += rows[row, i] > threshold if above else rows[row, i] < threshold
        shares[row] = count / rows.shape[1]
    return shares
