"""exp, log, sine and cosine as plain arithmetic, which vectorizes where library calls do not.

The single-precision ones serve random draws alone, where twice as many fit in a vector.
"""

import math
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from popcycle_app.engine.jit import formula

_LN2_HIGH, _LN2_LOW = 0.6931471803691238, 1.9082149292705877e-10
_LOG2_E = 1 / math.log(2)
_ROUNDER = 1.5 * 2.0**52  # adding it leaves a float's nearest whole number in its low bits
_FRACTION_BITS = np.uint64(52)
_ONE = np.uint64(0x3FF0000000000000)
_ROOT_HALF = np.uint64(0x3FE6A09E00000000)
_TWO_TO_52 = np.uint64(0x4330000000000000)
_FRACTION = np.uint64(2**52 - 1)

_COSH = tuple(1 / math.factorial(n) for n in range(0, 14, 2))
_SINH = tuple(1 / math.factorial(n) for n in range(1, 14, 2))
_ATANH = tuple(2 / n for n in range(1, 14, 2))
_COSH_SINGLE, _SINH_SINGLE, _ATANH_SINGLE = (
    tuple(map(np.float32, terms[:5])) for terms in (_COSH, _SINH, _ATANH)
)
_TWINS = {types.float64: types.uint64, types.float32: types.int32}
_TWINS |= {whole: real for real, whole in _TWINS.items()}


@intrinsic
def _twin(_context: Any, value: Any) -> Any:
    """A float's bits as an integer, or the reverse."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.bitcast(args[0], context.get_value_type(signature.return_type))

    return _TWINS[value](value), build


@intrinsic
def _fma(_context: Any, a: Any, b: Any, c: Any) -> Any:
    """a x b + c, in one instruction where the processor has it."""

    def build(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        kind = args[0].type
        shape = ir.FunctionType(kind, [kind] * 3)
        return builder.call(builder.module.declare_intrinsic("llvm.fmuladd", [kind], shape), args)

    return a(a, a, a), build


@formula
def _five_terms(x: Any, c: Any) -> Any:
    x2 = x * x
    return _fma(x2, _fma(x2, c[4], _fma(c[3], x, c[2])), _fma(c[1], x, c[0]))


@formula
def _seven_terms(x: float, c: Any) -> Any:
    """Paired, so that the processor can work on several terms at once."""
    x2 = x * x
    low = _fma(x2, _fma(c[3], x, c[2]), _fma(c[1], x, c[0]))
    return _fma(x2 * x2, _fma(x2, c[6], _fma(c[5], x, c[4])), low)


@formula
def exp(x: float) -> float:
    """Within 1e-15. Arguments are held to -700..700, so the answer is never 0 or infinite."""
    x = min(max(x, -700.0), 700.0)
    shifted = _fma(x, _LOG2_E, _ROUNDER)
    doublings = shifted - _ROUNDER
    r = _fma(doublings, -_LN2_LOW, _fma(doublings, -_LN2_HIGH, x))
    power_of_two = _twin((_twin(shifted) << _FRACTION_BITS) + _ONE)
    return float(_fma(r, _seven_terms(r * r, _SINH), _seven_terms(r * r, _COSH)) * power_of_two)


@formula
def log(x: float) -> float:
    """Within 1e-12, for x from 1e-300 up. Zero gives about -709."""
    bits = _twin(x) + (_ONE - _ROOT_HALF)
    doublings = _twin((bits >> _FRACTION_BITS) | _TWO_TO_52) - (2.0**52 + 1023)
    m = _twin((bits & _FRACTION) + _ROOT_HALF)
    s = (m - 1) / (m + 1)
    return float(_fma(s, _seven_terms(s * s, _ATANH), doublings * (_LN2_HIGH + _LN2_LOW)))


@formula
def log_single(x: Any) -> Any:
    """Within 3e-7 of its value."""
    bits = np.int32(_twin(x) - 0x3F3504F3)
    m = _twin(np.int32((bits & 0x7FFFFF) + 0x3F3504F3))
    s = (m - np.float32(1)) / (m + np.float32(1))
    doublings = np.float32(np.int32(bits >> 23))
    return _fma(s, _five_terms(s * s, _ATANH_SINGLE), doublings * np.float32(_LN2_HIGH))


@formula
def sin_cos_single(angle: Any) -> tuple[Any, Any]:
    """Within 3e-7, for angles from -pi/2 to pi/2."""
    half = np.float32(0.5) * angle
    sine = half * _five_terms(-half * half, _SINH_SINGLE)
    cosine = _five_terms(-half * half, _COSH_SINGLE)
    return (sine + sine) * cosine, (cosine - sine) * (cosine + sine)


@formula
def unit_fraction(bits: np.uint64) -> float:
    """The low 52 bits as a number from 0 up to, but never, 1."""
    return float(_twin((bits & _FRACTION) | _ONE) - 1.0)
