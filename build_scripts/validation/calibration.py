"""Calibration on made-up reintroductions, and on real rivers whose later years are hidden."""

from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from build_scripts.validation.page import markdown_table
from build_scripts.validation.reintroductions import reintroduction
from popcycle_app.common.errors import InputError
from popcycle_app.common.views import Array
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.calibration.calibration import calibrate
from popcycle_app.estimation.scenarios.baseline import LEVELS, quantile_loss
from popcycle_app.models.calibrated import saved_draws
from popcycle_app.models.solve import solve
from popcycle_app.questions.opening import new_study
from popcycle_app.questions.study.scenarios import life_cycle_setup
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.files.cells import split_cells

TRUTH_TITLE = "Calibration: reintroductions whose truth is known"
PEER_TITLE = "Calibration: real rivers"
RIVERS, MOST_AHEAD = 400, 15
_INPUTS = (
    "Egg survival",
    "Capacity",
    "Smolts' CV",
    "Ocean survival",
    "Ocean CV",
    "Autocorrelation",
)


def _fan(scenario: Scenario) -> Array:
    """[level, year]"""
    spread = solve(scenario, Control(threads=1)).spread
    assert spread is not None
    return np.array([spread.percentiles[level] for level in LEVELS])


def covered(seed: int, years: int, *, collector: bool) -> list[float] | None:
    """Whether each input's 90% interval holds it, and the share of later years in the band."""
    river = reintroduction(seed, years, collector=collector)
    try:
        scenario = calibrate(river.scenario, Control()).scenario
    except InputError:  # counting error has given more adults than smolts
        return None
    ends = {key: np.percentile(row, [5, 95]) for key, row in saved_draws(scenario.values).items()}
    fan, later = _fan(scenario), river.later_spawners
    inside = [float(ends[key][0] <= value <= ends[key][1]) for key, value in river.truth.items()]
    return [*inside, float(np.mean((fan[0] * 0.9999 <= later) & (later <= fan[-1] * 1.0001)))]


def truth_text() -> str:
    rows = []
    with ProcessPoolExecutor() as pool:
        for years, collector in product((5, 10, 20), (False, True)):
            job = partial(covered, years=years, collector=collector)
            found = [each for each in pool.map(job, range(RIVERS), chunksize=20) if each]
            shares = (f"{share:.0%}" for share in np.mean(found, axis=0))
            name = f"{years} years, {'with a' if collector else 'no'} collector"
            rows.append([name, str(RIVERS - len(found)), *shares])
    return (
        f"## {TRUTH_TITLE}\n\nEach row is {RIVERS} made-up rivers, half coho and half spring "
        "Chinook, simulated by separate code. Adults are hauled, smolts are counted as they leave "
        "or at a collector that gets half, and returns are counted with error at the trap. The "
        "table gives how often a 90% interval held the truth, and the share of the next 10 years' "
        "spawners inside the 90% band. Capacities were drawn from 20,000 to 300,000, and the other "
        "inputs from the wide ranges that calibration starts with, so this does not test those "
        "ranges. Ages, passage and harvest were known exactly.\n\n"
        + markdown_table(("Counts", "Refused", *_INPUTS, "Later spawners"), rows)
    )


class Hindcast(NamedTuple):
    inside: float
    below: float
    width: float  # the 95th percentile over the 5th
    loss: float
    inside_of_counts: float  # of a lognormal of the past counts
    loss_of_counts: float


