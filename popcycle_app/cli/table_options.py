"""A study, from the table and the flags that a command names."""

import re
from argparse import Namespace

from popcycle_app.common.errors import ColumnRole, InputError, quoted
from popcycle_app.estimation.scenarios.averaged import AVERAGED
from popcycle_app.questions.opening import joining, open_study
from popcycle_app.questions.study.reading import (
    reading_of,
    roles_of,
    sheet_of,
    stocks_of,
    with_role,
)
from popcycle_app.questions.study.scenarios import ONE_CURVE
from popcycle_app.scenario.reading import with_settings
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.files.loading import SheetChoiceError
from popcycle_app.tables.reading.roles import COVARIATE_ROLES, find_column, words_of
from popcycle_app.tables.reading.units import units_for


def study_from(args: Namespace) -> Scenario:
    study, stock = _opened(args)
    if args.others:
        study = study.replace(joining(study, args.others))
    roles = [
        *_pairs(args.role, "--role", "ROLE"),
        (args.spawners, "spawners"),
        (args.recruits, "recruits"),
    ]
    for name, role in roles:
        for column in [] if name is None else _columns(study, name):
            study = with_role(study, column, role)
    if args.smolt_age and "smolts_by_outmigration" not in roles_of(study):
        if "smolts" not in roles_of(study):
            raise InputError("--smolt-age needs a column of smolts", advice=[ColumnRole("smolts")])
        study = with_role(study, roles_of(study).index("smolts"), "smolts_by_outmigration")
    for name, unit in _pairs(args.unit, "--unit", "UNIT"):
        study = _with_unit(study, _columns(study, name), unit)
    if stock and not stocks_of(study) and (own := _column_of_a_stock(study, stock)) is not None:
        study, stock = with_role(study, own, "spawners"), None
    if stock:
        study = _with_stock_column(study, stock.strip().lower())
    changes = {
        "table.stock": stock,
        "table.decimal": args.decimal,
        "table.add_rows": args.add_rows,
        "table.smolt_age_pct": args.smolt_age
        and [100 * (age == args.smolt_age) for age in range(1, 7)],
    }
    study = study.replace({key: value for key, value in changes.items() if value})
    return _with_set(study, args.set)


def _opened(args: Namespace) -> tuple[Scenario, str | None]:
    """And the stock that is still to be chosen, for a workbook may keep a sheet for each."""
    if args.join_sheet and (not args.sheet or args.header_row):
        raise InputError("--join-sheet needs --sheet, and cannot be used with --header-row")
    sheets, header = [args.sheet, *args.join_sheet] if args.sheet else [], _header(args.header_row)
    try:
        return open_study(args.file, sheets, header), args.stock
    except SheetChoiceError as error:
        if sheets or (args.stock or "").lower() not in map(str.lower, error.sheets):
            raise
        study = open_study(args.file, [args.stock], header)
        return study, args.stock if stocks_of(study) else None


def _header(text: str | None) -> tuple[int, ...]:
    if text is None:
        return ()
    if found := re.fullmatch(r"([0-9]{1,6})(?:-([0-9]{1,6}))?", text.strip()):
        first, last = int(found[1]), int(found[2] or found[1])
        if last == first or (first and last == first + 1):
            return max(first - 1, 0), last
    raise InputError(
        f"--header-row takes a row such as 3, two such as 3-4, or 0 for none, not {quoted(text)}"
    )


def _pairs(texts: list[str], flag: str, what: str) -> list[tuple[str, str]]:
    for text in texts:
        if "=" not in text:
            raise InputError(f"{flag} takes COLUMN={what}, not {quoted(text)}")
    return [text.rpartition("=")[::2] for text in texts]


def _columns(study: Scenario, wanted: str) -> list[int]:
    """One by its name or number, or several by a span of numbers such as 2-60."""
    names, span = sheet_of(study).names, re.fullmatch(r"([0-9]{1,3})-([0-9]{1,3})", wanted)
    if span and wanted not in names and 1 <= int(span[1]) < int(span[2]) <= len(names):
        return list(range(int(span[1]) - 1, int(span[2])))
    return [find_column(names, wanted)]


def _with_unit(study: Scenario, columns: list[int], unit: str) -> Scenario:
    reading = reading_of(study)
    for k in columns:
        if unit not in (allowed := units_for(reading.roles[k])):
            takes = f"takes one of {', '.join(allowed)}" if allowed else "takes no unit"
            raise InputError(
                f"{quoted(reading.sheet.names[k])} has the role {reading.roles[k]}, which {takes}, "
                f"so it cannot be in {quoted(unit)}"
            )
    return study.replace(reading.choosing_units(dict.fromkeys(columns, unit)))


def _with_set(study: Scenario, settings: list[str]) -> Scenario:
    """Roles that --set gives are the user's own choices, as those of --role are."""
    changed = with_settings(study, settings)
    if changed["table.roles"] == study["table.roles"] or sheet_of(changed) is not sheet_of(study):
        return changed
    chosen = reading_of(study).choosing_roles(roles_of(changed))
    return changed.replace(reading_of(changed).accepting(chosen["table.accepted"]))


def _column_of_a_stock(study: Scenario, stock: str) -> int | None:
    """A table may have a column of spawners for each stock."""
    words, roles = set(words_of(stock).split()), roles_of(study)
    named = [k for k, n in enumerate(sheet_of(study).names) if words <= set(words_of(n).split())]
    found = [k for k in named if roles[k] == "spawners"]
    if (
        "spawners" in roles
    ):  # their total, perhaps; only a heading that is just the name displaces it
        named = [k for k in named if set(words_of(sheet_of(study).names[k]).split()) == words]
    found = found or [k for k in named if roles[k] == "ignore"]
    # Any catch or recruits beside them might be another stock's.
    return found[0] if len(found) == 1 and set(roles) <= {"year", "ignore", "spawners"} else None


def _with_stock_column(study: Scenario, stock: str) -> Scenario:
    """A stock may be asked for by its code where the guess was its name, or the reverse."""
    sheet = sheet_of(study)
    if not any(stock in name.lower() for name in stocks_of(study)) or stock.isdecimal():
        for column, role in enumerate(roles_of(study)):
            if (
                role in ("ignore", "stock")
                and [c.lower() for c in sheet.cells(column)].count(stock) > 3
            ):
                return with_role(study, column, "stock")
    return study


def study_to_fit(args: Namespace) -> Scenario:
    study = study_from(args)
    names, changes = sheet_of(study).names, dict[str, object]()
    columns = [find_column(names, name) for name in args.covariate]
    for column in columns:
        if (role := roles_of(study)[column]) in ("year", "stock", "spawners", "recruits"):
            raise InputError(f"{quoted(names[column])} is the {role}, so it cannot be a covariate")
        if role not in COVARIATE_ROLES:
            is_sar = role == "smolt_survival" and sheet_of(study).named_roles[column] == "power"
            study = with_role(study, column, "power" if is_sar else "exponential")
    if columns:
        changes["fit.covariates"] = [names[column] for column in columns]
    if args.target:
        changes["fit.target"] = args.target
    if (columns or args.target == "escapement") and study["create.method"] == AVERAGED:
        changes["create.method"] = ONE_CURVE  # the average has no use for either
    if args.years is not None:
        if not (
            span := re.fullmatch(r"\s*([0-9]{1,4})\s*[-:\u2013]\s*([0-9]{1,4})\s*", args.years)
        ):
            raise InputError(f"--years takes a span such as 1962-1974, not {quoted(args.years)}")
        changes |= {"fit.first_year": int(span[1]), "fit.last_year": int(span[2])}
    return study.replace(changes)
