"""From the text of a file to a scenario."""

import re
import tomllib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from popcycle_app.common.encodings import decode
from popcycle_app.common.errors import InputError, quoted
from popcycle_app.common.files import read_bytes
from popcycle_app.scenario.inputs import Numbers, Text, Texts
from popcycle_app.scenario.report_comments import settings_in
from popcycle_app.scenario.scenario import Scenario, Schema

FORMAT = 1
_DEEPEST_SECTION = 3  # as in [population2.schedule.freshwater]


def parse_toml(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        found = re.search(r" \(at (?:line (\d+)|end).*", str(error))
        lines = text.rstrip().split("\n")
        number = min(int(found[1]), len(lines)) if found and found[1] else len(lines)
        reason = str(error)[: found.start() if found else None][:100].lower()
        raise InputError(
            f"line {number}: cannot read {quoted(lines[number - 1])} ({reason}). A PopCycle file "
            'has lines such as years = 50, rate_pct = 2.5 or level = "low"'
        ) from None
    except (RecursionError, ValueError):
        raise InputError("this is not a PopCycle file: a value is far too long") from None


def flatten(document: Mapping[str, Any]) -> dict[str, Any]:
    """Values by `section.key`, in lower case."""

    def entries(table: Mapping[str, Any], depth: int) -> Iterator[tuple[str, Any]]:
        for name, value in table.items():
            if isinstance(value, dict) and depth < _DEEPEST_SECTION:
                yield from ((f"{name}.{key}", inner) for key, inner in entries(value, depth + 1))
            else:
                yield name, value

    values: dict[str, Any] = {}
    for key, value in entries(document, 0):
        if key.lower() in values:
            raise InputError("is given twice", key.lower())
        values[key.lower()] = value
    return values


def read_scenario(text: str, schemas: Mapping[str, Schema]) -> Scenario:
    try:
        values = flatten(parse_toml(text))
    except InputError:
        text = text.replace("\u00a0", " ")  # mail and word processors put these for spaces
        values = flatten(parse_toml(text))
    if "model" not in values:
        raise InputError(
            f'this is not a PopCycle file: it has no line such as model = "{next(iter(schemas))}"'
        )
    notices = [] if "format" in values else [f"format is missing; read as format {FORMAT}."]
    _check_format(values.pop("format", FORMAT))
    model = values.pop("model")
    name = model.strip().lower() if isinstance(model, str) else ""
    if name not in schemas:
        raise InputError(f"must be one of {', '.join(schemas)}, not {quoted(model)}", "model")
    schema = schemas[name]
    key = ""
    try:
        for key in values:
            schema.find(key)
        scenario = schema.new(values)
    except InputError as error:
        line = _line_of(text, error.key or key)
        raise InputError(f"line {line}: {error}" if line else str(error)) from None
    for comment in settings_in(text):
        try:
            settings = flatten(parse_toml(comment))
            scenario = scenario.replace({k: v for k, v in settings.items() if k not in values})
        except InputError:  # it is only a comment, so it must not keep the file shut
            notices.append(f"The report setting {quoted(comment)} cannot be read, and is left out.")
    missing = [
        f"{item.key} = {item.shown(scenario[item.key])}"
        for item in schema.inputs
        if item.key not in values
        and not (item.optional or item.extra)
        and item.in_use(scenario.values)
    ]
    if missing:
        notices.append(f"Missing from the file, so the default is used: {'; '.join(missing)}.")
        if not text.endswith("\n"):
            last = quoted(text.rpartition("\n")[2])
            notices[-1] = f"The file may be cut short: check its last line, {last}. {notices[-1]}"
    return replace(scenario, source=text, notices=tuple(notices))


def read_scenario_file(path: Path, schemas: Mapping[str, Schema], megabytes: int) -> Scenario:
    return read_text_file(path, megabytes, lambda text: read_scenario(text, schemas))


def read_text_file(path: Path, megabytes: int, read: Callable[[str], Scenario]) -> Scenario:
    content = read_bytes(path, megabytes)
    try:
        text, doubts = decode(content)
        scenario = read(text)
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None
    return replace(scenario, notices=doubts + scenario.notices)


def _check_format(version: object) -> None:
    if isinstance(version, bool) or not isinstance(version, int) or not 1 <= version < 1000:
        raise InputError(f"must be {FORMAT}, not {quoted(version)}", "format")
    if version > FORMAT:
        raise InputError(
            f"this file is in format {version}, from a newer PopCycle; this one reads format "
            f"{FORMAT}. Install the newer version to open it"
        )


def _line_of(text: str, key: str) -> int | None:
    section = ""
    for number, line in enumerate(text.lower().split("\n"), 1):
        if header := re.match(r"\s*\[\s*([\w.]+)\s*\]", line):
            section = header[1] + "."
        elif "=" in line and section + line.partition("=")[0].strip() == key:
            return number
    return None


def with_settings(scenario: Scenario, settings: Sequence[str]) -> Scenario:
    """Apply each `section.key=VALUE` of a command line: a TOML value, or else a bare word."""
    return scenario.replace(dict(_read_setting(scenario.schema, text) for text in settings))


def _read_setting(schema: Schema, setting: str) -> tuple[str, Any]:
    key, equals, text = setting.partition("=")
    if not equals:
        raise InputError(f"--set takes section.key=VALUE, not {quoted(setting)}")
    item = schema.find(key)
    try:
        value = parse_toml(f"value = {text}")["value"]
    except InputError:
        if isinstance(item, Numbers):
            raise InputError(
                f"takes a list in brackets, such as [10, 20], not {quoted(text)}", item.key
            ) from None
        return item.key, text
    wants_text = isinstance(item, Text) and not isinstance(item, Texts)
    return item.key, text if wants_text and not isinstance(value, str) else value
