"""The manual, offline, and the About box."""

import re
from typing import Any

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices, QImage, QKeySequence, QShortcut, QTextCursor, QTextTable
from PySide6.QtWidgets import QLineEdit, QListWidget, QMessageBox, QTextBrowser, QWidget

from popcycle_app.common.paths import bundled
from popcycle_app.common.version import __version__
from popcycle_app.gui.widgets.basics import GAP, across, digits, down

PAGES = (
    "guide", "screens", "explore", "data", "life_cycle", "passage", "ranges", "calibration",
    "hatchery", "basin", "stock_recruit", "cohort", "inputs", "glossary",
    "reading_tables", "data_methods", "status_methods", "state_space", "file_format", "commands",
    "validation", "install", "performance", "architecture",
)  # fmt: skip
_ABOUT = f"""<h3>PopCycle {__version__}</h3>
<p>Salmon population models, from spawner counts to a printed risk analysis.</p>
<p>A rebuilding of the life-cycle model by S.P. Cramer &amp; Associates. Its other models follow the
Pacific Fishery Management Council's 2011 tule Chinook analysis and NOAA's VRAP.</p>
<p>Free software under the MIT license. It uses Qt and PySide6 under the GNU LGPL, version 3; the
other libraries' licenses are in the program's <i>licenses</i> folder.</p>"""


def show_about(parent: QWidget) -> None:
    QMessageBox.about(parent, "About PopCycle", _ABOUT)


def _text_of(page: str) -> str:
    return bundled("docs", f"{page}.md").read_text(encoding="utf-8")


def slug(heading: str) -> str:
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


class _Browser(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        picture = QImage(str(bundled("docs", QUrl(name).path())))
        sharpness = self.devicePixelRatioF()
        width = min(round((self.width() - digits(9)) * sharpness), picture.width())
        picture = picture.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
        picture.setDevicePixelRatio(sharpness)
        return picture


class Manual(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("PopCycle Manual")
        self.page = ""
        self.contents, self.browser = QListWidget(), _Browser(openLinks=False)
        self.contents.addItems([_text_of(page).partition("\n")[0].lstrip("# ") for page in PAGES])
        self.contents.setAccessibleName("Pages")
        self.contents.setFixedWidth(digits(30))
        self.contents.setWordWrap(True)
        self.contents.setSpacing(2)
        self.contents.currentRowChanged.connect(self._show)
        self.browser.anchorClicked.connect(self._follow)
        self.browser.document().setDocumentMargin(2 * GAP)
        self._search = QLineEdit(placeholderText="Find on this page")
        self._search.setFixedWidth(digits(30))
        self._search.returnPressed.connect(self._find)
        self.setLayout(across(down(self._search, self.contents), self.browser, margin=GAP))
        QShortcut(QKeySequence.StandardKey.Find, self, self._search.setFocus)
        QShortcut(QKeySequence.StandardKey.Cancel, self, self.close)
        self.resize(min(parent.width(), digits(150)), parent.height())

    def open(self, place: str) -> None:
        """`place` is a link, such as screens.md#summary."""
        self.show()
        self.raise_()
        self.activateWindow()
        page, _, section = place.partition("#")
        self.contents.setCurrentRow(PAGES.index(page.removesuffix(".md") or self.page))
        document, top = self.browser.document(), 0.0
        block = document.begin()
        while section and block.isValid() and not top:
            if block.blockFormat().headingLevel() and slug(block.text()) == section:
                top = document.documentLayout().blockBoundingRect(block).top()
            block = block.next()
        document.size()  # lays the whole page out, so that it can be scrolled
        self.browser.verticalScrollBar().setValue(round(top))

    def _show(self, row: int) -> None:
        self.page = PAGES[row]
        self.browser.setMarkdown(_text_of(self.page))
        self._space_out()

    def _space_out(self) -> None:
        """Qt sets Markdown tight and its tables without padding."""
        document = self.browser.document()
        cursor, block = QTextCursor(document), document.begin()
        cursor.beginEditBlock()
        while block.isValid():
            if (shape := block.blockFormat()).headingLevel() > 1:
                shape.setTopMargin(18)
                shape.setBottomMargin(6)
                QTextCursor(block).setBlockFormat(shape)
            block = block.next()
        for frame in document.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                grid = frame.format()
                grid.setCellPadding(4)
                grid.setBorderBrush(self.palette().mid())
                frame.setFormat(grid)
        cursor.endEditBlock()

    def _follow(self, link: QUrl) -> None:
        if link.scheme():
            QDesktopServices.openUrl(link)
        else:
            self.open(link.toString())

    def _find(self) -> None:
        if not self.browser.find(self._search.text()):
            self.browser.moveCursor(QTextCursor.MoveOperation.Start)
            self.browser.find(self._search.text())
