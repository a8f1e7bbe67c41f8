"""An error, a notice or a caution in a command's words, with the flags that would answer it."""

import json

from popcycle_app.common.cautions import Caution
from popcycle_app.common.errors import Advice, ColumnRole, InputError, Notice, Setting

_OWN_FLAGS = {
    "sheet": "--sheet",
    "rav_reading": "--rav-reading",
    "table.stock": "--stock",
    "table.decimal": "--decimal",
}


def _flag(change: Setting | ColumnRole) -> str:
    if isinstance(change, ColumnRole):
        if change.column:
            return f'--role "{change.column}={change.role}"'
        if change.role in ("spawners", "recruits"):
            return f"--{change.role} COLUMN"
        return f"--role COLUMN={change.role}"
    key, example = change
    value = example if isinstance(example, str) else json.dumps(example, separators=(",", ":"))
    return f"{_OWN_FLAGS[key]} {value}" if key in _OWN_FLAGS else f"--set {key}={value}"


def _with_flags(text: str, advice: Advice) -> str:
    return f"{text} (see {', '.join(map(_flag, advice))})" if advice else text


def error_line(error: InputError) -> str:
    return _with_flags(" ".join(str(error).split()), error.advice)


def notice_line(notice: str) -> str:
    return _with_flags(notice.strip(), notice.advice if isinstance(notice, Notice) else ())


def caution_line(caution: Caution) -> str:
    if caution.remedy is None:
        return caution.text
    flags = " ".join(_flag(Setting(*change)) for change in caution.remedy.changes.items())
    return f"{caution.text} ({caution.remedy.label}: {flags})"
