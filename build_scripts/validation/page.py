"""Sections of figures as Markdown."""

import math
from collections.abc import Sequence

from build_scripts.validation.figures import Figure, Section

_CHECKED = [
    (
        "Life cycle, schedules and basins",
        "Closed forms, and a second calculation of the same equations",
        "The original program, whose manual prints no results",
    ),
    (
        "Calibration",
        "Made-up reintroductions, and the later counts of nine real rivers",
        "A real river with a collector",
    ),
    (
        "Hatchery programs",
        "Closed forms, and nine salmonMSE cases",
        "Any outside source, for [some options](hatchery.md#what-has-no-outside-check)",
    ),
    (
        "Stock-recruit model and harvest rules",
        "The 2011 tule report, Snake River fall Chinook, and what real stocks did next",
        "Any risk beyond 15 years",
    ),
    (
        "Cohort model",
        "VRAP's own files, and Ford et al. (2007)",
        "VRAP's own random numbers, so simulations agree only within Monte Carlo error",
    ),
    (
        "Reconstruction, fits and goals",
        "Ford et al. (2007), Yuen and Sharma (2005), and simulated stocks",
        "Stocks whose spawners are counted with error",
    ),
    (
        "The state-space fit",
        "Six fits by ADF&G and DFO, JAGS, and simulated stocks",
        "Its use for risk, which is not offered",
    ),
    (
        "Status and benchmarks",
        "Fits by other programs, and simulated and real stocks",
        "An agency's published assessment",
    ),
    (
        "Forecasts",
        "ForecastR, the 2011 tule report, and simulated and real runs",
        "Any outside source, for the network, the ensemble, exponential smoothing and the "
        "time-varying intercept",
    ),
]
_ROWS = "\n".join(f"| {' | '.join(row)} |" for row in _CHECKED)
INTRODUCTION = f"""# Validation

| Part | Is checked against | Is not checked against |
|---|---|---|
{_ROWS}

Each reference figure stands beside PopCycle's. The reference is what the source prints, unless
the section says otherwise. A figure with no allowed difference is shown without being judged;
one that is further off than allowed is marked **missed**. The tests check the same figures.

`python -m build_scripts.validation` writes this page. With `--known-truth` it also runs the
simulated stocks again.
"""
_MOST_COLUMNS = 6


def _decimals(figure: Figure) -> int:
    """Three figures, or as many as it takes to see a difference of the size allowed."""
    if figure.within == 0 and isinstance(figure.ours, int):  # a count
        return 0
    size = max(abs(figure.printed or 0), abs(figure.ours or 0))
    decimals = 0 if size >= 100 or not size else 1 if size >= 10 else 2 if size > 1 else 3
    if figure.within and not figure.relative and figure.within < 0.01 and size > 1:
        return min(-math.floor(math.log10(figure.within * 2)), 6)
    return decimals


def _pair(figure: Figure) -> tuple[str, str]:
    printed, ours = (
        "not determined" if value is None else f"{value:z,.{_decimals(figure)}f}"
        for value in (figure.printed, figure.ours)
    )
    return printed, ours if figure.holds else f"{ours} **missed**"


def _allowed(figure: Figure) -> str:
    if figure.within is None:
        return "not judged"
    if figure.relative:
        return f"{100 * figure.within:g}%"
    return f"{figure.within:,.6f}".rstrip("0").rstrip(".")


def markdown_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    lines = [header, ["---", *["--:"] * (len(header) - 1)], *rows]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def _grid(figures: Sequence[Figure]) -> str | None:
    """Figures named "row: column" make a grid, if they fill most of one."""
    cells = {figure.name.partition(": ")[::2]: figure for figure in figures}
    rows, columns = (list(dict.fromkeys(names)) for names in zip(*cells, strict=True))
    full = len(cells) == len(figures) > 0.7 * len(rows) * len(columns)
    if "" in columns or not full or not 1 < len(columns) <= _MOST_COLUMNS:
        return None
    body = [
        [row, *(" / ".join(_pair(cells[row, c])) if (row, c) in cells else "" for c in columns)]
        for row in rows
    ]
    limits = {c: {_allowed(cells[r, c]) for r in rows if (r, c) in cells} for c in columns}
    allowed = [" or ".join(sorted(x)) if len(x) <= 2 else "see above" for x in limits.values()]
    body.append(["Allowed difference", *allowed])
    return markdown_table(["Reference / ours", *columns], body)


def section_text(section: Section) -> str:
    table = _grid(section.figures) or markdown_table(
        ("Figure", "Reference", "Ours", "Allowed difference"),
        [(figure.name, *_pair(figure), _allowed(figure)) for figure in section.figures],
    )
    return f"## {section.title}\n\n{section.method}\n\n{table}"
