"""The open scenario's findings, which the original four screens show."""

from PySide6.QtCore import QTimer, Signal

from popcycle_app.analysis.findings import Findings, examine
from popcycle_app.engine.threads import Control
from popcycle_app.gui.state.calculation import Calculation
from popcycle_app.gui.state.document import Document
from popcycle_app.gui.state.tasks import Task
from popcycle_app.models.populations import SHOWN
from popcycle_app.scenario.scenario import Scenario, is_model_input

_LASTRUN_DELAY_MS = 100  # the screen is redrawn first


def _changes_findings(key: str) -> bool:
    return key in ("explore.baseline", SHOWN) or is_model_input(key)


class Solver(Calculation[Findings]):
    lastrun_written = Signal(object)  # why it could not be, or nothing

    def __init__(self, document: Document) -> None:
        super().__init__(document, self._examine, _changes_findings)
        self._writer = Task()
        self._writer.finished.connect(self.lastrun_written)
        self._soon = QTimer(self, singleShot=True, interval=_LASTRUN_DELAY_MS)
        self._soon.timeout.connect(self._write_lastrun)
        self.updated.connect(self._soon.start)

    def _examine(self, scenario: Scenario, control: Control) -> Findings:
        return examine(scenario, control, self.value)

    def _write_lastrun(self) -> None:
        from popcycle_app.report.lastrun import keep_lastrun

        if findings := self.value:
            self._writer.start(lambda _: keep_lastrun(findings.result))

    def close(self) -> None:
        self.pause()
        if self._soon.isActive():
            self._soon.stop()
            self._write_lastrun()
