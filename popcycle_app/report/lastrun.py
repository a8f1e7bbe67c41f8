"""The three tab-separated files that the original wrote after each solve."""

from collections.abc import Sequence
from pathlib import Path

from popcycle_app.common.errors import InputError
from popcycle_app.common.files import make_folder, write_together
from popcycle_app.common.paths import user_path
from popcycle_app.common.views import Column, Table
from popcycle_app.models.results import Result
from popcycle_app.report.input_tables import inputs_table
from popcycle_app.report.spreadsheets import Row, caution_rows, delimited

_MIXED = "The three lastrun files may come from different runs. Close them, and solve again.\n"


def lastrun_folder() -> Path:
    return user_path("lastrun")


def write_lastrun(result: Result, folder: Path) -> None:
    keys = ["year", *result.model.series_in_use(result.scenario.values)]
    columns = [Column(key, result.series[key]) for key in keys] + [
        Column(f"{name}: {key}", own.series[key])
        for name, own in result.populations.items()
        for key in keys[1:]
    ]
    yearly = Table(columns).rows()
    stochastic = [*_stochastic(result), *caution_rows(result.cautions)]
    make_folder(folder)
    files: list[Sequence[Row]] = [inputs_table(result.scenario).rows(), yearly, stochastic]
    contents = {
        folder / f"lastrun{number}.txt": delimited(rows).encode("utf-8")
        for number, rows in enumerate(files, 1)
    }
    write_together(contents, folder / "WARNING - these files disagree.txt", _MIXED)


def keep_lastrun(result: Result) -> str:
    """Write to the per-user folder. Failing to is no reason to withhold a result: say why."""
    try:
        write_lastrun(result, lastrun_folder())
    except InputError as error:
        return str(error)
    return ""


def _stochastic(result: Result) -> list[Row]:
    rows: list[Row] = [("statistic", "value", "low_95", "high_95")]
    if (spread := result.spread) is None:
        return [*rows, ("none: the scenario has one iteration", None, None, None)]
    rows += [
        (item.key, *result.estimates[item.key])
        for item in result.model.stochastic
        if item.exists(result.scenario.values)
    ]
    rows += [
        (f"{name}: {item.key}", *own.estimates[item.key])
        for name, own in result.populations.items()
        for item in own.model.stochastic
        if item.exists(own.scenario.values)
    ]
    rows += [(f"tier_frequency[{n}]", *tier) for n, tier in enumerate(spread.tiers, 1)]
    rows += [(), ("year", *(f"spawners_p{level}" for level in spread.percentiles))]
    columns = (result.series["year"], *spread.percentiles.values())
    return [*rows, *zip(*(column.tolist() for column in columns), strict=True)]
