"""A digest of everything that goes into a kernel, so that the cache never serves old code.

It follows the kernel's own references: the steps that it calls, and the constants that they read.
Rewording a label or a caution therefore compiles nothing again.
"""

import hashlib
from collections.abc import Callable, Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba.core import types

_CONSTANTS = (bool, int, float, str, bytes, type(None), np.generic, np.dtype, types.Type)
_LIBRARIES = ("numba", "numpy", "llvmlite", "math", "typing")  # these change only with a release


def _code_within(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _code_within(constant)


def _references(function: FunctionType, names: list[str]) -> Iterator[Any]:
    """Its globals, what it takes from modules among them, and its closure."""
    for name in names:
        found = function.__globals__.get(name)
        if isinstance(found, ModuleType):
            if not found.__name__.startswith(_LIBRARIES):
                yield from (vars(found).get(attribute) for attribute in names)
        else:
            yield found
    yield from (cell.cell_contents for cell in function.__closure__ or ())
    yield function.__defaults__


def _parts_of(thing: Any, seen: set[FunctionType]) -> Iterator[object]:
    if isinstance(thing, _CONSTANTS):
        yield thing
    elif isinstance(thing, np.ndarray):
        yield thing.dtype, thing.shape, thing.tobytes()
    elif isinstance(thing, dict):
        yield from _parts_of(list(thing.items()), seen)
    elif isinstance(thing, tuple | list):
        yield getattr(thing, "_fields", len(thing))
        for each in thing:
            yield from _parts_of(each, seen)
    elif isinstance(thing, type):
        yield thing.__name__, getattr(thing, "_fields", ())
    elif isinstance(thing, FunctionType):
        yield thing.__name__
        if thing not in seen and not thing.__module__.startswith(_LIBRARIES):
            seen.add(thing)
            yield from _parts_of_function(thing, seen)
    elif hasattr(thing, "py_func"):  # compiled by numba
        yield sorted(thing.targetoptions.items())
        yield from _parts_of(thing.py_func, seen)
    elif hasattr(thing, "_defn"):  # one of numba's intrinsics
        yield from _parts_of(thing._defn, seen)


def _parts_of_function(function: FunctionType, seen: set[FunctionType]) -> Iterator[object]:
    names: list[str] = []
    for code in _code_within(function.__code__):
        names += code.co_names
        yield code.co_code, code.co_names
        yield [c for c in code.co_consts if not isinstance(c, CodeType) and c != function.__doc__]
    for reference in _references(function, names):
        yield from _parts_of(reference, seen)


def fingerprint(function: Callable[..., Any]) -> str:
    parts = repr(list(_parts_of(function, set())))
    return hashlib.sha256(parts.encode()).hexdigest()
