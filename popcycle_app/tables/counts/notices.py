"""What to say about the columns that a reading adds up or passes over."""

import math
import re
from collections import defaultdict

from popcycle_app.common.errors import quoted
from popcycle_app.tables.counts.folding import Whole
from popcycle_app.tables.reading.ages import notation_is_in_doubt
from popcycle_app.tables.reading.flags import is_flag
from popcycle_app.tables.reading.names import age_in
from popcycle_app.tables.reading.roles import kind_of, words_of
from popcycle_app.tables.reading.sheet import Sheet, cell_number

MOST_NOTICES, _MOST_GROUPS, _MOST_YEARS = 20, 4, 12


class UnusedColumns(str):
    """The notice that lists them, which a printed report leaves out."""


def column_notices(
    sheet: Sheet, roles: list[str], rows: list[list[str]], years: Whole
) -> list[str]:
    def columns_with(role: str) -> list[int]:
        filled = (k for k, each in enumerate(roles) if each == role and any(row[k] for row in rows))
        return list(filled)[:MOST_NOTICES]

    def named(role: str) -> str:
        return ", ".join(quoted(sheet.names[k]) for k in columns_with(role))

    notices = (
        ["There is no year column, so the rows are numbered from 1."] if "year" not in roles else []
    )
    notices += [
        f"{quoted(sheet.names[k])} is taken as the spawners, though its name does not say so."
        for k in columns_with("spawners")
        if sheet.named_roles[k] == "ignore"
    ]
    notices += [
        f"{quoted(sheet.names[k])} seems to count only females. Replacement and reference points "
        "are right only if the recruits do too."
        for k in columns_with("spawners")
        if re.search(r"\b(efs|females?)\b", words := words_of(sheet.names[k]))
        and not re.search(r"\bmales?\b", words)
    ]
    if roles.count("catch") > 1:
        notices.append(f"The catch is the sum of {named('catch')}.")
    aged = [k for k, role in enumerate(roles) if kind_of(role) in ("recruits_age", "run_age")]
    if aged and not {"recruits", "run"} & set(roles):
        added = {"", *(age_in(sheet.names[k][:200]) for k in aged)}
        beside = [k for k in columns_with("ignore") if age_in(sheet.names[k][:200]) not in added]
        if beside := [k for k in beside if k + 1 in aged or k - 1 in aged]:
            notices.append(
                f"{quoted(sheet.names[beside[0]])} may be another age, but is not added in. If it "
                "is one, give it that role."
            )
    notices += _notation(sheet, roles)
    if columns_with("ignore") and not sheet.a_and_p:
        more = ", and perhaps more" if len(columns_with("ignore")) == MOST_NOTICES else ""
        notices.append(UnusedColumns(f"These columns are not used: {named('ignore')}{more}."))
        for k in (k for k, role in enumerate(roles) if role == "ignore"):
            if not age_in(sheet.names[k][:200]):  # a rare age's 0s and 1s are fish, not flags
                notices += _groups(sheet.names[k], [row[k] for row in rows], years)
    return notices


def _notation(sheet: Sheet, roles: list[str]) -> list[str]:
    aged = {
        name[:200]: role[-1]
        for name, role in zip(sheet.names, roles, strict=True)
        if role[-1].isdigit() and len(age_in(name[:200])) > 1
    }
    if not notation_is_in_doubt([*map(age_in, aged)], aged):
        return []
    name, age = next(iter(aged.items()))
    return [
        f"These ages could be European or Gilbert-Rich. {quoted(name)} is read as age {age}: check "
        "the age in each column's role."
    ]


def _groups(name: str, cells: list[str], years: Whole) -> list[str]:
    """An unused column that sorts the years into a few kinds may be telling us not to pool them."""
    groups: dict[str, set[int]] = defaultdict(set)
    for cell, year in zip(cells, years.tolist(), strict=True):
        groups["" if cell == "NA" else cell].add(year)
    is_text = all(math.isnan(cell_number(cell, ".")) for cell in groups)
    same_in_a_year = sum(map(len, groups.values())) == len(set(years.tolist()))
    if not any(cells[1:]):  # written once, over its block
        return []
    if not (1 < len(groups) <= _MOST_GROUPS and same_in_a_year and (is_text or is_flag(cells))):
        return []
    parts = []
    for cell, its_years in sorted(groups.items(), key=lambda group: len(group[1])):
        when = ", ".join(map(str, sorted(its_years)))
        when = when if len(its_years) <= _MOST_YEARS else f"{len(its_years)} years"
        parts.append(f"{quoted(cell) if cell else 'empty'} in {when}")
    return [f"{quoted(name)} is {'; '.join(parts)}. All of those rows are used together."]
