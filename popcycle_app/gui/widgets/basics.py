"""Small helpers for putting screens together."""

import html
from collections.abc import Callable, Sequence

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QFocusEvent, QFontMetrics, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import (
    QApplication,
    QBoxLayout,
    QComboBox,
    QFrame,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QToolButton,
    QWidget,
)

GAP = 8
Part = QWidget | QLayout | None  # None is a stretch


def digits(count: float) -> int:
    """A width that grows with the user's font."""
    return round(count * max(QFontMetrics(QApplication.font()).horizontalAdvance("0"), 7))


def label(text: str = "", style: str = "", *, wrap: bool = False, larger: float = 0) -> QLabel:
    """Plain text, so that what users write is never taken for markup."""
    made = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    made.setObjectName(style)
    if larger:
        font = made.font()
        font.setPointSizeF(font.pointSizeF() + larger)
        font.setBold(larger > 0)
        made.setFont(font)
    return made


def tooltip(*paragraphs: str) -> str:
    return "".join(f"<p>{html.escape(text)}</p>" for text in paragraphs if text)


def escape_mnemonics(text: str) -> str:
    """For a menu or a button, where & would mark a shortcut."""
    return " ".join(text.split()).replace("&", "&&")


def button(text: str, action: Callable[[], object], style: str = "") -> QPushButton:
    made = QPushButton(text)
    made.setObjectName(style)
    made.clicked.connect(lambda: action())
    return made


def _box(
    direction: QBoxLayout.Direction, parts: Sequence[Part], gap: int, margin: int, grow: Part
) -> QBoxLayout:
    box = QBoxLayout(direction)
    box.setContentsMargins(margin, margin, margin, margin)
    box.setSpacing(gap)
    for part in parts:
        if part is None:
            box.addStretch(1)
        elif isinstance(part, QLayout):
            box.addLayout(part, part is grow)
        else:
            box.addWidget(part, part is grow)
    return box


def across(*parts: Part, gap: int = GAP, margin: int = 0, grow: Part = None) -> QBoxLayout:
    return _box(QBoxLayout.Direction.LeftToRight, parts, gap, margin, grow)


def down(*parts: Part, gap: int = GAP, margin: int = 0, grow: Part = None) -> QBoxLayout:
    return _box(QBoxLayout.Direction.TopToBottom, parts, gap, margin, grow)


def holding(layout: QLayout, style: str = "") -> QFrame:
    frame = QFrame()
    frame.setObjectName(style)
    frame.setLayout(layout)
    return frame


def card(title: str, *parts: Part, grow: Part = None) -> QFrame:
    return holding(down(label(title, "heading"), *parts, gap=3, margin=GAP, grow=grow), "card")


class Fold(QFrame):
    """A card that shows only its title until it is opened."""

    def __init__(self, title: str, parts: Sequence[Part]) -> None:
        super().__init__()
        self.setObjectName("card")
        self._body, self._title = holding(down(*parts, gap=3)), QToolButton(autoRaise=True)
        self._title.setObjectName("heading")
        self._title.setText(title)
        self._title.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self._title.clicked.connect(lambda: self.open(shown=self._body.isHidden()))
        self.setLayout(down(across(self._title, None), self._body, gap=3, margin=GAP - 2))
        self.open(shown=False)

    def open(self, *, shown: bool = True) -> None:
        self._body.setHidden(not shown)
        self._title.setArrowType(Qt.ArrowType.DownArrow if shown else Qt.ArrowType.RightArrow)


def scrolling(content: QWidget, width: int = 0) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(content)
    if width:
        area.setFixedWidth(width)
    return area


class Combo(QComboBox):
    def __init__(self) -> None:
        super().__init__(maxVisibleItems=24)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(self.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setStyleSheet("combobox-popup: 0")  # a list with a scroll bar

    def showPopup(self) -> None:  # noqa: N802
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + digits(4))
        super().showPopup()

    def add_heading(self, text: str) -> None:
        self.addItem(text)
        item = self.model().item(self.count() - 1)  # type: ignore[attr-defined]
        item.setFlags(Qt.ItemFlag.NoItemFlags)
        item.setFont(label(larger=0.01).font())

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        if typed := self.lineEdit():  # so that typing starts a new search
            QTimer.singleShot(0, typed, typed.selectAll)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if (typed := self.lineEdit()) and event.reason() != Qt.FocusReason.PopupFocusReason:
            typed.setText(self.itemText(self.currentIndex()))  # a search that was given up
            typed.setCursorPosition(0)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling past a field must not change it


class ElidedLabel(QLabel):
    """Takes whatever room is left, and ends in dots where that is too little."""

    def __init__(self, style: str = "") -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.setObjectName(style)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.whole = ""

    def say(self, text: str) -> None:
        if (text := " ".join(text[:1000].split())) != self.whole:
            self.whole = text
            self.setToolTip(tooltip(text))
            self.updateGeometry()
            self._fit()

    def _padding(self) -> int:
        return self.width() - self.contentsRect().width() + digits(1)

    def _fit(self) -> None:
        room = self.width() - self._padding()
        self.setText(self.fontMetrics().elidedText(self.whole, Qt.TextElideMode.ElideRight, room))

    def sizeHint(self) -> QSize:
        width = self.fontMetrics().horizontalAdvance(self.whole) + self._padding() + 2
        return QSize(width, super().sizeHint().height())

    def minimumSizeHint(self) -> QSize:
        return QSize(0, super().minimumSizeHint().height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()
