"""PopCycle: salmon population models. The names in `__all__` are public; all else is internal."""

from typing import TYPE_CHECKING, Any

from popcycle_app.common.errors import InputError
from popcycle_app.common.version import __version__ as __version__

if TYPE_CHECKING:
    from popcycle_app.api import load, save, solve, sweep

__all__ = ["InputError", "load", "save", "solve", "sweep"]


def __getattr__(name: str) -> Any:
    """Imported on first use, so that the window need not wait for them."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from popcycle_app import api

    return getattr(api, name)
