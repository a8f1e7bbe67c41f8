"""The state-space fit, beside the agencies' own and on stocks whose truth is known."""

import json
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from build_scripts.validation.page import markdown_table
from build_scripts.validation.question_truth import table_of
from popcycle_app.common.numbers import rounded
from popcycle_app.common.views import Array
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.fitting.benchmarks import Benchmarks, benchmarks_of, fit_benchmarks
from popcycle_app.estimation.fitting.fit import fit_curve
from popcycle_app.estimation.state_space.fit import Posterior
from popcycle_app.questions.opening import open_study
from popcycle_app.questions.study.broods import observations_of, reconstruct
from popcycle_app.questions.study.state_space import posterior_of
from popcycle_app.scenario.scenario import Scenario

PEER_TITLE = "The state-space fit: the agencies' own"
TRUTH_TITLE = "The state-space fit: stocks whose truth is known"
STOCKS, _BURN_IN, _AGES, _MATURITY = 180, 30, (4, 5, 6), (0.25, 0.5, 0.25)


class Simulated(NamedTuple):
    study: Scenario
    alpha: float
    smsy: float


def simulated(seed: int, cv: float, years: int = 40) -> Simulated:
    """It is fished at a steady rate, at one that wanders, or toward an escapement goal."""
    rng, beta, count = np.random.default_rng(seed), 1e-4, _BURN_IN + years
    alpha, sigma, phi = rng.uniform(2.5, 8), rng.uniform(0.3, 0.7), rng.uniform(0, 0.6)
    best = minimize_scalar(lambda s: s - alpha * s * np.exp(-beta * s), bounds=(0, 1 / beta))
    run, spawners, error, wander = np.zeros((count + max(_AGES), 3)), np.zeros(count), 0.0, 0.0
    run[: max(_AGES)] = 2 * best.x * np.array(_MATURITY)
    for t in range(count):
        wander = 0.8 * wander + rng.normal(0, 0.1)
        usual = 0.8 * beta * best.x
        rate = (usual, usual + wander, 1 - best.x / run[t].sum())[seed % 3] + rng.normal(0, 0.08)
        spawners[t] = run[t].sum() * (1 - np.clip(rate, 0.05, 0.85))
        error = phi * error + rng.normal(0, sigma)
        recruits = alpha * spawners[t] * np.exp(error - beta * spawners[t])
        for k, share in enumerate(rng.dirichlet(30 * np.array(_MATURITY))):
            run[t + _AGES[k], k] = recruits * share
    run, spawners = run[_BURN_IN:count], spawners[_BURN_IN:]

    def counted(fish: Array, error_cv: float) -> Array:
        return fish * rng.lognormal(0, np.sqrt(np.log1p(error_cv**2)), years)

    aged = np.array([rng.multinomial(100, fish / fish.sum()) for fish in run], float)
    columns = {
        "escapement": counted(spawners, cv), "escapement_cv": np.full(years, cv),
        "harvest": counted(run.sum(axis=1) - spawners, 0.1), "harvest_cv": np.full(years, 0.1),
        **{f"age_{age}": fish for age, fish in zip(_AGES, aged.T, strict=True)},
    }  # fmt: skip
    return Simulated(table_of(columns), alpha, float(best.x))


def _smsy(marks: Benchmarks) -> Array:
    return benchmarks_of(marks.curve, marks.a, marks.b)["msy_spawners"]


def scores_of(seed: int, cv: float, draws: int = 500) -> Array:
    """By [the brood table and then the state-space fit, alpha and Smsy, error and whether held]."""
    study, *truths = simulated(seed, cv)
    study = study.replace({"fit.errors": "ar1", "fit.draws": draws})
    by_broods = fit_benchmarks(fit_curve("ricker", observations_of(study, reconstruct(study))))
    found = []
    for marks in (by_broods, posterior_of(study, Control(threads=1)).benchmarks):
        for values, true in zip((marks["median"].a, _smsy(marks["median"])), truths, strict=True):
            low, median, high = np.quantile(values, [0.05, 0.5, 0.95])
            found.append([median / true - 1, low <= true <= high])
    return np.reshape(found, (2, 2, 2))


