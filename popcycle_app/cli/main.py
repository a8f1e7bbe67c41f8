"""Runs a command or opens the window. Exit 0 on success, 2 for bad input, 130 if canceled."""

import json
import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from popcycle_app.cli.advice import caution_line, error_line, notice_line
from popcycle_app.cli.arguments import commands, parse_command, window_parser
from popcycle_app.cli.streams import is_terminal, prepare_streams, say
from popcycle_app.cli.windows import tell_the_installer_we_are_running
from popcycle_app.common.errors import InputError, quoted, suggestion
from popcycle_app.common.files import exists, write_whole
from popcycle_app.common.system_libraries import QT_LIBRARIES
from popcycle_app.engine import compiling

if TYPE_CHECKING:
    from popcycle_app.report.content import Output

_HOW_TO_GET_IT = "On Debian or Ubuntu, run: sudo apt-get install " + " ".join(QT_LIBRARIES)


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    # Our matrices are small, and on a busy machine more threads make them several times slower.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    prepare_streams()
    tell_the_installer_we_are_running()
    try:
        if words and words[0].isidentifier() and words[0] in commands():
            return _command(words[0], words[1:])
        return _window(words)
    except InputError as error:
        say(sys.stderr, f"popcycle: {error_line(error)}")
        return 2
    except ImportError as error:
        if ".so" not in str(error):
            raise
        say(sys.stderr, f"popcycle: Qt needs a system library ({error}). {_HOW_TO_GET_IT}")
        return 1
    except KeyboardInterrupt:
        say(sys.stderr, "popcycle: canceled")
        return 130
    finally:
        say(sys.stdout)  # argparse's help may still be waiting for a closed pipe


def _say_compiling() -> None:
    say(sys.stderr, compiling.MESSAGE)


def _window(words: list[str]) -> int:
    first = words[0] if words else "-"
    if not first.startswith("-") and "." not in first and not exists(Path(first)):
        raise InputError(
            f"{quoted(first)} is neither a command nor a file{suggestion(first, commands())}"
        )
    args = window_parser().parse_args(words)
    screens = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if sys.platform == "linux" and not any(os.environ.get(name) for name in screens):
        raise InputError("there is no display for the window; see popcycle --help for the commands")
    from popcycle_app.gui.app import run_window

    compiling.on_first_compile[:] = [_say_compiling]
    return run_window(args.file, args.set)


def _write_reports(output: "Output", args: Namespace) -> None:
    if args.pdf:
        from popcycle_app.report.drawing.pdf import export_pdf

        export_pdf(output.printed, args.pdf, args.paper)
    if args.xlsx:
        from popcycle_app.report.workbook import workbook_of

        write_whole(args.xlsx, workbook_of(output.workbook))


def _command(name: str, words: list[str]) -> int:
    args = parse_command(name, words)
    from popcycle_app.cli.commands import carry_out
    from popcycle_app.cli.terminal import Progress, view_text
    from popcycle_app.engine.threads import Control
    from popcycle_app.report.records import plain

    progress = Progress()
    compiling.on_first_compile[:] = [_say_compiling] if is_terminal(sys.stderr) else []
    try:
        record, views, notices, cautions, output = carry_out(name, args, Control(progress))
        if args.pdf or args.xlsx:
            _write_reports(output(), args)
    finally:
        progress.clear()
    notices = [notice_line(notice) for notice in notices if notice]
    warnings = [caution_line(caution) for caution in cautions]
    for word, texts in (("Note:", notices), ("Caution:", warnings)):
        say(sys.stderr, *(f"{word} {text}" for text in texts))
    if args.json:
        record = {**record, "notices": notices + warnings, "cautions": warnings}
        say(sys.stdout, json.dumps(plain(record), allow_nan=False))
    else:
        say(sys.stdout, "\n\n".join(map(view_text, views)))
    return 0
