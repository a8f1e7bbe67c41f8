"""How reports and figures should look. These are saved with a scenario or table."""

import math
from dataclasses import asdict, dataclass, replace
from functools import lru_cache
from typing import Any

from popcycle_app.common.errors import InputError, quoted
from popcycle_app.common.numbers import exact, read_number
from popcycle_app.common.views import Look, View
from popcycle_app.scenario.former_figures import FORMER_SERIES, present_names
from popcycle_app.scenario.inputs import Switch, Texts, Values

LOOKS = "report.figure_options"
_WORDS, _ENDS = ("title", "x_label", "y_label"), ("x_from", "x_to", "y_from", "y_to")


@lru_cache(maxsize=4)
def _read_looks(lines: tuple[str, ...]) -> dict[str, Look]:
    looks: dict[str, Look] = {}
    for line in lines:
        figure, option, text = [*line.split(" | ", 2), "", ""][:3]
        look, number = looks.get(figure, Look()), read_number(text, ".")
        change: dict[str, Any]
        if option in _WORDS or (option == "y_scale" and text in ("log", "linear")):
            change = {option: text}
        elif option in _ENDS and number is not None and math.isfinite(number):
            change = {option: number}
        elif option == "hidden":
            change = {option: (*look.hidden, FORMER_SERIES.get(text, text))}
        else:
            raise InputError(
                f"has a line that cannot be read, {quoted(line, 90)}. Each is FIGURE | OPTION | "
                f"VALUE, with text for {', '.join(_WORDS)} or hidden, a number for "
                f"{', '.join(_ENDS)}, or log or linear for y_scale",
                LOOKS,
            )
        looks[figure] = replace(look, **change)
    return _under_present_names(looks) | looks


def _under_present_names(looks: dict[str, Look]) -> dict[str, Look]:
    """Looks that were saved for figures which have since been renamed, or given another unit."""
    found = {}
    for former, look in looks.items():
        for name, factor in present_names(former).items():
            low, high = (end and end * factor for end in (look.y_from, look.y_to))
            found[name] = replace(look, y_from=low, y_to=high)
    return found


@dataclass(frozen=True, kw_only=True)
class _Looks(Texts):
    def clean(self, value: object) -> Any:
        _read_looks(lines := super().clean(value))
        return lines


def _figure_name(view: View) -> str:
    """With its axes, so that a label or range never passes to a plot of something else."""
    assert view.chart is not None
    return f"{view.title}: {view.chart.y_label} by {view.chart.x_label}".replace(" | ", " ")


def styled(view: View, values: Values) -> View:
    if view.chart and (look := _read_looks(values[LOOKS]).get(_figure_name(view))):
        return replace(view, chart=replace(view.chart, look=look))
    return view


def restyling(view: View, look: Look, values: Values) -> Values:
    """The changes that give a figure this look."""
    name = _figure_name(view)
    figures = {line: line.partition(" | ")[0] for line in values[LOOKS]}
    lines = [line for line, its in figures.items() if name not in (its, *present_names(its))]
    for option, value in asdict(look).items():
        for each in value if option == "hidden" else ([value] if value not in (None, "") else []):
            lines.append(f"{name} | {option} | {each if isinstance(each, str) else exact(each)}")
    return {LOOKS: lines}


SECTIONS = (
    Switch("report.notes", "Notes", True, "Print the notes.", extra=True),
    Switch("report.results", "All results", True, "Print every result.", extra=True),
    Switch("report.figures", "Further figures", True, "Print all the figures.", extra=True),
    Switch("report.inputs", "All inputs", True, "Print every input that is in use.", extra=True),
    Switch("report.methods", "Methods", False, "Print a paragraph that can be cited.", extra=True),
)  # fmt: skip
REPORT_INPUTS = (
    *SECTIONS,
    _Looks(
        LOOKS, "A figure's look", (),
        "Titles, labels, ranges, scales and hidden series are each written as FIGURE | OPTION | "
        "VALUE.",
        extra=True,
    ),
)  # fmt: skip
