"""A scenario's statistics, as a strip of large numbers."""

from collections.abc import Sequence

from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QFrame, QMenu

from popcycle_app.analysis.findings import Findings
from popcycle_app.gui.widgets.basics import GAP, across, digits, down, holding, label, tooltip
from popcycle_app.gui.widgets.reflow import Flow
from popcycle_app.gui.widgets.table_export import copy_for_document, copy_for_spreadsheet
from popcycle_app.models.outputs import Statistic
from popcycle_app.models.results import Result
from popcycle_app.report.result_tables import (
    category_of,
    results_table,
    results_view,
    shown_statistics,
)

_FIRST_TO_GO = (
    "starting_",
    "maximum_",
    "realised_",
    "average_",
    "years_below_concern",
    "recruits_",
)


class Tile(QFrame):
    def __init__(self, statistic: Statistic) -> None:
        super().__init__()
        self.statistic = statistic
        self.value, self.name = label(larger=4), label(wrap=True)
        self.detail = label("", "quiet", wrap=True, larger=-0.5)
        self.setToolTip(tooltip(statistic.help, f"In commands: {statistic.key}"))
        self.setLayout(down(self.value, self.name, self.detail, None, gap=0))

    def show_findings(self, findings: Findings, *, mixed: bool) -> None:
        """`mixed`: stochastic results stand beside deterministic ones."""
        statistic, result = self.statistic, findings.result
        estimate, category = result.estimates[statistic.key], category_of(result, statistic)
        details = [f"{category.capitalize()} risk"] if category else []
        if interval := statistic.interval(estimate):
            details.append(f"95%: {interval}")
        if span := result.span_over_ranges(statistic.key):
            details.append(f"90% of draws: {span}")
        elif mixed and statistic in result.model.deterministic:
            details.append("Deterministic")
        base = findings.baseline
        if base and shown_statistics(base.result, [statistic]):
            details.append(
                f"Baseline: {statistic.shown(base.result.estimates[statistic.key].value)}"
            )
        self.value.setText(statistic.shown(estimate.value))
        self.name.setText(statistic.label(result.scenario.values))
        self.detail.setText("\n".join(details))
        self.detail.setHidden(not details)


class Tiles(QFrame):
    def __init__(self, statistics: Sequence[Statistic]) -> None:
        super().__init__()
        self.setObjectName("card")
        self.tiles = {
            statistic.key: Tile(statistic) for statistic in statistics if not statistic.minor
        }
        self._result: Result | None = None
        self.most = 0  # tiles, where room is short
        flow = Flow(GAP, digits(17), line_gap=5)
        for tile in self.tiles.values():
            flow.addWidget(tile)
        self._context = label("", "heading", wrap=True)
        self.shows_headline, self.headline, self._headline_name = (
            False,
            label(larger=18),
            label(larger=1, wrap=True),
        )
        self._lead = holding(
            across(self.headline, self._headline_name, gap=12, grow=self._headline_name)
        )
        self.setLayout(down(self._lead, self._context, holding(flow), gap=2, margin=GAP))

    def show_findings(self, findings: Findings | None) -> None:
        self._result = findings.result if findings else None
        wanted = [tile.statistic for tile in self.tiles.values()]
        shown = shown_statistics(findings.result, wanted) if findings else []
        most = self.most or (10 if any(each.extra for each in shown) else len(shown))
        for start in _FIRST_TO_GO:
            shown = [s for s in shown if len(shown) <= most or not s.key.startswith(start)]
        for tile in self.tiles.values():
            tile.setHidden(tile.statistic not in shown)
            if findings and tile.statistic in shown:
                tile.show_findings(findings, mixed=any(s.score is not None for s in shown))
        name, value = (findings and self.shows_headline and findings.headline) or ("", "")
        self._headline_name.setText(name)
        self.headline.setText(value)
        self._lead.setHidden(not value)
        self._context.setText(findings.result.context if findings else "")
        self._context.setHidden(not self._context.text())
        self.setHidden(not shown)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if (result := self._result) and (rounded := results_view(result).table):
            menu = QMenu(self)
            menu.addAction(
                "&Copy Results for Excel", lambda: copy_for_spreadsheet(results_table(result))
            )
            menu.addAction(
                "Copy for a &Document",
                lambda: copy_for_document(rounded, result.context, result.cautions),
            )
            menu.aboutToHide.connect(menu.deleteLater)
            menu.popup(event.globalPos())
