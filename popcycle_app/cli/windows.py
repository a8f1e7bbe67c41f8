"""What a Unix shell or system does for a program, and Windows does not."""

import glob
import sys
from collections.abc import Sequence
from pathlib import Path

from popcycle_app.common.errors import InputError
from popcycle_app.common.files import exists


def with_wildcards_expanded(paths: Sequence[Path]) -> list[Path]:
    found = []
    for path in paths:
        if not set("*?") & set(str(path).removeprefix("\\\\?\\")) or exists(path):
            found.append(path)
        elif matches := sorted(glob.glob(str(path).replace("[", "[[]"))):  # noqa: PTH207
            found += map(Path, matches)
        else:
            raise InputError(f"no file matches {path}")
    return found


def tell_the_installer_we_are_running() -> None:
    """It then asks for PopCycle to be closed, rather than replacing files that are in use."""
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.kernel32.CreateMutexW(None, False, "PopCycleIsRunning")
