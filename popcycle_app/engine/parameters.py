"""A scenario's numbers as one record that kernels read by name."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from popcycle_app.scenario.inputs import Choice, Input, Number, Numbers, Switch, Values

# Growth without a limit stops here, so that sums and squares of fish stay finite.
CEILING = 1e100


def field_of(key: str) -> str:
    return key.removesuffix("_pct").replace(".", "_")


class Packer:
    """`ocean.survival_pct = 2.9` becomes `p.ocean_survival == 0.029`.

    A choice has a field for each option, which is 1 if that one is chosen, as in
    `if p.ocean_variation.lognormal`. Shares are rescaled to add up to 1.
    Lists of no fixed length are left for the model to pass as its table.
    """

    def __init__(self, inputs: Sequence[Input], worked_out: Sequence[str] = ()) -> None:
        """`worked_out` are the keys of further numbers that the model adds to its values."""
        self._scalars = [i for i in inputs if type(i) in (Number, Switch)]
        self._choices = [i for i in inputs if isinstance(i, Choice)]
        self._lists = [i for i in inputs if isinstance(i, Numbers) and i.captions]
        self._scalar_keys = [*(item.key for item in self._scalars), *worked_out]
        fields: dict[str, Any] = dict.fromkeys(self._scalar_keys, "f8")
        fields |= {i.key: [(option, "f8") for option in i.options] for i in self._choices}
        fields |= {i.key: ("f8", len(i.captions)) for i in self._lists}
        self._dtype = np.dtype([(field_of(key), kind) for key, kind in fields.items()], align=True)
        self._divisors = np.repeat(
            [100.0 if key.endswith("_pct") else 1.0 for key in fields],
            [self._dtype[field_of(key)].itemsize // 8 for key in fields],
        )

    @property
    def dtype(self) -> np.dtype[Any]:
        """Its fields are in the order of the inputs, single numbers first."""
        return self._dtype

    def pack(self, values: Values) -> np.ndarray[Any, Any]:
        numbers = list(map(values.__getitem__, self._scalar_keys))
        numbers += [values[i.key] == option for i in self._choices for option in i.options]
        for item in self._lists:
            listed = (*values[item.key], *[0.0] * (len(item.captions) - len(values[item.key])))
            total = math.fsum(listed) if item.shares else 100
            numbers += listed if total == 100 else [100 * x / total for x in listed]
        return (np.array(numbers, dtype=np.float64) / self._divisors).view(self._dtype)


def record_of(*names: str, **shapes: tuple[int, ...]) -> np.dtype[Any]:
    """Numbers that a kernel reads and writes by name. Those with a shape are arrays."""
    fields = dict.fromkeys(names, ()) | shapes
    return np.dtype([(name, "f8", shape) for name, shape in fields.items()], align=True)
