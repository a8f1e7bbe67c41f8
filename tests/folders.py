"""Where the files that tests read are kept."""

from pathlib import Path

CASES = Path(__file__).resolve().parent / "cases"
FROZEN = Path(__file__).resolve().parent / "frozen"
