"""Menus of the examples that ship with the program."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMenu

from popcycle_app.gui.widgets.basics import escape_mnemonics
from popcycle_app.scenario.reading import parse_toml


def add_examples(
    menu: QMenu, paths: Callable[[], Sequence[Path]], open_example: Callable[[Path], None]
) -> None:
    """They are read when the menu is first opened, not at start-up."""

    def fill() -> None:
        if menu.isEmpty():
            titled = {
                parse_toml(path.read_text(encoding="utf-8"))["title"]: path for path in paths()
            }
            for title, path in sorted(titled.items()):
                menu.addAction(escape_mnemonics(title), partial(open_example, path))

    menu.aboutToShow.connect(fill)
