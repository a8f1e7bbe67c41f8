"""The results that a hatchery, inherited fitness and selective fishing add, and their plots."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from popcycle_app.common.colors import colors_for
from popcycle_app.common.numbers import percent, rounded
from popcycle_app.common.views import (
    RANGE,
    YEAR,
    Array,
    Chart,
    Mark,
    Stage,
    Table,
    Trace,
    View,
    lines_view,
    rounded_alike,
)
from popcycle_app.models.life_cycle.inputs.guidelines import NONE, guideline_of
from popcycle_app.models.life_cycle.inputs.options import (
    HAS_FITNESS,
    HAS_PROGRAM,
    follows_hatchery,
    follows_origin,
    has_weir,
    is_selective,
)
from popcycle_app.models.life_cycle.inputs.steps import HATCHERY_SERIES
from popcycle_app.models.life_cycle.kernel.equations import meets_guideline
from popcycle_app.models.outputs import Statistic
from popcycle_app.models.results import Result
from popcycle_app.models.wording import value_of
from popcycle_app.scenario.inputs import Condition, Values

BROODSTOCK, CATCH_BY_ORIGIN = "broodstock", "catch_by_origin"  # the ids of two views
_ENDING = "This is the mean over the ending years of the deterministic run."
_MEASURES = ("phos", "pnob", "pni", "fitness")  # as in rows.py


def _is_integrated(v: Values) -> bool:
    return bool(v["hatchery.program"] == "integrated")


def _in_tables(used: Condition, *keys: str) -> list[Statistic]:
    return [
        Statistic(
            key,
            HATCHERY_SERIES[key],
            "ratio" if "trait" in key else "fish",
            _ENDING,
            used=used,
            extra=True,
            minor=True,
            of_basin=False if "trait" in key else None,
        )
        for key in keys
    ]


HATCHERY_RESULTS = (
    Statistic(
        "phos", "pHOS", "share", f"The hatchery share of spawners. {_ENDING}",
        used=follows_origin, extra=True, goal=("at_most", 30),
    ),
    Statistic(
        "phos_effective", "Effective pHOS", "share",
        f"The same, with hatchery fish weighted by their spawning success. {_ENDING}",
        used=follows_origin, extra=True, minor=True, goal=("at_most", 30),
    ),
    Statistic(
        "pnob", "pNOB", "share", f"The natural-origin share of broodstock. {_ENDING}",
        used=_is_integrated, kept=HAS_PROGRAM, extra=True, goal=("at_least", 50),
    ),
    Statistic(
        "pni", "PNI", "ratio",
        f"Proportionate natural influence: pNOB / (pNOB + effective pHOS). {_ENDING}",
        used=_is_integrated, kept=HAS_PROGRAM, extra=True, goal=("at_least", 0.67), of_basin=False,
    ),
    Statistic(
        "fitness", "Fitness", "ratio", f"Of the wild run, beside a fully fit one. {_ENDING}",
        used=HAS_FITNESS, extra=True, goal=("at_least", 0.9),
    ),
    *_in_tables(HAS_FITNESS, "natural_trait", "hatchery_trait"),
    Statistic(
        "natural_spawners", "Natural-origin spawners", "fish", _ENDING,
        used=follows_origin, extra=True, minor=True,
    ),
    *_in_tables(follows_origin, "hatchery_spawners", "natural_catch", "hatchery_catch"),
    *_in_tables(follows_origin, "natural_at_trap"),
    *_in_tables(is_selective, "release_deaths"),
    *_in_tables(
        HAS_PROGRAM, "program_at_trap", "brood_needed", "natural_brood", "hatchery_brood",
        "imported_brood", "program_smolts", "hatchery_surplus", "weir_removed",
    ),
)  # fmt: skip


def guideline_in_words(v: Values) -> str:
    kind, guideline = v["hatchery.population_class"], guideline_of(v).in_words
    return f"The guideline for a {kind} population is {guideline}."


def guideline_sentence(result: Result) -> str:
    v = result.values
    return f"{guideline_in_words(v)} {guideline_outcome(result)}" if HAS_PROGRAM(v) else ""


def guideline_outcome(result: Result) -> str:
    v = result.values
    guideline, phos, pni = guideline_of(v), *(result.estimates[k].value for k in ("phos", "pni"))
    if phos is None:
        return "The run ends with no spawners, so it is not met."
    now = float(np.nan_to_num(result.series["phos"][0]))
    met = meets_guideline(phos, math.nan if pni is None else pni, now, *guideline)
    ends = f"pHOS {percent(phos)}"
    if guideline.most_phos == NONE:
        ends += f" (from {percent(now)})"
    if _is_integrated(v) and pni is not None:
        ends += f" and PNI {rounded(pni)}"
    text = f"The deterministic run ends at {ends}, which {'meets' if met else 'misses'} it."
    if result.estimates["pnob"].value is None:
        text += " By then the program takes no broodstock."
    if _is_integrated(v) and pni is None:
        text += " PNI has no value, so it is not judged."
    if result.is_random:
        text += f" The chance of meeting it is {value_of(result, 'meets_guideline')}."
    return text


class _Plot(NamedTuple):
    """pHOS and pNOB are percentages and PNI and fitness are not, so they cannot share an axis."""

    title: str
    keys: list[str]
    label: str
    marks: list[Mark]
    top: float


def _plots(v: Values) -> list[_Plot]:
    least_pni, most_phos = guideline_of(v) if HAS_PROGRAM(v) else (NONE, NONE)
    marks = [] if most_phos == NONE else [Mark("pHOS guideline", 100 * most_phos)]
    if _is_integrated(v):
        plots = [_Plot("pHOS", ["phos", "pnob"], "pHOS and pNOB (%)", marks, 103)]
    else:
        plots = [_Plot("pHOS", ["phos"], "pHOS (%)", marks, 103)]
    labels = {"pni": "PNI"} if _is_integrated(v) else {}
    labels |= {"fitness": "Fitness"} if HAS_FITNESS(v) else {}
    if labels:
        title = "PNI and fitness" if len(labels) == 2 else "".join(labels.values())
        marks = [] if least_pni == NONE else [Mark("PNI guideline", least_pni)]
        plots.append(_Plot(title, list(labels), title, marks, 1.03))
    return plots


def measure_views(result: Result) -> list[View]:
    """pHOS, pNOB, PNI and fitness by year, in the deterministic run."""
    if not follows_origin(result.values):
        return []
    views = [
        lines_view(title, result.years, label, result.columns(*keys), marks=marks, y_top=top)
        for title, keys, label, marks, top in _plots(result.values)
    ]
    return [replace(views[0], text=guideline_sentence(result)), *views[1:]]


def hatchery_views(result: Result) -> list[View]:
    v, year, columns = result.values, result.years, result.columns
    if not follows_origin(v):
        return []
    views = []
    if HAS_PROGRAM(v):
        brood = columns("brood_needed", "natural_brood", "hatchery_brood", "imported_brood")
        brood += columns("weir_removed") if has_weir(v) else []
        views.append(replace(lines_view("Broodstock", year, "Adults", brood), id=BROODSTOCK))
    catch = columns("natural_catch", "hatchery_catch", "release_deaths")
    occurring = [column.name for column in catch if np.any(column.values)]
    label = occurring[0] if len(occurring) == 1 else "Fish"  # a lone line has no legend
    return [*views, replace(lines_view("Catch by origin", year, label, catch), id=CATCH_BY_ORIGIN)]


def _percentiles(values: Array) -> Array:
    """The 5th, 50th and 95th of each year [year, iteration], among those that have a value."""
    ordered, last = np.sort(values), np.maximum(np.isfinite(values).sum(axis=1) - 1, 0)
    places = np.rint(np.outer(last, [0.05, 0.5, 0.95])).astype(int)
    return np.take_along_axis(ordered, places, axis=1).T


def _random_view(result: Result, plot: _Plot, followed: Array) -> View:
    found, years = dict(zip(_MEASURES, followed, strict=True)), result.series["year"]
    traces, columns = list[Trace](), [result.years]
    names = [result.model.series[key] for key in plot.keys]
    for key, name, color in zip(plot.keys, names, colors_for([None] * len(names)), strict=True):
        low, median, high = (result.column(key, level) for level in _percentiles(found[key]))
        traces += [
            Trace(RANGE, years, high.values, "band", color, low.values),
            Trace(name, years, median.values, color=color),
        ]
        columns += rounded_alike(
            replace(median, name=f"{median.name}, median"),
            replace(low, name="5%"),
            replace(high, name="95%"),
        )
    chart = Chart(YEAR, f"{plot.label}, median", traces, plot.marks, y_top=plot.top)
    sentences = [guideline_sentence(result)] if "phos" in plot.keys else []
    if (count := followed.shape[2]) < result.values["setup.iterations"]:
        sentences.append(f"This plot is of the first {count:,} iterations.")
    return View(f"{plot.title} in simulations", chart, Table(columns), " ".join(sentences).strip())


def random_hatchery_views(result: Result) -> list[View]:
    if not (result.spread and result.is_random and follows_hatchery(result.values)):
        return []
    return [_random_view(result, plot, result.spread.others) for plot in _plots(result.values)]


def hatchery_stages(result: Result, year: int) -> list[Stage]:
    """The program's own loop in the life-cycle diagram."""
    if not HAS_PROGRAM(result.values):
        return []
    n = {key: float(series[year]) for key, series in result.series.items()}
    brood = n["natural_brood"] + n["hatchery_brood"] + n["imported_brood"]
    return [
        Stage("Broodstock", brood, f"{rounded(n['natural_brood'], 0)} of natural origin", None),
        Stage("Program smolts", n["program_smolts"], "Released", None),
        Stage(
            "Program adults",
            n["program_at_trap"],
            f"{rounded(n['hatchery_surplus'], 0)} surplus",
            None,
        ),
        Stage(
            "Strays that spawn",
            n["program_spawners"],
            f"{rounded(n['weir_removed'], 0)} removed",
            None,
        ),
    ]
