"""The error that users are meant to see."""

import re
from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A value, file or request that PopCycle cannot use. The message says what is allowed."""

    def __init__(self, reason: str, key: str = "") -> None:
        super().__init__(f"{key}: {reason}" if key else reason)
        self.reason = reason
        self.key = key


def quoted(value: object, width: int = 50) -> str:
    """A user's value, short and on one line, for a message."""
    try:
        text = " ".join(str(value).split())
    except ValueError:  # Python will not print a whole number of thousands of digits
        text = "a very long number"
    text = "".join(letter if letter.isprintable() else "?" for letter in text[: width + 1])
    return f"'{text if len(text) <= width else text[: width - 3] + '...'}'"


def suggestion(name: str, known: Iterable[str]) -> str:
    nearest = get_close_matches(name[:100], list(known), n=1, cutoff=0.4)
    return f"; did you mean {nearest[0]}?" if nearest else ""


def as_sentence(reason: str) -> str:
    return reason[:1].upper() + reason[1:] + "." * (not reason.endswith((".", "?")))


def without_flags(message: str) -> str:
    """Hints such as (--stock) are for the command line."""
    return re.sub(r" \(--[^)]*\)", "", message)
