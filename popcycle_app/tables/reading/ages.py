"""Ages as biologists write them: 4, European 1.2 or 12, and Gilbert-Rich 4_2 or 42."""

import re
from collections.abc import Collection, Iterable

from popcycle_app.tables.reading.roles import AGES


def age_written(words: str) -> str:
    """The one age that some words hold, as written."""
    ages = re.findall(r"(?<![0-9.])[0-9](?:\.?[0-9])?(?![0-9.])", words)
    return ages[0] if len(ages) == 1 else ""


def _pairs(written: Iterable[str]) -> dict[str, tuple[int, int]]:
    return {age: (int(age[0]), int(age[-1])) for age in written if len(age) > 1}


def _gilbert_rich(written: Iterable[str]) -> dict[str, int]:
    """The total age, and then the year of going to sea. Empty if any age cannot be one."""
    pairs = _pairs(written)
    fits = all(total >= max(to_sea, 2) and 0 < to_sea <= 4 for total, to_sea in pairs.values())
    return {age: total for age, (total, _) in pairs.items() if fits}


def _european(written: Iterable[str]) -> dict[str, int]:
    """Winters in fresh water, and then at sea. Empty if any age cannot be one."""
    pairs = _pairs(written)
    fits = all(max(winters) <= 6 and sum(winters) for winters in pairs.values())
    return {age: sum(winters) + 1 for age, winters in pairs.items() if fits}


def _has_mark(mark: str, texts: Iterable[str]) -> bool:
    return any(re.search(rf"\d[{mark}]\d", text) for text in texts)


def notation_is_in_doubt(written: Collection[str], texts: Collection[str]) -> bool:
    """Both readings fit, and the ages are not written as Gilbert-Rich ages usually are."""
    totals = _gilbert_rich(written)
    usual = not _has_mark(".,", texts) and max(totals.values(), default=0) >= 4
    return bool(totals and _european(written)) and not usual


def total_ages(written: Collection[str], texts: Collection[str]) -> dict[str, int]:
    """Years from spawning to return. The whole set shows which notation it is in.

    Where both fit, the `texts` that they came from decide: 4_2 is Gilbert-Rich, and 2.1 is
    European unless that would make the fish very old. Two figures that fit neither, or that
    stand alone, are not taken for an age.
    """
    gilbert_rich, european = _gilbert_rich(written), _european(written)
    if not (gilbert_rich or european):  # a code such as 99 may stand among ages such as 1.2
        european = _european(age for age in written if "." in age)
    found = gilbert_rich or european
    if gilbert_rich and european and not _has_mark("_", texts):
        has_point = _has_mark(".,", texts)
        too_old = max(european.values()) > 7 if has_point else max(gilbert_rich.values()) >= 4
        found = gilbert_rich if too_old else european
    run_together = [age for age in found if "." not in age]
    if len(run_together) == 1 or all(age[-1] == "0" for age in run_together):
        found = {age: total for age, total in found.items() if "." in age}
    totals = {age: int(age) for age in written if len(age) == 1}
    return {age: total for age, total in (totals | found).items() if total in AGES}
