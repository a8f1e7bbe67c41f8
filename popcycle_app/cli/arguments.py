"""The commands and their flags, which are public."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

from popcycle_app.cli.windows import with_wildcards_expanded
from popcycle_app.common.errors import InputError
from popcycle_app.common.files import exists, real_path
from popcycle_app.common.paths import SCENARIO_SUFFIXES, TABLE_SUFFIXES
from popcycle_app.common.version import __version__

if TYPE_CHECKING:
    from popcycle_app.questions.question import Question


def questions_by_command() -> dict[str, "Question[Any]"]:
    """They are loaded only when they are wanted, so that the window need not wait for them."""
    from popcycle_app.questions.scenario.registry import SCENARIO_QUESTIONS
    from popcycle_app.questions.table.registry import TABLE_QUESTIONS

    return {each.command: each for each in (*SCENARIO_QUESTIONS, *TABLE_QUESTIONS) if each.command}


def reads_a_table(name: str) -> bool:
    from popcycle_app.questions.table.registry import TABLE_QUESTIONS

    return any(each.command == name for each in TABLE_QUESTIONS)


def commands() -> dict[str, str]:
    """What each is for, by its name."""
    purposes = {name: question.purpose for name, question in questions_by_command().items()}
    return {"run": "solve a scenario", **purposes}


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: object) -> None:
        # An abbreviation that works today would break when a flag is added.
        super().__init__(**options, allow_abbrev=False)  # type: ignore[arg-type]

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see {self.prog} --help")


class _WindowParser(_Parser):
    def format_help(self) -> str:
        listed = "".join(f"  {name:<13}{purpose}\n" for name, purpose in commands().items())
        return f"{super().format_help()}\ncommands (each has --help):\n{listed}"


def _add_set(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--set", action="append", default=[], metavar="KEY=VALUE",
        help="change an input, as in ocean.survival_pct=3.5; may repeat",
    )  # fmt: skip


def _add_table_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--sheet", metavar="NAME", help="the workbook's sheet")
    add(
        "--join-sheet", action="append", default=[], metavar="NAME",
        help="another sheet to join to that one by year; may repeat",
    )  # fmt: skip
    add("--header-row", metavar="ROW", help="such as 3; 3-4 for two rows; 0 for no header")
    add("--stock", metavar="NAME", help="one of the table's stocks")
    add("--spawners", metavar="COL", help="the column of spawners")
    add("--recruits", metavar="COL", help="the column of recruits")
    add(
        "--role",
        action="append",
        default=[],
        metavar="COL=ROLE",
        help="any other column's role",
    )
    add(
        "--unit", action="append", default=[], metavar="COL=UNIT",
        help="fish, a multiple such as thousands, percent or fraction; may repeat",
    )  # fmt: skip
    add("--add-rows", action="store_true", help="add up the rows of each year")
    add(
        "--smolt-age", type=int, choices=range(1, 7), metavar="YEARS",
        help="from spawning to outmigration, for smolts by outmigration year",
    )  # fmt: skip
    add("--strict", action="store_true", help="make any assumption about the table an error")
    add("--accept", action="store_true", help="accept the reading, whatever it assumes")
    add("--decimal", choices=("point", "comma"), help="the decimal mark, if it is in doubt")


def window_parser() -> argparse.ArgumentParser:
    parser = _WindowParser(
        prog="popcycle",
        usage="popcycle [FILE] | popcycle COMMAND ...",
        description="Salmon population models. Without a command, opens the window.",
    )
    parser.add_argument(
        "file", nargs="?", type=Path, metavar="FILE", help="a scenario or table to open"
    )
    parser.add_argument("--version", action="version", version=f"PopCycle {__version__}")
    _add_set(parser)
    return parser


def command_parser(name: str) -> argparse.ArgumentParser:
    parser = _Parser(prog=f"popcycle {name}", description=commands()[name].capitalize() + ".")
    add = parser.add_argument
    if reads_a_table(name):
        add("file", type=Path, metavar="TABLE", help="a CSV, TSV, Excel or .popdata file")
        add("others", type=Path, nargs="*", metavar="MORE", help="tables to join to it by year")
        _add_table_flags(parser)
    elif name == "calibrate":
        add("file", type=Path, metavar="FILE", help="a life-cycle .scenario file")
        add(
            "others", type=Path, nargs="*", metavar="TABLE",
            help="its counts, if the file does not hold them; several are joined by year",
        )  # fmt: skip
        add("--save", type=Path, metavar="FILE", help="the calibrated .scenario file to write")
        _add_table_flags(parser)
    else:
        add(
            "file",
            type=Path,
            metavar="BASE" if name == "compare" else "FILE",
            help="a .scenario or .rav file",
        )
        add(
            "--rav-reading", choices=("vrap", "ages_1_4", "ages_2_5"), default="vrap",
            help="for a .rav file with four starting numbers",
        )  # fmt: skip
    if name in ("run", "sweep", "compare", "limit", "sensitivity"):
        add("--population", metavar="NAME", help="give results for one of a basin's populations")
    if name == "run":
        add("--out", type=Path, metavar="DIR", help="write the three lastrun files here")
    elif name == "sweep":
        add(
            "--vary",
            action="append",
            required=True,
            metavar="KEY=START:STOP:STEP",
            help="may repeat",
        )
    elif name == "compare":
        add("others", type=Path, nargs="*", metavar="OTHER")
    elif name == "limit":
        add("--vary", required=True, metavar="KEY=LOW:HIGH")
        add("--goal", required=True, metavar="'STATISTIC<=X'", help="with <, <=, > or >=")
    elif name == "sensitivity":
        add("--result", metavar="NAME", help="such as quasi_extinction_risk or equilibrium")
    elif name in ("fit", "create"):
        add("--years", metavar="A-B", help="brood years, or return years with --target escapement")
        add("--covariate", action="append", default=[], metavar="COL", help="may repeat")
        add("--target", choices=("recruits", "escapement"), help="what the curves must predict")
    if name == "trend":
        add("--all-stocks", action="store_true", help="give status and benchmarks for each stock")
    if name == "create":
        add("--model", required=True, choices=("stock_recruit", "cohort", "life_cycle"))
        add("--save", required=True, type=Path, metavar="FILE", help="the .scenario file to write")
    _add_set(parser)
    add("--pdf", type=Path, metavar="FILE", help="write the printed report")
    add("--paper", choices=("letter", "a4"), help="its page size; the default follows the region")
    add("--xlsx", type=Path, metavar="FILE", help="write every table to an Excel workbook")
    add("--json", action="store_true", help="print one JSON object")
    return parser


def parse_command(name: str, words: Sequence[str]) -> argparse.Namespace:
    parser = command_parser(name)
    args = parser.parse_intermixed_args(words)
    args.file, *args.others = with_wildcards_expanded([args.file, *getattr(args, "others", ())])
    if args.others and name not in ("compare", "calibrate") and not reads_a_table(name):
        parser.error(f"{name} takes one file, but {1 + len(args.others)} match")
    written = [path for path in (args.pdf, args.xlsx, getattr(args, "save", None)) if path]
    taken = [real_path(path) for path in (args.file, *args.others, *written)]
    for path in filter(None, (args.pdf, args.xlsx)):
        if taken.count(real_path(path)) > 1:
            parser.error(f"{path.name} is already one of this command's files; choose another name")
    for flag, path in ((".pdf", args.pdf), (".xlsx", args.xlsx)):
        is_input = path and path.suffix.lower() in {*SCENARIO_SUFFIXES, *TABLE_SUFFIXES} - {flag}
        if is_input and exists(path):
            parser.error(
                f"--{flag[1:]} would overwrite {path.name}; give it a name ending in {flag}"
            )
    return args
