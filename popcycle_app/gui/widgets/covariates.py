"""A check box for each of a table's covariates."""

from collections.abc import Mapping

from PySide6.QtWidgets import QCheckBox

from popcycle_app.gui.state.document import Document
from popcycle_app.gui.widgets.basics import down, escape_mnemonics, label
from popcycle_app.gui.widgets.field import Field
from popcycle_app.questions.study.reading import roles_of, sheet_of
from popcycle_app.scenario.inputs import Values
from popcycle_app.tables.reading.roles import COVARIATE_ROLES


class Covariates(Field):
    def __init__(self, study: Document, key: str) -> None:
        super().__init__(study, key)
        self._boxes: dict[str, QCheckBox] = {}
        self._none = label("None: no column has a covariate's role.", "quiet", wrap=True)
        self._column = down(self._none, gap=1)
        self.setLayout(self._column)

    def show_values(self, values: Values, problems: Mapping[str, str]) -> None:
        study, names = self.document.scenario, list(values[self.key])
        if study["table.rows"]:
            columns = zip(sheet_of(study).names, roles_of(study), strict=True)
            names += [name for name, role in columns if role in COVARIATE_ROLES]
            if self.key.startswith("forecast"):  # ForecastR's own
                names += [name for name in sheet_of(study).names if name.lower().startswith("cov_")]
        for name in names:
            if name not in self._boxes:
                self._boxes[name] = QCheckBox(escape_mnemonics(name[:40]))
                self._boxes[name].clicked.connect(self._checked)
                self._column.addWidget(self._boxes[name])
        for name, box in self._boxes.items():
            box.setHidden(name not in names)
            box.setChecked(name in values[self.key])
        self._none.setHidden(bool(names))

    def _checked(self) -> None:
        self.document.edit({self.key: [n for n, box in self._boxes.items() if box.isChecked()]})
