"""Columns that a reading adds up, and whether they really are parts of one whole."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from popcycle_app.common.views import Array, Flags
from popcycle_app.tables.checks.assumption import Assumption, Option
from popcycle_app.tables.checks.inspection import Inspection, in_a_list
from popcycle_app.tables.guessing.evidence import Columns, mostly
from popcycle_app.tables.reading.names import age_in, stem_of
from popcycle_app.tables.reading.needs import Need
from popcycle_app.tables.reading.reading import claim
from popcycle_app.tables.reading.roles import CATCH_KINDS, RUN_KINDS, SINGLE_ROLES, SPAWNER_KINDS
from popcycle_app.tables.reading.terms import are_separate_fisheries

_MOST_COMPARED, _FEWEST_YEARS = 12, 5
# Two columns are in step if their ratio varies by less than this share of what each does, in logs.
_IN_STEP = 0.35
_ABOUT_THE_SAME, _WIDEST_BOUND = 1.5, 3  # as the ratio of one column to the other
_ROUNDING = 0.02  # of a total


def added_columns(seen: Inspection) -> Iterator[Assumption]:
    for role in dict.fromkeys(seen.roles[k] for k in seen.used):
        columns = [k for k in seen.used if seen.roles[k] == role and seen.evidence.known(k).any()]
        if role in SINGLE_ROLES or len(columns) < 2:
            continue
        for total, parts in seen.evidence.sums:
            if {total, *parts} <= {*columns}:
                yield seen.about_roles(
                    f"{seen.listed([total])} is exactly the sum of {seen.listed(parts)}, so adding "
                    "them all would count those fish twice.",
                    [total, *parts], _only(seen, total, [*parts]), is_contradicted=True,
                )  # fmt: skip
        if _are_shown_as_parts(seen, columns):
            continue
        if alike := _estimates_of_one_thing(seen, columns[:_MOST_COMPARED]):
            options = [_only(seen, k, alike) for k in alike]
            yield seen.about_roles(
                f"{seen.listed(alike)} would be added up, but they rise and fall together as two "
                "estimates of the same fish do, or an estimate and its bounds.",
                alike, *options, is_contradicted=True,
            )  # fmt: skip
        whole = (
            "catch" if role == "catch" else "spawners" if role == "spawners_part" else "same age"
        )
        yield seen.about_roles(
            f"{seen.listed(columns)} are added up, as separate parts of the {whole}.",
            columns,
            *(_only(seen, k, columns) for k in columns if len(columns) < 4),
        )


def _only(seen: Inspection, kept: int, among: Columns) -> Option:
    others = {k: "ignore" for k in among if k != kept}
    return seen.giving_roles(f"Use only {seen.names[kept]}", others)


def _are_shown_as_parts(seen: Inspection, columns: Columns) -> bool:
    """By a total, by their fisheries, or by ages such as 1.3 and 2.2."""
    names = [seen.names[k] for k in columns]
    ages = {age_in(name) for name in names}
    if seen.roles[columns[0]][-1].isdigit() and len(ages - {""}) == len(names):
        return all(len(age) > 1 for age in ages) and len({*map(stem_of, names)}) == 1
    in_a_total = any({*columns} <= {*parts} for _, parts in seen.evidence.sums)
    return in_a_total or are_separate_fisheries(names)


def _estimates_of_one_thing(seen: Inspection, columns: Columns) -> Columns:
    for three in combinations(columns, 3):
        if len(logs := _logs(seen, three)) >= _FEWEST_YEARS and _are_bounds(logs):
            return list(three)
    for two in combinations(columns, 2):
        if len(logs := _logs(seen, two)) >= _FEWEST_YEARS and are_near_duplicates(logs):
            return list(two)
    return []


def _logs(seen: Inspection, columns: tuple[int, ...]) -> Array:
    """[row, column], of the rows in which all have fish."""
    table = np.column_stack([seen.evidence.numbers(k) for k in columns])
    return np.log(table[(table > 0).all(axis=1)])


def are_near_duplicates(logs: Array) -> bool:
    """About the same size, and differing far less than each does from year to year."""
    apart = logs[:, 0] - logs[:, 1]
    in_step = apart.std() < _IN_STEP * logs.std(axis=0).min()
    return bool(in_step and abs(np.median(apart)) < np.log(_ABOUT_THE_SAME))


def _are_bounds(logs: Array) -> bool:
    """One is always between the other two, about midway, and all three move together."""
    low, middle, high = logs[:, np.argsort(logs.mean(axis=0))].T
    below, above = middle - low, high - middle
    in_step = max(below.std(), above.std()) < _IN_STEP * middle.std()
    ordered = (below >= 0).all() and (above >= 0).all()
    return bool(ordered and in_step and max(below.mean(), above.mean()) < np.log(_WIDEST_BOUND))


def spawners_by_subtraction(seen: Inspection) -> Iterator[Assumption]:
    if not seen.evidence.columns_with(*SPAWNER_KINDS, "natural_spawners"):
        run, catch = seen.columns_with(*RUN_KINDS), seen.columns_with(*CATCH_KINDS)
        if run and catch and "spawners" in seen.counts.by_role:
            yield Assumption(
                f"The spawners are taken as {seen.listed(run)} less {seen.listed(catch)}, so no "
                "other fish are lost before spawning.",
                [claim("spawners", "run less catch")], Need.SPAWNERS, run + catch,
            )  # fmt: skip


def run_that_does_not_add_up(seen: Inspection) -> Iterator[Assumption]:
    run, catch, counts = seen.columns_with("run"), seen.columns_with("catch"), seen.counts
    if run and catch and {"run", "catch", "spawners"} <= set(counts.by_role):
        parts, whole = counts.by_role["spawners"] + counts.by_role["catch"], counts.by_role["run"]
        both = (parts > 0) & (whole > 0)
        differ = _differ(whole, parts)
        added = seen.giving_roles("Use spawners plus catch", dict.fromkeys(run, "ignore"))
        if mostly(differ[both], 0.5):
            yield seen.about_roles(
                f"{seen.listed(run)} is used as the whole run, though it is not the spawners plus "
                f"{seen.listed(catch)}. No catch is added to it.",
                run, added,
            )  # fmt: skip
        elif differ.any():
            years = _years_of(seen, differ)
            yield Assumption(
                f"{seen.listed(run)} is used as it stands, though in {in_a_list(years)} it is not "
                f"the spawners plus {seen.listed(catch)}, as it is in the other years.",
                [claim("run as it stands", year) for year in years], seen.need_of(run), run,
                [added],
            )  # fmt: skip


def _differ(whole: Array, parts: Array) -> Flags:
    """By more than rounding."""
    gap = np.abs(whole - parts)
    return (parts > 0) & (whole > 0) & (gap > np.maximum(_ROUNDING * parts, parts >= 10))


def _years_of(seen: Inspection, which: Flags) -> list[str]:
    return [f"{year:.0f}" for year in seen.counts.years[which]]


def origins_that_do_not_add_up(seen: Inspection) -> Iterator[Assumption]:
    roles, by_role = ("spawners", "natural_spawners", "hatchery_spawners"), seen.counts.by_role
    total, natural, hatchery = (seen.columns_with(role) for role in roles)
    if not (total and natural and hatchery and set(by_role).issuperset(roles)):
        return
    if (differ := _differ(by_role[roles[0]], by_role[roles[1]] + by_role[roles[2]])).any():
        years = _years_of(seen, differ)
        when = "" if mostly(differ) else f" in {in_a_list(years)}"
        yield Assumption(
            f"{seen.listed(natural + hatchery)} do not add up to {seen.listed(total)}{when}. Every "
            f"spawner that is not in {seen.listed(natural)} is taken to be a hatchery fish.",
            [claim("origins as they stand", year) for year in years], Need.SPAWNERS,
            total + natural + hatchery,
            [
                seen.giving_roles("The rest are wild", dict.fromkeys(natural, "ignore")),
                seen.giving_roles("Leave the rest out", dict.fromkeys(total, "ignore")),
            ],
        )  # fmt: skip
