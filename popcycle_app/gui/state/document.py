"""An open scenario or study, with its undo history and the entries that could not be accepted."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Signal

from popcycle_app.common.errors import InputError, as_sentence
from popcycle_app.gui.state.changes import what_changed
from popcycle_app.models.populations import SHOWN, is_basin, shown_population
from popcycle_app.scenario.inputs import Values
from popcycle_app.scenario.scenario import Scenario, is_model_input


class WrongEntry(NamedTuple):
    reason: str
    texts: Sequence[str]


def _preset(state: Scenario, before: Scenario, changes: Values) -> Scenario:
    """Another state keeps settings of its own, and may lack the population that is now shown."""
    if any(state[key] != before[key] for key in changes):
        return state
    if SHOWN in changes and not is_basin(state.values):
        return state
    with suppress(InputError):
        shown_population((changed := state.replace(changes)).values)
        return changed
    return state


class Document(QObject):
    """`scenario` is always valid. Edits that clash with another input are held until they fit."""

    changed = Signal()
    loaded = Signal()
    explore_requested = Signal(str, str)  # "sweep" or "limit", and a variable's name

    def __init__(self, scenario: Scenario, suffix: str) -> None:
        super().__init__()
        self.suffix = suffix
        self.load(scenario)

    def load(
        self, scenario: Scenario, path: Path | None = None, name: str = "", *, saved: bool = True
    ) -> None:
        """Without a path, `name` is what Save will suggest."""
        self.scenario, self.path, self.name = scenario, path, path.stem if path else name
        self._saved = scenario if saved else None
        self._undo: list[Scenario] = []
        self._redo: list[Scenario] = []
        self.wrong: dict[str, WrongEntry] = {}
        self._pending: dict[str, Any] = {}
        self._clash: InputError | None = None
        self.active_editor: object = None
        self._news: tuple[Scenario | None, str] = (None, "")
        self._start = (scenario, self._pending, 0)
        self.loaded.emit()
        self.changed.emit()

    def mark_saved(self, path: Path) -> None:
        self._saved, self.path, self.name, self.active_editor = self.scenario, path, path.stem, None
        self.changed.emit()

    @property
    def modified(self) -> bool:
        return self.scenario != self._saved or bool(self.wrong or self._pending)

    @property
    def values(self) -> Values:
        """As the fields show them."""
        return {**self.scenario.values, **self._pending} if self._pending else self.scenario.values

    @property
    def problems(self) -> dict[str, str]:
        """A sentence for each field to mark."""
        found = {key: self.sentence(key, entry.reason) for key, entry in self.wrong.items()}
        if clash := self._clash:
            marked = (clash.key, *self._pending)
            found = dict.fromkeys(marked, self.sentence(clash.key, clash.reason)) | found
        return found

    @property
    def first_problem(self) -> str:
        return next(iter(self.problems.values()), "")

    def sentence(self, key: str, reason: str) -> str:
        item = self.scenario.schema.get(key.partition("[")[0])
        return as_sentence(f"\u201c{item.label}\u201d {reason}" if item else reason)

    def edit(self, changes: Values, active_editor: object = None) -> None:
        """Raises InputError for a value that is wrong whatever the other inputs are."""
        find = self.scenario.schema.find
        cleaned = {key: find(key).accept(value) for key, value in changes.items()}
        self._begin(active_editor)
        cleaned = {**self.scenario.schema.moves_with(self.scenario.values, cleaned), **cleaned}
        self.wrong = {key: entry for key, entry in self.wrong.items() if key not in cleaned}
        self._pending |= cleaned
        self._apply_pending()

    def preset(self, changes: Values) -> None:
        """Settings that the program picks for the user, which are nothing to save or to undo."""
        if changes:
            before, (news_of, news) = self.scenario, self._news
            self.scenario, self.active_editor = before.replace(changes), None
            self._news = (self.scenario if news_of is before else None, news)
            self._saved = self._saved and _preset(self._saved, before, changes)
            self._undo = [_preset(state, before, changes) for state in self._undo]
            self._redo = [_preset(state, before, changes) for state in self._redo]
            self.changed.emit()

    def apply(self, changes: Values, done: str) -> None:
        """An edit that was not typed, and so says what it changed."""
        before = self.scenario
        self.edit(changes)
        self._tell(done, before)
        self.changed.emit()

    def switch_to(self, other: Scenario, done: str) -> None:
        """Takes another's model inputs exactly, so no edit to one of them moves another."""
        self.drop_problems()
        before, changes = self.scenario, self.scenario.changes_to(other)
        moved = before.schema.moves_with(before.values, changes)
        self._pending = {k: v for k, v in moved.items() if not is_model_input(k)} | dict(changes)
        self._apply_pending()
        self._tell(done, before)
        self.changed.emit()

    def _tell(self, done: str, before: Scenario) -> None:
        whole = done if done.endswith(".") else f"{done}: {what_changed(before, self.scenario)}."
        self._news = (self.scenario, whole)

    @property
    def news(self) -> str:
        """What the last step changed, if the user may not have seen it."""
        return self._news[1] if self._news[0] is self.scenario else ""

    def refuse(self, key: str, entry: WrongEntry, active_editor: object) -> None:
        self._begin(active_editor)
        self.wrong[key] = entry
        self._pending.pop(key, None)
        self._apply_pending()

    def _begin(self, active_editor: object) -> None:
        """Each keystroke starts from before the first, so a refused 150 does not leave 15."""
        if active_editor is None or active_editor is not self.active_editor:
            self._start = (self.scenario, self._pending, len(self._undo))
        self.scenario, held, depth = self._start
        self.active_editor, self._pending = active_editor, dict(held)
        del self._undo[depth:]

    def _apply_pending(self) -> None:
        before, self._clash = self.scenario, None
        try:
            self.scenario, self._pending = before.replace(self._pending), {}
        except InputError as clash:
            self._clash = clash
            for key, value in list(self._pending.items()):
                with suppress(InputError):
                    self.scenario = self.scenario.replace({key: value})
                    del self._pending[key]
        if self.scenario != before:
            self._undo.append(before)
            self._redo.clear()
        self.changed.emit()

    def end_typing(self) -> None:
        if self.active_editor is not None:
            self.active_editor = None
            self.changed.emit()

    @property
    def can_undo(self) -> bool:
        return bool(self._undo or self.wrong or self._pending)

    @property
    def can_redo(self) -> bool:
        return bool(self._redo)

    def undo(self) -> None:
        """Entries that were not accepted go first."""
        if self._undo and not (self.wrong or self._pending):
            self._redo.append(self.scenario)
            self.scenario = self._undo.pop()
            self._tell("Undone", self._redo[-1])
        self.drop_problems()

    def redo(self) -> None:
        if self._redo:
            self._undo.append(self.scenario)
            self.scenario = self._redo.pop()
            self._tell("Redone", self._undo[-1])
            self.drop_problems()

    def drop_problems(self) -> None:
        self.wrong, self._pending, self._clash, self.active_editor = {}, {}, None, None
        self.changed.emit()
