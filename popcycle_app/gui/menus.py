"""The menus: File, View, Solve and About as in the original, with Edit and Help."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QUrl
from PySide6.QtGui import QAction, QActionGroup, QDesktopServices, QKeySequence
from PySide6.QtWidgets import QMenu

from popcycle_app.common.files import make_folder
from popcycle_app.gui.actions.baseline import clear_baseline, pin_baseline
from popcycle_app.gui.actions.examples import add_examples
from popcycle_app.gui.help import show_about
from popcycle_app.gui.state.preferences import preference, recent_files, remember
from popcycle_app.gui.theme import THEMES, apply_theme
from popcycle_app.gui.widgets.basics import literal
from popcycle_app.gui.widgets.dialogs import explaining
from popcycle_app.models.opening import example_paths
from popcycle_app.models.registry import MODELS

if TYPE_CHECKING:
    from popcycle_app.gui.window import Window

Keys = QKeySequence.StandardKey


def _add(menu: QMenu, text: str, action: Callable[[], object], *keys: str | Keys) -> QAction:
    made = menu.addAction(text)
    made.setShortcuts([QKeySequence(key) for key in keys])
    made.triggered.connect(lambda: action())
    return made


def _choices(menu: QMenu, options: dict[str, str], chosen: str, act: Callable[[str], None]) -> None:
    group = QActionGroup(menu)
    for name, text in options.items():
        made = group.addAction(_add(menu, text, partial(act, name)))
        made.setCheckable(True)
        made.setChecked(name == chosen)


class Menus:
    def __init__(self, window: "Window") -> None:
        self._window = window
        fillers = {
            "&File": self._file,
            "&Edit": self._edit,
            "&View": self._view,
            "&Solve": self._solve,
            "&Help": self._help,
            "&About": self._about,
        }
        for title, fill in fillers.items():
            fill(menu := window.menuBar().addMenu(title))
            menu.aboutToShow.connect(self.refresh)

    def refresh(self) -> None:
        window = self._window
        document, viewer = window.document, window.page.viewer
        view = viewer.view if viewer and window.page.live.current else None
        self._undo.setEnabled(document.can_undo)
        self._redo.setEnabled(document.can_redo)
        self._copy_plot.setEnabled(bool(view and (view.chart or view.stages)))
        self._copy_table.setEnabled(bool(view and view.table))
        self._rav.setEnabled(document.scenario.schema.name == "cohort")
        self._clear.setEnabled(bool(window.scenarios.document.scenario["explore.baseline"]))
        for action in self._savers:
            action.setEnabled(window.has_content)

    def _file(self, menu: QMenu) -> None:
        window = self._window
        new = menu.addMenu("&New")
        for model in MODELS.values():
            _add(new, f"{model.title}: {model.question}", partial(window.scenarios.new, model))
        new.actions()[0].setShortcut(Keys.New)
        _add(menu, "&Open\u2026", window.ask_and_open, Keys.Open)
        recent = menu.addMenu("Open &Recent")
        menu.aboutToShow.connect(partial(self._list_recent, recent))
        examples = menu.addMenu("&Examples")
        for model in MODELS.values():
            paths = partial(example_paths, model.name)
            add_examples(examples.addMenu(model.title), paths, window.scenarios.open_example)
        tables = partial(example_paths, "tables")
        add_examples(
            examples.addMenu("Tables"), tables, lambda path: window.tables.open_example(path)
        )
        menu.addSeparator()
        self._savers = [
            _add(menu, "&Save", lambda: window.saver.save(), Keys.Save),
            _add(menu, "Save &As\u2026", lambda: window.saver.save(ask_where=True), "Ctrl+Shift+S"),
        ]
        menu.addSeparator()
        for text, name, *keys in (
            ("&Print\u2026", "print_out", "Ctrl+P"),
            ("Print Pre&view\u2026", "preview"),
            ("Export P&DF\u2026", "save_pdf", "Ctrl+Shift+E"),
            ("Export Excel &Workbook\u2026", "save_workbook"),
            ("Export Table as &CSV\u2026", "save_table"),
        ):
            self._savers.append(_add(menu, text, partial(self._put_out, name), *keys))
        self._rav = _add(menu, "Export for VRAP (.rav)\u2026", partial(self._put_out, "save_rav"))
        papers = {"": "As the &Region", "letter": "&Letter", "a4": "&A4"}
        _choices(
            menu.addMenu("Paper Si&ze"), papers, preference("paper"), lambda p: remember(paper=p)
        )
        menu.addSeparator()
        _add(menu, "Open the &Lastrun Folder", self._open_lastrun)
        _add(menu, "E&xit", window.close, "Ctrl+Q").setMenuRole(QAction.MenuRole.QuitRole)

    def _list_recent(self, menu: QMenu) -> None:
        menu.clear()
        for number, path in enumerate(recent_files(), 1):
            _add(menu, f"&{number}  {literal(str(path))}", partial(self._window.open, path))
        menu.setEnabled(not menu.isEmpty())

    def _put_out(self, name: str) -> None:
        from popcycle_app.gui.actions import output  # printing is slow to load

        output.put_out(self._window, self._window.page, getattr(output, name))

    def _open_lastrun(self) -> None:
        from popcycle_app.report.lastrun import lastrun_folder

        with explaining(self._window, "The folder could not be opened."):
            QDesktopServices.openUrl(QUrl.fromLocalFile(make_folder(lastrun_folder())))

    def _edit(self, menu: QMenu) -> None:
        window = self._window
        self._undo = _add(menu, "&Undo", lambda: window.document.undo(), Keys.Undo)
        self._redo = _add(menu, "&Redo", lambda: window.document.redo(), "Ctrl+Y", "Ctrl+Shift+Z")
        menu.addSeparator()
        self._copy_plot = _add(menu, "Copy &Plot", partial(self._copy, "plot"), "Ctrl+Shift+C")
        self._copy_table = _add(menu, "Copy &Table", partial(self._copy, "table"), "Ctrl+Shift+T")
        _add(menu, "Paste a Table of &Counts", lambda: window.tables.paste())
        menu.addSeparator()
        document = window.scenarios.document
        _add(menu, "Pin as &Baseline", partial(pin_baseline, document), "Ctrl+B")
        self._clear = _add(menu, "C&lear the Baseline", partial(clear_baseline, document))

    def _copy(self, part: str) -> None:
        getattr(self._window.page.viewer, part).copy()

    def _view(self, menu: QMenu) -> None:
        for place, name in enumerate(self._window.SCREENS):
            _add(
                menu,
                f"&{place + 1}  {name}",
                partial(self._window.show_screen, place),
                f"Ctrl+{place + 1}",
            )
        menu.addSeparator()
        _choices(menu.addMenu("&Theme"), THEMES, preference("theme"), self._set_theme)

    def _set_theme(self, name: str) -> None:
        remember(theme=name)
        apply_theme(name)

    def _solve(self, menu: QMenu) -> None:
        window = self._window
        _add(menu, "&Go", window.solve, "F5")
        _add(menu, "&Cancel", window.cancel, "Shift+F5")
        automatic = _add(menu, "&Automatically", lambda: window.follow(automatic.isChecked()))
        automatic.setCheckable(True)
        automatic.setChecked(window.automatic)

    def _help(self, menu: QMenu) -> None:
        window = self._window
        _add(menu, "This &Screen", lambda: window.show_help(window.page.help_page), "F1")
        _add(
            menu,
            "This &Model",
            lambda: window.show_help(window.scenarios.document.scenario.schema.name),
        )
        _add(menu, "&Guide", partial(window.show_help, "guide"))

    def _about(self, menu: QMenu) -> None:
        about = _add(menu, "&About PopCycle", partial(show_about, self._window))
        about.setMenuRole(QAction.MenuRole.AboutRole)
