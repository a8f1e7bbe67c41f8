"""Writes docs/validation.md. Exits 1 if a figure is further from its reference than allowed."""

import argparse
import re
import sys
from pathlib import Path

from build_scripts.validation import (
    calibration,
    forecasts,
    harvest_rules,
    hatchery,
    known_truth,
    life_cycle,
    question_truth,
    real_stocks,
    rebuilding,
    state_space,
    status,
    stock_recruit,
    tables,
    vrap,
)
from build_scripts.validation.page import INTRODUCTION, section_text

PAGE = Path(__file__).resolve().parents[2] / "docs" / "validation.md"
_NO_VRAP = "## VRAP\n\nLeft out: VRAP's example files were not at hand when this page was made.\n"


def _as_it_stands(titles: tuple[str, ...]) -> list[str]:
    old = PAGE.read_text(encoding="utf-8") if PAGE.exists() else ""
    parts = [part.rstrip() + "\n" for part in re.split(r"(?m)^(?=## )", old)]
    return [part for part in parts if part[3:].startswith(titles)]


def main() -> int:
    parser = argparse.ArgumentParser("python -m build_scripts.validation", description=__doc__)
    parser.add_argument(
        "peer_files", nargs="?", type=Path,
        help="a folder with other programs' results in vrap/, aha/, fits/, state_space/ and "
        "forecastr/, and counts in real_rivers/ and real_stocks/; without it their "
        "sections stay as they are",
    )  # fmt: skip
    parser.add_argument(
        "--known-truth", action="store_true",
        help="run the simulated stocks again, which takes several minutes",
    )  # fmt: skip
    args = parser.parse_args()
    folder = args.peer_files
    sections = [
        section
        for module in (
            life_cycle,
            hatchery,
            stock_recruit,
            harvest_rules,
            tables,
            rebuilding,
            forecasts,
        )
        for section in module.sections()
    ]
    if folder:
        sections += status.peer_sections(folder / "fits")
        sections += forecasts.peer_sections(folder / "forecastr")
        sections += [*hatchery.peer_sections(folder / "aha"), *vrap.sections(folder / "vrap")]
    of_truth = {
        known_truth.TITLE: known_truth.section_text,
        question_truth.TITLE: question_truth.section_text,
        calibration.TRUTH_TITLE: calibration.truth_text,
        state_space.TRUTH_TITLE: state_space.truth_text,
    }
    of_rivers = {
        real_stocks.TITLE: lambda: real_stocks.section_text(folder / "real_stocks"),
        calibration.PEER_TITLE: lambda: calibration.peer_text(folder / "real_rivers"),
        state_space.PEER_TITLE: lambda: state_space.peer_text(folder / "state_space"),
    }
    parts = [INTRODUCTION]
    for texts, is_run in ((of_truth, args.known_truth), (of_rivers, folder)):
        parts += [text() for text in texts.values()] if is_run else _as_it_stands((*texts,))
    parts += map(section_text, sections)
    if not folder:
        parts += _as_it_stands((status.PEER_TITLE, forecasts.PEER_TITLE, hatchery.PEER_TITLE))
        parts += _as_it_stands(vrap.TITLES) or [_NO_VRAP]
    PAGE.write_text("\n".join(parts), encoding="utf-8", newline="\n")
    missed = [(s.title, figure) for s in sections for figure in s.figures if not figure.holds]
    for title, figure in missed:
        print(f"{title}: {figure}", file=sys.stderr)
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
