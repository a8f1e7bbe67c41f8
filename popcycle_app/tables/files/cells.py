"""The cells of a CSV or TSV file, or of pasted text, as rows of text."""

import csv
import io
import re
import unicodedata

from popcycle_app.common.errors import InputError
from popcycle_app.common.files import MEGABYTE

Cells = list[list[str]]
MEGABYTES, MOST_ROWS, MOST_COLUMNS = 20, 200_000, 500
MOST_CELLS = 5_000_000
UNCALCULATED = "#UNCALCULATED"  # stands for a workbook's formula that has no saved value
_TOO_LARGE = (
    f"a table may have at most {MOST_ROWS:,} rows, {MOST_COLUMNS} columns and {MOST_CELLS:,} cells"
)
_UNTIDY = re.compile(r"[^ -~]|^ | $| [ |]|\| ")  # anything but plain text with single, inner spaces
_NUMERAL = re.compile(r'[ "]*[-+]?[.,]?\d([\d.,\' ]*\d)?%?[ "]*')


def split_cells(text: str) -> Cells:
    if len(text) > MEGABYTES * MEGABYTE:
        raise InputError(f"the table is larger than the limit of {MEGABYTES} MB")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() - 1 :]
    else:
        separator = _separator(text)
    text = text.rstrip(f"{separator}\n ")  # Excel may add a million empty rows
    if text.count("\n") >= MOST_ROWS or text.count(separator) > MOST_CELLS:
        raise InputError(_TOO_LARGE)
    if separator == " ":
        text = "\n".join(line.strip() for line in text.split("\n"))
    try:
        rows = list(csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True))
    except (csv.Error, ValueError):
        raise InputError("this is not a table: a quotation mark may be unclosed") from None
    if '"' in text:
        _check_quotes(rows, separator)
    if separator == " ":
        _check_spacing(rows)
    return checked([_trimmed_row(row) for row in rows])


def _trimmed_row(row: list[str]) -> list[str]:
    """Most rows of a long table have nothing to trim, and are quicker to check whole."""
    return [*map(trimmed, row)] if _UNTIDY.search("|".join(row)) else row


def trimmed(cell: str) -> str:
    if cell.isalnum() and cell.isascii():
        return cell
    if not cell.isascii():  # full-width digits become plain ones, but a footnote's \u00b9 must not
        cell = re.sub("[\uff01-\uff5e]+", lambda m: unicodedata.normalize("NFKC", m[0]), cell)
    return " ".join(cell.replace("\u200b", "").replace("\ufeff", "").split())


def _separator(text: str) -> str:
    """The one that sets most numbers apart. Commas and spaces also occur in cells, so lose ties."""
    lines = re.sub(r'"[^"\n]*"', "0", text[:100_000]).split("\n")

    def numbers(mark: str) -> int:
        cells = (cell for line in lines if mark in line for cell in line.split(mark))
        return sum(len(cell) < 40 and bool(_NUMERAL.fullmatch(cell)) for cell in cells)

    return max("\t;|, ", key=numbers)


def _check_quotes(rows: Cells, separator: str) -> None:
    """A stray quotation mark takes the rows after it into one cell."""
    swallowed = re.compile(rf"^(.*{re.escape(separator)})? *\d+ *{re.escape(separator)} *\d", re.M)
    for number, row in enumerate(rows, 1):
        if any("\n" in cell and swallowed.search(cell.partition("\n")[2][:2000]) for cell in row):
            raise InputError(f"row {number}: a quotation mark is not closed")


def _check_spacing(rows: Cells) -> None:
    """Spaces cannot show an empty cell, so the numbers after one would change columns."""
    longest = 0
    for number, row in reversed(list(enumerate(rows, 1))):
        if has_numbers(row) and any(re.fullmatch(r"\d{4}", cell) for cell in row[:1]):
            if len(row) < longest:
                raise InputError(
                    f"row {number} has fewer cells than the rows below. In a table set out with "
                    "spaces, write NA for each missing number"
                )
            longest = len(row)


def checked(rows: Cells) -> Cells:
    while rows and not any(rows[-1]):
        rows.pop()
    if not rows:
        raise InputError("the table is empty")
    if len(rows) > MOST_ROWS or any(any(row[MOST_COLUMNS:]) for row in rows):
        raise InputError(_TOO_LARGE)
    if len(rows) * min(max(map(len, rows)), MOST_COLUMNS) > MOST_CELLS:
        raise InputError(_TOO_LARGE)
    return [row[:MOST_COLUMNS] for row in rows]


def has_numbers(row: list[str]) -> bool:
    return sum(bool(re.fullmatch(r"[-\d][\d.,% ]*", cell)) for cell in row) >= 2
