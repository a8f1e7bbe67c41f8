"""The strips above and below the screens."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QButtonGroup, QFrame, QProgressBar, QSizePolicy, QWidget

from popcycle_app.gui.widgets.basics import GAP, ElidedLabel, across, button, digits, label
from popcycle_app.scenario.scenario import Scenario


class Heading(QWidget):
    """What is open, and whether the results on screen belong to it."""

    def __init__(self, selector: QWidget) -> None:
        super().__init__()
        self.title, self.subtitle, self.warning = (
            ElidedLabel(),
            ElidedLabel("quiet"),
            ElidedLabel("caution"),
        )
        self.title.setFont(label(larger=3).font())
        self.subtitle.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.news = ElidedLabel("news")
        parts = self.title, self.subtitle, self.news, self.warning, selector
        self.setLayout(across(*parts, gap=12, grow=self.subtitle))
        self.setFixedHeight(self.title.sizeHint().height() + 6)
        self.warn("")

    def warn(self, text: str, news: str = "") -> None:
        self.news.say(news)
        self.news.setHidden(bool(text) or not news)
        self.warning.say(text)
        self.warning.setHidden(not text)


class Notice(QWidget):
    """Something to read once, such as the defaults that a file took."""

    def __init__(self) -> None:
        super().__init__()
        self.text = label("", "caution", wrap=True)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setLayout(across(self.text, button("Dismiss", self._dismiss), grow=self.text))
        self._about: Scenario | None = None
        self._followed: Scenario | None = None
        self.hide()

    def say(self, text: str, about: Scenario) -> None:
        self.text.setText(text if len(text) < 900 else text[:900] + "\u2026")
        self._about, self._followed = about if text else None, None
        self.follow(about)

    def follow(self, scenario: Scenario) -> None:
        """It quotes the inputs as they were opened, so it shows only while they are so."""
        if scenario is not self._followed:
            self._followed = scenario
            self.setVisible(self._about is not None and self._about.has_the_inputs_of(scenario))

    def _dismiss(self) -> None:
        self._about = None
        self.hide()


class ShortcutBar(QFrame):
    """The original's buttons at lower left, and the progress of long work."""

    def __init__(
        self,
        names: Sequence[str],
        show_screen: Callable[[int], None],
        solve: Callable[[], None],
        cancel: Callable[[], None],
        leave: Callable[[], object],
    ) -> None:
        super().__init__()
        self.setObjectName("bar")
        self._names = names
        self.solve, self.cancel = button("Solve", solve, "main"), button("Cancel", cancel)
        self.solve.setToolTip("Work out the results (F5)")
        self.screens = QButtonGroup(self)
        for place, name in enumerate(names):
            made = button(name, partial(show_screen, place), "screen")
            made.setCheckable(True)
            made.setToolTip(f"{name} (Ctrl+{place + 1})")
            made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            self.screens.addButton(made, place)
        self.quit = button("Quit", leave, "screen")
        self.status, self.progress = ElidedLabel("quiet"), QProgressBar(textVisible=False)
        self.progress.setFixedSize(digits(16), 10)
        buttons = (self.solve, *self.screens.buttons(), self.quit)
        row = across(*buttons, None, self.status, self.progress, self.cancel, gap=4)
        row.setContentsMargins(GAP, 5, GAP, 5)
        self.setLayout(row)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.show_work("", None)

    def show_work(self, text: str, done: float | None) -> None:
        """`done` is None when nothing is under way, and 0 when its length is not yet known."""
        self.status.say(text)
        self.progress.setMaximum(0 if done == 0 else 100)  # 0 makes it sweep to and fro
        self.progress.setHidden(done is None or self.width() < digits(120))
        self.cancel.setHidden(done is None)
        self.progress.setValue(round(100 * (done or 0)))

    def resizeEvent(self, event: QResizeEvent) -> None:
        narrow = self.width() < digits(150)
        for made, name in zip(self.screens.buttons(), self._names, strict=True):
            made.setText(
                name.removesuffix(" Results").removeprefix("Detailed ") if narrow else name
            )
