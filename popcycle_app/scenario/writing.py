"""From a scenario to the text of its file, keeping what the user wrote around the values."""

import json
import re
import textwrap
import uuid
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Any

from popcycle_app.common.errors import InputError
from popcycle_app.common.files import MEGABYTE, write_whole
from popcycle_app.common.numbers import exact
from popcycle_app.scenario.inputs import Input, Texts
from popcycle_app.scenario.reading import FORMAT, flatten, parse_toml, read_scenario
from popcycle_app.scenario.report_comments import comments_in, without_settings
from popcycle_app.scenario.scenario import Scenario

_LONG_LIST = 100
# As PopCycle writes one: a text on each line, and no comments.
_LONG_LIST_OF_TEXTS = re.compile(r'= \[\n(?:  "(?:[^"\\\n]++|\\.)*+",\n){100,}+\]')


def save_scenario(scenario: Scenario, path: Path) -> None:
    if path.suffix.lower() == ".rav":
        raise InputError(f"{path.name}: a scenario is saved as a .scenario file, not over a .rav")
    content = scenario_text(scenario).encode("utf-8")
    if len(content) > scenario.schema.megabytes * MEGABYTE:
        raise InputError(
            f"{path.name}: the file would pass the limit of {scenario.schema.megabytes} MB and "
            "could not be opened again. Shorten the notes or compare fewer scenarios"
        )
    write_whole(path, content)


def scenario_text(scenario: Scenario) -> str:
    if not scenario.source:
        return fresh_text(scenario)
    # A TOML parser takes seconds over a large table's rows, so a short list stands in for them.
    stand_ins = {
        item.key: (f"{item.key} {uuid.uuid4()}",)
        for item in scenario.schema.inputs
        if type(item) is Texts and len(scenario[item.key]) > _LONG_LIST
    }
    source = _LONG_LIST_OF_TEXTS.sub("= []", scenario.source) if stand_ins else scenario.source
    text = _text_with_comments(replace(scenario.replace(stand_ins), source=source))
    for key, stand_in in stand_ins.items():
        before, after = re.split(rf'\[\s*"{re.escape(stand_in[0])}",?\s*\]', text)
        text = before + _toml(scenario[key]) + after
    return text


def _text_with_comments(scenario: Scenario) -> str:
    from tomlkit.exceptions import TOMLKitError

    with suppress(TOMLKitError, ValueError):
        text = _with_lost_comments(_edited_source(scenario), scenario)
        if read_scenario(text, {scenario.schema.name: scenario.schema}) == scenario:
            return text
    return _with_lost_comments(fresh_text(scenario), scenario)  # it cannot be edited in place


def _with_lost_comments(text: str, scenario: Scenario) -> str:
    """A comment whose place has gone moves to the end, unless it is only an input's label."""
    lost = Counter(comments_in(without_settings(scenario.source))) - Counter(comments_in(text))
    if not lost:
        return text
    inputs = scenario.schema.inputs_with(flatten(parse_toml(scenario.source)))
    labels = {f"# {item.label}" for item in inputs}
    kept = [comment for comment in lost.elements() if comment not in labels]
    return "\n".join([text, *kept, ""]) if kept else text


def fresh_text(scenario: Scenario, *, labels: bool = True) -> str:
    lines = [f"format = {FORMAT}", f'model = "{scenario.schema.name}"']
    written = _worth_writing(scenario)
    sections = list(dict.fromkeys(map(_section, written)))
    written.sort(key=lambda item: sections.index(_section(item)))
    for section, items in groupby(written, _section):
        if section:
            lines += ["", f"[{section}]"]
        for item in items:
            line = f"{item.key.rpartition('.')[2]} = {_toml(scenario[item.key])}"
            lines.append(f"{line:<36}  # {item.label}" if section and labels else line)
    return "\n".join(lines) + "\n"


def _section(item: Input) -> str:
    return item.key.rpartition(".")[0]


def _worth_writing(scenario: Scenario) -> list[Input]:
    """Explore's settings and the extras are left out until they are used."""
    defaults = scenario.schema.defaults
    return [
        item
        for item in scenario.inputs
        if scenario[item.key] != defaults.get(item.key)
        or not (item.extra or _section(item) == "explore")
    ]


def _toml(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        lines = [
            json.dumps(line, ensure_ascii=False)[1:-1].replace("\x7f", "\\u007f")
            for line in value.split("\n")
        ]
        return f'"{lines[0]}"' if len(lines) == 1 else '"""\n' + "\n".join(lines) + '"""'
    if isinstance(value, tuple):
        if value and isinstance(value[0], str):
            return "[\n" + "".join(f"  {_toml(item)},\n" for item in value) + "]"
        numbers = ", ".join(map(_toml, value))
        if len(value) > _LONG_LIST:
            return "[\n  " + "\n  ".join(textwrap.wrap(numbers, 96, break_on_hyphens=False)) + "\n]"
        return f"[{numbers}]"
    return exact(value)


def _edited_source(scenario: Scenario) -> str:
    import tomlkit

    document = tomlkit.parse(without_settings(scenario.source).rstrip("\n") + "\n")
    before = flatten(parse_toml(scenario.source))
    wanted = {item.key for item in _worth_writing(scenario)}
    if "format" not in before:
        document["format"] = FORMAT
    for item in scenario.schema.inputs_with([*scenario.values, *before]):
        value = scenario[item.key]
        if item.key in before and item.accept(before[item.key]) == value:
            continue
        if item.key not in before and item.key not in wanted:
            continue
        section, _, name = item.key.rpartition(".")
        table: Any = document
        for part in filter(None, section.split(".")):
            if _as_written(table, part) not in table:
                table[part] = tomlkit.table()
            table = table[_as_written(table, part)]
        name = _as_written(table, name)
        if item.is_off(value):
            del table[name]
        elif (
            isinstance(value, tuple)
            and isinstance(old := table.get(name), list)
            and len(old) == len(value) > 0
        ):
            for index, element in enumerate(value):  # in place, for comments inside the list
                table[name][index] = tomlkit.value(_toml(element))
        else:
            table[name] = tomlkit.value(_toml(value))
    return _without_empty_sections(tomlkit.dumps(document), scenario.source)


def _without_empty_sections(text: str, source: str) -> str:
    """An older version would not know a section whose last key has gone, such as a schedule's."""
    if text == source:
        return text
    return re.sub(r"(?m)^\[[\w.]+\]\n\s*(?=^\[[\w.]+\]$|\Z)", "", text)


def _as_written(table: Any, name: str) -> str:
    return next((key for key in table if key.lower() == name), name)
