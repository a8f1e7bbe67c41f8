"""A scenario beside its counts, and its inputs before and after calibration."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from popcycle_app.common.numbers import counted, rounded
from popcycle_app.common.views import (
    BROOD_YEAR,
    INK,
    RETURN_YEAR,
    Chart,
    Column,
    Style,
    Table,
    Trace,
    View,
    YearLabel,
)
from popcycle_app.estimation.calibration.calibration import Calibrated, Calibration
from popcycle_app.estimation.calibration.cautions import times_the_counts
from popcycle_app.estimation.calibration.likelihoods import Compared
from popcycle_app.estimation.calibration.monitored import has_any
from popcycle_app.estimation.calibration.priors import figures
from popcycle_app.estimation.calibration.replay import Replay
from popcycle_app.models.calibrated import middle_draw
from popcycle_app.scenario.ranges import Z90

OUTMIGRATION_YEAR = YearLabel("Outmigration year")
_SMOLTS_AT = {"leaving": "leaving", "collected": "collected", "past_dams": "below the dams"}
_CLOSE = 1.25  # times
# In prior standard deviations. Between them, the counts have hardly changed what was known.
_NARROWED, _SHIFTED = 0.8, 0.5


class _Miss(NamedTuple):
    times: float
    words: str


def _miss(compared: Compared, what: str, *, of_means: bool) -> _Miss:
    times, years = times_the_counts(compared, of_means=of_means), int(compared.used.sum())
    if 1 / _CLOSE <= times <= _CLOSE:
        return _Miss(1.0, f"{times:.0%} of {what} over {counted(years, 'year')}")
    over = int((compared.predicted > compared.counted)[compared.used].sum())
    side = f"too many in {over}" if times > 1 else f"too few in {years - over}"
    how_much = f"{rounded(times)} times" if times > 1 else f"{times:.0%} of"
    return _Miss(max(times, 1 / times), f"{how_much} {what} ({side} of {counted(years, 'year')})")


def replay_sentence(seen: Replay) -> str:
    misses = {}
    if seen.smolts.used.any():
        misses["in fresh water"] = _miss(seen.smolts, "the counted smolts", of_means=False)
    if seen.adults.used.any():
        misses["from smolt to adult"] = _miss(seen.adults, "the counted adults", of_means=True)
    if not misses:
        return "No smolts or returns can be predicted from these counts yet."
    off = [where for where, miss in misses.items() if miss.times > _CLOSE]
    verdict = f"is off {' and '.join(off)}" if off else "is close to the counts"
    predicts = ", and ".join(miss.words for miss in misses.values())
    return f"The scenario {verdict}: in an average year it predicts {predicts}."


def _beside(
    title: str, year: YearLabel, label: str, seen: Replay, own: Compared, after: Compared | None
) -> View:
    lines = {"This scenario": own.predicted} | ({"Calibrated": after.predicted} if after else {})
    known = np.flatnonzero(np.isfinite(own.counted) | np.isfinite(own.predicted))
    rows = slice(known[0], known[-1] + 1) if len(known) else slice(0)
    years, counts = seen.counts.years[rows], own.counted[rows]
    style: Style = "line" if np.isfinite(own.predicted[1:] + own.predicted[:-1]).any() else "rings"
    traces = [
        Trace(name, years, fish[rows], style, k) for k, (name, fish) in enumerate(lines.items())
    ]
    columns = [Column(name, fish[rows]) for name, fish in lines.items()]
    return View(
        title, Chart(year, label, [*traces, Trace("Counted", years, counts, "points", INK)]),
        Table([Column(year, years, plain=True), Column("Counted", counts), *columns]),
    )  # fmt: skip


def replay_views(seen: Replay, after: Replay | None) -> list[View]:
    m, place = seen.counts, seen.source.place
    smolts = _beside(
        "Smolts from spawners", OUTMIGRATION_YEAR if m.smolts_are_by_year else BROOD_YEAR,
        f"Smolts {_SMOLTS_AT[m.smolts_at]}",
        seen, seen.smolts, after.smolts if after else None,
    )  # fmt: skip
    where = {
        "before_fishing": "adults before fishing", "trap": "adults at the trap",
        "hauled": "adults hauled", "spawning": "spawners",
    }  # fmt: skip
    adults = _beside(
        "Returns from smolts", BROOD_YEAR if seen.source.by_brood else RETURN_YEAR,
        f"Natural-origin {where[place]}", seen, seen.adults, after.adults if after else None,
    )  # fmt: skip
    return [smolts, adults] if has_any(seen.adults.predicted) else [smolts]


def was_moved(each: Calibrated) -> bool:
    return bool(each.z.std() < _NARROWED or abs(np.median(each.z)) > _SHIFTED)


def before(each: Calibrated) -> list[float]:
    """The 5th percentile, the median and the 95th."""
    return [each.prior.ends[0], each.prior.median, each.prior.ends[1]]


def after(each: Calibrated) -> list[float]:
    low, high = np.percentile(each.draws, [5, 95]).tolist()
    return [low, middle_draw(each.draws), high]


def _in_words(each: Calibrated, numbers: Sequence[float]) -> str:
    low, median, high = (each.prior.item.shown_one(figures(number, 3)) for number in numbers)
    return f"{median} ({low} to {high})"


def _learned(found: Calibration) -> str:
    def named(moved: bool) -> str:
        return ", ".join(
            f"\u201c{each.prior.label}\u201d" for each in found.inputs if was_moved(each) == moved
        )

    if not named(False):
        return "The counts tell something of every one of these inputs."
    if not named(True):
        return "The counts are too few to move any of these inputs."
    return f"The counts could not move {named(False)}, which the prior still decides."


def before_and_after(found: Calibration) -> View:
    rows = [
        (
            each.prior.heading, each.prior.item.shown_one(found.before.scenario[each.prior.key]),
            _in_words(each, before(each)),
            "Your range" if each.had_range else "A wide range",
            _in_words(each, after(each)), "Yes" if was_moved(each) else "No",
        )
        for each in found.inputs
    ]  # fmt: skip
    headings = ("Input", "As entered", "Prior", "From", "Calibrated", "Moved")
    text = f"{_learned(found)} Each has its median and its 90% interval."
    return View("Before and after", _narrowing(found.inputs), Table.from_rows(headings, rows), text)


def _narrowing(inputs: Sequence[Calibrated]) -> Chart:
    """Every prior is drawn alike, so that inputs of any unit can be set side by side."""
    places, ends = np.arange(len(inputs), dtype=np.float64), np.full(len(inputs), 100.0)
    low, high = 50 + 50 / Z90 * np.array([np.percentile(k.z, [5, 95]) for k in inputs[::-1]]).T
    return Chart(
        "90% interval, from the prior's low end (0) to its high end (100)",
        "",
        [
            Trace("Prior", places, ends, "bars", 0, 0 * ends),
            Trace("Calibrated", places, high, "bars", 1, low),
        ],
        categories=[each.prior.label for each in inputs[::-1]],
    )
