"""Where shipped files are, and where a user's own go."""

import os
from pathlib import Path

import platformdirs

PACKAGE = Path(__file__).resolve().parent.parent
SCENARIO_SUFFIXES = (".scenario", ".rav")
TABLE_SUFFIXES = (".popdata", ".xlsx", ".xlsm", ".xls", ".csv", ".tsv", ".txt")


def bundled(*parts: str) -> Path:
    """A path under resources/, scenarios/ or docs/, in a checkout, a wheel or the executable."""
    installed = PACKAGE / "bundled"
    return (installed if installed.is_dir() else PACKAGE.parent).joinpath(*parts)


def user_path(*parts: str) -> Path:
    """A path in the per-user folder, which may not exist yet."""
    home = os.environ.get("POPCYCLE_HOME") or platformdirs.user_data_dir("PopCycle", False)
    return Path(home).joinpath(*parts)
