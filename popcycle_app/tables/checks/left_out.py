"""Columns, rows and cells that may hold fish, and that the reading passes over."""

import re
from collections.abc import Iterator

import numpy as np

from popcycle_app.common.errors import quoted
from popcycle_app.tables.checks.assumption import Assumption, Option
from popcycle_app.tables.checks.headings import is_named, is_proven
from popcycle_app.tables.checks.inspection import Inspection, in_a_list
from popcycle_app.tables.files.cells import UNCALCULATED
from popcycle_app.tables.guessing.evidence import Columns
from popcycle_app.tables.reading.exports import jacks_of, role_in_export
from popcycle_app.tables.reading.flags import is_flag
from popcycle_app.tables.reading.missing import says_nothing
from popcycle_app.tables.reading.names import age_in
from popcycle_app.tables.reading.needs import Need, needs_of_columns
from popcycle_app.tables.reading.reading import claim
from popcycle_app.tables.reading.roles import (
    COVARIATE_ROLES,
    INDICES,
    RUN_KINDS,
    SPAWNER_KINDS,
    kind_of,
)
from popcycle_app.tables.reading.rows import A_SUMMARY, NOT_THE_BEST
from popcycle_app.tables.reading.sheet import cell_number
from popcycle_app.tables.reading.terms import is_known_as_no_count
from popcycle_app.tables.reading.units import units_for
from popcycle_app.tables.reading.words import (
    CATCH,
    HATCHERY,
    NATURAL,
    RECRUITS,
    RETURNS,
    RUN,
    SHARE,
    SMOLTS,
    SPAWNERS,
    has_word,
)

_OF_SPAWNERS = SPAWNERS | {"nosa", "tsa", "efs"}
_OF_ORIGIN = HATCHERY | NATURAL | {"phos", "pnos"}
_OF_HARVEST = CATCH | {"exploitation", "er"}
_MOST_OPTIONS = 2


def dropped_columns(seen: Inspection) -> Iterator[Assumption]:
    unused = seen.columns_with("ignore", *COVARIATE_ROLES)
    dropped = [k for k in unused if not seen.is_accepted(k) and _may_hold_fish(seen, k)]
    dropped = [k for k in dropped if not _is_accounted_for(seen, k)]
    spawners = seen.columns_with(*SPAWNER_KINDS, "natural_spawners")
    were_chosen = all(map(seen.is_accepted, spawners))
    are_named = all(is_named(seen, k) or is_proven(seen, k) for k in spawners)

    def matters_to_a_trend(k: int) -> bool:
        name = seen.names[k]
        if has_word(name, _OF_ORIGIN) and not has_word(
            name, CATCH | RUN | RETURNS | RECRUITS | SMOLTS
        ):
            return not seen.counts.gives_origin
        is_unnamed = seen.table.sheet.named_roles[k] == "ignore" and not seen.evidence.is_derived(k)
        return (has_word(name, _OF_SPAWNERS) or (is_unnamed and not are_named)) and not were_chosen

    rivals = [k for k in dropped if matters_to_a_trend(k)]
    if rivals:
        yield seen.about_roles(
            f"{seen.listed_with_verb(rivals)} left out, though "
            f"{'it' if len(rivals) == 1 else 'they'} could hold spawners, or tell their origin.",
            rivals, *_as_indices(seen, rivals),
            *_other_roles(seen, rivals, "spawners", "the spawners"), need=Need.SPAWNERS,
        )  # fmt: skip
    if others := [k for k in dropped if k not in rivals]:
        is_built = not seen.columns_with("recruits", "recruits_age", *RUN_KINDS)
        options = _other_roles(seen, others, "catch", "catch") if is_built else []
        yield seen.about_roles(
            f"{seen.listed_with_verb(others)} left out, as having no bearing on the "
            "run or the recruits.",
            others, *_as_indices(seen, others), *options, need=Need.RUN,
        )  # fmt: skip


def _as_indices(seen: Inspection, columns: Columns) -> list[Option]:
    free = [
        role for role in INDICES if role not in seen.roles and seen.table.need is Need.PRECISION
    ]
    return [
        seen.giving_role(f"{seen.names[k]} is an index of spawners", k, role)
        for k, role in zip(columns, free, strict=False)
    ]


def _other_roles(seen: Inspection, columns: Columns, role: str, what: str) -> list[Option]:
    counts = [
        k for k in columns if not seen.evidence.is_derived(k) or has_word(seen.names[k], CATCH)
    ]
    if len(counts) > _MOST_OPTIONS:
        return []
    return [seen.giving_role(f"{seen.names[k]} is {what}", k, role) for k in counts]


