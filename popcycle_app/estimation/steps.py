"""The Data screen's steps, each worked out from a study."""

from contextlib import suppress

from popcycle_app.common.errors import InputError, as_sentence
from popcycle_app.common.views import View, with_cautions
from popcycle_app.engine.threads import Control
from popcycle_app.estimation import escapement_goal, hatchery_spawners, periods
from popcycle_app.estimation.all_stocks import stock_rows, stocks_view
from popcycle_app.estimation.benchmark_views import benchmark_views
from popcycle_app.estimation.brood_tables import juvenile_recruits
from popcycle_app.estimation.brood_views import brood_views, left_out_view
from popcycle_app.estimation.broods import Broods
from popcycle_app.estimation.cautions import fit_cautions, require_adults, table_cautions
from popcycle_app.estimation.changing import changing_view
from popcycle_app.estimation.check import Check, check_scenario
from popcycle_app.estimation.check_views import check_views
from popcycle_app.estimation.cohort_setup import cohort_scenario
from popcycle_app.estimation.fit_views import fit_views
from popcycle_app.estimation.fitting import Fit, chosen_fit, fit_all
from popcycle_app.estimation.forecast.hindcast import forecast_of
from popcycle_app.estimation.forecast.runs import is_forecastr, runs_of
from popcycle_app.estimation.forecast.views import forecast_views, runs_view
from popcycle_app.estimation.life_cycle_setup import has_smolts, life_cycle_setup, river_view
from popcycle_app.estimation.observations import observations_of, without_covariates
from popcycle_app.estimation.reconstruction import reconstruct
from popcycle_app.estimation.trend import trend_of
from popcycle_app.estimation.trend_views import trend_views
from popcycle_app.estimation.understanding import understood_view
from popcycle_app.estimation.uses import has_spawners
from popcycle_app.estimation.viability import viability_views
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.roles import kind_of
from popcycle_app.tables.study import roles_of, sheet_of, with_role


def fit_study(study: Scenario, *, in_fish: bool = False) -> tuple[Broods, list[Fit]]:
    broods = reconstruct(study, in_fish=in_fish)
    return broods, fit_all(observations_of(study, broods), centred=study["fit.centre"])


def fit_adults(study: Scenario) -> tuple[Broods, list[Fit]]:
    """Smolts may be fitted as recruits, but a scenario needs the adults that they become."""
    if (column := juvenile_recruits(study)) is not None:
        study = with_role(study, column, "smolts")
    return fit_study(study, in_fish=True)


def check_study(study: Scenario, control: Control) -> Check:
    broods, fits = fit_adults(study)
    if study["create.recent_productivity"]:
        return check_scenario(study, broods, fits[:1], chosen_fit(fits, "ricker"), control)
    return check_scenario(study, broods, fits, chosen_fit(fits, study["fit.curve"]), control)


def create_scenario(study: Scenario, model_name: str) -> Scenario:
    if model_name == "life_cycle":
        return life_cycle_setup(study).scenario
    if model_name != "cohort":
        return check_study(study, Control()).scenario
    broods, fits = fit_adults(study)
    candidates = fits[:3] if study["fit.curve"] == "best" else fits
    return cohort_scenario(study, broods, chosen_fit(candidates, study["fit.curve"]))


def table_step(study: Scenario, _: Control) -> list[View]:
    if is_forecastr(sheet_of(study)) or (
        not has_spawners(study) and "run_age" in map(kind_of, roles_of(study))
    ):
        return [runs_view(runs_of(study))]
    broods = reconstruct(study)
    shown = [understood_view(study, broods), left_out_view(broods.counts)]
    return with_cautions(shown, [*table_cautions(study, broods)])


def reconstruction_step(study: Scenario, _: Control) -> list[View]:
    broods = reconstruct(study)
    return with_cautions(brood_views(broods), [*table_cautions(study, broods)])


def fit_step(study: Scenario, _: Control) -> list[View]:
    broods, fits = fit_study(study)
    chosen = chosen_fit(fits, study["fit.curve"])
    shown = fit_views(broods, fits, chosen, study["fit.excluded"])
    return with_cautions(shown, [*table_cautions(study, broods), *fit_cautions(chosen)])


def check_step(study: Scenario, control: Control) -> list[View]:
    """A table of smolts may suit either kind of scenario, or only one."""
    rivers = []
    if has_smolts(study):
        with suppress(InputError):
            rivers.append(river_view(life_cycle_setup(study)))
    try:
        return [*check_views(check_study(study, control.part(0, 5)), control), *rivers]
    except InputError:
        if rivers:
            return rivers
        raise


def change_step(study: Scenario, _: Control) -> list[View]:
    broods = reconstruct(study, in_fish=True)
    data = without_covariates(study, broods)
    two = periods.periods_view(data, study["periods.second_starts"])
    try:
        shown = [changing_view(data, broods.generation, study["benchmarks.basis"]), two]
    except InputError as error:
        shown = [two, View("Productivity over time", text=as_sentence(error.reason))]
    return with_cautions(shown, [*table_cautions(study, broods)])


def goal_step(study: Scenario, control: Control) -> list[View]:
    broods = escapement_goal.adult_broods(study)
    view = escapement_goal.goal_view(study, without_covariates(study, broods), control)
    return with_cautions([view], [*table_cautions(study, broods)])


def status_step(study: Scenario, _: Control) -> list[View]:
    return trend_views(study, trend_of(study))


def benchmark_step(study: Scenario, control: Control) -> list[View]:
    """One tab holds the three questions about a stock's yield."""
    if study["benchmarks.question"] == "goal":
        return goal_step(study, control)
    if study["benchmarks.question"] == "change":
        return change_step(study, control)
    to_recruits = study.replace({"fit.target": "recruits"})
    return benchmark_views(study, *fit_study(to_recruits, in_fish=True))


def forecast_step(study: Scenario, control: Control) -> list[View]:
    return forecast_views(study, forecast_of(study, control))


def stocks_step(study: Scenario, control: Control) -> list[View]:
    return [stocks_view(study, stock_rows(study, control))]


def hatchery_step(study: Scenario, control: Control) -> list[View]:
    broods = escapement_goal.adult_broods(study)
    data = without_covariates(study, broods)
    view = hatchery_spawners.hatchery_view(data, study["hatchery.most_pct"], control)
    return with_cautions([view], [*table_cautions(study, broods)])


def viability_step(study: Scenario, control: Control) -> list[View]:
    broods = reconstruct(study, in_fish=True)
    require_adults(broods.counted, before_harvest=False)
    shown = viability_views(study, broods, control)
    return with_cautions(shown, [*table_cautions(study, broods)])
