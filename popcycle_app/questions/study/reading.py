"""From a study to its Reading and its counts, and what has been edited in it."""

from functools import lru_cache
from typing import TypeVar

from popcycle_app.common.errors import InputError
from popcycle_app.estimation.reconstruction.settings import SMOLT_SURVIVAL
from popcycle_app.questions.study.settings import WILD_ONLY
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.checks.audit import checked_counts
from popcycle_app.tables.counts.counts import Counts
from popcycle_app.tables.guessing.evidence import Evidence
from popcycle_app.tables.guessing.units import completed, proposed_units
from popcycle_app.tables.reading.contents import gives_a_run, gives_recruits, gives_spawners
from popcycle_app.tables.reading.needs import Need
from popcycle_app.tables.reading.reading import Reading
from popcycle_app.tables.reading.roles import SMOLT_KINDS, check_role
from popcycle_app.tables.reading.rows import notes_in
from popcycle_app.tables.reading.sheet import Sheet, find_sheet
from popcycle_app.tables.reading.stock_table import stock_table
from popcycle_app.tables.reading.stocks import chosen_stock, stock_names
from popcycle_app.tables.reading.units import FISH_IN, check_unit

Settings = TypeVar("Settings")


@lru_cache(maxsize=3)
def _sheet(rows: tuple[str, ...], header_rows: tuple[int, ...]) -> Sheet:
    return find_sheet([row.split("\t") for row in rows], header_rows)


def sheet_of(study: Scenario) -> Sheet:
    return _sheet(study["table.rows"], study["table.header_rows"])


def roles_of(study: Scenario) -> list[str]:
    roles, columns = study["table.roles"], len(sheet_of(study).names)
    if len(roles) != columns:
        raise InputError(f"needs one role for each of the {columns} columns", "table.roles")
    return [check_role(role) for role in roles]


def _units_of(study: Scenario) -> list[str]:
    units, columns = study["table.units"], len(sheet_of(study).names)
    if units and len(units) != columns:
        raise InputError(f"needs one unit for each of the {columns} columns", "table.units")
    return [check_unit(unit) for unit in units or [""] * columns]


def reading_of(study: Scenario) -> Reading:
    return Reading(
        sheet_of(study),
        tuple(roles_of(study)),
        tuple(_units_of(study)),
        stock=study["table.stock"],
        adds_rows=study["table.add_rows"],
        smolt_age_pct=study["table.smolt_age_pct"],
        decimal=study["table.decimal"],
        missing_codes=study["table.missing_codes"],
        nines_are_missing=study["table.nines_are_missing"],
        run_is_wild=study[WILD_ONLY],
        run_has_hatchery_fish=study["table.run_has_hatchery_fish"],
        recruits_are=None if study["table.recruits_are"] == "auto" else study["table.recruits_are"],
        sheets=study["table.sheets"],
        remarks=study["table.remarks"],
        assumed_on_opening=study["table.assumed"],
        accepted=study["table.accepted"],
    )


def need_for_recruits(study: Scenario) -> Need:
    """The smolts matter only where the recruits are made from them."""
    kinds = reading_of(study).kinds
    if kinds & {"recruits", "recruits_age"} or kinds.isdisjoint(SMOLT_KINDS):
        return Need.RECRUITS
    has_survival = "smolt_survival" in kinds or study[SMOLT_SURVIVAL]
    has_ages = kinds & {"age", "run_age", "spawners_age"} or any(study["ages.start_pct"])
    return Need.RECRUITS if has_ages and not has_survival else Need.SMOLTS


def read_counts(study: Scenario, need: Need | None = None) -> Counts:
    """Unless told otherwise, all that the recruits need is read and checked."""
    return checked_counts(reading_of(study), need or need_for_recruits(study))


def stocks_of(study: Scenario) -> list[str]:
    return stock_names(reading_of(study))


def rows_of_stock(study: Scenario) -> list[int]:
    return chosen_stock(reading_of(study)).rows


def units_for_every_stock(reading: Reading) -> list[str]:
    evidence = Evidence(reading.sheet, reading.roles)
    return proposed_units(evidence, reading.units, notes_in(reading.sheet))


def units_in_force(study: Scenario) -> list[str]:
    """Those that are saved, and a proposal for the rest."""
    reading = reading_of(study)
    try:
        return completed(stock_table(reading, Need.SMOLTS)).units
    except InputError:  # no stock is chosen yet
        return units_for_every_stock(reading)


def with_whole_reading(study: Scenario) -> Scenario:
    """With its header and units written down, so that no later guess can change them.

    A column of rates is left open while it is empty, or if each of several stocks might write it
    in its own way.
    """
    reading = reading_of(study)
    evidence, one_stock = Evidence(reading.sheet, reading.roles), len(stock_names(reading)) < 2
    units = [
        unit
        if unit in FISH_IN or unit == reading.units[k] or (one_stock and len(evidence.known(k)))
        else ""
        for k, unit in enumerate(units_for_every_stock(reading))
    ]
    return study.replace({"table.units": units, "table.header_rows": reading.sheet.header_rows})


def with_role(study: Scenario, column: int, role: str) -> Scenario:
    """As the user's own choice, which is no assumption."""
    return with_whole_reading(study.replace(reading_of(study).choosing_role(column, role)))


def settings_of(study: Scenario, section: str, kind: type[Settings]) -> Settings:
    """A dataclass of settings, each field filled from the key of the same name in a section."""
    return kind(**{name: study[f"{section}.{name}"] for name in kind.__annotations__})


def has_spawners(study: Scenario) -> bool:
    return gives_spawners(reading_of(study))


def has_recruits(study: Scenario) -> bool:
    return has_spawners(study) and (
        gives_recruits(reading_of(study)) or any(study["ages.start_pct"])
    )


def has_run(study: Scenario) -> bool:
    return gives_a_run(reading_of(study))
