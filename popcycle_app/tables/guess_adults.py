"""Which columns hold a brood's recruits, a year's run, the catch or the ages."""

import re
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from popcycle_app.tables.evidence import Columns, Evidence, mostly
from popcycle_app.tables.frame import is_constant_within, year_basis
from popcycle_app.tables.names import HATCHERY, age_in, stem_of
from popcycle_app.tables.rivals import PLAIN_NAMES, sum_of_the_others, without_copies

_PLAIN_STEM = r"((n|p|r|a|x|obs|pct|percent|prop\w*|samples?|rec\w*|aeq|total|run|returns?) ?)*"


def guess_adults(t: Evidence) -> None:
    _catch(t)
    if t.having("row_age"):
        _adults_in_rows_by_age(t)
    else:
        _ages_under_any_name(t)
        _sets_of_ages(t)
        _sea_ages(t)
        _adults(t)


def _catch(t: Evidence) -> None:
    """Fisheries are added up, unless one column is already their sum."""
    rivals = without_copies(t, t.having("catch"))
    plain = [i for i in rivals if t.words[i] in PLAIN_NAMES["catch"]]
    if total := (plain or sum_of_the_others(t, rivals))[:1]:
        t.give(rivals, "ignore")
        t.give(total, "catch")


def _ages_under_any_name(t: Evidence) -> None:
    """Columns such as TR3, TR4 and TR5 are fish by age if they add up to a column called Total."""
    if t.having("recruits", "recruits_age", "rec", "return", "run", "run_age"):
        return
    sets: dict[str, Columns] = defaultdict(list)
    for i in t.having("ignore"):
        if re.fullmatch(r"[a-z]{1,3} [1-9]", t.words[i]):
            sets[stem_of(t.sheet.names[i])].append(i)
    totals = [i for i in t.having("ignore") if t.words[i] == "total"]
    for aged in sets.values() if year_basis(t) == "brood" else ():
        if len(aged) > 2 and t.adds_up(totals, aged):
            t.give(totals, "recruits")
            for i in aged:
                t.roles[i] = f"recruits_age_{t.words[i][-1]}"


def _sets_of_ages(t: Evidence) -> None:
    for kind, whole in (
        ("recruits_age", "recruits"),
        ("run_age", "run"),
        ("age", ""),
        ("aged", ""),
    ):
        aged = t.having(kind)
        plain = [i for i in aged if re.fullmatch(_PLAIN_STEM, stem_of(t.sheet.names[i]))]
        t.give([i for i in aged if plain and i not in plain], "ignore")
        # rec_1, rec_2 and rec_3 are versions, not ages, if each is about the size of the whole.
        aged, totals = t.having(kind), t.having(whole, "rec" * (whole == "recruits"))[:1]
        if totals and aged and all(mostly(np.abs(t.ratio([i], totals) - 1) < 0.5) for i in aged):
            t.give(aged + totals, whole)
    if not t.having("age") and t.are_shares(t.having("run_age"), t.having("spawners")[:1]):
        t.give(t.having("run_age"), "age_")
    if t.having("spawners") and not t.having("age", "aged"):
        t.give(t.having("spawners_age"), "age_")
    elif t.having("spawners"):
        t.give(t.having("spawners_age"), "ignore")


def _sea_ages(t: Evidence) -> None:
    """Fish by winters at sea are the run if they outnumber the spawners, or else the spawners."""
    for kind in ("sea_age", "sea_age_run"):
        # MSW includes the 2SW fish. If it is the smaller count, it means 3SW and older.
        older = [i for i in t.having(kind) if t.roles[i][-1] != "1"]
        exact = [i for i in older if age_in(t.sheet.names[i])]
        if exact and (many := [i for i in older if i not in exact]):
            if t.could_be_run(many, exact):
                t.give(exact, "ignore")
            else:
                t.give(many, f"{kind}_3")
    aged, run, spawners = t.having("sea_age"), t.having("sea_age_run"), t.having("spawners")[:1]
    if not (aged or spawners or t.having("catch")):
        t.give(run, "sea_age_")
    if run or t.having("run", "return", "catch") or t.are_shares(aged, spawners):
        return
    if mostly(t.ratio(aged, spawners) > 1.01) and t.could_be_run(aged, spawners):
        t.give(aged, "sea_age_run_")


class _Reading(NamedTuple):
    role: str
    refuted: bool
    confirmed: bool


def _survivor(*readings: _Reading) -> str:
    possible = [reading for reading in readings if not reading.refuted]
    if len(possible) != 1:
        possible = [reading for reading in possible or readings if reading.confirmed]
    return possible[0].role if len(possible) == 1 else "unsure"


