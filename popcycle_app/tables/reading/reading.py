"""How a table is to be read. It is saved with the table, and counts are made from it alone."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from popcycle_app.tables.reading.roles import ORIGINS, SINGLE_ROLES, check_role, kind_of
from popcycle_app.tables.reading.sheet import Sheet
from popcycle_app.tables.reading.units import units_for
from popcycle_app.tables.reading.words import HATCHERY, NATURAL, has_word

Counted = Literal["before_harvest", "after_harvest", "juveniles"]  # what the recruits are
_BY_ORIGIN = ("natural_spawners", "hatchery_spawners")
_ONE_OR_THE_OTHER = (("run", "natural_run"), ("smolts", "smolts_by_outmigration"))


def claim(part: str, *about: object) -> str:
    """Names one part of a reading, such as a column's role, so that its acceptance can be saved."""
    return " | ".join([part, *map(str, about)])


@dataclass(frozen=True)
class Reading:
    sheet: Sheet
    roles: tuple[str, ...]  # one for each column; a role also gives the column's timing
    units: tuple[str, ...]  # one for each column, or empty where it has none yet
    stock: str = ""
    adds_rows: bool = False  # a year may have several rows, whose counts are added up
    smolt_age_pct: tuple[float, ...] = ()  # by years from spawning to outmigration, from 1
    decimal: str = "auto"  # or "point" or "comma"
    missing_codes: tuple[float, ...] = ()
    nines_are_missing: bool = True  # where a number such as 9999 recurs
    run_is_wild: bool = False  # the user says so, whatever its heading says
    run_has_hatchery_fish: bool = False  # likewise
    recruits_are: Counted | None = None  # likewise
    sheets: tuple[str, ...] = ()  # of a workbook that has several; all but the first are joined
    remarks: tuple[str, ...] = ()  # what was done to the file's cells as it was opened
    assumed_on_opening: tuple[str, ...] = ()
    accepted: tuple[str, ...] = ()  # the claims that the user has made or agreed to

    @property
    def kinds(self) -> set[str]:
        return set(map(kind_of, self.roles))

    def roles_with(self, column: int, role: str) -> list[str]:
        """Gives a column its role, taking it from any rival. One answer settles all unsure ages."""
        roles, kind = list(self.roles), check_role(role).rpartition("_")[0]
        if roles[column] == "unsure" and kind in ("age", "recruits_age", "run_age"):
            roles = [
                f"{kind}_{name[-1]}" if old == "unsure" and name[-1].isdigit() else old
                for old, name in zip(roles, self.sheet.named_roles, strict=True)
            ]
        if role == "spawners" and roles[column] != role:  # the parts were parts of another total
            roles = ["ignore" if old in _BY_ORIGIN else old for old in roles]
        if role == "spawners_part":
            roles = [role if old == "spawners" else old for old in roles]
        if role == "spawners":
            roles = ["ignore" if old == "spawners_part" else old for old in roles]
        for rivals in _ONE_OR_THE_OTHER:
            if role in rivals:
                roles = ["ignore" if old in rivals else old for old in roles]
        if role in SINGLE_ROLES:
            roles = ["ignore" if old == role else old for old in roles]
        roles[column] = role
        return roles

    # These give the changes to a study's settings that record a choice of the user's.

    def accepting(self, claims: Iterable[str]) -> dict[str, Any]:
        return {"table.accepted": list(dict.fromkeys([*self.accepted, *claims]))}

    def choosing_role(self, column: int, role: str) -> dict[str, Any]:
        return self.choosing_roles(self.roles_with(column, role), column)

    def choosing_roles(self, roles: Sequence[str], *chosen: int) -> dict[str, Any]:
        """A rate, or a count of one origin, that merely lost its role is still asked about."""
        claims = [
            claim("role", name, new)
            for k, (name, old, new) in enumerate(
                zip(self.sheet.names, self.roles, roles, strict=True)
            )
            if k in chosen
            or (new != old and not (new == "ignore" and _may_add_to_its_rival(name, old)))
        ]
        units = [
            unit if unit in units_for(role) else ""
            for unit, role in zip(self.units, roles, strict=True)
        ]
        return {"table.roles": list(roles), "table.units": units, **self.accepting(claims)}

    def choosing_units(self, chosen: Mapping[int, str]) -> dict[str, Any]:
        units = [chosen.get(k, unit) for k, unit in enumerate(self.units)]
        claims = (claim("unit", self.sheet.names[k], unit) for k, unit in chosen.items())
        return {"table.units": units, **self.accepting(claims)}


def _may_add_to_its_rival(name: str, role: str) -> bool:
    return role in (*ORIGINS, "harvest_rate") or (
        role == "spawners" and has_word(name, HATCHERY | NATURAL)
    )
