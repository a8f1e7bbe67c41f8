"""Choosing from a long list by typing any part of a name."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QComboBox, QCompleter, QLineEdit

from popcycle_app.scenario.inputs import Input


def _match_any_part(completer: QCompleter) -> None:
    completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)
    completer.setFilterMode(Qt.MatchFlag.MatchContains)
    completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
    completer.setMaxVisibleItems(16)


def best_match(typed: str, names: Iterable[str]) -> str | None:
    """A name that is what was typed, or else starts with it, holds it, or holds all its words."""
    words = typed.lower().split()
    phrase = " ".join(words)
    found = [name for name in names if words and all(word in name.lower() for word in words)]
    return min(
        found,
        key=lambda name: (
            name.lower().partition(" (")[0] != phrase,
            not name.lower().startswith(phrase),
            phrase not in name.lower(),
        ),
        default=None,
    )


class _EnterChooses(QObject):
    """Enter takes the best match for what was typed, even if that is also a heading."""

    def __init__(self, box: QComboBox, line: QLineEdit, completer: QCompleter) -> None:
        super().__init__(box)
        self._box, self._typed = box, ""
        line.textEdited.connect(self._remember)
        line.returnPressed.connect(self._entered)
        line.editingFinished.connect(self._remember)
        completer.highlighted.connect(lambda: self._remember())

    def _remember(self, typed: str = "") -> None:
        self._typed = typed

    def _entered(self) -> None:
        if self._typed:  # later, so that the box has finished with the key
            QTimer.singleShot(0, self, partial(self._choose, self._typed))

    def _choose(self, typed: str) -> None:
        box = self._box
        rows = {box.itemText(k): k for k in range(box.count()) if box.itemData(k) is not None}
        if (name := best_match(typed, rows)) and rows[name] != box.currentIndex():
            box.setCurrentIndex(rows[name])
            box.activated.emit(rows[name])
        box.setEditText(box.itemText(box.currentIndex()))


def make_searchable(box: QComboBox, placeholder: str) -> None:
    box.setEditable(True)
    box.setInsertPolicy(box.InsertPolicy.NoInsert)
    if (completer := box.completer()) and (typed := box.lineEdit()):
        _match_any_part(completer)
        typed.setPlaceholderText(placeholder)
        box.currentIndexChanged.connect(lambda: typed.setCursorPosition(0))
        _EnterChooses(box, typed, completer)


class InputFinder(QLineEdit):
    """Finds an input by its label, by another name for it, or by the words of its tooltip."""

    chosen = Signal(str)  # its key
    missed = Signal(str)  # a sentence that says nothing matches, or "" once something does

    def __init__(
        self,
        placeholder: str,
        inputs: Mapping[str, Input],
        is_in_use: Callable[[str], bool] = lambda _: True,
    ) -> None:
        """`inputs` are by the names to list them under. Enter prefers one that is in use."""
        super().__init__(placeholderText=placeholder)
        self.setObjectName("cell")
        self.setAccessibleName(placeholder)
        self._is_in_use = is_in_use
        self._keys = {name: item.key for name, item in inputs.items()}
        for item in inputs.values():
            self._keys |= {f"{other} ({item.label})": item.key for other in item.also_called}
        self._keys_by_help = {item.help: item.key for item in inputs.values()}
        self.setCompleter(completer := QCompleter(list(self._keys), self))
        _match_any_part(completer)
        # Queued, so that the completer has finished with the box and the focus.
        completer.activated.connect(self._choose, Qt.ConnectionType.QueuedConnection)
        self.returnPressed.connect(self._choose_typed, Qt.ConnectionType.QueuedConnection)
        self.textEdited.connect(self._say_if_missed)

    def _key_for(self, typed: str) -> str | None:
        in_use = {name: key for name, key in self._keys.items() if self._is_in_use(key)}
        for keys in (in_use, self._keys, self._keys_by_help):
            if name := best_match(typed, keys):
                return keys[name]
        return None

    def _say_if_missed(self, typed: str) -> None:
        missed = typed.strip() and self._key_for(typed) is None
        self.missed.emit(f"No input matches \u201c{typed.strip()}\u201d." if missed else "")

    def _choose(self, name: str) -> None:
        self.chosen.emit(self._keys[name])

    def _choose_typed(self) -> None:
        if key := self._key_for(self.text()):
            self.chosen.emit(key)
