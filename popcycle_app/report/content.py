"""A report, and what a screen or command puts out."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from popcycle_app.analysis.alternatives import full_name
from popcycle_app.common.numbers import counted
from popcycle_app.common.version import __version__
from popcycle_app.common.views import Table, View, cautions_in
from popcycle_app.models.registry import MODELS
from popcycle_app.scenario.scenario import Scenario


@dataclass(frozen=True)
class Report:
    scenario: Scenario
    kind: str
    views: Sequence[View]
    answer: str = ""  # in a few sentences, ahead of everything else
    first_page: int = 0  # this many of the views share the first page

    @property
    def name(self) -> str:
        return full_name(self.scenario)

    @property
    def subtitle(self) -> str:
        model = MODELS.get(self.scenario.schema.name)
        return f"{self.kind}: {model.title.lower()} model" if model else self.kind

    @property
    def cautions(self) -> list[str]:
        return [f"Caution: {caution.text}" for caution in cautions_in(self.views)]

    @property
    def provenance(self) -> str:
        parts = [f"PopCycle {__version__}"]
        if self.scenario.schema.name in MODELS:
            count = self.scenario["setup.iterations"]
            parts += [
                f"seed {self.scenario['setup.seed']}",
                counted(count, "iteration"),
            ]
        return ", ".join([*parts, date.today().isoformat()])


class Output(NamedTuple):
    """What a screen or a command can print and export."""

    printed: Report
    workbook: Report
    table: Table | None = None
