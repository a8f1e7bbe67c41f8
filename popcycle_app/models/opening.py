"""Opening a scenario of any model, from a .scenario or a .rav file."""

from pathlib import Path

from popcycle_app.common.errors import InputError
from popcycle_app.common.files import decode, read_bytes
from popcycle_app.common.paths import bundled
from popcycle_app.models.cohort.rav_reading import read_rav
from popcycle_app.models.registry import SCHEMAS
from popcycle_app.scenario.reading import read_scenario
from popcycle_app.scenario.scenario import Scenario

STARTING_EXAMPLE = bundled("scenarios", "life_cycle", "swift_spring_chinook.scenario")


def is_rav(path: Path) -> bool:
    return path.suffix.lower() == ".rav"


def open_scenario(path: Path, rav_reading: str = "vrap") -> Scenario:
    content = read_bytes(path, megabytes=1)
    try:
        text = decode(content)
        return read_rav(text, rav_reading) if is_rav(path) else read_scenario(text, SCHEMAS)
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None


def example_paths(folder: str) -> list[Path]:
    """Those of one model, by its name, or the tables."""
    return sorted(bundled("scenarios", folder).glob("[!.]*"))
