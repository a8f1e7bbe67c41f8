"""Settling the columns whose names alone do not say what they are."""

import numpy as np

from popcycle_app.data.roles import SINGLE_ROLES, words_of
from popcycle_app.data.sheet import Sheet

_PLAIN_NAMES = {
    "spawners": ("spawners",),
    "recruits": ("recruits",),
    "smolts": ("smolts",),
    "year": ("brood year", "by", "year"),
    "catch": ("total catch", "total harvest"),
    "run": ("total run",),
    "stock": ("stock",),
}


def guess_roles(sheet: Sheet) -> list[str]:
    """Columns that compete for a role all keep it, unless one has the role's own name."""
    roles, words = list(sheet.named_roles), [words_of(name) for name in sheet.names]
    decimal = sheet.decimal or "."

    def having(*wanted: str) -> list[int]:
        return [i for i, role in enumerate(roles) if role.rstrip("0123456789") in wanted]

    def total(columns: list[int]) -> np.ndarray[tuple[int], np.dtype[np.float64]]:
        return np.nansum([sheet.numbers(i, decimal) for i in columns], axis=0)  # type: ignore[no-any-return]

    for i in having("stock"):  # Ricker's own word for spawners
        numbers = sheet.numbers(i, decimal)
        if (
            not having("spawners")
            and len(np.unique(numbers[np.isfinite(numbers)])) > len(numbers) / 2
        ):
            roles[i] = "spawners"
    if not having("year"):
        for i in having("ignore")[:2]:
            numbers = sheet.numbers(i, decimal)
            if np.mean((numbers >= 1850) & (numbers <= 2100)) > 0.6 and not having("year"):
                roles[i] = "year"
    years = " ".join(words[i] for i in having("year"))
    by_brood = "brood" in years or years in ("by", "b y", "byr")
    by_return = any(word in years for word in ("return", "run", "calendar", "cy", "ry"))

    for i in having("return"):
        is_run = not by_brood and (by_return or bool(having("age_", "aged_")))
        if having("spawners") and having("catch"):
            returns, same_year = (
                sheet.numbers(i, decimal),
                total(having("spawners")[:1] + having("catch")),
            )
            is_run |= bool(np.mean(np.abs(returns - same_year) <= 0.01 * same_year) > 0.6)
        roles[i] = "run" if is_run else "ignore" if having("recruits") else "recruits"

    if aged := having("aged_"):
        sums = total(aged)
        typical = float(np.median(sums[sums > 0])) if (sums > 0).any() else 1.0
        if abs(typical - 1) < 0.05 or abs(typical - 100) < 1 or having("run", "catch", "mixed_"):
            kind = "age"
        elif by_brood or having("recruits"):
            kind = "recruits_age"
        elif by_return and having("spawners"):
            counted = total(having("spawners")[:1])
            kind = "run_age" if np.mean((sums >= 0.99 * counted)[sums > 0]) > 0.9 else "age"
        else:
            kind = ""
        for i in aged:
            roles[i] = f"{kind}_{roles[i][-1]}" if kind else "unsure"

    for role in SINGLE_ROLES:
        rivals = having(role)
        plain = [i for name in _PLAIN_NAMES.get(role, ()) for i in rivals if words[i] == name]
        if plain and len(rivals) > 1:
            roles = ["ignore" if i in rivals and i != plain[0] else r for i, r in enumerate(roles)]
    return roles
