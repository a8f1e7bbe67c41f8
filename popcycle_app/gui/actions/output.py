"""Printing and exporting what a screen shows."""

from functools import partial
from pathlib import Path

from PySide6.QtGui import QPageLayout
from PySide6.QtPrintSupport import QPrintDialog, QPrinter, QPrinterInfo, QPrintPreviewDialog
from PySide6.QtWidgets import QWidget

from popcycle_app.common.errors import InputError
from popcycle_app.common.views import cautions_in
from popcycle_app.engine.threads import Canceled
from popcycle_app.gui.state.preferences import preference
from popcycle_app.gui.widgets.dialogs import confirm, file_to_save, showing_errors, tell
from popcycle_app.gui.widgets.table_export import save_csv
from popcycle_app.gui.widgets.waiting import export, waiting
from popcycle_app.models.cohort.rav_writing import rav_text
from popcycle_app.report.content import Output
from popcycle_app.report.drawing.pdf import PAPERS, local_paper, page_layout, pdf_of
from popcycle_app.report.drawing.printing import print_report
from popcycle_app.report.workbook import workbook_of


def _paper() -> str:
    return paper if (paper := preference("paper")) in PAPERS else local_paper()


def _name(output: Output) -> str:
    return f"{output.printed.scenario['title']} - {output.printed.kind}"


def _printer(output: Output) -> QPrinter:
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setPageLayout(page_layout(_paper()))
    printer.setDocName(_name(output))
    return printer


def _print(window: QWidget, output: Output, printer: QPrinter) -> None:
    with (
        showing_errors(window, "Nothing was printed."),
        waiting(window, "Laying out the pages\u2026") as wait,
    ):
        try:
            print_report(output.printed, printer, wait.take_turn)
        except Canceled:
            printer.abort()
            raise
        if printer.printerState() == QPrinter.PrinterState.Error:
            raise InputError("The printer reported an error.")


def has_printer() -> bool:
    return bool(QPrinterInfo.availablePrinterNames())


def print_out(window: QWidget, output: Output) -> None:
    if not has_printer():  # Windows would then show no dialog at all
        if confirm(window, "No printer is installed. Save the report as a PDF?", "Save as PDF"):
            save_pdf(window, output)
        return
    printer = _printer(output)
    dialog = QPrintDialog(printer, window)
    dialog.setOption(QPrintDialog.PrintDialogOption.PrintPageRange, False)
    if dialog.exec():
        if name := printer.outputFileName():
            _print_to_file(window, output, name, printer)
        else:
            _print(window, output, printer)
    dialog.setParent(None)


def _print_to_file(window: QWidget, output: Output, name: str, printer: QPrinter) -> None:
    """Written here, since Qt would not notice a full disk."""
    is_port = name.endswith(":")  # Windows gives FILE:, and leaves the asking to us
    if path := file_to_save(window, "PDF report", _name(output), ".pdf") if is_port else Path(name):
        _export_pdf(window, output, path, printer.pageLayout())


def _export_pdf(window: QWidget, output: Output, path: Path, layout: QPageLayout) -> None:
    export(window, "report", path, lambda wait: pdf_of(output.printed, layout, wait.take_turn))


def preview(window: QWidget, output: Output) -> None:
    printer = _printer(output)
    dialog = QPrintPreviewDialog(printer, window)
    dialog.paintRequested.connect(lambda target: _print(dialog, output, target))
    dialog.resize(min(window.width(), 900), window.height())
    dialog.exec()
    dialog.setParent(None)  # so that it goes before its printer does


def save_pdf(window: QWidget, output: Output) -> None:
    if path := file_to_save(window, "PDF report", _name(output), ".pdf"):
        _export_pdf(window, output, path, page_layout(_paper()))


def save_workbook(window: QWidget, output: Output) -> None:
    if path := file_to_save(window, "Excel workbook", _name(output), ".xlsx"):
        make = partial(workbook_of, output.workbook)
        export(window, "workbook", path, lambda wait: wait.compute(make))


def save_table(window: QWidget, output: Output) -> None:
    if output.table:
        save_csv(window, output.table, _name(output), cautions_in(output.workbook.views))
    else:
        tell(window, "This view has no table to export.")


def save_rav(window: QWidget, output: Output) -> None:
    scenario = output.printed.scenario
    with showing_errors(window, "The .rav file was not saved."):
        text, notices = rav_text(scenario)
        if notices and not confirm(window, "\n\n".join(notices), "Export"):
            return
        if path := file_to_save(window, "VRAP input", scenario["title"], ".rav"):
            export(window, ".rav file", path, lambda _: text.encode("utf-8"))
