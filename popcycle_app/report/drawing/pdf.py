"""A report as a PDF file."""

import os
import sys
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QLocale, QMarginsF
from PySide6.QtGui import QPageLayout, QPageSize, QPdfWriter
from PySide6.QtWidgets import QApplication

from popcycle_app.common.files import write_whole
from popcycle_app.report.content import Report
from popcycle_app.report.drawing.printing import print_report

PAPERS = {"letter": QPageSize.PageSizeId.Letter, "a4": QPageSize.PageSizeId.A4}


def local_paper() -> str:
    country = QLocale.Country
    uses_letter = (country.UnitedStates, country.Canada, country.Mexico, country.AnyCountry)
    return "letter" if QLocale.system().territory() in uses_letter else "a4"


def page_layout(paper: str) -> QPageLayout:
    size, margins = QPageSize(PAPERS[paper]), QMarginsF(18, 16, 18, 14)
    return QPageLayout(size, QPageLayout.Orientation.Portrait, margins, QPageLayout.Unit.Millimeter)


def export_pdf(report: Report, path: Path, paper: str | None = None) -> None:
    if QApplication.instance() is None:
        if sys.platform == "linux":  # needs no display; elsewhere it would have no fonts
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
        QApplication(["popcycle"])
    write_whole(path, pdf_of(report, page_layout(paper or local_paper())))


def pdf_of(report: Report, layout: QPageLayout, pause: Callable[[], None] = lambda: None) -> bytes:
    content = QBuffer()
    content.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(content)
    writer.setResolution(96)
    writer.setPageLayout(layout)
    writer.setTitle(report.scenario["title"])
    writer.setCreator(report.provenance)
    print_report(report, writer, pause)
    return bytes(content.data().data())