def _may_hold_fish(seen: Inspection, column: int) -> bool:
    """Or a share of them that the results would depend on."""
    evidence, name = seen.evidence, seen.names[column]
    if seen.is_export and (role_in_export(name) == "ignore" or jacks_of(name)):
        return False  # of the counts with and without jacks, only one set is used
    if not evidence.could_count_fish(column) or is_known_as_no_count(name):
        return False
    if evidence.known(column).min() < 0 or evidence.holds_dates(column):
        return False
    names_fish = has_word(name, _OF_SPAWNERS | _OF_ORIGIN | _OF_HARVEST | RECRUITS | RETURNS)
    if seen.roles[column] in COVARIATE_ROLES:
        return names_fish and not np.any(evidence.known(column) % 1)
    is_a_label = is_flag(seen.table.sheet.cells(column)) or has_word(name, frozenset({"age"}))
    if is_a_label and not (age_in(name) or names_fish):
        return False
    if evidence.known(column).max() <= 1 or has_word(name, SHARE | {"rate"}):
        return has_word(name, _OF_ORIGIN | _OF_HARVEST) or bool(age_in(name))
    return names_fish or not evidence.is_constant(column)


def _is_accounted_for(seen: Inspection, column: int) -> bool:
    """It is a copy of a column that is used, the sum of some, or a part of one."""
    evidence, used = seen.evidence, set(seen.used)
    if any(np.array_equal(evidence.numbers(column), evidence.numbers(k), True) for k in used):
        return True
    of_one_origin = has_word(seen.names[column], _OF_ORIGIN)
    for whole, parts in evidence.sums:
        if whole == column and used.issuperset(parts):
            is_a_rival = has_word(seen.names[column], _OF_SPAWNERS) and "spawners" in seen.roles
            return not is_a_rival
        # Hatchery fish are taken out of a run by the spawners' share, but never out of recruits.
        origin_is_lost = (
            kind_of(seen.roles[whole]).startswith("recruits") or not seen.counts.gives_origin
        )
        if column in parts and whole in used and not (of_one_origin and origin_is_lost):
            return True
    return False


def uncalculated_formulas(seen: Inspection) -> Iterator[Assumption]:
    sheet = seen.table.sheet
    for k in (k for k in range(len(seen.names)) if UNCALCULATED in seen.reading.sheet.cells(k)):
        role = seen.roles[k] if seen.roles[k] != "ignore" else sheet.named_roles[k]
        need = needs_of_columns([*seen.roles, role])[-1]
        yield Assumption(
            f"{seen.listed([k])} holds formulas that have no saved values, so those cells are "
            "taken as empty. Open the workbook in Excel, save it, and read it again.",
            [claim("role", seen.names[k], "ignore")], need, [k], is_contradicted=role != "ignore",
        )  # fmt: skip


def unread_cells(seen: Inspection) -> Iterator[Assumption]:
    """Such as ~500 or 1200 (est)."""
    sheet = seen.table.sheet
    for k in seen.used:
        cells, numbers = sheet.cells(k), sheet.numbers(k, sheet.decimal or ".")
        unread = [cells[row] for row in np.flatnonzero(np.isnan(numbers))]
        if unread := [c for c in unread if re.search(r"\d", c) and not says_nothing(c)]:
            yield Assumption(
                f"In {seen.listed([k])}, {in_a_list([*map(quoted, unread)])} cannot be read as "
                "a number, so those fish are left out. Type over a cell to use it.",
                [claim("unread", seen.names[k], cell) for cell in unread], seen.need_of([k]), [k],
            )  # fmt: skip


def rows_without_a_year(seen: Inspection) -> Iterator[Assumption]:
    """Those below the last year are totals and footnotes."""
    whole, last = seen.reading.sheet, max(seen.table.sheet.row_numbers)
    counts = [k for k in seen.used if "fish" in units_for(seen.roles[k])]
    dropped = [
        place
        for place, why in seen.table.left_out.items()
        if why not in (A_SUMMARY, NOT_THE_BEST)
        and any(
            cell_number(whole.rows[place][k], seen.table.sheet.decimal or ".") > 0 for k in counts
        )
        and (whole.row_numbers[place] < last or _has_a_year_in_it(seen, whole.rows[place]))
    ]
    if dropped:
        numbers = [str(whole.row_numbers[place]) for place in dropped]
        rows = f"Row {numbers[0]} has" if len(numbers) == 1 else f"Rows {in_a_list(numbers)} have"
        yield Assumption(
            f"{rows} counts but no year that can be read, so those counts are left out.",
            [claim("row left out", *whole.rows[place][:4]) for place in dropped], Need.SPAWNERS,
        )  # fmt: skip


def _has_a_year_in_it(seen: Inspection, row: list[str]) -> bool:
    """As "2019 (prelim.)" has. A span such as "1990-2019" labels an average."""
    cell = "".join(row[k] for k in seen.evidence.columns_with("year"))
    return [len(digits) for digits in re.findall(r"\d+", cell)] == [4]
