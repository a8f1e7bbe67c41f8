"""Works the window as a user does: with clicks and keys."""

import unicodedata

from pypdf import PdfReader
from PySide6.QtCore import QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QDialog,
    QLabel,
    QLineEdit,
    QListView,
    QMessageBox,
    QProgressDialog,
    QScrollArea,
    QWidget,
)

from popcycle_app.gui.window import Window

LEFT, CTRL, Key = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.ControlModifier, Qt.Key


def plain(text):
    return text.replace("&", "").replace("\u2026", "").strip()


def shown_button(parent, text):
    buttons = [b for b in parent.findChildren(QAbstractButton) if b.isVisible()]
    [found] = [b for b in buttons if plain(b.text()) == text]
    return found


def press_button(button):
    QTest.mouseClick(button, LEFT, pos=QPoint(8, button.height() // 2))


def answer(text):
    return lambda box: press_button(shown_button(box, text))


def file(path):
    def choose(dialog):
        box = dialog.findChild(QLineEdit, "fileNameEdit")
        # The suggested file is selected once the folder has been read, on another thread, and a
        # selection would win over what is typed.
        box.setFocus()
        dialog.findChild(QListView, "listView").clearSelection()
        box.setText(str(path))
        QTest.keyClick(box, Key.Key_Return)

    return choose


def pick(text):
    def choose(dialog):
        view = dialog.findChild(QListView)
        [index, *_] = view.model().match(view.model().index(0, 0), 0, text)
        QTest.mouseClick(view.viewport(), LEFT, pos=view.visualRect(index).center())
        answer("OK")(dialog)

    return choose


def fill_in(**texts):
    def reply(dialog):
        for name, text in texts.items():
            box = dialog.findChild(QWidget, name)
            QTest.keyClick(box, Key.Key_A, CTRL)
            QTest.keyClicks(box, text)
        answer("OK")(dialog)

    return reply


def page_texts(path):
    pages = (page.extract_text() for page in PdfReader(path).pages)
    return [" ".join(unicodedata.normalize("NFKC", text).split()) for text in pages]


def pdf_text(path):
    return " ".join(page_texts(path))


class Driver:
    def __init__(self, qtbot):
        self.qtbot, self.replies, self.messages, self.surprises = qtbot, [], [], []
        self._dialog = self.any_other_dialog = None
        self._timer = QTimer(interval=5)
        self._timer.timeout.connect(self._watch_dialogs)
        self._timer.start()
        self.window = None

    def start(self, path=None, *replies, settings=None):
        self.window = Window()
        self.window.resize(1366, 697)
        self.window.show()
        self.qtbot.waitActive(self.window)
        self.replies += replies
        self.window.begin(path, settings)
        self.settle()
        return self

    def close(self, *replies):
        self.replies += replies
        self.click("Quit")

    def stop(self):
        self._timer.stop()

    def _watch_dialogs(self):
        dialog = QApplication.activeModalWidget()
        if dialog not in (None, self._dialog) and not isinstance(dialog, QProgressDialog):
            self._dialog = dialog
            if isinstance(dialog, QMessageBox):
                self.messages.append(dialog.text())
            if not self.replies and self.any_other_dialog:
                self.replies.append(self.any_other_dialog)
            if not self.replies:
                self.surprises.append(self.messages[-1:] or dialog.windowTitle())
            reply = self.replies.pop(0) if self.replies else QDialog.reject
            QTimer.singleShot(0, lambda: self._reply(reply, dialog))

    def _reply(self, reply, dialog):
        try:
            reply(dialog)
        except Exception:
            QDialog.reject(dialog)  # or the test would wait on it for ever
            raise

    def settle(self):
        def idle():
            tasks = [self.window.solver.task, self.window.page.calculation.task, self.window.task]
            return not any(task.busy for task in tasks) and not QApplication.activeModalWidget()

        QApplication.processEvents()
        self.qtbot.waitUntil(idle, timeout=240_000)
        if self.window.isVisible():
            self.window.activateWindow()
        QApplication.processEvents()
        assert not self.surprises
        assert not self.replies, "a dialog that was expected did not open"

    @property
    def scenario(self):
        return self.window.document.scenario

    @property
    def viewer(self):
        return self.window.page.viewer

    def field(self, key):
        field = self.window.page.form.fields[key]
        for area in self.window.page.findChildren(QScrollArea):
            if area.isAncestorOf(field):
                area.ensureWidgetVisible(field)
        assert field.isVisible()
        return field

    def cell(self, key, place=0):
        return self.field(key).cells[key][place]

    def type(self, key, text, place=0, wait=True):
        cell = self.cell(key, place)
        assert cell.isEnabled()
        QTest.mouseClick(cell, LEFT)
        QTest.keyClick(cell, Key.Key_A, CTRL)
        QTest.keyClicks(cell, text)
        QTest.keyClick(cell, Key.Key_Return)
        if wait:
            self.settle()

    def choose(self, key, text):
        self.choose_in(self.field(key).box, text)

    def choose_in(self, box, text):
        row = box.findText(text)
        assert row >= 0, [box.itemText(k) for k in range(box.count())]
        QTest.mouseClick(box, LEFT)
        QTest.keyClick(box.view(), Key.Key_Home)
        for _ in range(box.count()):
            if (now := box.view().currentIndex().row()) != row:  # headings are skipped
                QTest.keyClick(box.view(), Key.Key_Down if now < row else Key.Key_Up)
        QTest.keyClick(box.view(), Key.Key_Return)
        self.settle()

    def click(self, text, *replies):
        self.replies += replies
        press_button(shown_button(self.window.centralWidget(), text))
        self.settle()

    def view(self, title):
        press_button(shown_button(self.viewer, title))
        assert self.viewer.view.title == title
        return self.viewer.view

    def tab(self, title):
        bar = self.window.screen_shown.tabs.tabBar()
        [index] = [k for k in range(bar.count()) if title in bar.tabText(k)]
        QTest.mouseClick(bar, LEFT, pos=bar.tabRect(index).center())
        self.settle()

    def descend(self, menu, path, replies):
        names = path.split(" > ")
        for name in names:
            actions = [a for a in menu.actions() if plain(a.text()) == name]
            [action] = actions or [a for a in menu.actions() if name in plain(a.text())]
            assert action.isEnabled()
            self.replies += replies if name is names[-1] else []
            QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())
            if name is not names[-1]:
                menu = action.menu()
                self.qtbot.waitUntil(menu.isVisible)
        self.settle()

    def menu(self, path, *replies):
        self.descend(self.window.menuBar(), path, replies)

    def right_click(self, widget, path, *replies):
        spot = widget.rect().center()
        event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, spot, widget.mapToGlobal(spot))
        QApplication.sendEvent(widget, event)
        self.descend(QApplication.activePopupWidget(), path, replies)

    def keys(self, key, modifier=Qt.KeyboardModifier.NoModifier, *replies):
        self.replies += replies
        QTest.keyClick(QApplication.focusWidget() or self.window, key, modifier)
        self.settle()

    def on_plot(self, x, y):
        plot = self.viewer.plot
        return plot.mapFromScene(plot.area.mapViewToScene(QPointF(x, y)))

    def click_plot(self, x, y):
        QTest.mouseClick(self.viewer.plot.viewport(), LEFT, pos=self.on_plot(x, y))
        self.settle()

    def tile(self, key):
        tile = self.window.page.tiles.tiles[key]
        assert tile.isVisible()
        return tile.value.text()

    def column(self, name):
        [column] = [c for c in self.viewer.table.table.columns if c.name.startswith(name)]
        return list(column.values)

    def text(self):
        labels = self.window.centralWidget().findChildren(QLabel)
        return "\n".join(getattr(k, "whole", k.text()) for k in labels if k.isVisible())
