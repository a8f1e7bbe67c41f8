"""The one selector that turns every result to the basin, or to one of its populations."""

from PySide6.QtWidgets import QWidget

from popcycle_app.gui.state.document import Document
from popcycle_app.gui.widgets.basics import Combo, across, digits, label
from popcycle_app.models.populations import SHOWN, populations


class PopulationChoice(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._names, self.box = document, list[str](), Combo()
        self.box.setAccessibleName("Results for")
        self.box.setMinimumWidth(digits(24))
        self.box.activated.connect(lambda row: document.preset({SHOWN: self._names[row]}))
        self.setLayout(across(label("Results for"), self.box))
        self.hide()

    def refresh(self, *, wanted: bool) -> None:
        values = self._document.scenario.values
        names = ["", *(each.name for each in populations(values))]
        self.setVisible(wanted and len(names) > 1)
        if names != self._names:
            self._names = names
            self.box.clear()
            self.box.addItems(["The whole basin", *names[1:]])
        self.box.setCurrentIndex(names.index(shown) if (shown := values.get(SHOWN)) in names else 0)
