"""A user who does anything at all, in any order. The same seed takes the same steps."""

import random

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QComboBox,
    QFileDialog,
    QInputDialog,
    QLineEdit,
    QMessageBox,
    QPlainTextEdit,
    QPushButton,
    QScrollArea,
    QTableView,
    QTableWidget,
)

from popcycle_app import load, save
from popcycle_app.analysis.alternatives import embedded
from popcycle_app.common.paths import bundled
from popcycle_app.gui.widgets.cells import Cell
from popcycle_app.gui.widgets.table import TableView
from popcycle_app.questions.opening import open_study
from tests.gui import walk_checks
from tests.gui.driver import CTRL, LEFT, Key, file, plain, press_button

SHIFT = Qt.KeyboardModifier.ShiftModifier
TYPED = ("0", "1", "2", "3", "7", "25", "50", "99", "150", "0.5", "2001", "-5", "", "abc", "1,500")
# Larger or smaller numbers than these would only make the walk slow.
QUICK = {
    "iterations": ("1", "2", "200", "0"),
    "years": ("1", "2", "30", "x"),
    "_step": ("0", "-1", "50", "20000"),
    "_from": ("0", "1", "-5"),
    "_to": ("0", "1", "3", "y"),
}
NEVER_PRESSED = ("Quit", "Try a neural network too")
NAMES = ("Guide nets", "=1+1", "Hood's <b>Creek</b> & Fork", "Rivière (--à)", "")
COPIED = (
    "1100", "10\t20", "5\t90\t5\t0\r\n", "10\r\n20\r\n30\r\n", "", "no numbers", "Now\t\t37\r\n",
    "2026\t1396\t508\t299\t868\t737\r\n",
)  # fmt: skip


def counts(first, last, stock=""):
    made = random.Random(stock)
    for year in range(first, last + 1):
        spawners, catch = made.randint(800, 3000), made.randint(400, 1500)
        young, old = (round(made.uniform(0.1, 0.3) * (spawners + catch)) for _ in "35")
        cells = [year, spawners, catch, young, spawners + catch - young - old, old]
        yield ",".join(map(str, [stock, *cells] if stock else cells))


def files_to_open(folder):
    """Scenarios of every model with few iterations, and tables of several shapes."""
    for name, changes in {
        "life_cycle/swift_spring_chinook_alternatives": {},
        "life_cycle/upper_lewis_coho": {"setup.iterations": 200},
        "life_cycle/hatchery_integrated": {"setup.iterations": 200},
        "life_cycle/collector_in_year_10": {"setup.iterations": 1},
        "stock_recruit/tule_rule_30_35_38_41": {"setup.iterations": 200, "setup.years": 30},
        "cohort/tule_lewis": {"setup.iterations": 200},
    }.items():
        scenario = load(bundled("scenarios", f"{name}.scenario")).replace(changes)
        if not scenario["explore.compared"]:
            other = embedded(scenario.replace({"setup.years": 20}), "Twenty years")
            scenario = scenario.replace({"explore.compared": [other]})
        save(scenario, folder / f"{name.partition('/')[2]}.scenario")
    heading = "Year,Spawners,Catch,Age 3,Age 4,Age 5"
    for name, lines in {
        "counts": [heading, *counts(2000, 2025)],
        "counts_next_year": [heading, *counts(2000, 2026)],
        "stocks": [f"Stock,{heading}", *counts(2005, 2025, "Elk"), *counts(2005, 2025, "Sixes")],
    }.items():
        (folder / f"{name}.csv").write_text("\n".join(lines), encoding="utf-8")
    for name in ("tule_lewis", "snake_steelhead"):
        study = open_study(bundled("scenarios", "tables", f"{name}.popdata"))
        save(study.replace({"viability.iterations": 200}), folder / f"{name}.popdata")


