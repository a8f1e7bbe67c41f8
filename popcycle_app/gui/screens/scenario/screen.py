"""What the original's four screens share: a scenario's fields, and its findings as they arrive."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtGui import QShowEvent

from popcycle_app.analysis.findings import Findings
from popcycle_app.gui.screens.screen import Screen
from popcycle_app.gui.state.solver import Solver
from popcycle_app.gui.widgets.forms import Form
from popcycle_app.models.registry import model_of
from popcycle_app.report.content import Output
from popcycle_app.report.reports import scenario_output
from popcycle_app.report.result_tables import yearly_table


class ScenarioScreen(Screen):
    def __init__(self, solver: Solver) -> None:
        super().__init__()
        self.calculation = self.solver = solver
        self.document = solver.document
        self.model = model_of(self.document.scenario)
        self.form = Form(self.document, self)
        self._shown: object = self
        solver.updated.connect(self._follow)

    def _follow(self) -> None:
        if self.isVisible():
            self._catch_up()

    def _catch_up(self) -> None:
        if self.document.scenario.schema is not self.model.schema:
            return  # another model has been opened, and this screen is about to be closed
        findings = self.solver.value
        if findings is None or findings is not self._shown:
            self._shown = findings
            self.show_findings(findings)

    def show_findings(self, findings: Findings | None) -> None:
        raise NotImplementedError

    def output_maker(self, value: Findings) -> Callable[[], Output]:
        self._catch_up()  # another screen may have been chosen while it was being solved
        # The title and notes may be newer than the solve.
        findings = replace(value, result=replace(value.result, scenario=self.document.scenario))
        table = self.shown_table or yearly_table(findings.result)
        return partial(scenario_output, findings, table)

    def showEvent(self, event: QShowEvent) -> None:
        self.form.refresh()
        self._catch_up()
