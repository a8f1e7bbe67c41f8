"""What is asked when the roles of a table's columns leave more than one reading."""

import re

from popcycle_app.common.cautions import ChoiceNeededError, Remedy
from popcycle_app.common.errors import Change, ColumnRole, InputError, Together, quoted
from popcycle_app.tables.guessing.evidence import Evidence
from popcycle_app.tables.guessing.roles import possible_counts
from popcycle_app.tables.reading.names import age_in, stem_of
from popcycle_app.tables.reading.needs import Need
from popcycle_app.tables.reading.reading import Reading
from popcycle_app.tables.reading.roles import (
    CATCH_KINDS,
    SINGLE_ROLES,
    SPAWNER_KINDS,
    kind_of,
    words_of,
)
from popcycle_app.tables.reading.sheet import is_date
from popcycle_app.tables.reading.stock_table import StockTable
from popcycle_app.tables.reading.words import HATCHERY, NATURAL, has_word

_MOST_BUTTONS = 8
_SEXES = frozenset({"male", "males", "female", "females", "jack", "jacks"})
_A_DAY = r"\d\d?[-/ ](\d\d?|[A-Z][a-z]{2})|[A-Z][a-z]{2}[- ]\d\d?"


def _answer(reading: Reading, label: str, column: int, role: str) -> Remedy:
    return Remedy(label, reading.choosing_role(column, role))


def _which(reading: Reading, reason: str, role: str, columns: list[int]) -> ChoiceNeededError:
    names = reading.sheet.names
    advice: list[Change] = [ColumnRole(role)]
    answers = [
        _answer(reading, names[k], k, role) for k in columns if len(columns) <= _MOST_BUTTONS
    ]
    listed = ", ".join(quoted(names[k]) for k in columns[:40])
    if role == "spawners" and _could_be_parts(reading, columns):
        answers.append(_answer(reading, "Their sum", columns[0], "spawners_part"))
        listed += ". Or, if each is a part, add them up"
        advice.append(ColumnRole("spawners_part", f"{columns[0] + 1}"))
    sexes = [k for k in columns if has_word(names[k], _SEXES)]
    if role == "spawners" and len(sexes) > 1:
        roles = ["spawners_part" if k in sexes else old for k, old in enumerate(reading.roles)]
        answers.append(Remedy("The sum of the sexes", reading.choosing_roles(roles)))
        listed += ". Or add up the sexes"
        advice.append(Together([ColumnRole("spawners_part", names[k]) for k in sexes]))
    origins = {
        origin: [k for k in columns if has_word(names[k], words)]
        for origin, words in (("natural_spawners", NATURAL), ("hatchery_spawners", HATCHERY))
    }
    if (
        role == "spawners"
        and len(columns) == 2
        and sorted(origins.values()) == [[k] for k in columns]
    ):
        given = {found[0]: origin for origin, found in origins.items()}
        roles = [given.get(k, old) for k, old in enumerate(reading.roles)]
        answers.append(Remedy("Both, by origin", reading.choosing_roles(roles)))
        listed += ". Or use both, by origin"
        advice.append(Together([ColumnRole(origin, names[k]) for k, origin in given.items()]))
    return ChoiceNeededError(f"{reason}; choose one: {listed}", answers, advice=advice)


def _only_the_set_of(reading: Reading, column: int) -> Remedy:
    names, roles = reading.sheet.names, reading.roles
    kind, stem = kind_of(roles[column]), stem_of(names[column])
    kept = [
        "ignore" if kind_of(role) == kind and stem_of(name) != stem else role
        for name, role in zip(names, roles, strict=True)
    ]
    return Remedy(f"Use those like {names[column]}", reading.choosing_roles(kept))


def _could_be_parts(reading: Reading, columns: list[int]) -> bool:
    """Named alike, as male and female spawners are, and none as a total or an index."""
    names = [words_of(reading.sheet.names[k]).split() for k in columns]
    alike = len(set(map(len, names))) == 1 and len(names[0]) > 1
    whole = any({"tot", "total", "all", "index"} & set(words) for words in names)
    return alike and not whole and all(reading.roles[k] == "spawners" for k in columns)


