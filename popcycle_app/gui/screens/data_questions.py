"""Data's Benchmarks and Forecast tabs."""

from collections.abc import Callable

from PySide6.QtGui import QShowEvent

from popcycle_app.estimation import steps
from popcycle_app.gui.actions.tables import Tables
from popcycle_app.gui.screens.tabs import AnalysisTab
from popcycle_app.gui.state.document import Document
from popcycle_app.gui.widgets.basics import button
from popcycle_app.gui.widgets.covariates import Covariates
from popcycle_app.scenario.layout import Panel

BROODS = Panel("Broods", ("fit.first_year", "fit.last_year", "fit.excluded"))
_BY_QUESTION = {
    "benchmarks": Panel("The curve", ("fit.curve", "fit.errors", "benchmarks.spawner_cv_pct")),
    "change": Panel("Change over time", ("periods.second_starts",)),
    "goal": Panel(
        "Goal",
        tuple(
            f"goal.{key}"
            for key in ("source", "survival_pct", "most_productivity", "most_capacity")
        ),
    ),
}


class BenchmarksTab(AnalysisTab):
    help_page = "data.md#benchmarks"

    def __init__(self, study: Document, show_create: Callable[[], None]) -> None:
        super().__init__(study, "Benchmarks", steps.benchmark_step)

        def from_recent_level() -> None:
            study.edit({"create.recent_productivity": True})
            show_create()

        recent = button("Set up a scenario at the recent level", from_recent_level)
        self._panels = {
            key: self.form.panel(panel, *[recent] * (key == "change"))
            for key, panel in _BY_QUESTION.items()
        }
        self.arrange(
            self.form.panel(Panel("Question", ("benchmarks.question", "benchmarks.basis"))),
            *self._panels.values(),
            self.form.panel(BROODS),
            hint="These are fitted to each brood's recruits. Benchmarks take the chosen curve as "
            "right. The escapement goal averages two curves, on the median basis.",
        )
        study.changed.connect(self._show_question)

    def _show_question(self) -> None:
        for key, panel in self._panels.items():
            panel.setHidden(key != self.document.scenario["benchmarks.question"])

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._show_question()


class ForecastTab(AnalysisTab):
    help_page = "data.md#forecast"

    def __init__(self, tables: Tables) -> None:
        study = tables.study
        super().__init__(
            study, "Forecast", steps.forecast_step, [Covariates(study, "forecast.covariates")]
        )
        keys = tuple(key for key in study.values if key.startswith("forecast."))
        passing = button("Give this error to the open scenario", tables.pass_forecast_error)
        self.arrange(
            self.form.panel(Panel("Forecast", keys), passing),
            hint="On the Table tab, give columns the roles of releases, your past forecasts or "
            "wild returns, and they are used here too.",
            width=49,
        )
