"""What a command does about the assumptions in a table's reading."""

from argparse import Namespace
from typing import Any

from popcycle_app.cli.advice import with_flags
from popcycle_app.cli.outcome import Outcome
from popcycle_app.common.cautions import Caution
from popcycle_app.common.errors import InputError
from popcycle_app.questions.question import Question
from popcycle_app.questions.study.assumptions import accepting, as_caution, assumptions_for
from popcycle_app.scenario.scenario import Scenario


def settled(args: Namespace, question: Question[Any], study: Scenario) -> Scenario:
    """With --accept they are accepted, and with --strict they are an error."""
    while args.accept and (assumptions := assumptions_for(question, study)):
        study = study.replace(accepting(study, assumptions))
    if args.strict and (lines := assumption_lines(question, study)):
        raise InputError(f"--strict allows no assumptions about the table. {' '.join(lines)}")
    return study


def assumption_lines(question: Question[Any], study: Scenario) -> list[str]:
    return [
        with_flags(as_caution(each).text, each.advice) for each in assumptions_for(question, study)
    ]


def with_assumptions(outcome: Outcome, question: Question[Any], study: Scenario) -> Outcome:
    return with_lines_assumed(outcome, assumption_lines(question, study))


def with_lines_assumed(outcome: Outcome, lines: list[str]) -> Outcome:
    return outcome._replace(
        record={**outcome.record, "assumptions": lines},
        cautions=[*map(Caution, lines), *outcome.cautions],
    )
