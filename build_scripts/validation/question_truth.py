"""Trends, benchmarks and forecasts of simulated counts, set beside the truth."""

from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from build_scripts.validation.known_truth import TRUE_CURVES
from build_scripts.validation.page import markdown_table
from build_scripts.validation.simulated_stocks import Stock
from popcycle_app.common.views import Array
from popcycle_app.engine.summaries import Z95
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.fitting.benchmarks import fit_benchmarks
from popcycle_app.estimation.fitting.fit import fit_curve
from popcycle_app.estimation.fitting.productivity_change import SUPPORTED, changing_productivity
from popcycle_app.models.curves import CURVES
from popcycle_app.questions.opening import new_study
from popcycle_app.questions.study.broods import observations_of, reconstruct
from popcycle_app.questions.table.forecast import forecast_of
from popcycle_app.questions.table.status import trend_of
from popcycle_app.scenario.scenario import Scenario

TITLE, TABLES = "Status, benchmarks and forecasts whose truth is known", 300
_GROWTH, _MATURING = -0.02, {2: 0.06, 3: 0.37, 4: 0.49, 5: 0.08}


def table_of(columns: dict[str, Array]) -> Scenario:
    """From 1970. NaN is an empty cell."""
    rows = [
        [str(1970 + k), *("" if np.isnan(value) else f"{value:.8g}" for value in row)]
        for k, row in enumerate(zip(*columns.values(), strict=True))
    ]
    return new_study([["year", *columns], *rows], "Simulated").replace({"table.decimal": "point"})


def trend_coverage(years: int, process: float, counting: float, tables: int) -> float:
    rng, held = np.random.default_rng([1, years]), 0
    for _ in range(tables):
        level = np.log(5000) + rng.normal(_GROWTH, np.sqrt(process), years).cumsum()
        counts = np.exp(level + rng.normal(0, np.sqrt(counting), years))
        draws = trend_of(table_of({"spawners": counts}), by_year=False).growth_draws
        held += bool(np.quantile(draws, 0.025) <= _GROWTH <= np.quantile(draws, 0.975))
    return held / tables


def searched_benchmarks(stock: Stock, basis: str = "median") -> dict[str, float]:
    """By searching the curve itself, with none of the closed forms."""
    lift = np.exp(stock.variance / 2) if basis == "mean" else 1

    def surplus(spawners: float) -> float:
        return float(lift * stock.median_recruits(spawners) - spawners)

    settled = brentq(surplus, 1e-6, 100 * stock.b)
    smsy = minimize_scalar(lambda s: -surplus(s), bounds=(0, settled)).x
    return {
        "msy_spawners": smsy,
        "msy_rate_pct": 100 * surplus(smsy) / (surplus(smsy) + smsy),
        "generation_spawners": brentq(lambda s: surplus(s) + s - smsy, 0, smsy),
        "equilibrium": settled,
    }


def benchmark_coverage(stock: Stock, errors: str, tables: int, broods: int = 25) -> list[float]:
    """Of Smsy, Umsy, Sgen and the equilibrium."""
    rng, truth, held = np.random.default_rng([2, broods]), searched_benchmarks(stock), []
    for _ in range(tables):
        study = stock.table(broods, rng).replace({"fit.errors": errors})
        fit = fit_curve(stock.curve, observations_of(study, reconstruct(study)))
        found = fit_benchmarks(fit)["median"].found
        ends = [(*found[key].interval, true) for key, true in truth.items()]
        held.append([(low or 0) <= true <= (high or 0) for low, high, true in ends])
    return [float(share) for share in np.mean(held, axis=0)]


class Change(NamedTuple):
    found: float
    covers: float  # the last brood's productivity


def change_scores(broods: int, step: float, rho: float, tables: int) -> Change:
    """ln a takes steps of this variance. The noise has a variance of 0.25."""
    rng, scores = np.random.default_rng([3, broods]), []
    for _ in range(tables):
        log_a, noise = 1.2 + rng.normal(0, np.sqrt(step), broods).cumsum(), [rng.normal(0, 0.5)]
        while len(noise) < broods:
            noise.append(rho * noise[-1] + rng.normal(0, 0.5 * np.sqrt(1 - rho * rho)))
        spawners = rng.lognormal(np.log(600), 0.6, broods)
        recruits = spawners * np.exp(log_a - spawners / 800 + np.array(noise))
        study = table_of({"spawners": spawners, "recruits": recruits})
        found = changing_productivity(observations_of(study, reconstruct(study)))
        miss = abs(found.log_productivity[-1] - log_a[-1]) / found.standard_error[-1]
        scores.append((found.likelihood_ratio > SUPPORTED, miss <= Z95))
    return Change(*np.mean(scores, axis=0).tolist())


