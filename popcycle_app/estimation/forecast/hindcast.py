"""Every method's forecast, ranked by how it would have done with what was known at the time."""

from dataclasses import dataclass, replace

import numpy as np

from popcycle_app.common.errors import InputError, Setting, quoted
from popcycle_app.common.views import Array
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.forecast.errors import (
    FEWEST_ERRORS,
    Errors,
    Spread,
    coverage,
    errors_of,
    spread_of,
)
from popcycle_app.estimation.forecast.methods import METHODS, ForecastSettings, Needs, by_age
from popcycle_app.estimation.forecast.network import FEWEST_YEARS, network_forecast
from popcycle_app.tables.counts.runs import NO_AGE, Runs, in_years

NAMES = {key: method.name for key, method in METHODS.items()}
NAMES |= {"network": "Neural network", "blend": "Weighted ensemble", "past": "Your own forecasts"}
_FEWEST_COUNTS, _MOST_HINDCASTS, _NEARLY_ALL = 8, 60, 0.95


@dataclass(frozen=True)
class Track:
    """One method's forecasts for each hindcast year, and then for the year to come."""

    key: str
    by_age: Array  # [year, age]; NaN where it gives only a total
    adults: Array
    actual: Array  # in the hindcast years
    leave_one_out_forecasts: Array | None = None  # the best method's: see `_ranked`
    centered: bool = False  # its interval, by its recent errors

    @property
    def errors(self) -> Errors | None:
        return errors_of(self.adults[:-1], self.actual)

    @property
    def spread(self) -> Spread | None:
        tried = [
            self.adults[:-1],
            *([] if self.leave_one_out_forecasts is None else [self.leave_one_out_forecasts]),
        ]
        spreads = (spread_of(each, self.actual, centered=self.centered) for each in tried)
        return max(filter(None, spreads), default=None)

    @property
    def coverage(self) -> tuple[int, int]:
        return coverage(self.adults[:-1], self.actual, centered=self.centered)


@dataclass(frozen=True)
class Forecast:
    runs: Runs
    years: Array  # those of the hindcast, and then the year to come
    tracks: list[Track]  # the best first
    chosen: Track
    past: Track | None  # the user's own, over all the table's years
    notices: list[str]

    @property
    def year(self) -> int:
        return int(self.years[-1])

    def actual_by_age(self, track: Track) -> Array:
        return self.runs.fish[len(self.runs.years) - len(track.actual) :]


def _offered(runs: Runs, notices: list[str]) -> list[str]:
    lacking = set()
    if len(runs.ages) < 2:
        lacking.add(Needs.SIBLINGS)
        notices.append("The table has no ages, so sibling methods are not offered.")
    if not runs.releases or runs.ages == [NO_AGE]:
        lacking.add(Needs.RELEASES)
        notices.append("The return rate needs ages and each brood's releases.")
    return [
        key
        for key, method in METHODS.items()
        if method.needs not in lacking and not (method.pooled and len(runs.ages) < 3)
    ]


def _track(
    key: str, runs: Runs, places: range, settings: ForecastSettings
) -> tuple[Track, Track, dict[int, str]]:
    """As it is shown; as it is blended; and why a mean stands in for some ages in the year to come.

    A year in which no age could be fitted is left out of the blend.
    """
    found = [by_age(key, runs.before(place), settings) for place in places]
    fish, fitted = np.array([each for each, _ in found]), len(runs.ages)
    fitted -= METHODS[key].needs == Needs.SIBLINGS
    track = Track(key, fish, fish[:, runs.is_adult].sum(axis=1), runs.adults[places.start :])
    own = np.where([len(causes) < fitted for _, causes in found], track.adults, np.nan)
    return track, replace(track, adults=own), found[-1][1]


def _network(runs: Runs, places: range, settings: ForecastSettings, control: Control) -> Track:
    adults = []
    for done, place in enumerate(places):
        control.check()
        control.report(done / len(places))
        adults.append(network_forecast(runs.before(place), settings))
    by_age = np.full((len(places), len(runs.ages)), np.nan)
    return Track("network", by_age, np.array(adults), runs.adults[places.start :])


def _tracks(
    runs: Runs, places: range, settings: ForecastSettings, control: Control, notices: list[str]
) -> list[Track]:
    """The blend takes in methods that cannot be used now, or its past would depend on today."""
    tracks, blended, unusable = [], [], dict[str, list[str]]()
    for key in _offered(runs, notices):
        control.check()
        track, own, causes = _track(key, runs, places, settings)
        blended.append(own)
        if np.isnan(own.adults[-1]):
            unusable.setdefault(causes[min(causes)], []).append(NAMES[key].lower())
            continue
        tracks.append(track)
        notices += [
            f"{NAMES[key]} takes the five-year mean for age {age}, because {cause}."
            for age, cause in causes.items()
        ]
    notices += [
        f"Because {cause}, the following cannot be used: {', '.join(names)}."
        for cause, names in unusable.items()
    ]
    if settings.network:
        blended.append(network := _network(runs, places, settings, control))
        made = np.isfinite(network.adults)
        if made[-1] and made.sum() > max(FEWEST_ERRORS, len(places) / 2):
            tracks.append(network)
        else:
            notices.append(
                f"The network needs {FEWEST_YEARS + 4} complete years before its hindcasts, and "
                "the last four, with their covariates."
            )
    return [*tracks, _blend(blended)]


