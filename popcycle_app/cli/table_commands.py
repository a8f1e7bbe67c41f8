"""The commands that read a table."""

from argparse import Namespace
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from popcycle_app.analysis.findings import examine
from popcycle_app.cli.advice import with_flags
from popcycle_app.cli.outcome import Outcome, outcome_of
from popcycle_app.cli.table_assumptions import (
    assumption_lines,
    settled,
    with_assumptions,
    with_lines_assumed,
)
from popcycle_app.cli.table_options import study_from, study_to_fit
from popcycle_app.common.cautions import Caution
from popcycle_app.common.errors import InputError, quoted
from popcycle_app.common.files import real_path
from popcycle_app.common.paths import TABLE_SUFFIXES
from popcycle_app.common.views import View, cautions_in
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.reconstruction.smolt_returns import SpeciesSource
from popcycle_app.estimation.scenarios.check import CurveRisk
from popcycle_app.estimation.scenarios.life_cycle import River, which_species
from popcycle_app.models.cautions import scenario_cautions
from popcycle_app.models.life_cycle.inputs.species import SPECIES
from popcycle_app.questions.question import Question
from popcycle_app.questions.study.broods import Fitted, reconstruct
from popcycle_app.questions.study.description import command_notices, recruits_in_words
from popcycle_app.questions.study.other_risk import status_beside
from popcycle_app.questions.study.scenarios import (
    check_study,
    create_scenario,
    life_cycle_setup,
    with_smolt_ages,
)
from popcycle_app.questions.study.state_space import is_by_state_space
from popcycle_app.questions.table.all_stocks import ALL_STOCKS
from popcycle_app.questions.table.benchmarks import BENCHMARKS
from popcycle_app.questions.table.create import CREATE, creation_record
from popcycle_app.questions.table.fit import FIT
from popcycle_app.questions.table.state_space import STATE_SPACE_BENCHMARKS, STATE_SPACE_FIT
from popcycle_app.questions.table.status import STATUS
from popcycle_app.questions.views.fits import fitted_span
from popcycle_app.questions.views.scenario_check import curves_table, river_view, used_view
from popcycle_app.report.content import Output
from popcycle_app.report.question_reports import question_output, source_views
from popcycle_app.report.reports import scenario_output
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.scenario.writing import save_scenario

_BY_BROODS = replace(FIT, replaced_by=lambda _: None)  # for what a new scenario reads of its table


def ask(question: Question[Any], args: Namespace, control: Control) -> Outcome:
    study = settled(args, question, study_from(args))
    return with_assumptions(outcome_of(question, study, control), question, study)


def fit(args: Namespace, control: Control) -> Outcome:
    """The answers of the Fit and Benchmarks tabs together."""
    study = study_to_fit(args)
    if is_by_state_space(study):
        return _state_space_fit(settled(args, FIT, study), control)
    study = settled(args, BENCHMARKS, study)
    views = FIT.views(study, fitted := FIT.compute(study, control))
    question, benchmarks = FIT, list[View]()
    with suppress(InputError):  # the JSON then has nulls, and a caution says why
        benchmarks = BENCHMARKS.ask(study, control)
        question = _with_benchmarks(study)
    curves = View(study["title"], table=views[0].table, text=fitted_span(fitted.fits[0].data))
    outcome = Outcome(
        FIT.record(study, fitted),
        [curves, *benchmarks[:1]],
        FIT.notices(study, fitted),
        cautions_in([*views, *benchmarks]),
        partial(question_output, question, study, [*views, *benchmarks], ["fit"]),
    )
    return with_assumptions(outcome, BENCHMARKS, study)


