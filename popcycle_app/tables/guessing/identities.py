"""Roles that follow from exact identities among the numbers, which outrank what headings hint."""

import re

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.tables.guessing.evidence import Evidence, mostly
from popcycle_app.tables.guessing.rivals import sum_of_the_others
from popcycle_app.tables.guessing.row_keys import year_basis
from popcycle_app.tables.reading.words import HATCHERY, NATURAL, has_word

_LEFT_OVER = r"\b(yield|surplus|production|diff|difference)\b"  # recruits less spawners


def spawners_from_sums(evidence: Evidence) -> None:
    """What is left of a run after its catch is the spawners, whatever it is called."""
    for whole, parts in evidence.sums:  # spawners with catch are not spawners
        if {evidence.roles[i] for i in parts} == {"spawners", "catch"}:
            evidence.give([whole] if evidence.roles[whole] == "spawners" else [], "ignore")
    rivals = evidence.columns_with("spawners")
    if len(rivals) == 1 or evidence.columns_with("spawners_age", "sea_age"):
        return
    left = {
        others[0]
        for whole, parts in evidence.sums
        if evidence.roles[whole] in ("run", "return")
        and len(others := [i for i in parts if evidence.roles[i] != "catch"]) == 1
        and evidence.roles[others[0]] == ("spawners" if rivals else "ignore")
    }
    by_origin = any(has_word(evidence.words[i], HATCHERY | NATURAL) for i in rivals)
    if len(left) == 1 and not by_origin and not sum_of_the_others(evidence, rivals):
        evidence.give(rivals, "ignore")
        evidence.give([*left], "spawners")


def runs_from_identities(evidence: Evidence) -> None:
    """Adults that follow exactly from their own row's spawners are that year's run."""
    for i in evidence.columns_with("return", "rec", "recruits"):
        is_sum = evidence.roles[i] == "return" and year_basis(evidence) != "brood"
        if (is_sum and holds_the_spawners(evidence, i)) or leaves_the_spawners(evidence, i):
            evidence.roles[i] = "run"


def holds_the_spawners(evidence: Evidence, column: int) -> bool:
    """It is its row's spawners plus other fish."""
    spawners = {*evidence.columns_with("spawners", "natural_spawners")}
    return any(
        whole == column
        and spawners.intersection(parts)
        and not any(re.search(_LEFT_OVER, evidence.words[i]) for i in parts)
        for whole, parts in evidence.sums
    )


def leaves_the_spawners(evidence: Evidence, column: int) -> bool:
    """Less its row's harvest rate, it is that row's spawners, or the natural-origin ones."""
    spawners = [evidence.numbers(i) for i in evidence.columns_with("spawners", "natural_spawners")]
    if not spawners:
        return False
    spawners += [spawners[0] * _fraction(evidence, i) for i in evidence.columns_with("wild_share")]
    for i in evidence.columns_with("hatchery_share"):
        spawners.append(spawners[0] * (1 - _fraction(evidence, i)))
    for i in evidence.columns_with("harvest_rate"):
        left = evidence.numbers(column) * (1 - _fraction(evidence, i))
        for fish in spawners:
            both = (left > 0) & (fish > 0)
            if both.sum() >= 3 and mostly(np.abs(left - fish)[both] <= 1 + 0.02 * fish[both], 0.8):
                return True
    return False


def _fraction(evidence: Evidence, column: int) -> Array:
    return evidence.numbers(column) / (100 if (evidence.known(column) > 1).any() else 1)
