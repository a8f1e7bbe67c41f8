"""Data's Create tab: what a new scenario will use, and how it compares with the river."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QLabel

from popcycle_app.estimation.scenarios.stock_recruit import Source, Used
from popcycle_app.gui.screens.tabs import QuestionTab
from popcycle_app.gui.state.document import Document
from popcycle_app.gui.widgets.basics import button, card, label
from popcycle_app.gui.widgets.cells import LineField
from popcycle_app.questions.study.scenarios import has_smolts
from popcycle_app.questions.table.create import CREATE
from popcycle_app.questions.views.scenario_check import CheckView
from popcycle_app.scenario.layout import Panel

_USED = (
    "fit.curve", "create.variance", "create.autocorrelation", "create.harvest_pct",
    "create.return_age_pct", "create.keep_hatchery",
)  # fmt: skip


class CreateTab(QuestionTab):
    def __init__(self, study: Document, create: Callable[[str], None]) -> None:
        super().__init__(study, CREATE)
        self.sources = {key: label("", "quiet", wrap=True, larger=-0.5) for key in _USED}
        self._creators = [
            button(f"Create a {name} scenario", partial(create, model), style)
            for name, model, style in (
                ("stock-recruit", "stock_recruit", "main"),
                ("cohort", "cohort", ""),
            )
        ]
        self._creators[1].setToolTip(
            "This gives a rebuilding rate by NOAA's method. It needs fishing rates by age."
        )
        panel = Panel("What will be used", ())
        lines = [part for key in _USED for part in (self.form.entry(key, panel), self.sources[key])]
        carry = self.form.entry("fit.carry_uncertainty", panel)
        keys = ("create.species", "create.survival_span", "create.jacks")
        creator = button("Create a life-cycle scenario", partial(create, "life_cycle"), "main")
        self._from_smolts = self.form.panel(Panel("From smolts", keys), creator)
        self.arrange(
            self._from_smolts,
            card(
                panel.title,
                *lines,
                carry,
                self.form.entry("create.recent_productivity", panel),
                *self._creators,
            ),
            width=50,
        )
        self.show_outcome()

    def show_outcome(self) -> None:
        super().show_outcome()
        views = self.calculation.value
        used = views[0].used if views and isinstance(views[0], CheckView) else {}
        for key, source in self.sources.items():
            self._show_source(key, source, used.get(key))
        roles = self.document.scenario["table.roles"]
        by_age = any(role.startswith(("mixed_", "mature_")) for role in roles)
        self._creators[0].setEnabled(bool(used))
        self._from_smolts.setVisible(bool(roles) and has_smolts(self.document.scenario))
        self._creators[1].setEnabled(by_age)

    def fade(self, faded: bool) -> None:
        super().fade(faded)
        for source in self.sources.values():
            source.setEnabled(not faded)

    def _show_source(self, key: str, source: QLabel, used: Used | None) -> None:
        source.setHidden(used is None)
        if isinstance(field := self.form.fields[key], LineField):
            shown = used.value.removesuffix("%") if used else field.item.blank
            field.cells[key][0].setPlaceholderText(shown)
        if used is None:
            return
        if isinstance(field, LineField):
            source.setText(f"{used.source}. {used.remark}")
        else:
            source.setText(f"{used.source}: {used.value}. {used.remark}")
        source.setObjectName("caution" if used.source is Source.ASSUMED else "quiet")
        source.style().polish(source)
