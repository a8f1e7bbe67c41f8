"""File > New for the life-cycle model: a few questions, with their conversion in view."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QDialogButtonBox, QWidget

from popcycle_app.common.errors import InputError
from popcycle_app.gui.state.document import Document
from popcycle_app.gui.widgets.basics import across, card, digits, down, label
from popcycle_app.gui.widgets.dialogs import FormDialog
from popcycle_app.gui.widgets.forms import Form
from popcycle_app.models.life_cycle.inputs.own_river import RIVER, conversion, scenario_of_river
from popcycle_app.scenario.layout import Panel
from popcycle_app.scenario.scenario import Scenario

_RUN = ("species", "state", "spawners", "released", "release_years", "productivity", "capacity")
_SURVIVAL = (
    "survival_pct",
    "span",
    "cv_pct",
    "harvest_pct",
    "smolt_passage_pct",
    "adult_passage_pct",
)


class NewRiver(FormDialog):
    def __init__(self, parent: QWidget) -> None:
        self.document, self.made = Document(RIVER.new({"title": "My river"}), ""), list[Scenario]()
        body = down()
        super().__init__(parent, "New life-cycle scenario", body, self._make)
        self.form, self.converted = Form(self.document, self), label(wrap=True)
        panels = [
            self.form.panel(
                Panel(title, (*first, *(f"river.{key}" for key in keys)), hide_unused=True)
            )
            for title, first, keys in (
                ("Your river", ["title"], _RUN),
                ("From smolt to adult", [], _SURVIVAL),
            )
        ]
        for panel in panels:
            panel.setMinimumWidth(digits(54))
            panel.layout().addStretch(1)  # type: ignore[union-attr]
        body.addWidget(label("Replace these example numbers with your own.", "quiet"))
        body.addLayout(across(*panels))
        body.addWidget(card("What the model will use", self.converted))
        example = self.buttons.addButton(
            "Start from Swift spring Chinook", QDialogButtonBox.ButtonRole.ResetRole
        )
        example.setAutoDefault(False)  # Enter must never throw the typed numbers away
        example.clicked.connect(lambda: self.done(1))
        self.document.changed.connect(self._convert)
        self._convert()

    def _convert(self) -> None:
        self.converted.setText(conversion(self.document.scenario.values))
        self.converted.setEnabled(not self.document.problems)
        self.complain("")

    def _make(self) -> None:
        if self.document.problems:
            raise InputError("fix the marked entry first")
        self.made.append(scenario_of_river(self.document.scenario.values))

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.form.refresh()
