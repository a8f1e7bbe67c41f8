"""How kernels are compiled.

Without fastmath, so that the order of arithmetic does not depend on the width of the processor's
vectors. Only vector_math fuses a multiplication with an addition, which can move a last digit.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit
from numba.core import event

from popcycle_app.engine import compiling
from popcycle_app.engine.cache import KernelCache

F = TypeVar("F", bound=Callable[..., Any])
Record = Any  # a model's inputs by name; see engine.parameters

# NumPy's error model drops the checks for division by zero that stop loops from vectorizing.
_INNER: dict[str, Any] = {
    "error_model": "numpy",
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
}
KERNELS: list[Any] = []  # every one so far imported


class _CompileListener(event.Listener):
    def on_start(self, started: Any) -> None:
        compiling.started(started)

    def on_end(self, _ended: Any) -> None:
        compiling.finished()


event.register("numba:compile", _CompileListener())


def kernel(function: F, *, nogil: bool = True) -> F:
    """Called from Python: releases the interpreter to other threads and is cached on disk."""
    compiled: Any = njit(nogil=nogil, error_model="numpy", no_cfunc_wrapper=True)(function)
    compiled._cache = KernelCache(function)
    KERNELS.append(compiled)
    return cast(F, compiled)


def brief_kernel(function: F) -> F:
    """A kernel that is done sooner than the interpreter could be handed over and back."""
    return kernel(function, nogil=False)


def inlined(function: F) -> F:
    """The body of a kernel. Compiled on its own as well, it would double the first wait."""
    return cast(F, njit(inline="always", **_INNER)(function))


def routine(function: F) -> F:
    """A part of a kernel that needs arrays of its own."""
    return cast(F, njit(**_INNER)(function))


def step(function: F) -> F:
    """A loop over a block's iterations, for kernels only. It may not allocate arrays."""
    return cast(F, njit(_nrt=False, **_INNER)(function))


def formula(function: F) -> F:
    """Arithmetic on single numbers, for kernels only, inlined so that its loop vectorizes."""
    return cast(F, njit(forceinline=True, _nrt=False, **_INNER)(function))
