"""The command that reads both a scenario and a table."""

from argparse import Namespace
from copy import copy
from dataclasses import replace

from popcycle_app.cli.advice import caution_line
from popcycle_app.cli.outcome import Outcome, outcome_with
from popcycle_app.cli.table_assumptions import assumption_lines, settled, with_lines_assumed
from popcycle_app.cli.table_commands import check_save_name
from popcycle_app.cli.table_options import study_from
from popcycle_app.common.cautions import Caution
from popcycle_app.common.errors import InputError
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.calibration.asking import unsaid
from popcycle_app.estimation.calibration.attaching import years_dropped
from popcycle_app.models.opening import open_scenario
from popcycle_app.questions.scenario.calibration import CALIBRATION
from popcycle_app.questions.study.monitoring import attaching, for_scenario, other_smolt_ages
from popcycle_app.questions.table.create import CREATE
from popcycle_app.scenario.reading import with_settings
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.scenario.writing import save_scenario

_OF_THE_TABLE = ("table.", "reconstruction.")


def _with_the_table(args: Namespace, scenario: Scenario) -> tuple[Scenario, list[str]]:
    """And what its reading assumes, which is as much as for creating a scenario."""
    own = copy(args)
    own.file, *own.others = args.others
    own.set = [setting for setting in args.set if setting.startswith(_OF_THE_TABLE)]
    study = settled(args, CREATE, for_scenario(study_from(own), scenario))
    attached = scenario.replace(attaching(study, scenario))
    notices = [years_dropped(scenario.values, attached.values), other_smolt_ages(study, scenario)]
    attached = replace(attached, notices=(*attached.notices, *filter(None, notices)))
    return attached, assumption_lines(CREATE, study)


def _unanswered(args: Namespace, scenario: Scenario) -> tuple[Scenario, list[str]]:
    asked, lines = [*unsaid(scenario.values)], []
    if args.accept:
        return scenario.replace({k: x for each in asked for k, x in each.assumed.items()}), []
    for each in asked:
        others = (caution_line(Caution("", other)).strip() for other in each.alternatives)
        lines.append(" ".join([f"Assumed: {each.text}", *others]))
    if args.strict and lines:
        raise InputError(f"--strict allows no assumptions about the counts. {' '.join(lines)}")
    return scenario, lines


def calibrate(args: Namespace, control: Control) -> Outcome:
    settings = [setting for setting in args.set if not setting.startswith(_OF_THE_TABLE)]
    scenario, of_the_table = with_settings(open_scenario(args.file), settings), list[str]()
    if not CALIBRATION.available(scenario):
        raise InputError(f"{args.file.name}: only a life-cycle scenario can be calibrated")
    if args.save:
        check_save_name(args.save, args.others)
    if args.others:
        scenario, of_the_table = _with_the_table(args, scenario)
    scenario, of_the_counts = _unanswered(args, scenario)
    answer = CALIBRATION.compute(scenario, control)
    if args.save and answer.refusal:
        raise answer.refusal
    if args.save and answer.calibration:
        save_scenario(answer.calibration.scenario, args.save)
    outcome = outcome_with(CALIBRATION, scenario, answer)
    return with_lines_assumed(outcome, [*of_the_table, *of_the_counts])
