"""The columns that only a state-space fit reads: CVs, standard errors, indices and fish aged."""

import re

from popcycle_app.tables.guessing.evidence import Evidence
from popcycle_app.tables.reading.roles import INDICES, SPAWNER_KINDS
from popcycle_app.tables.reading.terms import STANDARD_ERROR, is_known_term
from popcycle_app.tables.reading.units import without_unit
from popcycle_app.tables.reading.words import heading_words


def _words(name: str) -> list[str]:
    words = re.sub(rf"\b({STANDARD_ERROR})\b", "se", heading_words(without_unit(name)))
    return [word for word in words.split() if word != "pct"]


def guess_precision(evidence: Evidence) -> None:
    """They are of use only beside ages by return year."""
    has_ages = evidence.columns_with("age", "run_age", "spawners_age")
    if not (has_ages and evidence.columns_with(*SPAWNER_KINDS)):
        return
    names = evidence.sheet.names

    def unused() -> list[int]:
        numeric = (k for k in evidence.columns_with("ignore") if len(evidence.known(k)))
        return [k for k in numeric if not evidence.is_text(k)]

    indices = [k for k in unused() if is_known_term(names[k], INDICES[0])]
    indices.sort(key=lambda k: heading_words(names[k]))  # so that index 1 is the first
    for k, role in zip(filter(evidence.could_count_fish, indices), INDICES, strict=False):
        evidence.roles[k] = role
    aged = [k for k in unused() if is_known_term(names[k], "fish_aged")]
    evidence.give(aged if len(aged) == 1 else [], "fish_aged")

    def is_error_of(k: int, counts: list[int], role: str, error: str) -> bool:
        """It is named after its count, or stands just after it and names nothing else."""
        words, of_count = _words(names[k]), _words(names[counts[0]])
        if error not in words:
            return False
        words.remove(error)
        if words == of_count or (k == counts[0] + 1 and {*words} <= {*of_count}):
            return True
        return role not in INDICES and is_known_term(names[k], f"{role}_{error}")

    for role in ("spawners", "catch", *INDICES):
        for error in ("cv", "se") if len(counts := evidence.columns_with(role)) == 1 else ():
            found = [k for k in unused() if is_error_of(k, counts, role, error)]
            evidence.give(found if len(found) == 1 else [], f"{role}_{error}")
