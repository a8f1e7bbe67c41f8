"""How a table is to be read: the role of each column, and which stock is wanted."""

from dataclasses import dataclass

from popcycle_app.tables.reading.roles import SINGLE_ROLES, check_role, kind_of
from popcycle_app.tables.reading.sheet import Sheet

_BY_ORIGIN = ("natural_spawners", "hatchery_spawners")


@dataclass(frozen=True)
class Reading:
    sheet: Sheet
    roles: tuple[str, ...]  # one for each column
    stock: str = ""
    decimal: str = "auto"  # or "point" or "comma"
    missing_codes: tuple[float, ...] = ()
    run_is_wild: bool = False  # the user says so, whatever its heading says
    remarks: tuple[str, ...] = ()  # what was done to the file's cells as it was opened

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
        if role in SINGLE_ROLES:
            roles = ["ignore" if old == role else old for old in roles]
        roles[column] = role
        return roles
