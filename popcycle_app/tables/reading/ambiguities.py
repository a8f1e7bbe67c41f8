"""What is asked when the roles of a table's columns leave more than one reading."""

from popcycle_app.common.cautions import ChoiceNeededError, Remedy
from popcycle_app.common.errors import ColumnRole, InputError, quoted
from popcycle_app.tables.reading.evidence import Evidence
from popcycle_app.tables.reading.guessing import possible_counts
from popcycle_app.tables.reading.names import age_in, stem_of
from popcycle_app.tables.reading.reading import Reading
from popcycle_app.tables.reading.roles import SINGLE_ROLES, SPAWNER_KINDS, kind_of, words_of

_MOST_BUTTONS = 8


def _answer(reading: Reading, label: str, column: int, role: str) -> Remedy:
    return Remedy(label, {"table.roles": reading.roles_with(column, role)})


def _which(reading: Reading, reason: str, role: str, columns: list[int]) -> ChoiceNeededError:
    names = reading.sheet.names
    advice = [ColumnRole(role)]
    answers = [
        _answer(reading, names[k], k, role) for k in columns if len(columns) <= _MOST_BUTTONS
    ]
    listed = ", ".join(quoted(names[k]) for k in columns[:40])
    if role == "spawners" and _could_be_parts(reading, columns):
        answers.append(_answer(reading, "Their sum", columns[0], "spawners_part"))
        listed += ". Or, if each is a part, add them up"
        advice.append(ColumnRole("spawners_part", f"{columns[0] + 1}"))
    return ChoiceNeededError(f"{reason}; choose one: {listed}", answers, advice=advice)


def _only_the_set_of(reading: Reading, column: int) -> Remedy:
    names, roles = reading.sheet.names, reading.roles
    kind, stem = kind_of(roles[column]), stem_of(names[column])
    kept = [
        "ignore" if kind_of(role) == kind and stem_of(name) != stem else role
        for name, role in zip(names, roles, strict=True)
    ]
    return Remedy(f"Use those like {names[column]}", {"table.roles": kept})


def _could_be_parts(reading: Reading, columns: list[int]) -> bool:
    """Named alike, as male and female spawners are, and none as a total or an index."""
    names = [words_of(reading.sheet.names[k]).split() for k in columns]
    alike = len(set(map(len, names))) == 1 and len(names[0]) > 1
    whole = any({"tot", "total", "all", "index"} & set(words) for words in names)
    return alike and not whole and all(reading.roles[k] == "spawners" for k in columns)


def unused_counts(reading: Reading, roles: list[str]) -> list[int]:
    """The unused columns that hold counts, and whose names do not say otherwise."""
    evidence = Evidence(reading.sheet)
    evidence.roles = roles
    totals = [evidence.columns_with(kind) for kind in ("spawners", "sea_age", "spawners_age")]
    return [
        k
        for k in possible_counts(evidence)
        if not any(evidence.adds_up([k], total) for total in totals)
    ]


def check_roles(
    reading: Reading, roles: list[str], rows: list[list[str]], *, needs_spawners: bool
) -> None:
    sheet = reading.sheet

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
        if columns := unused_counts(reading, roles):
            raise _which(reading, "no column looks like spawners", "spawners", columns)
        if not (columns_with("catch") and {"run", "sea_age_run"} & kinds_counted):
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
