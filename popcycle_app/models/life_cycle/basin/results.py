"""The plots, table, answer and cautions of a basin's total."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from popcycle_app.common.cautions import Caution
from popcycle_app.common.numbers import brief
from popcycle_app.common.views import YEAR, Array, Chart, Column, Mark, Table, Trace, View
from popcycle_app.models.life_cycle.inputs.options import HAS_PROGRAM
from popcycle_app.models.life_cycle.results.hatchery import guideline_in_words, guideline_outcome
from popcycle_app.models.life_cycle.results.life_histories import life_history_views
from popcycle_app.models.life_cycle.results.passage import passage_views
from popcycle_app.models.life_cycle.results.words import counted_spawners, over_the_ranges, provisos
from popcycle_app.models.model import ModelViews
from popcycle_app.models.populations import populations, shown_population
from popcycle_app.models.results import Result
from popcycle_app.models.shared_views import SPAWNERS_VIEW, threshold_marks
from popcycle_app.models.wording import (
    deterministic_trend,
    in_simulations,
    uncertainty_included,
    value_of,
)
from popcycle_app.scenario.inputs import Values

Cautions = Callable[[Values], Iterable[Caution]]
_IN_THE_TABLE = (
    "average_spawners", "ending_spawners", "equilibrium", "recruits_per_spawner", "phos", "pni",
    "mean_spawners", "quasi_extinction_risk", "replacement_chance", "true_extinction_risk",
    "meets_guideline",
)  # fmt: skip
_ON_THE_SUMMARY = (
    "average_spawners", "ending_spawners", "equilibrium", "phos", "pni", "quasi_extinction_risk",
)  # fmt: skip


def for_each_population(cautions: Cautions) -> Cautions:
    def named(v: Values) -> Iterator[Caution]:
        if not (each := populations(v)):
            yield from cautions(v)
            return
        whose: dict[Caution, list[str]] = {}
        for population in [shown] if (shown := shown_population(v)) else each:
            for caution in cautions(population.values):
                whose.setdefault(caution, []).append(population.name)
        for caution, names in whose.items():
            yield replace(
                caution,
                text=(f"{', '.join(names)}: " if len(names) < len(each) else "") + caution.text,
            )

    return named


def _stacked(
    result: Result,
    title: str,
    label: str,
    of: Callable[[Result], Array],
    marks: Sequence[Mark] = (),
) -> View:
    years, traces, below = (
        result.series["year"],
        list[Trace](),
        np.zeros(len(result.series["year"])),
    )
    columns = [Column(name, of(own)) for name, own in result.populations.items()]
    for place, column in enumerate(columns):
        traces.append(Trace(column.name, years, below + column.values, "area", place + 1, below))
        below = below + column.values
    chart = Chart(YEAR, label, [*traces, Trace("The basin", years, below)], marks)
    return View(title, chart, Table([result.years, Column("The basin", below), *columns]))


def _losses(result: Result) -> str:
    return (
        (
            "The risk of losing any population is "
            f"{value_of(result, 'any_population_risk', interval=True)}, "
            f"and of losing them all {value_of(result, 'every_population_risk')}."
        )
        if result.is_random
        else ""
    )


def _table(result: Result, keys: Sequence[str]) -> View:
    parts, model = {**result.populations, "The basin": result}, result.model
    statistics = [
        s
        for s in map(model.statistic, keys)
        if (result.is_random or s in model.deterministic)
        and any(s.in_use(own.scenario.values) for own in parts.values())
    ]
    first = next(iter(parts.values())).scenario.values
    columns = [
        Column(
            s.label(first),
            [
                s.shown(own.estimates[s.key].value) if s.in_use(own.scenario.values) else ""
                for own in parts.values()
            ],
        )
        for s in statistics
    ]
    if result.is_random:
        key = "setup.quasi_extinction_threshold"
        columns.append(Column("Its threshold", [brief(own.values[key]) for own in parts.values()]))
    return View(
        "Populations",
        table=Table([Column("Population", list(parts)), *columns]),
        text=_losses(result),
    )


def basin_views(result: Result) -> ModelViews:
    spawners = _stacked(
        result,
        "Spawners",
        "Spawners",
        lambda own: own.series["spawners"],
        threshold_marks(result)[:1],
    )
    smolts = _stacked(result, "Smolts", "Smolts leaving", lambda own: own.series["smolts"])
    catch = _stacked(
        result,
        "Catch",
        "Fish caught",
        lambda own: own.series["natural_catch"] + own.series["hatchery_catch"],
    )
    table, short = _table(result, _IN_THE_TABLE), _table(result, _ON_THE_SUMMARY)
    both = replace(spawners, title="Populations", table=short.table, text=short.text)
    river, kinds = passage_views(populations(result.scenario.values)), life_history_views(result)
    deterministic = [replace(spawners, id=SPAWNERS_VIEW), smolts, catch, *river, *kinds, table]
    return ModelViews([both, *river], deterministic, [table])


def basin_answer(result: Result) -> str:
    sentences = [deterministic_trend(result, "the basin")]
    failing = [
        name for name, own in result.populations.items() if own.estimates["equilibrium"].value == 0
    ]
    sentences.append(
        f"Without releases or strays, {' and '.join(failing)} cannot last."
        if failing
        else "Every population can sustain itself without releases."
    )
    if result.is_random:
        sentences.append(over_the_ranges(result))
        sentences.append(
            f"{in_simulations(result)} the risk that a generation of the whole basin averages "
            f"fewer than {brief(result.values['setup.quasi_extinction_threshold'])} "
            f"{counted_spawners(result.values)} is "
            f"{value_of(result, 'quasi_extinction_risk')}. {_losses(result)}"
        )
        sentences.append(uncertainty_included(result.model, result.scenario.values))
    else:
        sentences.append("Nothing varies in this run, so it does not measure risk.")
    sentences += _guideline_sentences(result)
    sentences += provisos([own.values for own in result.populations.values()])
    return " ".join(filter(None, sentences))


def _guideline_sentences(result: Result) -> Iterator[str]:
    """A guideline that populations share is stated once."""
    stated = ""
    for name, own in result.populations.items():
        if HAS_PROGRAM(own.values):
            if stated != (stated := guideline_in_words(own.values)):
                yield stated
            yield f"{name}: {guideline_outcome(own)}"
