"""Adding, renaming and removing a basin's populations."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QMenu, QPushButton, QWidget

from popcycle_app.gui.actions.examples import add_examples
from popcycle_app.gui.state.document import Document
from popcycle_app.gui.widgets.basics import escape_mnemonics
from popcycle_app.gui.widgets.dialogs import (
    SCENARIO_FILES,
    ask_text,
    files_to_open,
    showing_errors,
    tell,
)
from popcycle_app.models.life_cycle.basin import editing as basin_editing
from popcycle_app.models.opening import example_paths, open_scenario
from popcycle_app.models.populations import Population, populations
from popcycle_app.scenario.inputs import Values

_NOT_ADDED = "The population was not added."


class Populations:
    def __init__(self, window: QWidget, document: Document) -> None:
        self._window, self._document = window, document

    @property
    def _values(self) -> Values:
        return self._document.scenario.values

    def _change(self, changes: Mapping[str, Any]) -> None:
        self._document.scenario.replace(changes)  # a clash is told at once, not left marked
        self._document.edit(changes)

    def _add(self, suggested: str, values: Values) -> bool:
        basin_editing.check_room(self._values)
        if name := ask_text(self._window, "What is the new population called?", suggested):
            self._change(basin_editing.adding(self._values, name, values))
        return bool(name)

    def add_copy(self, values: Values) -> None:
        with showing_errors(self._window, _NOT_ADDED):
            self._add(f"Population {max(len(populations(self._values)), 1) + 1}", values)

    def add_file(self, path: Path) -> None:
        with showing_errors(self._window, _NOT_ADDED):
            other = open_scenario(path)
            left_out = basin_editing.not_taken(self._values, other)
            if self._add(other["title"], other.values) and (left_out or other.notices):
                start = (
                    "The populations share one ocean, one harvest, one setup and their dams, so "
                    "these were not taken:\n"
                )
                tell(
                    self._window,
                    "\n".join([*([start] if left_out else []), *left_out, *other.notices]),
                )

    def _ask_for_file(self) -> None:
        for path in files_to_open(self._window, [SCENARIO_FILES]):
            self.add_file(path)

    def rename(self, population: Population) -> None:
        if name := ask_text(self._window, "What should it be called?", population.name):
            with showing_errors(self._window, "It was not renamed."):
                basin_editing.check_name(self._values, name, but_for=population.name)
                self._change({f"{population.prefix or 'basin.'}name": name})

    def remove(self, population: Population) -> None:
        self._document.edit(basin_editing.removing(self._values, population.name))

    def adding_button(self) -> QPushButton:
        made = QPushButton("Add a population")
        made.setMenu(menu := QMenu(made))
        copies = menu.addMenu("A &Copy Of")
        add_examples(
            menu.addMenu("An &Example"), partial(example_paths, "life_cycle"), self.add_file
        )
        menu.addAction("A &File\u2026", self._ask_for_file)

        def list_copies() -> None:
            copies.clear()
            for each in populations(self._values) or [
                Population("This Population", "", self._values)
            ]:
                copies.addAction(escape_mnemonics(each.name), partial(self.add_copy, each.values))

        menu.aboutToShow.connect(list_copies)
        return made
