"""What goes into the printed summary, a printed analysis and a workbook, and in what order."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from popcycle_app.analysis.comparison_views import differing_inputs
from popcycle_app.analysis.findings import Findings
from popcycle_app.analysis.methods import explore_methods
from popcycle_app.common.errors import InputError, quoted
from popcycle_app.common.version import __version__
from popcycle_app.common.views import Table, View, cautions_in
from popcycle_app.models.registry import MODELS, model_of
from popcycle_app.models.results import Result
from popcycle_app.models.shared_views import FAN_TITLE
from popcycle_app.models.wording import how_it_was_run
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
from popcycle_app.scenario.populations import SAME, differs, populations, shown_population
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.scenario.schedules import Schedule

_SHORT_TABLE = 20  # rows; a summary leaves longer tables to the exports
_FEW_POPULATIONS = 3
_OF_COUNTS = ("Status", "Benchmarks", "Forecast", "Scenario check")


def _distinct(views: Sequence[View]) -> list[View]:
    first = {view.title: view for view in reversed(views)}
    return [first[title] for title in dict.fromkeys(view.title for view in views)]


def _methods(scenario: Scenario, kind: str) -> str:
    start, v = f"This analysis was made with PopCycle {__version__}.", scenario.values
    if model := MODELS.get(scenario.schema.name):
        random = v["setup.iterations"] > 1 and model.varies(v)
        own = explore_methods(scenario, kind)
        if kind == "Comparison":  # each scenario has its own inputs, years and iterations
            return f"{start} {own} These are the methods of the open one. {model.methods(v)}"
        return f"{start} {model.methods(v)} {how_it_was_run(v, random=random)} {own}".strip()
    from popcycle_app.estimation.methods import study_methods  # scenarios never load estimation

    with suppress(InputError):
        return f"{start} {study_methods(scenario, kind)}"
    return start


def _text_sections(scenario: Scenario, kind: str = "") -> Iterator[View]:
    if scenario["report.notes"] and scenario["notes"].strip():
        if scenario.schema.name in MODELS:
            yield from changes_from_example(scenario)
        yield View("Notes", text=scenario["notes"])
    if scenario["report.methods"]:
        yield View("Methods", text=_methods(scenario, kind))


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
    keys = (key if v[own.prefix + key] == SAME else own.prefix + key for own in each)
    return list(dict.fromkeys(keys)) * (len(each) <= _FEW_POPULATIONS)


def _key_inputs(scenario: Scenario) -> View:
    by_key, groups = scenario.schema.by_key, {}
    for panel in model_of(scenario).summary_panels:
        inputs = [
            by_key[own]
            for key in panel.keys
            if key != "notes"
            for own in _keys_in(scenario.values, key)
        ]
        groups[panel.title] = [
            i for i in inputs if i.in_use(scenario.values) and i.is_worth_listing(scenario.values)
        ]
    v = scenario.values
    options = (by_key[own] for key in model_of(scenario).key_options for own in _keys_in(v, key))
    groups["Options"] = [i for i in options if i.in_use(v) and not i.is_off(v[i.key])]
    schedules = [i for i in scenario.schema.model_inputs if isinstance(i, Schedule)]
    groups["Changes over time"] = [i for i in schedules if i.in_use(scenario.values)]
    return listing("Key inputs", scenario, groups)


def _figures(findings: Findings) -> list[View]:
    """The main one first. Empty plots are left out, and so are tables that only list the points."""
    wanted = model_of(findings.result.scenario).also_printed
    others = [view for view in findings.deterministic if view.stages or view.title in wanted]
    views = _distinct([*findings.summary, *findings.stochastic, *others])
    main = findings.summary[0].title if findings.result.populations else FAN_TITLE
    views.sort(key=lambda view: (not view.is_answer, view.title != main))
    kept = []
    for view in views:
        traces = view.chart.traces if view.chart else ()
        if view is views[0] or not traces or any(np.any(trace.y) for trace in traces):
            listed = view.stages or any(trace.style == "bars" for trace in traces)
            short = (
                len(view.table or ()) <= _SHORT_TABLE
                and not listed
                and (view is not views[0] or view.title == main != FAN_TITLE)
            )
            kept.append(view if short else replace(view, table=None))
    return kept


def summary_report(findings: Findings) -> Report:
    """Its first page stands alone."""
    result, base = findings.result, findings.baseline.result if findings.baseline else None
    scenario, (main, *further) = result.scenario, _figures(findings)
    answer = " ".join([*[main.text] * main.is_answer, model_of(scenario).answer(result)])
    main = replace(main, text="", is_answer=False) if main.is_answer else main
    first_page = [results_view(result, result.model.headline, base), main, _key_inputs(scenario)]
    first_page += [_baseline_view(scenario, base.scenario)] if base else []
    rest = [
        *_text_sections(scenario),
        *[results_view(result, (), base)] * scenario["report.results"],
        *further * scenario["report.figures"],
        *[inputs_view(scenario)] * scenario["report.inputs"],
    ]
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


def _only_lists_its_points(view: View) -> bool:
    chart, first = view.chart, view.table.columns[0].name if view.table else ""
    is_profile = view.title.endswith(" profile")
    return bool(chart and (chart.log_x or is_profile or chart.x_label == first == "Year"))


def _counts_used(study: Scenario) -> View:
    """Which columns the answer came from, for a reader who has only the page."""
    from popcycle_app.estimation.reconstruction import reconstruct
    from popcycle_app.estimation.understanding import how_understood, table_notices
    from popcycle_app.tables.notices import NOT_USED
    from popcycle_app.tables.roles import kind_of
    from popcycle_app.tables.study import roles_of, sheet_of

    with suppress(InputError):
        broods = reconstruct(study)
        notices = [n for n in table_notices(study, broods) if not n.startswith(NOT_USED)]
        return View("The counts", text=" ".join([how_understood(study, broods), *notices]))
    columns = zip(sheet_of(study).names, map(kind_of, roles_of(study)), strict=False)
    names = [quoted(name) for name, kind in columns if kind != "ignore"]
    return View("The counts", text=f"The columns read are {', '.join(names)}." * bool(names))


def _edited_cells(scenario: Scenario) -> list[View]:
    if not scenario.values.get("table.edits"):
        return []
    from popcycle_app.tables.study import edits_in_words

    return [View("Edited cells", text=edits_in_words(scenario))]


def scenario_output(findings: Findings, table: Table | None = None) -> Output:
    return Output(summary_report(findings), full_report(findings), table)


def analysis_output(
    scenario: Scenario,
    kind: str,
    views: Sequence[View],
    settings: Sequence[str] = (),
    used: Sequence[str] = (),
) -> Output:
    """In print, tables that only list the points of a projection or a profile are left out."""
    printed = [
        replace(view, table=None) if _only_lists_its_points(view) else view
        for view in views
        if view is views[0] or not view.chart or scenario["report.figures"]
    ]
    answer = printed[0].text * printed[0].is_answer
    printed[0] = replace(printed[0], text="", is_answer=False) if answer else printed[0]
    printed[0] = replace(printed[0], cautions=cautions_in(views))
    if kind in _OF_COUNTS and (counts := _counts_used(scenario)).text:
        printed.append(counts)
    edits = _edited_cells(scenario)
    printed += [view for view in edits if not any(view.text in each.text for each in printed)]
    views = [*views, *edits]
    printed += [
        *_text_sections(scenario, kind),
        *[inputs_view(scenario, settings, used)] * scenario["report.inputs"],
    ]
    if kind != "All stocks" and (stock := scenario.values.get("table.stock")):
        kind = f"{kind}, {stock}"
    if scenario.schema.name in MODELS:
        views = [*views, *changes_from_example(scenario)]
    return Output(Report(scenario, kind, printed, answer), Report(scenario, kind, views))
