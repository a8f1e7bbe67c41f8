"""The one window: it holds what is open, and shows one screen of it at a time."""

import re
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QMimeData, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget

from popcycle_app.gui.actions.saving import Saver
from popcycle_app.gui.actions.scenarios import Scenarios
from popcycle_app.gui.bars import Heading, Notice, ShortcutBar
from popcycle_app.gui.help import Manual
from popcycle_app.gui.menus import Menus
from popcycle_app.gui.screens import original
from popcycle_app.gui.screens.screen import Screen
from popcycle_app.gui.state.document import Document
from popcycle_app.gui.state.live import without_flags
from popcycle_app.gui.state.preferences import preference, remember
from popcycle_app.gui.state.recovery import abandoned_copies
from popcycle_app.gui.state.solver import Solver
from popcycle_app.gui.state.tasks import Task
from popcycle_app.gui.widgets.basics import GAP, down, holding
from popcycle_app.gui.widgets.dialogs import SCENARIO_FILES, TABLE_FILES, files_to_open
from popcycle_app.models.registry import MODELS, SCHEMAS

if TYPE_CHECKING:
    from popcycle_app.gui.actions.tables import Tables

SUMMARY, DETAILS, DETERMINISTIC, STOCHASTIC, EXPLORE, DATA = range(6)
_PATIENCE = 0.25  # seconds of work before progress is shown and old results are faded


