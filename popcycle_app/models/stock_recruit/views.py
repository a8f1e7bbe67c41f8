"""The stock-recruit model's plots and tables."""

import math

import numpy as np

from popcycle_app.common.colors import RECRUITS
from popcycle_app.common.views import (
    Array,
    Chart,
    Column,
    Table,
    Trace,
    View,
    lines_view,
    with_interval,
)
from popcycle_app.models import curves
from popcycle_app.models.model import ModelViews
from popcycle_app.models.results import Result, Spread
from popcycle_app.models.shared_views import replacement_view, spawners_view, threshold_marks
from popcycle_app.models.stock_recruit import rules
from popcycle_app.models.stock_recruit.inputs import capacity_of, unfished_spawners
from popcycle_app.scenario.inputs import Values

TIERS_TITLE = "Harvest rule"


def rule_chart(v: Values) -> Chart:
    """The rule's rate against abundance, as far as the highest rate allows."""
    most = v["harvest.max_rate_pct"]
    if v["harvest.rule"] == "matrix":
        breaks = v["harvest.seeding_breaks_pct"]
        edges = np.repeat([0, *breaks, max(100, 1.25 * breaks[-1])], 2)[1:-1]
        names = rules.classes(v["harvest.residual_breaks"])
        rates = np.minimum(v["harvest.matrix_rates_pct"], most).T
        traces = [
            Trace(f"Residual {name}", edges, np.repeat(column, 2), color=i)
            for i, (name, column) in enumerate(zip(names, rates, strict=True))
        ]
        return Chart("Parent spawners (% of equilibrium)", "Harvest rate (%)", traces)
    breaks, tiers = rules.tiers_of(v)
    ends = [
        0,
        *breaks,
        max(1.3 * breaks[-1], 1) if breaks else 2 * v["recruitment.equilibrium"] + 1,
    ]
    x, y = [], []
    for start, end, tier in zip(ends, ends[1:], tiers, strict=False):
        forecast = np.linspace(start, end, 12 if tier.inverse else 2)
        x.append(forecast)
        y.append(tier.level + tier.slope * forecast + tier.inverse / np.maximum(forecast, 1e-100))
    rule = Trace("Target rate", np.concatenate(x), np.minimum(100 * np.concatenate(y), most))
    label = f"Forecast {v['harvest.index']} run" if rules.FORECASTS(v) else "Run"
    return Chart(label, "Harvest rate (%)", [rule])


def median_recruits(v: Values, spawners: Array) -> Array:
    """The curve with its cap, depensation and failure, before any trend."""
    curve, a = v["recruitment.curve"], v["recruitment.productivity"]
    b = capacity_of(v)
    recruits = curves.recruits(curve, a, b, spawners) * (1 + v["recruitment.improvement_pct"] / 100)
    recruits = np.minimum(recruits, v["recruitment.max_recruits"] or math.inf)
    if threshold := v["recruitment.depensation_threshold"]:
        recruits *= 1 - np.exp(spawners * math.log(0.05) / (threshold - 1))
    return np.where(spawners < v["recruitment.failure_threshold"], 0.0, recruits)


def _tier_table(result: Result, spread: Spread | None) -> Table:
    names = result.model.tier_names(result.scenario.values)
    if spread is None or not result.is_random:
        return Table([Column("Tier", names)])
    shares, low, high = 100 * np.array(spread.tiers).T
    return Table([Column("Tier", names), *with_interval(Column("Years (%)", shares), low, high, 1)])


def views(result: Result) -> ModelViews:
    v, year, columns = result.scenario.values, result.years, result.columns
    spawners = spawners_view(result, "Wild fish", ["spawners", "wild_run"], threshold_marks(result))
    limited = v["recruitment.curve"] != "density_independent"
    top = (unfished_spawners(v) if limited else 0) or max(v["population.prior_spawners"])
    parents = np.linspace(0, float(f"{max(1.5 * top, 100):.2g}"), 101)
    curve = replacement_view(
        "Recruits vs spawners", parents, "Recruits before harvest",
        [Column("Median recruits", median_recruits(v, parents), color=RECRUITS)],
    )  # fmt: skip
    rule = View(TIERS_TITLE, rule_chart(v), _tier_table(result, result.spread))
    return ModelViews(
        summary=[spawners, curve],
        deterministic=[
            spawners,
            lines_view("Runs", year, "Fish", columns("wild_run", "hatchery_run", "forecast")),
            lines_view("Catch", year, "Fish caught", columns("wild_harvest", "hatchery_harvest")),
            lines_view("Harvest rate", year, "Harvest rate (%)", columns("harvest_rate_pct")),
            curve,
        ],
        stochastic=[rule],
    )
