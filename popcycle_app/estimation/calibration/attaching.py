"""From a table's counts to those that a scenario holds."""

import re
from typing import Any

import numpy as np

from popcycle_app.common.errors import ColumnRole, InputError
from popcycle_app.common.numbers import counted
from popcycle_app.common.views import Array, Flags
from popcycle_app.estimation.calibration.monitored import has_any
from popcycle_app.estimation.calibration.priors import figures
from popcycle_app.estimation.fitting.observations import Selection
from popcycle_app.models.life_cycle.inputs.monitoring import MOST_YEARS, SERIES
from popcycle_app.scenario.inputs import Values
from popcycle_app.tables.counts.counts import Counts
from popcycle_app.tables.reading.words import AT_A_TRAP, HAULED, any_of

# A heading that says where a count was made: the column's roles, its words, and what they give.
_SAID_BY_HEADINGS = (
    (("spawners",), any_of(HAULED), "adults_at", "hauled"),
    (("smolts", "smolts_by_outmigration"), r"\b(collected|collector)\b", "smolts_at", "collected"),
    (("run", "natural_run"), any_of(AT_A_TRAP), "returns_at", "trap"),
    (("run", "natural_run", "recruits"), r"\bbefore (harvest|fishing)\b", "returns_at",
     "before_fishing"),
)  # fmt: skip


def _wild_part(counts: Counts, role: str) -> Array:
    """A run that is not of wild fish alone, and its catch, are as wild as the spawners."""
    nothing = counts.years * np.nan
    is_wild = counts.is_natural_only(counts.by_role.get("run", nothing))
    return counts.by_role.get(role, nothing) * (1 if is_wild else counts.natural_share())


def natural_returns(counts: Counts) -> Array:
    return _wild_part(counts, "run")


def _natural_catch(counts: Counts) -> Array:
    return _wild_part(counts, "catch")


def places_shown(counts: Counts, headings: dict[str, str]) -> dict[str, str]:
    """By the words of each role's heading, or because the returns less the harvest are spawners."""
    found = {
        f"monitoring.{name}": place
        for roles, words, name, place in _SAID_BY_HEADINGS
        if any(re.search(words, headings.get(role, "")) for role in roles)
    }
    returns, spawners = natural_returns(counts), counts.natural_spawners()
    caught = counts.by_role.get("harvest_rate", np.nan) * returns
    caught = caught if has_any(caught) else _natural_catch(counts)
    both = (spawners > 0) & (caught > 0.05 * returns)
    if both.any() and np.median(np.abs((returns - caught)[both] / spawners[both] - 1)) < 0.02:
        found["monitoring.returns_at"] = "before_fishing"
    return found


def harvest_rates(counts: Counts, places: dict[str, str]) -> Array:
    """A run less its spawners is no harvest if it was counted at the trap, or they were hauled."""
    if "harvest_rate" in counts.by_role or not has_any(returns := natural_returns(counts)):
        return counts.harvest_rates()
    at_the_trap, catch = places.get("monitoring.returns_at") == "trap", _natural_catch(counts)
    if at_the_trap or "monitoring.adults_at" in places:
        run = returns + catch * at_the_trap
        return np.asarray(catch / np.where(run > 0, run, np.nan))
    return counts.harvest_rates()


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
    # What rate a catch is depends on where its returns were counted, which is asked later.
    keeps_catch = has_any(returns) and "harvest_rate" not in by_role
    has_harvest = bool({"harvest_rate", "catch"} & {*by_role}) and not keeps_catch
    series = {
        "spawners": by_role["spawners"],
        "hatchery_pct": 100 * (1 - counts.natural_share()) if counts.gives_origin else nothing,
        "smolts_by_brood": np.where(left_out | by_year, np.nan, by_role.get("smolts", nothing)),
        "smolts_by_year": by_role["smolts_by_outmigration"] if by_year else nothing,
        "returns": returns,
        "recruits": recruits,
        "harvest_pct": 100 * counts.harvest_rates() if has_harvest else nothing,
        "catch": _natural_catch(counts) if keeps_catch else nothing,
    }

    def rows(name: str) -> list[tuple[float, float]]:
        values = series[name].clip(0, 100 if name.endswith("_pct") else None)
        known = np.isfinite(values) & ~counts.flagged
        pairs = zip(counts.years[known].tolist(), values[known].tolist(), strict=True)
        return [(year, figures(number, 8)) for year, number in pairs]

    return {f"monitoring.{name}": rows(name) for name in SERIES}


def years_dropped(before: Values, after: Values) -> str:
    """A sentence, if a new table lacks years that the scenario held."""
    lost = sorted(dict(before["monitoring.spawners"]).keys() - dict(after["monitoring.spawners"]))
    if not lost:
        return ""
    return (
        f"This table takes the place of the old one, and lacks {counted(len(lost), 'year')} that "
        f"it had, from {lost[0]:.0f} to {lost[-1]:.0f}."
    )


def not_selected(years: Array, selection: Selection) -> Flags:
    later = years > (selection.last_year or np.inf)
    return np.asarray((years < selection.first_year) | later | np.isin(years, selection.excluded))