def simulated_run(years: int, rng: np.random.Generator) -> dict[str, Array]:
    """Brood strength has a variance and an autocorrelation of 0.5. Each age has its own error."""
    strength = [rng.normal(0, np.sqrt(0.5))]
    while len(strength) < years + 5:
        strength.append(0.5 * strength[-1] + rng.normal(0, np.sqrt(0.5 * 0.75)))
    broods = 50_000 * np.exp(strength)
    return {
        f"run_age_{age}": share * broods[5 - age :][:years] * rng.lognormal(0, 0.35, years)
        for age, share in _MATURING.items()
    }


def forecast_coverage(years: int, tables: int, *, ages: bool = True) -> list[float]:
    """Of the year after the table: by the method ranked best, and by the blend."""
    rng, held = np.random.default_rng([4, years]), []
    for _ in range(tables):
        run = simulated_run(years + 1, rng)
        adults = np.sum(list(run.values())[1:], axis=0)
        known = {name: fish[:-1] for name, fish in (run if ages else {"run": adults}).items()}
        tracks = forecast_of(table_of(known), Control()).tracks
        chosen = tracks[0], next(track for track in tracks if track.key == "blend")
        ends = [t.spread.interval(t.adults[-1]) if t.spread else (0, 0) for t in chosen]
        held.append([low <= adults[-1] <= high for low, high in ends])
    return [float(share) for share in np.mean(held, axis=0)]


def _cells(shares: Sequence[float], aim: int = 0) -> list[str]:
    return [f"**{n}**" if (n := round(100 * share)) < aim else str(n) for share in shares]


def section_text() -> str:
    with ProcessPoolExecutor() as pool:
        forecasts = {
            (years, ages): pool.submit(forecast_coverage, years, TABLES, ages=ages)
            for ages in (True, False)
            for years in (12, 25, 40)
        }
        trends = {
            (q, r): [pool.submit(trend_coverage, n, q, r, TABLES) for n in (10, 20, 40)]
            for q, r in ((0.01, 0.3), (0.05, 0.15), (0.2, 0.02))
        }
        marks = {
            (curve, rho, errors): pool.submit(
                benchmark_coverage, Stock(curve, *ab, rho), errors, TABLES
            )
            for curve, ab in TRUE_CURVES.items()
            for rho, errors in ((0, "independent"), (0.75, "independent"), (0.75, "ar1"))
        }
        changes = {
            (step, rho): [pool.submit(change_scores, n, step, rho, TABLES) for n in (20, 40)]
            for step, rho in ((0, 0), (0, 0.5), (0.02, 0), (0.1, 0))
        }
    trend_table = markdown_table(
        ("Process variance", "Counting variance", "10 years", "20 years", "40 years"),
        [
            [*map(str, variances), *_cells([job.result() for job in jobs], 92)]
            for variances, jobs in trends.items()
        ],
    )
    benchmark_table = markdown_table(
        ("True curve", "Autocorrelation", "Errors fitted", "Smsy", "Umsy", "Sgen", "Equilibrium"),
        [
            [CURVES[curve], str(rho), errors.replace("ar1", "AR(1)"), *_cells(job.result(), 92)]
            for (curve, rho, errors), job in marks.items()
        ],
    )
    change_table = markdown_table(
        ("Variance of a step", "Autocorrelation of the noise", "Found, 20 broods", "Found, 40",
         "Covers, 20", "Covers, 40"),
        [
            [*map(str, case), *_cells([job.result().found for job in jobs]),
             *_cells([job.result().covers for job in jobs], 92)]
            for case, jobs in changes.items()
        ],
    )  # fmt: skip
    forecast_table = markdown_table(
        ("Table", "Years", "Best in hindcasts", "Blend"),
        [
            ["Ages 2 to 5" if ages else "No ages", str(years), *_cells(job.result(), 75)]
            for (years, ages), job in forecasts.items()
        ],
    )
    return f"""## {TITLE}

Each figure is a percentage of {TABLES} tables from a separately written simulation, with a
margin of error of
3 to 6 points. A bold one misses its aim: 92 for a 95% interval, and 75 for an 80% one.

**Trend.** The 95% interval holds the true growth of {_GROWTH} a year. The counts are a random walk
seen through counting error.

{trend_table}
**Benchmarks.** The 95% interval holds the true value, without bias correction. The stocks are
those of the section above, with 25 broods, and the true curve is fitted.

{benchmark_table}
**Changing productivity.** ln a takes a random walk, under noise with a variance of 0.25. "Found" is
a persistent change reported, which is false where the step is 0. "Covers" is the 95% band holding
the last brood's true productivity; the band takes the fitted variances as known.

{change_table}
**Forecast.** The 80% interval holds the adults of the year after the table. Brood strength has a
variance of 0.5 and an autocorrelation of 0.5, and each age's return has its own error of 35%. The
best method's interval allows for the part that chance played in ranking it first:
it uses, for each year, the error
of the method that did best in the other years.

{forecast_table}"""
