"""How a table was understood, in sentences."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np

from popcycle_app.common.errors import ColumnRole, InputError, Notice, quoted
from popcycle_app.common.numbers import brief
from popcycle_app.estimation.fitting.observations import Observations
from popcycle_app.estimation.reconstruction.broods import Broods
from popcycle_app.questions.study.broods import reconstruct
from popcycle_app.questions.study.reading import edits_in_words, reading_of, roles_of, sheet_of
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.counts.counts import Counts
from popcycle_app.tables.counts.notices import UnusedColumns
from popcycle_app.tables.reading.ambiguities import unused_counts
from popcycle_app.tables.reading.roles import kind_of
from popcycle_app.tables.reading.stocks import chosen_stock


def how_understood(study: Scenario, broods: Broods) -> str:
    years = broods.years[np.isfinite(broods.spawners)]
    years = years if len(years) else broods.years
    stock = chosen_stock(reading_of(study)).name
    counts = f"The counts for {stock}" if any(map(str.isalpha, stock)) else "The counts"
    named = partial(_columns_named, study, broods)
    return (
        f"{counts} run from {years[0]:.0f} to {years[-1]:.0f}. "
        f"Spawners are read from {_spawner_columns(named)}. {_recruits_sentence(named, broods)}"
    )


def _columns_named(study: Scenario, broods: Broods, *kinds: str) -> str:
    """Those of the first of these kinds that the table has."""
    columns = list(zip(sheet_of(study).names, map(kind_of, broods.counts.roles), strict=True))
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
    return by_origin or f"{named('run', 'sea_age_run')} less {named('catch')}"


def _recruits_sentence(named: Callable[..., str], broods: Broods) -> str:
    used = [age for age, share in broods.age_shares.items() if share > 0]
    ages = f", at ages {min(used)} to {max(used)}" if len(used) > 2 else ""
    if len(used) in (1, 2):
        ages = f", at age {' or '.join(map(str, used))}"
    if not broods.returns:
        if given := named("recruits", "recruits_age"):
            return f"Recruits are read from {given}, as the offspring of each row's spawners{ages}."
        return f"Recruits are the smolts in {named('smolts')} times their survival."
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
    if run := named("run_age", "run", "sea_age_run"):
        return f"The run is read from {run}."
    if "catch" in broods.counts.by_role:
        return f"The run is the spawners plus the catch in {named('catch')}."
    if "harvest_rate" in broods.counts.by_role:
        return f"The run is the spawners expanded by the harvest rate in {named('harvest_rate')}."
    return "The run is the spawners alone."


def table_notices(study: Scenario, broods: Broods) -> list[str]:
    edited = filter(None, [edits_in_words(study)])
    return [*study.notices, *edited, *_other_readings(study, broods), *broods.notices]


def _other_readings(study: Scenario, broods: Broods) -> list[str]:
    """Where the numbers would allow another reading too."""
    sheet, roles = sheet_of(study), broods.counts.roles
    if broods.returns and not broods.cohorts and broods.counted == "after_harvest":
        unused = [quoted(sheet.names[k]) for k in unused_counts(reading_of(study), list(roles))[:6]]
        no_catch = Notice(
            f"No catch is counted. If {' or '.join(unused)} holds the catch or the run, give it "
            "that role.",
            ColumnRole("catch"),
            ColumnRole("run"),
        )
        return [no_catch] if unused else []
    if "recruits" not in roles:
        return []
    if sheet.named_roles[column := roles.index("recruits")] != "return" and not _in_step(broods):
        return []
    by_brood = "brood" in " ".join(sheet.names).lower() or broods.counts.ages("recruits_age")
    said = (
        f"{quoted(sheet.names[column])} is never less than the same row's spawners. If it is that "
        "year's run, and not that brood's progeny, give it the role of the run."
    )
    return [said] if not by_brood and not (broods.recruits < broods.spawners).any() else []


def _in_step(broods: Broods) -> bool:
    """A year's run follows its spawners more closely than a brood's recruits do."""
    known = (broods.spawners > 0) & (broods.recruits > 0)
    spawners, recruits = np.log(broods.spawners[known]), np.log(broods.recruits[known])
    return bool(known.sum() >= 8 and np.var(recruits - spawners) < np.var(recruits) / 3)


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


def counts_in_words(study: Scenario, *, of_every_stock: bool) -> str:
    """Which columns an answer came from, for a reader who has only the printed page."""
    if not of_every_stock:
        with suppress(InputError):
            broods = reconstruct(study)
            notices = [n for n in table_notices(study, broods) if not isinstance(n, UnusedColumns)]
            return " ".join([how_understood(study, broods), *notices])
    columns = zip(sheet_of(study).names, roles_of(study), strict=True)
    names = ", ".join(quoted(name) for name, role in columns if role != "ignore")
    read = f"The columns read are {names}." if names else ""
    return f"{read} {edits_in_words(study)}".strip()


def left_out_rows(counts: Counts, data: Observations | None = None) -> list[tuple[int, str]]:
    in_fit = [
        (counts.row_numbers[year], f"{year}: {why}")
        for year, why in (data.left_out if data else ())
        if year in counts.row_numbers
    ]
    return sorted([*counts.left_out, *in_fit])
