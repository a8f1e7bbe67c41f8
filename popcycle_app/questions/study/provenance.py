"""Where a study's counts came from and how they were read, for a reader who has only the page."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from popcycle_app.common.errors import InputError, quoted
from popcycle_app.questions.study.assumptions import accepted_assumptions, as_caution
from popcycle_app.questions.study.broods import reconstruct
from popcycle_app.questions.study.edits import edits_in_words
from popcycle_app.questions.study.reading import (
    need_for_recruits,
    reading_of,
    roles_of,
    sheet_of,
    units_in_force,
)
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.checks.assumption import Assumption
from popcycle_app.tables.checks.audit import audit
from popcycle_app.tables.checks.headings import taken_as
from popcycle_app.tables.checks.inspection import Inspection, in_a_list
from popcycle_app.tables.counts.forecastr import is_forecastr
from popcycle_app.tables.reading.needs import Need
from popcycle_app.tables.reading.roles import ROLES, kind_of
from popcycle_app.tables.reading.units import unit_in_words


def reading_in_words(study: Scenario, need: Need | None, *, of_every_stock: bool = False) -> str:
    need = need or need_for_recruits(study)
    if of_every_stock or is_forecastr(sheet_of(study)):
        return " ".join(
            [_source(study), *_of_the_whole_table(study), edits_in_words(study)]
        ).strip()
    found = audit(reading_of(study), need)
    notices = [*study.notices, *found.counts.notices]
    if need in (Need.RECRUITS, Need.SMOLTS):
        with suppress(InputError):  # a table of smolts alone has no recruits
            broods = reconstruct(study)
            notices = [*study.notices, broods.method, *broods.notices]
    paragraphs = [
        " ".join([_source(study), *_roles(Inspection(found.table, found.counts))]),
        " ".join([*notices, edits_in_words(study)]).strip(),
        _agreed(accepted_assumptions(study, need)),
    ]
    return "\n".join(filter(None, paragraphs))


def reading_for_notes(study: Scenario, need: Need | None) -> str:
    """A scenario is passed on without its table, so its notes keep what was assumed."""
    found = audit(reading_of(study), need or need_for_recruits(study))
    sentences = [
        edits_in_words(study),
        _agreed(accepted_assumptions(study, need)),
        *(as_caution(each).text for each in found.assumptions),
    ]
    return " ".join(filter(None, sentences))


def _source(study: Scenario) -> str:
    if study["table.typed"]:
        return "The counts were typed in."
    first, start = sheet_of(study).header_rows
    header = (
        "no header",
        f"its header in row {start}",
        f"its header in rows {first + 1} and {start}",
    )
    source = in_a_list([quoted(name, 100) for name in study["table.files"]])
    if sheets := study["table.sheets"]:
        source = f"sheet {quoted(sheets[0])} of {source or 'a workbook'}"
    return f"The table {f'is from {source}, and ' if source else ''}has {header[start - first]}."


def _roles(seen: Inspection) -> list[str]:
    by_kind: dict[str, list[int]] = {}
    for k in seen.used:
        if seen.table.needed_roles[k] != "ignore":
            by_kind.setdefault(kind_of(seen.roles[k]), []).append(k)
    years = seen.evidence.columns_with("year")[:1]
    span = f"{seen.counts.years[0]:.0f} to {seen.counts.years[-1]:.0f}"
    return [
        *(f"{seen.listed([k])} gives the years, from {span}." for k in years),
        *(f"{taken_as(seen, columns)}." for columns in by_kind.values()),
    ]


def _of_the_whole_table(study: Scenario) -> Iterator[str]:
    columns = list(zip(sheet_of(study).names, roles_of(study), units_in_force(study), strict=True))
    if is_forecastr(sheet_of(study)):
        yield "It is read as an input file of ForecastR."
        return
    read = [
        f"{quoted(name)} ({ROLES[role].lower()}{f'; in {unit_in_words(unit)}' if unit else ''})"
        for name, role, unit in columns
        if role != "ignore"
    ]
    yield f"The columns read are {', '.join(read)}."
    if unused := [quoted(name) for name, role, _ in columns if role == "ignore"]:
        yield f"These columns are not used: {', '.join(unused)}."
    yield from study["table.remarks"]
    if study["table.add_rows"]:
        yield "Each year's rows are added up."


def _agreed(assumptions: Sequence[Assumption]) -> str:
    texts = " ".join(each.text for each in assumptions)
    return texts and f"The analyst chose or accepted these assumptions. {texts}"
