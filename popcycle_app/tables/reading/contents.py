"""What a table holds, judged by the roles and the headings of its columns."""

import re
from typing import Literal

from popcycle_app.tables.reading.reading import Reading
from popcycle_app.tables.reading.roles import SPAWNER_KINDS, words_of

_GIVE_RECRUITS = {
    "recruits", "recruits_age", "smolts", "age", "run_age", "spawners_age", "sea_age",
    "sea_age_run", "row_age",
}  # fmt: skip
_GIVE_A_RUN = {"run", "run_age", "recruits_age", "age", "unsure", "row_age"}
_AFTER_HARVEST = r"(after|post) ?(harvest|fish)|spawning ground|to (the )?(spawn|escape)"
_JUVENILES = r"^(?!.*adult).*(smolt|\bfry\b|\bparr\b|juvenile|migrant)"
Counted = Literal["before_harvest", "after_harvest", "juveniles"]  # what the recruits are


def gives_spawners(reading: Reading) -> bool:
    kinds = reading.kinds
    run_less_catch = "catch" in kinds and kinds & {"run", "sea_age_run"}
    return bool(kinds & {*SPAWNER_KINDS, "natural_spawners"} or run_less_catch)


def gives_recruits(reading: Reading) -> bool:
    return bool(reading.kinds & _GIVE_RECRUITS)


def gives_a_run(reading: Reading) -> bool:
    return gives_spawners(reading) or bool(reading.kinds & _GIVE_A_RUN)


def recruits_by_heading(reading: Reading) -> Counted:
    """They are adults before harvest unless their heading says otherwise."""
    if "recruits" in reading.roles:
        heading = words_of(reading.sheet.names[reading.roles.index("recruits")])
        if re.search(_JUVENILES, heading):
            return "juveniles"
        if re.search(_AFTER_HARVEST, heading):
            return "after_harvest"
    return "before_harvest"
