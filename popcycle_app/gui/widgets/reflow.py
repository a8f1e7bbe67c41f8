"""Layouts that wrap, so that nothing needs scrolling sideways in a narrow window."""

from collections.abc import Iterator
from itertools import combinations, pairwise

from PySide6.QtCore import QRect, QSize
from PySide6.QtWidgets import QLayout, QLayoutItem


def _height(item: QLayoutItem, width: int) -> int:
    return item.heightForWidth(width) if item.hasHeightForWidth() else item.sizeHint().height()


class Flow(QLayout):
    """Like words on a page or, given a narrowest width, in equal columns that fill it."""

    def __init__(self, gap: int, narrowest: int = 0, line_gap: int | None = None) -> None:
        super().__init__()
        self._heights: dict[int, int] = {}  # by width: Qt asks many times for each redraw
        self.setContentsMargins(0, 0, 0, 0)
        self._items: list[QLayoutItem] = []
        self._gap, self._narrowest = gap, narrowest
        self._line_gap = gap if line_gap is None else line_gap

    def addItem(self, item: QLayoutItem) -> None:  # noqa: N802
        self._items.append(item)

    def count(self) -> int:
        return len(self._items)

    def itemAt(self, index: int) -> QLayoutItem | None:  # noqa: N802
        return self._items[index] if 0 <= index < len(self._items) else None

    def takeAt(self, index: int) -> QLayoutItem | None:  # noqa: N802
        return self._items.pop(index) if 0 <= index < len(self._items) else None

    def hasHeightForWidth(self) -> bool:
        return True

    def heightForWidth(self, width: int) -> int:
        if width not in self._heights:
            bottoms = (box.bottom() + 1 for _, box in self._placed(width))
            self._heights[width] = max(bottoms, default=0)
        return self._heights[width]

    def invalidate(self) -> None:
        self._heights = {}
        super().invalidate()

    def sizeHint(self) -> QSize:
        return self.minimumSize()

    def minimumSize(self) -> QSize:  # noqa: N802
        return QSize(self._narrowest, 0)

    def setGeometry(self, area: QRect) -> None:  # noqa: N802
        super().setGeometry(area)
        for item, box in self._placed(area.width()):
            item.setGeometry(box.translated(area.topLeft()))

    def _lines(self, room: int) -> list[list[tuple[QLayoutItem, int]]]:
        items = [item for item in self._items if not item.isEmpty()]
        if self._narrowest and items:
            most = max(1, (room + self._gap) // (self._narrowest + self._gap))
            count = -(-len(items) // -(-len(items) // most))  # as even as the lines allow
            sized = [(item, (room + self._gap) // count - self._gap) for item in items]
            return [sized[start : start + count] for start in range(0, len(items), count)]
        lines: list[list[tuple[QLayoutItem, int]]] = []
        for item in items:
            width = item.sizeHint().width()
            if not lines or sum(w + self._gap for _, w in lines[-1]) + width > room:
                lines.append([])
            lines[-1].append((item, width))
        return lines

    def _placed(self, room: int) -> Iterator[tuple[QLayoutItem, QRect]]:
        y = 0
        for line in self._lines(room):
            x = 0
            height = max(_height(item, width) for item, width in line)
            for item, width in line:
                yield item, QRect(x, y, width, height)
                x += width + self._gap
            y += height + self._line_gap


class Columns(Flow):
    """Like a newspaper: in order, down as many columns as fit, which end as evenly as they can."""

    def __init__(self, gap: int, narrowest: int) -> None:
        super().__init__(gap, narrowest)
        self._starts: dict[int, tuple[int, ...]] = {}  # kept, so that nothing moves while typing

    def rebalance(self) -> None:
        self._starts.clear()
        self.invalidate()

    def _placed(self, room: int) -> Iterator[tuple[QLayoutItem, QRect]]:
        items = self._items
        count = max(1, min((room + self._gap) // (self._narrowest + self._gap), len(items), 4))
        width = (room + self._gap) // count - self._gap
        heights = [0 if item.isEmpty() else _height(item, width) + self._gap for item in items]
        if count not in self._starts:
            splits = (
                (0, *cuts, len(items)) for cuts in combinations(range(1, len(items)), count - 1)
            )
            self._starts[count] = min(
                splits, key=lambda starts: sum(sum(heights[a:b]) ** 2 for a, b in pairwise(starts))
            )
        for column, (first, last) in enumerate(pairwise(self._starts[count])):
            y = 0
            for item, height in zip(items[first:last], heights[first:last], strict=True):
                yield (
                    item,
                    QRect(column * (width + self._gap), y, width, max(height - self._gap, 0)),
                )
                y += height
