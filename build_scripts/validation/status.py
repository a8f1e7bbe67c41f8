"""Trends, benchmarks and changing productivity, beside fits made with other programs."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path

from build_scripts.validation.figures import Figure, Section
from build_scripts.validation.forecasts import rows_of
from popcycle_app.estimation.fitting.benchmarks import Benchmarks, fit_benchmarks
from popcycle_app.estimation.fitting.fit import fit_curve
from popcycle_app.estimation.fitting.productivity_change import (
    ProductivityChange,
    changing_productivity,
)
from popcycle_app.estimation.trend.state_space import Trend
from popcycle_app.questions.opening import open_study
from popcycle_app.questions.study.broods import observations_of, reconstruct, without_covariates
from popcycle_app.questions.table.status import trend_of
from popcycle_app.scenario.scenario import Scenario

PEER_TITLE = "Status and benchmarks: other programs"
SYMBOLS = {
    "Smsy": "msy_spawners", "Umsy": "msy_rate_pct", "Sgen": "generation_spawners",
    "Smax": "most_recruits_spawners", "Seq": "equilibrium",
}  # fmt: skip
_NO_RISK = 1e-100  # below this, the last digits of the inputs decide a risk's own


@cache
def _table(folder: Path, name: str) -> Scenario:
    return open_study(folder / "tables" / f"{name}.csv")


@cache
def peer_trend(folder: Path, name: str, years: int) -> Trend:
    return trend_of(_table(folder, name).replace({"trend.years": years}), by_year=False)


@cache
def peer_benchmarks(folder: Path, name: str, curve: str, errors: str) -> dict[str, Benchmarks]:
    curve, *covariates = curve.split("+")
    study = _table(folder, name).replace({"fit.errors": errors, "fit.covariates": covariates})
    return fit_benchmarks(fit_curve(curve, observations_of(study, reconstruct(study))))


@cache
def _changing(folder: Path, name: str) -> ProductivityChange:
    return changing_productivity(
        without_covariates(study := _table(folder, name), reconstruct(study))
    )


def _figure(name: str, reference: str, ours: float | None) -> Figure:
    return Figure(name, float(reference) if reference else None, ours, 0.001, relative=True)


def trend_figures(folder: Path) -> Iterator[Figure]:
    for row in rows_of(folder / "count_pva.csv"):
        name, trend = f"{row['table']}, {row['method']}", peer_trend(folder, row["table"], 100)
        for key, ours in zip(
            ("mu", "process_variance", "start"), getattr(trend, row["method"]), strict=False
        ):
            yield _figure(f"{name}, {key}", row[key], ours)
        if row["method"] == "state_space":
            yield _figure(f"{name}, noise", row["observation_variance"], trend.observation_variance)
        for years in (20, 100):
            risk = getattr(peer_trend(folder, row["table"], years), row["method"]).risk
            figure = _figure(f"{name}, risk by {years}", row[f"risk_{years}_below_50"], risk)
            # With no process variance the reference gives no risk, and ours is the limit.
            if float(row["process_variance"]) and not 0 < (figure.printed or 0) < _NO_RISK:
                yield figure


def benchmark_figures(folder: Path) -> Iterator[Figure]:
    for row in rows_of(folder / "benchmarks.csv"):
        case = row["table"], row["curve"], row["errors"]
        found = peer_benchmarks(folder, *case)[row["basis"]].found
        for symbol, key in SYMBOLS.items():
            ours = found[key].value
            ours = ours and ours / (100 if symbol == "Umsy" else 1)
            yield _figure(", ".join([*case, row["basis"], symbol]), row[symbol], ours)


def walk_figures(folder: Path) -> Iterator[Figure]:
    for row in rows_of(folder / "random_walk.csv"):
        found = _changing(folder, row["table"])
        yield _figure(f"{row['table']}, beta", row["beta"], found.density_dependence)
        for key in ("walk_variance", "noise_variance", "likelihood_ratio"):
            yield _figure(f"{row['table']}, {key}", row[key], getattr(found, key))
    for row in rows_of(folder / "random_walk_years.csv"):
        found, name = _changing(folder, row["table"]), f"{row['table']}, {row['year']}"
        place = found.years.tolist().index(int(row["year"]))
        yield _figure(f"{name}, ln a", row["log_a"], found.log_productivity[place])
        yield _figure(f"{name}, SE", row["se"], found.standard_error[place])


def _grizzlies(folder: Path) -> Iterator[Figure]:
    (row,) = rows_of(folder / "grizzly_dennis.csv")
    settings = {"trend.threshold": float(row["threshold"]), "trend.years": 100}
    found = trend_of(open_study(folder / "grizzly_counts.csv").replace(settings)).dennis
    for name, key, ours in (
        ("growth", "mu", found.growth),
        ("process variance", "process_variance", found.process_variance),
        ("risk in 100 years", "risk_100", found.risk or 0),
    ):
        figure = _figure(f"Grizzly bears, {name} (%)", row[key], 100 * ours)
        yield replace(figure, printed=100 * float(row[key]))


def peer_sections(folder: Path) -> list[Section]:
    figures = list(_grizzlies(folder))
    for name, compared in (
        ("Trends", trend_figures),
        ("Benchmarks", benchmark_figures),
        ("Changing productivity", walk_figures),
    ):
        agree = [figure.holds for figure in compared(folder)]
        figures.append(Figure(f"{name}, figures within 0.1%", len(agree), sum(agree), 0))
    method = (
        "The grizzly counts are the example of the R package popbio, by Dennis's method. The rest "
        "are up to 13 salmon tables: state-space trends and changing productivity from "
        "statsmodels' Kalman filter, and running sums and benchmarks from a separately written "
        "calculation. Two kinds of risk are left out: those under 1e-100, and those of a fit with "
        "no process variance, where the reference gives none. The tests also hold the intervals, "
        "yield profiles and mean risks to within 0.02 in probability of that calculation's."
    )
    return [Section(PEER_TITLE, method, figures)]
