"""The one window: it holds what is open, and shows one screen of it at a time."""

from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QMimeData, QSize, Qt, QTimer, QUrl
from PySide6.QtGui import QCloseEvent, QDesktopServices, QDragEnterEvent, QDropEvent, QKeyEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget

from popcycle_app.analysis.alternatives import full_name
from popcycle_app.common.files import make_folder
from popcycle_app.common.paths import TABLE_SUFFIXES
from popcycle_app.engine.compiling import is_compiling
from popcycle_app.gui.actions.alternatives import Alternatives
from popcycle_app.gui.actions.baseline import clear_baseline, pin_baseline
from popcycle_app.gui.actions.saving import Saver
from popcycle_app.gui.actions.scenarios import Scenarios
from popcycle_app.gui.bars import Heading, Notice, ShortcutBar
from popcycle_app.gui.help import Manual, show_about
from popcycle_app.gui.menus import Actions, Available, Menus
from popcycle_app.gui.screens.scenario.results import SCREENS as SCENARIO_SCREENS
from popcycle_app.gui.screens.screen import Screen
from popcycle_app.gui.state.document import Document
from popcycle_app.gui.state.preferences import preference, remember
from popcycle_app.gui.state.recovery import abandoned_copies
from popcycle_app.gui.state.solver import Solver
from popcycle_app.gui.state.tasks import Task
from popcycle_app.gui.widgets.basics import GAP, down, holding
from popcycle_app.gui.widgets.dialogs import (
    OWN_FILES,
    TABLE_FILES,
    files_to_open,
    showing_errors,
    tell,
)
from popcycle_app.gui.widgets.editors import commit_editors, press_focused_button
from popcycle_app.gui.widgets.population_choice import PopulationChoice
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
        self._alternatives = Alternatives(self, self.scenarios.document)
        self._savers = [self.scenarios.saver]
        self.solver = Solver(self.scenarios.document)
        self.task = Task()  # for reading tables and making scenarios from them
        self.automatic: bool = preference("automatic")
        self._schema = self.scenarios.document.scenario.schema
        self._trouble = ""
        self._screens: dict[int, Screen] = {}
        self._place, self._stack = SUMMARY, QStackedWidget()
        self.population = PopulationChoice(self.scenarios.document)
        self.heading, self.notice = Heading(self.population), Notice()
        self.bar = ShortcutBar(self.SCREENS, self.show_screen, self.solve, self.cancel, self.close)
        body = down(self.heading, self.notice, self._stack, gap=4, grow=self._stack)
        body.setContentsMargins(GAP, 2, GAP, 6)
        self.setCentralWidget(holding(down(body, self.bar, gap=0, grow=body)))
        self.setAcceptDrops(True)
        self._menus = Menus(self.menuBar(), self.SCREENS, self._actions(), self._available)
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

    def _actions(self) -> Actions:
        document = self.scenarios.document
        return Actions(
            new=self.scenarios.new,
            ask_and_open=self.ask_and_open,
            open=self.open,
            open_example=self.scenarios.open_example,
            open_example_table=lambda path: self.tables.open_example(path),
            save=lambda: self.saver.save(),
            save_as=lambda: self.saver.save(ask_where=True),
            print_or_export=self._print_or_export,
            open_lastrun_folder=self._open_lastrun_folder,
            exit=self.close,
            undo=lambda: self._after_typing().undo(),
            redo=lambda: self._after_typing().redo(),
            copy=lambda part: getattr(self.page.viewer, part).copy(),
            paste_table=lambda: self.tables.paste(),
            find_input=self._find_input,
            keep_alternative=self._alternatives.keep,
            switch_alternative=self._alternatives.switch_to,
            change_settings=lambda changes: self.document.edit(changes),
            pin_baseline=partial(pin_baseline, self, document),
            clear_baseline=partial(clear_baseline, document),
            show_screen=self.show_screen,
            solve=self.solve,
            cancel=self.cancel,
            solve_automatically=self.follow,
            help_on_screen=lambda: self.show_help(self.page.help_page),
            help_on_model=lambda: self.show_help(document.scenario.schema.name),
            guide=partial(self.show_help, "guide"),
            about=partial(show_about, self),
        )

    def _available(self) -> Available:
        document, viewer = self.document, self.page.viewer
        view = viewer.view if viewer and self.page.calculation.current else None
        return Available(
            undo=document.can_undo,
            redo=document.can_redo,
            copy_plot=bool(view and view.is_figure),
            copy_table=bool(view and view.table),
            save=self.has_content,
            export_rav=document.scenario.schema.name == "cohort",
            clear_baseline=bool(self.scenarios.document.scenario["explore.baseline"]),
            alternatives=self._alternatives.names(),
            settings=document.scenario.values,
        )

    def _after_typing(self) -> Document:
        """A menu leaves a cell's editor open, whose text would then land on the wrong state."""
        commit_editors(self)
        return self.document

    def _find_input(self) -> None:
        self.show_screen(DETAILS)
        self.screen_shown.finder.setFocus()  # type: ignore[attr-defined]

    def _print_or_export(self, name: str) -> None:
        from popcycle_app.gui.actions import output  # printing is slow to load

        commit_editors(self)
        calculation = self.page.calculation
        if reason := calculation.document.first_problem or calculation.error:
            tell(self, f"There are no results to print or export yet.\n\n{reason}")
        else:
            self.page.with_output(partial(getattr(output, name), self))

    def _open_lastrun_folder(self) -> None:
        from popcycle_app.report.lastrun import lastrun_folder

        with showing_errors(self, "The folder could not be opened."):
            QDesktopServices.openUrl(QUrl.fromLocalFile(make_folder(lastrun_folder())))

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
        tables.updated.connect(lambda: self.show_screen(DATA))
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
            from popcycle_app.gui.screens.explore.screen import ExploreScreen

            return ExploreScreen(self.scenarios.document, lambda: self.tables)
        if place == DATA:
            from popcycle_app.gui.screens.data.screen import DataScreen

            return DataScreen(self.tables)
        return SCENARIO_SCREENS[place](self.solver)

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
        self.notice.say(" ".join(scenario.notices), about=scenario)
        self.solver.solve()

    def _note_lastrun(self, trouble: object) -> None:
        self._trouble = f"The lastrun files were not written: {trouble}" if trouble else ""

    def _explore(self, kind: str, name: str) -> None:
        self.show_screen(EXPLORE)
        self.screen_shown.start(kind, name)  # type: ignore[attr-defined]

    def _refresh(self) -> None:
        opening = self.scenarios.document.scenario.schema is not self._schema  # another model
        if opening or self._place not in self._screens:
            return
        document, calculation = self.document, self.page.calculation
        scenario, model = document.scenario, MODELS.get(document.scenario.schema.name)
        title = scenario["title"] if self.has_content else "Data"
        name = document.path.name if document.path else " ".join(title.split())[:100]
        self.setWindowTitle(f"{name.replace('[*]', '')}[*] - PopCycle")
        if self.isWindowModified() != document.modified:  # each call goes to the window system
            self.setWindowModified(document.modified)
        self.heading.title.say(full_name(scenario) if self.has_content else title)
        self.heading.subtitle.say(
            f"{model.title} model. {model.question}" if model else "From counts to a scenario"
        )
        task = self.task if self.task.busy else calculation.task
        slow, warning = task.seconds > _PATIENCE, ""
        if problem := document.first_problem:
            warning = f"Not solved. {problem}"
        elif self.has_content and calculation.stale:
            warning = "Results are out of date: press Solve (F5)."
        self.heading.warn(warning, document.news)
        self.page.fade(bool(warning) or (slow and not calculation.current))
        working, done = (
            ("Compiling\u2026", 0) if is_compiling() else ("Working\u2026", task.progress)
        )
        self.bar.show_work(working if slow else self._trouble, done if slow else None)
        self.notice.follow(self.scenarios.document.scenario)
        self.population.refresh(wanted=self._place != DATA)
        self._menus.refresh()

    def solve(self) -> None:
        commit_editors(self)
        self.document.end_typing()
        if self.has_content:
            self.page.calculation.solve()

    def cancel(self) -> None:
        self.page.calculation.cancel()
        self.task.cancel()
        self._refresh()

    def follow(self, automatic: bool) -> None:
        self.automatic = automatic
        remember(automatic=automatic)
        self.solver.follow(automatic)
        for screen in self._screens.values():
            screen.follow(automatic)

    def ask_and_open(self) -> None:
        kinds = [OWN_FILES, TABLE_FILES]
        for path in files_to_open(self, kinds[::-1] if self._place == DATA else kinds):
            self.open(path)

    def open(self, path: Path) -> None:
        is_table = path.suffix.lower() in TABLE_SUFFIXES
        (self.tables if is_table else self.scenarios).open(path.absolute())

    @cached_property
    def manual(self) -> Manual:
        return Manual(self)

    def show_help(self, place: str) -> None:
        self.manual.open(place)

    def keep_edits(self) -> None:
        commit_editors(self)
        for saver in self._savers:
            saver.autosave.keep()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not press_focused_button(event):
            super().keyPressEvent(event)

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
            saver.autosave.close()
        remember(geometry=bytes(self.saveGeometry().toBase64().data()).decode())


def _dropped_file(content: QMimeData) -> Path | None:
    return next((Path(url.toLocalFile()) for url in content.urls() if url.isLocalFile()), None)
