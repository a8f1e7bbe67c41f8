"""The answer to "what should we measure?", with its plots and tables."""

from collections.abc import Iterator

import numpy as np

from popcycle_app.analysis.sensitivity import Ranked, Sensitivity
from popcycle_app.common.cautions import Caution, Remedy
from popcycle_app.common.numbers import percent
from popcycle_app.common.views import (
    INK,
    INTERVAL,
    Chart,
    Column,
    Mark,
    Table,
    Trace,
    View,
    with_cautions,
    with_interval,
)
from popcycle_app.engine.summaries import Z95, chance_estimate
from popcycle_app.models.cautions import scenario_cautions
from popcycle_app.models.populations import populations
from popcycle_app.models.registry import model_of
from popcycle_app.models.shared import MOST_ITERATION_YEARS, MOST_ITERATIONS

MOST_BARS, _MOST_DOTS = 15, 500
_SLIGHT = 0.1  # a smaller share is little reason to measure an input
_LOOSE = 0.15  # the width of a share's interval


def _share(each: Ranked) -> float:
    return each.share.estimate.value or 0.0


def _rest(found: Sensitivity) -> tuple[str, float]:
    """What no one input accounts for."""
    statistic, model = found.statistic, model_of(found.scenario)
    by_year = model.varies_by_year(found.scenario.values) and statistic in model.stochastic
    name = "Year-to-year variation and interactions"
    if statistic.of_draws or not by_year:
        name = "Interactions among inputs"
    return name, max(1 - sum(map(_share, found.ranked)), 0.0)


def _answer(found: Sensitivity) -> str:
    result = f"\u201c{found.statistic.label(found.scenario.values)}\u201d"
    (first, *others), shown = found.ranked, found.statistic.shown
    _, low, high = first.share.estimate
    name, share = f"\u201c{first.uncertain.label}\u201d", _share(first)
    if (high or 0) < _SLIGHT:
        return (
            f"No one input accounts for much of the uncertainty in {result}. The most is "
            f"{share:.0%}, from {name}."
        )
    if not low:
        return f"Too few simulations differ in {result} to tell which input matters most."
    text = (
        f"Measure {name} first: it accounts for {share:.0%} of the uncertainty in {result}. That "
        f"result is {shown(first.share.lowest_fifth)} with this input in the lowest fifth of its "
        f"draws, and {shown(first.share.highest_fifth)} in the highest fifth."
    )
    if others and (others[0].share.estimate.high or 0) >= low:
        text += (
            f" \u201c{others[0].uncertain.label}\u201d, at {_share(others[0]):.0%}, is too close "
            "to tell apart."
        )
    return text


def _ranking(found: Sensitivity) -> View:
    ranked, scale, (rest_name, rest) = found.ranked, found.statistic.scale, _rest(found)
    shown = ranked[:MOST_BARS][::-1]
    places, zeros = np.arange(len(shown) + 1.0), np.zeros(len(shown) + 1)
    chart = Chart(
        "Share of the uncertainty (%)",
        "",
        [
            Trace("One input", places[1:], [100 * _share(k) for k in shown], "bars", 0, zeros[1:]),
            Trace("The rest", places[:1], [100 * rest], "bars", INK, zeros[:1]),
        ],
        categories=[rest_name, *(each.uncertain.label for each in shown)],
    )
    share, low, high = 100 * np.array([each.share.estimate for each in ranked]).T
    shares = {"Share (%)": share, "95% low": low, "95% high": high}
    unit = " (%)" if found.statistic.kind not in ("fish", "ratio") else ""
    columns = [
        Column("Input", [each.uncertain.heading for each in ranked]),
        Column("Range", [each.uncertain.range_shown for each in ranked]),
        *(Column(name, values, decimals=[1] * len(ranked)) for name, values in shares.items()),
        Column(
            f"Result, lowest fifth{unit}", np.array([scale * k.share.lowest_fifth for k in ranked])
        ),
        Column(
            f"Result, highest fifth{unit}",
            np.array([scale * k.share.highest_fifth for k in ranked]),
        ),
    ]
    return View("What matters most", chart, Table(columns), _answer(found), is_answer=True)


def _against(found: Sensitivity, each: Ranked) -> View:
    uncertain, statistic, share = each.uncertain, found.statistic, each.share
    name, spread = statistic.heading(found.scenario.values), uncertain.distribution
    x, mean = spread.value_at(share.draws, uncertain.median), share.means
    low, high = np.maximum(mean - Z95 * share.errors, 0), mean + Z95 * share.errors
    traces = []
    if statistic.kind == "chance":
        size = len(found.outcomes) // len(x)
        _, low, high = np.array([chance_estimate(chance, size) for chance in mean.tolist()]).T
    else:
        drawn = spread.value_at(each.draws[:_MOST_DOTS], uncertain.median)
        outcomes = statistic.scale * found.outcomes[:_MOST_DOTS]
        traces.append(Trace("Simulations", drawn, outcomes, "cloud", INK))
    mean, low, high = (statistic.scale * values for values in (mean, low, high))
    traces += [Trace(INTERVAL, x, high, "band", base=low), Trace("Average", x, mean)]
    chart = Chart(uncertain.heading, name, traces, [Mark("Median", uncertain.median, "x")])
    columns = [Column(uncertain.heading, x), *with_interval(Column(name, mean), low, high)]
    text = (
        f"\u201c{uncertain.label}\u201d accounts for {percent(_share(each))} of the uncertainty. "
        "The line averages over everything else that varies."
    )
    return View(uncertain.label, chart, Table(columns), text, lists_its_points=True)


def _cautions(found: Sensitivity) -> Iterator[Caution]:
    v = found.scenario.values
    yield from scenario_cautions(found.scenario)
    widths = [(k.share.estimate.high or 0) - (k.share.estimate.low or 0) for k in found.ranked]
    if max(widths, default=0) > _LOOSE:
        more, remedy = 10 * v["setup.iterations"], None
        fits = more * v["setup.years"] * (len(populations(v)) or 1) <= MOST_ITERATION_YEARS
        if fits and more <= MOST_ITERATIONS and len(found.outcomes) == v["setup.iterations"]:
            remedy = Remedy(f"Run {more:,} iterations", {"setup.iterations": more})
        yield Caution(
            "These shares are rough, because they rest on few simulations or on a few extreme "
            "ones. See their 95% intervals.",
            remedy,
        )


def sensitivity_views(found: Sensitivity) -> list[View]:
    views = [_ranking(found), *(_against(found, each) for each in found.ranked)]
    return with_cautions(views, [*_cautions(found)])
