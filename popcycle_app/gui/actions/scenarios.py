"""Starting and opening scenarios."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QWidget

from popcycle_app.gui.actions.saving import Saver
from popcycle_app.gui.state.document import Document
from popcycle_app.gui.state.preferences import remember_file
from popcycle_app.gui.widgets.dialogs import choose, showing_errors
from popcycle_app.models.cohort.rav_reading import READINGS, SHIFTED, ShiftedAges
from popcycle_app.models.life_cycle.model import LIFE_CYCLE
from popcycle_app.models.model import Model
from popcycle_app.models.opening import STARTING_EXAMPLE, is_rav, open_scenario
from popcycle_app.scenario.reading import with_settings
from popcycle_app.scenario.scenario import Scenario

NOT_OPENED = "The file was not opened. What you had open is unchanged."


class Scenarios:
    def __init__(self, window: QWidget) -> None:
        self._window = window
        self.document = Document(open_scenario(STARTING_EXAMPLE), ".scenario")
        self.saver = Saver(window, self.document, "Scenario")

    def start(self, scenario: Scenario, *, saved: bool = True) -> None:
        """One that has no file yet."""
        if self.saver.may_discard():
            self.document.load(scenario, saved=saved)

    def new(self, model: Model) -> None:
        if model is LIFE_CYCLE:
            from popcycle_app.gui.actions.new_river import NewRiver

            if not (questions := NewRiver(self._window)).run():
                return
            if questions.made:
                self.start(questions.made[0], saved=False)
                return
        notice = (
            f"A new scenario starts from {model.starts_from}. Change the inputs to suit your own "
            "river, or make a scenario from its counts on Data."
        )
        self.start(replace(model.schema.new(), notices=(notice,)))

    def open_example(self, path: Path) -> None:
        self.start(open_scenario(path))

    def open(self, path: Path) -> None:
        with showing_errors(self._window, NOT_OPENED):
            scenario, reading = open_scenario(path), "vrap"
            if any(isinstance(notice, ShiftedAges) for notice in scenario.notices):
                by_wording = {text: name for name, text in READINGS.items()}
                wording = choose(self._window, f"{SHIFTED}\nHow should it be read?", [*by_wording])
                if wording is None:
                    return
                reading = by_wording[wording]
            if self.saver.may_discard():  # which may have saved this very file: read it again
                remember_file(path)
                kept = None if is_rav(path) else path
                self.document.load(open_scenario(path, reading), kept, path.stem)

    def apply(self, settings: Sequence[str]) -> None:
        """The command line's --set."""
        with showing_errors(self._window, "The settings on the command line were not applied."):
            self.document.edit(with_settings(self.document.scenario, settings).values)
