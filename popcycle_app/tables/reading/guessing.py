"""The roles of a new table's columns.

Names propose roles, and each step below checks some of them against the numbers. One survivor is
used. Rivals that all survive keep their role, which makes a question when the table is read.
"""

import re

import numpy as np

from popcycle_app.tables.reading.evidence import Columns, Evidence, mostly
from popcycle_app.tables.reading.guess_adults import guess_adults
from popcycle_app.tables.reading.guess_spawners import guess_spawners
from popcycle_app.tables.reading.names import age_in
from popcycle_app.tables.reading.rivals import PLAIN_NAMES
from popcycle_app.tables.reading.roles import COUNT_KINDS, ROLES, SINGLE_ROLES
from popcycle_app.tables.reading.row_keys import find_row_keys, is_label
from popcycle_app.tables.reading.sheet import Sheet

_SURVIVAL = r"^(?!.*\b(index|se|sd|cv|ci|egg|fry|parr|freshwater)\b).*(\bsar\b|to adult|survival)"


def guess_roles(sheet: Sheet) -> list[str]:
    evidence = Evidence(sheet)
    if not sheet.a_and_p:
        _refute_by_contents(evidence)
        find_row_keys(evidence)
        guess_spawners(evidence)
        guess_adults(evidence)
        _smolt_survival(evidence)
        _for_forecasts(evidence)
        _rivals(evidence)
        _only_count(evidence)
    return evidence.roles


def _refute_by_contents(evidence: Evidence) -> None:
    for i, role in enumerate(evidence.roles):
        if role in ("ignore", "year", "use"):
            continue
        known = evidence.known(i)
        if role == "stock":  # Ricker's own word for spawners
            if (
                not evidence.columns_with("spawners")
                and len(np.unique(known)) > len(evidence.sheet.rows) / 2
            ):
                evidence.roles[i] = "spawners"
        elif evidence.is_text(i) or (not len(known) and not role[-1].isdigit()):  # Run: Fall
            evidence.roles[i] = "ignore"
        elif role == "power" and (known < 0).any():
            evidence.roles[i] = "exponential"
        elif role == "catch" and 0 < known.max() <= 1 and (known % 1).any():
            evidence.roles[i] = "harvest_rate"
        elif role == "harvest_rate" and known.max() > 100 and evidence.words[i] == "u":
            evidence.roles[i] = "ignore"
        elif role == "return" and mostly(
            evidence.ratio([i], evidence.columns_with("recruits")[:1]) < 0.001, 0.9
        ):
            evidence.roles[i] = "ignore"  # a rate, or the share of a brood that has returned
    if len(lone := evidence.columns_with("recruits_age")) == 1 and not evidence.columns_with(
        "recruits"
    ):  # Recruits 3+
        evidence.give(lone, "recruits")


def _smolt_survival(evidence: Evidence) -> None:
    """Where nothing else gives adults, survival turns smolts into them and is no covariate."""
    named = [
        i
        for i in evidence.columns_with("power", "ignore", "smolts")
        if re.search(_SURVIVAL, evidence.words[i]) and len(evidence.known(i))
    ]
    adults = evidence.columns_with("recruits", "recruits_age", "age", "run_age", "unsure")
    if set(evidence.columns_with("smolts")) - set(named) and not adults:
        evidence.give(named, "smolt_survival")


def possible_counts(evidence: Evidence) -> Columns:
    """The unused columns that could hold fish, by their numbers and their names."""
    counts = [
        i
        for i in evidence.columns_with("ignore")
        if evidence.could_count_fish(i) and not evidence.is_derived(i)
    ]
    return [i for i in counts if not is_label(evidence, i)]


def _only_count(evidence: Evidence) -> None:
    """The one count besides any recruits, if its name says nothing, is of the spawners."""
    if set(evidence.columns_with(*COUNT_KINDS, "smolts", "unsure")) <= set(
        evidence.columns_with("recruits", "recruits_age")
    ):
        counts = possible_counts(evidence)
        unnamed = len(counts) == 1 and evidence.sheet.named_roles[counts[0]] == "ignore"
        evidence.give(counts if unnamed else [], "spawners")


def _for_forecasts(evidence: Evidence) -> None:
    """In a table of the run, unused columns may be releases or the forecasts that were made."""
    if evidence.columns_with("run_age") and not evidence.columns_with("spawners"):
        evidence.give(
            [i for i in evidence.columns_with("recruits") if evidence.words[i] == "wild return"],
            "wild_return",
        )
    unused = [
        i
        for i in evidence.columns_with("ignore")
        if evidence.could_count_fish(i) and "error" not in evidence.words[i]
    ]
    for pattern, role, wanted in (
        (r"\b(actual|observed)\b", "run", not evidence.columns_with(*COUNT_KINDS)),
        (r"\b(forecasts?|predicted|preseason)\b", "forecast", None),
        (r"\breleases?\b|\breleased\b", "releases", None),
    ):
        if evidence.columns_with("run", "run_age") if wanted is None else wanted:
            found = [i for i in unused if re.search(pattern, evidence.words[i])]
            whole = [i for i in found if not age_in(evidence.sheet.names[i])]
            evidence.give(whole if len(whole) == 1 else [], role)
            for i in found if role == "forecast" or (role == "run" and not whole) else ():
                if (aged := f"{role}_age_{age_in(evidence.sheet.names[i])}") in ROLES:
                    evidence.roles[i] = aged


def _rivals(evidence: Evidence) -> None:
    for role in SINGLE_ROLES:
        rivals = evidence.columns_with(role)
        if len(rivals) < 2 or role == "spawners":
            continue
        plain = [
            i for name in PLAIN_NAMES.get(role, ()) for i in rivals if evidence.words[i] == name
        ]
        needed = role == "recruits" or not evidence.columns_with("recruits", "recruits_age")
        unused_smolts = role == "smolts" and not evidence.columns_with("smolt_survival")
        if plain or unused_smolts or not needed:  # a column that is not needed is worth no question
            evidence.give(rivals, "ignore")
            evidence.give(plain[:1], role)