def truth_text() -> str:
    rows = []
    with ProcessPoolExecutor() as pool:
        for cv in (0.1, 0.3, 0.5):
            found = np.array([*pool.map(scores_of, range(STOCKS), [cv] * STOCKS)])
            bias, held = 100 * np.median(found[..., 0], axis=0), 100 * found[..., 1].mean(axis=0)
            cells = [
                " / ".join(f"{x:{form}}" for x in each[:, k])
                for k in (0, 1)
                for each, form in ((bias, "+z.0f"), (held, ".0f"))
            ]
            rows.append([f"{cv}", *cells])
    header = ("Counting CV", "Bias of alpha", "Alpha is held", "Bias of Smsy", "Smsy is held")
    return (
        f"## {TRUTH_TITLE}\n\nEach row is {STOCKS} stocks of 40 years from a separately written "
        "simulation: alpha from 2.5 to 8, sigma from 0.3 to 0.7, phi from 0 to 0.6, three harvest "
        "policies, 100 fish aged a year and a harvest CV of 0.1. Each cell is the AR(1) fit to the "
        "brood table / the state-space fit, in percent. Bias is the median error of the posterior "
        "median. Held is by the 90% interval, with a margin of error of about 5 points. The aim "
        f"for Smsy is 80 or more.\n\n{markdown_table(header, rows)}"
    )


def compared(found: Posterior) -> dict[str, Array]:
    """By the names that the references have."""
    median, mean = found.benchmarks["median"], found.benchmarks["mean"]
    return {
        "ln_alpha": np.log(median.a), "ln_alpha_c": np.log(mean.a), "Smax": median.b,
        "Smsy": _smsy(median), "Smsy_c": _smsy(mean), "Seq_c": mean.b * np.log(mean.a).clip(0),
        **{key.replace("_", ""): values for key, values in found.parameters.items()},
    }  # fmt: skip


def references(folder: Path) -> dict[str, Any]:
    return dict(json.loads((folder / "reference.json").read_bytes())["stocks"])


def _peer_rows(folder: Path) -> Iterator[list[str]]:
    for name, stock in references(folder).items():
        ours = compared(posterior_of(open_study(folder / stock["file"]), Control()))
        for key, theirs in stock["reference"].items():
            level = 95 if "interval_95" in theirs else 80
            own = np.percentile(ours[key], [50, 50 - level / 2, 50 + level / 2]).tolist()
            both = [theirs["median"], *theirs[f"interval_{level}"]], own
            gap = own[0] / theirs["median"] - 1
            if key.startswith("ln_"):
                gap = np.exp(own[0] - theirs["median"]) - 1
            shown = f"{own[0] - theirs['median']:+z.2f}" if key == "phi" else f"{gap:+z.0%}"
            is_far = abs(own[0] - theirs["median"]) > 0.1 if key == "phi" else abs(gap) > 0.05
            label = key.replace("_c", ", bias corrected").replace("_", " ")
            yield [
                name.replace("_", " ").title(), label + (" (80%)" if level == 80 else ""),
                *("{} ({} to {})".format(*map(rounded, each)) for each in both),
                f"**{shown}**" if is_far else shown,
            ]  # fmt: skip


def peer_text(folder: Path) -> str:
    header = ("Stock", "Figure", "Theirs", "PopCycle's", "Difference")
    count, rows = len(references(folder)), [*_peer_rows(folder)]
    return (
        f"## {PEER_TITLE}\n\nThese are posterior medians and 95% intervals for {count} stocks. "
        "Speel and Chilkat are the Alaska Department of Fish and Game's. Kitsumkalum, Large Lakes, "
        "Lower Nass and Upper Skeena are Fisheries and Oceans Canada's working results of November "
        "2025. Each agency has its own priors, and DFO's pull phi toward 0. Kuskokwim is no "
        "agency's result: it is JAGS with PopCycle's priors, on the data of B. Staton and others. "
        "The difference for ln alpha is that of alpha. One over 5%, or 0.1 in phi, is bold.\n\n"
        f"{markdown_table(header, rows)}"
    )
