"""The commands that read a scenario, and the choice among all commands."""

from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from popcycle_app.analysis.alternatives import held_scenarios, told_apart
from popcycle_app.analysis.compare import compare_scenarios
from popcycle_app.analysis.comparison_views import overlaid_views
from popcycle_app.analysis.findings import examine
from popcycle_app.analysis.limit import find_limit, read_goal
from popcycle_app.analysis.sweep import Sweep, run_sweep, stepped_axis, sweep_cautions, sweep_view
from popcycle_app.analysis.variables import Variable, find_variable
from popcycle_app.cli import table_commands
from popcycle_app.cli.arguments import questions_by_command, reads_a_table
from popcycle_app.cli.calibrating import calibrate
from popcycle_app.cli.outcome import Outcome, outcome_of
from popcycle_app.common.cautions import Caution
from popcycle_app.common.errors import InputError, quoted
from popcycle_app.common.numbers import read_number
from popcycle_app.common.views import Column, Table, View, cautions_in, with_cautions
from popcycle_app.engine.threads import Control
from popcycle_app.models.basin import showing
from popcycle_app.models.opening import open_scenario
from popcycle_app.models.registry import model_of
from popcycle_app.models.solve import solve
from popcycle_app.questions.scenario.break_even import BREAK_EVEN
from popcycle_app.questions.scenario.choices import chosen_statistic, note_about, usual_statistic
from popcycle_app.questions.scenario.comparison import COMPARISON, Compared
from popcycle_app.questions.scenario.sweep import SWEEP
from popcycle_app.questions.scenario.what_matters_most import WHAT_MATTERS_MOST
from popcycle_app.report import records
from popcycle_app.report.content import Output
from popcycle_app.report.lastrun import keep_lastrun, write_lastrun
from popcycle_app.report.question_reports import question_output
from popcycle_app.report.reports import scenario_output
from popcycle_app.report.result_tables import results_view
from popcycle_app.scenario.reading import with_settings
from popcycle_app.scenario.scenario import Scenario


def _scenario(args: Namespace, path: Path | None = None) -> Scenario:
    scenario = with_settings(open_scenario(path or args.file, args.rav_reading), args.set)
    return showing(scenario, getattr(args, "population", None))


def _range(scenario: Scenario, text: str, form: str) -> tuple[Variable, list[float]]:
    name, _, ends = text.partition("=")
    numbers = [number for end in ends.split(":") if (number := read_number(end, ".")) is not None]
    if not len(numbers) == ends.count(":") + 1 == form.count(":") + 1:
        raise InputError(f"--vary takes KEY={form}, not {quoted(text, 80)}")
    return find_variable(scenario, name), numbers


def run(args: Namespace, control: Control) -> Outcome:
    scenario = _scenario(args)
    findings = examine(scenario, control) if args.pdf or args.xlsx else None
    result, trouble = findings.result if findings else solve(scenario, control), ""
    if args.out:
        write_lastrun(result, args.out)
    else:
        trouble = keep_lastrun(result)

    def output() -> Output:
        assert findings is not None
        return scenario_output(findings)

    view = replace(results_view(result), title=scenario["title"])
    notices = [*scenario.notices, trouble]
    return Outcome(records.run_record(result), [view], notices, result.cautions, output)


def _sweep_output(found: Sweep) -> Output:
    """The model's usual result is drawn, and the workbook has every result."""
    scenario, rows, values = found.scenario, found.rows(), found.scenario.values
    inputs = [
        Column(axis.variable.heading, [row[axis.variable.name] for row in rows], plain=True)
        for axis in found.axes
    ]
    results = {
        s.key: Column(s.heading(values), s.scale * found.found[:, k, 0])
        for k, s in enumerate(found.statistics)
        if s.in_use(values)
    }
    chosen = chosen_statistic(scenario)
    if chosen not in found.statistics:  # a chance, where the sweep goes down to one iteration
        chosen = usual_statistic(scenario.replace({"setup.iterations": 1}))
    if len(found.axes) <= 2:
        view = sweep_view(found, list(found.statistics).index(chosen))
    else:
        view = View("Sweep", table=Table([*inputs, results[chosen.key]]))
    views = with_cautions([view], sweep_cautions(found))
    everything = View("All results", table=Table([*inputs, *results.values()]))
    printed = question_output(SWEEP, scenario, views).printed
    return Output(printed, replace(printed, views=[*views, everything]))


