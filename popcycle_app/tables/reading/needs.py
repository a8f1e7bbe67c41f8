"""How much of a table a question reads. Nothing is asked about the rest."""

from collections.abc import Sequence
from enum import IntEnum

from popcycle_app.tables.reading.roles import (
    ORIGINS,
    PRECISION_ROLES,
    ROW_KEYS,
    SMOLT_KINDS,
    SPAWNER_KINDS,
    kind_of,
)


class Need(IntEnum):
    """Each takes in those before it."""

    SPAWNERS = 1  # with their years and origin
    RUN = 2  # with the catch and ages; this alone can do without spawners
    RECRUITS = 3
    SMOLTS = 4
    PRECISION = 5  # the errors of the counts, and any indices


def needs_of_columns(roles: Sequence[str]) -> list[Need]:
    """For each column, the least that a question must need for that column to matter."""
    kinds = set(map(kind_of, roles))
    for_spawners = {*ROW_KEYS, *ORIGINS, "spawners"}
    if "spawners" not in kinds:
        for_spawners |= SPAWNER_KINDS
    if not kinds & {*SPAWNER_KINDS, "natural_spawners"}:  # they are the run less the catch
        for_spawners |= {"run", "natural_run", "sea_age_run", "catch", "catch_age"}

    def need_of(kind: str) -> Need:
        if kind in for_spawners:
            return Need.SPAWNERS
        if kind in PRECISION_ROLES:
            return Need.PRECISION
        if kind in (*SMOLT_KINDS, "smolt_survival"):
            return Need.SMOLTS
        return Need.RECRUITS if kind == "recruits" else Need.RUN

    return [need_of(kind_of(role)) for role in roles]