class Window(QMainWindow):
    SCREENS = (
        "Summary",
        "Detailed Inputs",
        "Deterministic Results",
        "Stochastic Results",
        "Explore",
        "Data",
    )

    def __init__(self) -> None:
        super().__init__()
        self.scenarios = Scenarios(self)
        self._savers = [self.scenarios.saver]
        self.solver = Solver(self.scenarios.document)
        self.task = Task()  # for reading tables and making scenarios from them
        self.automatic: bool = preference("automatic")
        self._schema = self.scenarios.document.scenario.schema
        self._trouble = ""
        self._screens: dict[int, Screen] = {}
        self._place, self._stack = SUMMARY, QStackedWidget()
        self.heading, self.notice = Heading(), Notice()
        self.bar = ShortcutBar(self.SCREENS, self.show_screen, self.solve, self.cancel, self.close)
        body = down(self.heading, self.notice, self._stack, gap=4, grow=self._stack)
        body.setContentsMargins(GAP, 2, GAP, 6)
        self.setCentralWidget(holding(down(body, self.bar, gap=0, grow=body)))
        self.setAcceptDrops(True)
        self._menus = Menus(self)
        self._watch = QTimer(self, interval=100)
        self._watch.timeout.connect(self._refresh)
        self.solver.updated.connect(self._refresh)
        self.solver.lastrun_written.connect(self._note_lastrun)
        self.scenarios.document.loaded.connect(self._scenario_loaded)
        self.scenarios.document.changed.connect(self._refresh)
        self.scenarios.document.explore_requested.connect(self._explore)
        self.resize(self.screen().availableSize().boundedTo(QSize(1360, 860)) - QSize(0, 40))
        self.restoreGeometry(QByteArray.fromBase64(preference("geometry").encode()))
        self.show_screen(SUMMARY)

    def begin(self, file: Path | None = None, settings: list[str] | None = None) -> None:
        """What waits until the window is on screen."""
        self._watch.start()
        self.show_screen(SUMMARY)
        if file:
            self.open(file)
        if settings:
            self.scenarios.apply(settings)
        self.solver.follow(self.automatic)
        if not self.solver.task.busy:
            self.solver.solve()
        if abandoned_copies(".popdata"):
            schema = self.tables.study.scenario.schema
            self.tables.saver.offer_recovery({schema.name: schema})
        self.scenarios.saver.offer_recovery(SCHEMAS)

    @cached_property
    def tables(self) -> "Tables":
        from popcycle_app.gui.actions.tables import Tables

        tables = Tables(self, self.scenarios, self.task)
        self._savers.append(tables.saver)
        tables.study.loaded.connect(lambda: self.show_screen(DATA))
        tables.study.changed.connect(self._refresh)
        return tables

    @property
    def saver(self) -> Saver:
        """File and Edit act on the table while the Data screen shows."""
        return self.tables.saver if self._place == DATA else self.scenarios.saver

    @property
    def document(self) -> Document:
        return self.saver.document

    @property
    def has_content(self) -> bool:
        return bool(self.document.values.get("table.rows", True))

    @property
    def screen_shown(self) -> Screen:
        return self._screens[self._place]

    @property
    def page(self) -> Screen:
        return self.screen_shown.page

    def _make_screen(self, place: int) -> Screen:
        """Explore and Data are not even imported until they are wanted."""
        if place == EXPLORE:
            from popcycle_app.gui.screens.explore import ExploreScreen

            return ExploreScreen(self.scenarios.document)
        if place == DATA:
            from popcycle_app.gui.screens.data import DataScreen

            return DataScreen(self.tables)
        return original.SCREENS[place](self.solver)

    def show_screen(self, place: int) -> None:
        if place not in self._screens:
            self._screens[place] = self._make_screen(place)
            self._screens[place].follow(self.automatic)
            self._screens[place].updated.connect(self._refresh)
            self._stack.addWidget(self._screens[place])
        self._place = place
        self._stack.setCurrentWidget(self._screens[place])
        self.bar.screens.button(place).setChecked(True)
        self._screens[place].setFocus()
        if self.isVisible():
            self.focusNextChild()  # its first field
        self._refresh()

    def _scenario_loaded(self) -> None:
        scenario = self.scenarios.document.scenario
        old = []
        if scenario.schema is not self._schema:
            self._schema = scenario.schema
            old = [self._screens.pop(place) for place in list(self._screens) if place != DATA]
        for screen in old:
            screen.stop()
            self._stack.removeWidget(screen)
            screen.deleteLater()
        self.show_screen(SUMMARY if old or self._place == DATA else self._place)
        self.notice.say(without_flags(" ".join(scenario.notices)))
        self.solver.solve()

    def _note_lastrun(self, trouble: object) -> None:
        self._trouble = f"The lastrun files were not written: {trouble}" if trouble else ""

    def _explore(self, kind: str, name: str) -> None:
        self.show_screen(EXPLORE)
        self.screen_shown.start(kind, name)  # type: ignore[attr-defined]

    def _refresh(self) -> None:
        if self._place not in self._screens:
            return
        document, live = self.document, self.page.live
        scenario, model = document.scenario, MODELS.get(document.scenario.schema.name)
        title = scenario["title"] if self.has_content else "Data"
        name = document.path.name if document.path else " ".join(title.split())[:100]
        self.setWindowTitle(f"{name.replace('[*]', '')}[*] - PopCycle")
        self.setWindowModified(document.modified)
        self.heading.title.say(title)
        self.heading.subtitle.say(
            f"{model.title} model. {model.question}" if model else "From counts to a scenario"
        )
        task = self.task if self.task.busy else live.task
        slow, warning = task.seconds > _PATIENCE, ""
        if problems := document.problems:
            warning = f"Not solved. {next(iter(problems.values()))}"
        elif self.has_content and live.stale:
            warning = "Results are out of date: press Solve (F5)."
        self.heading.warn(warning)
        self.page.fade(bool(warning) or (slow and not live.current))
        working = "Preparing the model\u2026" if self.solver.preparing else "Working\u2026"
        self.bar.show_work(working if slow else self._trouble, task.progress if slow else None)
        self._menus.refresh()

    def solve(self) -> None:
        self.document.end_typing()
        if self.has_content:
            self.page.live.solve()

    def cancel(self) -> None:
        self.page.live.cancel()
        self.task.cancel()
        self._refresh()

    def follow(self, automatic: bool) -> None:
        self.automatic = automatic
        remember(automatic=automatic)
        self.solver.follow(automatic)
        for screen in self._screens.values():
            screen.follow(automatic)

    def ask_and_open(self) -> None:
        kinds = [SCENARIO_FILES, TABLE_FILES]
        for path in files_to_open(self, kinds[::-1] if self._place == DATA else kinds):
            self.open(path)

    def open(self, path: Path) -> None:
        is_table = f"*{path.suffix.lower()}" in re.findall(r"\*\.\w+", TABLE_FILES)
        (self.tables if is_table else self.scenarios).open(path.absolute())

    @cached_property
    def manual(self) -> Manual:
        return Manual(self)

    def show_help(self, place: str) -> None:
        self.manual.open(place)

    def keep_edits(self) -> None:
        for saver in self._savers:
            saver.keeper.keep()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(_dropped_file(event.mimeData()) is not None)

    def dropEvent(self, event: QDropEvent) -> None:
        if path := _dropped_file(event.mimeData()):
            event.setDropAction(Qt.DropAction.CopyAction)  # a move would delete the user's file
            event.accept()
            QTimer.singleShot(0, self, lambda: self.open(path))  # a prompt would hold up the drag

    def closeEvent(self, event: QCloseEvent) -> None:
        if self._watch.isActive() and not all(saver.may_discard() for saver in self._savers):
            event.ignore()
            return
        self.cancel()
        self._watch.stop()
        self.solver.close()
        for screen in self._screens.values():
            screen.stop()
        for saver in self._savers:
            saver.keeper.close()
        remember(geometry=bytes(self.saveGeometry().toBase64().data()).decode())


def _dropped_file(content: QMimeData) -> Path | None:
    return next((Path(url.toLocalFile()) for url in content.urls() if url.isLocalFile()), None)
