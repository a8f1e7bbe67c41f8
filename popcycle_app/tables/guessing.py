"""The roles of a new table's columns.

Names propose roles, and each step below checks some of them against the numbers. One survivor is
used. Rivals that all survive keep their role, which makes a question when the table is read.
"""

import re

import numpy as np

from popcycle_app.tables.evidence import Columns, Evidence, mostly
from popcycle_app.tables.frame import find_frame, is_label
from popcycle_app.tables.guess_adults import guess_adults
from popcycle_app.tables.guess_spawners import guess_spawners
from popcycle_app.tables.names import age_in
from popcycle_app.tables.rivals import PLAIN_NAMES
from popcycle_app.tables.roles import COUNT_KINDS, ROLES, SINGLE_ROLES
from popcycle_app.tables.sheet import Sheet

_SURVIVAL = r"^(?!.*\b(index|se|sd|cv|ci|egg|fry|parr|freshwater)\b).*(\bsar\b|to adult|survival)"


def guess_roles(sheet: Sheet) -> list[str]:
    t = Evidence(sheet)
    if not sheet.a_and_p:
        _refute_by_contents(t)
        find_frame(t)
        guess_spawners(t)
        guess_adults(t)
        _smolt_survival(t)
        _for_forecasts(t)
        _rivals(t)
        _only_count(t)
    return t.roles


def _refute_by_contents(t: Evidence) -> None:
    for i, role in enumerate(t.roles):
        if role in ("ignore", "year", "use"):
            continue
        known = t.known(i)
        if role == "stock":  # Ricker's own word for spawners
            if not t.having("spawners") and len(np.unique(known)) > len(t.sheet.rows) / 2:
                t.roles[i] = "spawners"
        elif t.is_text(i) or (not len(known) and not role[-1].isdigit()):  # Run: Fall
            t.roles[i] = "ignore"
        elif role == "power" and (known < 0).any():
            t.roles[i] = "exponential"
        elif role == "catch" and 0 < known.max() <= 1 and (known % 1).any():
            t.roles[i] = "harvest_rate"
        elif role == "harvest_rate" and known.max() > 100 and t.words[i] == "u":
            t.roles[i] = "ignore"
        elif role == "return" and mostly(t.ratio([i], t.having("recruits")[:1]) < 0.001, 0.9):
            t.roles[i] = "ignore"  # a rate, or the share of a brood that has returned
    if len(lone := t.having("recruits_age")) == 1 and not t.having("recruits"):  # Recruits 3+
        t.give(lone, "recruits")


def _smolt_survival(t: Evidence) -> None:
    """Where nothing else gives adults, survival turns smolts into them and is no covariate."""
    named = [
        i
        for i in t.having("power", "ignore", "smolts")
        if re.search(_SURVIVAL, t.words[i]) and len(t.known(i))
    ]
    adults = t.having("recruits", "recruits_age", "age", "run_age", "unsure")
    if set(t.having("smolts")) - set(named) and not adults:
        t.give(named, "smolt_survival")


def possible_counts(t: Evidence) -> Columns:
    """The unused columns that could hold fish, by their numbers and their names."""
    counts = [i for i in t.having("ignore") if t.could_count_fish(i) and not t.is_derived(i)]
    return [i for i in counts if not is_label(t, i)]


def _only_count(t: Evidence) -> None:
    """The one count besides any recruits, if its name says nothing, is of the spawners."""
    if set(t.having(*COUNT_KINDS, "smolts", "unsure")) <= set(t.having("recruits", "recruits_age")):
        counts = possible_counts(t)
        unnamed = len(counts) == 1 and t.sheet.named_roles[counts[0]] == "ignore"
        t.give(counts if unnamed else [], "spawners")


def _for_forecasts(t: Evidence) -> None:
    """In a table of the run, unused columns may be releases or the forecasts that were made."""
    if t.having("run_age") and not t.having("spawners"):
        t.give([i for i in t.having("recruits") if t.words[i] == "wild return"], "wild_return")
    unused = [i for i in t.having("ignore") if t.could_count_fish(i) and "error" not in t.words[i]]
    for pattern, role, wanted in (
        (r"\b(actual|observed)\b", "run", not t.having(*COUNT_KINDS)),
        (r"\b(forecasts?|predicted|preseason)\b", "forecast", None),
        (r"\breleases?\b|\breleased\b", "releases", None),
    ):
        if t.having("run", "run_age") if wanted is None else wanted:
            found = [i for i in unused if re.search(pattern, t.words[i])]
            whole = [i for i in found if not age_in(t.sheet.names[i])]
            t.give(whole if len(whole) == 1 else [], role)
            for i in found if role == "forecast" or (role == "run" and not whole) else ():
                if (aged := f"{role}_age_{age_in(t.sheet.names[i])}") in ROLES:
                    t.roles[i] = aged


def _rivals(t: Evidence) -> None:
    for role in SINGLE_ROLES:
        rivals = t.having(role)
        if len(rivals) < 2 or role == "spawners":
            continue
        plain = [i for name in PLAIN_NAMES.get(role, ()) for i in rivals if t.words[i] == name]
        needed = role == "recruits" or not t.having("recruits", "recruits_age")
        unused_smolts = role == "smolts" and not t.having("smolt_survival")
        if plain or unused_smolts or not needed:  # a column that is not needed is worth no question
            t.give(rivals, "ignore")
            t.give(plain[:1], role)
