"""What goes into a fit: the broods, the numbers they must predict, and what was left out."""

from dataclasses import dataclass, replace

import numpy as np

from popcycle_app.common.errors import InputError, quoted
from popcycle_app.common.views import Array
from popcycle_app.estimation.broods import Broods, Counted, Flags
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.study import sheet_of


@dataclass(frozen=True)
class Observations:
    years: Array  # of the observations: brood years, or return years
    observed: Array
    broods: Flags  # which of the table's years are broods in the fit
    spawners: Array
    covariates: Array  # [brood, covariate]: ln M, or F
    centre: Array  # the covariates of an average year
    covariate_names: list[tuple[str, str]]  # column, role
    spread: Array | None = None  # [observation, brood], if broods return over several years
    left_out: tuple[tuple[int, str], ...] = ()  # year, why
    counted: Counted = "before_harvest"
    correlated: bool = False  # errors are AR(1), not independent


def _covariates(study: Scenario, broods: Broods) -> tuple[list[tuple[str, str]], Array]:
    names, columns = [], [np.zeros((len(broods.years), 0))]
    for name in dict.fromkeys(study["fit.covariates"]):
        if name not in broods.counts.covariates:
            raise InputError(
                f"{quoted(name)} does not have the role of a covariate", "fit.covariates"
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
    study: Scenario, broods: Broods, faults: list[tuple[Flags, str]], lag: int = 0
) -> tuple[Flags, tuple[tuple[int, str], ...]]:
    years, first, last = broods.years, study["fit.first_year"], study["fit.last_year"]
    if top := sheet_of(study).a_and_p:  # DM fits the returns from five years after its first brood
        first, last = first or top.first_brood + lag, last or top.last_brood
    keep = (years >= first) & (years <= (last or np.inf))
    left_out = []
    for fault, reason in [
        (broods.counts.flagged, "flagged in the table"),
        *faults,
        (np.isin(years, study["fit.excluded"]), "left out by you"),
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
            f"too few {what}: {len(found.years)} can be used and a fit needs at least {needed}{why}"
        )
    if np.ptp(found.spawners) == 0:
        raise InputError("every brood has the same spawners, so no curve can be fitted")
    sizes = np.maximum(np.abs(found.covariates).max(axis=0), 1e-100)
    design = np.column_stack([np.ones(len(found.spawners)), found.covariates / sizes])
    if np.linalg.matrix_rank(design, rtol=1e-7) < design.shape[1]:
        raise InputError("one is constant or repeats another over these years", "fit.covariates")
    return found


def recruit_observations(study: Scenario, broods: Broods) -> Observations:
    names, covariates = _covariates(study, broods)
    spawners, recruits = broods.spawners, broods.recruits
    keep, left_out = _chosen(study, broods, [
        (np.isnan(spawners), "no spawner count"),
        (~np.isfinite(recruits), "recruits are missing or incomplete"),
        ((spawners == 0) | (recruits == 0), "a count of 0 has no logarithm"),
        (broods.estimated & (not study["fit.use_estimated"]), "an incomplete brood"),
        (np.asarray(np.isnan(covariates).any(axis=1)), "no covariate"),
    ])  # fmt: skip
    found = Observations(
        broods.years[keep], recruits[keep], keep, spawners[keep], covariates[keep],
        _mean(covariates[keep]), names, None, left_out, broods.counted,
    )  # fmt: skip
    return _enough(found, "broods")


def without_covariates(study: Scenario, broods: Broods) -> Observations:
    return recruit_observations(study.replace({"fit.covariates": ()}), broods)


def escapement_observations(study: Scenario, broods: Broods) -> Observations:
    cohorts, count = broods.cohorts, len(broods.years)
    if cohorts is None:
        raise InputError(
            "a fit to escapement needs an A & P sheet, or ages and fishing rates by age in place "
            "of recruits",
            "fit.target",
        )
    names, covariates = _covariates(study, broods)
    # A brood with no survivors has no shares of its own, and adds nothing to any year.
    escaping = np.where((broods.recruits == 0)[:, None], 0.0, cohorts.escaping)
    usable = np.isfinite(np.column_stack([broods.spawners, escaping, covariates])).all(axis=1)
    usable &= ~broods.counts.flagged
    spread, whole = np.zeros((count, count)), np.arange(count) >= 5
    for age in range(cohorts.youngest, 6):
        brood = np.arange(max(count - age, 0))
        spread[brood + age, brood] = np.where(usable[brood], escaping[brood, age - 2], 0.0)
        whole[brood + age] &= usable[brood]
    keep, left_out = _chosen(study, broods, [
        (~whole, "not all of its parent broods are known"),
        (~(cohorts.escapement > 0), "no natural-origin escapement"),
        (~(spread @ np.nan_to_num(broods.spawners) > 0), "its parent broods had no spawners"),
    ], lag=5)  # fmt: skip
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


def observations_of(study: Scenario, broods: Broods) -> Observations:
    by_return = study["fit.target"] == "escapement"
    correlated = study["fit.errors"] == "ar1"
    if by_return and correlated:
        raise InputError(
            "AR(1) errors are for a fit to recruits; choose independent errors, or fit to recruits",
            "fit.errors",
        )
    found = (escapement_observations if by_return else recruit_observations)(study, broods)
    return replace(found, correlated=correlated)
