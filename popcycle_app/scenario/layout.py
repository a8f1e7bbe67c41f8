"""How inputs are arranged on a screen, without saying how they are drawn."""

from collections.abc import Callable
from dataclasses import dataclass

from popcycle_app.common.views import View
from popcycle_app.scenario.inputs import Condition, Values


@dataclass(frozen=True)
class Row:
    """Several inputs on one line, under the panel's column heads. An empty key leaves a gap."""

    label: str
    keys: tuple[str, ...]


@dataclass(frozen=True)
class Steps:
    """Breaks and their rates as one small table."""

    breaks: str
    rates: str
    open_below: Condition  # one more rate than breaks, for everything below the first


@dataclass(frozen=True)
class Matrix:
    """Rates by two sets of breaks."""

    row_breaks: str
    column_breaks: str
    rates: str


@dataclass(frozen=True)
class Picture:
    """A small figure that follows the inputs as they are edited. Without a view, it is hidden."""

    draw: Callable[[Values], View | None]


@dataclass(frozen=True)
class Remark:
    text: str | Callable[[Values], str]  # it is hidden while that is empty


@dataclass(frozen=True)
class RangeList:
    """One table of whichever of these ranges are given."""

    keys: tuple[str, ...]


Entry = str | Row | Steps | Matrix | Picture | Remark | RangeList


@dataclass(frozen=True)
class Panel:
    title: str
    entries: tuple[Entry, ...]
    heads: tuple[str, ...] = ()
    hide_unused: bool = False  # for long sets of alternatives; otherwise unused fields are grayed
    folded: bool = False  # only its title shows, until it is clicked or one of its inputs is set

    @property
    def keys(self) -> list[str]:
        found: list[str] = []
        for entry in self.entries:
            if isinstance(entry, Steps):
                found += [entry.breaks, entry.rates]
            elif isinstance(entry, Matrix):
                found += [entry.row_breaks, entry.column_breaks, entry.rates]
            elif not isinstance(entry, Picture | Remark):
                found += filter(None, entry.keys) if isinstance(entry, Row | RangeList) else [entry]
        return found
