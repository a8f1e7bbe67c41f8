"""Summary, Deterministic Results and Stochastic Results."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from popcycle_app.analysis.findings import Findings
from popcycle_app.common.views import View
from popcycle_app.gui.screens.scenario.details import DetailsScreen
from popcycle_app.gui.screens.scenario.screen import ScenarioScreen
from popcycle_app.gui.state.solver import Solver
from popcycle_app.gui.widgets.basics import across, button, digits, down, holding, label, scrolling
from popcycle_app.gui.widgets.cautions import CautionList
from popcycle_app.gui.widgets.tiles import Tiles
from popcycle_app.gui.widgets.viewer import Viewer
from popcycle_app.models.outputs import Statistic
from popcycle_app.models.populations import is_basin
from popcycle_app.models.shared import USUAL_ITERATIONS

_WHOSE = "An edit here changes every population. Those that differ are on Detailed Inputs."


class _ResultsScreen(ScenarioScreen):
    viewer: Viewer

    def __init__(self, solver: Solver) -> None:
        super().__init__(solver)
        self.tiles, self.viewer = Tiles(self.statistics()), Viewer(self.document)
        self.cautions = CautionList()
        self.cautions.remedy_chosen.connect(self.apply_remedy)
        results = down(self.cautions, self.tiles, self.viewer, gap=6, grow=self.viewer)
        area = scrolling(holding(results))
        self.setLayout(across(*self.inputs(), area, grow=area))

    def inputs(self) -> Sequence[QWidget]:
        return ()

    def statistics(self) -> Sequence[Statistic]:
        raise NotImplementedError

    def views_of(self, findings: Findings) -> Sequence[View]:
        raise NotImplementedError

    def show_findings(self, findings: Findings | None) -> None:
        self.tiles.show_findings(findings)
        self.cautions.show_cautions(findings.result.cautions if findings else ())
        if findings:
            self.viewer.show_views(self.views_of(findings))
            self.viewer.table.cautions = findings.result.cautions
        else:
            self.viewer.say(self.why_empty())

    def fade(self, faded: bool) -> None:
        super().fade(faded)
        self.tiles.setEnabled(not faded)
        self.cautions.setEnabled(not faded)


class SummaryScreen(_ResultsScreen):
    help_page = "screens.md#summary"

    def __init__(self, solver: Solver) -> None:
        super().__init__(solver)
        self.tiles.shows_headline = True

    def inputs(self) -> Sequence[QWidget]:
        self._whose = label(_WHOSE, "news", wrap=True)
        self.document.changed.connect(self._say_whose)
        self._say_whose()
        column = self.form.column(self.model.summary_panels)
        return [scrolling(holding(down(self._whose, column, gap=6, grow=column)), digits(52))]

    def _say_whose(self) -> None:
        self._whose.setHidden(not is_basin(self.document.scenario.values))

    def statistics(self) -> Sequence[Statistic]:
        return [self.model.statistic(key) for key in self.model.headline]

    def views_of(self, findings: Findings) -> Sequence[View]:
        return findings.summary


class DeterministicScreen(_ResultsScreen):
    help_page = "screens.md#deterministic-results"

    def statistics(self) -> Sequence[Statistic]:
        return self.model.deterministic

    def views_of(self, findings: Findings) -> Sequence[View]:
        return findings.deterministic


class StochasticScreen(_ResultsScreen):
    help_page = "screens.md#stochastic-results"

    def __init__(self, solver: Solver) -> None:
        super().__init__(solver)
        self.turn_on = button("", self._turn_on, "main")
        self.viewer.offer(self.turn_on)

    def statistics(self) -> Sequence[Statistic]:
        return self.model.stochastic

    def views_of(self, findings: Findings) -> Sequence[View]:
        return findings.stochastic

    def show_findings(self, findings: Findings | None) -> None:
        super().show_findings(findings)
        if not self.viewer.views:
            self.viewer.say(self.why_empty())

    def why_empty(self) -> str:
        reasons, remedies, values = [], [], self.document.scenario.values
        if not self.model.varies(values):
            reasons.append("nothing varies from year to year")
            remedies.append(self.model.variation_name)
        if values["setup.iterations"] == 1:
            reasons.append("it runs only one iteration")
            remedies.append(f"{USUAL_ITERATIONS:,} iterations")
        self.turn_on.setText(f"Turn on {' and '.join(remedies)}")
        self.turn_on.setVisible(bool(reasons))
        if not reasons:
            return super().why_empty()
        return (
            "Stochastic results compare many simulations. This scenario has none, because "
            f"{' and '.join(reasons)}."
        )

    def _turn_on(self) -> None:
        values = self.document.scenario.values
        changes = {} if self.model.varies(values) else {**self.model.variation(values)}
        if values["setup.iterations"] == 1:
            changes["setup.iterations"] = USUAL_ITERATIONS
        self.apply_remedy(changes)


SCREENS = (SummaryScreen, DetailsScreen, DeterministicScreen, StochasticScreen)
