"""Data's Fit, Benchmarks and Forecast tabs, each of which adds a little to its declaration."""

from collections.abc import Callable

from PySide6.QtGui import QShowEvent

from popcycle_app.gui.actions.tables import Tables
from popcycle_app.gui.screens.tabs import QuestionTab
from popcycle_app.gui.state.document import Document
from popcycle_app.gui.widgets.basics import button
from popcycle_app.gui.widgets.covariates import Covariates
from popcycle_app.questions.study.settings import BROODS_PANEL
from popcycle_app.questions.study.state_space import has_ages_by_year, is_by_state_space
from popcycle_app.questions.table.benchmarks import BENCHMARKS
from popcycle_app.questions.table.escapement_goal import ESCAPEMENT_GOAL
from popcycle_app.questions.table.fit import FIT
from popcycle_app.questions.table.forecast import FORECAST
from popcycle_app.questions.table.productivity_change import PRODUCTIVITY_CHANGE
from popcycle_app.questions.table.state_space import STATE_SPACE_BENCHMARKS, STATE_SPACE_FIT
from popcycle_app.scenario.layout import Panel
from popcycle_app.scenario.scenario import Scenario

_METHOD = Panel("How it is fitted", ("fit.method",))


def _offers_a_method(study: Scenario) -> bool:
    """A newcomer whose table has no ages is not shown the choice."""
    return is_by_state_space(study) or (bool(study["table.roles"]) and has_ages_by_year(study))


class FitTab(QuestionTab):
    def __init__(self, study: Document) -> None:
        super().__init__(study, FIT, [Covariates(study, "fit.covariates")])
        years, by_broods = self.panels()
        self._method = self.form.panel(_METHOD)
        self._panels = {FIT: by_broods, STATE_SPACE_FIT: self.form.panel(STATE_SPACE_FIT.panels[0])}
        self.arrange(self._method, *self._panels.values(), years)
        self.viewer.plot.picked.connect(self._toggle)
        study.changed.connect(self._show_method)

    def _show_method(self) -> None:
        asked = FIT.as_asked(study := self.document.scenario)
        self._method.setVisible(_offers_a_method(study))
        self.hint.setText(asked.help)
        for question, panel in self._panels.items():
            panel.setHidden(question is not asked)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._show_method()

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
        self._method, self._broods = self.form.panel(_METHOD), self.form.panel(BROODS_PANEL)
        self.arrange(
            self.form.panel(Panel("Question", ("benchmarks.question", "benchmarks.basis"))),
            self._method,
            *self._panels.values(),
            self._broods,
        )
        study.changed.connect(self._show_question)

    def _show_question(self) -> None:
        asked = BENCHMARKS.as_asked(study := self.document.scenario)
        is_sampled = asked is STATE_SPACE_BENCHMARKS
        self._method.setVisible(is_sampled or (asked is BENCHMARKS and _offers_a_method(study)))
        self._broods.setHidden(is_sampled)
        self.hint.setText((asked if is_sampled else BENCHMARKS).help)
        for question, panel in self._panels.items():
            panel.setHidden(question is not asked)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._show_question()


class ForecastTab(QuestionTab):
    def __init__(self, tables: Tables) -> None:
        study = tables.study
        super().__init__(study, FORECAST, [Covariates(study, "forecast.covariates")])
        passing = button("Use this forecast error in the open scenario", tables.pass_forecast_error)
        self.arrange(self.form.panel(FORECAST.panels[0], passing), width=49)
