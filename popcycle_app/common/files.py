"""Reading files, and writing them whole or not at all."""

import contextlib
import errno
import os
import shutil
import sys
import time
import uuid
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TypeVar

from popcycle_app.common.errors import InputError

T = TypeVar("T")
MEGABYTE = 2**20
_WAITS = (0.02, 0.05, 0.1, 0.2, 0.4, 0.7)


def patiently(action: Callable[[], T], held: type[OSError] = PermissionError) -> T:
    """On Windows, a virus scanner or OneDrive holds a file for a moment after it changes."""
    for seconds in _WAITS:
        with contextlib.suppress(held):
            return action()
        time.sleep(seconds)
    return action()


def _close_it(path: Path) -> str:
    return f"If {path.name} is open in Excel or another program, close it there and try again"


def exists(path: Path) -> bool:
    """Unlike Path.exists, it does not raise for a name that is too long or a locked folder."""
    return os.path.exists(path)  # noqa: PTH110


def real_path(path: Path) -> Path:
    """Unlike Path.resolve, it does not raise for a link that leads back to itself."""
    return Path(os.path.realpath(path))


def remove(path: Path) -> None:
    with contextlib.suppress(OSError):
        patiently(path.unlink)


def read_bytes(path: Path, megabytes: int) -> bytes:
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path} is not a file")
        with patiently(lambda: path.open("rb")) as file:
            content = file.read(megabytes * MEGABYTE + 1)
    except OSError as error:
        held = isinstance(error, PermissionError) and sys.platform == "win32"
        advice = f". {_close_it(path)}" if held else ""
        raise InputError(f"{path} cannot be read ({error.strerror}){advice}") from error
    if len(content) > megabytes * MEGABYTE:
        raise InputError(f"{path.name}: the file is larger than the limit of {megabytes} MB")
    return content


def write_whole(path: Path, content: bytes, *, durable: bool = True) -> None:
    """Replace a file in one step, so that a failure leaves the old one as it was."""
    target = real_path(path)
    draft = target.parent / f".popcycle-{uuid.uuid4().hex[:12]}.tmp"
    try:
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            raise PermissionError(errno.EACCES, "it is read-only or not a file")
        with draft.open("xb") as file:
            file.write(content)
            if durable:
                file.flush()
                os.fsync(file.fileno())
        with contextlib.suppress(OSError):
            shutil.copymode(target, draft)
        try:
            patiently(lambda: draft.replace(target))
        except PermissionError as error:
            raise InputError(f"{path} cannot be replaced. {_close_it(path)}") from error
    except OSError as error:
        raise InputError(f"{path} cannot be written ({error.strerror})") from error
    finally:
        remove(draft)


def make_folder(folder: Path) -> Path:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"the folder {folder} cannot be made ({error.strerror})") from error
    return folder


def write_together(contents: Mapping[Path, bytes], warning: Path, text: str) -> None:
    """Files that must agree: all are replaced or none. A warning file stands while they do not."""
    were_mixed = True
    with contextlib.suppress(OSError):  # another PopCycle may be writing them: let it finish
        patiently(lambda: warning.touch(exist_ok=False), FileExistsError)
        were_mixed = False
    write_whole(warning, text.encode("utf-8"), durable=False)
    replaced: dict[Path, bytes | None] = {}
    try:
        for path, content in contents.items():
            old = read_bytes(path, megabytes=20) if exists(path) else None
            write_whole(path, content, durable=False)
            replaced[path] = old
    except InputError:
        with contextlib.suppress(InputError, OSError):
            for path, old in replaced.items():
                if old is None:
                    path.unlink()
                else:
                    write_whole(path, old, durable=False)
            if not were_mixed:
                remove(warning)
        raise
    remove(warning)
