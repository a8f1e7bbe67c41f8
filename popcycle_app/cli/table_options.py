"""A study, from the table and the flags that a command names."""

import re
from argparse import Namespace

from popcycle_app.common.errors import InputError, quoted
from popcycle_app.questions.opening import joining, open_study
from popcycle_app.questions.study.reading import roles_of, sheet_of, stocks_of, with_role
from popcycle_app.scenario.reading import with_settings
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.files.loading import SheetChoiceError
from popcycle_app.tables.reading.roles import COVARIATE_ROLES, find_column


def study_from(args: Namespace) -> Scenario:
    stock = args.stock
    try:
        study = open_study(args.file, args.sheet)
    except SheetChoiceError as error:  # a workbook may keep a sheet for each stock
        if args.sheet or not stock or stock.lower() not in map(str.lower, error.sheets):
            raise
        study = open_study(args.file, stock)
        stock = stock if stocks_of(study) else None
    if args.others:
        study = study.replace(joining(study, args.others))
    for text in args.role:
        if "=" not in text:
            raise InputError(f"--role takes COLUMN=ROLE, not {quoted(text)}")
    roles = [text.rpartition("=")[::2] for text in args.role]
    for name, role in [*roles, (args.spawners, "spawners"), (args.recruits, "recruits")]:
        if name is not None:
            study = with_role(study, find_column(sheet_of(study).names, name), role)
    if stock:
        study = _with_stock_column(study, stock.strip().lower())
    changes = {"table.stock": stock, "table.decimal": args.decimal}
    study = study.replace({key: value for key, value in changes.items() if value is not None})
    return with_settings(study, args.set)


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
    if args.years is not None:
        if not (
            span := re.fullmatch(r"\s*([0-9]{1,4})\s*[-:\u2013]\s*([0-9]{1,4})\s*", args.years)
        ):
            raise InputError(f"--years takes a span such as 1962-1974, not {quoted(args.years)}")
        changes |= {"fit.first_year": int(span[1]), "fit.last_year": int(span[2])}
    return study.replace(changes)
