"""Recruits as each brood's share of later years' runs."""

import numpy as np

from popcycle_app.common.errors import ColumnRole, InputError
from popcycle_app.estimation.reconstruction.age_samples import (
    completed,
    into_broods,
    returns_by_age,
)
from popcycle_app.estimation.reconstruction.broods import Broods, typical_shares
from popcycle_app.estimation.reconstruction.settings import AgeSettings
from popcycle_app.tables.counts.blanks import with_blanks_settled
from popcycle_app.tables.counts.counts import Counts


def from_runs(counts: Counts, ages: AgeSettings, notices: list[str]) -> Broods:
    counts = with_blanks_settled(counts, "run_age", counts.by_role.get("run"))
    by_role, run_by_age = counts.by_role, counts.ages("run_age")
    spawners, how = by_role["spawners"], "run size"
    if run_by_age:
        table = np.column_stack(list(run_by_age.values()))
        run = np.where(np.isnan(table).all(axis=1), by_role.get("run", np.nan), np.nansum(table, 1))
    elif "run" in by_role:
        run = by_role["run"]
    elif "catch" in by_role and counts.run_is_called_wild:
        run, how = counts.natural_spawners() + by_role["catch"], "spawners plus catch"
    elif "catch" in by_role:
        run, how = spawners + by_role["catch"], "spawners plus catch"
    elif "harvest_rate" in by_role:
        kept = np.where(by_role["harvest_rate"] < 1, 1 - by_role["harvest_rate"], np.nan)
        run, how = spawners / kept, "spawners expanded by harvest rates"
    else:
        run, how = spawners, "spawners alone"
    share = counts.natural_share()
    mixed = "run" if run_by_age or "run" in by_role else ("catch" if "catch" in by_role else "")
    if not (share < 1).any():
        mixed = ""
    elif mixed and counts.is_natural_only(run):
        spawners, share = spawners * share, np.ones(len(run))
        how, mixed = "the natural-origin run", ""
    if (short := run < 0.99 * spawners).any():
        fault = f"{counts.row_of(int(short.argmax()))}: the run is smaller than its spawners"
        if short.sum() > np.isfinite(run).sum() / 4:
            raise InputError(
                f"{fault}. If that column holds recruits, give it that role",
                advice=[ColumnRole("recruits")],
            )
        notices.append(f"The run is smaller than its spawners in {counts.listed(short)}.")
    returns, natural = returns_by_age(counts, run * share, ages, notices)
    by_year = natural[:, None] * returns.shares
    recruits, estimated = completed(into_broods(by_year, returns.ages), returns.ages)
    escaping = np.where(run > 0, spawners / run, 1.0)
    escaped = into_broods(by_year * escaping[:, None], returns.ages).sum(axis=1)
    total = recruits.sum(axis=1)
    exploitation = 1 - escaped / total if run is not spawners else np.full(len(total), np.nan)
    after = ", so they are after harvest" if run is spawners else ""
    return Broods(
        counts, f"Recruits come from {how} and ages by return year{after}.", total, exploitation,
        estimated & np.isfinite(total), typical_shares(recruits[~estimated], returns.ages), returns,
        counted="after_harvest" if run is spawners else "before_harvest", with_hatchery_fish=mixed,
    )  # fmt: skip
