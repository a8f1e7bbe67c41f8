import csv
from xml.etree import ElementTree

import openpyxl
import pytest
from pypdf import PdfReader
from PySide6.QtGui import QImage
from PySide6.QtPrintSupport import QPrintPreviewWidget
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QToolTip

from popcycle_app.common.version import __version__
from popcycle_app.gui.actions import output
from popcycle_app.models.life_cycle.inputs.steps import INPUTS
from tests import folders
from tests.gui.driver import CTRL, LEFT, Key, answer, file, pdf_text

PASSAGE = "freshwater.smolt_passage_pct"


@pytest.mark.parametrize(("paper", "points"), [("Letter", (612, 792)), ("A4", (595, 842))])
def test_the_report_has_results_vector_plots_and_every_input(user, tmp_path, paper, points):
    user.menu("View > Theme > Dark")
    user.menu(f"File > Paper Size > {paper}")
    user.menu("File > Export PDF", file(tmp_path / "report"))
    pages, text = PdfReader(tmp_path / "report.pdf").pages, pdf_text(tmp_path / "report.pdf")
    assert (pages[0].mediabox.width, pages[0].mediabox.height) == pytest.approx(points, abs=1)
    assert not any(page.images for page in pages)
    assert "Equilibrium spawners 476" in text
    assert f"PopCycle {__version__}, seed 1" in text
    used = [item for item in INPUTS if item.in_use(user.scenario.values) and not item.extra]
    assert [item.label for item in used if item.label not in text] == []


def test_old_results_are_never_printed(user, tmp_path):
    user.menu("Solve > Automatically")
    user.type(PASSAGE, "60")
    user.menu("File > Export PDF", file(tmp_path / "report"))
    assert "Intrinsic productivity (recruits per spawner) 1.60" in pdf_text(tmp_path / "report.pdf")
    user.type(PASSAGE, "600")
    user.menu("File > Export PDF", answer("OK"))
    assert "Smolt passage\u201d must be" in user.messages[-1]


@pytest.mark.parametrize("named", [True, False])
def test_print_to_a_file_and_preview(user, tmp_path, monkeypatch, named):
    """Windows and macOS have print dialogs of their own, which no test can click."""

    def count_pages(dialog):
        counts.append(dialog.findChild(QPrintPreviewWidget).pageCount())
        dialog.reject()

    def print_to_file(dialog):
        dialog.printer().setOutputFileName(str(printed) if named else "FILE:")
        return 1

    counts, printed = [], tmp_path / "printed.pdf"
    monkeypatch.setattr(output, "has_printer", lambda: True)
    monkeypatch.setattr(output.QPrintDialog, "exec", print_to_file)
    user.menu("File > Print Preview", count_pages)
    user.menu("File > Print", *[file(printed)] * (not named))
    assert counts == [len(PdfReader(printed).pages)]
    assert "Equilibrium spawners 476" in pdf_text(printed)


def test_without_a_printer_a_pdf_is_offered(user, tmp_path, monkeypatch):
    monkeypatch.setattr(output, "has_printer", lambda: False)
    user.replies += [answer("Save as PDF"), file(tmp_path / "instead")]
    user.keys(Key.Key_P, CTRL)
    assert "No printer is installed" in user.messages[-1]
    assert "Equilibrium spawners 476" in pdf_text(tmp_path / "instead.pdf")


def test_exports_hold_the_numbers_and_keep_text_as_text(user, tmp_path):
    title = "=1+1 <b>Swift</b> & co"
    user.click("Detailed Inputs")
    user.type("title", title)
    user.menu("File > Export Excel Workbook", file(tmp_path / "book"))
    user.menu("File > Export Table as CSV", file(tmp_path / "years"))
    user.menu("File > Export PDF", file(tmp_path / "report"))
    book = openpyxl.load_workbook(tmp_path / "book.xlsx")
    assert (book["About"]["A1"].value, book["About"]["A1"].data_type) == (title, "s")
    assert book["Spawners"]["B51"].value == pytest.approx(476.187, abs=5e-4)
    rows = list(csv.DictReader((tmp_path / "years.csv").read_text("utf-8-sig").splitlines()))
    assert float(rows[-1]["All spawners"]) == pytest.approx(476.187, abs=5e-4)
    assert title in pdf_text(tmp_path / "report.pdf")


def test_a_table_copies_with_every_digit(user):
    QTest.mouseClick(user.viewer.table.viewport(), LEFT)
    user.keys(Key.Key_C, CTRL)
    rows = [line.split("\t") for line in QApplication.clipboard().text().splitlines()]
    assert rows[0][:2] == ["Year", "All spawners"]
    assert float(rows[50][1].replace(",", ".")) == pytest.approx(476.187, abs=5e-4)


def test_a_plot_saves_on_white(user, tmp_path):
    user.menu("View > Theme > Dark")
    assert user.viewer.plot.ink.dark
    user.right_click(user.viewer.plot.viewport(), "Save as PNG", file(tmp_path / "plot"))
    user.right_click(user.viewer.plot.viewport(), "Save as SVG", file(tmp_path / "plot"))
    assert QImage(str(tmp_path / "plot.png")).pixelColor(1, 1).name() == "#ffffff"
    words = {text.strip() for text in ElementTree.parse(tmp_path / "plot.svg").getroot().itertext()}
    assert {"Year", "Spawners", "Natural origin"} <= words


def test_hovering_shows_values(user):
    for year in (5, 6):
        QTest.mouseMove(user.viewer.plot.viewport(), user.on_plot(year, 500))
    user.qtbot.waitUntil(lambda: "Year: 6<br>All spawners: 1,433" in QToolTip.text())


def test_lines_keep_their_width_in_the_preview(user):
    """A pen measured in the printer's dots would cover the page."""

    def measure(dialog):
        user.qtbot.wait(50)
        image = dialog.findChild(QPrintPreviewWidget).grab().toImage()
        spots = [(x, y) for x in range(0, image.width(), 2) for y in range(0, image.height(), 2)]
        shares.append(
            sum(image.pixelColor(*spot).hsvSaturation() > 150 for spot in spots) / len(spots)
        )
        dialog.reject()

    shares = []
    user.menu("File > Print Preview", measure)
    assert 0 < shares[0] < 0.01


def test_a_long_cell_in_a_column_of_short_ones_is_printed_whole(user, tmp_path):
    user.menu("File > Examples > Stock-recruit > category B, fixed")
    user.menu("File > Export PDF", file(tmp_path / "report"))
    assert f"{user.tile('quasi_extinction_risk')} (medium) " in pdf_text(tmp_path / "report.pdf")


@pytest.mark.parametrize(
    ("tab", "own"),
    [
        ("Reconstruct", "No curve was fitted"),
        ("Hatchery", "Yuen and Sharma"),
        ("Viability", "MeanRS"),
    ],
)
def test_each_tab_prints_its_own_methods(driver, tmp_path, tab, own):
    user = driver.start(folders.CASES / "window" / "counts.csv")
    user.tab(tab)
    user.menu("File > Report Sections > Methods")
    user.menu("File > Export PDF", file(tmp_path / "report"))
    text = pdf_text(tmp_path / "report.pdf")
    assert own in text and "AIC" not in text