def _adults(t: Evidence) -> None:
    """`Return` and `Age 4` may count a brood's progeny or a year's run."""
    spawners = t.having("spawners")[:1] or t.having("natural_spawners", "hatchery_spawners")
    aged, catch, basis = t.having("aged"), t.having("catch"), year_basis(t)
    _totals(t, spawners, catch)
    returns, shares = t.having("return")[:1], t.are_shares(aged, spawners)
    this_years = bool(catch) and any(t.adds_up(x, spawners + catch) for x in (returns, aged))
    in_steps = not shares and t.has_incomplete_broods(aged)
    no_run = not t.could_be_run(returns, spawners)
    named_by_brood = basis == "brood" or bool(t.having("recruits", "recruits_age"))
    yearly = bool(t.having("run", "catch", "mixed", "harvest_rate"))
    of_spawners = shares or bool(t.having("mixed")) or t.adds_up(aged, spawners)
    of_run = t.adds_up(aged, t.having("run")[:1])
    ages = _survivor(
        _Reading(
            "recruits_age_",
            refuted=of_spawners or this_years or of_run or (basis == "return" and not in_steps),
            confirmed=in_steps
            or no_run
            or (named_by_brood and (not yearly or bool(t.having("recruits")))),
        ),
        _Reading(
            "run_age_",
            refuted=of_spawners or yearly or in_steps or not t.could_be_run(aged, spawners),
            confirmed=basis == "return",
        ),
        _Reading(
            "age_",
            refuted=not (of_spawners or of_run or this_years)
            and (in_steps or (not yearly and mostly(t.ratio(aged, spawners) > 1.01))),
            confirmed=of_spawners or (yearly and not named_by_brood),
        ),
    )
    if aged and ages == "unsure" and t.having("recruits"):
        t.give(aged, "ignore")
    sampled = bool(t.having("age", "sea_age", "sea_age_run")) or (bool(aged) and ages == "age_")
    whole = _survivor(
        _Reading(
            "recruits",
            refuted=this_years or (basis == "return" and not no_run) or bool(t.having("recruits")),
            confirmed=named_by_brood
            or not (sampled or aged)
            or (bool(aged) and ages == "recruits_age_"),
        ),
        _Reading(
            "run",
            refuted=no_run or in_steps,
            confirmed=not named_by_brood and (sampled or (bool(aged) and ages == "run_age_")),
        ),
    )
    t.give(t.having("return"), "ignore" if whole == "unsure" else whole)
    t.give(t.having("aged"), ages)


def _totals(t: Evidence, spawners: Columns, catch: Columns) -> None:
    """Sort out the columns that could be all of the adults."""
    for i in t.having("recruits", "rec") if catch and spawners else ():
        if t.adds_up([i], spawners + catch) and mostly(t.ratio([i], spawners) > 1.02):
            t.roles[i] = "run"
    if year_basis(t) == "return" and not t.having("run", "return", "recruits_age"):
        for i in t.having("recruits", "rec"):  # some call each year's run its recruits
            if (t.ratio([i], spawners) >= 1).sum() >= 8 and t.could_be_run([i], spawners):
                t.roles[i] = "run"
    adults = t.having("recruits", "return")
    from_hatchery = [i for i in adults if re.search(HATCHERY, t.words[i])]
    if t.having("hatchery_spawners") and len(from_hatchery) < len(adults):
        t.give(from_hatchery, "ignore")  # hatchery fish count as spawners but not as recruits
    runs = t.having("run", "return")
    for i in t.having("rec"):
        exact = any(t.adds_up([k], spawners + catch, 1e-4) for k in runs)
        if not exact and any(t.adds_up([k], [*spawners, *catch, i]) for k in runs):
            t.roles[i] = "catch"
        elif t.having("recruits") or (
            catch and any(t.adds_up([k], spawners + catch) for k in runs)
        ):
            t.roles[i] = "ignore" if t.sheet.named_roles[i] == "rec" else "recruits"
    t.give(t.having("rec"), "recruits")
    for kind, aged in (("recruits", "recruits_age"), ("return", "aged"), ("run", "run_age")):
        rivals, parts = without_copies(t, t.having(kind)), t.having(aged, "aged", "recruits_age")
        yields = [i for i in rivals for k in rivals if i != k and t.adds_up([k], [i, *spawners])]
        rivals = [i for i in rivals if i not in yields] or rivals
        if not t.having("recruits", "return") and aged == "recruits_age":  # a total under any name
            unnamed = [i for i in t.having("ignore") if t.sheet.named_roles[i] == "ignore"]
            rivals = [
                i for i in unnamed[-40:] if t.having(aged) and t.adds_up([i], t.having(aged))
            ][:1]
        best = [i for near in (1e-4, 0.01) for i in rivals if t.adds_up([i], parts, near)]
        best = best or sum_of_the_others(t, rivals)
        best = best or [i for i in rivals if kind == "run" and t.words[i] in PLAIN_NAMES["run"]]
        best = best or [
            i for i in rivals if kind != "recruits" and catch and t.adds_up([i], spawners + catch)
        ]
        t.give(t.having(kind), "ignore")
        t.give(best[:1] or rivals, kind)


def _adults_in_rows_by_age(t: Evidence) -> None:
    """The adults at each age are in a column that differs between the rows of a year."""
    keys, adults = t.having("stock", "year"), t.having("recruits", "rec", "return", "run")
    by_age = [i for i in adults if not is_constant_within(t, keys, i)]
    role = "recruits" if year_basis(t) == "brood" else "run"
    t.give(t.having("aged"), "ignore")
    t.give([i for i in adults if by_age or t.roles[i] == "rec"], "ignore")
    t.give(by_age or t.having("return"), role)
    others = [
        i
        for i in t.having("ignore")
        if not re.search(r"\bage\b(?! (pct|prop|comp))", t.words[i])
        and t.could_count_fish(i)
        and not is_constant_within(t, keys, i)
    ]
    if not by_age and len(others) == 1:
        is_share = t.known(others[0]).max() <= 1 or re.search(r"pct|percent", t.words[others[0]])
        t.give(
            others, "recruits" if role == "recruits" and not (adults or is_share) else "row_share"
        )
