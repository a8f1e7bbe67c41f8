"""Compiled kernels on disk: those that ship with the built program, and those compiled here.

numba's own cache misses changes to helpers in other files, is keyed on the working directory
once frozen, and raises when its files are damaged. Here any trouble only costs a recompile.
"""

import contextlib
import hashlib
import pickle
import shutil
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

from popcycle_app.common.files import make_folder, write_whole
from popcycle_app.common.paths import bundled, user_path
from popcycle_app.common.version import __version__
from popcycle_app.engine.fingerprint import fingerprint
from popcycle_app.engine.processors import can_run_shipped_kernels

_CHECKSUM_BYTES = 32
_KEEP_SECONDS = 30 * 24 * 3600


def _release() -> str:
    return _digest(f"{__version__} {sys.version} {numba.__version__}")


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def shipped_name(compiled: Path) -> Path:
    """Where a kernel from the user's cache goes among the shipped ones."""
    return Path(compiled.parent.name, compiled.stem)


class KernelCache(NullCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def _path(self, signature: Any, codegen: Any) -> Path:
        kernel = _digest(f"{fingerprint(self._function)} {signature}")
        processor = _digest(f"{codegen.magic_tuple()}")
        return user_path("cache", _release(), f"{kernel}.{processor}")

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        paths = [own := self._path(sig, target_context.codegen())]
        # Whoever names a processor to numba wants code for that one.
        if numba.config.CPU_NAME is None and can_run_shipped_kernels():
            paths.append(bundled("kernels") / shipped_name(own))
        for path in paths:
            with contextlib.suppress(Exception):
                content = path.read_bytes()
                checksum, payload = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
                if hashlib.sha256(payload).digest() == checksum:
                    rtsys.initialize(target_context)
                    return CompileResult._rebuild(target_context, *pickle.loads(payload))
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        with contextlib.suppress(Exception):
            path, payload = self._path(sig, cres.codegen), dumps(cres._reduce())
            make_folder(path.parent)
            write_whole(path, hashlib.sha256(payload).digest() + payload, durable=False)
            for other in path.parent.parent.iterdir():
                if time.time() - other.stat().st_mtime > _KEEP_SECONDS:
                    shutil.rmtree(other)