def unused_counts(reading: Reading, roles: list[str]) -> list[int]:
    """The unused columns that hold counts, and whose names do not say otherwise."""
    evidence = Evidence(reading.sheet, roles)
    totals = [evidence.columns_with(kind) for kind in ("spawners", "sea_age", "spawners_age")]
    return [
        k
        for k in possible_counts(evidence)
        if not any(evidence.adds_up([k], total) for total in totals)
    ]


def _days_across(reading: Reading) -> None:
    """A column for each day of the season."""
    names = reading.sheet.names
    days = [k for k, name in enumerate(names) if re.fullmatch(_A_DAY, name) or is_date(name)]
    if len(days) > 4:
        roles = ["spawners_part" if k in days else role for k, role in enumerate(reading.roles)]
        raise ChoiceNeededError(
            f"no column holds a year's spawners. If {quoted(names[days[0]])} to "
            f"{quoted(names[days[-1]])} are daily counts of them, add those up",
            [Remedy("Add up the days", reading.choosing_roles(roles))],
            advice=[ColumnRole("spawners_part", f"{days[0] + 1}-{days[-1] + 1}")],
        )


def check_roles(table: StockTable) -> None:
    reading, sheet, roles = table.reading, table.sheet, table.needed_roles
    rows, needs_spawners = sheet.rows, table.need is not Need.RUN
    if not reading.sheet.rows:
        raise InputError("the table has no counts yet. Type or paste them, a row for each year")

    def columns_with(role: str) -> list[int]:
        return [k for k, each in enumerate(roles) if each == role]

    def named(role: str) -> str:
        return ", ".join(quoted(sheet.names[k]) for k in columns_with(role))

    kinds_counted = {
        kind_of(role)
        for name, role in zip(sheet.names, roles, strict=True)
        if role == "spawners" or "pct" not in words_of(name).split()
    }
    rest = {"hatchery_spawners", "hatchery_share", "wild_share"} & set(roles)
    if (
        needs_spawners
        and not SPAWNER_KINDS & kinds_counted
        and not (columns_with("natural_spawners") and rest)
    ):
        _days_across(reading)
        if columns := unused_counts(reading, table.roles):
            raise _which(reading, "no column looks like spawners", "spawners", columns)
        if not (
            {*CATCH_KINDS} & kinds_counted and {"run", "natural_run", "sea_age_run"} & kinds_counted
        ):
            raise InputError(
                "no column holds spawners; give one that role", advice=[ColumnRole("spawners")]
            )
    if unsure := columns_with("unsure"):
        age = sheet.named_roles[unsure[0]][-1]
        kinds = {
            "A brood's recruits": "recruits_age",
            "A year's run": "run_age",
            "An age sample": "age",
        }
        first = sheet.names[unsure[0]]
        raise ChoiceNeededError(
            f"{named('unsure')} could be a brood's recruits, a year's run or an age sample. Say "
            "which",
            [_answer(reading, label, unsure[0], f"{kind}_{age}") for label, kind in kinds.items()]
            if age.isdigit()
            else [],
            advice=[ColumnRole(f"{kind}_{age}", first) for kind in kinds.values()],
        )
    for role in dict.fromkeys(roles):
        rivals = columns_with(role)
        if role in SINGLE_ROLES and any(len({row[k] for k in rivals}) > 1 for row in rows):
            what = SINGLE_ROLES[role].partition(",")[0].lower()
            raise _which(reading, f"several columns could be the {what}", role, rivals)
        if role[-1].isdigit():  # 1.3 and 2.2 are added up, but not two columns named age 5
            ages = [age_in(sheet.names[k]) for k in rivals if sheet.named_roles[k] != "ignore"]
            if len(set(ages)) < len(ages) and all(ages):
                raise ChoiceNeededError(
                    f"{named(role)} are for the same age; leave one set of ages unused",
                    [_only_the_set_of(reading, column) for column in rivals[:_MOST_BUTTONS]],
                    advice=[ColumnRole("ignore")],
                )
