"""From a table's counts to those that a scenario holds."""

import re
from typing import Any

import numpy as np

from popcycle_app.common.errors import ColumnRole, InputError
from popcycle_app.common.views import Array, Flags
from popcycle_app.estimation.calibration.monitored import has_any
from popcycle_app.estimation.calibration.priors import figures
from popcycle_app.estimation.fitting.observations import Selection
from popcycle_app.models.life_cycle.inputs.monitoring import MOST_YEARS, SERIES
from popcycle_app.tables.counts.counts import Counts
from popcycle_app.tables.reading.words import HAULED, any_of

# A heading that says where a count was made: the column's roles, its words, and what they give.
_SAID_BY_HEADINGS = (
    (("spawners",), any_of(HAULED), "adults_at", "hauled"),
    (("smolts", "smolts_by_outmigration"), r"\b(collected|collector)\b", "smolts_at", "collected"),
    (("run", "natural_run"), r"\b(trap|trapped|weir|ladder)\b", "returns_at", "trap"),
    (("run", "natural_run", "recruits"), r"\bbefore (harvest|fishing)\b", "returns_at",
     "before_fishing"),
)  # fmt: skip


def natural_returns(counts: Counts) -> Array:
    """A run that is not of wild fish alone has the spawners' share of hatchery fish."""
    run = counts.by_role.get("run", counts.years * np.nan)
    return run if counts.is_natural_only(run) else run * counts.natural_share()


def places_shown(counts: Counts, headings: dict[str, str]) -> dict[str, str]:
    """By the words of each role's heading, or because the returns less the harvest are spawners."""
    found = {
        f"monitoring.{name}": place
        for roles, words, name, place in _SAID_BY_HEADINGS
        if any(re.search(words, headings.get(role, "")) for role in roles)
    }
    if {"harvest_rate", "catch"} & {*counts.by_role} and (rates := counts.harvest_rates()).any():
        left, spawners = natural_returns(counts) * (1 - rates), counts.natural_spawners()
        both = (left > 0) & (spawners > 0) & (rates > 0.05)
        if both.any() and np.median(np.abs(left / np.fmax(spawners, 1e-9) - 1)[both]) < 0.02:
            found["monitoring.returns_at"] = "before_fishing"
    return found


def as_monitoring(
    counts: Counts, recruits: Array | None, left_out: Flags, *, by_year: bool
) -> dict[str, Any]:
    """`left_out` are broods whose smolts are not to be used. A flagged row is left out whole."""
    by_role, nothing = counts.by_role, counts.years * np.nan
    if not has_any(by_role["spawners"]):
        raise InputError("the table has no counts of spawners", advice=[ColumnRole("spawners")])
    if len(counts.years) > MOST_YEARS:
        raise InputError(f"the counts may span at most {MOST_YEARS} years")
    returns = natural_returns(counts)
    recruits = nothing if recruits is None or has_any(returns) else recruits
    by_year = by_year and "smolts_by_outmigration" in by_role
    by_year = by_year and not (has_any(recruits) or left_out.any())  # which are by brood
    has_harvest = {"harvest_rate", "catch"} & {*by_role}
    series = {
        "spawners": by_role["spawners"],
        "hatchery_pct": 100 * (1 - counts.natural_share()) if counts.gives_origin else nothing,
        "smolts_by_brood": np.where(left_out | by_year, np.nan, by_role.get("smolts", nothing)),
        "smolts_by_year": by_role["smolts_by_outmigration"] if by_year else nothing,
        "returns": returns,
        "recruits": recruits,
        "harvest_pct": 100 * counts.harvest_rates() if has_harvest else nothing,
    }

    def rows(name: str) -> list[tuple[float, float]]:
        values = series[name].clip(0, 100 if name.endswith("_pct") else None)
        known = np.isfinite(values) & ~counts.flagged
        pairs = zip(counts.years[known].tolist(), values[known].tolist(), strict=True)
        return [(year, figures(number, 8)) for year, number in pairs]

    return {f"monitoring.{name}": rows(name) for name in SERIES}


def not_selected(years: Array, selection: Selection) -> Flags:
    later = years > (selection.last_year or np.inf)
    return np.asarray((years < selection.first_year) | later | np.isin(years, selection.excluded))
