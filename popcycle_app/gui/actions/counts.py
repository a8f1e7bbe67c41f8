"""Attaching a table of counts to the open life-cycle scenario."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QWidget

from popcycle_app.common.errors import InputError, as_sentence
from popcycle_app.estimation.calibration.attaching import years_dropped
from popcycle_app.gui.actions.tables import Tables
from popcycle_app.gui.state.document import Document
from popcycle_app.gui.widgets.dialogs import (
    TABLE_FILES,
    Role,
    ask,
    confirm,
    confirm_loss,
    entries_are_valid,
    files_to_open,
    tell,
)
from popcycle_app.gui.widgets.waiting import waiting
from popcycle_app.questions.opening import open_study
from popcycle_app.questions.study.assumptions import accepting, assumptions_of
from popcycle_app.questions.study.monitoring import attaching, for_scenario
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.reading.needs import Need

_THEN = "Once it reads rightly there, come back and attach the table on the Data screen."


class CountsAttacher:
    """Whatever must be changed about a table's reading is changed on the Data screen."""

    def __init__(self, parent: QWidget, document: Document, tables: Callable[[], Tables]) -> None:
        self._parent, self._document, self._tables = parent, document, tables

    def from_a_file(self) -> None:
        for path in files_to_open(self._parent, [TABLE_FILES]):
            try:
                if study := self._read(path):
                    self._attach(study, path)
            except InputError as error:
                text = f"This table was not attached. {as_sentence(error.reason)}\n\n{_THEN}"
                if confirm(self._parent, text, "Open It on the Data Screen"):
                    self._tables().open(path)

    def _read(self, path: Path) -> Scenario | None:
        study = None
        with waiting(self._parent, "Reading the table\u2026") as wait:
            study = wait.compute(lambda: open_study(path))
        return study

    def from_the_data_screen(self) -> None:
        study = self._tables().study
        if not study.scenario["table.rows"]:
            tell(self._parent, "No table is open on the Data screen. Open or paste one there.")
        elif entries_are_valid(self._parent, study):
            try:
                self._attach(study.scenario, None)
            except InputError as error:
                tell(self._parent, f"The table was not attached. {as_sentence(error.reason)}")

    def _attach(self, study: Scenario, path: Path | None) -> None:
        study = for_scenario(study, self._document.scenario)
        changes = attaching(study, self._document.scenario)
        if assumed := assumptions_of(study, Need.SMOLTS):
            text = "\n\n".join(["PopCycle assumes this of the table:", *(k.text for k in assumed)])
            answers = {"&Accept": Role.AcceptRole}
            answers |= {"&Change It on the Data Screen": Role.ActionRole} if path else {}
            answer = ask(self._parent, text, answers | {"Cancel": Role.RejectRole})
            if answer == Role.ActionRole and path:
                self._tables().open(path)
            if answer != Role.AcceptRole:
                return
            changes = attaching(study.replace(accepting(study, assumed)), self._document.scenario)
        lost = years_dropped(self._document.scenario.values, changes)
        if not lost or confirm_loss(self._parent, lost, "&Replace the Counts"):
            title = study["title"][:60]
            self._document.apply(changes, f"The counts of \u201c{title}\u201d are attached.")
