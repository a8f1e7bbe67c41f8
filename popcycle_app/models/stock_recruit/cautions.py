"""When a stock-recruit scenario's results would mislead."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from statistics import fmean

from popcycle_app.common.cautions import Caution, Remedy
from popcycle_app.common.numbers import brief, percent, rounded
from popcycle_app.engine.runner import run
from popcycle_app.engine.summaries import chance_estimate
from popcycle_app.engine.threads import Control
from popcycle_app.models import input_cautions
from popcycle_app.models.curves import CURVES
from popcycle_app.models.input_cautions import CAPPED, CRASHES, MOVED
from popcycle_app.models.observed import (
    RECENT_YEARS,
    typical_count,
    unlike_the_river,
    without_hatchery_fish,
)
from popcycle_app.models.stock_recruit import rows, rules
from popcycle_app.models.stock_recruit.inputs import unfished_spawners, uses_draws
from popcycle_app.models.stock_recruit.simulation import simulation
from popcycle_app.models.wording import no_fish
from popcycle_app.scenario.inputs import Values, changed

NO_HATCHERY = "no hatchery"  # a topic
_TRIAL_RATES, _TRIAL_ITERATIONS, _MOST_TRIAL_YEARS = (0, 25, 50, 70), 1000, 200
_ITERATIONS_PER_DRAW = 20
_ENOUGH_VARIANCE = 0.8


def cautions(v: Values) -> Iterator[Caution]:
    yield from input_cautions.implausible_productivity(v["recruitment.productivity"])
    if not any(v["population.prior_spawners"]) and not (
        v["hatchery.releases"] and v["hatchery.stray_pct"]
    ):
        yield no_fish("the prior spawners")
    if not v["observed.hatchery_pct"]:  # a table's releases only stand in for its hatchery spawners
        yield from input_cautions.implausible_release(
            "Releases a year", v["hatchery.releases"], input_cautions.MOST_JUVENILES_RELEASED
        )
    yield from _capped_population(v)
    yield from _capped_harvest(v)
    yield from _hatchery_spawners(v)
    yield from _variance_not_reached(v)
    if v["observed.after_harvest"]:
        yield Caution(
            "This curve was fitted to recruits counted after harvest, so past fishing is already "
            "in it. A harvest rate here is extra fishing, and cannot be read as the total rate."
        )
    counts, threshold = v["observed.spawners"], v["setup.quasi_extinction_threshold"]
    if counts and typical_count(counts) < threshold:
        yield Caution(
            f"Most of the table's counts are already below the threshold of {brief(threshold)} "
            "spawners. If they are in thousands, or are an index, give them in fish."
        )
    if uses_draws(v):
        yield from _draws(v)


def trial_cautions(v: Values) -> Iterator[Caution]:
    yield from _crashes(v)
    as_created = v["harvest.rule"] == "fixed" and not (
        v["recruitment.trend_pct"] or v["recruitment.improvement_pct"] or _lacks_hatchery_fish(v)
    )
    if as_created:
        yield from unlike_the_river(v, simulation)


def why_reversed(v: Values, key: str) -> str:
    if key == "harvest.normal_rate_pct" and v["harvest.rule"] == "puget_sound":
        return (
            "Under this rule a higher normal rate starts at a larger forecast, so more years are "
            "fished at the low rate."
        )
    if ricker := input_cautions.why_ricker_reverses(v, key):
        return ricker
    if key == "recruitment.productivity" and not v["recruitment.capacity"]:
        return "The equilibrium stays fixed, so a higher productivity means a lower capacity."
    if v["harvest.rule"] != "fixed":
        return "Under this harvest rule, a larger run can be fished at a higher rate."
    return ""


def _capped_population(v: Values) -> Iterator[Caution]:
    if v["recruitment.curve"] == "density_independent":
        return
    unfished = unfished_spawners(v)
    for name in ("spawners", "recruits"):
        if 0 < v[f"recruitment.max_{name}"] < unfished:
            yield Caution(
                f"The cap on {name} is below the equilibrium, so it limits the population.",
                Remedy("Remove the cap", {f"recruitment.max_{name}": 0}),
                CAPPED,
            )
    cap, variance = v["recruitment.max_recruits"], v["variation.variance"]
    if cap and cap >= unfished and v["setup.iterations"] > 1:
        mean = unfished * math.exp(variance / 2)
        if (lost := 1 - input_cautions.capped_lognormal_share(mean, variance, cap)) > MOVED:
            yield Caution(
                f"The cap of {brief(cap)} recruits cuts off the best broods, which lowers mean "
                f"recruitment at equilibrium by {percent(lost)}.",
                Remedy("Remove the cap", {"recruitment.max_recruits": 0}),
                CAPPED,
            )


def _capped_harvest(v: Values) -> Iterator[Caution]:
    tiers, most = rules.tiers_of(v)[1], v["harvest.max_rate_pct"]
    sloped = v["harvest.rule"] == "sloped"
    flat = [100 * tier.level for tier in tiers if not (tier.slope or tier.inverse)]
    target = max(v["harvest.rates_pct"] if sloped else flat)
    cv = v["harvest.implementation_cv_pct"] / 100 * (v["setup.iterations"] > 1)
    achieved = input_cautions.clipped_normal_mean(target, cv, most)
    if target > most + 1e-9:
        yield Caution(f"The rate is held to the highest rate, {most:g}%.", topic=CAPPED)
    elif abs(achieved - target) > MOVED * target:
        limit = f"above the highest rate, {most:g}%," if achieved < target else "below 0"
        yield Caution(
            f"A target rate of {brief(target)}% averages {rounded(achieved)}% in the simulations, "
            f"because rates {limit} are cut off.",
            topic=CAPPED,
        )


def _variance_not_reached(v: Values) -> Iterator[Caution]:
    """From 0, the spreadsheet's kth wild residual has 1 - rho^(2k + 2) of the variance."""
    if v["setup.method"] == "equations" or v["setup.iterations"] == 1:
        return
    rho, broods = v["variation.autocorrelation"], range(1, rows.PRIOR_YEARS + v["setup.years"] + 1)
    reached = fmean(1 - rho ** (2 * k + 2) for k in broods)
    if v["variation.variance"] and reached < _ENOUGH_VARIANCE:
        yield Caution(
            f"The 2011 spreadsheet's residuals start from 0. At an autocorrelation of {brief(rho)} "
            f"they average only {reached:.0%} of the variance given, so the risks "
            "cannot be trusted.",
            Remedy("Use the equations", {"setup.method": "equations"}),
        )


