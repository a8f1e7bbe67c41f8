"""A screen of tabs, each with settings on the left and what they give on the right."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

from PySide6.QtGui import QHideEvent, QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import QTabWidget, QWidget

from popcycle_app.common.views import View
from popcycle_app.engine.threads import Control
from popcycle_app.gui.screens.screen import Screen
from popcycle_app.gui.state.calculation import Calculation
from popcycle_app.gui.state.document import Document
from popcycle_app.gui.widgets.basics import across, digits, down, holding, label, scrolling
from popcycle_app.gui.widgets.field import Field
from popcycle_app.gui.widgets.forms import Form
from popcycle_app.gui.widgets.viewer import Viewer
from popcycle_app.models.registry import MODELS
from popcycle_app.questions.question import Question
from popcycle_app.questions.study.assumptions import ask_once_accepted
from popcycle_app.report.content import Output
from popcycle_app.report.question_reports import question_output
from popcycle_app.scenario.scenario import Scenario


class QuestionTab(Screen):
    """It works only while it is showing."""

    viewer: Viewer

    def __init__(
        self,
        document: Document,
        question: Question[Any],
        special: Sequence[Field] = (),
        ask: Callable[[Scenario, Control], list[View]] | None = None,
    ) -> None:
        """`special` fields take the place of the usual ones for their settings."""
        super().__init__()
        self.document, self.question, self._automatic = document, question, False
        of_a_table = document.scenario.schema.name not in MODELS
        ask = ask or (partial(ask_once_accepted, question) if of_a_table else question.ask)
        self.help_page, self.calculation = question.help_page, Calculation(document, ask)
        self.form, self.viewer = Form(document, self, special), Viewer(document)
        self.calculation.updated.connect(self.show_outcome)
        self.viewer.answered.connect(self.apply_remedy)
        self.viewer.cautions.remedy_chosen.connect(self.apply_remedy)

    def panels(self) -> list[QWidget]:
        return [self.form.panel(panel) for panel in self.question.panels]

    def arrange(self, *settings: QWidget, main: QWidget | None = None, width: int = 46) -> None:
        """`main` takes the place of the results, on the right."""
        self.hint = label(self.question.help, "quiet", wrap=True)
        self.hint.setContentsMargins(4, 0, 4, 0)
        left = scrolling(holding(down(*settings, self.hint, None, gap=6)), digits(width))
        right = main or scrolling(self.viewer)
        self.setLayout(across(left, right, grow=right))
        self.setContentsMargins(0, 6, 0, 0)

    def show_outcome(self) -> None:
        if self.calculation.value:
            self.viewer.show_views(self.calculation.value)
        else:
            self.explain(self.viewer)

    def follow(self, automatic: bool) -> None:
        self._automatic = automatic
        self.calculation.follow(automatic and self.isVisible())

    def stop(self) -> None:
        self._automatic = False
        self.calculation.pause()

    def output_maker(self, value: Sequence[View]) -> Callable[[], Output]:
        scenario, used, table = self.document.scenario, self.form.always_used, self.shown_table
        shown = [key for key, field in self.form.fields.items() if field.isVisibleTo(self)]
        make = partial(question_output, self.question, scenario, value, shown, used)
        return lambda: make()._replace(table=table)

    def showEvent(self, event: QShowEvent) -> None:
        self.form.refresh()
        self.follow(self._automatic)

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():  # long work goes on in a minimized window
            self.calculation.pause()


class TabbedScreen(Screen):
    """A tab for each question that has one. Each is made when it is first opened."""

    def __init__(self, document: Document, questions: Iterable[Question[Any]]) -> None:
        super().__init__()
        self.document, self._automatic = document, False
        self.questions = [question for question in questions if question.tab]
        self._made: dict[int, QuestionTab] = {}
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.tabBar().setDrawBase(False)
        for question in self.questions:
            self.tabs.addTab(holding(down()), question.tab)
        self.tabs.currentChanged.connect(self._open)
        self.tabs.currentChanged.connect(self.updated)

        for keys, step in (
            (QKeySequence.StandardKey.NextChild, 1),
            (QKeySequence.StandardKey.PreviousChild, -1),
        ):
            QShortcut(keys, self, partial(self._step, step))

    def make_tab(self, question: Question[Any]) -> QuestionTab:
        """From its declaration alone. A screen makes those that need more than their panels."""
        tab = QuestionTab(self.document, question)
        tab.arrange(*tab.panels())
        return tab

    def show_question(self, question: Question[Any]) -> None:
        self.tabs.setCurrentIndex(self.questions.index(question))

    def _step(self, step: int) -> None:
        shown = [index for index in range(self.tabs.count()) if self.tabs.isTabVisible(index)]
        self.tabs.setCurrentIndex(
            shown[(shown.index(self.tabs.currentIndex()) + step) % len(shown)]
        )

    def _open(self) -> None:
        index = self.tabs.currentIndex()
        if index not in self._made:
            tab = self._made[index] = self.make_tab(self.questions[index])
            tab.follow(self._automatic)
            tab.calculation.updated.connect(self.updated)
            # Not currentWidget, which lags while the tab that is left gives up the focus.
            self.tabs.widget(index).layout().addWidget(tab)  # type: ignore[union-attr]
            tab.show()

    @property
    def page(self) -> QuestionTab:
        self._open()
        return self._made[self.tabs.currentIndex()]

    def follow(self, automatic: bool) -> None:
        self._automatic = automatic
        for tab in self._made.values():
            tab.follow(automatic)

    def stop(self) -> None:
        for tab in self._made.values():
            tab.stop()
