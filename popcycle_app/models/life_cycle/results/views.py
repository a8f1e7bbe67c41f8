"""The life-cycle model's plots and tables."""

from dataclasses import replace

import numpy as np

from popcycle_app.common.colors import RECRUITS, SPAWNERS
from popcycle_app.common.numbers import rounded
from popcycle_app.common.views import BROOD_YEAR, INK, Column, Mark, Stage, Table, View, lines_view
from popcycle_app.models.life_cycle.inputs.early_migrants import PARR, early_kinds
from popcycle_app.models.life_cycle.inputs.kelts import has_kelts
from popcycle_app.models.life_cycle.inputs.yearly import in_year
from popcycle_app.models.life_cycle.results import steady_state
from popcycle_app.models.life_cycle.results.hatchery import (
    hatchery_stages,
    hatchery_views,
    measure_views,
    random_hatchery_views,
)
from popcycle_app.models.life_cycle.results.life_histories import life_history_views
from popcycle_app.models.life_cycle.results.measures import sea_fitness
from popcycle_app.models.life_cycle.results.passage import passage_views
from popcycle_app.models.life_cycle.results.warm_water import warm_water_views
from popcycle_app.models.model import ModelViews
from popcycle_app.models.populations import Population
from popcycle_app.models.results import Result
from popcycle_app.models.shared_views import replacement_view, spawners_view, threshold_marks
from popcycle_app.scenario.inputs import Values

_ORIGINS = (
    "spawners",
    "natural_spawners",
    "program_spawners",
    "hatchery_smolt_spawners",
    "released_spawners",
)
_STAGES = (
    "eggs", "parr", "smolts", "smolts_to_ocean", "ocean_adults", "river_mouth_adults",
    "adults_past_project", "spawners",
)  # fmt: skip
_CATCHES = tuple(
    f"{name}_catch" for name in ("ocean", "lower_river", "zone6_sport", "zone6_treaty", "terminal")
)


def views(result: Result) -> ModelViews:
    year, columns = result.years, result.columns
    spawners = spawners_view(result, "Spawners", _ORIGINS, threshold_marks(result)[:1])
    trout = lines_view("Trout", year, "Trout", columns("trout_adults", "trout_parr"))
    if not result.values["competition.trout_parr"]:
        trout = replace(trout, text="This scenario has no trout. Add them on Detailed Inputs.")
    early = early_kinds(result.values)
    stages = lines_view("Life stages", year, "Fish", columns(*_STAGES, *early), log_y=True)
    if early:
        text = "Early migrants become smolts below the dams, so they are not among those leaving."
        stages = replace(stages, text=text)
    catch = lines_view("Catch", year, "Fish caught", columns(*_CATCHES))
    productivity = lines_view(
        "Productivity", Column(BROOD_YEAR, year.values, plain=True),
        "Spawners produced per spawner", columns("spawners_per_spawner"),
        marks=[Mark("Replacement", 1, color=INK)],
    )  # fmt: skip
    (parr, adults), measures = _curves(result), measure_views(result)
    river = passage_views([Population("", "", result.values)])
    return ModelViews(
        summary=[spawners, *measures, *river, trout, productivity, parr],
        deterministic=[
            spawners,
            *measures,
            *hatchery_views(result),
            *river,
            *life_history_views(result),
            *warm_water_views(result.values),
            trout,
            stages,
            catch,
            productivity,
            parr,
            adults,
            _cycle(result),
        ],
        stochastic=random_hatchery_views(result),
    )


def _curves(result: Result) -> tuple[View, View]:
    """Both are of a fully fit run in the last year, after habitat change and trout."""
    v, capacity = in_year(result.values, -1), float(result.series["capacity"][-1])
    settled = result.estimates["equilibrium"].value or 0
    top = max(2 * settled, 2 * v["depensation.threshold"], 100)
    spawners = np.linspace(0, float(f"{top:.1g}"), 51)
    parr = {
        level: steady_state.young_from(v, spawners, capacity, level)
        for level in steady_state.DEPENSATION_LEVELS
    }
    chosen = v["depensation.level"]
    lines = [
        Column(
            f"{'No' if level == 'none' else level.capitalize()} depensation"
            + (" (in use)" if level == chosen else ""),
            numbers,
        )
        for level, numbers in parr.items()
    ]
    returning, at_sea = np.zeros((2, len(spawners)))
    for kind in (PARR, *early_kinds(v)):
        young = steady_state.young_from(v, spawners, capacity, chosen, kind)
        returning += young * steady_state.spawners_for_each(v, kind)
        at_sea += young * steady_state.through(steady_state.going_out(v, kind))
    at_sea += returning * steady_state.kelts_returning(v)
    adults = [
        Column("Returning spawners", returning, color=SPAWNERS),
        Column("Adults before fishing", at_sea, color=RECRUITS),
    ]
    return (
        lines_view("Parr vs spawners", Column("Spawners", spawners), "Parr", lines),
        replacement_view("Adults vs spawners", spawners, "Adults produced", adults),
    )


def _beside_the_loop(v: Values, produced: float) -> str:
    others = {"early migrants": early_kinds(v), "repeat spawners": has_kelts(v)}
    text = ""
    if left_out := " and ".join(name for name, has in others.items() if has):
        text += f" The loop leaves out {left_out}, with which they produce {rounded(produced)}."
    if steady_state.d_factor(v) < 1:
        text += " The ocean's loss includes the D factor."
    return text


def _cycle(result: Result) -> View:
    series = result.series
    brood = int(np.flatnonzero(series["eggs"] >= 1)[-1]) if series["eggs"].max() >= 1 else -1
    spawners, eggs, number = (float(series[key][brood]) for key in ("spawners", "eggs", "parr"))
    stages = [
        Stage("Spawners", spawners, "Spawning", None),
        Stage("Eggs", eggs, "Egg to parr", number / eggs if eggs else 0.0),
    ]
    v = in_year(result.values, brood)
    for name, step, share, at_sea in steady_state.survivals(v):
        survival = float(share * sea_fitness(v, series["fitness"])[brood] if at_sea else share)
        stages.append(Stage(name, number, step, survival))
        number *= survival
    stages += (program := hatchery_stages(result, brood))
    rows = [
        (s.name, s.number, s.step)
        + ((None, None) if s.survival is None else (100 * s.survival, s.number * (1 - s.survival)))
        for s in stages
    ]
    return View(
        "Life cycle",
        table=Table.from_rows(("Stage", "Number", "Next step", "Survival (%)", "Lost"), rows),
        text=f"The brood of year {series['year'][brood]:.0f}: {rounded(spawners)} spawners "
        f"produce {rounded(number)}. Each bar shows the share lost in the next step."
        + _beside_the_loop(v, spawners * float(series["spawners_per_spawner"][brood]))
        + (
            " The outer loop leaves out broodstock; the inner one is that year's program."
            if program
            else ""
        ),
        stages=stages,
    )
