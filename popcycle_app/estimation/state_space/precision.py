"""Each count's CV: from the table, or else as the user assumes it."""

import numpy as np

from popcycle_app.common.cautions import Caution, ChoiceNeededError, Remedy
from popcycle_app.common.errors import ColumnRole, InputError, Setting
from popcycle_app.common.numbers import brief
from popcycle_app.common.views import Array, Flags
from popcycle_app.tables.counts.counts import Counts

SPAWNER_CV, CATCH_CV = "benchmarks.spawner_cv_pct", "fit.catch_cv_pct"  # settings
LEAST_CV, _MOST_CV, _TOO_EXACT = 0.01, 2, 0.001
_OF_NO_CATCH = 0.1  # which hardly matters


def given_cvs(counts: Counts, role: str, values: Array) -> Array:
    """NaN where the table gives neither a CV nor a standard error."""
    blank, what = np.full(len(values), np.nan), role.replace("_", " ")
    of_errors = counts.by_role.get(f"{role}_se", blank) / np.where(values > 0, values, np.nan)
    if (above_0 := of_errors[of_errors > 0]).size and np.median(above_0) < _TOO_EXACT:
        raise InputError(
            f"the standard errors of the {what} are under a thousandth of the counts. If they are "
            "CVs, or of logarithms, give that column the role of a CV",
            advice=[ColumnRole(f"{role}_cv")],
        )
    cvs = counts.by_role.get(f"{role}_cv", blank)
    cvs = np.where(values > 0, np.where(np.isnan(cvs), of_errors, cvs), np.nan)
    if (over := cvs > _MOST_CV).any():
        raise InputError(
            f"{counts.row_of(int(over.argmax()))}: the CV of the {what} is read as "
            f"{cvs[over][0]:,.0%}, and it may be at most {_MOST_CV:.0%}. Check the column's unit, "
            "and that its cells are all written one way"
        )
    return cvs


def cvs_in_words(role: str, cvs: Array) -> list[str]:
    """So that a wrong unit shows."""
    if not (known := cvs[np.isfinite(cvs)]).size:
        return []
    ends = dict.fromkeys(brief(round(100 * end, 1)) for end in (known.min(), known.max()))
    raised = f", and is raised to {LEAST_CV:.0%} where it is less" * bool(known.min() < LEAST_CV)
    return [f"The table's CV of the {role.replace('_', ' ')} is {' to '.join(ends)}%{raised}."]


def _when(counts: Counts, lacking: Flags, counted: Flags) -> str:
    if (lacking == counted).all():
        return ""
    return f" in {counts.listed(lacking)}" if lacking.sum() < 9 else f" in {lacking.sum()} years"


def with_assumed_cv(
    counts: Counts, role: str, values: Array, cvs: Array, assumed_pct: float
) -> tuple[Array, list[Caution]]:
    if not (lacking := (values > 0) & np.isnan(cvs)).any():
        return np.nan_to_num(cvs, nan=_OF_NO_CATCH), []
    key = SPAWNER_CV if role == "spawners" else CATCH_CV
    lacks = f"the table gives no CV for the {role}{_when(counts, lacking, values > 0)}"
    if not assumed_pct:
        raise ChoiceNeededError(
            f"{lacks}, and the state-space fit needs one. Choose or type a CV. If a column holds "
            "it, or a standard error, give that column its role",
            [Remedy(f"Assume {pct}%", {key: pct}) for pct in (5, 15, 30, 50)],
            advice=[Setting(key, 15), ColumnRole(f"{role}_cv"), ColumnRole(f"{role}_se")],
        )
    if assumed_pct < 100 * LEAST_CV:
        raise InputError("must be at least 1 here. It is a percentage, so a CV of 0.3 is 30", key)
    said = Caution(f"A CV of {brief(assumed_pct)}% is assumed, because {lacks}.")
    return np.nan_to_num(cvs, nan=assumed_pct / 100), [said]
