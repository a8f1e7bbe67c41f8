"""Opening and pasting tables, and turning them into scenarios. All off the window's thread."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QApplication, QWidget

from popcycle_app.common.errors import InputError
from popcycle_app.common.files import exists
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
from popcycle_app.gui.widgets.layout_dialogs import choose_header, choose_sheets
from popcycle_app.questions.opening import (
    empty_study,
    joining,
    new_study,
    newer_version,
    open_study,
    study_of_files,
    with_header,
)
from popcycle_app.questions.study.assumptions import require_acceptance
from popcycle_app.questions.study.edits import edits_in_words
from popcycle_app.questions.study.reading import sheet_of
from popcycle_app.questions.study.reloading import missing_columns, updating
from popcycle_app.questions.study.scenarios import create_scenario
from popcycle_app.questions.study.table_settings import TABLE_ITSELF
from popcycle_app.questions.study_schema import STUDY, SUFFIX
from popcycle_app.questions.table.create import CREATE
from popcycle_app.questions.table.forecast import FORECAST, forecast_of
from popcycle_app.scenario.inputs import Values
from popcycle_app.scenario.report_inputs import SECTIONS
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.files.cells import split_cells
from popcycle_app.tables.files.loading import SheetChoiceError, sheet_names

_NOT_UPDATED = "The table was not updated."
_MOST_LOSSES = 5


def _named(paths: Sequence[Path]) -> str:
    return " and ".join(path.name for path in paths) or "the pasted table"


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
        self._failure = ""
        self._with_sheet: Callable[[str], None] = lambda _: None  # if a workbook needs one chosen
        self._sources: dict[str, Path] = {}  # the files that the open table was read from, by name
        self.study.loaded.connect(self._sources.clear)
        self._last_reload: tuple[object, str] = ((), "")  # the rows that it gave, and its news

    def _run(self, work: Callable[[], Any], then: Callable[[Any], None], failure: str) -> None:
        self._then, self._failure = then, failure
        self.task.start(lambda _: work())

    def _use_outcome(self, outcome: Any) -> None:
        if isinstance(outcome, SheetChoiceError):
            if sheet := choose(self._window, "Which sheet holds the counts?", outcome.sheets):
                self._with_sheet(sheet)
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
                self._remember(paths)
            else:
                tell(self._window, "Nothing was added, because the table changed meanwhile.")

        def join(*sheets: str) -> None:
            self._run(lambda: joining(study, paths, sheets), add, "Nothing was added.")

        if paths:
            self._with_sheet = join
            join()

    def _remember(self, paths: Sequence[Path]) -> None:
        self._sources.update({path.name: path for path in paths})

    def _files(self) -> list[Path]:
        """Where they were opened or, for a saved table, beside it. Empty if one is not there."""
        saved, names = self.study.path, self.study.scenario["table.files"]
        beside = {name: saved.parent / Path(name).name for name in names} if saved else {}
        paths = [self._sources.get(name) or beside.get(name) for name in names]
        found = [path for path in paths if path and exists(path)]
        return found if len(found) == len(names) else []

    def reload(self) -> None:
        if paths := self._files():
            self._reload_from(paths)
        else:
            self.ask_and_reload()

    def ask_and_reload(self) -> None:
        if paths := files_to_open(self._window, [TABLE_FILES], several=True):
            names = self.study.scenario["table.files"]
            self._reload_from(sorted(paths, key=lambda path: path.name not in names[:1]))

    def _reload_from(self, paths: Sequence[Path], *sheets: str) -> None:
        study = self.study.scenario
        study = study.replace({"table.sheets": sheets}) if sheets else study
        self._with_sheet = partial(self._reload_from, paths)
        self._run(
            lambda: newer_version(study, paths), partial(self._update, paths=paths), _NOT_UPDATED
        )

    def _update(self, newer: Scenario, paths: Sequence[Path]) -> None:
        """One step, which can be undone."""
        commit_editors(self._window)
        with showing_errors(self._window, _NOT_UPDATED):
            changes, losses, news = updating(self.study.scenario, newer)
            if losses and not self._may_lose(losses):
                return
            news = f"The counts were reloaded from {_named(paths)}. {news}"
            self._last_reload = (tuple(changes["table.rows"]), news)
            self._remember(paths)
            self.study.apply(changes, news)
            self.updated.emit()

    @property
    def reload_news(self) -> str:
        """What the last reload changed, for as long as the cells are as it left them."""
        rows, news = self._last_reload
        return news if rows == self.study.scenario["table.rows"] else ""

    def ask_for_header(self) -> None:
        commit_editors(self._window)
        study = self.study.scenario
        if (header_rows := choose_header(self._window, study)) is not None:
            with showing_errors(self._window, "The header was not changed."):
                changes = study.changes_to(with_header(study, header_rows))
                moved = "The header has moved, so check each column's role."
                self.study.apply(
                    changes, moved if "table.header_rows" in changes else "The header stays."
                )

    def ask_for_sheets(self) -> None:
        """The workbook is read again, so its edits go, but its settings stay."""
        commit_editors(self._window)
        paths = self._files() or files_to_open(self._window, [TABLE_FILES])

        def take(other: Scenario) -> None:
            changes = {key: other[key] for key in TABLE_ITSELF} | {"table.stock": ""}
            self._remember(paths)
            self.study.apply(changes, "The workbook was read again, so check each column's role.")

        def pick(names: list[str]) -> None:
            study = self.study.scenario
            sheets = choose_sheets(self._window, names, study["table.sheets"])
            if tuple(sheets) == study["table.sheets"]:
                return
            if sheets and (not (edits := edits_in_words(study)) or self._may_lose([edits])):
                self._run(lambda: study_of_files(paths, sheets), take, _NOT_UPDATED)

        if paths:
            self._run(lambda: sheet_names(paths[0]), pick, _NOT_UPDATED)

    def _may_lose(self, losses: list[str]) -> bool:
        if len(losses) > _MOST_LOSSES:
            more = counted(len(losses) - _MOST_LOSSES, "more row")
            losses = [*losses[:_MOST_LOSSES], f"The same goes for {more}."]
        text = "\n\n".join(["This replaces all of the open table's rows.", *losses])
        return confirm_loss(self._window, text, "&Replace the Rows")

    def _may_open_as_new(self, newer: Scenario, paths: Sequence[Path]) -> bool:
        """A table with the open one's columns may be next year's, and can update it instead."""
        commit_editors(self._window)
        study = self.study.scenario
        has_work = self.study.modified or self.study.path is not None
        if study["table.rows"] and has_work and not missing_columns(study, newer):
            question = (
                f"The open table, \u201c{study['title'][:100]}\u201d, has the same columns as "
                f"{_named(paths)}. Update it with these counts, and keep its title, notes and "
                "settings?"
            )
            answers = {
                "&Update It": Role.AcceptRole,
                "Open as a &New Table": Role.ActionRole,
                "Cancel": Role.RejectRole,
            }
            answer = ask(self._window, question, answers)
            if answer == Role.AcceptRole:
                self._update(newer, paths)
            if answer != Role.ActionRole:
                return False
        return self.saver.may_discard()

    def open(self, path: Path, sheet: str | None = None) -> None:
        def load_counts(study: Scenario) -> None:
            if self._may_open_as_new(study, [path]):
                remember_file(path)
                self.study.load(self._as_new(study), None, path.stem)
                self._remember([path])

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

        self._with_sheet = partial(self.open, path)
        load = load_study if path.suffix.lower() == SUFFIX else load_counts
        self._run(lambda: open_study(path, [sheet] if sheet else []), load, NOT_OPENED)

    def _printing_alike(self, study: Scenario) -> Scenario:
        """A new table prints the sections that were chosen for the last."""
        return study.replace({item.key: self.study.scenario[item.key] for item in SECTIONS})

    def _as_new(self, study: Scenario) -> Scenario:
        """With AR(1) errors, whose intervals cover. Commands keep independent ones for scripts."""
        return self._printing_alike(study).replace({"fit.errors": "ar1"})

    def open_example(self, path: Path) -> None:
        self.task.cancel()
        if self.saver.may_discard():
            self.study.load(self._printing_alike(open_study(path)))

    def start_empty(self, template: str) -> None:
        self.task.cancel()
        commit_editors(self._window)
        if self.saver.may_discard():
            self.study.load(self._as_new(empty_study(template)))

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
            if self._may_open_as_new(study, []):
                self.study.load(self._as_new(study), saved=False)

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

        def work() -> Values:
            require_acceptance(FORECAST, study)
            return error_inputs(forecast_of(study, Control()), model)

        self._run(work, apply, "Nothing was changed.")

    def create(self, model_name: str) -> None:
        if not entries_are_valid(self._window, self.study):
            return
        study = self.study.scenario

        def work() -> Scenario:
            require_acceptance(CREATE, study)
            return create_scenario(study, model_name)

        self._run(
            work,
            lambda scenario: self._scenarios.start(scenario, saved=False),
            "No scenario was made.",
        )