class Walk:
    def __init__(self, user, folder, seed):
        self.user, self.window, self.folder = user, user.window, folder
        self.random, self.log = random.Random(seed), []
        files_to_open(folder)
        user.any_other_dialog = self.answer_anyhow
        self.edits = {
            self.type_in_a_box: 10,
            self.type_notes: 3,
            self.choose: 6,
            self.paste: 3,
            self.type_in_a_table: 4,
        }
        self.steps = self.edits | {
            self.switch_screen: 9,
            self.switch_tab: 10,
            self.type_and_leave: 8,
            self.press: 10,
            self.undo_or_redo: 3,
            self.edit_and_undo: 6,
            self.edit_and_cancel: 2,
            self.right_click: 2,
            self.use_a_menu: 3,
            self.open: 4,
            self.save: 3,
        }

    def take(self, count):
        """The steps so far are in the message of any failure."""
        known = {}
        try:
            self.open()
            self.user.settle()
            for _ in range(count):
                before = walk_checks.complaint_of(self.window)
                logged = len(self.log)
                while len(self.log) == logged:  # not every step can be taken on every page
                    self.any_of(self.steps)()
                walk_checks.check_before_the_result(self.window, before)
                self.user.settle()
                walk_checks.check_when_idle(self.window, self.user.qtbot, known)
        except Exception as error:
            error.add_note("\n".join(f"{n}. {step}" for n, step in enumerate(self.log, 1)))
            raise

    # Choosing

    def any_of(self, weighted):
        return self.random.choices(list(weighted), list(weighted.values()))[0]

    def did(self, *words):
        self.log.append(" ".join(map(str, words)))

    def reachable(self, kind, parent=None):
        """One that a user could click now, scrolled into view."""
        parent = parent or self.window.centralWidget()
        found = [w for w in parent.findChildren(kind) if w.isVisible() and w.isEnabled()]
        found = [w for w in found if not isinstance(w, TableView)]
        if not found:
            return None
        widget = self.random.choice(found)
        for area in parent.findChildren(QScrollArea):
            if area.isAncestorOf(widget):
                area.ensureWidgetVisible(widget)
        return widget

    def key(self, key, modifier=Qt.KeyboardModifier.NoModifier):
        QTest.keyClick(QApplication.focusWidget() or self.window, key, modifier)

    def perhaps_commit(self):
        key = self.random.choice([None, None, None, Key.Key_Return, Key.Key_Tab, Key.Key_Escape])
        if key:
            self.did("  then", key.name)
            self.key(key)

    # Edits

    def type_in_a_box(self):
        if not (cell := self.reachable(Cell)):
            return
        texts = next((t for end, t in QUICK.items() if cell.key.endswith(end)), TYPED)
        text = self.random.choice(texts)
        self.did("type", repr(text), "in", cell.key)
        QTest.mouseClick(cell, LEFT)
        self.key(Key.Key_A, CTRL)
        QTest.keyClicks(cell, text) if text else self.key(Key.Key_Delete)
        self.perhaps_commit()

    def type_notes(self):
        if box := self.reachable(QPlainTextEdit):
            self.did("type notes")
            box.setFocus()
            QTest.keyClicks(box, self.random.choice([' a "note" # \\', "=A1"]))

    def choose(self):
        if box := self.reachable(QComboBox):
            box.setFocus()
            box.showPopup()
            self.key_in_list(box.view(), self.random.randrange(min(box.count(), 30) or 1))
            self.did("choose", repr(box.currentText()), "in", box.accessibleName())

    def key_in_list(self, view, row):
        for key in (Key.Key_Home, *[Key.Key_Down] * row, Key.Key_Return):
            QTest.keyClick(view, key)

    def click_a_cell(self, parent=None):
        if not (table := self.reachable(QTableView, parent)):
            return None
        model, first = table.model(), 0 if isinstance(table, QTableWidget) else 1
        rows = [row for row in range(first, model.rowCount()) if not table.isRowHidden(row)]
        row = self.random.choice([rows[-1], self.random.choice(rows)])
        index = model.index(row, self.random.randrange(model.columnCount()))
        self.did("click row", row, "column", index.column())
        table.scrollTo(index)
        QTest.mouseClick(table.viewport(), LEFT, pos=table.visualRect(index).center())
        table.setFocus()
        return table

    def type_in_a_table(self, parent=None):
        if self.click_a_cell(parent):
            text = self.random.choice(["1100", "37", "5", "x", "2026"])
            self.did("type", text)
            for letter in text:
                self.key(letter)
            self.perhaps_commit()

    def paste(self):
        whole = (self.folder / "counts_next_year.csv").read_text(encoding="utf-8")
        text = self.random.choice([*COPIED, whole.replace(",", "\t")])
        where = self.random.choice(["a table", "a table", "a box", "wherever the focus is"])
        if where == "a table":
            self.click_a_cell()
        elif where == "a box" and (cell := self.reachable(Cell)):
            where = cell.key
            QTest.mouseClick(cell, LEFT)
            self.key(Key.Key_A, CTRL)
        focused = QApplication.focusWidget()
        if not (isinstance(focused, Cell) and focused.key.endswith(tuple(QUICK))):
            self.did("paste", repr(text[:40]), "in", where)
            QApplication.clipboard().setText(text)
            self.key(Key.Key_V, CTRL)

    # Other steps

    def switch_screen(self):
        place = self.random.choice([0, 1, 2, 3, 4, 4, 5, 5])
        self.did("go to", self.window.SCREENS[place])
        if self.random.random() < 0.5:
            press_button(self.window.bar.screens.button(place))
        else:
            self.key(str(place + 1), CTRL)

    def switch_tab(self):
        if (tabs := getattr(self.window.screen_shown, "tabs", None)) and tabs.isVisible():
            bar = tabs.tabBar()
            index = self.random.choice([k for k in range(bar.count()) if bar.isTabVisible(k)])
            self.did("click the tab", bar.tabText(index))
            QTest.mouseClick(bar, LEFT, pos=bar.tabRect(index).center())

    def type_and_leave(self):
        self.random.choice([self.type_in_a_box, self.type_notes, self.type_in_a_table])()
        self.random.choice([self.switch_tab, self.switch_tab, self.switch_screen])()

    def press(self):
        button = self.reachable(QAbstractButton, self.window.screen_shown)
        if not button or plain(button.text()) in NEVER_PRESSED or not button.text():
            return
        self.did("press", plain(button.text()))
        if menu := getattr(button, "menu", lambda: None)():
            self.pick_from(menu)
        elif isinstance(button, QPushButton) and self.random.random() < 0.3:
            button.setFocus()
            self.key(Key.Key_Return)
        else:
            press_button(button)

    def pick_from(self, menu):
        """Menus that wait in a loop of their own cannot be clicked, so the action is triggered."""
        menu.aboutToShow.emit()
        if actions := [a for a in menu.actions() if a.isEnabled() and a.text()]:
            action = self.random.choice(actions)
            self.did("  >", plain(action.text()))
            self.pick_from(action.menu()) if action.menu() else action.trigger()

    def right_click(self):
        if cell := self.reachable(Cell):
            self.did("right-click", cell.key)
            spot = QPoint(3, 3)
            event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, spot, cell.mapToGlobal(spot))
            QApplication.sendEvent(cell, event)
            menu = QApplication.activePopupWidget()
            menu.hide()
            if not cell.key.endswith(tuple(QUICK)):
                self.pick_from(menu)

    def use_a_menu(self):
        top, name = self.random.choice([
            ("Edit", "Keep as an Alternative"), ("Edit", "Switch to an Alternative"),
            ("Edit", "Switch to an Alternative"), ("Edit", "Pin as Baseline"),
            ("Edit", "Clear the Baseline"), ("Edit", "Copy Table"), ("Edit", "Undo"),
            ("Solve", "Automatically"), ("Solve", "Go"), ("File", "Report Sections"),
            ("File", "Export PDF"), ("File", "Export Excel Workbook"), ("File", "New"),
            ("File", "Export Table as CSV"),
        ])  # fmt: skip
        [menu] = [a.menu() for a in self.window.menuBar().actions() if plain(a.text()) == top]
        menu.aboutToShow.emit()
        [action] = [a for a in menu.actions() if plain(a.text()) == name]
        if action.isEnabled():
            self.did("menu", name)
            self.pick_from(action.menu()) if action.menu() else action.trigger()

    def undo_or_redo(self):
        key = self.random.choice([Key.Key_Z, Key.Key_Z, Key.Key_Y])
        self.did("Ctrl", key.name)
        self.key(key, CTRL)

    def leave_the_field(self):
        self.window.screen_shown.setFocus()
        self.user.settle()

    def edit_and_undo(self):
        self.leave_the_field()
        document, loads = self.window.document, []
        before, had_problems = document.scenario, bool(document.problems)
        document.loaded.connect(note_load := lambda: loads.append(1))
        self.any_of(self.edits)()
        self.user.settle()
        self.leave_the_field()
        document.loaded.disconnect(note_load)
        after = document.scenario
        if had_problems or loads or self.window.document is not document:
            return
        if document.problems or not walk_checks.same_work(after, before):
            self.did("undo that")
            was_accepted = not document.problems
            self.key(Key.Key_Z, CTRL)
            assert not document.problems, "Undo left a marked entry."
            assert walk_checks.same_work(document.scenario, before), "Undo did not restore."
            if was_accepted and self.random.random() < 0.5:
                self.did("redo it")
                self.key(Key.Key_Y, CTRL)
                assert walk_checks.same_work(document.scenario, after), "Redo did not restore."

    def edit_and_cancel(self):
        self.type_in_a_box()
        self.did("cancel")
        self.key(Key.Key_F5, SHIFT)

    def open(self):
        self.did("open")
        self.key(Key.Key_O, CTRL)

    def save(self):
        self.did("save")
        document = self.window.document
        self.key(Key.Key_S, CTRL)
        self.user.settle()
        if document.path and not document.modified:
            reopened = (open_study if document.suffix == ".popdata" else load)(document.path)
            assert walk_checks.same_work(reopened, document.scenario), "It reopens differently."

    # Dialogs

    def answer_anyhow(self, dialog):
        if isinstance(dialog, QMessageBox):
            button = self.random.choice(dialog.buttons())
            self.did("  answer", repr(plain(button.text())), "to", repr(dialog.text()[:70]))
            press_button(button)
        elif self.random.random() < 0.1:
            self.did("  cancel the dialog")
            dialog.reject()
        elif isinstance(dialog, QFileDialog):
            self.choose_a_file(dialog)
        elif isinstance(dialog, QInputDialog):
            name = self.random.choice(NAMES)
            self.did("  call it", repr(name))
            dialog.findChild(QLineEdit).setText(name)
            dialog.accept()
        else:
            self.user.qtbot.waitActive(dialog)
            for _ in range(self.random.randrange(4)):
                self.type_in_a_table(dialog) if dialog.isVisible() else None
                QApplication.processEvents()
            self.did("  OK in", dialog.windowTitle())
            dialog.accept() if dialog.isVisible() else None
            dialog.reject() if dialog.isVisible() else None  # it refused what was typed

    def choose_a_file(self, dialog):
        if dialog.acceptMode() == QFileDialog.AcceptMode.AcceptSave:
            path = self.folder / f"saved_{len(self.log)}.{dialog.defaultSuffix()}"
        else:
            kinds = (".scenario", ".csv", ".popdata")
            path = self.random.choice(sorted(p for p in self.folder.iterdir() if p.suffix in kinds))
        self.did("  the file", path.name)
        file(path)(dialog)
