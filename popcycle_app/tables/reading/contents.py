"""What a table holds, judged by the roles and the headings of its columns."""

import re
from collections.abc import Sequence

from popcycle_app.tables.reading.names import NATURAL
from popcycle_app.tables.reading.reading import Counted, Reading
from popcycle_app.tables.reading.roles import (
    CATCH_KINDS,
    RUN_KINDS,
    SMOLT_KINDS,
    SPAWNER_KINDS,
    kind_of,
)
from popcycle_app.tables.reading.words import heading_words

_GIVE_RECRUITS = {
    "recruits", "recruits_age", *SMOLT_KINDS, "age", "run_age", "spawners_age", "sea_age",
    "sea_age_run", "row_age",
}  # fmt: skip
_GIVE_A_RUN = {"run", "natural_run", "run_age", "recruits_age", "age", "unsure", "row_age"}
_AFTER_HARVEST = (
    r"\b(after|post) ?(harvest|fish(ing|ery|eries)?)\b|\bspawning grounds?\b"
    r"|\bto (the )?(spawn(ers?|ing)?|escape(ment)?)\b"
)
_JUVENILES = r"^(?!.*\badults?\b).*\b(smolts?|fry|parr|juveniles?|(out|e)?migrants?)\b"


def gives_spawners(reading: Reading) -> bool:
    kinds = reading.kinds
    run_less_catch = kinds & {*CATCH_KINDS} and kinds & {"run", "natural_run", "sea_age_run"}
    return bool(kinds & {*SPAWNER_KINDS, "natural_spawners"} or run_less_catch)


def gives_recruits(reading: Reading) -> bool:
    return bool(reading.kinds & _GIVE_RECRUITS)


def gives_a_run(reading: Reading) -> bool:
    return gives_spawners(reading) or bool(reading.kinds & _GIVE_A_RUN)


def what_recruits_are(reading: Reading) -> Counted:
    """They are adults before harvest unless the user or their heading says otherwise."""
    if "recruits" in reading.roles:
        if reading.recruits_are:
            return reading.recruits_are
        heading = heading_words(reading.sheet.names[reading.roles.index("recruits")])
        if re.search(_JUVENILES, heading):
            return "juveniles"
        if re.search(_AFTER_HARVEST, heading):
            return "after_harvest"
    return "before_harvest"


def run_is_wild(names: list[str], roles: Sequence[str]) -> bool:
    """By its role or its heading. In a table with no run, every column of catch must say so."""

    def wild(kinds: tuple[str, ...]) -> list[bool]:
        named = (name for name, role in zip(names, roles, strict=True) if kind_of(role) in kinds)
        return [bool(re.search(NATURAL, heading_words(name))) for name in named]

    runs, catches = wild(RUN_KINDS), wild(CATCH_KINDS)
    return "natural_run" in roles or (any(runs) if runs else bool(catches) and all(catches))
