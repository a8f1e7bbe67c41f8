"""Writes docs/inputs.md from the inputs' own declarations."""

from collections.abc import Iterable
from pathlib import Path

from popcycle_app.models.explore_inputs import EXPLORE_INPUTS
from popcycle_app.models.life_cycle.inputs.monitoring import MONITORING_INPUTS
from popcycle_app.models.registry import MODELS
from popcycle_app.questions.study_schema import STUDY
from popcycle_app.scenario.inputs import Choice, Input
from popcycle_app.scenario.overrides import split_key
from popcycle_app.scenario.ranges import Range
from popcycle_app.scenario.report_inputs import REPORT_INPUTS

PAGE = Path(__file__).resolve().parent.parent / "docs" / "inputs.md"
_INTRODUCTION = """# Inputs

Every input, with its key in [files](file_format.md) and [commands](commands.md). A label such as
24 (C) is that of Table B-1 in the original manual. `python -m build_scripts.input_tables` writes
this page.

A life-cycle input that is a single number, and not a whole number or a setting, may have a
[range](ranges.md). Its key is then `range.` followed by the input's.
"""


def _row(item: Input) -> str:
    default = item.clean(item.default)
    shown = default if isinstance(item, Choice) else item.shown(default) or "none"
    label = f" Label {item.manual}." if item.manual else ""
    meaning = f"**{item.heading}.** {item.help}{label}".replace("|", "\\|")
    return f"| `{item.key}` | {meaning} | {item.allowed().capitalize()}. Default: {shown} |\n"


def _section(title: str, inputs: Iterable[Input]) -> str:
    rows = "".join(
        _row(item) for item in inputs if not split_key(item.key)[0] and not isinstance(item, Range)
    )
    return f"\n## {title}\n\n| Key | Meaning | Values |\n|---|---|---|\n{rows}"


def page_text() -> str:
    sections: dict[str, Iterable[Input]] = {
        f"{model.title} model": model.schema.model_inputs for model in MODELS.values()
    }
    sections["A life-cycle scenario's counts"] = MONITORING_INPUTS
    sections |= {"Explore": EXPLORE_INPUTS, "Reports": REPORT_INPUTS, "Data": STUDY.model_inputs}
    return _INTRODUCTION + "".join(_section(*section) for section in sections.items())


if __name__ == "__main__":
    PAGE.write_text(page_text(), encoding="utf-8", newline="\n")
