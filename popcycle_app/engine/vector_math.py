"""exp, log, sine and cosine as plain arithmetic, which vectorises where library calls do not."""

import math
from typing import Any

import numpy as np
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
_ATANH = tuple(2 / n for n in range(1, 28, 2))


def _reinterpreted(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.bitcast(args[0], context.get_value_type(signature.return_type))


@intrinsic
def _bits(_context: Any, value: Any) -> Any:
    return types.uint64(types.float64), _reinterpreted


@intrinsic
def _float(_context: Any, bits: Any) -> Any:
    return types.float64(types.uint64), _reinterpreted


@formula
def _series(x: float, c: Any) -> float:
    """Seven terms, paired so that the processor can work on several at once."""
    x2 = x * x
    return float(
        (c[0] + c[1] * x) + x2 * (c[2] + c[3] * x) + x2 * x2 * ((c[4] + c[5] * x) + x2 * c[6])
    )


@formula
def exp(x: float) -> float:
    """Within 1e-15. Arguments are held to -700..700, so the answer is never 0 or infinite."""
    x = min(max(x, -700.0), 700.0)
    shifted = x * _LOG2_E + _ROUNDER
    doublings = shifted - _ROUNDER
    r = x - doublings * _LN2_HIGH - doublings * _LN2_LOW
    power_of_two: float = _float((_bits(shifted) << _FRACTION_BITS) + _ONE)
    return (_series(r * r, _COSH) + r * _series(r * r, _SINH)) * power_of_two


@formula
def log(x: float) -> float:
    """Within 1e-15, for x from 1e-300 up. Zero gives about -709."""
    bits = _bits(x) + (_ONE - _ROOT_HALF)
    doublings: float = _float((bits >> _FRACTION_BITS) | _TWO_TO_52) - (2.0**52 + 1023)
    m: float = _float((bits & _FRACTION) + _ROOT_HALF)
    s = (m - 1) / (m + 1)
    z = s * s
    z2 = z * z
    tail = z2 * z2 * z2 * z * (_ATANH[7] + z * _ATANH[8] + z2 * _ATANH[9])
    return doublings * (_LN2_HIGH + _LN2_LOW) + s * (_series(z, _ATANH) + tail)


@formula
def sin_cos(angle: float) -> tuple[float, float]:
    """Within 1e-12, for angles from -pi/2 to pi/2."""
    half = 0.5 * angle
    sine, cosine = half * _series(-half * half, _SINH), _series(-half * half, _COSH)
    return 2 * sine * cosine, (cosine - sine) * (cosine + sine)


@formula
def unit_fraction(bits: np.uint64) -> float:
    """The low 52 bits as a number from 0 up to, but never, 1."""
    return float(_float((bits & _FRACTION) | _ONE) - 1.0)
