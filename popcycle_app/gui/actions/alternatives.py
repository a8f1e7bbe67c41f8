"""Keeping, changing and switching between a scenario's alternatives."""

from collections.abc import Sequence
from itertools import count
from pathlib import Path

from PySide6.QtWidgets import QWidget

from popcycle_app.analysis.alternatives import (
    ALTERNATIVES,
    alternative_in_use,
    alternative_names,
    held_scenarios,
    keeping,
    told_apart,
)
from popcycle_app.analysis.compare import check_comparable
from popcycle_app.gui.state.document import Document
from popcycle_app.gui.widgets.dialogs import (
    Role,
    ask,
    ask_text,
    entries_are_valid,
    showing_errors,
    tell,
)
from popcycle_app.models.opening import open_scenario


class Alternatives:
    def __init__(self, window: QWidget, document: Document) -> None:
        self._window, self._document = window, document

    def names(self) -> list[str]:
        return alternative_names(self._document.scenario)

    def keep(self) -> bool:
        if not entries_are_valid(self._window, self._document):
            return False
        names = self.names()
        numbered = (f"Alternative {number}" for number in count(len(names) + 1))
        suggested = next(name for name in numbered if name not in names)
        if name := ask_text(self._window, "What should these inputs be called?", suggested):
            with showing_errors(self._window, "The inputs were not kept."):
                self._document.edit(keeping(self._document.scenario, self._document.scenario, name))
                return True
        return False

    def rename(self, place: int) -> None:
        scenario = self._document.scenario
        if name := ask_text(self._window, "What should it be called?", self.names()[place]):
            with showing_errors(self._window, "It was not renamed."):
                self._document.edit(keeping(scenario, held_scenarios(scenario)[place], name, place))

    def update(self, place: int) -> None:
        if not entries_are_valid(self._window, self._document):
            return
        scenario, name = self._document.scenario, self.names()[place]
        with showing_errors(self._window, "It was not updated."):
            self._document.apply(
                keeping(scenario, scenario, name, place),
                f"\u201c{name}\u201d now has the present inputs.",
            )

    def remove(self, place: int) -> None:
        held = [text for k, text in enumerate(self._document.scenario[ALTERNATIVES]) if k != place]
        self._document.apply(
            {ALTERNATIVES: held}, f"\u201c{self.names()[place]}\u201d was removed."
        )

    def switch_to(self, place: int) -> None:
        name = self.names()[place]
        if alternative_in_use(self._document.scenario) is None:
            answers = {
                "Keep Them": Role.AcceptRole,
                "Don't Keep": Role.DestructiveRole,
                "Cancel": Role.RejectRole,
            }
            question = (
                f"Switching to \u201c{name}\u201d will replace the present inputs. Keep them as an "
                "alternative first?"
            )
            answer = ask(self._window, question, answers)
            if answer == Role.RejectRole or (answer == Role.AcceptRole and not self.keep()):
                return
        with showing_errors(self._window, "The inputs were not changed."):
            other = held_scenarios(self._document.scenario)[place]
            check_comparable(self._document.scenario, other)
            self._document.switch_to(other, f"Switched to {name}")

    def add_files(self, paths: Sequence[Path]) -> None:
        opened, scenario = {}, self._document.scenario
        for path in paths:
            with showing_errors(self._window, f"{path.name} was not added."):
                check_comparable(scenario, other := open_scenario(path))
                opened[path] = other
                if other.notices:
                    tell(self._window, f"{path.name} was added.\n\n{' '.join(other.notices)}")
        titles, taken = (
            [each["title"] for each in opened.values()],
            [scenario["title"], *self.names()],
        )
        names = told_apart(titles, [path.stem for path in opened], taken)
        for other, name in zip(opened.values(), names, strict=True):
            scenario = scenario.replace(keeping(scenario, other, name))
        self._document.edit({ALTERNATIVES: scenario[ALTERNATIVES]})
