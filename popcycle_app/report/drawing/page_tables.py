"""Tables on printed pages."""

import textwrap
from collections.abc import Sequence

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPen

from popcycle_app.common.views import Column, Table
from popcycle_app.report.drawing.pages import INK, Pages, wrapped

MOST_ROWS = 1000
_PAD, _GUTTER = 5, 22
_KEPT_WHOLE, _LONG = 10, 20  # rows
Cells = list[list[str]]  # a row: each cell's lines


def _cut(lines: list[str]) -> list[str]:
    """A cell must fit on one page."""
    return lines if len(lines) <= 50 else [*lines[:49], "\u2026 (see the file)"]


def print_table(pages: Pages, table: Table) -> None:
    """Columns that do not fit continue below, after the first again."""
    count = min(len(table), MOST_ROWS)
    if table.listing:
        half = (pages.width - _GUTTER) / 2 - 1
        widths = (0.6 * half, 0.4 * half)
        _block(pages, list(zip(table.columns, widths, strict=True)), count, headings=True)
        return
    measure = QFontMetricsF(INK.font(-2)).horizontalAdvance
    filled = [c for c in table.columns if any(c.cell(row) is not None for row in range(count))]
    widest = [
        (c, max(measure(c.shown(row)) for row in range(count))) for c in filled or table.columns
    ]
    for letters in (12, 8, 5):  # taller headings, if that keeps the table in one piece
        sized = [(column, _width(pages, column.name, cell, letters)) for column, cell in widest]
        if sum(width for _, width in sized) <= pages.width:
            break
    if sum(cell for _, cell in widest) < pages.width / 2:  # there is room for headings on one line
        head = QFontMetricsF(INK.font(-2, bold=True)).horizontalAdvance
        roomy = [(c, max(cell, head(c.name)) + 2 * _PAD + 2) for c, cell in widest]
        needed, half = sum(width for _, width in roomy), (pages.width - _GUTTER) / 2
        halved = count > _LONG and sum(width for _, width in sized) <= half < needed
        sized = roomy if needed <= pages.width * 0.8 and not halved else sized
    first, *others = sized
    block, continued = [first], False
    for column in others:
        if len(block) > 1 and sum(width for _, width in block) + column[1] > pages.width:
            _block(pages, block, count)
            block, continued = [first], True
        block.append(column)
    if continued and len(block) == 2 and not block[1][0].numeric:
        _remarks(pages, first, block[1][0], count)
    else:
        _block(pages, block, count)
    if count < len(table):
        pages.text(
            f"The first {count:,} of {len(table):,} rows. Export the table for them all.",
            INK.font(-2),
        )


def _remarks(pages: Pages, first: tuple[Column, float], words: Column, count: int) -> None:
    """A last column of words that is left over takes the page, and only the rows that have any."""
    rows = [row for row in range(count) if words.cell(row)]
    names, said = (Column(c.name, [c.shown(row) for row in rows]) for c in (first[0], words))
    _block(pages, [(names, first[1]), (said, pages.width - first[1])], len(rows))


def _width(pages: Pages, name: str, widest: float, letters: int) -> float:
    head = QFontMetricsF(INK.font(-2, bold=True))
    heads = textwrap.wrap(name, max(letters, len(name) * letters // 30), break_long_words=False)
    return min(
        max(widest, *map(head.horizontalAdvance, heads or [""])) + 2 * _PAD + 2,
        pages.width * 0.45,
    )


def _block(
    pages: Pages, block: Sequence[tuple[Column, float]], count: int, *, headings: bool = False
) -> None:
    """A narrow table is set in several columns across the page."""
    widths, font, bold = [width for _, width in block], INK.font(-2), INK.font(-2, bold=True)
    line = QFontMetricsF(font).height() + 1
    right = [column.numeric or (headings and k > 0) for k, (column, _) in enumerate(block)]
    head = [wrapped(column.name, bold, width - 2 * _PAD) for column, width in block]
    rows = []
    for row in range(count):
        pages.pause()
        rows.append([_cut(wrapped(c.shown(row), font, width - 2 * _PAD)) for c, width in block])
    if headings:  # a long value may take the room that its name leaves
        measure = QFontMetricsF(font).horizontalAdvance
        for row in range(count):
            left = sum(widths) - 4 * _PAD - measure(block[1][0].shown(row)) - 2
            if left > widths[0]:  # and a long name the room that its value leaves
                face = font if block[1][0].shown(row) else bold
                rows[row][0] = _cut(wrapped(block[0][0].shown(row), face, left))
            room = sum(widths) - 4 * _PAD - max(map(measure, rows[row][0]))
            rows[row][1] = _cut(wrapped(block[1][0].shown(row), font, room))

    def height(cells: Cells) -> float:
        return max(map(len, cells)) * line + 2

    def is_heading(cells: Cells) -> bool:
        return headings and not any(cells[-1])

    def draw(cells: Cells, x: float, y: float, face: QFont) -> float:
        pages.painter.setFont(bold if is_heading(cells) else face)
        pages.painter.setPen(INK.color())
        left = x
        for lines, width, numeric in zip(cells, widths, right, strict=True):
            side = Qt.AlignmentFlag.AlignRight if numeric else Qt.AlignmentFlag.AlignLeft
            for k, text in enumerate(lines):
                box = QRectF(x + _PAD, y + 1 + k * line, width - 2 * _PAD, line)
                pages.painter.drawText(box, side | Qt.TextFlag.TextDontClip, text)
            x += width
        pages.painter.setPen(QPen(INK.color(opacity=1 if face is bold else 0.18), 0.6))
        pages.painter.drawLine(QLineF(left, y + height(cells), x, y + height(cells)))
        return y + height(cells)

    def start(x: float) -> float:
        return pages.y if headings else draw(head, x, pages.y, bold) + 1

    across = max(1, min(int((pages.width + _GUTTER) // (sum(widths) + _GUTTER)), count // 3))
    while rows:
        pages.make_room(
            height(head) + sum(map(height, rows[: len(rows) if count <= _KEPT_WHOLE else 4]))
        )
        even = sum(map(height, rows)) / across + height(head) * (not headings) + line + 3
        limit, lowest = min(pages.bottom, pages.y + even), pages.y
        for k in range(across):
            if rows:
                x = k * (sum(widths) + _GUTTER)
                y = draw(rows.pop(0), x, start(x), font)
                floor = pages.bottom if k == across - 1 else limit
                while rows and y + sum(map(height, rows[: 1 + is_heading(rows[0])])) <= floor:
                    y = draw(rows.pop(0), x, y, font)
                lowest = max(lowest, y)
        pages.y = pages.bottom if rows else lowest + 8