def _state_space_fit(study: Scenario, control: Control) -> Outcome:
    *views, parameters = STATE_SPACE_FIT.views(
        study, found := STATE_SPACE_FIT.compute(study, control)
    )
    titles = {view.title for view in (*views, parameters)}
    others = [
        view for view in STATE_SPACE_BENCHMARKS.ask(study, control) if view.title not in titles
    ]
    outcome = Outcome(
        STATE_SPACE_FIT.record(study, found),
        [View(study["title"], text=views[0].text), parameters, replace(others[0], remark="")],
        STATE_SPACE_FIT.notices(study, found),
        cautions_in(views),
        partial(
            question_output,
            FIT,
            study,
            [*views, parameters, *others],
            STATE_SPACE_FIT.panels[0].keys,
        ),
    )
    return with_assumptions(outcome, FIT, study)


def _with_benchmarks(study: Scenario) -> Question[Fitted]:
    other = BENCHMARKS.as_asked(study)

    def methods(study: Scenario) -> str:
        own = other.methods(study).removeprefix(recruits_in_words(study))  # it is said once
        return f"{FIT.methods(study)} {own.strip()}"

    references = [*FIT.references, *other.references]
    return replace(FIT, title="Fit and benchmarks", methods=methods, references=references)


def trend(args: Namespace, control: Control) -> Outcome:
    return ask(ALL_STOCKS if args.all_stocks else STATUS, args, control)


def _without_remedies(scenario: Scenario) -> list[Caution]:
    """A new scenario's cautions. This command's --set cannot reach the inputs that they name."""
    return [replace(caution, remedy=None) for caution in scenario_cautions(scenario)]


def check_save_name(path: Path, tables: Sequence[Path]) -> None:
    if path.suffix.lower() in TABLE_SUFFIXES or real_path(path) in map(real_path, tables):
        raise InputError(f"--save needs the name of a .scenario file, not {quoted(path.name)}")


def _species_assumed(args: Namespace, river: River) -> list[str]:
    """A script that never had to name the species goes on, unless it is strict."""
    if river.species_source is not SpeciesSource.FITTED:
        return []
    if args.strict:
        raise which_species()
    name = SPECIES[river.scenario["monitoring.species"]].name
    text = f"Assumed: the species is {name}, only because its ages fit best. Say which it is"
    return [with_flags(text, which_species().advice)]


def create(args: Namespace, control: Control) -> Outcome:
    check_save_name(args.save, [args.file, *args.others])
    question = CREATE if args.model == "life_cycle" else _BY_BROODS
    study = study_to_fit(args)
    study = settled(args, question, with_smolt_ages(study) if args.model == "life_cycle" else study)
    assumed = assumption_lines(question, study)
    if args.model == "life_cycle":
        scenario = (river := life_cycle_setup(study, control)).scenario
        assumed += _species_assumed(args, river)
        risks, views = list[CurveRisk](), [river_view(river)]
        cautions = [*river.cautions, *_without_remedies(scenario)]
    elif args.model == "cohort":
        scenario = create_scenario(study, args.model)
        risks, views, cautions = [], [View(scenario["title"])], _without_remedies(scenario)
    else:
        check = check_study(study, control)
        scenario, risks, cautions = check.scenario, [*check.curves], [*check.cautions]
        answer = View(scenario["title"], table=curves_table(check), text=check.sentence)
        answer = replace(answer, remark=status_beside(study, check))
        views = [answer, used_view(check)]
    save_scenario(scenario, args.save)
    notices = [notice for notice in scenario.notices if notice not in (c.text for c in cautions)]
    with suppress(InputError):  # smolts alone give no adult recruits to describe
        notices[:0] = command_notices(study, reconstruct(study))

    def output() -> Output:
        if args.model == "stock_recruit":
            return question_output(CREATE, study, CREATE.ask(study, control), ["fit", "create"])
        made, source = scenario_output(examine(scenario, control)), source_views(question, study)
        return made._replace(
            printed=replace(made.printed, views=[*made.printed.views, *source]),
            workbook=replace(made.workbook, views=[*made.workbook.views, *source]),
        )

    outcome = Outcome(creation_record(scenario, risks), views, notices, cautions, output)
    return with_lines_assumed(outcome, assumed)
