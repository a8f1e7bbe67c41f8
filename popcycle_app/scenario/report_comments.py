"""Report settings that release 1.1 saved as marked comments.

They are read, and the next save moves them into the file's [report] section.
"""

import re
from collections.abc import Iterator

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
