"""A report's settings are saved as marked comments, which the first release passes over.

As keys, choosing a one-page print or zooming a plot would keep a plain scenario from opening there.
"""

import re
from collections.abc import Iterator, Sequence

SECTION, _MARK = "report.", "#: "
_HEADING = f"{_MARK}PopCycle reads these lines, which say how the report looks."
# Strings are matched too, so that a line inside the notes is not taken for a comment.
_STRING_OR_COMMENT = re.compile(
    r'''"""(?:\\.|[^\\])*?"{3,5}|\'\'\'.*?'{3,5}|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|#[^\n]*\n?''',
    re.DOTALL,
)


def comments_in(text: str) -> list[str]:
    found = (match[0].rstrip() for match in _STRING_OR_COMMENT.finditer(text))
    return [each for each in found if each.startswith("#")]


def _marked(text: str) -> Iterator[re.Match[str]]:
    for found in _STRING_OR_COMMENT.finditer(text) if _MARK in text else ():
        if found[0].startswith((_MARK + SECTION, _HEADING)):
            yield found


def settings_in(text: str) -> list[str]:
    """Each as a line of TOML."""
    lines = (found[0].removeprefix(_MARK) for found in _marked(text))
    return [line for line in lines if line.startswith(SECTION)]


def without_settings(text: str) -> str:
    for found in reversed([*_marked(text)]):
        text = text[: found.start()] + text[found.end() :]
    return text


def with_settings_added(text: str, settings: Sequence[str]) -> str:
    if not settings:
        return text
    return "\n".join([text.rstrip("\n"), "", _HEADING, *(_MARK + line for line in settings), ""])
