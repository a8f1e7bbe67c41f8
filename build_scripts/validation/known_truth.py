"""Simulated tables are analyzed as a user's would be, and the answers set beside the truth."""

from concurrent.futures import ProcessPoolExecutor
from itertools import product
from typing import NamedTuple

import numpy as np

from build_scripts.validation.page import markdown_table
from build_scripts.validation.published_periods import published_tests
from build_scripts.validation.simulated_stocks import Stock
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.fitting.fit import Fit, fit_curve, lowest_aic
from popcycle_app.estimation.fitting.periods import AVERAGED, change_between
from popcycle_app.estimation.scenarios.stock_recruit import stock_recruit_from
from popcycle_app.models.curves import CURVES
from popcycle_app.models.solve import evaluate
from popcycle_app.models.stock_recruit.model import STOCK_RECRUIT
from popcycle_app.questions.study.broods import fit_study, observations_of, reconstruct
from popcycle_app.questions.study.scenarios import scenario_settings, stock_recruit_setup
from popcycle_app.scenario.scenario import Scenario

TITLE, TABLES = "Stocks whose truth is known", 300
TRUE_CURVES = {"ricker": (3.2, 800), "beverton_holt": (4.0, 1500), "hockey_stick": (3.2, 1000)}
_SERIES = ((12, 0), (25, 0), (25, 6), (50, 0))  # broods, and years missing among them
_RISK = STOCK_RECRUIT.statistic("quasi_extinction_risk")
SAFE, AT_RISK = 0.05, 0.25


class Scores(NamedTuple):
    """Shares of tables."""

    covers_a: float
    covers_b: float
    default_covers: float  # the independent fit, a and b together
    called_safe: float
    called_safe_by_one_curve: float
    called_at_risk: float
    called_at_risk_by_one_curve: float
    called_at_risk_at_half: float
    change_found: float
    change_found_as_published: float


def risk_at(scenario: Scenario, rate: float, iterations: int = 1000) -> float:
    run = scenario.replace({"harvest.rate_pct": rate, "setup.iterations": iterations})
    return evaluate(run, [_RISK], Control(threads=1))[0][_RISK.key].value or 0.0


def true_scenario(stock: Stock) -> Scenario:
    limits = ("max_spawners", "max_recruits", "depensation_threshold", "failure_threshold")
    return STOCK_RECRUIT.schema.new({
        "recruitment.curve": stock.curve, "recruitment.productivity": stock.a,
        "recruitment.capacity": stock.b, "variation.variance": stock.variance,
        "variation.autocorrelation": stock.rho, "population.prior_spawners": [500] * 6,
        **{f"recruitment.{key}": 0 for key in limits},
    })  # fmt: skip


def telling_rates(stock: Stock) -> tuple[int, int]:
    """The lowest harvest rate with a true risk over 25%, and the highest with one under 5%."""
    truth = true_scenario(stock)
    risks = [risk_at(truth, rate, 4000) for rate in range(81)]
    risky = next(rate for rate, risk in enumerate(risks) if risk > AT_RISK)
    return risky, max(rate for rate, risk in enumerate(risks) if risk < SAFE)


def _covers(fit: Fit, stock: Stock) -> list[bool]:
    intervals = (fit.intervals["productivity"], fit.intervals["capacity"])
    return [
        (low or 0) <= true <= (high or np.inf)
        for (low, high), true in zip(intervals, (stock.a, stock.b), strict=True)
    ]


def _score(stock: Stock, study: Scenario, risky: float, safe: float) -> Scores:
    broods, fits = fit_study(study)
    correlated = observations_of(study.replace({"fit.errors": "ar1"}), reconstruct(study))
    default = next(fit for fit in fits if fit.curve == stock.curve)
    created = stock_recruit_setup(study).scenario
    one_curve = stock_recruit_from(scenario_settings(study), broods, lowest_aic(fits)).scenario
    middle = int(correlated.years[len(correlated.years) // 2])
    published = published_tests(default.data, middle).values()
    covers_a, covers_b = _covers(fit_curve(stock.curve, correlated), stock)
    return Scores(
        covers_a=covers_a,
        covers_b=covers_b,
        default_covers=float(np.mean(_covers(default, stock))),
        called_safe=risk_at(created, risky) < SAFE,
        called_safe_by_one_curve=risk_at(one_curve, risky) < SAFE,
        called_at_risk=risk_at(created, safe) > AT_RISK,
        called_at_risk_by_one_curve=risk_at(one_curve, safe) > AT_RISK,
        called_at_risk_at_half=risk_at(created, safe / 2) > AT_RISK,
        change_found=change_between(default.data, middle)[AVERAGED][1].either < 0.05,
        change_found_as_published=any((terms[2].p or 0) < 0.05 for terms in published),
    )


def scores_of(stock: Stock, broods: int, gaps: int, tables: int) -> Scores:
    rng, rates = np.random.default_rng([broods, gaps]), telling_rates(stock)
    found = [_score(stock, stock.table(broods, rng, gaps), *rates) for _ in range(tables)]
    return Scores(*np.mean(found, axis=0).tolist())


def _percent(share: float, missed: bool = False) -> str:
    return f"**{100 * share:.0f}**" if missed else f"{100 * share:.0f}"


def _cells(found: Scores) -> list[str]:
    return [
        *(_percent(share, round(100 * share) < 92) for share in found[:2]),
        _percent(found.default_covers),
        _percent(found.called_safe, round(100 * found.called_safe) > 15),
        *map(_percent, found[4:]),
    ]


def section_text() -> str:
    stocks = [Stock(curve, *ab, rho) for curve, ab in TRUE_CURVES.items() for rho in (0, 0.75)]
    cases = [(stock, *series, TABLES) for stock, series in product(stocks, _SERIES)]
    with ProcessPoolExecutor() as pool:
        found = list(pool.map(scores_of, *zip(*cases, strict=True)))
    rows = [
        [
            CURVES[stock.curve],
            f"{stock.rho:g}",
            f"{broods}{', gaps' if gaps else ''}",
            *_cells(scores),
        ]
        for (stock, broods, gaps, _), scores in zip(cases, found, strict=True)
    ]
    rows.append(["All", "", "", *_cells(Scores(*np.mean(found, axis=0)))])
    header = (
        "True curve", "Autocorrelation", "Broods", "AR(1) covers a", "AR(1) covers b",
        "Default fit covers", "Called safe", "The same, by one curve", "Called at risk",
        "The same, by one curve", "At half the rate", "False change", "The same, as published",
    )  # fmt: skip
    truths = "; ".join(f"{CURVES[c]} a = {a:g}, b = {b:,}" for c, (a, b) in TRUE_CURVES.items())
    return f"""## {TITLE}

Each row is {TABLES} brood tables from a separately written simulation, with a variance of 0.5 and
a harvest rate between 20 and 70% each year. The truths are {truths}. Gaps are six missing years.
Figures are percentages of tables, with a margin of error of 3 to 6 points. A bold one
misses its aim.

- **Covers**: the 95% interval of the true curve's fit holds the truth. The aim is 92 or more.
- **Called safe**: at the lowest harvest rate whose true risk is over 25%, a scenario created with
  the default settings puts it under 5%. The aim is 15 or less. One curve is that of lowest AIC.
- **Called at risk**: at the highest rate whose true risk is under 5%, it puts it over 25%. This is
  the price of carrying uncertainty. Averaging also allows that productivity may drift, which in
  these stocks it does not, so it raises more false alarms than one curve.
- **False change**: Two periods finds a change at P < 0.05, where there is none. The published test
  is counted when either of its curves has a significant interaction.

{markdown_table(header, rows)}"""
