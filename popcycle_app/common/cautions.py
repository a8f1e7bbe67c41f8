"""A reason not to trust a result. It travels with the result to every screen, page and command."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from popcycle_app.common.errors import Advice, InputError


class Remedy(NamedTuple):
    """A change to the open scenario or table that the window offers as a button."""

    label: str
    changes: Mapping[str, Any]


@dataclass(frozen=True)
class Caution:
    """What is wrong and what to do about it, in a biologist's words."""

    text: str
    remedy: Remedy | None = field(default=None, compare=False)
    topic: str = ""  # for code that treats one kind of caution in its own way


def distinct(cautions: Iterable[Caution]) -> tuple[Caution, ...]:
    return tuple(dict.fromkeys(cautions))


class ChoiceNeededError(InputError):
    """Bad input that one of a few changes would fix. The window offers each as a button."""

    def __init__(
        self, reason: str, answers: Sequence[Remedy] = (), *, briefly: str = "", advice: Advice = ()
    ) -> None:
        super().__init__(reason, advice=advice)
        self.answers, self.briefly = answers, briefly or reason
