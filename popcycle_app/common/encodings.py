"""Text from a file's bytes, which do not say how they are encoded."""

import codecs
import re

from popcycle_app.common.errors import InputError, quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UNREAD, _FOREIGN = "\ufffd", r"[^\x00-\x7f]"
# Each with the letters that its language's words are made of.
_CODE_PAGES = (
    ("cp932", "Japanese (Shift-JIS)", r"[\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e]+"),
    (
        "cp1251",
        "Cyrillic (Windows-1251)",
        r"(?<![a-zA-Z])[\u0410-\u044f\u0401\u0451]{2,}(?![a-zA-Z])",
    ),
)


def decode(content: bytes) -> tuple[str, tuple[str, ...]]:
    """Text with Unix line ends, and a notice if any of its letters are in doubt."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    start, doubt = content[:200], ""
    if encoding is None and start.count(0) > len(start) / 3:
        encoding = "utf-16-be" if start[::2].count(0) > start[1::2].count(0) else "utf-16-le"
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding not in (None, "utf-8-sig"):
            raise InputError("the text is damaged or cut short") from error
        text, doubt = _likeliest(content, is_utf_8=encoding is not None)
    if "\0" in text:
        raise InputError("this is not a text file")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff").rstrip("\x1a"), (doubt,) if doubt else ()


def _first(pattern: str, text: str) -> str:
    found = re.search(rf"[^\s,;\"]{{0,20}}{pattern}[^\r\n\t,;\"]{{0,30}}", text)
    return (
        f"line {text.count(chr(10), 0, found.start()) + 1}, {quoted(found[0])}" if found else "it"
    )


def _likeliest(content: bytes, *, is_utf_8: bool) -> tuple[str, str]:
    advice = "If that is wrong, save the file as UTF-8."
    text = content.decode("utf-8", errors="replace")
    unread = text.count(_UNREAD)
    if is_utf_8 or len(re.findall(_FOREIGN, text)) - unread >= unread:
        return text, f"The file is UTF-8, but some of it is damaged: see {_first(_UNREAD, text)}."
    for code_page, name, words in _CODE_PAGES:
        text = content.decode(code_page, errors="replace")
        foreign = len(re.findall(_FOREIGN, text))
        in_words = sum(len(word) for word in re.findall(words, text) if len(word) > 1)
        if _UNREAD not in text and in_words >= 0.8 * foreign:
            return text, f"The file is read as {name}: see {_first(_FOREIGN, text)}. {advice}"
    text = content.decode("cp1252", errors="replace")
    # Western words have an accent here and there, not several odd signs in a row.
    odd = r"([^\x00-\x7f]{3}|\ufffd|[a-z][\xa1-\xac\xb1-\xb3\xb9-\xbf][a-z])"
    if re.search(odd, text):
        return text, f"Some letters may be garbled: see {_first(odd, text)}. {advice}"
    return text, ""
