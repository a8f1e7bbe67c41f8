"""Data's Fit, Benchmarks and Forecast tabs, each of which adds a little to its declaration."""

from collections.abc import Callable

from PySide6.QtGui import QShowEvent

from popcycle_app.gui.actions.tables import Tables
from popcycle_app.gui.screens.tabs import QuestionTab
from popcycle_app.gui.state.document import Document
from popcycle_app.gui.widgets.basics import button
from popcycle_app.gui.widgets.covariates import Covariates
from popcycle_app.questions.study.settings import BROODS_PANEL
from popcycle_app.questions.table.benchmarks import BENCHMARKS
from popcycle_app.questions.table.escapement_goal import ESCAPEMENT_GOAL
from popcycle_app.questions.table.fit import FIT
from popcycle_app.questions.table.forecast import FORECAST
from popcycle_app.questions.table.productivity_change import PRODUCTIVITY_CHANGE
from popcycle_app.scenario.layout import Panel


class FitTab(QuestionTab):
    def __init__(self, study: Document) -> None:
        super().__init__(study, FIT, [Covariates(study, "fit.covariates")])
        self.arrange(*self.panels())
        self.viewer.plot.picked.connect(self._toggle)

    def _toggle(self, pick: tuple[object, ...]) -> None:
        if isinstance(year := pick[0], int):
            self.document.edit(
                {"fit.excluded": sorted({*self.document.values["fit.excluded"]} ^ {year})}
            )


class BenchmarksTab(QuestionTab):
    def __init__(self, study: Document, show_create: Callable[[], None]) -> None:
        super().__init__(study, BENCHMARKS)

        def from_recent_level() -> None:
            study.edit({"create.recent_productivity": True})
            show_create()

        recent = button("Set up a scenario at the recent level", from_recent_level)
        self._panels = {
            BENCHMARKS: self.form.panel(BENCHMARKS.panels[0]),
            PRODUCTIVITY_CHANGE: self.form.panel(PRODUCTIVITY_CHANGE.panels[0], recent),
            ESCAPEMENT_GOAL: self.form.panel(ESCAPEMENT_GOAL.panels[0]),
        }
        self.arrange(
            self.form.panel(Panel("Question", ("benchmarks.question", "benchmarks.basis"))),
            *self._panels.values(),
            self.form.panel(BROODS_PANEL),
        )
        study.changed.connect(self._show_question)

    def _show_question(self) -> None:
        for question, panel in self._panels.items():
            panel.setHidden(question is not BENCHMARKS.as_asked(self.document.scenario))

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._show_question()


class ForecastTab(QuestionTab):
    def __init__(self, tables: Tables) -> None:
        study = tables.study
        super().__init__(study, FORECAST, [Covariates(study, "forecast.covariates")])
        passing = button("Use this forecast error in the open scenario", tables.pass_forecast_error)
        self.arrange(self.form.panel(FORECAST.panels[0], passing), width=49)
