"""The cohort model beside NOAA's VRAP 1.3.11, whose example files are GPL and not kept here."""

import math
from pathlib import Path

import numpy as np
import pandas as pd

from build_scripts.validation.figures import Figure, Section
from popcycle_app import load, solve
from popcycle_app.analysis.rebuilding import at_rate, find_rebuilding
from popcycle_app.engine.summaries import Z95
from popcycle_app.engine.threads import Control

TITLES = ("VRAP: files without randomness", "VRAP: files with randomness")
ITERATIONS = 10_000
STANDARD_ERRORS = 4  # about 1,000 figures are compared
FIXED_FILES = ("det-Bev2", "det-Bev2-breakpoint-DR1", "det-Hoc4", "det-Ric2")
HEAVY_TAILED = "Bev-Holt-covariates-Pop"
RANDOM_FILES = (
    "VRAPS",
    "Bev-Holt-no-covariates-ER",
    "Stilliguamish-covariates-Ric.line17fixed",
    HEAVY_TAILED,
)
# Our result: its name, VRAP's column, and the factor from that column to our unit.
SHARES = {
    "years_below_lower": ("Years below lower", "frac_years_below_lower", 1),
    "runs_above_upper": ("Runs above upper", "frac_runs_above_upper", 1),
    "runs_extinct": ("Runs extinct", "frac_runs_extinct", 1),
    "calendar_rate_pct": ("Rate by year (%)", "calendar_er", 100),
    "brood_rate_pct": ("Rate by brood (%)", "brood_er", 100),
}
MEANS = {
    "mean_spawners": ("Mean escapement", "mean_esc_all_years", 1),
    "last_year_spawners": ("Last year's escapement", "mean_esc_last_year", 1),
    "mean_catch": ("Catch", "mean_aeq_mort", 1),
}


def _yearly_escapement(folder: Path, name: str) -> Figure:
    scenario = load(folder / f"{name}.rav")
    table = pd.read_csv(folder / f"{name}.mean_esc_by_year.csv").to_numpy()
    rates, theirs = table[:, 0] * scenario["harvest.rate_pct"], table[:, 1:]
    ours = np.array([solve(at_rate(scenario, rate)).deterministic["spawners"] for rate in rates])
    step, year = np.unravel_index(np.abs(ours - theirs).argmax(), ours.shape)
    where = f"{name}, {rates[step]:.3g}%, year {year + 1}"
    return Figure(where, float(theirs[step, year]), float(ours[step, year]), 1e-6)


def _statistics(folder: Path, name: str) -> list[Figure]:
    scenario = load(folder / f"{name}.rav").replace({"setup.iterations": ITERATIONS})
    table, found = pd.read_csv(folder / f"{name}.csv"), find_rebuilding(scenario, Control()).found
    runs, figures = table["n_runs"][0], []
    for key, (label, column, unit) in (SHARES if name == HEAVY_TAILED else SHARES | MEANS).items():
        theirs, (ours, low, high) = unit * table[column].to_numpy(), found[key].T
        error = (high - low) / (2 * Z95) * math.sqrt(1 + ITERATIONS / runs)
        # A count of runs moves in whole runs, which matters where it is near 0.
        allowed = STANDARD_ERRORS * error + (1 / runs if column.startswith("frac") else 1e-9)
        worst = (np.abs(ours - theirs) / allowed).argmax()
        figures.append(Figure(f"{label}: {name}", theirs[worst], ours[worst], allowed[worst]))
    return figures


def sections(folder: Path) -> list[Section]:
    """`folder` holds VRAP's .rav files, and what it computes from each as CSV."""
    return [
        Section(
            TITLES[0],
            "Escapement from VRAP 1.3.11 on its example files with randomness switched off. Every "
            "year at every rate is compared; the largest difference in each file is shown.",
            [_yearly_escapement(folder, name) for name in FIXED_FILES],
        ),
        Section(
            TITLES[1],
            f"VRAP's 1,000 runs (100 for the last file) beside our {ITERATIONS:,}, at every rate "
            "or capacity. Each cell is the step that agrees least. A difference may be "
            f"{STANDARD_ERRORS} standard errors, plus one run for a share. The last file has a "
            "variance of 20 in ln(recruits), so its mean numbers of fish never settle and are not "
            "compared.",
            [figure for name in RANDOM_FILES for figure in _statistics(folder, name)],
        ),
    ]
