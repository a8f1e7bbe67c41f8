"""The commands that read a table of counts."""

from argparse import Namespace
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from popcycle_app.analysis.explore import Analysis
from popcycle_app.analysis.findings import examine
from popcycle_app.cli.outcome import Outcome
from popcycle_app.cli.table_options import study_from, study_to_fit
from popcycle_app.common.cautions import Caution, distinct
from popcycle_app.common.errors import InputError, quoted
from popcycle_app.common.files import real_path
from popcycle_app.common.paths import TABLE_SUFFIXES
from popcycle_app.common.views import View, cautions_in
from popcycle_app.engine.threads import Control
from popcycle_app.estimation import steps
from popcycle_app.estimation.all_stocks import stock_rows, stocks_view
from popcycle_app.estimation.brood_views import brood_views, left_out_rows
from popcycle_app.estimation.broods import Broods
from popcycle_app.estimation.cautions import fit_cautions, limits_of, table_cautions
from popcycle_app.estimation.changing import changing_productivity
from popcycle_app.estimation.check import CurveRisk
from popcycle_app.estimation.check_views import curves_table, used_view
from popcycle_app.estimation.fit_views import comparison_table, fitted_span
from popcycle_app.estimation.fitting import chosen_fit
from popcycle_app.estimation.forecast.hindcast import forecast_of
from popcycle_app.estimation.forecast.views import forecast_views, runs_view
from popcycle_app.estimation.life_cycle_setup import life_cycle_setup, river_view
from popcycle_app.estimation.observations import Observations, without_covariates
from popcycle_app.estimation.reconstruction import reconstruct
from popcycle_app.estimation.steps import check_study, create_scenario, fit_study
from popcycle_app.estimation.trend import trend_of
from popcycle_app.estimation.trend_views import trend_views
from popcycle_app.estimation.understanding import how_understood, table_notices
from popcycle_app.models.cautions import scenario_cautions
from popcycle_app.report import question_records, records
from popcycle_app.report.content import Output
from popcycle_app.report.reports import analysis_output, scenario_output
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.scenario.writing import save_scenario


def _table_notices(study: Scenario, broods: Broods, data: Observations | None = None) -> list[str]:
    rows = left_out_rows(broods.counts, data)
    listed = "; ".join(f"{number} ({why})" for number, why in rows[:100])
    return [
        f"{how_understood(study, broods)} {broods.method}",
        *table_notices(study, broods),
        f"Rows left out: {listed}." * bool(rows),
    ]


def _as_on_screen(
    study: Scenario, kind: str, step: Analysis, control: Control, *settings: str
) -> Callable[[], Output]:
    return lambda: analysis_output(study, kind, step(study, control), settings)


def reconstruct_table(args: Namespace, control: Control) -> Outcome:
    study = study_from(args)
    broods = reconstruct(study)
    return Outcome(
        records.broods_record(broods),
        brood_views(broods)[:1],
        _table_notices(study, broods),
        [*table_cautions(study, broods)],
        _as_on_screen(study, "Reconstruction", steps.reconstruction_step, control),
    )


def fit(args: Namespace, control: Control) -> Outcome:
    study = study_to_fit(args)
    broods, fits = fit_study(study)
    notices = [*_table_notices(study, broods, fits[0].data), *limits_of(fits)]
    view = View(
        study["title"],
        table=comparison_table(fits),
        text=fitted_span(fits[0].data),
    )
    cautions = [*table_cautions(study, broods), *fit_cautions(chosen_fit(fits, study["fit.curve"]))]
    record, shown = records.fits_record(fits), list[View]()
    for entry, each in zip(record["fits"], fits, strict=True):
        entry["benchmarks"] = question_records.benchmarks_record(each)
    with suppress(InputError):  # too few broods
        changing = changing_productivity(without_covariates(study, broods))
        record["changing_productivity"] = question_records.changing_record(changing)
    with suppress(InputError):  # the JSON then has nulls, and a caution says why
        shown = steps.benchmark_step(study, control)

    def output() -> Output:
        kind = "Fit and benchmarks" if shown else "Fit"
        return analysis_output(study, kind, [*steps.fit_step(study, control), *shown], ["fit"])

    return Outcome(
        record, [view, *shown[:1]], notices, distinct([*cautions, *cautions_in(shown)]), output
    )


def trend(args: Namespace, control: Control) -> Outcome:
    study = study_from(args)
    if args.all_stocks:
        rows = stock_rows(study, control)
        views = [stocks_view(study, rows)]
        return Outcome(
            {"rows": rows},
            views,
            [],
            [],
            partial(analysis_output, study, "All stocks", views, ["trend"]),
        )
    views = trend_views(study, found := trend_of(study))
    shown = [replace(views[0], table=None), views[1]]
    output = partial(analysis_output, study, "Status", views, ["trend"])
    return Outcome(
        question_records.trend_record(study, found),
        shown,
        found.counts.notices,
        cautions_in(views),
        output,
    )


def forecast(args: Namespace, control: Control) -> Outcome:
    study = study_from(args)
    views = forecast_views(study, found := forecast_of(study, control))
    notices = [runs_view(found.runs).text, *found.runs.notices, *found.notices * args.json]
    output = partial(analysis_output, study, "Forecast", views, ["forecast"])
    return Outcome(
        question_records.forecast_record(study, found), views, notices, cautions_in(views), output
    )


def _without_remedies(scenario: Scenario) -> list[Caution]:
    """A new scenario's cautions. This command's --set cannot reach the inputs that they name."""
    return [replace(caution, remedy=None) for caution in scenario_cautions(scenario)]


def create(args: Namespace, control: Control) -> Outcome:
    if args.save.suffix.lower() in TABLE_SUFFIXES or real_path(args.save) in map(
        real_path, [args.file, *args.others]
    ):
        raise InputError(f"--save needs the name of a .scenario file, not {quoted(args.save.name)}")
    study = study_to_fit(args)
    if args.model == "life_cycle":
        scenario = (river := life_cycle_setup(study)).scenario
        risks, views = list[CurveRisk](), [river_view(river)]
        cautions = [*river.cautions, *_without_remedies(scenario)]
    elif args.model == "cohort":
        scenario = create_scenario(study, args.model)
        risks, views, cautions = [], [View(scenario["title"])], _without_remedies(scenario)
    else:
        check = check_study(study, control)
        scenario, risks, cautions = check.scenario, [*check.curves], [*check.cautions]
        answer = View(scenario["title"], table=curves_table(check), text=check.sentence)
        views = [answer, used_view(check)]
    save_scenario(scenario, args.save)
    notices = [notice for notice in scenario.notices if notice not in (c.text for c in cautions)]
    with suppress(InputError):  # smolts alone give no adult recruits to describe
        notices[:0] = _table_notices(study, reconstruct(study))

    def output() -> Output:
        if args.model == "stock_recruit":
            return _as_on_screen(
                study, "Scenario check", steps.check_step, control, "fit", "create"
            )()
        findings = examine(scenario, control)
        return scenario_output(findings)

    return Outcome(records.creation_record(scenario, risks), views, notices, cautions, output)
