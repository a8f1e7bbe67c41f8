"""Room for a kernel's rows. It starts on a line of the processor's cache, which is faster."""

from typing import Any

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.engine.jit import Record, routine
from popcycle_app.engine.scores import fill

_LINE = 8  # numbers


@routine
def room_for(numbers: int) -> Array:
    room = np.empty(numbers + _LINE)
    skip = -np.int64(room.ctypes.data // 8) % _LINE
    return room[skip : skip + numbers]


@routine
def zeroed(count: int, kind: Any) -> Record:
    """Records whose fields are all rows of numbers."""
    numbers = room_for(count * np.empty(0, kind).itemsize // 8)
    fill(numbers, 0.0)
    return numbers.view(kind)
