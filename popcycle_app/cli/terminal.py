"""Tables and progress as text."""

import sys
import time

from popcycle_app.cli.streams import is_terminal
from popcycle_app.common.views import View


def view_text(view: View) -> str:
    lines = [text for text in (view.title, view.text, view.remark) if text]
    if table := view.table:
        columns = [[column.name, *map(column.shown, range(len(table)))] for column in table.columns]
        padded = [
            [(str.rjust if k else str.ljust)(cell, width) for cell in cells]
            for k, cells in enumerate(columns)
            for width in [max(map(len, cells))]
        ]
        lines += ["  ".join(row).rstrip() for row in zip(*padded, strict=True)]
    return "\n".join(lines)


class Progress:
    """A percentage on a terminal, once the work has taken long enough to wonder about."""

    def __init__(self) -> None:
        self._next, self._shown = time.monotonic() + 0.5, False

    def __call__(self, done: float) -> None:
        if time.monotonic() > self._next and is_terminal(sys.stderr):
            self._next, self._shown = time.monotonic() + 0.1, True
            print(f"\r{done:4.0%} (Ctrl+C cancels)", end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._shown:
            print("\r" + " " * 24 + "\r", end="", file=sys.stderr, flush=True)
