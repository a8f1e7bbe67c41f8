"""Numbers as people type and read them."""

import math
import re
from collections.abc import Sequence

from popcycle_app.common.errors import InputError, quoted

_PLAIN = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_SPACED = re.compile(r"[+-]?[0-9]{1,3}([ '\u2019\u00a0\u202f\u2009][0-9]{3})+([.,][0-9]*)?")
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]*)?"),
    ",": re.compile(r"[+-]?[1-9][0-9]{0,2}(\.[0-9]{3})+(,[0-9]*)?"),
}
MISSING = "\u2013"


def read_number(text: str, decimal: str) -> float | None:
    """The number written with this decimal mark, or None if it is not one."""
    text = text.strip().replace("\u2212", "-")
    group = "," if decimal == "." else "."
    if _SPACED.fullmatch(text):
        text = re.sub(r"[^0-9.,+-]", "", text)
    elif _GROUPED[decimal].fullmatch(text):
        text = text.replace(group, "")
    if group in text or not _PLAIN.fullmatch(text := text.replace(",", ".")):
        return None
    number = float(text)
    return number if math.isfinite(number) else None


class AmbiguousNumberError(InputError):
    """Its comma or point could set off either thousands or decimals."""


def parse_number(text: str, *, count: bool = False) -> float:
    """A typed number in either convention. In a count, 68,172 can only mean thousands."""
    point, comma = read_number(text, "."), read_number(text, ",")
    if point is None or comma is None or point == comma:
        number = comma if point is None else point
        if number is None:
            raise InputError(f"{quoted(text)} is not a number" if text.strip() else "is empty")
        return number
    # 1.234 in a rate, or 1,234 in a count, is what it seems. The other two could be either.
    if ("," in text) == count:
        return point
    small, large = sorted((point, comma), key=abs)
    raise AmbiguousNumberError(
        f"{quoted(text)} is ambiguous, because its mark could set off thousands or decimals: "
        f"write {large:.0f} or {small:.4f}"
    )


def exact(number: float) -> str:
    """The shortest text that reads back as the same number."""
    whole = float(number).is_integer() and abs(number) < 1e15
    return str(int(number)) if whole else repr(float(number))


def decimals_for(size: float) -> int:
    """Decimals that show three figures of a number this large."""
    return 0 if size == 0 or size >= 99.95 else min(2 - math.floor(math.log10(size)), 6)


def rounded(number: float | None, decimals: int | None = None) -> str:
    """A result as it is read: three figures or whole fish, with thousands separated."""
    if number is None or not math.isfinite(number):
        return MISSING
    if abs(number) >= 1e12 or (decimals is None and 0 < abs(number) < 1e-4):
        return f"{number:.3g}"
    return f"{number:z,.{decimals_for(abs(number)) if decimals is None else decimals}f}"


def brief(number: float) -> str:
    """An input in a sentence or a label: up to six figures, no trailing zeros."""
    return f"{number:,.0f}" if 1e5 <= abs(number) < 1e12 else f"{number:z,.6g}"


def counted(count: int, noun: str) -> str:
    """Such as "1 brood" or "12 broods"."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def years_in_words(count: int) -> str:
    return counted(count, "year")


def percent(share: float) -> str:
    """A share from 0 to 1. Only never reads as 0% and only always as 100%."""
    if 0 < share < 0.0005:
        return "<0.1%"
    return ">99.9%" if 0.9995 <= share < 1 else f"{100 * share:z.1f}%"


def tidy(number: float) -> float:
    """Drop the noise that arithmetic leaves on a number that people will read."""
    return float(f"{number:.12g}")


def round_step(rough: float, slack: float = 0, sizes: Sequence[float] = (1, 2, 5, 10)) -> float:
    """The smallest of `sizes` x a power of ten that falls short of `rough` by `slack` at most."""
    power = 10.0 ** math.floor(math.log10(rough))
    return next(size * power for size in sizes if size * power >= rough * (1 - slack))