def hindcast(path: Path, start: int, years: int) -> Hindcast | None:
    """Of natural-origin spawners. The last broods' smolts would not yet have been counted."""
    table = pd.read_csv(path)
    past, later = table.iloc[start : start + years].copy(), table.iloc[start + years :][:MOST_AHEAD]
    not_yet_left = 1 if "chum" in path.stem else 3 if "steelhead" in path.stem else 2
    past.loc[past.index[-not_yet_left:], "smolts_by_brood"] = np.nan
    study = new_study(split_cells(past.to_csv(index=False)), path.stem)
    try:
        scenario = life_cycle_setup(study.replace({"create.keep_hatchery": True})).scenario
    except InputError:
        return None

    def wild(rows: pd.DataFrame) -> Array:
        fish = rows["spawners"] * (1 - rows.get("hatchery_pct", 0) / 100)
        return np.asarray(np.log(np.maximum(fish.to_numpy(), 1)))

    changes = {"setup.years": len(later) + 2, "setup.natural_only": True, "setup.iterations": 2000}
    before, seen = wild(past), wild(later)
    ahead = later["year"].to_numpy() - scenario["setup.first_year"]
    known, before = np.isfinite(seen), before[np.isfinite(before)]
    fan, seen = np.log(np.maximum(_fan(scenario.replace(changes)), 1))[:, ahead[known]], seen[known]
    t = stats.t.ppf(np.array(LEVELS) / 100, len(before) - 1)[:, None]
    plain = before.mean() + t * before.std(ddof=1) * np.sqrt(1 + 1 / len(before))

    def inside(band: Array) -> float:
        return float(np.mean((band[0] <= seen) & (seen <= band[-1])))

    return Hindcast(
        inside(fan), float(np.mean(seen < fan[0])), float(np.exp(np.median(fan[-1] - fan[0]))),
        quantile_loss(fan, seen), inside(plain), quantile_loss(plain, seen),
    )  # fmt: skip


def _row(name: str, cases: list[Hindcast | None]) -> list[str]:
    built = np.array([each for each in cases if each])
    mean = Hindcast(*built.mean(axis=0))
    return [
        name, f"{len(built)} of {len(cases)}", f"{mean.inside:.0%}", f"{mean.below:.0%}",
        f"{np.median(built[:, 2]):.0f}", f"{mean.loss:.3f}", f"{mean.inside_of_counts:.0%}",
        f"{mean.loss_of_counts:.3f}",
    ]  # fmt: skip


def _verdict(cases: list[Hindcast | None]) -> str:
    excess = np.array([each.loss - each.loss_of_counts for each in cases if each])
    inside = np.mean([each.inside for each in cases if each])
    held = "met" if 0.85 <= inside <= 0.95 else "**missed**"
    return (
        f"The first row has two aims. The band should hold 85 to 95%: it holds {inside:.1%}, so "
        f"that is {held}. The loss should be no more than that of the counts alone: the difference "
        f"is {excess.mean():+.3f}, with a standard error of {stats.sem(excess):.3f} among rivers, "
        f"so that is {'met' if excess.mean() <= 0 else '**missed**'}."
    )


def peer_text(folder: Path) -> str:
    lengths = {path: len(pd.read_csv(path)) for path in sorted(folder.glob("*.csv"))}
    thirds = {path: hindcast(path, 0, round(2 * count / 3)) for path, count in lengths.items()}
    rows = [_row("First two thirds", [*thirds.values()])]
    for years in (12, 8, 5):
        cases = [
            hindcast(path, start, years)
            for path, count in lengths.items()
            for start in range(0, count - years - 4, 4)
        ]
        rows.append(_row(f"{years} years", cases))
    rows += [_row(path.stem.replace("_", " ").title(), [case]) for path, case in thirds.items()]
    header = (
        "Fitted to", "Built", "In the 90% band", "Below it", "Its width", "Loss",
        "Counts alone: in the band", "Counts alone: loss",
    )  # fmt: skip
    return (
        f"## {PEER_TITLE}\n\n`create` was given part of each of {len(lengths)} rivers' counts, "
        f"and its fan was set beside up to {MOST_AHEAD} later years of natural-origin spawners. "
        "Hatchery spawners and harvest went on at their recent means. Shorter records start at "
        "every fourth year, so they overlap. The last rows are the first row, river by river. "
        "Width is the 95th percentile over the 5th. Loss is twice the mean quantile loss of "
        'ln(spawners) at seven percentiles, and less is better. "Counts alone" is a lognormal '
        "of the past counts, which cannot answer a what-if.\n\nSix of these rivers are coho, five "
        "of them in Washington, and none has a collector. The data are WDFW's, NOAA's and those of "
        "Tallmon et al. (Auke), Wilson et al. (Keogh), Sorel et al. (Chiwawa), DeFilippo et al. "
        f"(Big Beef) and Buhle et al. (Grays).\n\n{_verdict([*thirds.values()])}\n\n"
        + markdown_table(header, rows)
    )
