"""Tables for other programs: tab-separated text and CSV. Users' text stays text."""

import csv
import io
from collections.abc import Iterable, Sequence

from popcycle_app.common.cautions import Caution
from popcycle_app.common.numbers import exact, read_number
from popcycle_app.common.views import Table

Row = Sequence[str | float | None]


def looks_like_a_formula(text: str) -> bool:
    is_number = read_number(text.removesuffix("%"), ".") is not None
    return text.lstrip().startswith(("=", "+", "-", "@")) and not is_number


def _text(cell: str | float | None, decimal: str) -> str:
    if cell is None or not isinstance(cell, str):
        return "" if cell is None else exact(cell).replace(".", decimal)
    text = " ".join(cell.split())
    return f"'{text}" if looks_like_a_formula(text) else text


def delimited(rows: Iterable[Row], separator: str = "\t", decimal: str = ".") -> str:
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, lineterminator="\n")
    writer.writerows([_text(cell, decimal) for cell in row] for row in rows)
    return text.getvalue()


def caution_rows(cautions: Sequence[Caution]) -> list[Row]:
    """To go under a table, after an empty row."""
    rows: list[Row] = [("Caution", caution.text) for caution in cautions]
    return [(), *rows] if rows else []


def csv_of(table: Table, cautions: Sequence[Caution] = ()) -> bytes:
    text = delimited([*table.rows(), *caution_rows(cautions)], ",")
    # Excel needs the byte-order mark to read UTF-8.
    return text.replace("\n", "\r\n").encode("utf-8-sig")
