"""What goes into a scenario's printed summary and its workbook, and in what order."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from popcycle_app.analysis.comparison_views import differing_inputs
from popcycle_app.analysis.findings import Findings
from popcycle_app.common.version import __version__
from popcycle_app.common.views import Table, View
from popcycle_app.models.populations import differs, populations, shown_population
from popcycle_app.models.registry import MODELS, model_of
from popcycle_app.models.results import Result
from popcycle_app.models.shared_views import FAN_VIEW
from popcycle_app.report.content import Output, Report  # fmt: skip
from popcycle_app.report.examples import changes_from_example
from popcycle_app.report.input_tables import inputs_view, listing
from popcycle_app.report.result_tables import (
    results_table,
    results_view,
    shown_statistics,
    yearly_table,
)
from popcycle_app.scenario.inputs import Values
from popcycle_app.scenario.ranges import Range
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.scenario.schedules import Schedule

_SHORT_TABLE = 20  # rows; a summary leaves longer tables to the exports
_FEW_POPULATIONS = 3


def _distinct(views: Sequence[View]) -> list[View]:
    first = {view.title: view for view in reversed(views)}
    return [first[title] for title in dict.fromkeys(view.title for view in views)]


def text_sections(
    scenario: Scenario, methods: Callable[[], str], references: Sequence[str] = ()
) -> Iterator[View]:
    """The notes and the methods, if they are wanted. A model's references join those given."""
    model = MODELS.get(scenario.schema.name)
    if scenario["report.notes"] and scenario["notes"].strip():
        yield from changes_from_example(scenario) if model else ()
        yield View("Notes", text=scenario["notes"])
    if scenario["report.methods"]:
        start = f"This analysis was made with PopCycle {__version__}."
        yield View("Methods", text=f"{start} {methods().strip()}")
        if cited := {*references, *(model.references(scenario.values) if model else ())}:
            yield View("References", text="\n".join(sorted(cited)))


def _baseline_view(scenario: Scenario, baseline: Scenario) -> View:
    inputs = scenario.differences(baseline)
    return View(
        "The baseline",
        table=differing_inputs(inputs, ("Baseline", "This scenario"), (baseline, scenario)),
        text="The dotted lines, and the column headed Baseline, are this scenario with "
        + ("these inputs changed." if inputs else "no input changed."),
    )


def _keys_in(v: Values, key: str) -> list[str]:
    """Of an input that differs: the shown population's, or each one's if there are few."""
    if not differs(v, key):
        return [key]
    each = [shown] if (shown := shown_population(v)) else populations(v)
    keys = (own.prefix + key if own.prefix + key in v else key for own in each)
    return list(dict.fromkeys(keys)) if len(each) <= _FEW_POPULATIONS else []


def _key_inputs(scenario: Scenario) -> View:
    find, groups = scenario.schema.find, {}
    for panel in model_of(scenario).summary_panels:
        inputs = [
            find(own)
            for key in panel.keys
            if key != "notes"
            for own in _keys_in(scenario.values, key)
        ]
        groups[panel.title] = [
            i
            for i in inputs
            if (i.stand_in or i.in_use(scenario.values)) and i.is_worth_listing(scenario.values)
        ]
    v = scenario.values
    options = (find(own) for key in model_of(scenario).key_options for own in _keys_in(v, key))
    groups["Options"] = [i for i in options if i.in_use(v) and not i.is_off(v[i.key])]
    schedules = [i for i in scenario.model_inputs if isinstance(i, Schedule)]
    groups["Changes over time"] = [i for i in schedules if i.in_use(scenario.values)]
    ranges = [i for i in scenario.model_inputs if isinstance(i, Range)]
    groups["Ranges, 5th to 95th percentile"] = [i for i in ranges if i.in_use(scenario.values)]
    return listing("Key inputs", scenario, groups)


def _figures(findings: Findings) -> list[View]:
    """The main one first. Empty plots are left out, and so are tables that only list the points."""
    wanted = model_of(findings.result.scenario).also_printed
    others = [view for view in findings.deterministic if view.stages or view.id in wanted]
    views = _distinct([*findings.summary, *findings.stochastic, *others])
    fan = next((view for view in views if view.id == FAN_VIEW), None)
    main = findings.summary[0] if findings.result.populations else fan
    views.sort(key=lambda view: (not view.is_answer, view is not main))
    kept = []
    for view in views:
        traces = view.chart.traces if view.chart else ()
        if view is views[0] or not traces or any(np.any(trace.y) for trace in traces):
            listed = view.is_diagram or any(trace.style == "bars" for trace in traces)
            short = (
                len(view.table or ()) <= _SHORT_TABLE
                and not listed
                and (view is not views[0] or (view is main and view is not fan))
            )
            kept.append(view if short else replace(view, table=None))
    return kept


def summary_report(findings: Findings) -> Report:
    """Its first page stands alone."""
    result, base = findings.result, findings.baseline.result if findings.baseline else None
    scenario, (main, *further) = result.scenario, _figures(findings)
    answer = model_of(scenario).answer(result)
    if main.is_answer:
        answer, main = f"{main.text} {answer}", replace(main, text="", is_answer=False)
    first_page = [results_view(result, result.model.headline, base), main, _key_inputs(scenario)]
    first_page += [_baseline_view(scenario, base.scenario)] if base else []
    rest = [*text_sections(scenario, lambda: model_of(scenario).methods_in_full(scenario.values))]
    if scenario["report.results"]:
        rest.append(results_view(result, (), base))
    if scenario["report.figures"]:
        rest += further
    if scenario["report.inputs"]:
        rest.append(inputs_view(scenario))
    return Report(scenario, "Summary", [*first_page, *rest], answer, len(first_page))


def _populations_view(result: Result) -> View:
    """Side by side, as numbers."""
    parts, rows = {**result.populations, "The basin": result}, dict[str, dict[str, Any]]()
    for name, own in parts.items():
        for s in shown_statistics(own, own.model.statistics):
            value = own.estimates[s.key].value
            rows.setdefault(s.heading(own.scenario.values), {})[name] = value and value * s.scale
    cells = [(heading, *map(row.get, parts)) for heading, row in rows.items()]
    return View("Populations", table=Table.from_rows(("Result", *parts), cells))


def full_report(findings: Findings) -> Report:
    """Every table at full precision, for a workbook."""
    result = findings.result
    each = [_populations_view(result)] if result.populations else []
    views = [
        View("Results", table=results_table(result), text=result.context, cautions=result.cautions),
        View("Yearly results", table=yearly_table(result)),
        *(
            View(f"{kind} {name}", table=table(own))
            for name, own in result.populations.items()
            for kind, table in (("Results,", results_table), ("Yearly,", yearly_table))
        ),
        *_distinct([*each, *findings.summary, *findings.deterministic, *findings.stochastic]),
        *changes_from_example(result.scenario),
    ]
    return Report(result.scenario, "Results", views)


def scenario_output(findings: Findings, table: Table | None = None) -> Output:
    return Output(summary_report(findings), full_report(findings), table)
