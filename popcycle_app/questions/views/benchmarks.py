"""Benchmarks beside the river's own spawners: their table, yield profiles and Kobe plot."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from popcycle_app.common.numbers import rounded
from popcycle_app.common.views import (
    INK,
    YEAR,
    Array,
    Chart,
    Column,
    Flags,
    Mark,
    Table,
    Trace,
    View,
    lines_view,
    with_cautions,
)
from popcycle_app.estimation.fitting.benchmarks import (
    BASES,
    NAMES,
    Benchmarks,
    benchmarks_of,
    profiles_of,
    reliability,
)
from popcycle_app.estimation.fitting.cautions import fit_cautions
from popcycle_app.estimation.fitting.fit import Fit, chosen_fit
from popcycle_app.estimation.reconstruction.broods import Broods
from popcycle_app.estimation.scenarios.shared import LEAST_HATCHERY_PCT
from popcycle_app.estimation.trend.state_space import geometric_mean
from popcycle_app.models.curves import CURVES
from popcycle_app.questions.study.cautions import table_cautions
from popcycle_app.questions.study.state_space import offer_of_state_space
from popcycle_app.questions.views.benchmark_cautions import benchmark_cautions
from popcycle_app.questions.views.fits import fit_views, fitted_span
from popcycle_app.scenario.scenario import Scenario

UPPER_SHARE, _DOUBTFUL_SURPLUS = 0.8, 0.25
_PROFILES = {
    "optimal_yield": (
        "Yield profile",
        "Each line gives the chance that an escapement sustains at least the share of MSY in the "
        "legend.",
    ),
    "overfishing": (
        "Overfishing profile",
        "Each line gives the chance that an escapement is too low to sustain the share of MSY in "
        "the legend.",
    ),
    "optimal_recruitment": (
        "Recruitment profile",
        "Each line gives the chance that an escapement produces the share of maximum recruitment "
        "in the legend.",
    ),
}


class Standing(NamedTuple):
    recent: float | None
    lower: float | None
    upper: float | None
    no_surplus: float  # its chance

    @property
    def why_none(self) -> str:
        """A stock that barely replaces itself has tiny benchmarks, which any count would pass."""
        if self.lower is None or self.upper is None:
            return ""
        if self.no_surplus > _DOUBTFUL_SURPLUS:
            return "the stock may have no surplus"
        return "Sgen is not below 80% of Smsy" if self.lower >= self.upper else ""

    @property
    def in_words(self) -> str:
        if self.recent is None or self.lower is None or self.upper is None:
            return ""
        if self.recent < self.lower:
            return "below Sgen"
        if self.why_none:
            return ""
        return "between Sgen and 80% of Smsy" if self.recent < self.upper else "above 80% of Smsy"


def _last_generation(broods: Broods) -> Flags:
    counted = np.isfinite(broods.spawners) & ~broods.counts.flagged
    return counted & (broods.years > broods.years[counted][-1] - broods.generation)


def standing_of(broods: Broods, marks: Benchmarks) -> Standing:
    recent = geometric_mean(broods.spawners[_last_generation(broods)])
    smsy = marks.found["msy_spawners"].value
    sgen, no_surplus = marks.found["generation_spawners"].value, marks.no_surplus
    return Standing(recent, sgen, smsy and UPPER_SHARE * smsy, no_surplus)


def _hatchery_part(broods: Broods) -> str:
    shares = broods.counts.natural_share()[_last_generation(broods)]
    hatchery = 100 * (1 - np.nanmean(shares)) if np.isfinite(shares).any() else 0
    if hatchery < LEAST_HATCHERY_PCT:
        return ""
    return f" About {hatchery:.0f}% of them were hatchery fish."


def benchmark_table(marks: Benchmarks) -> Table:
    rows = [
        (NAMES[key], each.value, *each.interval)
        for key, each in marks.found.items()
        if each.value is not None or each.interval[0] is not None
    ]
    estimate = "Median" if marks.are_medians else "Best fit"
    return Table.from_rows(("Benchmark", estimate, "95% low", "95% high"), rows, alike=(1, 2, 3))


def main_view(
    study: Scenario, broods: Broods, marks: Benchmarks, drawn: Array | None = None
) -> View:
    """`drawn` has each draw's own spawners, by year, if they were estimated."""
    standing, (smsy, (low, high)) = standing_of(broods, marks), marks.found["msy_spawners"]
    start = f"With the {CURVES[marks.curve]} curve, {BASES[study['benchmarks.basis']]},"
    text = f"{start} MSY needs {rounded(smsy)} spawners (95%: {rounded(low)} to {rounded(high)})."
    if not smsy:
        text = (
            f"{start} "
            f"{'the stock has no surplus' if smsy == 0 else 'no spawners at MSY can be given'}."
        )
    text += (
        f" The last generation, to {broods.years[_last_generation(broods)][-1]:.0f}, had a "
        f"geometric mean of {rounded(standing.recent)} spawners"
    )
    text += f", which is {standing.in_words}." if standing.in_words else "."
    text += _hatchery_part(broods)
    if standing.why_none and not standing.in_words:
        text += f" It is not rated against these benchmarks, because {standing.why_none}."
    elif standing.in_words and len(marks.a):
        draws = benchmarks_of(marks.curve, marks.a, marks.b)["msy_spawners"]
        recent = np.array(standing.recent or 0)
        if drawn is not None:
            recent = np.exp(np.log(drawn[:, _last_generation(broods)]).mean(axis=1))
        above = (draws > 0) & (UPPER_SHARE * draws <= recent)
        chance = above.mean()  # the draws cannot show a certainty
        said = "over 99%" if chance > 0.99 else "under 1%" if chance < 0.01 else f"{chance:.0%}"
        text += f" The chance that it is above 80% of the true Smsy is {said}."
    lines = [
        Mark(f"{name} ({rounded(level)})", level, color=color)
        for name, level, color in (("Sgen", standing.lower, 1), ("80% of Smsy", standing.upper, 2))
        if level
    ]
    chart = Chart(YEAR, "Spawners", [Trace("Spawners", broods.years, broods.spawners)], lines)
    return View("Benchmarks", chart, benchmark_table(marks), text, is_answer=True)


