"""How large will next year's run be?"""

from collections.abc import Sequence

from popcycle_app.common.references import PETERMAN_1982, PFMC_2011
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.forecast.errors import Errors, errors_of
from popcycle_app.estimation.forecast.hindcast import (
    NAMES,
    Forecast,
    Track,
    forecast_run,
    wild_correlation,
)
from popcycle_app.estimation.forecast.methods import ForecastSettings
from popcycle_app.questions.question import Question, Record, extras, panel_of
from popcycle_app.questions.study.description import sheets_in_words
from popcycle_app.questions.study.reading import has_run, read_counts, reading_of, settings_of
from popcycle_app.questions.views.forecast import forecast_views, runs_view
from popcycle_app.scenario.inputs import Choice, Number, Numbers, Switch, Texts, when
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.counts.forecastr import is_forecastr, runs_from_forecastr
from popcycle_app.tables.counts.runs import NO_AGE, YOUNGEST_ADULT, Runs, runs_from
from popcycle_app.tables.reading.needs import Need

_METHODS = {"best": "Best in hindcasts"} | {
    key: name for key, name in NAMES.items() if key != "past"
}
_SETTINGS = extras(
    Choice(
        "forecast.method", "Method", "best",
        "This method's forecast is the one that is reported.",
        options=_METHODS
    ),
    Numbers(
        "forecast.breaks", "Harvest tier breaks", (),
        "A new harvest tier starts at each of these run sizes.",
        unit="fish", fewest=0, most=10, increasing=True, blank="none",
    ),
    Number(
        "forecast.latest", "Number of broods to fit", 0,
        "Each age is fitted to this many of the latest broods. Leave it empty to use them all.",
        high=1000, whole=True, blank="all",
    ),
    Number(
        "forecast.mean_years", "Years in the recent mean", 5,
        "The recent mean is taken over this many years.",
        low=1, high=100, whole=True,
    ),
    Number(
        "forecast.first_years", "Years before the first hindcast", 0,
        "Leave this empty to use half the table, up to 20 years.",
        high=1000, whole=True, blank="automatic",
    ),
    Switch(
        "forecast.completed_broods", "Fit only completed broods", False,
        "This leaves out the latest returns of younger ages, as ForecastR's hindcasts do.",
    ),
    Switch(
        "forecast.center_interval", "Center the interval on recent errors", False,
        "Real runs more often fall short of a forecast than exceed it, and this evens that out. "
        "The forecast does not change. It is on for a newly opened table.",
    ),
    Switch("forecast.network", "Try a neural network too", False, "It takes a few seconds."),
    Texts(
        "forecast.covariates", "Covariates", (),
        "These are used by the log-power regressions and by the neural network.",
    ),
    Number(
        "forecast.lag", "Covariates' lag", 1,
        "Covariates are taken from this many years before the return. At 0, the hindcast uses a "
        "value that was not yet known, unless your table has already shifted it.",
        unit="years", high=10, whole=True, used=when("forecast.covariates"),
    ),
)  # fmt: skip


def runs_of(study: Scenario) -> Runs:
    reading = reading_of(study)
    if is_forecastr(reading.sheet):
        return runs_from_forecastr(reading)
    youngest = YOUNGEST_ADULT if study["ages.counted"] == "adults" else 0
    return runs_from(read_counts(study, Need.RUN), youngest, study["ages.distrusted"])


def forecast_of(study: Scenario, control: Control) -> Forecast:
    return forecast_run(runs_of(study), settings_of(study, "forecast", ForecastSettings), control)


def _track_record(forecast: Forecast, track: Track, breaks: Sequence[float]) -> Record:
    def scores(errors: Errors | None) -> Record | None:
        return errors._asdict() if errors else None

    point, spread = float(track.adults[-1]), track.spread
    ages = [(k, str(age)) for k, age in enumerate(forecast.runs.ages) if age != NO_AGE]
    actual, (held, tried) = forecast.actual_by_age(track), track.coverage
    return {
        "method": track.key,
        "by_age": {age: track.by_age[-1, k] for k, age in ages},
        "adults": point,
        "interval": spread.interval(point) if spread else None,
        "tier_chances": spread.tier_chances(point, breaks) if spread and breaks else None,
        "hindcast": {
            "year": list(range(forecast.year - len(actual), forecast.year)),
            "adults": track.adults[:-1],
            "by_age": {age: track.by_age[:-1, k] for k, age in ages},
            "errors": scores(track.errors),
            "errors_by_age": {
                age: scores(errors_of(track.by_age[:-1, k], actual[:, k])) for k, age in ages
            },
            "coverage": held / tried if tried else None,
        },
    }


def _record(study: Scenario, forecast: Forecast) -> Record:
    breaks, wild = study["forecast.breaks"], wild_correlation(forecast.runs)
    return {
        "year": forecast.year,
        "methods": [_track_record(forecast, track, breaks) for track in forecast.tracks],
        "past_forecasts": forecast.past and _track_record(forecast, forecast.past, breaks),
        "wild_correlation": wild and wild[0],
    }


FORECAST = Question(
    id="forecast",
    title="Forecast",
    tab="Forecast",
    help="On the Table tab, give columns the roles of releases, your past forecasts or wild "
    "returns, and they are used here too.",
    help_page="data.md#forecast",
    settings=_SETTINGS,
    panels=[panel_of("Forecast", _SETTINGS)],
    available=has_run,
    needs=lambda _: Need.RUN,
    compute=forecast_of,
    views=forecast_views,
    methods=lambda study: (
        "The run was forecast by several methods, age by age where it has ages. They were ranked "
        "by the root mean squared error of hindcasts that used earlier years alone. The 80% "
        "interval is from the chosen method's hindcast errors on a log scale, with Student's t."
        + " It is centered by the recent errors."
        * study["forecast.center_interval"]
    ),
    references=[PETERMAN_1982, PFMC_2011],
    uses_recruits=False,
    command="forecast",
    purpose="forecast next year's run from a table",
    record=_record,
    notices=lambda study, found: [
        runs_view(found.runs).text,
        *sheets_in_words(study),
        *found.runs.notices,
        *found.notices,
    ],
)