def sweep(args: Namespace, control: Control) -> Outcome:
    scenario = _scenario(args)
    ranges = [_range(scenario, text, "START:STOP:STEP") for text in args.vary]
    found = run_sweep(
        scenario, [stepped_axis(variable, *ends) for variable, ends in ranges], control
    )
    rows, inputs = found.rows(), [variable.name for variable, _ in ranges]
    shown = [
        s.key
        for s in found.statistics
        if s.key in model_of(scenario).headline and s.in_use(scenario.values)
    ]
    table = Table(
        [Column(key, [row[key] for row in rows], plain=key in inputs) for key in inputs + shown]
    )
    notices = [*scenario.notices, *(note_about(scenario, variable) for variable, _ in ranges)]
    views, output = [View(scenario["title"], table=table)], partial(_sweep_output, found)
    return Outcome(SWEEP.record(scenario, found), views, notices, sweep_cautions(found), output)


def compare_files(args: Namespace, control: Control) -> Outcome:
    paths = [args.file, *args.others]
    scenarios = [_scenario(args, path) for path in paths]
    names = told_apart([each["title"] or "Untitled" for each in scenarios], [p.stem for p in paths])
    stale: list[Caution] = []
    if not args.others:
        if not (held := held_scenarios(scenarios[0])):
            raise InputError("compare needs at least two files, or one that holds alternatives")
        scenarios, names = (
            [showing(with_settings(each, args.set), args.population) for each in held],
            [],
        )
        own = _scenario(args)
        if own.values.get("calibration.draws") and not any(k["calibration.draws"] for k in held):
            stale = [Caution("The file is calibrated, but the alternatives that it holds are not.")]
        scenarios[0] = own.replace({**own.changes_to(scenarios[0]), "title": held[0]["title"]})
    comparison = compare_scenarios(scenarios, control, alike=scenarios[0]["explore.compare_alike"])
    comparison = replace(comparison, labels=names)
    first = scenarios[0]
    tables = COMPARISON.views(first, Compared(comparison))

    def output() -> Output:
        compared = Compared(comparison, overlaid_views(comparison, control))
        return question_output(COMPARISON, first, COMPARISON.views(first, compared))

    return Outcome(
        COMPARISON.record(first, Compared(comparison)),
        tables,
        [notice for scenario in scenarios for notice in scenario.notices],
        [*stale, *cautions_in(tables)],
        output,
    )


def limit(args: Namespace, control: Control) -> Outcome:
    scenario = _scenario(args)
    variable, (low, high) = _range(scenario, args.vary, "LOW:HIGH")
    found = find_limit(scenario, variable, low, high, read_goal(scenario, args.goal), control)
    notices = [*scenario.notices, note_about(scenario, variable)]
    answer = View("", text=found.sentence)
    return Outcome(
        BREAK_EVEN.record(scenario, found),
        [answer],
        notices,
        sweep_cautions(found.scan),
        lambda: question_output(BREAK_EVEN, scenario, BREAK_EVEN.views(scenario, found)),
    )


def sensitivity(args: Namespace, control: Control) -> Outcome:
    scenario = _scenario(args)
    if args.result:
        scenario = scenario.replace({"explore.result": args.result})
    return outcome_of(WHAT_MATTERS_MOST.as_asked(scenario), scenario, control)


# These have flags of their own. Any other command is made from its question's declaration.
_HANDLERS: dict[str, Callable[[Namespace, Control], Outcome]] = {
    "run": run,
    "sweep": sweep,
    "compare": compare_files,
    "limit": limit,
    "sensitivity": sensitivity,
    "calibrate": calibrate,
    "fit": table_commands.fit,
    "create": table_commands.create,
    "trend": table_commands.trend,
}


def carry_out(name: str, args: Namespace, control: Control) -> Outcome:
    if name in _HANDLERS:
        return _HANDLERS[name](args, control)
    question = questions_by_command()[name]
    if reads_a_table(name):
        return table_commands.ask(question, args, control)
    return outcome_of(question, _scenario(args), control)
