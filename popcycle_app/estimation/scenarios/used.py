"""What a new stock-recruit scenario takes from its table, however its curve was fitted."""

from dataclasses import replace
from enum import StrEnum
from typing import Any, NamedTuple

import numpy as np

from popcycle_app.common.numbers import brief
from popcycle_app.estimation.reconstruction.broods import Broods
from popcycle_app.estimation.scenarios.present import last_counted, prior_spawners
from popcycle_app.estimation.scenarios.settings import ScenarioSettings
from popcycle_app.estimation.scenarios.shared import (
    LEAST_HATCHERY_PCT,
    described,
    hatchery_shares,
    observed_counts,
    recent_mean,
    return_ages,
    six_figures,
)
from popcycle_app.models import curves
from popcycle_app.models.stock_recruit.cautions import hatchery_strays
from popcycle_app.models.stock_recruit.inputs import SCHEMA
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.counts.counts import is_one_line

_BARELY_GROWING = 1.01  # below this, an equilibrium says too little about the capacity
_NOTHING_ELSE = (
    "hatchery.releases", "harvest.ocean_rate_pct", "recruitment.max_spawners",
    "recruitment.max_recruits", "recruitment.depensation_threshold",
    "recruitment.failure_threshold",
)  # fmt: skip


class Source(StrEnum):
    FITTED = "Fitted"
    TABLE = "From the table"
    ASSUMED = "Assumed"
    YOURS = "Yours"


class Used(NamedTuple):
    """One thing that the scenario uses."""

    name: str
    value: str
    source: Source
    remark: str = ""


class Setup(NamedTuple):
    scenario: Scenario
    used: dict[str, Used]  # by the study's setting that changes it


def curve_inputs(curve: str, a: float, b: float, broods: Broods) -> dict[str, Any]:
    limited, unfished, capacity = curve != "density_independent", curves.equilibrium(curve, a, b), 0
    if not limited or a < _BARELY_GROWING:
        unfished, capacity = float(np.nanmax(broods.spawners)), six_figures(b) if limited else 0
    return {
        "recruitment.curve": curve,
        "recruitment.productivity": six_figures(a),
        "recruitment.equilibrium": six_figures(unfished),
        "recruitment.capacity": capacity,
        "setup.recovery_threshold": round(unfished),
    }


def yours(given: float | None, name: str, values: dict[str, Any], unchanged: float) -> Used | None:
    """A number that the user gives is used as it stands, without the fit's uncertainty."""
    if given is None:
        return None
    values[f"variation.{name}"] = given
    if f"draws.{name}" in values:
        values[f"draws.{name}"] = [unchanged] * len(values[f"draws.{name}"])
    return Used(name.capitalize(), brief(given), Source.YOURS)


def _harvest(settings: ScenarioSettings, broods: Broods, values: dict[str, Any]) -> Used:
    rates, what = broods.exploitation, "broods"
    if broods.returns is None and broods.cohorts is None:
        rates, what = broods.counts.harvest_rates(), "years"
    rate = round(max(100 * float(recent_mean(rates)), 0.0), 1)
    used = Used("Harvest rate", "", Source.TABLE, f"Harvest is the mean of the last five {what}.")
    if settings.harvest_pct is not None:
        rate, used = settings.harvest_pct, used._replace(source=Source.YOURS, remark="")
    elif np.isnan(rates).all():
        remark = "The table gives no harvest rate, so it is 0."
        if unused := settings.origin.unused_harvest_columns:
            remark = f"No column has the role of the harvest rate, so it is 0. See {unused}."
        used = used._replace(source=Source.ASSUMED, remark=remark)
    if broods.counted == "after_harvest":
        used = used._replace(remark="Past fishing is already in the curve.")
        values["observed.after_harvest"] = True
    # The usual ceiling would trim the years in which a high target is overshot.
    values |= {"harvest.rate_pct": rate, "harvest.max_rate_pct": 80 if rate <= 72 else 95}
    values |= observed_counts(broods.years, broods.spawners, rate)
    return used._replace(value=f"{brief(rate)}%")


def _ages(settings: ScenarioSettings, broods: Broods, values: dict[str, Any]) -> Used:
    key = "population.return_age_pct"
    if given := settings.return_age_pct:
        values[key], used = given, Used("", "", Source.YOURS)
    elif broods.age_shares:
        values[key], used = return_ages(broods)[key], Used("", "", Source.TABLE)
    elif settings.averages and is_one_line(broods.years[broods.spawners > 0]):
        remark = "The table has fish only every second year, so all are taken to return at age 2."
        values[key], used = (100, 0, 0, 0, 0, 0), Used("", "", Source.ASSUMED, remark)
    else:
        remark = "The table has no ages, so those of tule Chinook are assumed: check them."
        values[key], used = SCHEMA.by_key[key].default, Used("", "", Source.ASSUMED, remark)
    shown = " ".join(f"{share:.0f}" for share in np.diff(np.cumsum([0, *values[key]]).round()))
    return used._replace(name="Adults at ages 2 to 7 (%)", value=shown)


def _hatchery(settings: ScenarioSettings, broods: Broods, values: dict[str, Any]) -> Used:
    name, counts = "Hatchery spawners", broods.counts
    if not counts.gives_origin:
        return Used(name, "None, because the table gives no hatchery share", Source.ASSUMED)
    overall, recent = hatchery_shares(broods)
    share = f"They were {recent:.0f}% of recent spawners"
    if recent < LEAST_HATCHERY_PCT and not (recent and settings.keep_hatchery):
        return Used(name, f"Left out. {share}", Source.TABLE)
    values["observed.hatchery_pct"] = [overall, recent]
    if not settings.keep_hatchery:
        return Used(name, f"Left out. {share}", Source.ASSUMED)
    values |= hatchery_strays(values)
    remark = "The releases are a stand-in that gives the recent number of hatchery spawners."
    return Used(name, f"Kept. {share}", Source.TABLE, remark)


def _start(broods: Broods, values: dict[str, Any]) -> list[str]:
    prior = prior_spawners(broods)
    values["setup.first_year"] = min(broods.years[last_counted(broods)] + 1, 9999)
    values["population.prior_spawners"] = np.nan_to_num(prior, nan=float(np.nanmean(prior)))
    return ["Missing prior spawners are the mean of the others."] if np.isnan(prior).any() else []


def from_the_table(
    settings: ScenarioSettings, broods: Broods
) -> tuple[dict[str, Any], dict[str, Used], list[str]]:
    """Every input but the curve's, where each came from, and any warnings."""
    values: dict[str, Any] = {**dict.fromkeys(_NOTHING_ELSE, 0), "harvest.index": "wild"}
    used = {
        "create.harvest_pct": _harvest(settings, broods, values),
        "create.return_age_pct": _ages(settings, broods, values),
    }
    used["create.keep_hatchery"] = _hatchery(settings, broods, values)
    return values, used, _start(broods, values)


def setup_of(
    settings: ScenarioSettings,
    name: str,
    fitted: str,
    values: dict[str, Any],
    used: dict[str, Used],
    warnings: list[str],
) -> Setup:
    """`name` ends its title, and `fitted` begins its notes."""
    notes = [each.remark for each in used.values() if each.remark] + warnings
    scenario = described(SCHEMA, settings, name, fitted, values, notes)
    assumed = [k.remark for k in used.values() if k.source is Source.ASSUMED and k.remark]
    return Setup(replace(scenario, notices=(*assumed, *warnings)), used)
