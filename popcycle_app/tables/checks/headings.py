"""Roles that rest on a heading which is not a known term, and that no identity bears out."""

from collections import defaultdict
from collections.abc import Iterator

from popcycle_app.common.labels import inside_sentence
from popcycle_app.tables.checks.assumption import Assumption
from popcycle_app.tables.checks.inspection import Inspection, in_a_list
from popcycle_app.tables.guessing.evidence import Columns
from popcycle_app.tables.reading.ages import notation_is_in_doubt
from popcycle_app.tables.reading.exports import role_in_export
from popcycle_app.tables.reading.names import age_in
from popcycle_app.tables.reading.reading import claim
from popcycle_app.tables.reading.roles import CATCH_KINDS, PRECISION_ROLES, SPAWNER_KINDS, kind_of
from popcycle_app.tables.reading.terms import is_known_term, river_in, says_its_age, species_in
from popcycle_app.tables.reading.words import AT_A_TRAP, has_word

_TAKEN_AS = {
    "spawners": "the spawners",
    "natural_spawners": "the natural-origin spawners",
    "hatchery_spawners": "the hatchery spawners",
    "spawners_part": "a part of the spawners",
    "hatchery_share": "the hatchery share of the spawners",
    "wild_share": "the natural-origin share of the spawners",
    "recruits": "the recruits that each row's spawners produced",
    "run": "each year's run, before harvest",
    "natural_run": "each year's natural-origin run, before harvest",
    "catch": "each year's catch",
    "harvest_rate": "each year's harvest rate",
    "smolts": "the smolts that each row's spawners produced",
    "smolts_by_outmigration": "the smolts that left in each year",
    "smolt_survival": "smolt-to-adult survival",
    "releases": "hatchery releases, by brood",
    "forecast": "your past forecasts",
    "wild_return": "wild returns",
    "row_share": "the share or the sample at each row's age",
    "age": "the age composition of each year's fish",
    "recruits_age": "the recruits of each row's brood",
    "run_age": "each year's run",
    "spawners_age": "each year's spawners",
    "catch_age": "each year's catch",
    "forecast_age": "your past forecasts",
    "sea_age": "each year's spawners",
    "sea_age_run": "each year's run",
    "mixed": "pre-terminal fishing rates",
    "mature": "terminal fishing rates",
    "maturation": "maturation rates",
    "prespawn": "prespawn mortality",
    **{role: f"the {inside_sentence(name)}" for role, name in PRECISION_ROLES.items()},
}
# A column of the first kind can be the sum of columns of the others.
_IDENTITIES = (
    ({"run", "natural_run"}, {*SPAWNER_KINDS, "natural_spawners", *CATCH_KINDS}),
    ({"run", "natural_run"}, {"run_age", "sea_age_run", "age"}),
    ({"spawners"}, {"natural_spawners", "hatchery_spawners"}),
    ({"spawners"}, {"spawners_age", "sea_age", "age"}),
    ({"recruits"}, {"recruits_age"}),
)


def taken_as(seen: Inspection, columns: Columns) -> str:
    """A sentence without its period, for columns of one kind."""
    kind = kind_of(seen.roles[columns[0]])
    sentence = f"{seen.listed_with_verb(columns)} taken as {_TAKEN_AS[kind]}"
    if has_word(seen.names[columns[0]], AT_A_TRAP):  # which is after some of the harvest, at least
        sentence = sentence.removesuffix(", before harvest")
    if kind == seen.roles[columns[0]]:
        return sentence
    each = [seen.roles[k][-1] for k in columns]
    ages = in_a_list(each) if len(each) < 5 else f"{min(each)} to {max(each)}"
    scale = "sea age" if kind.startswith("sea_age") else "age"
    return f"{sentence}, at {scale}{'s' if len(columns) > 1 else ''} {ages}"


def is_named(seen: Inspection, column: int) -> bool:
    """Its whole heading is a known term for its role."""
    name, role = seen.names[column], seen.roles[column]
    if seen.is_export and role_in_export(name) not in (None, "ignore"):
        return role_in_export(name) == role or role == "spawners"
    return is_known_term(name, role) and (kind_of(role) == role or says_its_age(name))


def is_proven(seen: Inspection, column: int) -> bool:
    """It fits exactly into an identity whose other columns are all known by their headings."""
    for whole, parts in seen.evidence.sums:
        others = {whole, *parts} - {column}
        if len(others) == len(parts) and all(is_named(seen, k) for k in others):
            kinds = {kind_of(seen.roles[k]) for k in parts}
            if any(seen.roles[whole] in one and kinds <= many for one, many in _IDENTITIES):
                return column == whole or not seen.roles[column][-1].isdigit()
    return False


def unknown_headings(seen: Inspection) -> Iterator[Assumption]:
    by_kind: dict[str, Columns] = defaultdict(list)
    for k in seen.used:
        if not (is_named(seen, k) or seen.is_accepted(k) or is_proven(seen, k)):
            by_kind[kind_of(seen.roles[k])].append(k)
    for columns in by_kind.values():
        why = "PopCycle does not know its whole heading"
        if len(columns) > 1:
            why = "PopCycle does not know their whole headings"
        label = "Leave it out" if len(columns) == 1 else "Leave them out"
        unused = seen.giving_roles(label, dict.fromkeys(columns, "ignore"))
        yield seen.about_roles(f"{taken_as(seen, columns)}, though {why}.", columns, unused)


def doubtful_notation(seen: Inspection) -> Iterator[Assumption]:
    aged = [k for k in seen.used if seen.roles[k][-1].isdigit() and len(age_in(seen.names[k])) > 1]
    names = [seen.names[k] for k in aged]
    if notation_is_in_doubt([*map(age_in, names)], names):
        yield seen.about_roles(
            f"These ages could be European or Gilbert-Rich. {taken_as(seen, aged)}.", aged
        )


def other_species_or_rivers(seen: Inspection) -> Iterator[Assumption]:
    for what, named_in in (("species", species_in), ("rivers", river_in)):
        first_of_each = {named_in(seen.names[k]): k for k in reversed(seen.used)}
        columns = sorted(k for name, k in first_of_each.items() if name)
        if len(columns) > 1:  # it matters to any question that reads two of them
            yield Assumption(
                f"{seen.listed(columns)} are taken to be of one stock, though they name different "
                f"{what}.",
                [claim("one stock", seen.names[k]) for k in columns],
                sorted(seen.need_of([k]) for k in columns)[1], columns,
                [seen.giving_role(f"Leave out {seen.names[k]}", k, "ignore") for k in columns[1:3]],
            )  # fmt: skip
