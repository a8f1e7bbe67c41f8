"""The menus: File, View, Solve and About as in the original, with Edit and Help."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QMenuBar

from popcycle_app.gui.actions.examples import add_examples
from popcycle_app.gui.state.preferences import preference, recent_files, remember
from popcycle_app.gui.theme import THEMES, apply_theme
from popcycle_app.gui.widgets.basics import escape_mnemonics
from popcycle_app.models.model import Model
from popcycle_app.models.opening import example_paths
from popcycle_app.models.registry import MODELS
from popcycle_app.scenario.inputs import Values
from popcycle_app.scenario.report_inputs import SECTIONS

Keys = QKeySequence.StandardKey
Action = Callable[[], object]


@dataclass(frozen=True, kw_only=True)
class Actions:
    """Everything that the menus can ask for."""

    new: Callable[[Model], None]
    ask_and_open: Action
    open: Callable[[Path], None]
    open_example: Callable[[Path], None]
    open_example_table: Callable[[Path], None]
    save: Action
    save_as: Action
    print_or_export: Callable[[str], None]  # by the name of a function in actions.output
    open_lastrun_folder: Action
    exit: Action
    undo: Action
    redo: Action
    copy: Callable[[str], None]  # "plot" or "table"
    paste_table: Action
    find_input: Action
    keep_alternative: Action
    switch_alternative: Callable[[int], None]
    change_settings: Callable[[Values], None]
    pin_baseline: Action
    clear_baseline: Action
    show_screen: Callable[[int], None]
    solve: Action
    cancel: Action
    solve_automatically: Callable[[bool], None]
    help_on_screen: Action
    help_on_model: Action
    guide: Action
    about: Action


class Available(NamedTuple):
    """The actions that are not always possible."""

    undo: bool
    redo: bool
    copy_plot: bool
    copy_table: bool
    save: bool
    export_rav: bool
    clear_baseline: bool
    alternatives: Sequence[str]
    settings: Values  # of whatever would be printed


def _add(menu: QMenu, text: str, action: Action, *keys: str | Keys) -> QAction:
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
    def __init__(
        self,
        bar: QMenuBar,
        screens: Sequence[str],
        actions: Actions,
        available: Callable[[], Available],
    ) -> None:
        self._screens, self._do, self._available = screens, actions, available
        fillers = {
            "&File": self._file,
            "&Edit": self._edit,
            "&View": self._view,
            "&Solve": self._solve,
            "&Help": self._help,
            "&About": self._about,
        }
        for title, fill in fillers.items():
            fill(menu := bar.addMenu(title))
            menu.aboutToShow.connect(self.refresh)

    def refresh(self) -> None:
        can = self._available()
        self._undo.setEnabled(can.undo)
        self._redo.setEnabled(can.redo)
        self._copy_plot.setEnabled(can.copy_plot)
        self._copy_table.setEnabled(can.copy_table)
        self._rav.setEnabled(can.export_rav)
        self._clear.setEnabled(can.clear_baseline)
        self._alternatives.setEnabled(bool(can.alternatives))
        for key, action in self._sections.items():
            action.setChecked(can.settings[key])
        self._no_sections.setChecked(not any(can.settings[key] for key in self._sections))
        for action in self._savers:
            action.setEnabled(can.save)

    def _file(self, menu: QMenu) -> None:
        do = self._do
        new = menu.addMenu("&New")
        for model in MODELS.values():
            _add(new, f"{model.title}: {model.question}", partial(do.new, model))
        new.actions()[0].setShortcut(Keys.New)
        _add(menu, "&Open\u2026", do.ask_and_open, Keys.Open)
        recent = menu.addMenu("Open &Recent")
        menu.aboutToShow.connect(partial(self._list_recent, recent))
        examples = menu.addMenu("&Examples")
        for model in MODELS.values():
            paths = partial(example_paths, model.name)
            add_examples(examples.addMenu(model.title), paths, do.open_example)
        tables = partial(example_paths, "tables")
        add_examples(examples.addMenu("Tables"), tables, do.open_example_table)
        menu.addSeparator()
        self._savers = [
            _add(menu, "&Save", do.save, Keys.Save),
            _add(menu, "Save &As\u2026", do.save_as, "Ctrl+Shift+S"),
        ]
        menu.addSeparator()
        for text, name, *keys in (
            ("&Print\u2026", "print_out", "Ctrl+P"),
            ("Print Pre&view\u2026", "preview"),
            ("Export P&DF\u2026", "save_pdf", "Ctrl+Shift+E"),
            ("Export Excel &Workbook\u2026", "save_workbook"),
            ("Export Table as &CSV\u2026", "save_table"),
        ):
            self._savers.append(_add(menu, text, partial(do.print_or_export, name), *keys))
        self._rav = _add(
            menu, "Export for VRAP (.rav)\u2026", partial(do.print_or_export, "save_rav")
        )
        sections, self._sections = menu.addMenu("Report Sec&tions"), {}
        self._no_sections = _add(sections, "&First Page Only", self._switch_all_sections)
        self._no_sections.setCheckable(True)
        sections.addSeparator()
        for item in SECTIONS:
            self._sections[item.key] = sections.addAction(item.label)
            self._sections[item.key].setCheckable(True)
            self._sections[item.key].triggered.connect(partial(self._switch_section, item.key))
        papers = {"": "As the &Region", "letter": "&Letter", "a4": "&A4"}
        _choices(
            menu.addMenu("Paper Si&ze"), papers, preference("paper"), lambda p: remember(paper=p)
        )
        menu.addSeparator()
        _add(menu, "Open the &Lastrun Folder", do.open_lastrun_folder)
        _add(menu, "E&xit", do.exit, "Ctrl+Q").setMenuRole(QAction.MenuRole.QuitRole)

    def _switch_section(self, key: str, *_: object) -> None:
        self._do.change_settings({key: not self._available().settings[key]})

    def _switch_all_sections(self) -> None:
        """Off or, if they all are, back to the usual ones."""
        back = not any(self._available().settings[item.key] for item in SECTIONS)
        self._do.change_settings({item.key: back and item.default for item in SECTIONS})

    def _list_alternatives(self) -> None:
        self._alternatives.clear()
        for place, name in enumerate(self._available().alternatives):
            _add(
                self._alternatives,
                escape_mnemonics(name[:80]),
                partial(self._do.switch_alternative, place),
            )

    def _list_recent(self, menu: QMenu) -> None:
        menu.clear()
        for number, path in enumerate(recent_files(), 1):
            _add(menu, f"&{number}  {escape_mnemonics(str(path))}", partial(self._do.open, path))
        menu.setEnabled(not menu.isEmpty())

    def _edit(self, menu: QMenu) -> None:
        do = self._do
        self._undo = _add(menu, "&Undo", do.undo, Keys.Undo)
        self._redo = _add(menu, "&Redo", do.redo, "Ctrl+Y", "Ctrl+Shift+Z")
        menu.addSeparator()
        self._copy_plot = _add(menu, "Copy &Plot", partial(do.copy, "plot"), "Ctrl+Shift+C")
        self._copy_table = _add(menu, "Copy &Table", partial(do.copy, "table"), "Ctrl+Shift+T")
        _add(menu, "Paste a Table of &Counts", do.paste_table)
        menu.addSeparator()
        _add(menu, "&Find an Input", do.find_input, Keys.Find)
        menu.addSeparator()
        _add(menu, "&Keep as an Alternative\u2026", do.keep_alternative, "Ctrl+K")
        self._alternatives = menu.addMenu("&Switch to an Alternative")
        menu.aboutToShow.connect(self._list_alternatives)
        _add(menu, "Pin as &Baseline", do.pin_baseline, "Ctrl+B")
        self._clear = _add(menu, "C&lear the Baseline", do.clear_baseline)

    def _view(self, menu: QMenu) -> None:
        for number, name in enumerate(self._screens, 1):
            show = partial(self._do.show_screen, number - 1)
            _add(menu, f"&{number}  {name}", show, f"Ctrl+{number}")
        menu.addSeparator()
        _choices(menu.addMenu("&Theme"), THEMES, preference("theme"), self._set_theme)

    def _set_theme(self, name: str) -> None:
        remember(theme=name)
        apply_theme(name)

    def _solve(self, menu: QMenu) -> None:
        do = self._do
        _add(menu, "&Go", do.solve, "F5")
        _add(menu, "&Cancel", do.cancel, "Shift+F5")
        ticked = _add(menu, "&Automatically", lambda: do.solve_automatically(ticked.isChecked()))
        ticked.setCheckable(True)
        ticked.setChecked(preference("automatic"))

    def _help(self, menu: QMenu) -> None:
        _add(menu, "This &Screen", self._do.help_on_screen, "F1")
        _add(menu, "This &Model", self._do.help_on_model)
        _add(menu, "&Guide", self._do.guide)

    def _about(self, menu: QMenu) -> None:
        _add(menu, "&About PopCycle", self._do.about).setMenuRole(QAction.MenuRole.AboutRole)
