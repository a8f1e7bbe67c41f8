"""The Python API. See docs/commands.md."""

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from popcycle_app.analysis.sweep import listed_axis, run_sweep
from popcycle_app.analysis.variables import find_variable
from popcycle_app.engine.threads import Control
from popcycle_app.models import solve as solving
from popcycle_app.models.basin import showing
from popcycle_app.models.opening import open_scenario
from popcycle_app.models.results import Result
from popcycle_app.report import records
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.scenario.writing import save_scenario

if TYPE_CHECKING:
    from pandas import DataFrame


def _frame(data: Any) -> "DataFrame":
    import pandas as pd

    return pd.DataFrame(data)


class Solution:
    """What `solve` returns. Each attribute gives a fresh copy."""

    def __init__(self, result: Result) -> None:
        self._result = result

    @property
    def scenario(self) -> Scenario:
        return self._result.scenario

    @property
    def deterministic(self) -> "DataFrame":
        """A row for each year and a column for each series."""
        return _frame(dict(self._result.series)).astype({"year": int})

    @property
    def summary(self) -> dict[str, float | None]:
        return records.summary_record(self._result)

    @property
    def stochastic(self) -> dict[str, Any] | None:
        return records.stochastic_record(self._result)

    @property
    def percentiles(self) -> "DataFrame | None":
        """Spawners by year: columns year, p1, p5 ... p99. None at one iteration."""
        if (spread := self._result.spread) is None:
            return None
        levels = {f"p{level}": values for level, values in spread.percentiles.items()}
        return _frame({"year": self._result.series["year"].astype(int), **levels})

    @property
    def populations(self) -> dict[str, "Solution"]:
        """Of a basin, by name. Empty for a scenario of one population."""
        return {name: Solution(own) for name, own in self._result.populations.items()}

    @property
    def notices(self) -> tuple[str, ...]:
        return (*self.scenario.notices, *(caution.text for caution in self._result.cautions))


def load(path: str | PathLike[str]) -> Scenario:
    """Read a .scenario or .rav file."""
    return open_scenario(Path(path))


def save(scenario: Scenario, path: str | PathLike[str]) -> None:
    """Write a .scenario file, whole or not at all, keeping the comments that it was loaded with."""
    save_scenario(scenario, Path(path))


def solve(scenario: Scenario) -> Solution:
    return Solution(solving.solve(showing(scenario, None)))


def sweep(
    scenario: Scenario, vary: Mapping[str, Iterable[float]], population: str | None = None
) -> "DataFrame":
    """A row for every combination of the values given: the inputs, then the statistics."""
    scenario = showing(scenario, population)
    axes = [listed_axis(find_variable(scenario, key), values) for key, values in vary.items()]
    return _frame(run_sweep(scenario, axes, Control()).rows())
