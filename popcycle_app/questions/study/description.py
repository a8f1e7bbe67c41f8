"""How a table was understood, in sentences."""

from collections.abc import Callable
from functools import partial

import numpy as np

from popcycle_app.common.errors import ColumnRole, InputError, Notice, quoted
from popcycle_app.common.numbers import brief
from popcycle_app.estimation.fitting.observations import Observations
from popcycle_app.estimation.reconstruction.broods import Broods
from popcycle_app.questions.study.broods import reconstruct
from popcycle_app.questions.study.edits import edits_in_words
from popcycle_app.questions.study.reading import reading_of, sheet_of
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.checks.ambiguities import unused_counts
from popcycle_app.tables.counts.counts import Counts
from popcycle_app.tables.reading.exports import jacks_of
from popcycle_app.tables.reading.roles import CATCH_KINDS, SMOLT_KINDS, kind_of
from popcycle_app.tables.reading.stocks import chosen_stock


def spawners_understood(study: Scenario, counts: Counts) -> str:
    years = counts.years[np.isfinite(counts.by_role["spawners"])]
    years = years if len(years) else counts.years
    stock = chosen_stock(reading_of(study)).name
    whose = f"The counts for {stock}" if any(map(str.isalpha, stock)) else "The counts"
    columns = _spawner_columns(partial(_columns_named, study, counts))
    return f"{whose} run from {years[0]:.0f} to {years[-1]:.0f}. Spawners are read from {columns}."


def how_understood(study: Scenario, broods: Broods) -> str:
    named = partial(_columns_named, study, broods.counts)
    return f"{spawners_understood(study, broods.counts)} {_recruits_sentence(named, broods)}"


def _columns_named(study: Scenario, counts: Counts, *kinds: str) -> str:
    """Those of the first of these kinds that the table has."""
    columns = list(zip(sheet_of(study).names, map(kind_of, counts.roles), strict=True))
    for kind in kinds:
        if names := [quoted(name) for name, its in columns if its == kind]:
            return " + ".join(names) if len(names) < 4 else f"{names[0]} to {names[-1]}"
    return ""


def _spawner_columns(named: Callable[..., str]) -> str:
    natural, hatchery = named("natural_spawners"), named("hatchery_spawners")
    if total := named("spawners", "spawners_part", "spawners_age", "sea_age"):
        return total
    if natural and not hatchery:
        return f"{natural} with {named('hatchery_share', 'wild_share')}"
    by_origin = " + ".join(filter(None, (natural, hatchery)))
    return by_origin or f"{named('run', 'natural_run', 'sea_age_run')} less {named(*CATCH_KINDS)}"


def _recruits_sentence(named: Callable[..., str], broods: Broods) -> str:
    used = [age for age, share in broods.age_shares.items() if share > 0]
    ages = f", at ages {min(used)} to {max(used)}" if len(used) > 2 else ""
    if len(used) in (1, 2):
        ages = f", at age {' or '.join(map(str, used))}"
    if not broods.returns:
        if given := named("recruits", "recruits_age"):
            return f"Recruits are read from {given}, as the offspring of each row's spawners{ages}."
        return f"Recruits are the smolts in {named(*SMOLT_KINDS)} times their survival."
    if broods.cohorts:
        sentence = "Recruits are rebuilt from ages and fishing rates."
    else:
        sentence = (
            f"Recruits are each brood's share of later years' runs{ages}. "
            f"{_run_sentence(named, broods)}"
        )
    if share := named("wild_share", "hatchery_share", "hatchery_spawners", "natural_spawners"):
        sentence += f" Hatchery fish are left out of the recruits by using {share}."
    return sentence


def _run_sentence(named: Callable[..., str], broods: Broods) -> str:
    if run := named("run_age", "run", "natural_run", "sea_age_run"):
        return f"The run is read from {run}."
    if "catch" in broods.counts.by_role:
        return f"The run is the spawners plus the catch in {named(*CATCH_KINDS)}."
    if "harvest_rate" in broods.counts.by_role:
        return f"The run is the spawners expanded by the harvest rate in {named('harvest_rate')}."
    return "The run is the spawners alone."


def sheets_in_words(study: Scenario) -> list[str]:
    return [f"The counts are read from sheet {quoted(name)}." for name in study["table.sheets"][:1]]


def table_notices(study: Scenario, broods: Broods) -> list[str]:
    edited = filter(None, [edits_in_words(study)])
    return [
        *study.notices,
        *sheets_in_words(study),
        *edited,
        *_catch_that_may_be_missing(study, broods),
        *broods.notices,
    ]


def _catch_that_may_be_missing(study: Scenario, broods: Broods) -> list[str]:
    if not broods.returns or broods.cohorts or broods.counted != "after_harvest":
        return []
    columns = unused_counts(reading_of(study), list(broods.counts.roles))
    names = [name for k in columns if not jacks_of(name := sheet_of(study).names[k])]
    unused = " or ".join(map(quoted, names[:6]))
    text = f"No catch is counted. If {unused} holds the catch or the run, give it that role."
    return [Notice(text, ColumnRole("catch"), ColumnRole("run"))] if unused else []


def _with_method(study: Scenario, broods: Broods) -> str:
    return f"{how_understood(study, broods)} {broods.method}"


def command_notices(study: Scenario, broods: Broods, data: Observations | None = None) -> list[str]:
    """What the Table tab would show, for a command, which has no such tab."""
    notices = [_with_method(study, broods), *table_notices(study, broods)]
    if rows := left_out_rows(broods.counts, data):
        listed = "; ".join(f"{number} ({why})" for number, why in rows[:100])
        notices.append(f"These rows are left out: {listed}.")
    return notices


def recruits_in_words(study: Scenario) -> str:
    """Where the recruits came from, to begin a paragraph of methods."""
    try:
        broods = reconstruct(study)
    except InputError:  # a table of smolts, or of a run alone, has no recruits
        return ""
    return _with_method(study, broods)


def adult_recruits_in_words(study: Scenario) -> str:
    if study["goal.source"] == "smolts":
        return f"Recruits are smolts times a survival of {brief(study['goal.survival_pct'])}%."
    return recruits_in_words(study)


def left_out_rows(counts: Counts, data: Observations | None = None) -> list[tuple[int, str]]:
    in_fit = [
        (counts.row_numbers[year], f"{year}: {why}")
        for year, why in (data.left_out if data else ())
        if year in counts.row_numbers
    ]
    return sorted([*counts.left_out, *in_fit])