def _not_fitted(fit: Fit) -> str:
    by_reason: dict[str, list[str]] = {}
    for year, why in fit.data.left_out:
        by_reason.setdefault(why, []).append(str(year))
    listed = "; ".join(f"{', '.join(years)} ({why})" for why, years in by_reason.items())
    return f" Not fitted: {listed}." if listed else ""


def _curve_view(broods: Broods, fit: Fit, marks: Benchmarks) -> View:
    """The fit that the benchmarks rest on."""
    view, smsy = fit_views(broods, [fit], fit, ())[0], marks.found["msy_spawners"].value
    assert view.chart is not None
    text = (
        f"{fitted_span(fit.data)} The curve is of median recruits, {fit.formula}, with a = "
        f"{rounded(fit.productivity)}, b = {rounded(fit.capacity)} and a residual variance of "
        f"{rounded(fit.variance)}."
    )
    text += _not_fitted(fit)
    lines = [Mark("Smsy", smsy, "x", color=2)] if smsy else []
    return View("Curve", replace(view.chart, marks=lines), text=text)


def profile_views(broods: Broods, marks: Benchmarks) -> list[View]:
    smsy, (_, high) = marks.found["msy_spawners"]
    if not (smsy and high):
        return []
    top = max(min(2 * high, 5 * smsy), 1.2 * float(np.nanmedian(broods.spawners)))
    spawners = np.linspace(0, float(f"{top:.2g}"), 51)
    by_share = {share: profiles_of(marks, spawners, share / 100) for share in (70, 80, 90)}
    return [
        replace(lines_view(
            title, Column("Spawners", spawners), "Chance (%)",
            [Column(f"{share}%", 100 * found[key]) for share, found in by_share.items()],
            marks=[Mark("Smsy", smsy, "x")],
        ), text=text, lists_its_points=True)
        for key, (title, text) in _PROFILES.items()
        if key in by_share[70]
    ]  # fmt: skip


def kobe_view(broods: Broods, marks: Benchmarks) -> View:
    smsy, umsy = (marks.found[key].value for key in ("msy_spawners", "msy_rate_pct"))
    rates, whose = broods.counts.harvest_rates(), "Each point has the harvest rate of its own year."
    if not np.isfinite(rates).any():
        rates, whose = broods.exploitation, "Each point has the exploitation rate of its brood."
    known = np.isfinite(rates) & np.isfinite(broods.spawners)
    if not (smsy and umsy and known.any()):
        return View(
            "Kobe plot",
            text="A Kobe plot needs a surplus, and a column of catch, run size or harvest rate.",
        )
    x, y, years = broods.spawners[known] / smsy, 100 * rates[known] / umsy, broods.years[known]
    tags = [f"{year:.0f}" for year in years]
    traces = [
        Trace("", x, y, "faint", INK),
        Trace("Years", x, y, "points", tags=tags),
        Trace(
            "First and last",
            x[[0, -1]],
            y[[0, -1]],
            "rings",
            1,
            tags=[tags[0], tags[-1]],
            labeled=True,
        ),
    ]
    chart = Chart(
        "Spawners / Smsy",
        "Harvest rate / Umsy",
        traces,
        [Mark("At MSY", 1, "x"), Mark("At MSY", 1)],
    )
    table = Table(
        [Column(YEAR, years, plain=True), Column(chart.x_label, x), Column(chart.y_label, y)]
    )
    text = f"Points at upper left had too few spawners and too much fishing. {whose}"
    return View("Kobe plot", chart, table, text)


def _why_that_curve(fit: Fit, fits: list[Fit]) -> str:
    if fit is (ricker := chosen_fit(fits, "ricker")):
        return "No other curve fits clearly better."
    if ricker.undetermined:
        return "The counts do not determine a Ricker curve."
    smsy = ricker.reference_points()["msy_spawners"]
    its = f" (its median Smsy is {rounded(smsy)})" if smsy else ""
    return f"The Ricker curve fits clearly worse{its}."


def benchmark_views(
    study: Scenario, broods: Broods, fits: list[Fit], fit: Fit, marks: Benchmarks
) -> list[View]:
    text = (first := main_view(study, broods, marks)).text
    if study["fit.curve"] == "best":
        text += f" {_why_that_curve(fit, fits)}"
    if cv_pct := study["benchmarks.spawner_cv_pct"]:
        found = reliability(broods.spawners[broods.spawners > 0], cv_pct)
        text += f" The counts' reliability is {max(found, 0):.2f}."
    views = [
        replace(first, text=text),
        _curve_view(broods, fit, marks),
        *profile_views(broods, marks),
        kobe_view(broods, marks),
    ]
    own = benchmark_cautions(study, broods, fit, fits, marks)
    offer = offer_of_state_space(study, broods.counts)
    return with_cautions(views, [*offer, *table_cautions(study, broods), *fit_cautions(fit), *own])
