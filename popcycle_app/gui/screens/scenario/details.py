"""Detailed Inputs: every input, with the headline results beside them where there is room."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import QSizePolicy

from popcycle_app.analysis.findings import Findings
from popcycle_app.common.views import View
from popcycle_app.gui.actions.populations import Populations
from popcycle_app.gui.screens.scenario.populations_table import PopulationsTable
from popcycle_app.gui.screens.scenario.screen import ScenarioScreen
from popcycle_app.gui.state.solver import Solver
from popcycle_app.gui.widgets.basics import (
    GAP,
    ElidedLabel,
    across,
    digits,
    down,
    holding,
    scrolling,
)
from popcycle_app.gui.widgets.cautions import CautionList
from popcycle_app.gui.widgets.plot import Plot
from popcycle_app.gui.widgets.reflow import Columns
from popcycle_app.gui.widgets.searching import InputFinder
from popcycle_app.gui.widgets.tiles import Tiles
from popcycle_app.scenario.report_inputs import LOOKS, styled
from popcycle_app.scenario.schedules import SECTION

_COLUMN, _RESULTS = 51, 39  # the least widths, in digits


class DetailsScreen(ScenarioScreen):
    help_page = "screens.md#detailed-inputs"

    def __init__(self, solver: Solver) -> None:
        super().__init__(solver)
        self._columns = Columns(6, digits(_COLUMN))
        for panel in self.model.detail_panels:
            self._columns.addWidget(self.form.panel(panel))
        self.populations = (
            PopulationsTable(self.document) if "basin.name" in self.document.values else None
        )
        self._inputs = scrolling(
            holding(down(*filter(None, [self.populations]), holding(self._columns), gap=6))
        )
        inputs = [self.model.schema.find(key) for key in self.form.fields if SECTION not in key]
        by_name = {
            item.label if title == item.label else f"{item.label} ({title})": item
            for title, group in self.model.grouped(inputs).items()
            for item in group
        }
        self.finder, self._found = (
            InputFinder("Find an input (Ctrl+F)", by_name, self._is_in_use),
            ElidedLabel("quiet"),
        )
        self.finder.setFixedWidth(digits(_COLUMN))
        self.finder.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.finder.chosen.connect(self._go_to)
        self.finder.missed.connect(self._found.say)
        self.document.changed.connect(self._forget_search)
        self._drawn, self._looks = View(""), self.document.scenario[LOOKS]
        self.document.changed.connect(self._follow_looks)
        self.tiles = Tiles([self.model.statistic(key) for key in self.model.headline])
        self.tiles.shows_headline, self.cautions, self.plot = True, CautionList(), Plot()
        self.cautions.remedy_chosen.connect(self.apply_remedy)
        self.plot.setMinimumHeight(digits(24))
        self.plot.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        picture = holding(down(self.plot, margin=3), "card")
        self._results = scrolling(
            holding(down(self.cautions, self.tiles, picture, gap=6, grow=picture))
        )
        self.tiles.most, top = 6, across(self.finder, self._found, None)
        if self.populations:
            top.addWidget(Populations(self, self.document).adding_button())
            self.document.changed.connect(self._follow_populations)
        left = down(top, self._inputs, gap=6, grow=self._inputs)
        self.setLayout(across(left, self._results, gap=6, grow=left))

    def _follow_populations(self) -> None:
        if (
            self.populations
            and self.isVisible()
            and self.document.scenario.schema is self.model.schema
        ):
            self.populations.refresh()

    def _forget_search(self) -> None:
        self._found.say("")

    def _is_in_use(self, key: str) -> bool:
        return self.model.schema.find(key).in_use(self.document.scenario.values)

    def _go_to(self, key: str) -> None:
        self.form.unfold(key)
        field = (self.populations.fields if self.populations else {}).get(
            key, self.form.fields[key]
        )
        usable = field.isVisible() and field.isEnabled()
        self.finder.clear()
        if field.isVisible():
            self._inputs.ensureWidgetVisible(field, 0, digits(20))
        if usable:
            field.setFocus(Qt.FocusReason.TabFocusReason)
        self._found.say(
            "" if usable else f"\u201c{field.item.label}\u201d is not used with the options chosen."
        )

    def show_findings(self, findings: Findings | None) -> None:
        if self._results.isHidden():
            return
        self.tiles.show_findings(findings)
        self.cautions.show_cautions(findings.result.cautions if findings else ())
        self._drawn = findings.summary[0] if findings else View("")
        self.plot.show_view(styled(self._drawn, self.document.scenario.values))

    def _follow_looks(self) -> None:
        if (looks := self.document.scenario[LOOKS]) != self._looks:
            self._looks = looks
            self.plot.show_view(styled(self._drawn, self.document.scenario.values))

    def fade(self, faded: bool) -> None:
        self.plot.fade(faded)
        self._results.setEnabled(not faded)

    def resizeEvent(self, event: QResizeEvent) -> None:
        column, was_hidden = digits(_COLUMN) + GAP, self._results.isHidden()
        most = (self.width() - digits(_RESULTS + 3)) // column
        self._results.setHidden(most < 2)
        must_scroll = self._columns.heightForWidth(2 * column) > self.height() - digits(5)
        inputs = (3 if most > 2 and must_scroll else 2) * column + digits(3)
        spare = self.width() - inputs - digits(_RESULTS)
        self._results.setFixedWidth(digits(_RESULTS) + max(spare // 2, spare - digits(20), 0))
        if was_hidden and not self._results.isHidden():
            self.show_findings(self.solver.value)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._follow_populations()
        self._columns.rebalance()
