"""The tables, plots and cautions of a comparison."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from popcycle_app.analysis.compare import (
    Comparison,
    is_random,
    meet_the_same_draws,
    sources_of_variation,
)
from popcycle_app.common.cautions import Caution, Remedy
from popcycle_app.common.numbers import MISSING, percent, years_in_words
from popcycle_app.common.views import YEAR, Chart, Column, Table, Trace, View
from popcycle_app.engine.threads import Control
from popcycle_app.models.basin import is_total
from popcycle_app.models.calibrated import CALIBRATION
from popcycle_app.models.cautions import loose_means, scenario_cautions
from popcycle_app.models.outputs import Statistic
from popcycle_app.models.populations import populations, sharing, whose
from popcycle_app.models.registry import model_of
from popcycle_app.models.solve import solve
from popcycle_app.models.uncertain import DRAWN_TOGETHER
from popcycle_app.scenario.inputs import Input, Values
from popcycle_app.scenario.overrides import split_key, value_in
from popcycle_app.scenario.ranges import Range, range_in, range_key
from popcycle_app.scenario.scenario import Scenario

_CALIBRATED = "calibration.years"  # which stands for the rest of a calibration
_MANY_TIES = 0.05  # of iterations
_RUN_ALIKE = Remedy("Run all alike", {"explore.compare_alike": True})


def _shown(comparison: Comparison) -> list[Statistic]:
    random, model = any(map(is_random, comparison.scenarios)), model_of(comparison.scenarios[0])
    shown = [
        statistic
        for statistic in comparison.statistics
        if any(statistic.in_use(each.values) for each in comparison.scenarios)
        and (random or statistic in model.deterministic)
    ]
    return sorted(shown, key=lambda statistic: statistic in model.deterministic)  # risks first


def _how_to_read(comparison: Comparison, shown: list[Statistic]) -> str:
    first, sentences = comparison.scenarios[0], []
    v, model = first.values, model_of(first)
    steady = next(s for s in shown if s in model.deterministic)
    if steady is not shown[0]:
        sentences.append(f"The rows from \u201c{steady.label(v)}\u201d down are deterministic.")
    if len({each["setup.years"] for each in comparison.scenarios}) == 1:
        sentences.append(f"Each run is of {years_in_words(v['setup.years'])}.")
    if any(s.extra and s in model.deterministic for s in shown):
        last = years_in_words(min(v["setup.ending_years"], v["setup.years"]))
        sentences.append(f"Results for hatcheries and origins are of the last {last}.")
    if is_total(v) and any(s.key == "meets_guideline" for s in shown):
        sentences.append("A basin meets the guideline only if each of its programs does.")
    if comparison.lent:
        sentences.append(f"All were run with the variation of \u201c{comparison.lent}\u201d.")
        if model.ranges(v):
            sentences.append("An input that had a range in any of them was given one in all.")
        if v.get(DRAWN_TOGETHER):
            sentences.append("Populations' own ranges of an input were drawn together.")
    return " ".join(sentences)


def _same_range_about_another_value(scenarios: Sequence[Scenario]) -> list[Caution]:
    base, *others = (model_of(each).ranges(each.values) for each in scenarios)
    labels = [
        f"\u201c{first.label}\u201d"
        for first in base
        if any(
            (own.key, own.ends) == (first.key, first.ends) and own.median != first.median
            for ranges in others
            for own in ranges
        )
    ]
    text = (
        f"{' and '.join(labels)}: the value differs between scenarios, but its range does not, so "
        "low and high draws do not differ. If the whole range would move, change it too."
    )
    return [Caution(text)] if labels and is_random(scenarios[0]) else []


def comparison_cautions(comparison: Comparison) -> list[Caution]:
    scenarios, found = comparison.scenarios, list[Caution]()
    named = list(zip(comparison.names, scenarios, strict=True))
    steady = [f"\u201c{name}\u201d" for name, scenario in named if not is_random(scenario)]
    if 0 < len(steady) < len(scenarios):
        found.append(
            Caution(
                f"Nothing is random in {', '.join(steady)}. A single run cannot be compared with "
                "many random ones, so its risks, chances and percentiles are left blank. Run all "
                "with the same variation to compare them.",
                _RUN_ALIKE,
            )
        )
    elif not steady and len({frozenset(sources_of_variation(each)) for each in scenarios}) > 1:
        found.append(
            Caution(
                "Something varies or has a range in one scenario and not in another, which by "
                "itself changes their risks. Unless that is your question, run all with the same "
                "variation.",
                _RUN_ALIKE,
            )
        )
    elif not steady and not all(meet_the_same_draws(each, scenarios[0]) for each in scenarios):
        found.append(
            Caution(
                "Some scenarios do not meet the first's draws, because their seeds differ or a "
                "population has its own range in only one. Their chance of doing better is left "
                "out.",
                _RUN_ALIKE,
            )
        )
    found += _same_range_about_another_value(scenarios)
    shown = _shown(comparison)
    labels = [[s.label(each.values) for s in shown] for each in scenarios]
    if any(each != labels[0] for each in labels):
        found.append(
            Caution(
                "Thresholds or years differ: each scenario uses its own, and the labels show the "
                "first's."
            )
        )
    raised_by: dict[str, list[str]] = {}
    for (name, scenario), estimates in zip(named, comparison.estimates, strict=True):
        means = [estimates[s.key] for s in comparison.statistics if s.kind == "fish"]
        loose = loose_means(scenario, np.array(means, dtype=np.float64))
        for caution in (*scenario_cautions(scenario), *loose):
            raised_by.setdefault(caution.text, []).append(name)
    return found + [
        Caution(text if len(names) == len(scenarios) else f"{', '.join(names)}: {text}")
        for text, names in raised_by.items()
    ]


def _differences(comparison: Comparison, shown: list[Statistic]) -> View:
    first, *names = comparison.names
    others = list(zip(names, comparison.differences[1:], strict=True))
    headings = [s.heading(comparison.scenarios[0].values).replace("(%)", "(points)") for s in shown]
    text = f"Each result minus that of \u201c{first}\u201d."
    if not any(map(is_random, comparison.scenarios)):
        columns = [
            Column(name, [(x := found[s.key].value) and x * s.scale for s in shown])
            for name, found in others
        ]
        return View("Differences", table=Table([Column("Result", headings), *columns]), text=text)
    rows = [
        (name, heading, *(x and x * s.scale for x in found[s.key]))
        for name, found in others
        for s, heading in zip(shown, headings, strict=True)
    ]
    return View(
        "Differences",
        table=Table.from_rows(
            ("Scenario", "Result", "Difference", "95% low", "95% high"), rows, alike=(2, 3, 4)
        ),
        text=f"{text} With the same seed, scenarios meet the same good and bad years, so "
        "differences are more precise than the results themselves.",
    )


def _contests(comparison: Comparison) -> list[View]:
    base, names = comparison.names[0], comparison.names
    found = [(n, each) for n, each in zip(names, comparison.contests, strict=True) if each]
    if not found:
        return []
    rows = [
        (name, *(100 * (x or 0) for x in (*more, same, 1 - (more.value or 0) - same)))
        for name, (more, same) in found
    ]
    headings = ("Scenario", "More spawners (%)", "95% low", "95% high", "As many (%)", "Fewer (%)")
    chances = [
        f"{percent(more.value or 0)} for \u201c{name}\u201d"
        + (f" (it ties in {percent(same)} of simulations)" if same >= _MANY_TIES else "")
        for name, (more, same) in found
    ]
    text = (
        f"On the same draws, the chance of more spawners over the run than with \u201c{base}\u201d "
        f"is {'; '.join(chances)}."
    )
    first, *numbers = Table.from_rows(headings, rows).columns
    table = Table([first, *(replace(each, decimals=[1] * len(rows)) for each in numbers)])
    return [View("Chance of doing better", table=table, text=text, is_answer=True)]


def differing_inputs(
    inputs: Sequence[Input], names: Sequence[str], scenarios: Sequence[Scenario]
) -> Table:
    def cell(item: Input, v: Values) -> str:
        if split_key(item.key)[0] and not sharing(v, item.key):
            return MISSING  # it lacks this population
        if isinstance(item, Range):
            return item.shown(range_in(v, split_key(item.key)[0] + item.of.key)) or MISSING
        return item.shown(value_in(v, item.key)) or MISSING

    inputs = [i for i in inputs if not i.key.startswith(CALIBRATION) or i.key == _CALIBRATED]
    fullest = max((each.values for each in scenarios), key=lambda v: len(populations(v)))
    columns = [
        Column(name, [cell(item, scenario.values) for item in inputs])
        for name, scenario in zip(names, scenarios, strict=True)
    ]
    return Table([Column("Input", [whose(i.heading, fullest, i.key) for i in inputs]), *columns])


def comparison_tables(comparison: Comparison) -> list[View]:
    scenarios, names = comparison.scenarios, comparison.names
    shown = _shown(comparison)
    values = scenarios[0].values
    side_by_side = [Column("Result", [s.label(values) for s in shown])] + [
        Column(name, [s.shown(found[s.key].value) for s in shown])
        for name, found in zip(names, comparison.estimates, strict=True)
    ]
    keys = {item.key for other in scenarios[1:] for item in scenarios[0].differences(other)}
    keys |= {range_key(k) for k in keys if len({range_in(s.values, k) for s in scenarios}) > 1}
    differing = [item for item in scenarios[0].schema.inputs_with(keys) if item.key in keys]
    inputs = differing_inputs(differing, names, scenarios)
    return [
        View("Results", table=Table(side_by_side), text=_how_to_read(comparison, shown)),
        _differences(comparison, shown),
        *_contests(comparison),
        View("Inputs that differ", table=inputs, text="" if differing else "No input differs."),
    ]


_OVERLAID = {  # each plot's title, and the label of its y axis
    "median": ("Median spawners", "Median spawners"),
    "poor": ("Poor years", "5th percentile of spawners"),
    "risk": ("Risk over time", "Quasi-extinct by then (%)"),
    "deterministic": ("Spawners", "Spawners, deterministic"),
}


def overlaid_views(comparison: Comparison, control: Control) -> list[View]:
    curves: dict[str, list[Trace]] = {key: [] for key in _OVERLAID}
    for place, scenario in enumerate(comparison.scenarios):
        result = solve(scenario, control.part(place, len(comparison.scenarios)))
        lines = {"deterministic": result.series["spawners"]}
        if (spread := result.spread) and result.is_random:
            lines |= {"median": spread.percentiles[50], "poor": spread.percentiles[5]}
            if "quasi_extinction_risk" in result.estimates:
                lines["risk"] = 100 * spread.risk
        for key, line in lines.items():
            name, years = comparison.names[place], result.series["year"]
            curves[key].append(Trace(name, years, line, color=place))
    views = []
    for (title, label), traces in ((_OVERLAID[key], each) for key, each in curves.items() if each):
        years = np.unique(np.concatenate([trace.x for trace in traces]))
        columns = [Column(t.name, np.interp(years, t.x, t.y, np.nan, np.nan)) for t in traces]
        table = Table([Column(YEAR, years, plain=True), *columns])
        same = len(traces) > 1 and all(np.array_equal(t.y, traces[0].y) for t in traces)
        views.append(
            View(title, Chart(YEAR, label, traces), table, "The lines coincide." if same else "")
        )
    return views