def _blend(tracks: list[Track]) -> Track:
    """Each year's weights are 1 / the mean squared error of the years before."""
    adults, actual = np.array([track.adults for track in tracks]), tracks[0].actual
    squares = (adults[:, :-1] - actual) ** 2
    counts, sums = (
        np.pad(x.cumsum(axis=1), ((0, 0), (1, 0)))
        for x in (np.isfinite(squares), np.nan_to_num(squares))
    )
    tried = counts >= FEWEST_ERRORS
    weights = np.where(tried.any(axis=0), tried * counts / (sums + 1e-100), 1.0) * np.isfinite(
        adults
    )
    weights /= np.maximum(weights.sum(axis=0), 1e-300)
    total = np.where(weights.any(axis=0), np.nansum(weights * adults, axis=0), np.nan)
    ages = np.nansum(weights[:, :, None] * np.array([track.by_age for track in tracks]), axis=0)
    aged = np.nansum(weights * [t.adults * (t.key != "network") for t in tracks], axis=0)
    return Track("blend", ages * (total / np.maximum(aged, 1e-100))[:, None], total, actual)


def _ranked(tracks: list[Track]) -> list[Track]:
    """By squared error, over the years that all can be scored on.

    The best is partly best by chance, so its own errors would give too narrow an interval. It also
    gets, for each year, the hindcast of the method that did best in the other years.
    """
    hindcasts = np.array([track.adults[:-1] for track in tracks])
    squares = (hindcasts - tracks[0].actual) ** 2
    squares[:, np.isnan(squares).any(axis=0)] = 0
    picks = (squares.sum(axis=1, keepdims=True) - squares).argmin(axis=0)
    best, *rest = (tracks[k] for k in squares.sum(axis=1).argsort(kind="stable"))
    return [replace(best, leave_one_out_forecasts=hindcasts[picks, np.arange(len(picks))]), *rest]


def _past(runs: Runs) -> Track | None:
    if not runs.past:
        return None
    years = np.append(runs.years, runs.years[-1] + 1)
    ages = np.column_stack([in_years(runs.past.get(age, {}), years) for age in runs.ages])
    given = [
        adult and age in runs.past for age, adult in zip(runs.ages, runs.is_adult, strict=True)
    ]
    adults = in_years(runs.past.get(NO_AGE, {}), years)
    covered = np.nansum(runs.fish[:, given]) / np.nansum(runs.fish[:, runs.is_adult])
    if NO_AGE not in runs.past and covered >= _NEARLY_ALL:  # a rare age is often not forecast
        adults = ages[:, given].sum(axis=1)
    return Track("past", ages, adults, runs.adults)


def _why_not(runs: Runs, settings: ForecastSettings, notices: list[str]) -> InputError:
    key = "forecast.method"
    if settings.method == "network" and not settings.network:
        reason = "needs \u201cTry a neural network too\u201d"
        return InputError(reason, key, advice=[Setting("forecast.network", True)])
    if settings.method.startswith("pooled") and len(runs.ages) < 3:
        return InputError("needs a table with three ages or more", key)
    return InputError(f"cannot be used with this table. {' '.join(notices)}", key)


def forecast_run(runs: Runs, settings: ForecastSettings, control: Control) -> Forecast:
    if unknown := [name for name in settings.covariates if name not in runs.covariates]:
        raise InputError(
            f"include {quoted(unknown[0])}, which does not have the role of a covariate",
            "forecast.covariates",
        )
    if (counted := int((runs.adults > 0).sum())) < _FEWEST_COUNTS:
        raise InputError(
            f"a forecast needs {_FEWEST_COUNTS} years with fish and a count at every adult age, "
            f"and this table has {counted}"
        )
    count = len(runs.years)
    first = settings.first_years or max(min(count // 2, 20), count - _MOST_HINDCASTS)
    if (runs.adults[first:] > 0).sum() < FEWEST_ERRORS:
        raise InputError(
            f"must leave {FEWEST_ERRORS} later years with fish to hindcast, but {first:,} of the "
            f"table's {count} years leaves {(runs.adults[first:] > 0).sum()}",
            "forecast.first_years",
        )
    places, notices = range(first, count + 1), list[str]()
    if runs.every_second_year:
        notices.append("The table has fish only every second year, so the others are passed over.")
    elif (gaps := np.isnan(runs.adults)).any():
        listed = ", ".join(f"{year:.0f}" for year in runs.years[gaps][:12])
        notices.append(
            f"Counts or their ages are missing in {listed}, so those years are not scored."
        )
    notices += [
        f"No fish of age {age} came in {runs.years[-1]:.0f}, so the ratio and sibling methods "
        f"expect none of age {older}."
        for age, older, fish in zip(runs.ages, runs.ages[1:], runs.fish[-1], strict=False)
        if fish == 0 and older == age + 1
    ]
    tracks = _ranked(_tracks(runs, places, settings, control, notices))
    tracks = [replace(track, centered=settings.center_interval) for track in tracks]
    if not (chosen := [t for t in tracks if settings.method in ("best", t.key)]):
        raise _why_not(runs, settings, notices)
    years = runs.years[0] + np.array(places)
    return Forecast(runs, years, tracks, chosen[0], _past(runs), notices)


def measured_error(forecast: Forecast) -> tuple[Array, str]:
    """Forecast / actual, from the forecasts that were really made if the table has them."""
    track = forecast.past if forecast.past and forecast.past.errors else forecast.chosen
    known = np.isfinite(track.adults[:-1]) & (track.actual > 0)
    return track.adults[:-1][known] / track.actual[known], NAMES[track.key]


def wild_correlation(runs: Runs) -> tuple[float, int] | None:
    """Of the whole run with the wild returns, and the number of years."""
    run, wild = runs.fish.sum(axis=1), in_years(runs.wild, runs.years)
    known = np.isfinite(run + wild)
    if known.sum() < 4 or not np.ptp(run[known]) * np.ptp(wild[known]):
        return None
    return float(np.corrcoef(run[known], wild[known])[0, 1]), int(known.sum())
