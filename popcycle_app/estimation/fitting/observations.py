"""What goes into a fit: the broods, the numbers they must predict, and what was left out."""

from dataclasses import dataclass

import numpy as np

from popcycle_app.common.errors import InputError, quoted
from popcycle_app.common.views import Array, Flags
from popcycle_app.estimation.reconstruction.broods import Broods
from popcycle_app.tables.reading.reading import Counted

OLDEST_SPAWNERS = 5  # their age, in a fit to escapement


@dataclass(frozen=True)
class Selection:
    """Which years and covariates a fit takes."""

    first_year: int = 0
    last_year: int = 0  # 0 is the last that there is
    excluded: tuple[int, ...] = ()
    use_estimated: bool = False  # broods that have not returned at every age
    covariates: tuple[str, ...] = ()


@dataclass(frozen=True)
class Observations:
    years: Array  # of the observations: brood years, or return years
    observed: Array
    broods: Flags  # which of the table's years are broods in the fit
    spawners: Array
    covariates: Array  # [brood, covariate]: ln M, or F
    center: Array  # the covariates of an average year
    covariate_names: list[tuple[str, str]]  # column, role
    spread: Array | None = None  # [observation, brood], if broods return over several years
    left_out: tuple[tuple[int, str], ...] = ()  # year, why
    counted: Counted = "before_harvest"
    correlated: bool = False  # errors are AR(1), not independent

    @property
    def target(self) -> str:
        return "recruits" if self.spread is None else "escapement"


def _covariates(broods: Broods, selection: Selection) -> tuple[list[tuple[str, str]], Array]:
    names, columns = [], [np.zeros((len(broods.years), 0))]
    for name in dict.fromkeys(selection.covariates):
        if name not in broods.counts.covariates:
            raise InputError(
                f"include {quoted(name)}, which does not have the role of a covariate",
                "fit.covariates",
            )
        role, values = broods.counts.covariates[name]
        if role == "power" and (values <= 0).any():
            raise InputError(
                f"{broods.counts.row_of(int((values <= 0).argmax()))}: {quoted(name)} must be "
                "above 0 for M^c; give it the role exp(dF) instead"
            )
        names.append((name, role))
        columns.append((np.log(values) if role == "power" else values)[:, None])
    return names, np.hstack(columns)


def _chosen(
    broods: Broods, selection: Selection, faults: list[tuple[Flags, str]]
) -> tuple[Flags, tuple[tuple[int, str], ...]]:
    years, first, last = broods.years, selection.first_year, selection.last_year
    keep = (years >= first) & (years <= (last or np.inf))
    left_out = []
    for fault, reason in [
        (broods.counts.flagged, "flagged in the table"),
        *faults,
        (np.isin(years, selection.excluded), "left out by you"),
    ]:
        left_out += [(int(year), reason) for year in years[keep & fault]]
        keep &= ~fault
    return keep, tuple(sorted(left_out))


def _mean(rows: Array) -> Array:
    return np.asarray(rows.sum(axis=0) / max(len(rows), 1))


def _enough(found: Observations, what: str) -> Observations:
    needed = 4 + len(found.covariate_names)
    if len(found.years) < needed:
        why = f" ({found.left_out[0][0]}: {found.left_out[0][1]})" if found.left_out else ""
        raise InputError(
            f"there are too few {what}: {len(found.years)} can be used, and a fit needs at least "
            f"{needed}{why}"
        )
    if np.ptp(found.spawners) == 0:
        raise InputError("every brood has the same spawners, so no curve can be fitted")
    sizes = np.maximum(np.abs(found.covariates).max(axis=0), 1e-100)
    design = np.column_stack([np.ones(len(found.spawners)), found.covariates / sizes])
    if np.linalg.matrix_rank(design, rtol=1e-7) < design.shape[1]:
        raise InputError(
            "include one that is constant, or that repeats another, over these years",
            "fit.covariates",
        )
    return found


def recruit_observations(broods: Broods, selection: Selection) -> Observations:
    names, covariates = _covariates(broods, selection)
    spawners, recruits = broods.spawners, broods.recruits
    keep, left_out = _chosen(broods, selection, [
        (np.isnan(spawners), "no spawner count"),
        (~np.isfinite(recruits), "recruits are missing or incomplete"),
        ((spawners == 0) | (recruits == 0), "a count of 0 has no logarithm"),
        (recruits < 0, "its recruits come out below 0, so a count must be wrong"),
        (broods.estimated & (not selection.use_estimated), "an incomplete brood"),
        (np.asarray(np.isnan(covariates).any(axis=1)), "no covariate"),
    ])  # fmt: skip
    found = Observations(
        broods.years[keep], recruits[keep], keep, spawners[keep], covariates[keep],
        _mean(covariates[keep]), names, None, left_out, broods.counted,
    )  # fmt: skip
    return _enough(found, "broods")


def escapement_observations(broods: Broods, selection: Selection) -> Observations:
    cohorts, count = broods.cohorts, len(broods.years)
    if cohorts is None:
        raise InputError(
            "can be escapement only with an A & P sheet, or ages and fishing rates by age in place "
            "of recruits",
            "fit.target",
        )
    names, covariates = _covariates(broods, selection)
    # A brood with no survivors has no shares of its own, and adds nothing to any year.
    escaping = np.where((broods.recruits == 0)[:, None], 0.0, cohorts.escaping)
    usable = np.isfinite(np.column_stack([broods.spawners, escaping, covariates])).all(axis=1)
    usable &= ~broods.counts.flagged
    spread, whole = np.zeros((count, count)), np.arange(count) >= OLDEST_SPAWNERS
    for age in range(cohorts.youngest, OLDEST_SPAWNERS + 1):
        brood = np.arange(max(count - age, 0))
        spread[brood + age, brood] = np.where(usable[brood], escaping[brood, age - 2], 0.0)
        whole[brood + age] &= usable[brood]
    keep, left_out = _chosen(broods, selection, [
        (~whole, "not all of its parent broods are known"),
        (~(cohorts.escapement > 0), "no natural-origin escapement"),
        (~(spread @ np.nan_to_num(broods.spawners) > 0), "its parent broods had no spawners"),
    ])  # fmt: skip
    used = np.asarray(spread[keep].any(axis=0))
    # As in DM, an average year is taken from the first parent brood to the last return year.
    period = (
        (used.cumsum() > 0) & (keep[::-1].cumsum()[::-1] > 0) & np.isfinite(covariates).all(axis=1)
    )
    found = Observations(
        broods.years[keep], cohorts.escapement[keep], used, broods.spawners[used], covariates[used],
        _mean(covariates[period]), names, spread[np.ix_(keep, used)], left_out,
    )  # fmt: skip
    return _enough(found, "return years")
