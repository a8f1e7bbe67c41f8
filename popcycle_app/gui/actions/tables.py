"""Opening and pasting tables, and turning them into scenarios. All off the window's thread."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QApplication, QWidget

from popcycle_app.common.errors import InputError
from popcycle_app.common.numbers import counted
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.forecast.scenario_inputs import error_inputs
from popcycle_app.gui.actions.saving import Saver
from popcycle_app.gui.actions.scenarios import NOT_OPENED, Scenarios
from popcycle_app.gui.state.calculation import error_text
from popcycle_app.gui.state.changes import what_changed
from popcycle_app.gui.state.document import Document
from popcycle_app.gui.state.preferences import remember_file
from popcycle_app.gui.state.tasks import Task
from popcycle_app.gui.widgets.dialogs import (
    TABLE_FILES,
    Role,
    ask,
    choose,
    confirm,
    confirm_loss,
    entries_are_valid,
    files_to_open,
    showing_errors,
    tell,
)
from popcycle_app.gui.widgets.editors import commit_editors
from popcycle_app.questions.opening import joining, new_study, open_study, study_of_files
from popcycle_app.questions.study.editing import missing_columns, updating
from popcycle_app.questions.study.reading import sheet_of
from popcycle_app.questions.study.scenarios import create_scenario
from popcycle_app.questions.study_schema import STUDY, SUFFIX
from popcycle_app.questions.table.forecast import forecast_of
from popcycle_app.scenario.inputs import Values
from popcycle_app.scenario.report_inputs import SECTIONS
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.files.cells import split_cells
from popcycle_app.tables.files.loading import SheetChoiceError

_NOT_UPDATED = "The table was not updated."
_MOST_LOSSES = 5


class Tables(QObject):
    updated = Signal()  # with newer counts

    def __init__(self, window: QWidget, scenarios: Scenarios, task: Task) -> None:
        super().__init__(window)
        self._window, self._scenarios = window, scenarios
        self.study = Document(STUDY.new(), SUFFIX)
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

    def ask_and_update(self) -> None:
        if paths := files_to_open(self._window, [TABLE_FILES], several=True):
            source = " and ".join(path.name for path in paths)
            self._run(
                partial(study_of_files, paths), partial(self._update, source=source), _NOT_UPDATED
            )

    def _update(self, newer: Scenario, source: str) -> None:
        """One step, which can be undone."""
        commit_editors(self._window)
        with showing_errors(self._window, _NOT_UPDATED):
            before, after = (len(sheet_of(each).rows) for each in (self.study.scenario, newer))
            changes, losses = updating(self.study.scenario, newer)
            if losses and not self._may_lose(losses):
                return
            self.study.apply(
                changes,
                f"The table has {counted(after, 'row')} from {source}, where it had {before:,}. "
                "Its settings are kept.",
            )
            self.updated.emit()

    def _may_lose(self, losses: list[str]) -> bool:
        if len(losses) > _MOST_LOSSES:
            more = counted(len(losses) - _MOST_LOSSES, "more row")
            losses = [*losses[:_MOST_LOSSES], f"The same goes for {more}."]
        text = "\n\n".join(["An update replaces all of the open table's rows.", *losses])
        return confirm_loss(self._window, text, "&Replace the Rows")

    def _may_open_as_new(self, newer: Scenario, source: str) -> bool:
        """A table with the open one's columns may be next year's, and can update it instead."""
        commit_editors(self._window)
        study = self.study.scenario
        has_work = self.study.modified or self.study.path is not None
        if study["table.rows"] and has_work and not missing_columns(study, newer):
            question = (
                f"The open table, \u201c{study['title'][:100]}\u201d, has the same columns as "
                f"{source}. Update it with these counts, and keep its title, notes and settings?"
            )
            answers = {
                "&Update It": Role.AcceptRole,
                "Open as a &New Table": Role.ActionRole,
                "Cancel": Role.RejectRole,
            }
            answer = ask(self._window, question, answers)
            if answer == Role.AcceptRole:
                self._update(newer, source)
            if answer != Role.ActionRole:
                return False
        return self.saver.may_discard()

    def open(self, path: Path, sheet: str | None = None) -> None:
        def load_counts(study: Scenario) -> None:
            if self._may_open_as_new(study, path.name):
                remember_file(path)
                self.study.load(self._printing_alike(study), None, path.stem)

        def load_study(study: Scenario) -> None:
            commit_editors(self._window)
            was_modified = self.study.modified
            if not self.saver.may_discard():
                return
            if was_modified and not self.study.modified and self.study.path == path:
                self.open(path)  # it has just been saved, so what was read is out of date
            else:
                remember_file(path)
                self.study.load(study, path, path.stem)

        self._path = path
        load = load_study if path.suffix.lower() == SUFFIX else load_counts
        self._run(lambda: open_study(path, sheet), load, NOT_OPENED)

    def _printing_alike(self, study: Scenario) -> Scenario:
        """A new table prints the sections that were chosen for the last."""
        return study.replace({item.key: self.study.scenario[item.key] for item in SECTIONS})

    def open_example(self, path: Path) -> None:
        self.task.cancel()
        if self.saver.may_discard():
            self.study.load(self._printing_alike(open_study(path)))

    def paste(self) -> None:
        def load(study: Scenario) -> None:
            first, start = sheet_of(study).header_rows
            if first == start and self.study.scenario["table.rows"]:
                question = (
                    "The copied cells have no column names. To put them into the open table, "
                    "cancel, click a cell on the Table tab and press Ctrl+V."
                )
                if not confirm(self._window, question, "Open as a New Table"):
                    return
            if self._may_open_as_new(study, "the pasted table"):
                self.study.load(self._printing_alike(study), saved=False)

        text = QApplication.clipboard().text()
        self._run(
            lambda: new_study(split_cells(text), "Pasted table"),
            load,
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
            remark = " It counts once the harvest rule depends on a forecast." if idle else ""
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
