"""Option buttons that choose a view, with its sentence, plot and table."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import (
    QButtonGroup,
    QFrame,
    QMenu,
    QRadioButton,
    QSplitter,
    QToolButton,
    QWidget,
)

from popcycle_app.common.cautions import NotAcceptedError, Remedy
from popcycle_app.common.views import Look, Table, View, cautions_in
from popcycle_app.gui.state.document import Document
from popcycle_app.gui.widgets.assumptions import AssumptionList
from popcycle_app.gui.widgets.basics import (
    GAP,
    across,
    button,
    digits,
    down,
    escape_mnemonics,
    holding,
    label,
)
from popcycle_app.gui.widgets.cautions import CautionList
from popcycle_app.gui.widgets.figure import Figure
from popcycle_app.gui.widgets.reflow import Flow
from popcycle_app.gui.widgets.table import TableView
from popcycle_app.scenario.report_inputs import LOOKS, restyling, styled

_FEW_ROWS = 6
_PLOT_TIP = "Copy, save or change this plot. Drag on it to zoom; click its legend to hide a series."


def _menu_button(text: str, menu: QMenu, tip: str) -> QToolButton:
    made = QToolButton(autoRaise=True)
    made.setText(f"{text}  ")
    made.setToolTip(tip)
    made.setMenu(menu)
    made.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    return made


class _Room(QWidget):
    """Asks for no more than its minimum, so that a screen scrolls only when it must."""

    def sizeHint(self) -> QSize:
        return self.minimumSize()


class Viewer(QFrame):
    answered = Signal(object)  # the changes that an answer makes

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._looks = document, document.scenario[LOOKS]
        self.setObjectName("card")
        self.least_plot_height = 27.0  # in digits
        self._answers: list[QWidget] = []
        self.views: Sequence[View] = ()
        self._wanted = ""
        self._said: object = None
        self._arranged: object = None
        self.options = QButtonGroup(self)
        self.options.idClicked.connect(self._choose)
        self._flow = Flow(digits(2), line_gap=5)
        self._title = label("", "heading")
        self._flow.addWidget(self._title)
        self.cautions, self.sentence, self._remark = (
            CautionList(),
            label(wrap=True),
            label(wrap=True),
        )
        self.sentence.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._strong = label(larger=1).font()
        self.plot, self.table = Figure(), TableView()
        self.plot.restyled.connect(self._restyle)
        document.changed.connect(self._follow_looks)
        self._unzoom = button("Reset zoom", self.plot.reset_zoom)
        self.plot.setMinimumWidth(digits(24))
        self._split = QSplitter(childrenCollapsible=False)
        self._room = _Room()
        self._room.setLayout(down(self._split))
        self._split.addWidget(self.plot)
        self._split.addWidget(self.table)
        self._tools = (
            _menu_button("Plot", self.plot.menu, _PLOT_TIP),
            _menu_button("Table", self.table.menu, "Copy or save this table."),
        )
        choices = holding(self._flow)
        top = across(choices, self._unzoom, *self._tools, gap=2, grow=choices)
        top.setAlignment(choices, Qt.AlignmentFlag.AlignVCenter)
        self._content = holding(
            down(
                top, self.cautions, self.sentence, self._remark, self._room, gap=4, grow=self._room
            )
        )
        self.message = label("", wrap=True)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._offers = across(None, None)
        self._empty = holding(down(None, self.message, self._offers, None, gap=12, margin=GAP))
        self._assumptions: AssumptionList | None = None
        self._states = down(self._content, self._empty, margin=GAP)
        self.setLayout(self._states)
        self.say("")

    @property
    def view(self) -> View | None:
        named = [view for view in self.views if view.title == self._wanted]
        return next(iter(named or self.views), None)

    def offer(self, *widgets: QWidget) -> None:
        """Buttons to show under the message."""
        for widget in widgets:
            self._offers.insertWidget(self._offers.count() - 1, widget)

    def say(self, message: str, answers: Sequence[Remedy] = ()) -> None:
        if self._said == (message, answers):
            return
        self.views, self._said = (), (message, answers)
        for old in self._answers:
            old.hide()
            old.deleteLater()
        self._answers = [
            button(escape_mnemonics(text[:40]), partial(self.answered.emit, changes))
            for text, changes in answers
        ]
        self.offer(*self._answers)
        self.message.setText(message)
        self._show_only(self._empty)

    def ask_to_accept(self, unaccepted: NotAcceptedError) -> None:
        if self._said is unaccepted:
            return
        self.views, self._said = (), unaccepted
        if self._assumptions is None:
            self._assumptions = AssumptionList()
            self._assumptions.answered.connect(self.answered)
            self._states.addWidget(self._assumptions)
        self._assumptions.show_assumptions(unaccepted)
        self._show_only(self._assumptions)

    def _show_only(self, shown: QWidget) -> None:
        for part in (self._content, self._empty, self._assumptions):
            if part is not None and part is not shown:
                part.hide()
        shown.show()

    def show_views(self, views: Sequence[View]) -> None:
        self.table.cautions = cautions_in(views)
        self.views, buttons = views, self.options.buttons()
        for place in range(len(buttons), len(views)):
            buttons.append(QRadioButton())
            self.options.addButton(buttons[-1], place)
            self._flow.addWidget(buttons[-1])
        for place, option in enumerate(buttons):
            option.setHidden(place >= len(views) or len(views) == 1)
            if place < len(views):
                option.setText(escape_mnemonics(views[place].title))
        self._show_only(self._content)
        self._said = None
        self._show()

    def fade(self, faded: bool) -> None:
        """Old results stay in sight, but cannot be mistaken for new ones or copied."""
        self.plot.fade(faded)
        self._content.setEnabled(not faded)

    def _choose(self, place: int) -> None:
        self._wanted = self.views[place].title
        self._show()

    def _show(self) -> None:
        if (view := self.view) is None:
            return
        self.options.button([each.title for each in self.views].index(view.title)).setChecked(True)
        self._title.setText(view.title)
        self._title.setHidden(len(self.views) > 1)
        self.sentence.setFont(self._strong if view.is_answer else self.font())
        self.sentence.setText(view.text)
        self.cautions.show_cautions(view.cautions)
        drawn, listed = view.is_figure, bool(view.table)
        self.sentence.setHidden(not view.text)
        self._remark.setText(view.remark)
        self._remark.setHidden(not view.remark)
        self.plot.setHidden(not drawn)
        self.table.setHidden(not listed)
        self._tools[0].setHidden(not drawn)
        self._tools[1].setHidden(not listed)
        rows = len(view.chart.categories) if view.chart else 0
        self.plot.setMinimumHeight(
            digits(40 if view.is_diagram else max(self.least_plot_height, 11 + 1.7 * rows))
        )
        self.table.show_table(view.table or Table([]), view.title)
        self.table.remark = view.text
        self._arrange()
        self._draw(view)

    def _draw(self, view: View) -> None:
        self.plot.show_view(styled(view, self._document.scenario.values))
        self._unzoom.setVisible(self.plot.is_zoomed)

    def _restyle(self, look: Look) -> None:
        self._document.edit(restyling(self.plot.view, look, self._document.scenario.values))

    def _follow_looks(self) -> None:
        if (looks := self._document.scenario[LOOKS]) != self._looks:
            self._looks = looks
            if view := self.view:
                self._draw(view)

    def _arrange(self) -> None:
        """A long, narrow table goes beside the plot and any other under it."""
        view, width = self.view, self.width() - 2 * GAP
        needed = self.table.needed_width
        if view is None:
            return
        beside = needed <= width - max(0.5 * width, digits(95 if view.is_diagram else 60))
        short = len(self.table.table) <= _FEW_ROWS
        beside = beside and not short
        rows = 0 if beside else min(self.table.needed_height, digits(20 if short else 14))
        self.table.setMinimumHeight(rows if short else 0)  # a short table is shown whole
        self._room.setMinimumHeight(self.plot.minimumHeight() * (not self.plot.isHidden()) + rows)
        state = (view.title, self.size(), beside, len(self.table.table.columns))
        if state == self._arranged and not (beside and needed > self.table.width()):
            return  # the user may have moved the divider
        self._arranged = state
        self._split.setOrientation(Qt.Orientation.Horizontal if beside else Qt.Orientation.Vertical)
        room = width if beside else self.height() - digits(9)
        share = (
            needed + digits(2) if beside else min(self.table.needed_height + 18, int(0.38 * room))
        )
        self._split.setSizes([room - share, share])

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._arrange()
