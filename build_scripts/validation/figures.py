"""A published figure beside ours. The tests and the validation page share these."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    name: str
    printed: float | None  # None: the source says that it is not determined
    ours: float | None
    within: float | None  # the largest difference allowed; None shows a gap without judging it
    relative: bool = False  # `within` is a share of the printed figure

    @property
    def holds(self) -> bool:
        if self.within is None:
            return True
        if self.printed is None or self.ours is None:
            return self.printed is self.ours
        allowed = self.within * (abs(self.printed) if self.relative else 1)
        return abs(self.ours - self.printed) <= allowed


@dataclass(frozen=True)
class Section:
    title: str
    method: str  # the source, how ours was worked out, and any gap
    figures: Sequence[Figure]
