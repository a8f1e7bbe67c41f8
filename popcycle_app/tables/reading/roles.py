"""What a column can be."""

import re

from popcycle_app.common.errors import InputError, quoted, suggestion

AGES, FISHED_AGES = range(1, 10), range(2, 6)
INDICES = ("first_index", "second_index", "third_index")
_MEASURED = {"spawners": "spawners", "catch": "catch"} | {k: k.replace("_", " ") for k in INDICES}
PRECISION_ROLES = {  # only a state-space fit reads these
    **{role: f"{_MEASURED[role].capitalize()} of spawners" for role in INDICES},
    **{f"{role}_cv": f"CV of the {name}" for role, name in _MEASURED.items()},
    **{f"{role}_se": f"Standard error of the {name}" for role, name in _MEASURED.items()},
    "fish_aged": "Number of fish aged",
}
CV_KINDS, ERRORS_IN_FISH = tuple(f"{role}_cv" for role in _MEASURED), ("spawners_se", "catch_se")
SINGLE_ROLES = {
    "year": "Year",
    "spawners": "Spawners",
    "recruits": "Recruits, by brood",
    "smolts": "Smolts, by brood",
    "smolts_by_outmigration": "Smolts, by outmigration year",
    "smolt_survival": "Smolt-to-adult survival of this row's smolts",
    "run": "Run size, by return year",
    "natural_run": "Natural-origin returns, by return year",
    "harvest_rate": "Harvest rate, by return year",
    "hatchery_share": "Hatchery share",
    "wild_share": "Natural-origin share",
    "natural_spawners": "Natural-origin spawners",
    "hatchery_spawners": "Hatchery spawners",
    "releases": "Hatchery releases, by brood",
    "forecast": "Your past forecast of adults",
    "wild_return": "Wild returns, to correlate",
    "best_row": "Flag: the best of this year's rows",
    "row_age": "Age of this row",
    "row_share": "Share or sample at this row's age",
    **PRECISION_ROLES,
}
SHARED_ROLES = {  # several columns may have one of these
    "stock": "Stock, or part of its name",
    "spawners_part": "Spawners, a part to add up",
    "catch": "Catch, by return year",
    "use": "Flag: use this row or not",
}
COVARIATE_ROLES = {
    "power": "Covariate: a survival index",
    "exponential": "Covariate: flow or climate",
}
AGED_ROLES = {
    "age": ("Share", AGES),
    "recruits_age": ("Recruits", AGES),
    "run_age": ("Run", AGES),
    "forecast_age": ("Your past forecast", AGES),
    "spawners_age": ("Spawners", AGES),
    "catch_age": ("Catch", AGES),
    "sea_age": ("Spawners by winters at sea", range(1, 5)),
    "sea_age_run": ("Run by winters at sea", range(1, 5)),
    "mixed": ("Pre-terminal rate", FISHED_AGES),
    "mature": ("Terminal rate", FISHED_AGES),
    "maturation": ("Maturation", FISHED_AGES),
    "prespawn": ("Prespawn mortality", FISHED_AGES),
}
ROLES = {
    "ignore": "Not used",
    "unsure": "Choose\u2026",
    **SINGLE_ROLES,
    **SHARED_ROLES,
    **COVARIATE_ROLES,
    **{
        f"{kind}_{age}": f"{label}, age {age}"
        for kind, (label, ages) in AGED_ROLES.items()
        for age in ages
    },
}

ORIGINS = {"natural_spawners", "hatchery_spawners", "wild_share", "hatchery_share"}
SPAWNER_KINDS = {"spawners", "spawners_part", "spawners_age", "sea_age"}
COUNT_KINDS = (
    "spawners", "natural_spawners", "hatchery_spawners", "recruits", "run", "catch",
    "recruits_age", "run_age", "spawners_age", "sea_age", "sea_age_run", "spawners_part",
    "natural_run", "catch_age",
)  # fmt: skip
SMOLT_KINDS = ("smolts", "smolts_by_outmigration")
RUN_KINDS = ("run", "natural_run", "run_age", "sea_age_run")
CATCH_KINDS = ("catch", "catch_age")
RATE_KINDS = (
    "hatchery_share", "wild_share", "harvest_rate", "smolt_survival", "mixed", "mature",
    "maturation", "prespawn", *CV_KINDS,
)  # fmt: skip
ROW_KEYS = (
    "year",
    "stock",
    "row_age",
    "use",
    "best_row",
)  # these say what a row is, and hold no fish


def kind_of(role: str) -> str:
    """A role without its age."""
    return role.rstrip("0123456789").removesuffix("_")


def words_of(name: str) -> str:
    """`totalSpwn`, `brood.year` and `Age4 (%)` as plain lower-case words."""
    name = re.sub(r"p[HN]OS", lambda found: found[0].lower(), name)
    name = re.sub(r"([a-z])([A-Z])", r"\1 \2", name).lower().replace("%", " pct ")
    name = re.sub(r"(?<=[a-z])(?=\d)|(?<=\d)(?=[a-z])", " ", name)
    name = re.sub(r"(?<=\d)[._,](?=\d)", "\0", name)
    return " ".join(re.sub(r"[^\w/\0]|_", " ", name).replace("\0", ".").split())


def find_column(names: list[str], wanted: str) -> int:
    """By its name, or its number counted from 1."""
    for same in (str.__eq__, lambda a, b: words_of(a) == words_of(b)):
        found = [index for index, name in enumerate(names) if same(name, wanted)]
        if found:
            return found[0]
    if wanted.isdecimal() and len(wanted) < 5 and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    listed = ", ".join(map(quoted, names[:40]))
    raise InputError(f"there is no column {quoted(wanted)}; the table has {listed}")


def check_role(role: str) -> str:
    if role not in ROLES:
        raise InputError(f"unknown column role {quoted(role)}{suggestion(role, ROLES)}")
    return role
