"""Saving a document, and making sure that none is dropped unsaved."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from popcycle_app.common.errors import InputError
from popcycle_app.common.files import remove
from popcycle_app.gui.state import recovery
from popcycle_app.gui.state.document import Document
from popcycle_app.gui.state.preferences import remember_file
from popcycle_app.gui.widgets.dialogs import Role, ask, confirm, file_to_save
from popcycle_app.gui.widgets.editors import commit_editors
from popcycle_app.gui.widgets.waiting import waiting
from popcycle_app.scenario.scenario import Schema
from popcycle_app.scenario.writing import save_scenario


def _stamp(path: Path | None) -> tuple[int, int] | None:
    try:
        return (status := path.stat()).st_mtime_ns, status.st_size  # type: ignore[union-attr]
    except (OSError, AttributeError):
        return None


class Saver:
    def __init__(self, window: QWidget, document: Document, kind: str) -> None:
        self._window, self.document, self._kind = window, document, kind
        self.autosave = recovery.Autosave(document)
        self._stamp: tuple[int, int] | None = None
        document.loaded.connect(self._note_file)

    def _note_file(self) -> None:
        self._stamp = _stamp(self.document.path)

    @property
    def _name(self) -> str:
        return self.document.name or self.document.scenario["title"]

    def save(self, *, ask_where: bool = False) -> bool:
        commit_editors(self._window)
        document, path = self.document, None if ask_where else self.document.path
        if problem := document.first_problem:
            text = (
                f"{problem}\n\nA wrong entry cannot be saved. Save with the "
                "last accepted value in its place?"
            )
            if not confirm(self._window, text, "Save"):
                return False
        if path and _stamp(path) not in (None, self._stamp):
            text = f"{path.name} may have been changed by another program since it was opened."
            answers = {"Save As\u2026": Role.ActionRole, "Replace It": Role.DestructiveRole}
            answer = ask(self._window, text, {**answers, "Cancel": Role.RejectRole})
            if answer == Role.RejectRole:
                return False
            path = path if answer == Role.DestructiveRole else None
        while path := path or file_to_save(self._window, self._kind, self._name, document.suffix):
            scenario = document.scenario
            try:
                with waiting(self._window, f"Saving the {self._kind.lower()}\u2026") as wait:
                    wait.finish(partial(save_scenario, scenario, path))
            except InputError as error:
                text = (
                    f"Nothing was saved. Your edits are still open, and any older file is as it "
                    f"was.\n\n{error}"
                )
                if not confirm(self._window, text, "Save Elsewhere\u2026"):
                    break
                path = None
                continue
            remember_file(path)
            if document.scenario is not scenario:  # a table finished loading meanwhile
                return False
            document.drop_problems()
            document.mark_saved(path)
            self._note_file()
            self.autosave.keep()
            return True
        return False

    def may_discard(self) -> bool:
        commit_editors(self._window)
        if not self.document.modified:
            return True
        answer = ask(
            self._window,
            f"Save the changes to the {self._kind.lower()} \u201c{self._name[:100]}\u201d?",
            {
                "&Save": Role.AcceptRole,
                "&Don't Save": Role.DestructiveRole,
                "Cancel": Role.RejectRole,
            },
        )
        return self.save() if answer == Role.AcceptRole else answer != Role.RejectRole

    def offer_recovery(self, schemas: Mapping[str, Schema]) -> None:
        for found in recovery.read_copies(recovery.abandoned_copies(self.document.suffix), schemas):
            answer = ask(
                self._window,
                f"PopCycle stopped before the changes to the {self._kind.lower()} "
                f"\u201c{found.scenario['title'][:100]}\u201d were saved.",
                {
                    "&Recover Them": Role.AcceptRole,
                    "&Discard": Role.DestructiveRole,
                    "Ask Next Time": Role.RejectRole,
                },
            )
            if answer == Role.DestructiveRole:
                remove(found.copy)
            elif answer == Role.AcceptRole and self.may_discard():
                written = _stamp(found.copy)
                self.document.load(found.scenario, found.path, found.name, saved=False)
                if written and self._stamp and self._stamp[0] > written[0]:
                    self._stamp = None  # the file is newer: ask before replacing it
                if self.autosave.keep():
                    remove(found.copy)
                return
