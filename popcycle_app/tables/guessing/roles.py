"""The roles of a new table's columns.

Names propose roles, and each step below checks some of them against the numbers. One survivor is
used. Rivals that all survive keep their role, which makes a question when the table is read.
"""

import re

import numpy as np

from popcycle_app.tables.guessing.adults import guess_adults
from popcycle_app.tables.guessing.evidence import Columns, Evidence, mostly
from popcycle_app.tables.guessing.exports import roles_of_export
from popcycle_app.tables.guessing.identities import runs_from_identities, spawners_from_sums
from popcycle_app.tables.guessing.precision import guess_precision
from popcycle_app.tables.guessing.rivals import PLAIN_NAMES
from popcycle_app.tables.guessing.row_keys import find_row_keys, is_label, year_basis
from popcycle_app.tables.guessing.spawners import guess_spawners
from popcycle_app.tables.reading.exports import is_coordinated_assessments
from popcycle_app.tables.reading.names import NATURAL, WHEN_SMOLTS_LEFT, age_in
from popcycle_app.tables.reading.roles import (
    COUNT_KINDS,
    ROLES,
    SINGLE_ROLES,
    SMOLT_KINDS,
    SPAWNER_KINDS,
)
from popcycle_app.tables.reading.sheet import Sheet
from popcycle_app.tables.reading.words import HAULED, SPAWNERS, has_word, heading_words

_SURVIVAL = r"^(?!.*\b(index|se|sd|cv|ci|egg|fry|parr|freshwater)\b).*\b(sar|to adults?|survival)\b"


def guess_roles(sheet: Sheet) -> list[str]:
    evidence = Evidence(sheet)
    if sheet.a_and_p:
        return evidence.roles
    if is_coordinated_assessments(sheet.names):
        roles_of_export(evidence)
        guess_adults(evidence)
        return evidence.roles
    _refute_by_contents(evidence)
    _smolts_by_their_own_year(evidence)
    find_row_keys(evidence)
    spawners_from_sums(evidence)
    guess_spawners(evidence)
    runs_from_identities(evidence)
    _returns_of_a_monitored_river(evidence)
    guess_adults(evidence)
    _smolt_survival(evidence)
    _for_forecasts(evidence)
    _rivals(evidence)
    _hauled_adults(evidence)
    _only_count(evidence)
    _timing_and_origin(evidence)
    guess_precision(evidence)
    return evidence.roles


def _timing_and_origin(evidence: Evidence) -> None:
    years = " ".join(evidence.words[i] for i in evidence.columns_with("year"))
    if re.search(WHEN_SMOLTS_LEFT, years):
        by_row = [i for i in evidence.columns_with("smolts") if "brood" not in evidence.words[i]]
        evidence.give(by_row, "smolts_by_outmigration")
    if evidence.columns_with("smolts"):  # those already by brood need no ages
        evidence.give(evidence.columns_with("smolts_by_outmigration"), "ignore")
    runs = evidence.columns_with("run")
    if len(runs) == 1 and re.search(NATURAL, evidence.words[runs[0]]):
        evidence.give(runs, "natural_run")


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
    _spawners_of_one_age(evidence)


def _spawners_of_one_age(evidence: Evidence) -> None:
    """Where all fish return at one age, a heading may name it. One age is no age sample."""
    named = [
        i
        for i, words in enumerate(evidence.words)
        if evidence.roles[i] in ("spawners", "ignore") and age_in(words)
        if has_word(words, SPAWNERS) and "age" in words.split() and not evidence.is_derived(i)
    ]
    lone = evidence.columns_with("spawners_age") or named
    totals = [i for i in evidence.columns_with("spawners") if i not in lone]
    if len(lone) == 1 and not any((evidence.known(i) > 0).sum() > 2 for i in totals):
        evidence.give(totals, "ignore")
        evidence.give(lone, "spawners")


def _smolt_survival(evidence: Evidence) -> None:
    """Where nothing else gives adults, survival turns smolts into them and is no covariate."""
    named = [
        i
        for i in evidence.columns_with("power", "ignore", "smolts")
        if re.search(_SURVIVAL, evidence.words[i]) and len(evidence.known(i))
    ]
    adults = evidence.columns_with("recruits", "recruits_age", "age", "run_age", "unsure")
    if set(evidence.columns_with(*SMOLT_KINDS)) - set(named) and not adults:
        evidence.give(named, "smolt_survival")


def possible_counts(evidence: Evidence) -> Columns:
    """The unused columns that could hold fish, by their numbers and their names."""
    counts = [
        i
        for i in evidence.columns_with("ignore")
        if evidence.could_count_fish(i) and not evidence.is_derived(i)
    ]
    return [i for i in counts if not is_label(evidence, i)]


def _smolts_by_their_own_year(evidence: Evidence) -> None:
    """A remark in brackets is otherwise passed over."""
    for i in evidence.columns_with("smolts"):
        if re.search(WHEN_SMOLTS_LEFT, heading_words(evidence.sheet.names[i])):
            evidence.roles[i] = "smolts_by_outmigration"


def _returns_of_a_monitored_river(evidence: Evidence) -> None:
    """Beside smolts or hauled adults that are listed by their own year, so are the returns."""
    words = evidence.words
    by_year = evidence.columns_with("smolts_by_outmigration") or any(
        has_word(each, HAULED) for each in words
    )
    if by_year and year_basis(evidence) != "brood":
        evidence.give(
            [i for i in evidence.columns_with("return") if "brood" not in words[i]], "run"
        )


def _hauled_adults(evidence: Evidence) -> None:
    """Above a dam, they are often the only count of the parents, and may be the same each year."""
    hauled = [
        i
        for i in evidence.columns_with("ignore")
        if has_word(evidence.words[i], HAULED) and (evidence.known(i) > 1).any()
        if evidence.sheet.named_roles[i] == "ignore" and not evidence.is_derived(i)
    ]
    has_parents = evidence.columns_with(*SPAWNER_KINDS, "natural_spawners")
    if len(hauled) == 1 and not has_parents and not evidence.columns_with("recruits_age"):
        evidence.give(hauled, "spawners")


def _only_count(evidence: Evidence) -> None:
    """The one count besides recruits and smolts, or the sum of the rest, may be the spawners."""
    if set(evidence.columns_with(*COUNT_KINDS, "unsure")) <= set(
        evidence.columns_with("recruits", "recruits_age")
    ):
        counts = possible_counts(evidence)
        counts = [i for i, parts in evidence.sums if {i, *parts} == set(counts)] or counts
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
