"""Opening and pasting tables, and turning them into scenarios. All off the window's thread."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QApplication, QWidget

from popcycle_app.common.errors import InputError
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.forecast.hindcast import forecast_of
from popcycle_app.estimation.forecast.scenario_inputs import error_inputs
from popcycle_app.estimation.steps import create_scenario
from popcycle_app.gui.actions.saving import Saver
from popcycle_app.gui.actions.scenarios import NOT_OPENED, Scenarios
from popcycle_app.gui.state.calculation import error_text
from popcycle_app.gui.state.document import Document
from popcycle_app.gui.state.preferences import remember_file
from popcycle_app.gui.state.tasks import Task
from popcycle_app.gui.widgets.dialogs import (
    TABLE_FILES,
    choose,
    entries_are_valid,
    files_to_open,
    tell,
)
from popcycle_app.scenario.changes import what_changed
from popcycle_app.scenario.inputs import Values
from popcycle_app.scenario.report_inputs import SECTIONS
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.cells import split_cells
from popcycle_app.tables.opening import SheetChoiceError, joining, new_study, open_study
from popcycle_app.tables.settings import SCHEMA, SUFFIX


class Tables(QObject):
    def __init__(self, window: QWidget, scenarios: Scenarios, task: Task) -> None:
        super().__init__(window)
        self._window, self._scenarios = window, scenarios
        self.study = Document(SCHEMA.new(), SUFFIX)
        self.saver = Saver(window, self.study, "Table")
        self.task = task
        self.task.finished.connect(self._use_outcome)
        self._then: Callable[[Any], None] = lambda _: None
        self._failure, self._path = "", Path()

    def _run(self, work: Callable[[], Any], then: Callable[[Any], None], failure: str) -> None:
        self._then, self._failure = then, failure
        self.task.start(lambda _: work())

    def _use_outcome(self, outcome: Any) -> None:
        if isinstance(outcome, SheetChoiceError):
            if sheet := choose(self._window, "Which sheet holds the counts?", outcome.sheets):
                self.open(self._path, sheet)
        elif isinstance(outcome, InputError):
            tell(self._window, f"{self._failure}\n\n{error_text(self.study, outcome)}")
        elif isinstance(outcome, Exception):
            raise outcome
        else:
            self._then(outcome)

    def ask_and_open(self) -> None:
        for path in files_to_open(self._window, [TABLE_FILES]):
            self.open(path)

    def ask_and_join(self) -> None:
        paths, study = files_to_open(self._window, [TABLE_FILES], several=True), self.study.scenario

        def add(changes: Values) -> None:
            if self.study.scenario is study:
                self.study.edit(changes)
            else:
                tell(self._window, "Nothing was added, because the table changed meanwhile.")

        if paths:
            self._run(lambda: joining(study, paths), add, "Nothing was added.")

    def open(self, path: Path, sheet: str | None = None) -> None:
        def load(study: Scenario) -> None:
            if self.saver.may_discard():
                remember_file(path)
                kept = path if path.suffix.lower() == SUFFIX else None
                just_saved = (
                    kept is not None and kept == self.study.path and not self.study.modified
                )
                study = open_study(path) if just_saved else study
                self.study.load(study if kept else self._printing_alike(study), kept, path.stem)

        self._path = path
        self._run(lambda: open_study(path, sheet), load, NOT_OPENED)

    def _start(self, study: Scenario, *, saved: bool) -> None:
        if self.saver.may_discard():
            self.study.load(self._printing_alike(study), saved=saved)

    def _printing_alike(self, study: Scenario) -> Scenario:
        """A new table prints the sections that were chosen for the last."""
        return study.replace({item.key: self.study.scenario[item.key] for item in SECTIONS})

    def open_example(self, path: Path) -> None:
        self.task.cancel()
        self._start(open_study(path), saved=True)

    def paste(self) -> None:
        text = QApplication.clipboard().text()
        self._run(
            lambda: new_study(split_cells(text), "Pasted table"),
            lambda study: self._start(study, saved=False),
            "Nothing was pasted. Copy the whole table, with its column names, and try again.",
        )

    def pass_forecast_error(self) -> None:
        if not entries_are_valid(self._window, self.study):
            return
        study, document = self.study.scenario, self._scenarios.document

        def apply(changes: Values) -> None:
            before = document.scenario
            if not set(changes) <= set(before.values):  # another was opened meanwhile
                return
            document.apply(changes, "Done")
            idle = not before.schema.by_key[[*changes][-1]].in_use(document.scenario.values)
            remark = " It counts once the harvest rule depends on a forecast." * idle
            tell(
                self._window,
                f"In \u201c{before['title']}\u201d: "
                f"{what_changed(before, document.scenario)}.{remark}",
            )

        model = document.scenario.schema.name
        self._run(
            lambda: error_inputs(forecast_of(study, Control()), model),
            apply,
            "Nothing was changed.",
        )

    def create(self, model_name: str) -> None:
        if not entries_are_valid(self._window, self.study):
            return
        study = self.study.scenario
        self._run(
            lambda: create_scenario(study, model_name),
            lambda scenario: self._scenarios.start(scenario, saved=False),
            "No scenario was made.",
        )
