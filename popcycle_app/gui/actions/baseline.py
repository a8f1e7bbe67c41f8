"""Pinning the scenario as it stands, to compare later edits with."""

from PySide6.QtWidgets import QWidget

from popcycle_app.analysis.alternatives import embedded
from popcycle_app.gui.state.document import Document
from popcycle_app.gui.widgets.dialogs import entries_are_valid


def pin_baseline(window: QWidget, document: Document) -> None:
    if entries_are_valid(window, document):
        document.edit({"explore.baseline": [embedded(document.scenario, "Baseline")]})


def clear_baseline(document: Document) -> None:
    document.edit({"explore.baseline": []})
