"""The results that a hatchery, inherited fitness and selective fishing add, and their plots."""

import math

import numpy as np

from popcycle_app.common.colours import colours_for
from popcycle_app.common.numbers import percent, rounded
from popcycle_app.common.views import (
    INK,
    RANGE,
    Array,
    Chart,
    Column,
    Mark,
    Stage,
    Table,
    Trace,
    View,
    lines_view,
)
from popcycle_app.models.life_cycle.equations import meets_guideline
from popcycle_app.models.life_cycle.guidelines import NONE, guideline_of
from popcycle_app.models.life_cycle.hatchery_inputs import (
    HAS_FITNESS,
    HAS_PROGRAM,
    follows_hatchery,
    follows_origin,
    has_weir,
    is_selective,
)
from popcycle_app.models.life_cycle.series import HATCHERY_SERIES
from popcycle_app.models.outputs import Statistic
from popcycle_app.models.results import Result
from popcycle_app.models.wording import value_of
from popcycle_app.scenario.inputs import Condition, Values

TITLE, BROODSTOCK, CATCH_BY_ORIGIN = "pHOS and PNI", "Broodstock", "Catch by origin"
_ENDING = "Without variation, averaged over the ending years."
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
        used=HAS_PROGRAM, extra=True, goal=("at_least", 50),
    ),
    Statistic(
        "pni", "PNI", "ratio",
        f"Proportionate natural influence: pNOB / (pNOB + effective pHOS). {_ENDING}",
        used=HAS_PROGRAM, extra=True, goal=("at_least", 0.67), of_basin=False,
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
    text = f"Without variation the run ends at {ends}, which {'meets' if met else 'misses'} it."
    if result.estimates["pnob"].value is None:
        text += " By then the programme takes no broodstock."
    if _is_integrated(v) and pni is None:
        text += " PNI has no value, so it is not judged."
    if result.is_random:
        text += f" The chance of meeting it is {value_of(result, 'meets_guideline')}."
    return text


def _measures_shown(v: Values) -> list[str]:
    return ["phos", *["pnob", "pni"] * _is_integrated(v), *["fitness"] * HAS_FITNESS(v)]


def _guideline_marks(v: Values) -> list[Mark]:
    limits = zip(("PNI", "pHOS"), guideline_of(v), strict=True) if HAS_PROGRAM(v) else ()
    return [Mark(f"{name} guideline", limit, colour=INK) for name, limit in limits if limit != NONE]


def hatchery_views(result: Result) -> list[View]:
    """The first is the one for the Summary."""
    v, year, columns = result.values, result.years, result.columns
    if not follows_origin(v):
        return []
    measures = lines_view(
        TITLE,
        year,
        "Proportion",
        columns(*_measures_shown(v)),
        marks=_guideline_marks(v),
        y_top=1.03,
    )
    views = [View(TITLE, measures.chart, measures.table, guideline_sentence(result))]
    if HAS_PROGRAM(v):
        brood = columns("brood_needed", "natural_brood", "hatchery_brood", "imported_brood")
        views.append(
            lines_view(BROODSTOCK, year, "Adults", brood + columns("weir_removed") * has_weir(v))
        )
    catch = columns("natural_catch", "hatchery_catch", "release_deaths")
    occurring = [column.name for column in catch if np.any(column.values)]
    label = occurring[0] if len(occurring) == 1 else "Fish"  # a lone line has no legend
    return [*views, lines_view(CATCH_BY_ORIGIN, year, label, catch)]


def _percentiles(values: Array) -> Array:
    """The 5th, 50th and 95th of each year [year, iteration], among those that have a value."""
    ordered, last = np.sort(values), np.maximum(np.isfinite(values).sum(axis=1) - 1, 0)
    places = np.rint(np.outer(last, [0.05, 0.5, 0.95])).astype(int)
    return np.take_along_axis(ordered, places, axis=1).T


def random_hatchery_views(result: Result) -> list[View]:
    v, years = result.values, result.series["year"]
    if not (result.spread and result.is_random and follows_hatchery(v)):
        return []
    found, keys = dict(zip(_MEASURES, result.spread.others, strict=True)), _measures_shown(v)
    count = result.spread.others.shape[2]
    traces, columns, names = (
        list[Trace](),
        [result.years],
        [result.model.series[key] for key in keys],
    )
    for key, name, colour in zip(keys, names, colours_for(names), strict=True):
        low, median, high = _percentiles(found[key])
        traces += [
            Trace(RANGE, years, high, "band", colour, low),
            Trace(name, years, median, colour=colour),
        ]
        columns += [Column(f"{name}, median", median), Column("5%", low), Column("95%", high)]
    chart = Chart("Year", "Proportion (median)", traces, _guideline_marks(v), y_top=1.03)
    text = guideline_sentence(result) + f" This plot is of the first {count:,} iterations." * (
        count < v["setup.iterations"]
    )
    return [View(f"{TITLE} in random futures", chart, Table(columns), text.strip())]


def hatchery_stages(result: Result, year: int) -> list[Stage]:
    """The programme's own loop in the life-cycle diagram."""
    if not HAS_PROGRAM(result.values):
        return []
    n = {key: float(series[year]) for key, series in result.series.items()}
    brood = n["natural_brood"] + n["hatchery_brood"] + n["imported_brood"]
    return [
        Stage("Broodstock", brood, f"{rounded(n['natural_brood'], 0)} of natural origin", None),
        Stage("Programme smolts", n["program_smolts"], "Released", None),
        Stage(
            "Programme adults",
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
