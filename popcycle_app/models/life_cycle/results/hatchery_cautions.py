"""When a hatchery program does not do what it seems to, or hides the state of the wild run."""

import math
from collections.abc import Iterator

import numpy as np

from popcycle_app.common.cautions import Caution, Remedy
from popcycle_app.common.numbers import brief, rounded
from popcycle_app.common.views import Array
from popcycle_app.engine.runner import BLOCK, run
from popcycle_app.engine.threads import Control
from popcycle_app.models.life_cycle.inputs.guidelines import NONE, guideline_of
from popcycle_app.models.life_cycle.inputs.options import HAS_PROGRAM, has_weir, is_selective
from popcycle_app.models.life_cycle.inputs.steps import TRACED
from popcycle_app.models.life_cycle.inputs.yearly import by_year
from popcycle_app.models.life_cycle.kernel import rows
from popcycle_app.models.life_cycle.kernel.packing import simulation
from popcycle_app.scenario.inputs import Values, changed

_MUCH_MORE, _LOW, _MOSTLY = 0.1, 0.25, 0.5  # risks
_FAR_SHORT = 0.5  # of the release target
_NOTICEABLY_FEWER = 0.02  # of the spawners
_IN_THE_HATCHERY = (
    "hatchery.holding_pct",
    "hatchery.fecundity",
    "hatchery.egg_to_smolt_pct",
    "reproduction.female_pct",
)


def hatchery_input_cautions(v: Values) -> Iterator[Caution]:
    has_marked = (HAS_PROGRAM(v) or by_year(v, "releases.smolts").any()) and v["harvest.marked_pct"]
    if is_selective(v) and not has_marked:
        yield Caution(
            "There are no marked hatchery fish, so a mark-selective fishery keeps nothing. Its "
            "only effect is release deaths."
        )
    if not HAS_PROGRAM(v):
        return
    most = guideline_of(v).most_phos
    if (
        has_weir(v)
        and v["hatchery.phos_goal_pct"]
        and math.isclose(v["hatchery.phos_goal_pct"] / 100, most)
    ):
        yield Caution(
            f"The weir stops at a pHOS of {brief(100 * most)}%, but the guideline asks for less "
            "than that. Have it stop a little lower."
        )
    if most == NONE and not any(v["ages.prior_spawners"]):
        yield Caution(
            "A stabilizing population's pHOS is judged against the first year's, and this river "
            "starts with no wild fish. Type your own limit under \u201cGuideline: pHOS below\u201d."
        )
    schedule, years = v["schedule.hatchery.smolts"], v["hatchery.years"]
    ended = v["setup.first_year"] + years
    if (
        schedule
        and v["hatchery.smolts"]
        and years
        and ended < schedule[0][0]
        and by_year(v, "hatchery.smolts")[years:].any()
    ):
        yield Caution(
            f"The program stops in year {ended}, after its years of broodstock, and starts again "
            "with its schedule."
        )


def _few_smolts(v: Values, reared: Array) -> Iterator[Caution]:
    if not reared.any():
        yield _no_smolts(v)
        return
    target = by_year(v, "hatchery.smolts")
    last = np.flatnonzero(target)[-v["setup.ending_years"] :]
    if reared[last].sum() < _FAR_SHORT * target[last].sum():
        yield Caution(
            f"The program runs short of broodstock: its last broods give about "
            f"{rounded(reared[last].mean(), 0)} smolts, of a target of "
            f"{rounded(target[last].mean(), 0)}. Its results are those of that smaller program."
        )


def _no_smolts(v: Values) -> Caution:
    if not all(v[key] for key in _IN_THE_HATCHERY):
        why = (
            "its holding survival, share of females, eggs per female or egg-to-smolt survival is 0"
        )
    elif not (v["hatchery.years"] and v["hatchery.smolts"]):
        why = "its release target or its years of broodstock are 0"
    else:
        why = (
            "it finds no broodstock. Give it years of imported broodstock, or smolts from prior "
            "broods"
        )
    return Caution(f"The program rears no smolts, because {why}.")


def _risk(v: Values) -> float:
    trial = simulation(changed(v, {"setup.iterations": min(v["setup.iterations"], BLOCK)}))
    return float(run(trial, Control(threads=1)).mean[rows.EXTINCT])


def _yearly(v: Values) -> dict[str, Array]:
    return dict(zip(TRACED, simulation(v).deterministic().T, strict=True))


def _lowers_the_run(v: Values, yearly: dict[str, Array]) -> Iterator[Caution]:
    """PNI can be at its best while the program takes more wild spawners than it gives back."""
    if not (taking := np.flatnonzero(yearly["natural_brood"] > 0)).size:
        return
    last = taking[-v["setup.ending_years"] :]
    spawners = yearly["spawners"][last].mean()
    without = _yearly(changed(v, {"hatchery.program": "none"}))["spawners"][last].mean()
    if spawners < (1 - _NOTICEABLY_FEWER) * without:
        yield Caution(
            "The hatchery program lowers the run. In the last years that it takes wild broodstock "
            f"there are about {rounded(spawners)} spawners, and without the program there would "
            f"be {rounded(without)}. Take fewer wild fish, or let more of its adults spawn in the "
            "river."
        )


def hatchery_trial_cautions(v: Values) -> Iterator[Caution]:
    if HAS_PROGRAM(v):
        yearly = _yearly(v)
        yield from _few_smolts(v, yearly["program_smolts"])
        yield from _lowers_the_run(v, yearly)
        yield from _hides_risk(v)


def _hides_risk(v: Values) -> Iterator[Caution]:
    if (without := _risk(changed(v, {"hatchery.program": "none"}))) < _MUCH_MORE:
        return
    if (risk := _risk(v)) > _LOW or without < risk + _MUCH_MORE:
        return
    outcome = (
        f"the risk of quasi-extinction would be about {without:.0%}"
        if v["setup.iterations"] > 1
        else "the run would fall below the quasi-extinction threshold"
    )
    alone = ", and leaving out strays from the other populations" if v["basin.stray_pct"] else ""
    what = "this run going" if without > _MOSTLY else "the risk low"
    text = f"The hatchery program is what keeps {what}: without it{alone}, {outcome}."
    if v["setup.natural_only"]:
        yield Caution(text)
    else:
        remedy = Remedy("Count natural-origin fish only", {"setup.natural_only": True})
        yield Caution(f"{text} Its fish count toward the thresholds.", remedy)
