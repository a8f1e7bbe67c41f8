"""Explore's Calibrate tab: the scenario beside a river's counts."""

from collections.abc import Callable

from popcycle_app.common.numbers import counted
from popcycle_app.common.views import View
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.calibration.priors import uncalibrated
from popcycle_app.gui.actions.counts import CountsAttacher
from popcycle_app.gui.actions.tables import Tables
from popcycle_app.gui.screens.tabs import QuestionTab
from popcycle_app.gui.state.document import Document
from popcycle_app.gui.widgets.basics import across, button, card, label
from popcycle_app.gui.widgets.dialogs import showing_errors
from popcycle_app.models.life_cycle.inputs.monitoring import MONITORING_INPUTS, has_counts
from popcycle_app.questions.scenario.calibration import CALIBRATION, require_answers
from popcycle_app.scenario.scenario import Scenario


class _Views(list[View]):
    calibrated: Scenario | None = None  # if applying it would change anything


def _ask(scenario: Scenario, control: Control) -> _Views:
    require_answers(scenario)
    outcome = CALIBRATION.compute(scenario, control)
    views = _Views(CALIBRATION.views(scenario, outcome))
    views.calibrated = (
        outcome.calibration.scenario if outcome.calibration and outcome.is_new else None
    )
    return views


class CalibrateTab(QuestionTab):
    def __init__(self, document: Document, tables: Callable[[], Tables]) -> None:
        super().__init__(document, CALIBRATION, ask=_ask)
        attacher = CountsAttacher(self, document, tables)
        self._held, self._state = label("", "quiet", wrap=True), label("", "quiet", wrap=True)
        self._detach = button("Detach", self._forget_counts)
        self._apply = button("Apply the calibration", self._take, "main")
        self._remove = button("Remove it", self._undo_calibration)
        self.arrange(
            card(
                "This river's counts",
                self._held,
                across(button("Attach a table\u2026", attacher.from_a_file), self._detach, gap=3),
                button("Attach the table on the Data screen", attacher.from_the_data_screen),
            ),
            *self.panels(),
            card("Calibration", self._state, across(self._apply, self._remove, gap=3)),
            width=50,
        )
        document.changed.connect(self._refresh)
        self.calculation.updated.connect(self._refresh)
        self._refresh()

    def _calibrated(self) -> Scenario | None:
        views = self.calculation.value if self.calculation.current else None
        return views.calibrated if isinstance(views, _Views) else None

    def _refresh(self) -> None:
        if self.document.scenario.schema is not self.form.schema:
            return
        v = self.document.scenario.values
        years = [int(year) for year, _ in v["monitoring.spawners"]]
        self._held.setText(
            f"The scenario holds {counted(len(years), 'year')} of counts, {min(years)} to "
            f"{max(years)}."
            if years
            else "None are attached."
        )
        self._state.setText(
            "The scenario is calibrated to the counts of {} to {}.".format(*v["calibration.years"])
            if v["calibration.inputs"]
            else "The scenario is not calibrated."
        )
        self._detach.setEnabled(has_counts(v))
        self._apply.setEnabled(self._calibrated() is not None)
        self._remove.setEnabled(bool(v["calibration.inputs"]))

    def _take(self) -> None:
        if calibrated := self._calibrated():
            start = calibrated["setup.first_year"]
            self.document.switch_to(calibrated, f"Calibrated. The run now starts in {start}.")

    def _undo_calibration(self) -> None:
        with showing_errors(self, "The calibration was not removed."):
            done = (
                "The calibrated inputs are as they were. The start, the iterations and the kind of "
                "variation stay."
            )
            self.document.switch_to(uncalibrated(self.document.scenario), done)

    def _forget_counts(self) -> None:
        changes = {item.key: item.default for item in MONITORING_INPUTS}
        self.document.apply(changes, "The counts were detached. No input was changed.")