def _lacks_hatchery_fish(v: Values) -> bool:
    strays = v["hatchery.releases"] * v["hatchery.survival_pct"] * v["hatchery.stray_pct"]
    return any(v["observed.hatchery_pct"]) and not strays


def hatchery_strays(v: Values) -> Values:
    """A stand-in hatchery whose adults, after harvest, match the recent hatchery spawners."""
    spawners = typical_count(v["observed.spawners"][-RECENT_YEARS:] or (0,))
    strays = spawners * v["observed.hatchery_pct"][-1] / 100
    adults = 1 - v["population.return_age_pct"][0] / 100  # its jacks do not stray
    escaping = 1 - min(v["observed.harvest_pct"] or (0,)) / 100
    return {
        "hatchery.releases": min(round(100 * strays / max(adults * escaping, 0.01)), 1e12),
        "hatchery.survival_pct": 1,
        "hatchery.stray_pct": 100,
        "hatchery.stray_fitness": 1,
    }


def _hatchery_spawners(v: Values) -> Iterator[Caution]:
    if _lacks_hatchery_fish(v):
        remedy = Remedy("Keep the hatchery spawners", hatchery_strays(v))
        yield Caution(without_hatchery_fish(v), remedy, NO_HATCHERY)
    elif any(v["observed.hatchery_pct"]):
        yield Caution(
            "Spawners and risks here count hatchery fish, which arrive however the wild fish fare. "
            "A low risk does not show that the wild population sustains itself."
        )


def _draws(v: Values) -> Iterator[Caution]:
    fitted, count = v["draws.curve"], len(v["draws.productivity"])
    if fitted not in ("none", v["recruitment.curve"]):
        yield Caution(
            f"The uncertainty was fitted for a {CURVES[fitted]} curve and does not suit this one. "
            "To change the curve, create the scenario again from its table.",
            Remedy("Leave the uncertainty out", {"draws.use": False}),
        )
    if v["uncertainty.draw_parameters"]:
        yield Caution(
            "The curve's uncertainty is counted twice: by the fit's draws and by standard errors.",
            Remedy("Use the draws alone", {"uncertainty.draw_parameters": False}),
        )
    if v["setup.iterations"] > _ITERATIONS_PER_DRAW * count:
        yield Caution(
            f"The iterations share {count:,} draws of the curve, so the results are less exact "
            "than their 95% intervals suggest."
        )


def _trial_risk(v: Values, rate: float) -> float:
    trial = {
        **v,
        "harvest.rule": "fixed",
        "harvest.rate_pct": rate,
        "setup.iterations": _TRIAL_ITERATIONS,
        "setup.years": min(v["setup.years"], _MOST_TRIAL_YEARS),
    }
    return float(run(simulation(trial), Control(threads=1)).mean[rows.EXTINCT])


@dataclass(frozen=True, kw_only=True)
class Crashes(Caution):
    finding: str  # its text without the advice, which a table's check gives in its own way


def _crashes(v: Values) -> Iterator[Caution]:
    """Is this Ricker population clearly safer at a higher rate, or as much at risk unfished?"""
    if v["recruitment.curve"] != "ricker" or v["setup.iterations"] == 1:
        return
    risk = {rate: _trial_risk(v, rate) for rate in _TRIAL_RATES}
    low, high = max(combinations(risk, 2), key=lambda pair: risk[pair[0]] - risk[pair[1]])
    lighter, heavier = (chance_estimate(risk[rate], _TRIAL_ITERATIONS) for rate in (low, high))
    falls = (heavier.high or 0) < (lighter.low or 0)
    if not (falls or 0.05 <= risk[high] <= risk[low] < 0.9):
        return
    text = (
        f"This Ricker curve's crashes drive the risk, which is {percent(risk[low])} at {low}% "
        f"harvest and {percent(risk[high])} at {high}%. That does not show that fishing "
        "protects the stock."
    )
    if uses_draws(v):
        yield Crashes(
            f"{text} Compare the other curves that fit its table.", topic=CRASHES, finding=text
        )
        return
    leveling, stick = (
        percent(_trial_risk(changed(v, {"recruitment.curve": curve}), low))
        for curve in ("beverton_holt", "hockey_stick")
    )
    yield Crashes(
        f"{text} With the same productivity and equilibrium, the risk at {low}% is {leveling} for "
        f"Beverton-Holt and {stick} for a hockey stick.",
        Remedy("Use Beverton-Holt", {"recruitment.curve": "beverton_holt"}),
        CRASHES,
        finding=text,
    )
