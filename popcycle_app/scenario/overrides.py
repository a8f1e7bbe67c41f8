"""A value that one part of a scenario has in place of the scenario's own.

`population2.reproduction.capacity` overrides `reproduction.capacity`. A scenario holds only the
overrides that are set. Any other reads as "same", and setting one to "same" removes it.
"""

import re
from typing import Any

from popcycle_app.scenario.inputs import SAME, Values

_PREFIX = re.compile(r"population\d+\.")


def split_key(key: str) -> tuple[str, str]:
    """Its prefix, if it has one, and the key that it overrides."""
    found = _PREFIX.match(key)
    return (found[0], key[found.end() :]) if found else ("", key)


def value_in(v: Values, key: str) -> Any:
    """An override's value or, where it has none, the one that it would override."""
    return v[split_key(key)[1]] if v.get(key, SAME) == SAME else v[key]


def changes_under(v: Values, prefix: str) -> dict[str, Any]:
    """The overrides with this prefix, by the keys that they override."""
    own = {key.removeprefix(prefix): value for key, value in v.items() if key.startswith(prefix)}
    return {key: value for key, value in own.items() if key in v and value != SAME}
