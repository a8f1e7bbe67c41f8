"""A stock's counts, with all that they assume.

The checks look at the reading alone, and not at how it was arrived at. A part is assumed unless a
whole heading or an exact identity shows it, or the user has chosen or accepted it.
"""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from popcycle_app.common.cautions import ChoiceNeededError, Remedy
from popcycle_app.common.errors import Setting
from popcycle_app.tables.checks import additions, headings, layout, left_out, scaling, timing
from popcycle_app.tables.checks.added_rows import added_rows
from popcycle_app.tables.checks.ambiguities import check_roles
from popcycle_app.tables.checks.assumption import Assumption
from popcycle_app.tables.checks.inspection import Inspection
from popcycle_app.tables.checks.other_stocks import shared_with_other_stocks
from popcycle_app.tables.counts.counting import counts_from
from popcycle_app.tables.counts.counts import Counts
from popcycle_app.tables.guessing.units import completed
from popcycle_app.tables.reading.needs import Need
from popcycle_app.tables.reading.reading import Reading
from popcycle_app.tables.reading.stock_table import StockTable, stock_table

_CHECKS = (
    layout.opening,
    layout.header,
    layout.years,
    layout.headings_among_the_rows,
    left_out.uncalculated_formulas,
    shared_with_other_stocks,
    additions.added_columns,
    added_rows,
    timing.timing_of_recruits,
    timing.spawners_of_two_years,
    timing.timing_of_runs,
    timing.timing_of_ages,
    timing.timing_of_smolts,
    timing.more_adults_than_smolts,
    additions.run_that_does_not_add_up,
    additions.origins_that_do_not_add_up,
    headings.other_species_or_rivers,
    headings.doubtful_notation,
    headings.unknown_headings,
    additions.spawners_by_subtraction,
    scaling.multiples,
    scaling.percent_or_fraction,
    scaling.small_cvs_in_percent,
    scaling.rates_written_two_ways,
    scaling.age_shares_that_fall_short,
    scaling.counts_with_percent_signs,
    scaling.nines,
    left_out.dropped_columns,
    left_out.rows_without_a_year,
    left_out.unread_cells,
)
# The columns of NOAA's A & P sheet are fixed, so only its numbers are in question.
_OF_AN_A_AND_P_SHEET = (scaling.percent_or_fraction, scaling.nines, left_out.unread_cells)


class Audit(NamedTuple):
    table: StockTable
    counts: Counts
    assumptions: list[Assumption]  # those that the user has yet to accept


@lru_cache(maxsize=6)
def audit(reading: Reading, need: Need) -> Audit:
    table = completed(stock_table(reading, need))
    check_roles(table)
    seen = Inspection(table, counts_from(table))
    checks = _OF_AN_A_AND_P_SHEET if table.sheet.a_and_p else _CHECKS
    found = [each for check in checks for each in check(seen) if each.need <= need]
    found.sort(key=lambda each: not each.is_contradicted)
    return Audit(table, seen.counts, unsettled(found, reading.accepted))


def unsettled(assumptions: Iterable[Assumption], accepted: Iterable[str]) -> list[Assumption]:
    """Without those that are accepted, or that say no more than an earlier one."""
    covered, kept = set(accepted), []
    for each in assumptions:
        if not covered.issuperset(each.claims):
            covered.update(each.claims)
            kept.append(each)
    return kept


def checked_counts(reading: Reading, need: Need) -> Counts:
    """Where the numbers speak against the reading, it asks instead."""
    found = audit(reading, need)
    for each in found.assumptions:
        if each.is_contradicted:
            raise asking_about(reading, each)
    return found.counts


def asking_about(reading: Reading, assumption: Assumption) -> ChoiceNeededError:
    keeping = Remedy("Go on as it is", reading.accepting(assumption.claims))
    return ChoiceNeededError(
        assumption.text.removesuffix("."),
        [*assumption.remedies, keeping],
        advice=[*assumption.advice, Setting("accept", True)],
    )
